//! The words that name a run and its states.

use std::path::{Path, PathBuf};

use fringeview_model::{Axis, Model};
use fringeview_view::{RunFacts, short};

/// Returns the file's name with its folder's, since so many are called d3plot.
pub fn short_name(path: &Path) -> String {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let names: Vec<_> = path.iter().rev().take(2).collect();
    names
        .into_iter()
        .rev()
        .collect::<PathBuf>()
        .display()
        .to_string()
}

/// Says where a state lies on the model's axis, as in `Time 0.012`.
pub fn axis_value(model: &Model, state: usize) -> String {
    let Some(found) = model.state(state) else {
        return "Undeformed".into();
    };
    let mut letters = model.measure_at(state).chars();
    let initial: String = letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .collect();
    format!("{initial}{} {}", letters.as_str(), short(found.time, 6))
}

pub(crate) fn state_words(model: &Model, state: usize) -> Vec<String> {
    let mut words = vec![axis_value(model, state)];
    if let Some(found) = model.state(state) {
        let count = model.state_count();
        let are_all_modes = (1..=count).all(|state| model.axis_at(state) == Axis::Mode);
        let noun = if are_all_modes { "mode" } else { "state" };
        words.push(format!("{noun} {state} of {count}"));
        if !found.label.is_empty() {
            words.push(found.label.clone());
        }
    }
    words
}

pub(crate) fn run_facts(model: &Model) -> RunFacts {
    let title = match model.title() {
        "" => model
            .path()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy(),
        title => title.into(),
    };
    RunFacts {
        name: short_name(model.path()),
        title: title.into_owned(),
        parts: model.parts().to_vec(),
        periodic_copies: model.summary.periodic_copies.clone(),
    }
}
