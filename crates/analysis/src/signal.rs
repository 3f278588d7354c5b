//! Calculus and filters on a curve. Points that have no value stay without one.

use std::f64::consts::{PI, SQRT_2};

use fringeview_model::{Choice, Error, Result};

pub type Points = Vec<[f64; 2]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Calculus {
    Derivative,
    Integral,
}

/// The channel frequency classes of SAE J211.
pub const FILTER_CLASSES: [u32; 4] = [60, 180, 600, 1000];

/// Files do not say it, and a filter's frequency is in hertz.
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
pub enum TimeUnit {
    S,
    Ms,
    Us,
}

impl Choice for TimeUnit {
    fn label(self) -> &'static str {
        match self {
            Self::S => "seconds",
            Self::Ms => "milliseconds",
            Self::Us => "microseconds",
        }
    }
}

impl TimeUnit {
    fn seconds(self) -> f64 {
        match self {
            Self::S => 1.0,
            Self::Ms => 1e-3,
            Self::Us => 1e-6,
        }
    }
}

/// Applies `operation` to the points that have values. Of points at one abscissa the last counts.
fn transform(
    points: &[[f64; 2]],
    operation: impl FnOnce(&[[f64; 2]]) -> Result<Vec<f64>>,
) -> Result<Points> {
    let mut usable: Points = points
        .iter()
        .rev()
        .copied()
        .filter(|[x, y]| x.is_finite() && y.is_finite())
        .collect();
    usable.dedup_by_key(|[x, _]| *x);
    usable.reverse();
    if usable.len() < 2 || !usable.is_sorted_by(|one, next| one[0] < next[0]) {
        return Err(Error::request(
            "the curve needs two or more points, in rising order",
        ));
    }
    let results: Points = usable
        .iter()
        .zip(operation(&usable)?)
        .map(|(&[x, _], y)| [x, y])
        .collect();
    Ok(points
        .iter()
        .map(|&[x, y]| {
            [
                x,
                if y.is_finite() {
                    interpolate(&results, x)
                } else {
                    f64::NAN
                },
            ]
        })
        .collect())
}

/// Linear between points in rising order; NaN outside them.
pub fn interpolate(points: &[[f64; 2]], x: f64) -> f64 {
    let next = points.partition_point(|point| point[0] < x);
    match (
        next.checked_sub(1).map(|before| points[before]),
        points.get(next),
    ) {
        (_, Some(&[at, y])) if at == x => y,
        (Some([x0, y0]), Some(&[x1, y1])) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        _ => f64::NAN,
    }
}

impl Calculus {
    pub fn name(self) -> &'static str {
        match self {
            Self::Derivative => "derivative",
            Self::Integral => "integral",
        }
    }

    /// The derivative is that of the parabola through three neighbours, and the chord's at the
    /// ends. The integral is trapezoidal, from zero.
    pub fn apply(self, points: &[[f64; 2]]) -> Result<Points> {
        transform(points, |points| {
            let steps = points
                .windows(2)
                .map(|pair| (pair[1][0] - pair[0][0], pair[0][1], pair[1][1]));
            Ok(match self {
                Self::Integral => {
                    let sums = steps.scan(0.0, |sum, (width, from, to)| {
                        *sum += width * from.midpoint(to);
                        Some(*sum)
                    });
                    [0.0].into_iter().chain(sums).collect()
                }
                Self::Derivative => {
                    let chords: Vec<(f64, f64)> = steps
                        .map(|(width, from, to)| (width, (to - from) / width))
                        .collect();
                    let inner = chords.windows(2).map(|pair| {
                        (pair[0].1 * pair[1].0 + pair[1].1 * pair[0].0) / (pair[0].0 + pair[1].0)
                    });
                    [chords[0].1]
                        .into_iter()
                        .chain(inner)
                        .chain([chords[chords.len() - 1].1])
                        .collect()
                }
            })
        })
    }
}

/// The four-pole phaseless Butterworth filter of SAE J211, on evenly resampled points.
pub fn filter(points: &[[f64; 2]], class: u32, unit: TimeUnit) -> Result<Points> {
    transform(points, |points| {
        let (count, start, end) = (points.len(), points[0][0], points[points.len() - 1][0]);
        let step = (end - start) / (count - 1) as f64;
        let rate = 1.0 / (step * unit.seconds());
        // Nearer to the sampling limit the response leaves the standard's corridor.
        if class == 0 || rate < 6.0 * f64::from(class) {
            return Err(Error::request(format!(
                "CFC {class} needs {} samples a second, and the curve has {rate:.0}",
                6 * u64::from(class)
            )));
        }
        let times = (0..count).map(|index| {
            if index + 1 == count {
                end
            } else {
                start + step * index as f64
            }
        });
        let even: Vec<f64> = times
            .clone()
            .map(|time| interpolate(points, time))
            .collect();
        // Each end is continued by its own reflection through the end point, so that the filter
        // starts settled.
        let (first, last) = (even[0], even[count - 1]);
        let mut padded: Vec<f64> = even[1..]
            .iter()
            .rev()
            .map(|value| 2.0 * first - value)
            .collect();
        padded.extend(&even);
        padded.extend(
            even[..count - 1]
                .iter()
                .rev()
                .map(|value| 2.0 * last - value),
        );
        for _ in 0..2 {
            two_pole_pass(&mut padded, (PI * 2.0775 * f64::from(class) / rate).tan());
            padded.reverse();
        }
        let filtered: Points = times
            .zip(&padded[count - 1..])
            .map(|(time, &value)| [time, value])
            .collect();
        Ok(points
            .iter()
            .map(|&[time, _]| interpolate(&filtered, time))
            .collect())
    })
}

fn two_pole_pass(values: &mut [f64], warped: f64) {
    let square = warped * warped;
    let divisor = 1.0 + SQRT_2 * warped + square;
    let (feed, echo) = (
        square / divisor,
        [
            2.0 * (1.0 - square) / divisor,
            (SQRT_2 * warped - 1.0 - square) / divisor,
        ],
    );
    let (mut inputs, mut outputs) = ([values[0]; 2], [values[0]; 2]);
    for value in values {
        let output = feed * (*value + 2.0 * inputs[0] + inputs[1])
            + echo[0] * outputs[0]
            + echo[1] * outputs[1];
        (inputs, outputs, *value) = ([*value, inputs[0]], [output, outputs[0]], output);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_has_its_slopes_and_a_line_its_area_on_uneven_steps() {
        let values =
            |points: Points| format!("{:?}", points.iter().map(|[_, y]| *y).collect::<Vec<_>>());
        let parabola = [
            [0.0, 0.0],
            [1.0, 1.0],
            [4.0, 16.0],
            [5.0, 25.0],
            [6.0, f64::NAN],
        ];
        assert_eq!(
            values(Calculus::Derivative.apply(&parabola).unwrap()),
            "[1.0, 2.0, 8.0, 9.0, NaN]"
        );
        let line = [[0.0, 0.0], [1.0, 2.0], [1.0, 2.0], [4.0, 8.0]];
        assert_eq!(
            values(Calculus::Integral.apply(&line).unwrap()),
            "[0.0, 1.0, 1.0, 16.0]"
        );
    }

    /// The gain in decibels for a sine sampled at 40 kHz, with times in milliseconds. Fails on any
    /// shift of phase.
    fn gain(class: u32, hertz: f64) -> f64 {
        let sine: Points = (0..20_000)
            .map(|n| f64::from(n) / 40.0)
            .map(|ms| [ms, (2.0 * PI * hertz * ms / 1000.0).sin()])
            .collect();
        let filtered = filter(&sine, class, TimeUnit::Ms).unwrap();
        let middle = || sine.iter().zip(&filtered).skip(5000).take(10_000);
        let gain = middle().map(|(given, got)| given[1] * got[1]).sum::<f64>()
            / middle().map(|(given, _)| given[1].powi(2)).sum::<f64>();
        assert!(middle().all(|(given, got)| (got[1] - gain * given[1]).abs() < 1e-6));
        20.0 * gain.log10()
    }

    #[test]
    fn every_class_keeps_to_the_corridor_of_sae_j211() {
        for (class, corner) in FILTER_CLASSES
            .into_iter()
            .zip([100.0, 300.0, 1000.0, 1650.0])
        {
            let high = f64::from(class);
            assert!(
                gain(class, high / 10.0).abs() < 0.5,
                "flat in the pass band"
            );
            assert!((-1.0..0.5).contains(&gain(class, high)), "at F_H");
            assert!(
                (-4.0..0.5).contains(&gain(class, corner)) && gain(class, corner) < -2.5,
                "at F_N"
            );
            assert!(
                (-24.0..-9.0).contains(&(gain(class, 2.0 * corner) - gain(class, corner))),
                "over the next octave"
            );
        }
    }

    #[test]
    fn a_ramp_keeps_its_ends_and_a_coarse_curve_is_refused() {
        let ramp: Points = (0..500)
            .map(|n| [f64::from(n) * 1e-4, 5.0 + f64::from(n)])
            .collect();
        let filtered = filter(&ramp, 60, TimeUnit::S).unwrap();
        assert!(
            ramp.iter()
                .zip(filtered)
                .all(|(given, got)| (given[1] - got[1]).abs() < 1e-3)
        );
        assert!(
            filter(&[[0.0, 1.0], [0.1, 2.0]], 60, TimeUnit::S)
                .unwrap_err()
                .to_string()
                .contains("has 10")
        );
    }
}
