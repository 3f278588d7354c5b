//! The amplitude spectrum of a curve over time.

use std::f64::consts::TAU;

use fringeview_model::{Choice, Error, Result};
use rustfft::FftPlanner;
use rustfft::num_complex::Complex;

use super::{Points, TimeUnit, interpolate, usable};
use crate::Series;

/// Times that stray from even steps by more than this share of one are worth a note.
const UNEVEN: f64 = 0.05;

/// What a record is weighted with before it is transformed.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Taper {
    /// For a vibration that goes on
    Hann,
    /// For a pulse that has died away
    Rectangular,
}

impl Choice for Taper {
    fn label(self) -> &'static str {
        match self {
            Self::Hann => "spectrum, Hann window",
            Self::Rectangular => "spectrum, no window",
        }
    }
}

impl Taper {
    /// A sine gives its amplitude at its frequency, and the mean stands at frequency 0.
    pub fn spectrum_of(self, mut series: Series) -> Result<Series> {
        let stated = TimeUnit::stated_by(&series.abscissa);
        if stated.is_none() && !series.abscissa.eq_ignore_ascii_case("time") {
            let Series { name, abscissa, .. } = series;
            return Err(Error::request(format!(
                "a spectrum is of a curve over time, and {name} runs over {abscissa}"
            )));
        }
        let points = usable(&series.points)?;
        let (start, last) = (points[0][0], points.len() - 1);
        let step = (points[last][0] - start) / last as f64;
        let time_of = |index: usize| (start + step * index as f64).min(points[last][0]);
        if points
            .iter()
            .enumerate()
            .any(|(index, point)| (point[0] - time_of(index)).abs() > UNEVEN * step)
        {
            series.notes.push(
                "the times are uneven, so the spectrum is of values interpolated at even steps"
                    .into(),
            );
        }
        let values: Vec<f64> = (0..=last)
            .map(|index| interpolate(&points, time_of(index)))
            .collect();
        series.points = self.amplitudes(&values, step * stated.map_or(1.0, TimeUnit::seconds));
        series.abscissa = if stated.is_some() {
            "frequency [Hz]"
        } else {
            "frequency"
        }
        .into();
        series.name += &format!(", {}", self.label());
        Ok(series)
    }

    fn amplitudes(self, values: &[f64], step: f64) -> Points {
        let count = values.len();
        let weight_at = |index: usize| match self {
            Self::Hann => 1.0 - (TAU * index as f64 / count as f64).cos(),
            Self::Rectangular => 1.0,
        };
        let weighted = |offset: f64| {
            values
                .iter()
                .enumerate()
                .map(move |(index, value)| weight_at(index) * (value - offset) / count as f64)
        };
        // Left in, the mean would leak into the first line through the window.
        let mean: f64 = weighted(0.0).sum();
        let mut lines: Vec<Complex<f64>> = weighted(mean).map(Complex::from).collect();
        FftPlanner::new()
            .plan_fft_forward(count)
            .process(&mut lines);
        let amplitude = |line: usize| match line {
            0 => mean.abs(),
            _ if 2 * line == count => lines[line].norm(),
            _ => 2.0 * lines[line].norm(),
        };
        (0..=count / 2)
            .map(|line| [line as f64 / (count as f64 * step), amplitude(line)])
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tones(abscissa: &str) -> Series {
        let point = |index: i32| {
            let time = f64::from(index) * 0.002;
            [
                time,
                -1.5 + 3.0 * (TAU * 20.0 * time + 0.4).sin() + 0.25 * (TAU * 75.0 * time).cos(),
            ]
        };
        Series {
            name: "a".into(),
            abscissa: abscissa.into(),
            points: (0..500).map(point).collect(),
            notes: Vec::new(),
        }
    }

    #[test]
    fn sines_give_their_amplitudes_at_their_frequencies() {
        for taper in Taper::all() {
            let spectrum = taper.spectrum_of(tones("time")).unwrap();
            assert_eq!((spectrum.points.len(), spectrum.notes.len()), (251, 0));
            for (line, amplitude) in [(0, 1.5), (1, 0.0), (20, 3.0), (40, 0.0), (75, 0.25)] {
                let [frequency, found] = spectrum.points[line];
                assert!(
                    (frequency - line as f64).abs() < 1e-9 && (found - amplitude).abs() < 1e-9,
                    "{taper:?} {line}: {found}"
                );
            }
        }
    }

    #[test]
    fn a_stated_unit_of_time_gives_hertz_and_other_abscissas_are_refused() {
        let spectrum = Taper::Hann.spectrum_of(tones("time [ms]")).unwrap();
        assert_eq!(spectrum.abscissa, "frequency [Hz]");
        assert!((spectrum.points[20][0] - 20_000.0).abs() < 1e-6);
        assert!(Taper::Hann.spectrum_of(tones("frequency")).is_err());
    }

    #[test]
    fn uneven_times_are_told() {
        let mut series = tones("time");
        series.points.remove(100);
        assert!(Taper::Hann.spectrum_of(series).unwrap().notes[0].contains("uneven"));
    }
}
