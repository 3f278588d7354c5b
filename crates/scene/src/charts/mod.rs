//! Turns runs and a plot into a chart.
//!
//! `curves` reads each trace, `plotting` finishes it with formulas and calculus, and `chart` gives
//! it its axes. `labels` and `meaning` say what it is of, and in which unit.

mod chart;
mod curves;
mod file_curves;
mod filtering;
mod forms;
mod functions;
mod labels;
mod meaning;
mod operands;
mod plotting;
mod sampled;

pub use chart::{Chart, ChartCurve, Cursor};
pub use curves::read_curves;
pub use file_curves::{find_file_curve, resultant_of};
pub use functions::{function_nodes, functions_at, is_complex, response_field};
pub use labels::{curve_label, place_words, plane_words};
pub use meaning::force_dimension;
pub use plotting::{
    PulseUnits, finish_curves, injury_of, overlaid, pulse_units, read_traces, request_of,
};
pub use sampled::{in_state, integrated_dimension, integrated_quantities};
