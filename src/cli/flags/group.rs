//! The flag that narrows a command to one of the file's groups.

use clap::Args;
use fringeview_analysis::Selection;
use fringeview_model::{Model, Result};

#[derive(Args)]
pub(in crate::cli) struct GroupFlag {
    /// Keep only the elements of one of the file's groups, and their nodes
    #[arg(long, value_name = "NAME")]
    pub group: Option<String>,
}

impl GroupFlag {
    /// Selects the group within the parts of these ids, or within all if there is none.
    pub fn select(&self, model: &Model, part_ids: &[i64]) -> Result<Selection> {
        let selection = Selection::of_parts(model, part_ids)?.in_group(self.group.clone());
        if self.group.is_some() {
            selection.check_narrows(&*model.mesh(0)?)?;
        }
        Ok(selection)
    }
}
