//! `fringeview values`: one field in one state, as CSV.

use std::fmt::Write as _;
use std::io::Write;

use clap::Args;
use fringeview_analysis::{Component, Layer, ScalarChoice, scalar, why_no_values_in};
use fringeview_export::csv;
use fringeview_model::{Field, Location, Mesh, Model, Progress};
use fringeview_reading::names;
use fringeview_scene::Run;
use rayon::prelude::*;

use super::flags::{
    AxesFlag, FieldFlags, Input, STATE_HELP, SelectionFlags, StateChoice, TimeFlag, UnitsFlag,
};
use super::outcome::{Outcome, tell};

const ROWS_PER_TASK: usize = 1 << 12;
const ROWS_PER_WRITE: usize = 32 * ROWS_PER_TASK;

const EXAMPLES: &str = "\
Examples:
  fringeview values d3plot --field displacement > displacement.csv
  fringeview values d3plot --field stress --state 12 --layer outer --part 3
  fringeview values flow.case --field velocity --component magnitude";

/// Print a field's values in one state as CSV, deleted elements included
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Values {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    field: FieldFlags,
    #[command(flatten)]
    axes: AxesFlag,

    #[arg(long, default_value = "last", help = STATE_HELP)]
    state: StateChoice,

    #[command(flatten)]
    time: TimeFlag,

    /// Keep only this part's elements or nodes
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    part: Option<i64>,

    #[command(flatten)]
    selection: SelectionFlags,
    #[command(flatten)]
    units: UnitsFlag,
}

impl Values {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let input = self.input.seeking_deck(self.selection.may_name_a_group());
        self.print(&Run::new(input.open(progress)?.into(), None), progress, out)
    }

    pub fn print(&self, run: &Run, progress: &Progress, out: &mut impl Write) -> Outcome {
        let model = &*run.model;
        let query = self.field.query_for_table(run, Layer::Number(1))?;
        let state = self.time.or(self.state, model)?;
        self.field.check_phase(&query, &[state])?;
        self.units.label_table(&query, state);
        let (field, choice) = (query.field(), query.choice_in(state));
        let selection = self
            .selection
            .select(model, self.part.as_slice())?
            .with_all_stored();
        let selected = selection.in_state(model, state)?;
        self.axes.check(
            &query,
            self.field.component.as_ref().map(|_| choice.component),
        )?;
        self.axes.tell();
        let data = self
            .axes
            .or_global()
            .data(model, query.field_index(), state, &selected.mesh)?;

        let components = match self.field.component {
            Some(_) => vec![choice.component],
            None => (0..field.components().len())
                .map(Component::Stored)
                .collect(),
        };

        let column = |&component| {
            scalar(
                field,
                &data,
                ScalarChoice {
                    component,
                    drop_placeholders: false,
                    ..choice
                },
            )
        };
        let table = Table {
            model,
            mesh: &selected.mesh,
            field,
            columns: components.iter().map(column).collect(),
            kept: selected.entities(field.location),
        };
        model.check_files()?;
        if !(0..data.entity_count).any(|entity| table.has_row(entity))
            && let Some(cause) = why_no_values_in(&query, &selection, state)?
        {
            tell(
                "note",
                format!("{} has no values in state {state}: {cause}", field.name),
            );
        }

        let names: Vec<_> = components
            .iter()
            .map(|component| csv::text(component.name(field)))
            .collect();
        let node = if field.location == Location::ElementNode {
            "node,"
        } else {
            ""
        };
        writeln!(out, "kind,id,{node}{}", names.join(","))?;
        for first in (0..data.entity_count).step_by(ROWS_PER_WRITE) {
            progress.check()?;
            let batch = (first..data.entity_count.min(first + ROWS_PER_WRITE)).into_par_iter();
            let texts: Vec<String> = batch
                .fold_chunks(ROWS_PER_TASK, String::new, |text, entity| {
                    table.with_row(text, entity)
                })
                .collect();
            texts
                .iter()
                .try_for_each(|text| out.write_all(text.as_bytes()))?;
        }
        Ok(())
    }
}

struct Table<'a> {
    model: &'a Model,
    mesh: &'a Mesh,
    field: &'a Field,
    columns: Vec<Vec<f64>>,
    kept: Option<std::borrow::Cow<'a, [bool]>>,
}

impl Table<'_> {
    fn has_row(&self, entity: usize) -> bool {
        self.kept.as_ref().is_none_or(|kept| kept[entity])
            && self.columns.iter().any(|column| !column[entity].is_nan())
    }

    fn with_row(&self, mut text: String, entity: usize) -> String {
        if !self.has_row(entity) {
            return text;
        }
        let (kind, id) = names::identify(self.model, self.mesh, self.field.location, entity);
        let _ = write!(text, "{kind},{id}");
        if self.field.location == Location::ElementNode {
            text.push(',');
            if let Some(node) = names::node_of(self.mesh, entity) {
                let _ = write!(text, "{node}");
            }
        }
        for column in &self.columns {
            text.push(',');
            csv::push_number(&mut text, column[entity], self.field.precision);
        }
        text.push('\n');
        text
    }
}
