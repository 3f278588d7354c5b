//! `fringeview streamlines`: the lines that follow a vector field, as CSV.

use std::io::Write;

use clap::Args;
use fringeview_analysis::FieldRequest;
use fringeview_analysis::spatial::{Direction, SectionPlane, Seeds, Tracing, streamlines};
use fringeview_model::Progress;
use fringeview_scene::Run;
use fringeview_view::Streams;
use glam::DVec3;

use super::flags::{
    Input, STATE_HELP, SeedFlags, SelectionFlags, StateChoice, TimeFlag, finite, one_of, plane,
    without_effect,
};
use super::job;
use super::outcome::{Outcome, tell};
use super::row::cells;

const EXAMPLES: &str = "\
Examples:
  fringeview streamlines flow.case --field U --seed 0.05,0.08,0.005 --length 0.3
  fringeview streamlines flow.case --field U --seed-part 2 --seed-count 50
  fringeview streamlines flow.case --field U --seed-line 0,0,0:0,1,0 --section z=0 --direction both";

/// Print the streamlines of a vector field in one state, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_group("seeds", |seeds| seeds.required(true)))]
pub(super) struct Streamlines {
    #[command(flatten)]
    input: Input,

    /// The vector that the lines follow
    #[arg(long, value_name = "NAME")]
    field: String,

    #[command(flatten)]
    seeds: SeedFlags,

    /// How many seeds each line, plane or part gives [default: 20]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=Streams::MOST_SEEDS as i64))]
    seed_count: Option<u16>,

    /// Which way the lines run from their seeds [default: forward]
    #[arg(long, value_name = "WAY", value_parser = one_of::<Direction>())]
    direction: Option<Direction>,

    /// How far they run each way [default: until they end or close, or four times the model's size]
    #[arg(long, value_parser = length)]
    length: Option<f64>,

    /// Keep them in a plane, such as z=0
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = plane)]
    section: Option<SectionPlane>,

    #[arg(long, default_value = "last", help = STATE_HELP)]
    state: StateChoice,

    #[command(flatten)]
    time: TimeFlag,

    /// Go only through these parts
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    part: Vec<i64>,

    #[command(flatten)]
    selection: SelectionFlags,
}

impl Streamlines {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let seeds = self.seeds.seeds();
        if self.seed_count.is_some() && seeds.iter().all(|seeds| matches!(seeds, Seeds::Point(_))) {
            return Err(without_effect(
                "seed-count",
                "there is no --seed-line, --seed-plane or --seed-part",
            )
            .into());
        }
        let tracing = Tracing {
            seeds,
            count: self
                .seed_count
                .map_or(Streams::default().count, usize::from),
            direction: self.direction.unwrap_or_default(),
            length: self.length,
            slice: self.section,
        };
        let input = self.input.seeking_deck(self.selection.may_name_a_group());
        let run = Run::new(input.open(progress)?.into(), None);
        let (model, query) = (
            &run.model,
            run.query(&FieldRequest {
                field: self.field.clone(),
                ..FieldRequest::default()
            })?,
        );
        let selected = self
            .selection
            .select(model, &self.part)?
            .in_state(model, self.time.or(self.state, model)?)?;
        let found = job::with_bar(progress, || {
            streamlines(
                &query,
                &selected,
                &*run.locators.of(model, &selected)?,
                &tracing,
                progress,
            )
        })?;
        for method in &found.methods {
            tell("note", format!("{} is taken with: {method}", self.field));
        }
        for note in &found.notes {
            tell("note", note);
        }
        writeln!(out, "line,time,x,y,z")?;
        for (number, line) in (1..).zip(&found.lines) {
            for point in line {
                let DVec3 { x, y, z } = point.place;
                writeln!(out, "{number},{}", cells(&[point.time, x, y, z]))?;
            }
        }
        Ok(())
    }
}

fn length(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .ok()
        .filter(|&length| length > 0.0)
        .ok_or("expected a length above 0")
}
