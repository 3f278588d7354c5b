//! What the window has open, with its undo history and its background work. Nothing here knows
//! egui.

mod answer;
mod charts;
mod contents;
mod curve_tree;
mod decks;
mod focus;
mod history;
mod plotting;
mod report_entries;
mod restoring;
mod runs;
mod selecting;
mod subject;
mod task;
mod views;
mod watch;

use std::collections::BTreeSet;

pub(super) use answer::Answer;
pub(super) use charts::ChartState;
pub(super) use contents::Contents;
pub(super) use curve_tree::CurveTree;
use decks::Decks;
pub(super) use focus::{Focus, Gesture, Visit};
use fringeview_model::{Model, Progress, Result};
use fringeview_scene::{enclosed_clouds, first_look, is_complex};
use fringeview_view::{ChartForm, Layout, Parts, RangeMode, Settings, Trace};
use history::History;
pub(super) use selecting::{Selecting, Target};
pub(crate) use subject::{Subject, demo_settings};
pub(super) use task::{Task, Waker};
pub(super) use watch::{Change, watch};

/// Only the application holds a whole document. A panel is lent the members that it needs.
pub(super) struct Document {
    pub contents: Contents,
    pub layout: Layout,
    pub focus: Focus,
    /// A warning on the settings that were last applied, and the state that it holds for.
    pub news: Option<(String, usize)>,
    history: History,
    decks: Decks,
    waker: Waker,
    /// The name of the number whose range and colours the active view has.
    look: Option<String>,
    /// Whether that number is new, so that it may yet turn out to live on hidden parts.
    is_look_new: bool,
    /// The parts before and after such hidden ones were shown.
    revealed: Option<[Parts; 2]>,
}

impl Document {
    /// It reads files, so it is for a task.
    pub fn open(subject: Subject, waker: Waker, progress: &Progress) -> Result<Self> {
        let contents = Contents::open(subject, waker.clone(), progress)?;
        let model = contents.source();
        let mut settings = match contents.subject {
            Subject::Demo => demo_settings(model),
            Subject::File { .. } => first_look(model, &*model.mesh(0)?),
        };
        // Until a field is chosen, a volume lets its clouds be seen.
        let clouds = enclosed_clouds(model, &*model.mesh(0)?);
        let revealed = (!clouds.is_empty()).then(|| reveal(&mut settings.parts, model, &clouds));
        if !contents.has_mesh {
            let first = CurveTree::read(model, progress)?.likely_curve();
            if first
                .as_ref()
                .is_some_and(|source| is_complex(source, model))
            {
                (settings.plot.form, settings.plot.logarithmic[1]) = (ChartForm::Bode, true);
            }
            settings.plot.curves.extend(first.map(Trace::plain));
            settings.plot.shown = true;
        }
        let gesture = if contents.function_nodes.is_empty() {
            Gesture::default()
        } else {
            Gesture::Functions
        };
        Ok(Self {
            look: settings.fringe.look_name(model),
            contents,
            layout: settings.into(),
            focus: Focus {
                gesture,
                ..Focus::default()
            },
            news: None,
            history: History::default(),
            decks: Decks::default(),
            waker,
            is_look_new: false,
            revealed,
        })
    }

    pub fn settings(&self) -> &Settings {
        self.layout.settings()
    }

    /// Returns the layout as it is saved or carried to another run: with the time of each state.
    pub fn timed_layout(&self) -> Layout {
        let mut layout = self.layout.clone();
        for view in &mut layout.views {
            if let Ok(run) = self.contents.runs.get(view.run) {
                *view = view.with_time_of(&run.model);
            }
        }
        layout
    }

    /// Takes a layout that may have been made for other runs.
    pub fn apply(&mut self, mut layout: Layout) {
        let runs = &mut self.contents.runs;
        let needed = layout.runs_used().last().map_or(1, |run| run + 1);
        let open = runs.all().len();
        let mut news = (needed > open)
            .then(|| format!("{needed} runs are compared; open the others, and load it again"));
        layout.renumber_runs(|run| (run < open).then_some(run));
        for view in &mut layout.views {
            news = news.or(view.find_state_in(&runs.all()[view.run].model));
            if view.fringe.difference && runs.baseline().is_none() {
                view.fringe.difference = false;
                news.get_or_insert("nothing is subtracted, since that run is not open".into());
            }
        }
        runs.define(&layout.settings().expressions);
        self.news = news.map(|news| (news, layout.settings().state));
        // The panels would else work on a strip that is closed.
        if self.focus.chart.is_none() && !layout.settings().plot.shown && !layout.charts.is_empty()
        {
            self.focus.chart = Some(0);
        }
        self.layout = layout;
        self.follow_active_view();
    }

    /// Makes another view the one that the panels work on, and that the others follow.
    pub fn activate(&mut self, view: usize) {
        if view != self.layout.active {
            self.layout.active = view;
            self.follow_active_view();
        }
    }

    pub fn drop_unfinished_measure(&mut self) {
        if self.focus.is_measuring(self.layout.settings()) {
            self.layout.settings_mut().measures.pop();
        }
        self.focus.unfinished_measure = None;
    }

    pub fn close_pane(&mut self, pane: usize) {
        match pane.checked_sub(self.layout.views.len()) {
            Some(chart) => _ = self.layout.charts.remove(chart),
            None => self.layout.remove_view(pane),
        }
        self.follow_active_view();
    }

    pub fn recall(&mut self, named: usize) {
        let mut layout = self.layout.clone();
        layout.recall(named);
        self.apply(layout);
    }

    /// The view wears its own range and colours, so they are not swapped as for a new field.
    fn follow_active_view(&mut self) {
        let (contents, settings) = (&mut self.contents, self.layout.settings());
        if contents.active_run != settings.run {
            self.focus.selection.parts.clear();
        }
        (contents.active_view, contents.active_run) = (self.layout.active, settings.run);
        self.look = settings.fringe.look_name(contents.model());
    }

    /// Asks for what the layout shows, and takes what has arrived. An error is news for the user.
    pub fn refresh(&mut self) -> Result<()> {
        self.contents
            .runs
            .define(&self.layout.settings().expressions);
        if (self.layout.active, self.settings().run)
            != (self.contents.active_view, self.contents.active_run)
        {
            self.follow_active_view();
        }
        self.change_look();
        self.follow_links();
        self.focus
            .chart
            .take_if(|chart| *chart >= self.layout.charts.len());
        self.news
            .take_if(|(_, state)| *state != self.layout.settings().state);
        self.refresh_what_is_beside();
        let Contents {
            runs,
            views,
            charts,
            ..
        } = &mut self.contents;
        charts.refresh(runs, &self.layout);
        if let Err(fault) = views.refresh(runs, &self.layout) {
            for view in self
                .layout
                .views
                .iter_mut()
                .filter(|view| view.fringe.range == RangeMode::AllStates)
            {
                view.fringe.range = RangeMode::ThisState;
            }
            return Err(fault);
        }
        let view = self.contents.view().filter(|view| view.is_current());
        let Some(built) = view.and_then(|view| view.built()) else {
            return Ok(());
        };
        let (settings, hidden) = (self.layout.settings_mut(), &built.frame.parts_to_reveal);
        if std::mem::take(&mut self.is_look_new) && !hidden.is_empty() {
            self.revealed = Some(reveal(&mut settings.parts, self.contents.model(), hidden));
            self.waker.wake();
        }
        self.focus.selection.refresh(built, settings, &self.waker)
    }

    /// The files beside a run wait until it is on screen, or until a curve is wanted.
    fn refresh_what_is_beside(&mut self) {
        let contents = &mut self.contents;
        let is_on_screen = contents.frame().is_some() && contents.subject != Subject::Demo;
        if is_on_screen {
            self.decks.refresh(&mut contents.runs, &self.waker);
        }
        if self.focus.wants_curves || contents.charts.have_file_curves() {
            let read = |run: fringeview_scene::Run, progress: &Progress| {
                CurveTree::read(&run.model, progress).map(std::sync::Arc::new)
            };
            let run = contents.run().clone();
            contents.curves.ask(self.waker.clone(), run, read);
        }
    }

    pub fn follow_links(&mut self) {
        let runs = &self.contents.runs;
        self.layout
            .follow_links(|run| &runs.get(run).unwrap_or(runs.first()).model);
        for view in &mut self.layout.views {
            view.state = view
                .state
                .min(runs.get(view.run).map_or(0, |run| run.model.state_count()));
        }
    }

    fn change_look(&mut self) {
        let (settings, model) = (self.layout.settings_mut(), self.contents.model());
        let now = settings.fringe.look_name(model);
        if now == self.look {
            return;
        }
        settings.change_look(std::mem::replace(&mut self.look, now), model);
        self.is_look_new = true;
        if let Some([before, after]) = self.revealed.take()
            && settings.parts == after
        {
            settings.parts = before;
        }
    }

    /// Ends a change of the layout. It is not called during a drag, which so counts as one change.
    pub fn record(&mut self) {
        let is_settled = self.look == self.settings().fringe.look_name(self.contents.model())
            && !self.is_look_new
            && !self.layout.views.iter().any(|view| view.camera.wants_fit());
        // With no mesh, there is no frame to wait for and no camera to fit.
        if is_settled || !self.contents.has_mesh {
            self.history.record(&self.layout);
        }
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.history.undo(&self.layout) {
            self.apply(earlier);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.history.redo(&self.layout) {
            self.apply(later);
        }
    }
}

/// Returns the parts before and after, so that the next field can undo it.
fn reveal(parts: &mut Parts, model: &Model, revealed: &BTreeSet<usize>) -> [Parts; 2] {
    let before = parts.clone();
    parts.reveal(model, revealed);
    [before, parts.clone()]
}
