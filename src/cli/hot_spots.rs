//! `fringeview hot-spots`: the worst values of a whole run, as CSV.

use std::io::Write;

use clap::Args;
use fringeview_analysis::hot_spots;
use fringeview_export::csv;
use fringeview_model::{ElementKind, Progress};

use super::input::{Input, Minus};
use super::quantity::Quantity;
use super::{Outcome, job};

const EXAMPLES: &str = "\
Examples:
  fringeview hot-spots d3plot --field plastic_strain
  fringeview hot-spots d3plot --field stress --component principal-3 --lowest --part 1,2 --count 25";

/// Print the nodes or elements with the highest values in any state, each at its worst, as CSV
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct HotSpots {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    quantity: Quantity,

    #[command(flatten)]
    minus: Minus,

    /// Look for the lowest values instead
    #[arg(long)]
    lowest: bool,

    #[arg(long, value_name = "N", default_value = "10", value_parser = clap::value_parser!(u16).range(1..=1000))]
    count: u16,

    /// Look only at these parts
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    part: Vec<i64>,
}

impl HotSpots {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let run = self.minus.run(&self.input, progress)?;
        let (model, sampler) = (
            &run.model,
            self.quantity.sampler(&run.model, run.other.as_deref())?,
        );
        self.part
            .iter()
            .try_for_each(|&id| model.find_part(id).map(drop))?;
        let parts: Vec<bool> = model
            .parts()
            .iter()
            .map(|part| self.part.is_empty() || self.part.contains(&part.id))
            .collect();
        let spots = job::with_bar(progress, || {
            hot_spots(sampler, &parts, !self.lowest, self.count.into(), progress)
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
            let (value, name) = (
                csv::number(spot.value, sampler.described().precision),
                csv::text(part.map_or("", |part| &part.name)),
            );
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
