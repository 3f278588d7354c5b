//! Numbers that are worked out, as the cells of a table.

use fringeview_export::csv;
use fringeview_model::{Model, Precision};

/// A missing number is an empty cell.
pub(super) fn cells(numbers: &[f64]) -> String {
    // Adding zero takes the sign off a zero.
    let cells = numbers
        .iter()
        .map(|&number| csv::number(number + 0.0, Precision::Double));
    cells.collect::<Vec<_>>().join(",")
}

/// Returns the cells `state,time`. The undeformed mesh has no time.
pub(super) fn state_cells(model: &Model, state: usize) -> String {
    let time = model.state(state).map_or(f64::NAN, |state| state.time);
    format!("{state},{}", csv::time(time, model.summary.precision))
}
