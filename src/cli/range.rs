//! `fringeview range`: the least and the greatest value in each state, as CSV.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use clap::Args;
use fringeview_analysis::{Evaluator, Extreme, FieldQuery, Layer, Selection, why_no_values};
use fringeview_export::{Shard, csv};
use fringeview_model::{Location, Precision, Progress, Real, Result};
use fringeview_reading::names;
use fringeview_scene::Run;
use rayon::prelude::*;

use super::flags::{
    AxesFlag, FieldFlags, Input, Minus, SHARD_HELP, STATES_HELP, SelectionFlags, StatesChoice,
    UnitsFlag,
};
use super::job;
use super::outcome::{Outcome, tell};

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
    field: FieldFlags,
    #[command(flatten)]
    axes: AxesFlag,

    #[arg(long, default_value = "all", help = STATES_HELP)]
    states: StatesChoice,

    /// Look only at this part's elements or nodes
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    part: Option<i64>,

    #[command(flatten)]
    selection: SelectionFlags,
    #[command(flatten)]
    units: UnitsFlag,

    #[command(flatten)]
    minus: Minus,

    #[arg(long, value_name = "K/N", help = SHARD_HELP)]
    shard: Option<Shard>,
}

impl Range {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let run = if self.minus.minus.is_some()
            || self.selection.is_given()
            || self.axes.chosen.is_some()
        {
            self.minus.run(
                &self.input.seeking_deck(self.selection.may_name_a_group()),
                progress,
            )?
        } else {
            Run::new(
                self.input
                    .open_for(Some(&self.field.field), progress)?
                    .into(),
                None,
            )
        };
        self.print(&run, progress, out)
    }

    pub fn print(&self, run: &Run, progress: &Progress, out: &mut impl Write) -> Outcome {
        let query = self
            .axes
            .for_table(&self.field.query_for_table(run, Layer::Max)?)?;
        let selection = self.selection.select(&run.model, self.part.as_slice())?;
        let states = self.states.find(&run.model)?;
        self.field.check_phase(&query, &states)?;
        self.units
            .label_table(&query, states.last().copied().unwrap_or(0));
        let own_states = match self.shard {
            Some(shard) => &states[shard.range(states.len())],
            None => &states,
        };
        let search = Search {
            query,
            selection,
            states: own_states,
            progress,
        };
        let rows = job::with_bar(progress, || search.rows());

        if self.shard.is_none_or(|shard| shard.number == 1) {
            let at_nodes = search.query.field().location == Location::ElementNode;
            let nodes = if at_nodes { ",min_node,max_node" } else { "" };
            writeln!(out, "state,time,min,min_id,max,max_id{nodes}")?;
        }
        // The states before a damaged one are still worth having.
        let sound = rows.iter().map_while(|row| row.as_ref().ok());
        let notes: BTreeSet<&String> = sound.flat_map(|row| &row.notes).collect();
        for note in notes {
            tell("note", note);
        }
        for row in rows {
            writeln!(out, "{}", row?.line)?;
        }
        Ok(())
    }
}

/// Does the command's work on the whole model and prints nothing, so that it can be timed.
pub(super) fn pass_over(query: &FieldQuery, states: &[usize], progress: &Progress) -> Result<()> {
    let search = Search {
        query: query.clone(),
        selection: Selection::all(),
        states,
        progress,
    };
    search.rows().into_iter().try_for_each(|row| row.map(drop))
}

struct Row {
    line: String,
    notes: Vec<String>,
}

struct Search<'a> {
    query: FieldQuery,
    selection: Selection,
    states: &'a [usize],
    progress: &'a Progress,
}

/// This many states are read at once. Mapping one is work for a single core, and each holds its
/// pages meanwhile.
const MOST_LANES: usize = 4;

impl Search<'_> {
    /// Returns the rows in their order. They end soon after the first that fails.
    fn rows(&self) -> Vec<Result<Row>> {
        match self.query.field().precision {
            Precision::Single => self.rows_in::<f32>(),
            Precision::Double => self.rows_in::<f64>(),
        }
    }

    fn rows_in<T: Real>(&self) -> Vec<Result<Row>> {
        self.progress.begin("Reading states", self.states.len());
        let next = AtomicUsize::new(0);
        let lane = |_| {
            let mut evaluator = Evaluator::<T>::default();
            let mut rows = Vec::new();
            loop {
                let index = next.fetch_add(1, Relaxed);
                let Some(&state) = self.states.get(index) else {
                    return rows;
                };
                let row = self.row(state, &mut evaluator);
                if row.is_err() {
                    next.fetch_max(self.states.len(), Relaxed);
                }
                rows.push((index, row));
            }
        };
        let lanes = 0..MOST_LANES.min(rayon::current_num_threads());
        let rows: BTreeMap<_, _> = lanes.into_par_iter().flat_map_iter(lane).collect();
        rows.into_values().collect()
    }

    fn row<T: Real>(&self, state: usize, evaluator: &mut Evaluator<T>) -> Result<Row> {
        self.progress.step()?;
        let (model, field) = (self.query.model(), self.query.field());
        let selected = self.selection.in_state(model, state)?;
        let values = evaluator.evaluate(&self.query, &selected, self.progress)?;
        let cells = |extreme: Extreme| {
            let (_, id) = names::identify(model, &selected.mesh, field.location, extreme.entity);
            format!("{},{id}", csv::number(extreme.value, field.precision))
        };
        let mut notes: Vec<String> = values.notes().collect();
        let found = values.extremes();
        let mut extremes = match found {
            Some(found) => format!("{},{}", cells(found.min), cells(found.max)),
            None => {
                let cause = why_no_values(&self.query, &values)?;
                notes.push(format!(
                    "{} has no values in the empty rows: {cause}",
                    field.name
                ));
                ",,,".into()
            }
        };
        if field.location == Location::ElementNode {
            for extreme in [found.map(|found| found.min), found.map(|found| found.max)] {
                let node =
                    extreme.and_then(|extreme| names::node_of(&selected.mesh, extreme.entity));
                extremes += &format!(",{}", node.map_or(String::new(), |id| id.to_string()));
            }
        }
        let time = match model.state(state) {
            Some(state) => csv::time(state.time, model.summary.precision),
            None => String::new(),
        };
        Ok(Row {
            line: format!("{state},{time},{extremes}"),
            notes,
        })
    }
}
