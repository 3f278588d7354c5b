//! `fringeview forces`: force, moment and area through a plane in each state, as CSV.

use std::io::Write;

use clap::Args;
use fringeview_analysis::forces::{CuttingPlane, PlaneMotion};
use fringeview_analysis::spatial::SectionPlane;
use fringeview_export::Shard;
use fringeview_model::{Model, Progress};
use fringeview_reading::planes::motion;
use fringeview_reading::{check_force_axes, forces_in_axes};
use fringeview_scene::force_dimension;
use fringeview_view::{ForceComponent, Units};

use super::flags::{
    AxesFlag, Input, SHARD_HELP, STATES_HELP, SelectionFlags, StatesChoice, UnitsFlag, plane,
    without_effect,
};
use super::job;
use super::outcome::{Outcome, tell};
use super::row::{cells, state_cells};

const EXAMPLES: &str = "\
Examples:
  fringeview forces d3plot --section x=100 --part 3
  fringeview forces d3plot --section x=100 --part 3,4 --moves-with material
  fringeview forces d3plot --section 1,0,1=80 --moves-with nodes:5,6,7 --axes nodes:5,6,7";

/// Print the force, the moment and the area through a plane in each state, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("define", |define| define.hide(true)))]
#[command(mut_arg("axes", |axes| axes.help("Give the components in axes on three nodes: nodes:A,B,C")))]
pub(super) struct Forces {
    #[command(flatten)]
    input: Input,
    /// The plane, as x=100 or 1,1,0=5. Tension is positive along its normal
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = plane)]
    section: SectionPlane,
    /// Place the plane in the undeformed mesh, and move it with the material or with nodes:A,B,C
    /// [default: it is fixed in space]
    #[arg(long, value_name = "WHAT", value_parser = motion)]
    moves_with: Option<PlaneMotion>,
    #[arg(long, default_value = "all", help = STATES_HELP)]
    states: StatesChoice,
    /// Count only these parts
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    part: Vec<i64>,
    #[command(flatten)]
    selection: SelectionFlags,
    #[command(flatten)]
    axes: AxesFlag,
    #[command(flatten)]
    units: UnitsFlag,
    #[arg(long, value_name = "K/N", help = SHARD_HELP)]
    shard: Option<Shard>,
}

impl Forces {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        if !self.input.define.is_empty() {
            return Err(without_effect("define", "forces come from the file's own stress").into());
        }
        self.print(
            &self.input.seeking_deck(true).open(progress)?,
            progress,
            out,
        )
    }

    pub fn print(&self, model: &Model, progress: &Progress, out: &mut impl Write) -> Outcome {
        let axes = self.axes.or_global();
        check_force_axes("--axes", axes)?;
        let plane = CuttingPlane {
            normal: self.section.normal,
            offset: self.section.offset,
            motion: self.moves_with.unwrap_or(PlaneMotion::Fixed),
        };
        let (selection, states) = (
            self.selection.select(model, &self.part)?,
            self.states.find(model)?,
        );
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let states = &states[shard.range(states.len())];
        let found = job::with_bar(progress, || {
            forces_in_axes(model, &selection, &plane, axes, states, progress)
        })?;
        for note in found.basis.iter().chain(&found.notes) {
            tell("note", note);
        }
        self.axes.tell();
        if self.units.units.is_some() {
            let units = Units::as_stored(self.units.units);
            let [area, force, moment] = [
                ForceComponent::Area,
                ForceComponent::Force,
                ForceComponent::Moment,
            ]
            .map(|component| force_dimension(component, &units).conversion(&units).unit);
            tell(
                "note",
                format!("areas are in {area}, forces in {force} and moments in {moment}"),
            );
        }
        if shard.number == 1 {
            writeln!(out, "state,time,area,fx,fy,fz,mx,my,mz")?;
        }
        for section in &found.states {
            let (force, moment) = (section.force, section.moment);
            let numbers = [&[section.area][..], &force.to_array(), &moment.to_array()].concat();
            writeln!(
                out,
                "{},{}",
                state_cells(model, section.state),
                cells(&numbers)
            )?;
        }
        Ok(())
    }
}
