//! Runs that join a document, grow or leave it, and what that does to its views.

use std::sync::Arc;

use fringeview_model::Model;
use fringeview_view::Layout;

use super::history::History;
use super::{Document, Subject, Visit};

impl Document {
    pub fn add_run(&mut self, subject: Subject, model: Arc<Model>) {
        self.contents.add_run(subject, model);
        self.show_run(self.contents.runs.all().len() - 1);
    }

    /// Gives a run a view, if it has none and there is room.
    fn show_run(&mut self, run: usize) {
        let layout = &mut self.layout;
        if layout.pane_count() < Layout::MOST_PANES
            && layout.views.iter().all(|view| view.run != run)
        {
            layout.add_view(run);
        }
    }

    /// Goes there in a view of its run. A place without an entity is its whole part.
    pub fn visit(&mut self, visit: Visit) {
        if self.settings().run != visit.run {
            match self
                .layout
                .views
                .iter()
                .position(|view| view.run == visit.run)
            {
                Some(view) => self.layout.active = view,
                None => self.layout.settings_mut().run = visit.run,
            }
            self.follow_active_view();
        }
        let (settings, focus) = (self.layout.settings_mut(), &mut self.focus);
        let before = std::mem::replace(&mut focus.visited, visit.entity);
        settings
            .pins
            .retain(|&pin| Some(pin) != before && Some(pin) != visit.entity);
        settings.pins.extend(visit.entity);
        settings.state = visit.state.unwrap_or(settings.state);
        settings.fringe.layer = visit.layer.unwrap_or(settings.fringe.layer);
        focus.sought = visit.entity;
        if let Some(id) = visit.part {
            settings.parts.set_shown(id, true);
            focus.selection.clear();
            if visit.entity.is_none() {
                focus
                    .selection
                    .parts
                    .extend(self.contents.model().find_part(id));
                focus.zooms_to_selection = !focus.selection.is_empty();
            }
        }
    }

    pub fn close_run(&mut self, run: usize) {
        let was_baseline = self.contents.runs.baseline() == Some(run);
        if self.contents.active_run == run {
            self.focus.selection.parts.clear();
        }
        self.contents.remove_run(run);
        self.layout.remove_run(run);
        // The earlier steps count the runs another way.
        self.history = History::default();
        self.follow_active_view();
        if was_baseline {
            drop_differences(&mut self.layout);
        }
    }

    /// Subtracts a run from the others, or none. The run that is subtracted needs no view.
    pub fn subtract(&mut self, run: Option<usize>) {
        if let Some(before) = self
            .contents
            .runs
            .baseline()
            .filter(|_| self.settings().fringe.difference)
        {
            self.show_run(before);
        }
        if let Some(run) = run {
            self.contents.runs.set_baseline(run);
            for view in (0..self.layout.views.len()).rev() {
                if self.layout.views[view].run == run {
                    self.layout.remove_view(view);
                }
            }
        }
        self.follow_active_view();
        self.layout.settings_mut().fringe.difference = run.is_some();
    }

    /// Takes the first run with more states. One who was watching the last state goes on to the new
    /// last.
    pub fn grow(&mut self, model: Model) {
        let last = self.contents.source().state_count();
        for view in self
            .layout
            .views
            .iter_mut()
            .filter(|view| view.run == 0 && view.state == last)
        {
            view.state = model.state_count();
        }
        self.focus
            .selection
            .parts
            .retain(|&part| part < model.parts().len());
        self.contents.runs.replace(0, Arc::new(model));
    }
}

/// Once the baseline has gone, a difference must not quietly turn into one from another run.
/// Fringes go back to their own values. Curves are removed, since formulas may build on them.
pub(super) fn drop_differences(layout: &mut Layout) {
    let named = layout.named_views.iter_mut().map(|view| &mut view.settings);
    for settings in layout.views.iter_mut().chain(named) {
        settings.fringe.difference = false;
    }
    for plot in layout.charts.iter_mut().chain([&mut layout.views[0].plot]) {
        for curve in (0..plot.curves.len()).rev() {
            if let Some(true) = plot.curves[curve].source.difference_mut() {
                plot.remove(curve);
            }
        }
    }
}
