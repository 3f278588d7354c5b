//! Goes on after a lost graphics device, and offers the last view after a crash.

use std::path::PathBuf;
use std::sync::Arc;

use egui::Context;
use fringeview_model::Result;
use fringeview_view::Template;

use super::{App, Opened, graphics_of};
use crate::render::Gpu;
use crate::ui::documents::{Document, Task, Waker};
use crate::ui::recovery::{Abandoned, Keeper, find_abandoned};
use crate::ui::style;
use crate::ui::thumbnails::Thumbnails;

/// What a window does about crashes: its own, and those before it.
#[derive(Default)]
pub(super) struct Recovery {
    pub offered: Vec<Abandoned>,
    search: Option<Task<Vec<Abandoned>>>,
    keeper: Option<Keeper>,
}

/// What comes back from a crash beside the document.
pub(super) struct Restored {
    folder: PathBuf,
    report: Option<Arc<Template>>,
    notes: Vec<String>,
}

impl Recovery {
    /// The slots are in `parent`.
    pub fn new(context: &Context, parent: PathBuf) -> Self {
        Self {
            offered: Vec::new(),
            keeper: Some(Keeper::new(parent.clone())),
            search: Some(Task::spawn(context, "Looking for crashes", move |_| {
                Ok(find_abandoned(&parent))
            })),
        }
    }

    pub fn discard(&mut self, index: usize) {
        if let Some(keeper) = self.keeper.as_ref().filter(|_| index < self.offered.len()) {
            keeper.discard(self.offered.remove(index).folder);
        }
    }

    /// It waits until the slot is gone, since on macOS the program may end without unwinding.
    pub fn close(&mut self) {
        if let Some(mut keeper) = self.keeper.take() {
            keeper.keep_nothing();
        }
    }
}

impl App {
    pub fn gpu(&self) -> Option<&Gpu> {
        self.view.gpu()
    }

    /// Lets go of all that belongs to the window's device.
    pub fn leave_window(&mut self) {
        self.view.release_device();
        self.thumbnails = Thumbnails::new(self.store.pictures.clone());
    }

    /// Goes on in a new window, after the device of the last one was lost.
    pub fn resume_in(&mut self, creation: &eframe::CreationContext) -> Result<()> {
        style::install(&creation.egui_ctx);
        self.view.use_device(graphics_of(creation)?)?;
        self.title.clear();
        if let Some(gpu) = self.view.gpu() {
            self.status.tell_of_new_device(gpu.name());
        }
        Ok(())
    }

    pub fn has_view_to_offer(&self) -> bool {
        let keeper = self.recovery.keeper.as_ref();
        keeper.is_some_and(Keeper::has_written)
    }

    /// Whether the last view of a window that crashed is on offer.
    pub fn is_offering(&self) -> bool {
        !self.recovery.offered.is_empty()
    }

    pub(super) fn take_abandoned(&mut self) {
        if let Some(Ok(found)) = Task::take_finished(&mut self.recovery.search) {
            self.recovery.offered = found;
        }
    }

    pub(super) fn keep_snapshot(&mut self) {
        match (&mut self.recovery.keeper, &self.document) {
            (Some(keeper), Some(document)) => keeper.keep(document, self.tools.report.own_work()),
            (Some(keeper), None) => keeper.keep_nothing(),
            (None, _) => {}
        }
    }

    /// The offer stands until the runs have opened, so that a failure loses nothing.
    pub(super) fn restore(&mut self, context: &Context, index: usize) {
        let Some(Abandoned {
            folder,
            snapshot: Ok(snapshot),
            ..
        }) = self.recovery.offered.get(index).cloned()
        else {
            return;
        };
        log::info!("restoring {:?}", snapshot.runs);
        let waker = Waker::from(context);
        let restore = move |progress: &_| {
            let (runs, baseline, layout) = (&snapshot.runs, snapshot.baseline, snapshot.layout);
            let (document, notes) = Document::restore(runs, baseline, layout, waker, progress)?;
            let restored = Restored {
                folder,
                report: snapshot.report,
                notes,
            };
            Ok(Opened {
                document,
                restored: Some(restored),
            })
        };
        self.opening = Some(Task::spawn(context, "Restoring the last view", restore));
    }

    /// Takes the new place of an offer's first missing file, and restores once none is missing.
    pub(super) fn relocate(&mut self, context: &Context, index: usize, found: PathBuf) {
        let Some(Abandoned {
            snapshot: Ok(snapshot),
            missing,
            ..
        }) = self.recovery.offered.get_mut(index)
        else {
            return;
        };
        let Some(lost) = missing.first().cloned() else {
            return;
        };
        missing.retain(|path| *path != lost);
        for path in snapshot.paths_mut().filter(|path| **path == lost) {
            path.clone_from(&found);
        }
        if missing.is_empty() {
            self.restore(context, index);
        }
    }

    pub(super) fn finish_restoring(&mut self, restored: Restored) {
        // Any other view is for another window, and is offered when that starts.
        self.recovery.offered.clear();
        if let Some(keeper) = &mut self.recovery.keeper {
            keeper.supersede(restored.folder);
        }
        if let Some(report) = restored.report {
            self.tools.report.replace(Arc::unwrap_or_clone(report));
        }
        self.status.message = "Restored the last view".into();
        self.status
            .add_notes("The view is restored, with warnings", restored.notes);
    }
}
