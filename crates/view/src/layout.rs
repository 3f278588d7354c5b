//! Several views and charts together, and what the views have in common.

use std::collections::BTreeSet;
use std::mem::discriminant;

use fringeview_analysis::nearest_state;
use fringeview_model::{Choice, Model};
use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::settings::{Labels, Plot, Probes, Sampling, Settings, TraceSource};

/// All that a view file holds, and that the window can undo.
#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    /// There is at least one. The first one's plot is the strip of curves under them all.
    pub views: Vec<Settings>,
    /// They come after the views.
    pub charts: Vec<Plot>,
    /// The view that the panels work on, and that linked views follow.
    pub active: usize,
    pub arrangement: Arrangement,
    pub links: Links,
    pub named_views: Vec<NamedView>,
}

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Arrangement {
    /// Two in a row
    #[default]
    Grid,
    Row,
    Column,
}

impl Choice for Arrangement {
    fn label(self) -> &'static str {
        match self {
            Self::Grid => "Grid",
            Self::Row => "Side by side",
            Self::Column => "Stacked",
        }
    }
}

/// What the other views take from the active one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Links {
    pub camera: bool,
    pub time: bool,
    /// The fringe, its range and its colours.
    pub legend: bool,
    /// The parts, the blanking and all other tools.
    pub tools: bool,
}

impl Default for Links {
    fn default() -> Self {
        Self {
            camera: true,
            time: true,
            legend: true,
            tools: true,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct NamedView {
    pub name: String,
    pub settings: Settings,
}

impl From<Settings> for Layout {
    fn from(settings: Settings) -> Self {
        Self {
            views: vec![settings],
            charts: Vec::new(),
            active: 0,
            arrangement: Arrangement::default(),
            links: Links::default(),
            named_views: Vec::new(),
        }
    }
}

impl Layout {
    /// The window offers no more views and charts than this.
    pub const MOST_PANES: usize = 4;

    pub fn settings(&self) -> &Settings {
        &self.views[self.active]
    }

    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.views[self.active]
    }

    pub fn pane_count(&self) -> usize {
        self.views.len() + self.charts.len()
    }

    /// Adds a view like the active one, of this run.
    pub fn add_view(&mut self, run: usize) {
        let mut view = Settings {
            run,
            ghost: None,
            plot: Plot::default(),
            ..self.settings().clone()
        };
        view.labels.own_title = None;
        view.labels.notes.clear();
        self.views.push(view);
    }

    /// The last view stays.
    pub fn remove_view(&mut self, view: usize) {
        if self.views.len() > 1 {
            let strip = std::mem::take(&mut self.views[0].plot);
            self.views.remove(view);
            self.views[0].plot = strip;
            self.active -= usize::from(self.active > 0 && self.active >= view);
        }
    }

    /// Returns it with nothing but one view.
    pub fn only_view(&self, view: usize) -> Self {
        self.views[view].clone().into()
    }

    /// Returns one of the charts, or else the strip.
    pub fn plot(&self, chart: Option<usize>) -> &Plot {
        let own = chart.and_then(|chart| self.charts.get(chart));
        own.unwrap_or(&self.views[0].plot)
    }

    pub fn plot_mut(&mut self, chart: Option<usize>) -> &mut Plot {
        match chart.and_then(|chart| self.charts.get_mut(chart)) {
            Some(plot) => plot,
            None => &mut self.views[0].plot,
        }
    }

    /// Drops the views, ghosts and curves of a run that is closed, and renumbers the others.
    pub fn remove_run(&mut self, run: usize) {
        for view in (0..self.views.len()).rev() {
            if self.views[view].run == run {
                self.remove_view(view);
            }
        }
        let renumbered = |other: usize| (other != run).then(|| other - usize::from(other > run));
        self.renumber_runs(renumbered);
    }

    /// `new_number` is `None` for a run that is not open. Its views show the first instead.
    pub fn renumber_runs(&mut self, new_number: impl Fn(usize) -> Option<usize>) {
        for view in &mut self.views {
            view.run = new_number(view.run).unwrap_or(0);
            view.ghost = view.ghost.and_then(&new_number);
        }
        for plot in self.charts.iter_mut().chain([&mut self.views[0].plot]) {
            for curve in (0..plot.curves.len()).rev() {
                match new_number(plot.curves[curve].run) {
                    Some(run) => plot.curves[curve].run = run,
                    None => plot.remove(curve),
                }
            }
        }
    }

    /// Returns the runs that its views, its ghosts and all its curves are of.
    pub fn runs_used(&self) -> BTreeSet<usize> {
        let mut runs = BTreeSet::new();
        for view in &self.views {
            runs.insert(view.run);
            runs.extend(view.ghost);
        }
        for plot in self.charts.iter().chain([&self.views[0].plot]) {
            runs.extend(plot.curves.iter().map(|trace| trace.run));
        }
        runs
    }

    /// Returns how many runs must be open for all of it to be shown.
    pub fn runs_needed(&self) -> usize {
        let of_views = self
            .views
            .iter()
            .flat_map(|view| [view.run, view.ghost.unwrap_or(0)]);
        let of_charts = self
            .charts
            .iter()
            .flat_map(|plot| &plot.curves)
            .map(|trace| trace.run);
        1 + of_views.chain(of_charts).max().unwrap_or(0)
    }

    /// Gives the other views what they share with the active one. `model_of` gives a run's model.
    pub fn follow_links<'a>(&mut self, model_of: impl Fn(usize) -> &'a Model) {
        if self.views.len() == 1 {
            return;
        }
        let (lead, links) = (self.settings().clone(), self.links);
        for (index, view) in self.views.iter_mut().enumerate() {
            if index == self.active {
                continue;
            }
            *view = linked(view, &lead, links);
            if links.time {
                view.state = if view.run == lead.run {
                    lead.state
                } else {
                    nearest_state(model_of(lead.run), lead.state, model_of(view.run))
                };
            }
        }
    }

    /// Moves the curves that were taken at a view's probes, as those have moved since `before`.
    pub fn carry_curves(&mut self, view: usize, before: &Probes) {
        let now = self.views[view].probes.clone();
        let plots = self.charts.iter_mut().chain([&mut self.views[0].plot]);
        for trace in plots.flat_map(|plot| &mut plot.curves) {
            match &mut trace.source {
                TraceSource::Sampled {
                    at: Sampling::Point(point),
                    ..
                } if now.points.len() == before.points.len() => {
                    let moved = before.points.iter().position(|known| known == point);
                    *point = moved.map_or(*point, |index| now.points[index]);
                }
                TraceSource::Sampled {
                    at:
                        Sampling::Profile {
                            course, against, ..
                        },
                    ..
                } if before.course.as_ref() == Some(course) => {
                    // A course of another kind is a new one.
                    if let Some(moved) = now
                        .course
                        .as_ref()
                        .filter(|moved| discriminant(*moved) == discriminant(course))
                    {
                        (*course, *against) = (moved.clone(), now.against);
                    }
                }
                _ => {}
            }
        }
    }

    /// Keeps the active view under a name, in place of any that had it.
    pub fn name_view(&mut self, name: &str, model: &Model) {
        let settings =
            in_surroundings_of(self.settings().with_time_of(model), &Settings::default());
        let named = NamedView {
            name: name.into(),
            settings,
        };
        match self.named_views.iter_mut().find(|known| known.name == name) {
            Some(known) => *known = named,
            None => self.named_views.push(named),
        }
    }

    /// Makes the active view look as a named one did. Its state is yet to be found by its time.
    pub fn recall(&mut self, named: usize) {
        if let Some(named) = self.named_views.get(named) {
            self.views[self.active] = in_surroundings_of(named.settings.clone(), self.settings());
        }
    }
}

/// Returns `view` with what belongs to the window as a whole taken from `other`.
fn with_shared_of(view: Settings, other: &Settings) -> Settings {
    Settings {
        theme: other.theme,
        units: other.units.clone(),
        expressions: other.expressions.clone(),
        sets: other.sets.clone(),
        limits: other.limits.clone(),
        table: other.table,
        ..view
    }
}

/// Returns `view` with all that a named view does not keep taken from `other`.
fn in_surroundings_of(view: Settings, other: &Settings) -> Settings {
    Settings {
        run: other.run,
        ghost: other.ghost,
        looks: other.looks.clone(),
        plot: other.plot.clone(),
        ..with_shared_of(view, other)
    }
}

fn linked(own: &Settings, lead: &Settings, links: Links) -> Settings {
    let source = |is_linked| if is_linked { lead } else { own };
    let (time, legend, tools) = (
        source(links.time),
        source(links.legend),
        source(links.tools),
    );
    // These are values of the fringe, so they can be shared only along with it.
    let by_value = source(links.tools && links.legend);
    let of_iso = if lead.iso_field.is_some() {
        tools
    } else {
        by_value
    };
    let view = Settings {
        run: own.run,
        ghost: own.ghost,
        state: own.state,
        saved_time: own.saved_time,
        plot: own.plot.clone(),
        camera: source(links.camera).camera,
        phase: time.phase,
        play_range: if own.run == lead.run {
            time.play_range
        } else {
            own.play_range
        },
        fringe: legend.fringe.clone(),
        colours: legend.colours.clone(),
        looks: legend.looks.clone(),
        threshold: by_value.threshold,
        iso_levels: of_iso.iso_levels.clone(),
        iso_field: of_iso.iso_field.clone(),
        iso_component: of_iso.iso_component.clone(),
        labels: Labels {
            own_title: own.labels.own_title.clone(),
            notes: own.labels.notes.clone(),
            legend_title: legend.labels.legend_title.clone(),
            ..tools.labels.clone()
        },
        ..tools.clone()
    };
    with_shared_of(view, lead)
}

impl Arrangement {
    /// Returns the top left and the bottom right corner of each pane, in shares of the whole.
    pub fn cells(self, count: usize) -> Vec<[[f32; 2]; 2]> {
        let per_row = match self {
            Self::Row => count,
            Self::Column => 1,
            Self::Grid => (count as f32).sqrt().ceil() as usize,
        };
        let rows = count.div_ceil(per_row);
        let cell = |pane: usize| {
            let (row, column) = (pane / per_row, pane % per_row);
            let columns = per_row.min(count - row * per_row);
            [0, 1].map(|end| {
                [
                    (column + end) as f32 / columns as f32,
                    (row + end) as f32 / rows as f32,
                ]
            })
        };
        (0..count).map(cell).collect()
    }
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::{SampleState, brick, model};

    use super::*;

    #[test]
    fn only_what_is_linked_follows_the_active_view() {
        let run = model(
            brick([1, 0, 0], 1),
            1,
            vec![],
            vec![SampleState::default(); 3],
        );
        let mut layout = Layout::from(Settings::default());
        layout.add_view(0);
        layout.links.legend = false;
        let lead = layout.settings_mut();
        lead.state = 2;
        lead.camera.half_height = 7.0;
        lead.fringe.field = Some("f".into());
        lead.threshold = Some([1.0, 2.0]);
        lead.parts.hidden.insert(10);
        layout.follow_links(|_| &run);
        let other = &layout.views[1];
        assert_eq!((other.state, other.camera.half_height), (2, 7.0));
        assert_eq!((&other.fringe.field, other.threshold), (&None, None));
        assert!(!other.parts.is_shown(10));
    }

    #[test]
    fn the_last_row_of_a_grid_is_filled() {
        assert_eq!(
            Arrangement::Grid.cells(3),
            [
                [[0.0, 0.0], [0.5, 0.5]],
                [[0.5, 0.0], [1.0, 0.5]],
                [[0.0, 0.5], [1.0, 1.0]]
            ]
        );
    }
}
