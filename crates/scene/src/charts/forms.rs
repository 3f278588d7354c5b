//! Bode and Nyquist plots, and decibels.

use fringeview_analysis::Series;
use fringeview_view::{ChartForm, Plot, Units};

use super::chart::{Chart, ChartCurve};
use super::functions::without_part;
use crate::runs::Run;

impl Chart {
    /// `finished` has a curve for each trace of the [`crate::overlaid`] plot, where there is one.
    pub fn new(plot: &Plot, finished: &[Option<Series>], runs: &[Run], units: &Units) -> Self {
        if plot.form == ChartForm::Curves {
            return Self::of_curves(plot, finished, runs, units).in_decibels(plot.decibels);
        }
        let count = plot.curves.len() / 3;
        let [first, second] = [count, 2 * count].map(|start| {
            let of_part = Plot {
                curves: plot.curves[start..][..count].into(),
                against: None,
                logarithmic: [false; 2],
                ..plot.clone()
            };
            Self::of_curves(&of_part, &finished[start..][..count], runs, units)
        });
        if plot.form == ChartForm::Bode && second.curves.is_empty() {
            return Self {
                logarithmic: plot.logarithmic,
                ..first
            }
            .in_decibels(plot.decibels);
        }
        let mut chart = Self {
            form: plot.form,
            logarithmic: plot.logarithmic,
            ..first
        };
        // The axes name the parts, so the key must name the function.
        chart.shared_owner = chart
            .shared_owner
            .or(chart.shared_heading.as_deref().map(without_part));
        chart.ordinate = chart.ordinate_unit.heading("Magnitude");
        for curve in &mut chart.curves {
            curve.name = without_part(&curve.name);
        }
        match plot.form {
            ChartForm::Nyquist => chart.against_real_parts(second),
            _ => chart.in_decibels(plot.decibels).over_phases(second),
        }
    }

    /// Whether a curve stands in the lower band of a Bode plot.
    pub fn is_phase(&self, curve: &ChartCurve) -> bool {
        self.form == ChartForm::Bode && curve.is_on_right
    }

    fn over_phases(mut self, phases: Self) -> Self {
        self.second_ordinate = Some("Phase (°)".into());
        for mut phase in phases.curves {
            let Some(magnitude) = self
                .curves
                .iter()
                .find(|curve| curve.number == phase.number)
            else {
                continue;
            };
            // What does not move has no phase.
            for (point, [_, size]) in phase.points.iter_mut().zip(&magnitude.series.points) {
                point[1] = if *size == 0.0 { f64::NAN } else { point[1] };
            }
            (phase.is_on_right, phase.name) = (true, format!("{}, phase", magnitude.name));
            self.curves.push(phase);
        }
        self
    }

    fn against_real_parts(mut self, real: Self) -> Self {
        self.curves.retain_mut(|curve| {
            let Some(across) = real
                .curves
                .iter()
                .find(|other| other.number == curve.number)
            else {
                return false;
            };
            for (point, across) in curve.points.iter_mut().zip(&across.points) {
                point[0] = across[1];
            }
            curve.series = curve.series.against(&across.series);
            true
        });

        Self {
            abscissa: self.ordinate_unit.heading("Real part"),
            ordinate: self.ordinate_unit.heading("Imaginary part"),
            logarithmic: [false; 2],
            marks_peaks: false,
            time_factor: None,
            ..self
        }
    }

    fn in_decibels(mut self, is_wanted: bool) -> Self {
        if !is_wanted {
            return self;
        }
        let on_left = self.curves.iter_mut().filter(|curve| !curve.is_on_right);
        for point in on_left.flat_map(|curve| &mut curve.points) {
            point[1] = if point[1] == 0.0 {
                f64::NAN
            } else {
                20.0 * point[1].abs().log10()
            };
        }
        let unit = &self.ordinate_unit.unit;
        self.ordinate = match self.ordinate.strip_suffix(&format!(" ({unit})")) {
            Some(words) => format!("{words} (dB re 1 {unit})"),
            None => format!("{} (dB)", self.ordinate),
        };
        Self {
            logarithmic: [self.logarithmic[0], false],
            has_decibels: true,
            ..self
        }
    }
}
