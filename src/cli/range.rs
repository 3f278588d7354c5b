//! `fringeview range`: the least and the greatest value in each state, as CSV.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use fringeview_analysis::{Comparison, Extreme, Sampler, extremes};
use fringeview_export::{Shard, csv};
use fringeview_model::{Model, Precision, Progress, Real, Result};
use rayon::prelude::*;

use super::entities::{self, Living};
use super::input::{Input, Minus};
use super::quantity::Quantity;
use super::states::{SHARD_HELP, STATES_HELP, StatesChoice};
use super::{Outcome, job, tell};

const EXAMPLES: &str = "\
Examples:
  fringeview range d3plot --field stress --component von-mises
  fringeview range d3plot --field plastic_strain --part 3 --states 10..50:10";

/// Print a field's minimum and maximum in each state as CSV, over what is alive
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Range {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    quantity: Quantity,

    #[arg(long, default_value = "all", help = STATES_HELP)]
    states: StatesChoice,

    /// Look only at this part's elements or nodes
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    part: Option<i64>,

    #[command(flatten)]
    minus: Minus,

    #[arg(long, value_name = "K/N", help = SHARD_HELP)]
    shard: Option<Shard>,
}

impl Range {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        if self.minus.minus.is_none() {
            return self.print(
                &self.input.open_for(Some(&self.quantity.field), progress)?,
                None,
                progress,
                out,
            );
        }
        let run = self.minus.run(&self.input, progress)?;
        self.print(&run.model, run.other.as_deref(), progress, out)
    }

    pub fn print(
        &self,
        model: &Model,
        minus: Option<&Comparison>,
        progress: &Progress,
        out: &mut impl Write,
    ) -> Outcome {
        let sampler = self.quantity.sampler(model, minus)?;
        let part = self.part.map(|id| model.find_part(id)).transpose()?;
        let states = self.states.find(model)?;
        let search = Search {
            sampler,
            part,
            states: self
                .shard
                .map_or(&states, |shard| &states[shard.range(states.len())]),
        };
        let mut rows = Rows::default();
        let searched = job::with_bar(progress, || match sampler.described().precision {
            Precision::Single => search.add_rows::<f32>(progress, &mut rows),
            Precision::Double => search.add_rows::<f64>(progress, &mut rows),
        });
        // The states before a damaged one are still worth having.
        if self.shard.is_none_or(|shard| shard.number == 1) {
            writeln!(out, "state,time,min,min_id,max,max_id")?;
        }
        rows.notes.iter().for_each(|note| tell("note", note));
        rows.lines
            .iter()
            .try_for_each(|row| writeln!(out, "{row}"))?;
        Ok(searched?)
    }
}

#[derive(Default)]
struct Rows {
    lines: Vec<String>,
    notes: BTreeSet<String>,
}

struct Search<'a> {
    sampler: Sampler<'a>,
    part: Option<usize>,
    states: &'a [usize],
}

/// How many states are read at once. Mapping one is work for a single core, and each holds its pages meanwhile.
const MOST_LANES: usize = 4;

impl Search<'_> {
    fn add_rows<T: Real>(&self, progress: &Progress, rows: &mut Rows) -> Result<()> {
        progress.begin("Reading states", self.states.len());
        let next = AtomicUsize::new(0);
        let lane = |_| {
            let mut living = Living::new(
                self.sampler.model,
                self.sampler.described().location,
                self.part,
            );
            let (mut values, mut found) = (Vec::<T>::new(), Vec::new());
            while let Some(index) =
                Some(next.fetch_add(1, Relaxed)).filter(|&index| index < self.states.len())
            {
                let row = progress
                    .step()
                    .and_then(|()| self.row(self.states[index], &mut living, &mut values));
                next.fetch_max(if row.is_err() { self.states.len() } else { 0 }, Relaxed);
                found.push((index, row));
            }
            found
        };
        let lanes = 0..MOST_LANES.min(rayon::current_num_threads());
        let found: BTreeMap<_, _> = lanes.into_par_iter().flat_map_iter(lane).collect();
        for row in found.into_values() {
            let (line, note) = row?;
            rows.lines.push(line);
            rows.notes.extend(note);
        }
        Ok(())
    }

    /// With a note, perhaps.
    fn row<T: Real>(
        &self,
        state: usize,
        living: &mut Living,
        values: &mut Vec<T>,
    ) -> Result<(String, Option<String>)> {
        let (model, field) = (self.sampler.model, self.sampler.described());
        let mesh = model.mesh(state)?;
        let gap = self.sampler.read(state, &mesh, values)?;
        let cells = |extreme: Extreme| {
            let (_, id) = entities::identify(model, &mesh, field.location, extreme.entity);
            format!("{},{id}", csv::number(extreme.value, field.precision))
        };
        let counted = living.flags(&mesh, model.alive(state, &mesh)?);
        let found = extremes(values, counted)
            .map(|found| format!("{},{}", cells(found.min), cells(found.max)));
        let time = model
            .state(state)
            .map(|state| csv::time(state.time, model.summary.precision));
        let line = format!(
            "{state},{},{}",
            time.unwrap_or_default(),
            found.as_deref().unwrap_or(",,,")
        );
        Ok((line, gap.map(|gap| gap.describe(field.location))))
    }
}
