//! `fringeview parts`: a row for each part, with columns for each run.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use fringeview_analysis::Worst;
use fringeview_model::Progress;
use fringeview_scene::{PartColumns, PartRows, Run};
use fringeview_view::{Column, PartTable};

use super::flags::{AxesFlag, FieldFlags, Input, SelectionFlags};
use super::job;
use super::outcome::{Outcome, tell};

const EXAMPLES: &str = "\
Examples:
  fringeview parts run
  fringeview parts a/d3plot --run b/d3plot --field plastic_strain";

/// Print each part's worst value, energy, mass and eroded elements as CSV, for one run or several
#[derive(Args)]
#[command(after_help = EXAMPLES, mut_arg("field", |field| field.required(false)))]
#[command(mut_arg("axes", |axes| axes.requires("field")))]
#[command(mut_arg("define", |define| define.requires("field")))]
pub(super) struct Parts {
    #[command(flatten)]
    input: Input,
    #[command(flatten)]
    field: Option<FieldFlags>,
    #[command(flatten)]
    axes: AxesFlag,
    /// The worst value is the lowest, by default in the lowest layer
    #[arg(long, requires = "field")]
    lowest: bool,
    /// Add the columns of another run; may be repeated
    #[arg(long, value_name = "FILE")]
    run: Vec<PathBuf>,
    /// List only these parts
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

impl Parts {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let input = self.input.seeking_deck(true);
        let mut runs = vec![Run::new(input.open(progress)?.into(), None)];
        for path in &self.run {
            runs.push(Run::new(input.open_other(path, progress)?, None));
        }
        let table = PartTable {
            seeks_lowest: self.lowest,
            sorted_by: if self.field.is_some() {
                Column::Value
            } else {
                Column::Part
            },
            ..PartTable::default()
        };
        let worst: Worst = table.worst();
        let mut columns = Vec::new();
        for (number, run) in runs.iter().enumerate() {
            let mut parts = self.part.clone();
            // Another variant may lack some of them.
            parts.retain(|&part| number == 0 || run.model.find_part(part).is_ok());
            let mut selection = self.selection.select(&run.model, &parts)?;
            if parts.is_empty() && !self.part.is_empty() {
                selection =
                    fringeview_analysis::Selection::of_flagged_parts(vec![
                        false;
                        run.model.parts().len()
                    ]);
            }
            let query = match &self.field {
                Some(field) if number == 0 => Some(
                    self.axes
                        .for_table(&field.query_for_table(run, worst.layer())?)?,
                ),
                Some(field) => Some(
                    field
                        .query(run)?
                        .in_layer(field.layer.unwrap_or(worst.layer()))
                        .in_axes(self.axes.or_global())?,
                ),
                None => None,
            };
            columns.push(job::with_bar(progress, || {
                PartColumns::read(run, query.as_ref(), &selection, worst, progress)
            })?);
        }
        let rows = PartRows::new(columns, table);
        for note in rows.notes() {
            tell("note", note);
        }
        Ok(out.write_all(crate::part_table::text(&rows, ",").as_bytes())?)
    }
}
