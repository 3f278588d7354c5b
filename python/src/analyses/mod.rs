//! The analyses. Each returns the table that its command prints.

mod crash;
mod flow;

use fringeview_analysis::{FieldQuery, Selection};
use fringeview_model::Model;
use fringeview_reading::description;

pub use crash::{forces, health, hot_spots, part_table};
pub use flow::{integrate, line, probe, streamlines};

use crate::table::Table;

/// A table's columns do not say which number they have.
fn number_note(query: &FieldQuery, selection: &Selection) -> String {
    let number = description(std::slice::from_ref(query), selection);
    format!("the values are of: {number}")
}

/// Adds the columns `state` and `time`. The undeformed mesh has no time.
fn add_states(table: &mut Table, model: &Model, states: &[usize]) {
    table.add_of("state", states, |&state| state);
    table.add_of("time", states, |&state| time_of(model, state));
}

fn time_of(model: &Model, state: usize) -> f64 {
    model.state(state).map_or(f64::NAN, |state| state.time)
}
