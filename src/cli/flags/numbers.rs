//! Parsers of numbers in flags.

use fringeview_reading::words::{finite, point};
use fringeview_view::Span;
use glam::DVec3;

pub(in crate::cli) fn positive(text: &str) -> Result<f64, &'static str> {
    finite(text)
        .ok()
        .filter(|number| (1e-6..=1e6).contains(number))
        .ok_or("expected 1e-6 to 1e6")
}

pub(super) fn span(text: &str) -> Result<Span, &'static str> {
    let (low, high) = text.split_once(':').ok_or("expected MIN:MAX")?;
    let (low, high) = (finite(low)?, finite(high)?);
    if low < high {
        Ok([low, high])
    } else {
        Err("the minimum must be below the maximum")
    }
}

/// Parses `RED,GREEN,BLUE`.
pub(super) fn colour(text: &str) -> Result<[u8; 3], &'static str> {
    let channels: Option<Vec<u8>> = text
        .split(',')
        .map(|channel| channel.trim().parse::<u8>().ok())
        .collect();
    let channels = channels.and_then(|channels| channels.try_into().ok());
    channels.ok_or("expected RED,GREEN,BLUE, each from 0 to 255")
}

pub(super) fn two_points(text: &str) -> Result<[DVec3; 2], &'static str> {
    let ends = text
        .split_once(':')
        .and_then(|(from, to)| point(from).ok().zip(point(to).ok()));
    ends.map(Into::into).ok_or("expected X,Y,Z:X,Y,Z")
}
