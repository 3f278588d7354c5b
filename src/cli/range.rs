//! `fringeview range`: the least and the greatest value in each state, as CSV.

use std::io::Write;

use clap::Args;

use super::entities::{self, Living};
use super::input::Input;
use super::quantity::Quantity;
use super::states::{STATES_HELP, StatesChoice};
use super::{Outcome, job};
use crate::analysis::{Extreme, Pick, extremes, scalar_into};
use crate::error::Result;
use crate::export::csv;
use crate::model::{Model, Precision, Real};
use crate::progress::Progress;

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
}

impl Range {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        self.print(&self.input.open(progress)?, progress, out)
    }

    pub fn print(&self, model: &Model, progress: &Progress, out: &mut impl Write) -> Outcome {
        let (field, pick) = self.quantity.find(model)?;
        let part = self.part.map(|id| model.find_part(id)).transpose()?;
        let search = Search { model, field, pick, part, states: self.states.find(model)? };
        let mut rows = Vec::new();
        let searched = job::with_bar(progress, || match model.fields()[field].precision {
            Precision::Single => search.add_rows::<f32>(progress, &mut rows),
            Precision::Double => search.add_rows::<f64>(progress, &mut rows),
        });
        // The states before a damaged one are still worth having.
        writeln!(out, "state,time,min,min_id,max,max_id")?;
        rows.iter().try_for_each(|row| writeln!(out, "{row}"))?;
        Ok(searched?)
    }
}

struct Search<'a> {
    model: &'a Model,
    field: usize,
    pick: Pick,
    part: Option<usize>,
    states: Vec<usize>,
}

impl Search<'_> {
    fn add_rows<T: Real>(&self, progress: &Progress, rows: &mut Vec<String>) -> Result<()> {
        let model = self.model;
        let field = &model.fields()[self.field];
        let mut living = Living::new(model, field.location, self.part);
        let mut values: Vec<T> = Vec::new();
        progress.begin("Reading states", self.states.len());
        for &state in &self.states {
            let mesh = model.mesh(state)?;
            let (read, counted) = rayon::join(
                || model.data(self.field, state, &mesh).map(|data| scalar_into(field, &data, self.pick, &mut values)),
                || model.alive(state, &mesh).map(|alive| living.flags(&mesh, alive)),
            );
            read?;
            let cells = |extreme: Extreme| {
                let (_, id) = entities::identify(model, &mesh, field.location, extreme.entity);
                format!("{},{id}", csv::number(extreme.value, field.precision))
            };
            let found = extremes(&values, counted?).map(|found| format!("{},{}", cells(found.min), cells(found.max)));
            let time = model.state(state).map(|state| csv::time(state.time, model.summary.precision));
            rows.push(format!("{state},{},{}", time.unwrap_or_default(), found.as_deref().unwrap_or(",,,")));
            progress.step()?;
        }
        Ok(())
    }
}
