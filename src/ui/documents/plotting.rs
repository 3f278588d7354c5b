//! Where new curves go.

use fringeview_model::Entity;
use fringeview_scene::{functions_at, is_complex};
use fringeview_view::{ChartForm, Layout, Plot, Sampling, Trace, TraceSource};

use super::Document;

fn is_profile(trace: &Trace) -> bool {
    matches!(
        trace.source,
        TraceSource::Sampled {
            at: Sampling::Profile { .. },
            ..
        }
    )
}

impl Document {
    /// Adds curves to the chart that is being worked on. Profiles and histories share no axis, so
    /// the ones go to another chart than the others while there is room for one.
    pub fn plot(&mut self, traces: Vec<Trace>) {
        let (layout, chosen) = (&mut self.layout, &mut self.focus.chart);
        let suits = |plot: &Plot| {
            plot.curves
                .first()
                .zip(traces.first())
                .is_none_or(|(old, new)| is_profile(old) == is_profile(new))
        };
        let charts = [*chosen, None]
            .into_iter()
            .chain((0..layout.charts.len()).map(Some));
        match charts.clone().find(|&chart| suits(layout.plot_mut(chart))) {
            Some(chart) => *chosen = chart,
            None if layout.pane_count() < Layout::MOST_PANES => {
                *chosen = Some(layout.charts.len());
                layout.charts.push(Plot::default());
            }
            None => {}
        }
        let plot = layout.plot_mut(*chosen);
        for trace in traces {
            if !plot.curves.contains(&trace) {
                plot.curves.push(trace);
            }
        }
        plot.shown = true;
    }

    /// Pins the node too. Complex functions start as a Bode plot.
    pub fn plot_functions(&mut self, node: Entity, keeps_others: bool) {
        let (model, run) = (self.contents.model().clone(), self.settings().run);
        let sources = functions_at(&model, node);
        if sources.is_empty() {
            self.news = Some((format!("{node} has no functions"), self.settings().state));
            return;
        }
        let (before, pins) = (
            self.focus.visited.replace(node),
            &mut self.layout.settings_mut().pins,
        );
        pins.retain(|&pin| pin != node && (keeps_others || Some(pin) != before));
        pins.push(node);
        let has_phases = sources.iter().any(|source| is_complex(source, &model));
        // The strip is too low for magnitudes over phases.
        if has_phases && self.layout.pane_count() == 1 {
            self.layout.charts.push(Plot::default());
        }
        if has_phases && self.focus.chart.is_none() {
            let suits = |plot: &Plot| plot.curves.is_empty() || plot.form != ChartForm::Curves;
            self.focus.chart = self.layout.charts.iter().position(suits);
        }
        let plot = self.layout.plot_mut(self.focus.chart);
        let is_function = |trace: &Trace| {
            matches!(trace.source, TraceSource::File { .. }) || is_complex(&trace.source, &model)
        };
        for curve in (0..plot.curves.len()).rev().filter(|_| !keeps_others) {
            if is_function(&plot.curves[curve]) {
                plot.remove(curve);
            }
        }
        if !has_phases {
            plot.form = ChartForm::Curves;
        } else if plot.form == ChartForm::Curves {
            (plot.form, plot.logarithmic[1]) = (ChartForm::Bode, true);
        }
        self.news = None;
        self.plot(
            sources
                .into_iter()
                .map(|source| Trace::of_run(run, source))
                .collect(),
        );
    }
}
