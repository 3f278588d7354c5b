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
mod chart_forms;
mod choosing;
mod clock;
mod context;
mod curves;
mod cut_away;
mod deck_words;
mod divergence;
mod emptiness;
mod file_curves;
mod finish;
mod first_fringe;
mod first_look;
mod fringe;
mod functions;
mod gather;
mod kept;
mod markers;
mod meaning;
mod motion;
mod operands;
mod part_rows;
mod plotting;
mod probe;
mod quantities;
mod recipe;
mod runs;
mod sampled;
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
pub use clock::{abscissa_unit, axis_figure, axis_unit, axis_value};
pub use curves::{curve_label, read_curves};
pub use deck_words::{material_words, section_words};
pub use divergence::{LAST_STATES, has_leapt};
pub use file_curves::{find_file_curve, resultant_of};
pub use first_fringe::{Liberties, show_the_fringe};
pub use first_look::{
    enclosed_clouds, first_look, from_outside, likely_fringe, opening_plane, telling_state,
    thin_axis,
};
pub use functions::{function_nodes, functions_at, is_complex, response_field};
pub use meaning::force_dimension;
pub use motion::displacement_fields;
pub use part_rows::{PartColumns, PartRow, PartRows};
pub use plotting::{
    PulseUnits, finish_curves, injury_of, overlaid, pulse_units, read_traces, request_of,
};
pub use probe::{Probed, probe};
pub use quantities::{Dimension, field_heading, query_description, query_heading, readable};
pub use recipe::{Recipe, glyph_fields};
pub use runs::{Run, Runs, with_formulas};
pub use sampled::{
    in_state, integrated_dimension, integrated_quantities, place_words, plane_words,
};
pub use spans::{RunSpans, spans_of_states};
