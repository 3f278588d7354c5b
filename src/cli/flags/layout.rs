//! The flags that say which runs and which views a picture has.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use fringeview_model::{Error, Result};
use fringeview_view::{Arrangement, Layout};

#[derive(Args)]
pub(in crate::cli) struct LayoutFlags {
    /// Draw another run at the side, with the same camera, time and legend; may be repeated. The
    /// further runs of a view file are named with it too
    #[arg(long, value_name = "FILE")]
    pub beside: Vec<PathBuf>,
    /// Lay another run over this one, see-through
    #[arg(long, value_name = "FILE")]
    pub ghost: Option<PathBuf>,
    /// Draw one of the view file's named views
    #[arg(long, value_name = "NAME", requires = "view_file")]
    named_view: Option<String>,
    /// Draw only the Nth view of the view file's layout
    #[arg(long, value_name = "N", requires = "view_file")]
    only_view: Option<NonZeroUsize>,
}

impl LayoutFlags {
    /// Picks what is to be drawn of a saved layout.
    pub fn choose(&self, mut layout: Layout) -> Result<Layout> {
        if let Some(number) = self.only_view {
            if number.get() > layout.views.len() {
                return Err(Error::request(format!(
                    "no view {number}: the last is {}",
                    layout.views.len()
                )));
            }
            layout = Layout {
                named_views: layout.named_views.clone(),
                ..layout.only_view(number.get() - 1)
            };
        }
        if let Some(name) = &self.named_view {
            let names = || layout.named_views.iter().map(|named| &named.name);
            let found = names().position(|known| known == name);
            layout.recall(found.ok_or_else(|| Error::unknown("named view", name, names()))?);
        }
        Ok(layout)
    }

    /// The runs beside come just before the ghost, which is the last of `run_count`.
    pub fn add_runs(&self, layout: &mut Layout, run_count: usize) {
        let end = run_count - usize::from(self.ghost.is_some());
        for run in end - self.beside.len()..end {
            let is_used = layout
                .views
                .iter()
                .any(|view| view.run == run || view.ghost == Some(run));
            if !is_used && self.only_view.is_none() {
                if layout.pane_count() == 1 {
                    layout.arrangement = Arrangement::Row;
                }
                layout.add_view(run);
            }
        }
    }
}
