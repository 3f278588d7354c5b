//! An open model with its settings, their history, and what is on screen.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::Context;
use egui::util::undoer::Undoer;
use fringeview_analysis::{Entity, Expression};
use fringeview_model::{Model, Progress, Result};
use fringeview_scene::{Frame, RangeMode, Run, Settings, Trace, TraceSource};

use super::pane::Pane;
use super::{Subject, demo_settings};
use crate::render::{Picture, short_name};

pub(super) struct Document {
    pub subject: Subject,
    /// As the files have it.
    pub source: Arc<Model>,
    /// With the user's own fields.
    pub run: Run,
    pub settings: Settings,
    /// The elements of each part in the first state.
    pub part_sizes: Vec<usize>,
    /// Whether the first or the last state has anything to draw.
    pub has_mesh: bool,
    pub selected_parts: BTreeSet<usize>,
    /// To be brought to the middle of the view once its frame has come.
    pub sought: Option<Entity>,
    /// The run's, then the other run's where that is at its side.
    pub panes: Vec<Pane>,
    other: Option<Arc<Model>>,
    /// Those that `run` was made with.
    expressions: Vec<Expression>,
    history: Undoer<Settings>,
}

impl Document {
    /// Reads files, so it is for a task.
    pub fn open(subject: Subject, context: &Context, progress: &Progress) -> Result<Self> {
        let model = Arc::new(subject.read(progress)?);
        let mesh = model.mesh(0)?;
        let mut settings = if subject == Subject::Demo {
            demo_settings(&model)
        } else {
            Settings::first_look(&model, mesh.element_count())
        };
        let has_mesh = mesh.can_be_drawn()
            || model
                .mesh(model.state_count())
                .is_ok_and(|last| last.can_be_drawn());
        let curve = model.summary.curves.first().filter(|_| !has_mesh);
        settings.plot.shown = curve.is_some();
        let source = curve.map(|curve| TraceSource::File {
            owner: curve.owner.clone(),
            name: curve.name.clone(),
        });
        settings.plot.curves.extend(source.map(Trace::plain));
        Ok(Self {
            part_sizes: mesh.part_sizes(model.parts().len()),
            run: Run::alone(model.clone()),
            source: model,
            has_mesh,
            settings,
            subject,
            selected_parts: BTreeSet::new(),
            sought: None,
            panes: vec![Pane::new(context)],
            other: None,
            expressions: Vec::new(),
            history: Undoer::default(),
        })
    }

    pub fn name(&self) -> String {
        if self.subject == Subject::Demo {
            "Demo".into()
        } else {
            short_name(self.source.path())
        }
    }

    pub fn frame(&self) -> Option<&Arc<Frame>> {
        self.panes[0].frame.as_ref()
    }

    pub fn is_current(&self) -> bool {
        self.panes.iter().all(|pane| pane.is_current)
    }

    /// One for each pane that has a frame.
    pub fn pictures(&self) -> Vec<Picture<'_>> {
        Picture::side_by_side(
            self.panes
                .iter()
                .filter_map(Pane::shown)
                .map(|(frame, span)| (&**frame, span)),
            &self.settings,
        )
    }

    /// The ends of the legend.
    pub fn span(&self) -> Option<[f64; 2]> {
        self.pictures().first()?.span()
    }

    pub fn other(&self) -> Option<&Arc<Model>> {
        self.other.as_ref()
    }

    pub fn compare_with(&mut self, other: Option<Arc<Model>>) {
        self.settings.fringe.difference &= other.is_some();
        self.other = other;
        self.make_run();
    }

    /// Takes the same run with more states. One who was watching the last state goes on to the new last.
    pub fn grow(&mut self, model: Model) {
        if self.settings.state == self.source.state_count() {
            self.settings.state = model.state_count();
        }
        self.part_sizes.resize(model.parts().len(), 0);
        self.selected_parts
            .retain(|&part| part < model.parts().len());
        self.source = Arc::new(model);
        self.make_run();
    }

    /// Takes settings that may have been made for another run.
    pub fn apply(&mut self, settings: Settings) {
        self.settings = Settings {
            state: settings.state.min(self.source.state_count()),
            ..settings
        };
        self.settings.fringe.difference &= self.other.is_some();
        self.make_run();
    }

    fn make_run(&mut self) {
        self.expressions.clone_from(&self.settings.expressions);
        self.run = Run::lenient(&self.source, self.other.as_ref(), &self.expressions);
    }

    /// An error is news for the user.
    pub fn refresh(&mut self, context: &Context) -> Result<()> {
        if self.expressions != self.settings.expressions {
            self.make_run();
        }
        let beside = self
            .run
            .beside(&self.settings)
            .map(|run| (run, self.run.other_state(self.settings.state)));
        self.panes
            .resize_with(1 + usize::from(beside.is_some()), || Pane::new(context));
        let shown = [(self.run.clone(), self.settings.state)]
            .into_iter()
            .chain(beside);
        let outcome = self
            .panes
            .iter_mut()
            .zip(shown)
            .try_for_each(|(pane, (run, state))| {
                pane.refresh(context, &run, &self.settings, state)
            });
        if outcome.is_err() {
            self.settings.fringe.range = RangeMode::ThisState;
        }
        outcome
    }

    /// Moving through time is not a change of the view.
    fn undoable(&self) -> Settings {
        Settings {
            state: 0,
            phase: 0.0,
            theme: Default::default(),
            ..self.settings.clone()
        }
    }

    /// A drag counts as one change.
    pub fn record(&mut self, context: &Context) {
        let is_changing = context.input(|input| input.pointer.any_down() || input.is_scrolling());
        if !is_changing && !self.settings.camera.wants_fit() {
            let now = self.undoable();
            self.history.feed_state(0.0, &now);
            self.history.add_undo(&now);
        }
    }

    pub fn step_history(&mut self, forwards: bool) {
        let now = self.undoable();
        if let Some(then) = if forwards {
            self.history.redo(&now)
        } else {
            self.history.undo(&now)
        }
        .cloned()
        {
            let Settings {
                state,
                phase,
                theme,
                ..
            } = self.settings;
            self.apply(Settings {
                state,
                phase,
                theme,
                ..then
            });
        }
    }
}
