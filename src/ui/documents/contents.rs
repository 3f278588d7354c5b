//! The runs of a document and what is on screen of them. Panels only read this.

use std::sync::Arc;

use fringeview_model::{Model, Progress, Result};
use fringeview_scene::{Recipe, Run, Runs};
use fringeview_view::{Frame, Settings, Span};

use super::subject::Subject;
use super::task::Waker;
use super::views::Views;

pub(in crate::ui) struct Contents {
    /// What the first run was opened from.
    pub subject: Subject,
    pub runs: Runs,
    pub views: Views,
    /// The number of elements in each part of the first run, in its first state.
    pub part_sizes: Vec<usize>,
    /// Whether the first or the last state has anything to draw.
    pub has_mesh: bool,
}

impl Contents {
    pub(super) fn open(subject: Subject, waker: Waker, progress: &Progress) -> Result<Self> {
        let model = Arc::new(subject.read(progress)?);
        let mesh = model.mesh(0)?;
        let has_mesh = mesh.can_be_drawn()
            || model
                .mesh(model.state_count())
                .is_ok_and(|last| last.can_be_drawn());
        Ok(Self {
            part_sizes: mesh.part_sizes(model.parts().len()),
            runs: Runs::new(model),
            views: Views::new(waker),
            subject,
            has_mesh,
        })
    }

    pub fn name(&self) -> &str {
        match self.subject {
            Subject::Demo => "Demo",
            Subject::File { .. } => &self.run().facts.name,
        }
    }

    /// Returns the first run, whose parts, fields and states the panels show.
    pub fn run(&self) -> &Run {
        self.runs.first()
    }

    /// Returns the first run's model, with the user's own fields.
    pub fn model(&self) -> &Arc<Model> {
        &self.run().model
    }

    /// Returns the first run's model as its files have it.
    pub fn source(&self) -> &Arc<Model> {
        &self.runs.sources()[0]
    }

    /// Returns the first view's frame, which lags behind the settings while the next is built.
    pub fn frame(&self) -> Option<&Arc<Frame>> {
        self.views.all().first()?.frame()
    }

    /// Returns the recipe of [`Self::frame`].
    pub fn recipe(&self) -> Option<&Arc<Recipe>> {
        self.views.all().first()?.recipe()
    }

    /// Returns the ends of the legend.
    pub fn span(&self, settings: &Settings) -> Option<Span> {
        self.views.pictures(settings).first()?.span()
    }
}
