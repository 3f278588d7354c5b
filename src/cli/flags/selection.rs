//! The flags that narrow a table or an export to some of the model.

use std::path::PathBuf;

use clap::Args;
use fringeview_analysis::Selection;
use fringeview_model::{Model, Result};
use fringeview_reading::selection_of;
use fringeview_view::Settings;

use super::blanking::{BlankingFlags, SetFlag};

#[derive(Args)]
pub(in crate::cli) struct SelectionFlags {
    /// Keep only the elements of one of the file's groups, and their nodes
    #[arg(long, value_name = "NAME")]
    group: Option<String>,
    #[command(flatten)]
    blanking: BlankingFlags,
    /// Keep only the parts and the elements that a saved view shows
    #[arg(long, value_name = "FILE.toml")]
    view_file: Option<PathBuf>,
    #[command(flatten)]
    set: SetFlag,
}

impl SelectionFlags {
    pub fn is_given(&self) -> bool {
        self.group.is_some() || self.blanking.is_given() || self.view_file.is_some()
    }

    pub fn may_name_a_group(&self) -> bool {
        self.group.is_some() || self.view_file.is_some()
    }

    /// Any `part_ids` take the place of the view's parts.
    pub fn select(&self, model: &Model, part_ids: &[i64]) -> Result<Selection> {
        let mut settings = match &self.view_file {
            Some(path) => crate::view_file::load(path)?.layout.settings().clone(),
            None => Settings::default(),
        };
        self.set.apply(&mut settings)?;
        self.blanking.apply(model, &mut settings.blanking)?;
        settings.parts.group = self.group.clone().or(settings.parts.group);
        selection_of(settings, model, part_ids)
    }
}
