//! `fringeview hot-spots`: the worst values of a whole run, as CSV.

use std::io::Write;

use clap::Args;
use fringeview_analysis::{Worst, hot_spots, hot_spots_by_part, why_no_values_in};
use fringeview_export::csv;
use fringeview_model::{ElementKind, Location, Progress};
use fringeview_reading::names;
use fringeview_scene::Run;

use super::flags::{AxesFlag, FieldFlags, Input, Minus, SelectionFlags, UnitsFlag};
use super::job;
use super::outcome::{Outcome, tell};

const REPEATS_NAMED: usize = 3;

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
    axes: AxesFlag,

    #[command(flatten)]
    minus: Minus,

    /// Look for the lowest values instead, by default in the lowest layer
    #[arg(long)]
    lowest: bool,

    /// How many to list
    #[arg(long, value_name = "N", default_value = "10")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1000))]
    count: u16,
    /// List each part's worst value instead
    #[arg(long, conflicts_with = "count")]
    per_part: bool,

    /// Look only at these parts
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
    units: UnitsFlag,
}

impl HotSpots {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let input = self.input.seeking_deck(self.selection.may_name_a_group());
        self.print(&self.minus.run(&input, progress)?, progress, out)
    }

    pub fn print(&self, run: &Run, progress: &Progress, out: &mut impl Write) -> Outcome {
        let model = &run.model;
        let selection = self.selection.select(model, &self.part)?;
        let worst = Worst::lowest_if(self.lowest);
        let query = self
            .axes
            .for_table(&self.field.query_for_table(run, worst.layer())?)?;
        self.units.label_table(&query, model.state_count());
        let spots = job::with_bar(progress, || {
            if self.per_part {
                hot_spots_by_part(&query, &selection, worst, progress)
            } else {
                hot_spots(&query, &selection, worst, self.count.into(), progress)
            }
        })?;
        if spots.is_empty()
            && let Some(cause) = why_no_values_in(&query, &selection, model.state_count())?
        {
            tell(
                "note",
                format!("{} has no values in any state: {cause}", query.field().name),
            );
        }
        let entities = spots.iter().filter_map(|spot| spot.entity);
        let repeats: Vec<String> = entities
            .filter(|entity| entity.repeat > 0)
            .take(REPEATS_NAMED)
            .map(|entity| format!("\"{entity}\""))
            .collect();
        if !repeats.is_empty() {
            tell(
                "note",
                format!(
                    "ids repeat in this file, so pins and curves have names such as {}",
                    repeats.join(", ")
                ),
            );
        }
        let at_nodes = query.field().location == Location::ElementNode;
        writeln!(
            out,
            "value,kind,id,part,part_name,state,time{}",
            if at_nodes { ",node" } else { "" }
        )?;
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
            write!(
                out,
                "{value},{kind},{id},{part_id},{name},{},{time}",
                spot.state
            )?;
            match spot.node {
                // Results that lack their mesh do not say which node it is.
                Some(_) if names::awaits_mesh(&*model.mesh(spot.state)?) => writeln!(out, ",")?,
                Some(node) => writeln!(out, ",{node}")?,
                None => writeln!(out)?,
            }
        }
        Ok(())
    }
}
