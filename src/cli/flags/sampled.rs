//! What `line` and `integrate` share: the number that they take, and the elements that count.

use clap::Args;
use fringeview_analysis::{Averaging, FieldQuery, FieldRequest, Layer};
use fringeview_model::{Progress, Result};
use fringeview_scene::Run;
use fringeview_view::Scope;

use super::{AxesFlag, FieldFlags, Input, Minus, SelectionFlags, one_of, without_effect};

#[derive(Args)]
pub(in crate::cli) struct SampledFlags {
    #[command(flatten)]
    input: Input,

    #[command(flatten)]
    pub field: FieldFlags,

    /// Bring values on elements to the nodes first [default: none]
    #[arg(long, value_name = "RULE", value_parser = one_of::<Averaging>())]
    average: Option<Averaging>,

    #[command(flatten)]
    axes: AxesFlag,

    #[command(flatten)]
    minus: Minus,

    /// Count only these parts
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    pub part: Vec<i64>,

    #[command(flatten)]
    pub selection: SelectionFlags,
}

impl SampledFlags {
    pub fn open(&self, progress: &Progress) -> Result<Run> {
        self.minus.run(
            &self.input.seeking_deck(self.selection.may_name_a_group()),
            progress,
        )
    }

    pub fn request(&self, run: &Run) -> FieldRequest {
        FieldRequest {
            averaging: self.average.unwrap_or_default(),
            axes: self.axes.or_global(),
            ..self.field.request(run)
        }
    }

    /// Tells on standard error what a table's columns leave unsaid.
    pub fn query(&self, run: &Run) -> Result<FieldQuery> {
        let query = self
            .axes
            .for_table(&self.field.query_for_table(run, Layer::Max)?)?;
        if self.average.is_some_and(|rule| rule != Averaging::None)
            && !Averaging::applies_to(query.field())
        {
            return Err(without_effect(
                "average",
                "the field has no value for each element",
            ));
        }
        run.query(&self.request(run))
    }

    pub fn scope(&self, run: &Run) -> Result<Scope> {
        let selection = self.selection.select(&run.model, &self.part)?;
        Ok(fringeview_reading::scope_of(&selection, &run.model))
    }
}
