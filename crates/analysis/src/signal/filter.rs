//! The four-pole phaseless Butterworth filter of SAE J211.
//!
//! The standard takes even samples of a record that is quiet at both ends. A solver's curves have
//! neither, so two steps come first:
//!
//! - An uneven curve is taken as straight lines between its points, and averaged over the cells of
//!   a fine grid. That keeps the area of every pulse, however short, and wherever the points crowd.
//! - Each end is continued by its mirror image, sheared so that the curve's slope goes on. Turning
//!   the image about the last point instead would pin the result to that one noisy sample.

use std::f64::consts::{PI, SQRT_2};

use fringeview_model::{Choice, Error, Result, UnitSystem};

use super::{Points, transform};

/// The samples a second, over the class, below which the response leaves the standard's corridor.
const LEAST_RATE: f64 = 6.0;
/// The same for the grid of an uneven curve, whose cells then blur it by less than 0.1 %.
const GRID_RATE: f64 = 200.0;
const MOST_CELLS: usize = 1 << 22;
/// Times within this share of a step from an even grid are on it. Solvers write on whole cycles.
const JITTER: f64 = 0.1;
/// The filter has settled after this many periods of the class's frequency.
const PERIODS_TO_SETTLE: f64 = 4.0;
/// The slope at an end is fitted over this many.
const PERIODS_OF_THE_SLOPE: f64 = 0.75;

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

impl From<UnitSystem> for TimeUnit {
    fn from(system: UnitSystem) -> Self {
        match system {
            UnitSystem::MSKg | UnitSystem::MmST | UnitSystem::InSLbf => Self::S,
            UnitSystem::MmMsKg | UnitSystem::MmMsG => Self::Ms,
            UnitSystem::CmUsG => Self::Us,
        }
    }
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
    /// Returns the unit that an abscissa such as `time [ms]` states.
    pub fn stated_by(abscissa: &str) -> Option<Self> {
        match abscissa
            .strip_prefix("time [")?
            .strip_suffix(']')?
            .to_lowercase()
            .as_str()
        {
            "s" | "sec" | "second" | "seconds" => Some(Self::S),
            "ms" | "msec" | "milliseconds" => Some(Self::Ms),
            "us" | "µs" | "μs" | "usec" | "microseconds" => Some(Self::Us),
            _ => None,
        }
    }

    pub fn seconds(self) -> f64 {
        match self {
            Self::S => 1.0,
            Self::Ms => 1e-3,
            Self::Us => 1e-6,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Filter {
    /// The channel frequency class.
    pub class: u32,
    /// The unit of the curve's times.
    pub unit: TimeUnit,
}

#[derive(Debug)]
pub struct Filtered {
    pub points: Points,
    /// Whether it changes over some steps that are too long for the class.
    pub has_long_steps: bool,
}

/// Values at even times.
struct Samples {
    start: f64,
    step: f64,
    values: Vec<f64>,
}

impl Filter {
    /// Fails where most of the steps over which the curve changes are too long for the class.
    pub fn apply(self, points: &[[f64; 2]]) -> Result<Filtered> {
        let mut has_long_steps = false;
        let points = transform(points, |points| {
            let changing = points.windows(2).filter(|pair| pair[0][1] != pair[1][1]);
            let mut steps: Vec<f64> = changing.map(|pair| pair[1][0] - pair[0][0]).collect();
            if steps.is_empty() {
                return Ok(points.iter().map(|&[_, value]| value).collect());
            }
            has_long_steps = steps.iter().any(|&step| self.is_too_long(step));
            let middle = (steps.len() - 1) / 2;
            self.check_step(*steps.select_nth_unstable_by(middle, f64::total_cmp).1)?;
            let samples = match Samples::of_even(points) {
                Some(samples) => samples,
                None => self.averaged(points)?,
            };
            let filtered = self.smoothed(&samples);
            Ok(points.iter().map(|&[time, _]| filtered.at(time)).collect())
        })?;
        Ok(Filtered {
            points,
            has_long_steps,
        })
    }

    /// Returns the warning that goes with [`Filtered::has_long_steps`].
    pub fn long_steps_note(self) -> String {
        format!(
            "some steps are too long for CFC {}, and are taken as straight lines",
            self.class
        )
    }

    /// Returns the period of the class's frequency, in the curve's unit.
    fn period(self) -> f64 {
        1.0 / (f64::from(self.class) * self.unit.seconds())
    }

    fn is_too_long(self, step: f64) -> bool {
        // Times are often in single precision.
        self.class == 0 || step * LEAST_RATE > 1.001 * self.period()
    }

    fn check_step(self, step: f64) -> Result<()> {
        if !self.is_too_long(step) {
            return Ok(());
        }
        Err(Error::request(format!(
            "CFC {} needs {} samples a second, and the curve has {:.0}",
            self.class,
            LEAST_RATE * f64::from(self.class),
            1.0 / (step * self.unit.seconds())
        )))
    }

    /// Returns the mean of the curve over each cell of a fine grid.
    fn averaged(self, points: &[[f64; 2]]) -> Result<Samples> {
        let (start, end) = (points[0][0], points[points.len() - 1][0]);
        let cells = ((end - start) / self.period() * GRID_RATE).ceil() as usize;
        let count = cells.clamp(2, MOST_CELLS);
        let step = (end - start) / count as f64;
        if self.is_too_long(step) {
            let seconds = (end - start) * self.unit.seconds();
            return Err(Error::request(format!(
                "an uneven curve of {seconds:.0} seconds is too long for CFC {}",
                self.class
            )));
        }
        let mut values = vec![0.0; count];
        for pair in points.windows(2) {
            let [from, to] = [pair[0][0], pair[1][0]].map(|time| (time - start) / step);
            let (before, rise) = (pair[0][1], pair[1][1] - pair[0][1]);
            for (cell, mean) in values
                .iter_mut()
                .enumerate()
                .take(to.ceil() as usize)
                .skip(from as usize)
            {
                let (left, right) = (from.max(cell as f64), to.min(cell as f64 + 1.0));
                if right > left {
                    *mean += (right - left)
                        * (before + rise * (left.midpoint(right) - from) / (to - from));
                }
            }
        }
        Ok(Samples {
            start: start + step / 2.0,
            step,
            values,
        })
    }

    /// The result goes on beyond both ends.
    fn smoothed(self, samples: &Samples) -> Samples {
        let per_period = self.period() / samples.step;
        // A record far shorter than the filter's response needs no more than this to be steady.
        let padding = ((PERIODS_TO_SETTLE * per_period).ceil() as usize).clamp(1, MOST_CELLS);
        let fitted = (PERIODS_OF_THE_SLOPE * per_period).ceil() as usize;
        let mut values = samples.values.clone();
        let before = continuation(&values, padding, fitted);
        values.reverse();
        let after = continuation(&values, padding, fitted);

        let mut padded: Vec<f64> = before.into_iter().rev().collect();
        padded.extend(&samples.values);
        padded.extend(after);
        for _ in 0..2 {
            two_pole_pass(&mut padded, (PI * 2.0775 / per_period).tan());
            padded.reverse();
        }
        Samples {
            start: samples.start - padding as f64 * samples.step,
            step: samples.step,
            values: padded,
        }
    }
}

impl Samples {
    /// Returns the points' own values, if they are evenly spaced. A last point that comes early, as
    /// a solver's does at its end time, is left out.
    fn of_even(points: &[[f64; 2]]) -> Option<Self> {
        let on_a_grid = |points: &[[f64; 2]]| {
            let [[start, _], .., [end, _]] = *points else {
                return None;
            };
            let step = (end - start) / (points.len() - 1) as f64;
            let mut offsets = (0..)
                .zip(points)
                .map(|(index, point)| point[0] - start - f64::from(index) * step);
            offsets
                .all(|offset| offset.abs() <= JITTER * step)
                .then(|| Self {
                    start,
                    step,
                    values: points.iter().map(|&[_, value]| value).collect(),
                })
        };
        let ([last, _], others) = points.split_last()?;
        let comes_early = |samples: &Self| last - others[others.len() - 1][0] <= samples.step;
        on_a_grid(points).or_else(|| on_a_grid(others).filter(comes_early))
    }

    fn at(&self, time: f64) -> f64 {
        let place = (time - self.start) / self.step;
        let before = (place as usize).min(self.values.len() - 2);
        let (from, to) = (self.values[before], self.values[before + 1]);
        from + (to - from) * (place - before as f64)
    }
}

/// Returns `count` values that go before the first, the nearest first.
fn continuation(values: &[f64], count: usize, fitted: usize) -> Vec<f64> {
    let slope = starting_slope(&values[..fitted.max(3).min(values.len())]);
    let before = |distance: usize| {
        let mirrored = distance.min(values.len() - 1);
        values[mirrored] - slope * (distance + mirrored) as f64
    };
    (1..=count).map(before).collect()
}

/// Returns the rise in a step, at the first value, of the parabola that fits the values best.
fn starting_slope(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let (middle, spread) = ((count - 1.0) / 2.0, (count * count - 1.0) / 12.0);
    // These two polynomials are orthogonal on even steps, so each has a coefficient of its own.
    let coefficient = |polynomial: &dyn Fn(f64) -> f64| {
        let (mut product, mut square) = (0.0, 0.0);
        for (index, value) in values.iter().enumerate() {
            let weight = polynomial(index as f64 - middle);
            product += weight * value;
            square += weight * weight;
        }
        if square > 0.0 { product / square } else { 0.0 }
    };
    coefficient(&|place| place) - 2.0 * middle * coefficient(&|place| place * place - spread)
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

    const CFC_60: Filter = Filter {
        class: 60,
        unit: TimeUnit::S,
    };

    /// Samples a function of time at 10 kHz.
    fn sampled(count: u32, value: impl Fn(f64) -> f64) -> Points {
        let times = (0..count).map(|index| f64::from(index) * 1e-4);
        times.map(|time| [time, value(time)]).collect()
    }

    fn peak(points: &[[f64; 2]]) -> f64 {
        let filtered = CFC_60.apply(points).unwrap().points;
        filtered.iter().map(|&[_, value]| value).fold(0.0, f64::max)
    }

    /// The gain in decibels for a sine sampled at 40 kHz, with times in milliseconds. Fails on any
    /// shift of phase.
    fn gain(class: u32, hertz: f64) -> f64 {
        let sine: Points = (0..20_000)
            .map(|n| f64::from(n) / 40.0)
            .map(|ms| [ms, (2.0 * PI * hertz * ms / 1000.0).sin()])
            .collect();
        let filtered = Filter {
            class,
            unit: TimeUnit::Ms,
        }
        .apply(&sine)
        .unwrap()
        .points;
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
    fn a_pulse_has_one_peak_however_the_quiet_time_around_it_is_sampled() {
        let half_sine = |time: f64| match (time - 0.05) / 1e-3 {
            share if (0.01..0.99).contains(&share) => 1000.0 * (PI * share).sin(),
            _ => 0.0,
        };
        let even = sampled(1001, half_sine);
        // The pulse's area is 0.631, and the response to a unit impulse peaks at 277.
        assert!((peak(&even) - 172.5).abs() < 0.3, "{}", peak(&even));

        let zeros = |count: u32| {
            (1..=count).map(move |n| [0.1 + 0.9 * f64::from(n) / f64::from(count), 0.0])
        };
        let with_tail: Points = even.iter().copied().chain(zeros(10)).collect();
        let mostly_coarse: Points = [[0.0, 0.0]]
            .iter()
            .chain(&even[500..512])
            .copied()
            .chain(zeros(90))
            .collect();
        let early_end: Points = even.iter().copied().chain([[0.100_000_1, 0.0]]).collect();
        for uneven in [with_tail, mostly_coarse, early_end] {
            assert!(
                (peak(&uneven) - peak(&even)).abs() < 0.3,
                "{}",
                peak(&uneven)
            );
            assert!(!CFC_60.apply(&uneven).unwrap().has_long_steps);
        }
    }

    #[test]
    fn noise_at_the_ends_is_filtered_too() {
        let mut noisy = sampled(1000, |time| 50.0 + 100.0 * (PI * 1e4 * time).cos());
        noisy[999][1] -= 100.0;
        let filtered = CFC_60.apply(&noisy).unwrap().points;
        assert!(
            filtered
                .iter()
                .all(|&[_, value]| (value - 50.0).abs() < 7.0),
            "{:?}",
            [filtered[0], filtered[999]]
        );
    }

    #[test]
    fn a_ramp_keeps_its_ends_on_even_and_uneven_steps() {
        let even = sampled(500, |time| 5.0 + 1e4 * time);
        let uneven: Points = even
            .iter()
            .copied()
            .filter(|&[time, _]| (time * 1e3).fract() < 0.5)
            .collect();
        for ramp in [even[..4].to_vec(), even, uneven] {
            for (given, got) in ramp.iter().zip(CFC_60.apply(&ramp).unwrap().points) {
                assert!((given[1] - got[1]).abs() < 1e-3, "{given:?} {got:?}");
            }
        }
    }

    #[test]
    fn a_coarse_curve_is_refused_and_a_coarse_stretch_is_told_of() {
        let refusal = CFC_60.apply(&[[0.0, 1.0], [0.1, 2.0]]).unwrap_err();
        assert_eq!(
            refusal.to_string(),
            "CFC 60 needs 360 samples a second, and the curve has 10"
        );
        let mut points = sampled(100, |time| time);
        points.push([1.0, 7.0]);
        assert!(CFC_60.apply(&points).unwrap().has_long_steps);
    }
}
