//! Makes the entries of a report template from what the window shows.

use fringeview_analysis::Expression;
use fringeview_analysis::modes::mode_states;
use fringeview_model::{Choice, Error, Result};
use fringeview_scene::query_heading;
use fringeview_view::{Entry, EntryKind, Layout, Plot, Settings, Units, ViewFile};

use super::{Contents, Document};

impl Document {
    /// `size` is that of all views and charts on the screen, in pixels.
    pub fn report_entry(&self, kind: EntryKind, size: [u32; 2]) -> Result<Entry> {
        let plot = self.layout.plot(self.focus.chart);
        if let Some(cause) = self.contents.why_not_reported(kind, self.settings(), plot) {
            return Err(Error::request(cause));
        }
        let mut layout = self.timed_layout();
        if kind.is_picture() {
            keep_what_is_drawn(&mut layout);
        } else {
            layout = settings_for(kind, layout.settings(), plot).into();
        }
        // What shows a single run is for any run, whichever of the open ones it was made with.
        if layout.runs_used().len() == 1 {
            layout.renumber_runs(|_| Some(0));
        }
        let view = ViewFile {
            layout,
            size: kind.is_picture().then_some(size),
            theme: None,
        };
        let draws_cracks =
            self.settings().cracks.shown && self.contents.model().summary.cracks.is_some();
        Ok(Entry {
            name: self.entry_name(kind, plot),
            needs_cracks: kind.is_picture() && draws_cracks,
            ..Entry::new(kind, view)
        })
    }

    /// The window keeps all that an entry has no place for, such as its named views and its sets.
    pub fn show_entry(&mut self, entry: &Entry) {
        let (mut layout, own) = (entry.view.layout.clone(), self.settings());
        if layout.runs_needed() == 1 {
            layout.renumber_runs(|_| Some(own.run));
        }
        for view in &mut layout.views {
            (view.theme, view.table) = (own.theme, own.table);
            (view.looks, view.sets) = (own.looks.clone(), own.sets.clone());
            view.limits = own.limits.clone();
            if view.units == Units::default() {
                view.units = own.units.clone();
            }
            let of_entry = view.expressions.clone();
            let is_new = |own: &&Expression| of_entry.iter().all(|known| known.name != own.name);
            view.expressions
                .extend(own.expressions.iter().filter(is_new).cloned());
        }
        layout.views[0].plot = self.layout.views[0].plot.clone();
        layout.named_views = self.layout.named_views.clone();
        self.apply(layout);
    }

    fn entry_name(&self, kind: EntryKind, plot: &Plot) -> Option<String> {
        let request = self.settings().fringe.request(0.0);
        let query = request.and_then(|request| self.contents.run().query(&request).ok());
        let number = query.as_ref().map(query_heading);
        match kind {
            EntryKind::View => {
                let own = self.settings().labels.own_title.clone();
                Some(own.or(number).unwrap_or("Model".into()))
            }
            EntryKind::Chart => {
                let ordinate = &self.contents.charts.get(self.focus.chart).chart.ordinate;
                let words = ordinate
                    .split(" (")
                    .next()
                    .filter(|words| !words.is_empty());
                plot.title.clone().or(words.map(String::from))
            }
            EntryKind::Animation | EntryKind::Range | EntryKind::Parts | EntryKind::HotSpots => {
                number.map(|number| format!("{}: {number}", kind.label()))
            }
            _ => None,
        }
    }
}

impl Contents {
    /// Says why there is nothing to make such an entry from, if there is not.
    pub fn why_not_reported(
        &self,
        kind: EntryKind,
        settings: &Settings,
        plot: &Plot,
    ) -> Option<&'static str> {
        match kind {
            _ if kind.is_picture() && !self.has_mesh => Some("There is no mesh to draw"),
            EntryKind::Modes | EntryKind::ModeShapes | EntryKind::Mac
                if mode_states(self.model()).is_empty() =>
            {
                Some("The run has no modes")
            }
            EntryKind::Chart if plot.curves.is_empty() => Some("Plot a curve first"),
            _ if kind.needs_fringe() && settings.fringe.field.is_none() => {
                Some("Fringe a field first")
            }
            _ => None,
        }
    }
}

fn keep_what_is_drawn(layout: &mut Layout) {
    layout.named_views.clear();
    for view in &mut layout.views {
        view.plot = Plot::default();
        view.table = Default::default();
        view.looks.clear();
        view.sets.clear();
        view.limits.clear();
    }
}

/// Returns no more than a table or a chart has use for, so that the template can be read.
fn settings_for(kind: EntryKind, shown: &Settings, plot: &Plot) -> Settings {
    let mut kept = Settings {
        units: shown.units.clone(),
        ..Settings::default()
    };
    match kind {
        EntryKind::Standard | EntryKind::Health => kept.limits = shown.limits.clone(),
        EntryKind::Mac => kept.mode_comparison.pairing = shown.mode_comparison.pairing,
        EntryKind::Chart => {
            kept.plot = plot.clone();
            kept.expressions = shown.expressions.clone();
            // A profile follows the timeline.
            (kept.state, kept.saved_time) = (shown.state, shown.saved_time);
            kept.run = plot.curves.first().map_or(0, |trace| trace.run);
        }
        EntryKind::Range | EntryKind::Parts | EntryKind::HotSpots | EntryKind::Fields => {
            if kind != EntryKind::Fields {
                kept.fringe = shown.fringe.clone();
                kept.table = shown.table;
                kept.table.shown = false;
            }
            kept.expressions = shown.expressions.clone();
            kept.blanking = shown.blanking.clone();
            kept.parts.hidden = shown.parts.hidden.clone();
            kept.parts.only = shown.parts.only.clone();
            kept.parts.group = shown.parts.group.clone();
            kept.parts.deleted = shown.parts.deleted;
        }
        _ => {}
    }
    kept
}
