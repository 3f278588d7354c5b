//! Names and numbers that EnSight and its other readers accept.

use std::collections::HashSet;

use fringeview_model::{Model, Part};

use super::Notes;

/// A name may have this many bytes in newer EnSight.
const LONGEST_VARIABLE: usize = 49;
const LONGEST_FILE_STEM: usize = 32;
const LONGEST_PART_NAME: usize = 79;
const HIGHEST_PART_NUMBER: i64 = 65_535;

pub(super) struct PartLabel {
    /// This is the index among the model's parts.
    pub index: usize,
    pub id: i64,
    pub number: usize,
    pub name: String,
}

/// The chosen parts keep their ids as their numbers where all of them can. Nodes that are in no
/// part get one of their own, whose index follows the model's.
pub(super) fn parts(
    model: &Model,
    chosen: &[usize],
    has_partless_nodes: bool,
    notes: &mut Notes,
) -> Vec<PartLabel> {
    if chosen.is_empty() {
        return vec![PartLabel {
            index: 0,
            id: 1,
            number: 1,
            name: "nodes".into(),
        }];
    }
    let highest_id = model.parts().iter().map(Part::id).max().unwrap_or(0);
    let extra = Part {
        id: highest_id.saturating_add(1),
        name: "unattached nodes".into(),
    };
    let mut chosen = chosen.to_vec();
    if has_partless_nodes {
        chosen.push(model.parts().len());
        notes.insert(format!(
            "nodes that no element uses are in the part \"{}\"",
            extra.name
        ));
    }
    let parts = || {
        chosen
            .iter()
            .map(|&index| model.parts().get(index).unwrap_or(&extra))
    };
    let mut taken = HashSet::new();
    let ids_fit =
        parts().all(|part| (1..=HIGHEST_PART_NUMBER).contains(&part.id) && taken.insert(part.id));
    if !ids_fit {
        notes.insert(format!(
            "parts are renumbered from 1, as readers take only 1 to {HIGHEST_PART_NUMBER}; \
             the case file lists their ids"
        ));
    }
    if parts().any(|part| part.name.len() > LONGEST_PART_NAME) {
        notes.insert(format!("part names are cut to {LONGEST_PART_NAME} bytes"));
    }
    let labels = parts()
        .zip(&chosen)
        .zip(1..)
        .map(|((part, &index), place)| PartLabel {
            index,
            id: part.id,
            number: if ids_fit { part.id as usize } else { place },
            name: if part.name.is_empty() {
                format!("part {}", part.id)
            } else {
                part.name.clone()
            },
        });
    labels.collect()
}

/// A legal, unique name for each wanted one. A name that is legal already goes to the first that
/// wants it.
pub(super) fn variables(wanted: &[&str]) -> Vec<String> {
    let legal = |name: &str, longest| {
        plain(
            name,
            |letter| letter.is_alphanumeric() || letter == '_',
            longest,
        )
    };
    let mut taken = HashSet::new();
    let as_they_are: Vec<bool> = wanted
        .iter()
        .map(|&name| legal(name, LONGEST_VARIABLE) == name && taken.insert(name.to_owned()))
        .collect();
    let unique = |(&name, as_it_is): (&&str, bool)| {
        let numbered = (2..).map(|number| {
            let suffix = format!("_{number}");
            legal(name, LONGEST_VARIABLE - suffix.len()) + &suffix
        });
        let mut candidates = [legal(name, LONGEST_VARIABLE)].into_iter().chain(numbered);
        candidates
            .find(|candidate| as_it_is || taken.insert(candidate.clone()))
            .unwrap_or_default()
    };
    wanted.iter().zip(as_they_are).map(unique).collect()
}

pub(super) fn is_safe_in_file_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

pub(super) fn file_stem(name: &str) -> String {
    plain(name, is_safe_in_file_name, LONGEST_FILE_STEM)
}

/// The runs of allowed letters, joined by `_`. It never starts with a digit, which readers take for
/// a time set.
fn plain(name: &str, allowed: impl Fn(char) -> bool, longest: usize) -> String {
    let words: Vec<&str> = name
        .split(|letter| !allowed(letter))
        .filter(|word| !word.is_empty())
        .collect();
    let mut name = words.join("_");
    if name.chars().next().is_none_or(char::is_numeric) {
        name.insert(0, 'v');
    }
    name.truncate(name.floor_char_boundary(longest));
    name
}
