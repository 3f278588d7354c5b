//! Turns runs, settings and a state into a frame.
//!
//! A [`Recipe`] is the part of the settings that a frame's arrays depend on, checked against a
//! [`Run`]. A [`Builder`] makes frames from it, and the [`FrameCache`] runs builders on a thread.

mod amplitude;
mod boundaries;
mod builder;
mod cache;
mod captions;
mod context;
mod curves;
mod divergence;
mod emptiness;
mod finish;
mod fringe;
mod gather;
mod markers;
mod motion;
mod recipe;
mod runs;
mod skin;
mod spans;
#[cfg(test)]
mod tests;
mod tools;

pub use builder::{Builder, FrameRequest};
pub use cache::{BuiltFrame, FrameCache};
pub use captions::{axis_value, short_name};
pub use curves::{curve_label, read_curves};
pub use divergence::{LAST_STATES, has_leapt};
pub use motion::displacement_fields;
pub use recipe::{Recipe, glyph_fields};
pub use runs::{Run, Runs, View, with_formulas};
pub use spans::span_over_states;
