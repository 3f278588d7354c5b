//! `fringeview integrate`: the integral of a field in each state, as CSV.

use std::io::Write;

use clap::{ArgGroup, Args};
use fringeview_analysis::FieldQuery;
use fringeview_analysis::spatial::{
    GridSurface, Integrals, Region, SectionPlane, share_of_integrals,
};
use fringeview_export::Shard;
use fringeview_model::{Choice, Progress, Result};
use fringeview_reading::integral_columns;
use fringeview_view::Integrated;
use glam::DVec3;

use super::flags::{
    SHARD_HELP, STATES_HELP, SampledFlags, StatesChoice, UnitsFlag, plane, point, without_effect,
};
use super::job;
use super::outcome::{Outcome, tell};
use super::row::{cells, state_cells};

const EXAMPLES: &str = "\
Examples:
  fringeview integrate flow.case --field p --part 3
  fringeview integrate flow.case --field U --section x=0.1
  fringeview integrate wing.case --field p --part 2 --force --about 0.25,0,0";

/// Print the measure, the integral, the weighted mean and the flux of a field in each state, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES, group(ArgGroup::new("region").args(["section", "boundary", "grid_surface"])))]
pub(super) struct Integrate {
    #[command(flatten)]
    sampled: SampledFlags,

    /// Integrate over the cut of a plane, such as x=100 or 1,1,0=5
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = plane)]
    section: Option<SectionPlane>,

    /// Integrate over the outer faces of the solids, or the free edges of the shells
    #[arg(long)]
    boundary: bool,

    /// Integrate over one index of structured blocks: k=1, or 2:k=last for one part
    #[arg(long, value_name = "INDEX")]
    grid_surface: Option<GridSurface>,

    /// Take the field for a pressure, and add its force and its moment
    #[arg(long)]
    force: bool,

    /// The point that the moment is about [default: the origin]
    #[arg(long, value_name = "X,Y,Z", requires = "force", allow_hyphen_values = true, value_parser = point)]
    about: Option<DVec3>,

    #[arg(long, default_value = "all", help = STATES_HELP)]
    states: StatesChoice,

    #[command(flatten)]
    units: UnitsFlag,
    #[arg(long, value_name = "K/N", help = SHARD_HELP)]
    shard: Option<Shard>,
}

impl Integrate {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let run = &self.sampled.open(progress)?;
        let (model, query) = (&run.model, self.sampled.query(run)?);
        let (selection, states) = (
            self.sampled.selection.select(model, &self.sampled.part)?,
            self.states.find(model)?,
        );
        self.sampled.field.check_phase(&query, &states)?;
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let found = job::with_bar(progress, || {
            share_of_integrals(
                &query,
                &selection,
                self.region(),
                &states,
                shard.range(states.len()),
                progress,
            )
        })?;
        let quantities = self.quantities(&query, &found)?;
        if found.dimension > 0 {
            tell(
                "note",
                format!(
                    "the measure is the {}, and the integral is of {}",
                    found.measure_name(),
                    query.describe()
                ),
            );
        }
        if let Some(normal) = found.normal.filter(|_| quantities.len() > 3) {
            tell("note", format!("the normal is {normal}"));
        }
        for note in &found.notes {
            tell("note", note);
        }
        self.units.label_table(&query, states[0]);
        let names: Vec<&str> = quantities.iter().map(|quantity| quantity.word()).collect();
        if shard.number == 1 {
            writeln!(out, "state,time,{}", names.join(","))?;
        }
        for integral in &found.states {
            let numbers: Vec<f64> = quantities
                .iter()
                .map(|quantity| quantity.of(integral, self.about.unwrap_or_default()))
                .collect();
            writeln!(
                out,
                "{},{}",
                state_cells(model, integral.state),
                cells(&numbers)
            )?;
        }
        Ok(())
    }

    fn region(&self) -> Region {
        let whole = if self.boundary {
            Region::Boundary
        } else {
            Region::Cells
        };
        self.section
            .map(Region::Section)
            .or(self.grid_surface.map(Region::Grid))
            .unwrap_or(whole)
    }

    fn quantities(&self, query: &FieldQuery, found: &Integrals) -> Result<Vec<Integrated>> {
        let cause =
            "it needs a scalar on a surface; choose one with --part, --boundary or --section";
        integral_columns(query, found, self.force).ok_or_else(|| without_effect("force", cause))
    }
}
