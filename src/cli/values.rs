//! `fringeview values`: one field in one state, as CSV.

use std::fmt::Write as _;
use std::io::Write;

use clap::Args;
use fringeview_analysis::{Component, Layer, ScalarChoice, scalar};
use fringeview_export::csv;
use fringeview_model::{Field, Location, Mesh, Model, Progress};
use fringeview_scene::Run;
use rayon::prelude::*;

use super::flags::{FieldFlags, GroupFlag, Input, STATE_HELP, StateChoice};
use super::names;
use super::outcome::Outcome;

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

    #[arg(long, default_value = "last", help = STATE_HELP)]
    state: StateChoice,

    /// Keep only this part's elements or nodes
    #[arg(long, value_name = "ID", allow_negative_numbers = true)]
    part: Option<i64>,

    #[command(flatten)]
    group: GroupFlag,
}

impl Values {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        self.print(
            &Run::new(self.input.open(progress)?.into(), None),
            progress,
            out,
        )
    }

    pub fn print(&self, run: &Run, progress: &Progress, out: &mut impl Write) -> Outcome {
        let (model, query) = (&*run.model, self.field.query(run)?);
        let (field, choice) = (query.field(), query.choice());
        let selection = self
            .group
            .select(model, self.part.as_slice())?
            .with_deleted();
        let selected = selection.in_state(model, self.state.find(model)?)?;
        let data = model.data(query.field_index(), selected.state, &selected.mesh)?;

        let components = match self.field.component {
            Some(_) => vec![choice.component],
            None => (0..field.components().len())
                .map(Component::Stored)
                .collect(),
        };
        let layer = self.field.layer.unwrap_or(Layer::Number(1));
        let column = |&component| {
            scalar(
                field,
                &data,
                ScalarChoice {
                    component,
                    layer,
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
    fn with_row(&self, mut text: String, entity: usize) -> String {
        let values = || self.columns.iter().map(|column| column[entity]);
        if self.kept.as_ref().is_some_and(|kept| !kept[entity]) || values().all(f64::is_nan) {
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
        for value in values() {
            text.push(',');
            csv::push_number(&mut text, value, self.field.precision);
        }
        text.push('\n');
        text
    }
}
