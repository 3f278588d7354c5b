//! What a sequence of pictures and a glTF scene both gather over their states.

use fringeview_model::{Progress, Result};
use fringeview_scene::{Recipe, spans_of_states};
use fringeview_view::{RangeMode, Settings, Span};

/// A note that holds a count may differ in every state.
const MOST_NOTES: usize = 8;

/// Returns the span of the fringe over all states, where the legend goes by that.
pub(crate) fn run_span(
    recipe: &Recipe,
    settings: &Settings,
    progress: &Progress,
) -> Result<Option<Span>> {
    Ok(match settings.fringe.range {
        RangeMode::AllStates => spans_of_states(recipe, progress)?.whole,
        RangeMode::ThisState | RangeMode::Fixed(_) => None,
    })
}

/// Adds the notes that are new, while there are only a few.
pub(crate) fn add_first_notes(notes: &mut Vec<String>, more: Vec<String>) {
    for note in more {
        if notes.len() < MOST_NOTES && !notes.contains(&note) {
            notes.push(note);
        }
    }
}
