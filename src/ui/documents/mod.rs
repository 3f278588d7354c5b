//! What the window has open, with its undo history and its background work. Nothing here knows
//! egui.

mod contents;
mod history;
mod subject;
mod task;
mod views;
mod watch;

use std::collections::BTreeSet;
use std::sync::Arc;

pub(super) use contents::Contents;
use fringeview_model::{Entity, Model, Progress, Result};
use fringeview_view::{RangeMode, Settings, Trace, TraceSource};
use history::History;
pub(crate) use subject::{Subject, demo_settings};
pub(super) use task::{Task, Waker};
pub(super) use watch::{Change, watch};

/// Only the application holds a whole document. A panel is lent the members that it needs.
pub(super) struct Document {
    pub contents: Contents,
    pub settings: Settings,
    pub focus: Focus,
    /// What the user has yet to be told of the settings that were last applied.
    pub news: Option<String>,
    history: History,
}

/// What the user is working on. It is no part of the picture, and is neither saved nor undone.
#[derive(Default)]
pub(super) struct Focus {
    /// Indices into the first run's parts.
    pub selected_parts: BTreeSet<usize>,
    /// It is brought to the middle of the view once its frame has come.
    pub sought: Option<Entity>,
    pub click: Click,
    /// Whether the last measure still lacks nodes.
    pub is_measuring: bool,
}

/// What a click on the model does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Click {
    #[default]
    Pins,
    MeasuresDistance,
    MeasuresAngle,
}

impl Document {
    /// It reads files, so it is for a task.
    pub fn open(subject: Subject, waker: Waker, progress: &Progress) -> Result<Self> {
        let contents = Contents::open(subject, waker, progress)?;
        let model = contents.source();
        let mut settings = match contents.subject {
            Subject::Demo => demo_settings(model),
            Subject::File { .. } => Settings::first_look(model, contents.part_sizes.iter().sum()),
        };
        if let Some(curve) = model.summary.curves.first()
            && !contents.has_mesh
        {
            let source = TraceSource::of_file(curve);
            settings.plot.curves.push(Trace::plain(source));
            settings.plot.shown = true;
        }
        Ok(Self {
            contents,
            settings,
            focus: Focus::default(),
            news: None,
            history: History::default(),
        })
    }

    pub fn close_run(&mut self, run: usize) {
        // A difference must not quietly turn into one from another run.
        if self.contents.runs.baseline() == Some(run) {
            self.settings.fringe.difference = false;
        }
        self.contents.runs.remove(run);
    }

    /// Takes the first run with more states. One who was watching the last state goes on to the new
    /// last.
    pub fn grow(&mut self, model: Model) {
        if self.settings.state == self.contents.source().state_count() {
            self.settings.state = model.state_count();
        }
        let part_count = model.parts().len();
        self.contents.part_sizes.resize(part_count, 0);
        self.focus.selected_parts.retain(|&part| part < part_count);
        self.contents.runs.replace_first(Arc::new(model));
    }

    /// Takes settings that may have been made for another run.
    pub fn apply(&mut self, settings: Settings) {
        self.settings = settings;
        self.news = self.settings.find_state_in(self.contents.source());
        self.settings.fringe.difference &= self.contents.runs.baseline().is_some();
        self.contents.runs.define(&self.settings.expressions);
    }

    /// Asks for what the settings show, and takes whatever has arrived. An error is news for the
    /// user.
    pub fn refresh(&mut self) -> Result<()> {
        let Contents { runs, views, .. } = &mut self.contents;
        runs.define(&self.settings.expressions);
        let outcome = views.refresh(runs, &self.settings);
        if outcome.is_err() {
            self.settings.fringe.range = RangeMode::ThisState;
        }
        outcome
    }

    /// Ends a change of the settings. It is not called during a drag, which so counts as one
    /// change.
    pub fn record(&mut self) {
        if !self.settings.camera.wants_fit() {
            self.history.record(&self.settings);
        }
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.history.undo(&self.settings) {
            self.apply(earlier);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.history.redo(&self.settings) {
            self.apply(later);
        }
    }
}
