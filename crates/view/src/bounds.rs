//! Spans of values, and boxes around points. A box is its lowest and its highest corner.

pub use fringeview_analysis::FARTHEST_PLACE;
use glam::DVec3;

pub const NO_BOX: [DVec3; 2] = [DVec3::INFINITY, DVec3::NEG_INFINITY];

/// The least and the greatest of some values.
pub type Span = [f64; 2];

pub fn widen(one: Span, other: Span) -> Span {
    [one[0].min(other[0]), one[1].max(other[1])]
}

#[inline]
pub fn joined_boxes(one: [DVec3; 2], other: [DVec3; 2]) -> [DVec3; 2] {
    [one[0].min(other[0]), one[1].max(other[1])]
}

/// Returns [`NO_BOX`] where there are no points.
pub fn box_around(points: impl IntoIterator<Item = DVec3>) -> [DVec3; 2] {
    points
        .into_iter()
        .fold(NO_BOX, |found, point| joined_boxes(found, [point; 2]))
}

/// Returns the length of the box's diagonal, or 1 where it has none.
pub fn diagonal([low, high]: [DVec3; 2]) -> f64 {
    let length = low.distance(high);
    if length.is_normal() { length } else { 1.0 }
}
