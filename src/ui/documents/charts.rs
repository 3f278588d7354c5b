//! The curves of the strip and of the layout's charts, read in the background.

use fringeview_analysis::Series;
use fringeview_model::{Progress, Result};
use fringeview_scene::{
    Chart, Run, Runs, finish_curves, in_state, overlaid, read_curves, request_of,
};
use fringeview_view::{CurveRequest, Layout, Plot, Trace, TraceSource, Units};

use super::task::{Task, Waker};

type Read = Vec<(usize, CurveRequest, Result<Series>)>;

pub(in crate::ui) struct Charts {
    /// The first is the strip's.
    states: Vec<ChartState>,
    waker: Waker,
}

#[derive(Default)]
pub(in crate::ui) struct ChartState {
    pub chart: Chart,
    /// Each trace over its own abscissa, or `None` while it is being read.
    pub finished: Vec<Option<Result<Series>>>,
    pub has_file_curves: bool,
    /// Whether the chart is of the runs as they were before one grew, and stays until it is read anew.
    is_outgrown: bool,
    /// The runs that `read` was read from.
    runs: Vec<Run>,
    read: Read,
    reading: Option<Task<Read>>,
    /// What `chart` was made for.
    made_for: Option<(Plot, Units)>,
}

impl Charts {
    pub(super) fn new(waker: Waker) -> Self {
        Self {
            states: vec![ChartState::default()],
            waker,
        }
    }

    /// Returns one of the layout's charts, or else the strip.
    pub fn get(&self, chart: Option<usize>) -> &ChartState {
        chart
            .and_then(|chart| self.states.get(chart + 1))
            .unwrap_or(&self.states[0])
    }

    pub(super) fn have_file_curves(&self) -> bool {
        self.states.iter().any(|state| state.has_file_curves)
    }

    pub(super) fn refresh(&mut self, runs: &Runs, layout: &Layout) {
        self.states
            .resize_with(layout.charts.len() + 1, ChartState::default);
        let plots = [&layout.views[0].plot].into_iter().chain(&layout.charts);
        for (state, plot) in self.states.iter_mut().zip(plots) {
            let lead = layout.settings();
            state.refresh(
                runs.all(),
                &in_state(plot, runs.all(), lead.run, lead.state),
                &lead.units,
                &self.waker,
            );
        }
    }
}

impl ChartState {
    pub fn progress(&self) -> Option<&Progress> {
        self.reading.as_ref().map(|task| &task.progress)
    }

    fn refresh(&mut self, runs: &[Run], plot: &Plot, units: &Units, waker: &Waker) {
        if self.runs != runs {
            *self = Self {
                runs: runs.to_vec(),
                is_outgrown: self
                    .runs
                    .iter()
                    .map(|run| run.model.path())
                    .eq(runs.iter().map(|run| run.model.path())),
                chart: std::mem::take(&mut self.chart),
                ..Self::default()
            };
        }
        let known = self.made_for.take();
        let is_moving = known
            .as_ref()
            .is_some_and(|(known, _)| known != plot && has_only_moved(known, plot));
        if let Some(Ok(read)) = Task::take_finished(&mut self.reading) {
            self.read.extend(read);
            self.is_outgrown = false;
            if let Some((known, units)) = known.filter(|_| is_moving) {
                self.make(runs, &known, &units, false, waker);
            }
        } else if is_moving && self.reading.is_some()
            || known
                .as_ref()
                .is_some_and(|known| (&known.0, &known.1) == (plot, units))
        {
            self.made_for = known;
            return;
        }
        self.made_for = Some((plot.clone(), units.clone()));
        self.make(runs, plot, units, is_moving, waker);
    }

    /// Draws what has been read, and reads the rest. While a probe `is_moving` in space or in time,
    /// the chart before stays until the next is whole, so that it does not flicker.
    fn make(&mut self, runs: &[Run], plot: &Plot, units: &Units, is_moving: bool, waker: &Waker) {
        let plot = &overlaid(plot, runs);
        self.has_file_curves = plot
            .curves
            .iter()
            .any(|trace| matches!(trace.source, TraceSource::File { .. }));
        let request_of = |trace: &Trace| request_of(plot, trace, runs, units);
        let wanted = |trace: &Trace| Some((trace.run, request_of(trace)?.ok()?));
        let mut lacking: Vec<(usize, CurveRequest)> =
            plot.curves.iter().filter_map(wanted).collect();
        self.read.retain(|(run, request, _)| {
            lacking
                .iter()
                .any(|wanted| (wanted.0, &wanted.1) == (*run, request))
        });
        let read_for = |run: usize, request: &CurveRequest| {
            self.read
                .iter()
                .find(|known| (known.0, &known.1) == (run, request))
        };
        lacking.retain(|(run, request)| read_for(*run, request).is_none());
        let read = |trace: &Trace| match request_of(trace)? {
            Ok(request) => read_for(trace.run, &request).map(|(.., series)| series.clone()),
            Err(fault) => Some(Err(fault)),
        };
        let finished = finish_curves(plot, plot.curves.iter().map(read).collect(), runs, units);
        self.is_outgrown &= !lacking.is_empty();
        if lacking.is_empty() || !is_moving {
            let sound: Vec<Option<Series>> =
                finished.iter().map(|series| series.clone()?.ok()).collect();
            self.finished = finished;
            if !self.is_outgrown {
                self.chart = Chart::new(plot, &sound, runs, units);
            }
        }
        if !lacking.is_empty() && self.reading.is_none() {
            let runs = runs.to_vec();
            self.reading = Some(Task::spawn(
                waker.clone(),
                "Reading curves",
                move |progress| Ok(read_all(&lacking, &runs, progress)),
            ));
        }
    }
}

fn has_only_moved(before: &Plot, now: &Plot) -> bool {
    let is_sampled = |trace: &Trace| matches!(trace.source, TraceSource::Sampled { .. });
    let mut pairs = before.curves.iter().zip(&now.curves);
    before.curves.len() == now.curves.len()
        && pairs.all(|(old, new)| old == new || is_sampled(old) && is_sampled(new))
}

fn read_all(wanted: &[(usize, CurveRequest)], runs: &[Run], progress: &Progress) -> Read {
    let mut all = Vec::new();
    for (index, run) in runs.iter().enumerate() {
        let requests: Vec<CurveRequest> = wanted
            .iter()
            .filter(|own| own.0 == index)
            .map(|own| own.1.clone())
            .collect();
        let curves = read_curves(&requests, run, progress);
        all.extend(
            requests
                .into_iter()
                .zip(curves)
                .map(|(request, series)| (index, request, series)),
        );
    }
    all
}
