//! Turns runs, settings and a state into a frame.
//!
//! A [`Recipe`] is the part of the settings that a frame's arrays depend on, checked against a
//! [`Run`]. A [`Builder`] makes frames from it, and the [`FrameCache`] runs builders on a thread.

mod amplitude;
mod boundaries;
mod builder;
mod cache;
mod captions;
mod charts;
mod choosing;
mod clock;
mod context;
mod cut_away;
mod deck_words;
mod divergence;
mod emptiness;
mod finish;
mod first_fringe;
mod first_look;
mod fringe;
mod gather;
mod kept;
mod markers;
mod motion;
mod part_rows;
mod probe;
mod quantities;
mod recipe;
mod run_names;
mod runs;
mod skin;
mod spans;
#[cfg(test)]
mod tests;
mod tools;

pub use builder::{Builder, FrameRequest};
pub use cache::{BuiltFrame, FrameCache};
pub use charts::{
    Chart, ChartCurve, Cursor, PulseUnits, curve_label, find_file_curve, finish_curves,
    force_dimension, function_nodes, functions_at, in_state, injury_of, integrated_dimension,
    integrated_quantities, is_complex, overlaid, place_words, plane_words, pulse_units,
    read_curves, read_traces, request_of, response_field, resultant_of,
};
pub use choosing::{Chosen, Combine, Highlight, Wanted, choose};
pub use clock::{abscissa_unit, axis_figure, axis_unit, axis_value};
pub use deck_words::{material_words, section_words};
pub use divergence::{LAST_STATES, has_leapt};
pub use first_fringe::{Liberties, show_the_fringe};
pub use first_look::{
    enclosed_clouds, first_look, from_outside, likely_fringe, opening_plane, telling_state,
    thin_axis,
};
pub use motion::displacement_fields;
pub use part_rows::{PartColumns, PartRow, PartRows};
pub use probe::{Probed, probe};
pub use quantities::{Dimension, field_heading, query_description, query_heading, readable};
pub use recipe::{Recipe, glyph_fields};
pub use run_names::short_name;
pub use runs::{Run, Runs, with_formulas};
pub use spans::{RunSpans, spans_of_states};
