//! Where the bands of a legend begin and end.

use crate::bounds::Span;

/// A value within this share of a step from a limit needs no further band. A strain of -1e-12 must
/// not add one below zero.
const SLACK: f64 = 1e-4;
/// A logarithmic scale that would start at or below zero covers this many powers of ten.
const DECADES_WITHOUT_A_MINIMUM: i32 = 4;
const MOST_DECADES: i32 = 12;
const MOST_TICKS: u8 = 64;

/// Returns the least of 1, 2, 2.5 or 5 times a power of ten that is `least` or more.
pub fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 2.5, 5.0]
        .into_iter()
        .map(|factor| factor * decade);
    steps
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * decade)
}

/// Returns the multiples of `step` that lie in the span, for an axis.
pub fn ticks_within([low, high]: Span, step: f64) -> Vec<f64> {
    let first = (low / step - 1e-3).ceil();
    let ticks = (0..MOST_TICKS).map(|count| (first + f64::from(count)) * step);
    ticks
        .take_while(|&tick| tick <= high + 1e-3 * step)
        .collect()
}

pub(super) fn even([low, high]: Span, bands: usize) -> Vec<f64> {
    let step = (high - low) / bands as f64;
    (0..bands)
        .map(|band| low + step * band as f64)
        .chain([high])
        .collect()
}

/// Returns multiples of a round step that take in the span, in at most `most` bands.
pub(super) fn round([low, high]: Span, most: usize) -> Vec<f64> {
    let mut step = round_step((high - low) / most as f64);
    while step.is_normal() && low.abs() / step < 1e15 {
        let (first, last) = ((low / step + SLACK).floor(), (high / step - SLACK).ceil());
        if last - first <= most as f64 {
            return (first as i64..=last as i64)
                .map(|count| count as f64 * step)
                .collect();
        }
        step = round_step(1.01 * step);
    }
    even([low, high], most)
}

/// Returns the part of a span that a logarithmic scale shows, or `None` if nothing is above zero.
pub(super) fn positive([low, high]: Span) -> Option<Span> {
    let top = 10f64.powf((high.log10() - SLACK).ceil());
    let least = if low > 0.0 {
        low.max(top / 10f64.powi(MOST_DECADES))
    } else {
        top / 10f64.powi(DECADES_WITHOUT_A_MINIMUM)
    };
    (high > 0.0).then_some([least, high])
}

/// Returns limits that each are the same multiple of the one before.
pub(super) fn geometric([low, high]: Span, bands: usize) -> Vec<f64> {
    let at = |band: usize| low * (high / low).powf(band as f64 / bands as f64);
    (0..bands).map(at).chain([high]).collect()
}

/// Returns powers of ten that take in the span, with round values between them where `most` bands
/// leave room.
pub(super) fn round_decades([low, high]: Span, most: usize) -> Vec<f64> {
    let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
    let ladders: [&[f64]; 4] = [
        &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
        &[1.0, 2.0, 5.0],
        &[1.0, 3.0],
        &[1.0],
    ];
    let mut limits = Vec::new();
    for ladder in ladders {
        limits.clear();
        for decade in decades.clone() {
            limits.extend(ladder.iter().map(|rung| rung * 10f64.powi(decade)));
        }
        let first = limits
            .partition_point(|&limit| limit <= low * (1.0 + SLACK))
            .saturating_sub(1);
        let last = limits.partition_point(|&limit| limit < high * (1.0 - SLACK));
        limits.truncate(last.max(first + 1) + 1);
        limits.drain(..first);
        if limits.len() <= most + 1 {
            break;
        }
    }
    limits
}
