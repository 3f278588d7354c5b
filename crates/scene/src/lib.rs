//! Turns runs, settings and a state into a frame.
//!
//! A [`Recipe`] is the part of the settings that a frame's arrays depend on, checked against a
//! [`Run`]. A [`Builder`] makes frames from it, and the [`FrameCache`] runs builders on a thread.

mod amplitude;
mod boundaries;
mod builder;
mod cache;
mod captions;
mod chart;
mod choosing;
mod clock;
mod context;
mod curves;
mod divergence;
mod emptiness;
mod finish;
mod first_look;
mod fringe;
mod gather;
mod markers;
mod motion;
mod probe;
mod quantities;
mod recipe;
mod runs;
mod skin;
mod spans;
#[cfg(test)]
mod tests;
mod tools;

pub use builder::{Builder, FrameRequest};
pub use cache::{BuiltFrame, FrameCache};
pub use captions::short_name;
pub use chart::{Chart, ChartCurve, Cursor};
pub use choosing::{Chosen, Combine, Highlight, Wanted, choose};
pub use clock::{axis_unit, axis_value};
pub use curves::{curve_label, read_curves};
pub use divergence::{LAST_STATES, has_leapt};
pub use first_look::{
    enclosed_clouds, first_look, from_outside, likely_fringe, opening_plane, telling_state,
};
pub use motion::displacement_fields;
pub use probe::{Probed, probe};
pub use quantities::{Dimension, field_heading, query_heading};
pub use recipe::{Recipe, glyph_fields};
pub use runs::{Run, Runs, with_formulas};
pub use spans::{RunSpans, spans_of_states};
