//! `fringeview hot-spots`: the worst values of a whole run, as CSV.

use std::io::Write;

use clap::Args;
use fringeview_analysis::{Worst, hot_spots};
use fringeview_export::csv;
use fringeview_model::{ElementKind, Progress};
use fringeview_scene::Run;

use super::flags::{FieldFlags, GroupFlag, Input, Minus};
use super::job;
use super::outcome::Outcome;

const EXAMPLES: &str = "\
Examples:
  fringeview hot-spots d3plot --field plastic_strain
  fringeview hot-spots d3plot --field stress --component principal-3 --lowest --part 1,2 --count \
      25";

/// Print the nodes or elements with the highest values in any state, each at its worst, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct HotSpots {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    field: FieldFlags,

    #[command(flatten)]
    minus: Minus,

    /// Look for the lowest values instead
    #[arg(long)]
    lowest: bool,

    /// How many to list
    #[arg(long, value_name = "N", default_value = "10")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    count: u16,

    /// Look only at these parts
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    part: Vec<i64>,

    #[command(flatten)]
    group: GroupFlag,
}

impl HotSpots {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        self.print(&self.minus.run(&self.input, progress)?, progress, out)
    }

    pub fn print(&self, run: &Run, progress: &Progress, out: &mut impl Write) -> Outcome {
        let (model, query) = (&run.model, self.field.query(run)?);
        let selection = self.group.select(model, &self.part)?;
        let worst = if self.lowest {
            Worst::Lowest
        } else {
            Worst::Highest
        };
        let spots = job::with_bar(progress, || {
            hot_spots(&query, &selection, worst, self.count.into(), progress)
        })?;
        writeln!(out, "value,kind,id,part,part_name,state,time")?;
        for spot in spots {
            let part = spot.part.map(|part| &model.parts()[part]);
            let part_id = part.map_or(String::new(), |part| part.id.to_string());
            let (kind, id) = spot.entity.map_or(("part", part_id.clone()), |entity| {
                (
                    entity.kind.map_or("node", ElementKind::name),
                    entity.id.to_string(),
                )
            });
            let value = csv::number(spot.value, query.field().precision);
            let name = csv::text(part.map_or("", |part| &part.name));
            let time = csv::time(model.times()[spot.state - 1], model.summary.precision);
            writeln!(
                out,
                "{value},{kind},{id},{part_id},{name},{},{time}",
                spot.state
            )?;
        }
        Ok(())
    }
}
