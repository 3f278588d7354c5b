//! The head injury criterion and the 3 ms clip, of the magnitude of an acceleration.
//!
//! The curve is taken as straight lines between its points, which need not be evenly spaced.

use fringeview_model::Result;

use super::{Points, usable};

/// A long window is first searched at about this many points, and then around the best.
const COARSE_POINTS: usize = 400;
/// Times in single precision may miss the length of a window by this share.
const ROUNDING: f64 = 1e-4;
const CLIP_SECONDS: f64 = 0.003;

/// A figure, with the times between which it is reached.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    pub value: f64,
    pub start: f64,
    pub end: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Injury {
    pub hic15: Window,
    pub hic36: Window,
    /// The highest level in g that is held without a break. A record under 3 ms has none.
    pub clip_3ms: Option<Window>,
}

impl Injury {
    /// `seconds` and `gravities` are the sizes of the curve's units. The windows keep its unit.
    pub fn of(points: &[[f64; 2]], seconds: f64, gravities: f64) -> Result<Self> {
        let scaled = |[time, value]: [f64; 2]| [time * seconds, value.abs() * gravities];
        let pulse: Points = usable(points)?.into_iter().map(scaled).collect();
        let in_seconds = Self {
            hic15: head_injury(&pulse, 0.015),
            hic36: head_injury(&pulse, 0.036),
            clip_3ms: clip(&pulse),
        };
        Ok(in_seconds.with_times_scaled(1.0 / seconds))
    }

    pub fn with_times_scaled(self, factor: f64) -> Self {
        let scaled = |window: Window| Window {
            start: window.start * factor,
            end: window.end * factor,
            ..window
        };
        Self {
            hic15: scaled(self.hic15),
            hic36: scaled(self.hic36),
            clip_3ms: self.clip_3ms.map(scaled),
        }
    }
}

/// Returns the greatest `duration * mean ^ 2.5` of any window up to `longest`.
fn head_injury(pulse: &[[f64; 2]], longest: f64) -> Window {
    let mut areas = vec![0.0];
    for (before, pair) in pulse.windows(2).enumerate() {
        areas.push(areas[before] + (pair[1][0] - pair[0][0]) * pair[0][1].midpoint(pair[1][1]));
    }
    let best_among = |starts: &[usize], ends: &[usize]| {
        let mut best = (0.0, 0, 0);
        for &start in starts {
            for &end in &ends[ends.partition_point(|&end| end <= start)..] {
                let duration = pulse[end][0] - pulse[start][0];
                if duration > longest * (1.0 + ROUNDING) {
                    break;
                }
                let mean: f64 = (areas[end] - areas[start]) / duration;
                let value = duration * mean * mean * mean.sqrt();
                if value > best.0 {
                    best = (value, start, end);
                }
            }
        }
        best
    };
    // Points are left out by time, so that a stretch with long steps keeps them all.
    let mut coarse = vec![0];
    for index in 1..pulse.len() {
        let step = pulse[index][0] - pulse[coarse[coarse.len() - 1]][0];
        if step >= longest / COARSE_POINTS as f64 || index + 1 == pulse.len() {
            coarse.push(index);
        }
    }
    let (_, start, end) = best_among(&coarse, &coarse);
    let around = |index: usize| -> Vec<usize> {
        let place = coarse.partition_point(|&kept| kept < index);
        (coarse[place.saturating_sub(3)]..=coarse[(place + 3).min(coarse.len() - 1)]).collect()
    };
    let (value, start, end) = best_among(&around(start), &around(end));
    Window {
        value,
        start: pulse[start][0],
        end: pulse[end][0],
    }
}

fn clip(pulse: &[[f64; 2]]) -> Option<Window> {
    let mut held = stretch_above(pulse, 0.0)?;
    let mut too_high = pulse.iter().map(|point| point[1]).fold(0.0, f64::max);
    if let Some(plateau) = stretch_above(pulse, too_high) {
        return Some(plateau);
    }
    for _ in 0..f64::MANTISSA_DIGITS {
        let level = held.value.midpoint(too_high);
        match stretch_above(pulse, level) {
            Some(stretch) => held = stretch,
            None => too_high = level,
        }
    }
    Some(held)
}

/// Returns the first 3 ms in which the pulse is nowhere under a level.
fn stretch_above(pulse: &[[f64; 2]], level: f64) -> Option<Window> {
    let mut start = pulse[0][0];
    for pair in pulse.windows(2) {
        let ([from, before], [to, after]) = (pair[0], pair[1]);
        if before < level && after < level {
            continue;
        }
        let crossing = from + (to - from) * (level - before) / (after - before);
        if before < level {
            start = crossing;
        }
        let end = if after < level { crossing } else { to };
        if end - start >= CLIP_SECONDS * (1.0 - 1e-9) {
            return Some(Window {
                value: level,
                start,
                end: start + CLIP_SECONDS,
            });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sampled(step: f64, end: f64, pulse: impl Fn(f64) -> f64) -> Points {
        (0..=(end / step).round() as usize)
            .map(|index| index as f64 * step)
            .map(|time| [time, pulse(time)])
            .collect()
    }

    fn is_near(got: f64, wanted: f64) -> bool {
        (got / wanted - 1.0).abs() < 1e-4
    }

    #[test]
    fn a_steady_pulse_fills_each_window() {
        let injury = Injury::of(&sampled(0.1, 50.0, |_| -981.0), 1e-3, 1.0 / 9.81).unwrap();
        assert!(is_near(injury.hic15.value, 1500.0) && is_near(injury.hic36.value, 3600.0));
        assert!(is_near(injury.hic15.end - injury.hic15.start, 15.0));
        assert!(is_near(injury.clip_3ms.unwrap().value, 100.0));
    }

    /// The best window of a triangle is 4/7 of its base, with a mean of 5/7 of its peak.
    #[test]
    fn a_triangle_has_its_closed_form_however_finely_it_is_sampled() {
        for step in [1e-4, 1e-6] {
            let triangle = sampled(step, 0.05, |time| {
                (100.0 - 100.0 * (time - 0.02).abs() / 0.007).max(0.0)
            });
            let injury = Injury::of(&triangle, 1.0, 1.0).unwrap();
            let wanted = 0.008 * (500.0_f64 / 7.0).powf(2.5);
            assert!(is_near(injury.hic15.value, wanted) && is_near(injury.hic36.value, wanted));
            assert!(is_near(injury.hic36.start, 0.016) && is_near(injury.hic36.end, 0.024));
            assert!(is_near(
                injury.clip_3ms.unwrap().value,
                100.0 * (1.0 - 1.5 / 7.0)
            ));
        }
    }

    #[test]
    fn the_clip_needs_three_milliseconds_without_a_break() {
        let level = |time: f64| match time {
            1.0..=3.0 | 5.0..=7.0 => 50.0,
            10.0..=14.0 => 20.0,
            _ => 0.0,
        };
        let clip = |end| {
            Injury::of(&sampled(0.125, end, level), 1e-3, 1.0)
                .unwrap()
                .clip_3ms
        };
        assert!(is_near(clip(20.0).unwrap().value, 20.0));
        assert_eq!(clip(2.0), None);
    }
}
