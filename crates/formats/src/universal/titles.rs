//! What a result is called. No line of a dataset is sure to name its field, so several are weighed.

use std::collections::{HashMap, HashSet};

use fringeview_model::Axis;

use super::header::{Definition, Header};

pub(super) const DISPLACEMENT: i64 = 8;
/// In Code_Aster's ID lines, a field's name follows these words.
const ASTER_MARK: &str = "NOM SYMB";

#[rustfmt::skip]
const QUANTITIES: [(i64, &str); 34] = [
    (2, "stress"), (3, "strain"), (4, "element force"),
    (5, "temperature"), (6, "heat flux"), (7, "strain energy"),
    (8, "displacement"), (9, "reaction force"), (10, "kinetic energy"),
    (11, "velocity"), (12, "acceleration"), (13, "strain energy density"),
    (14, "kinetic energy density"), (15, "hydrostatic pressure"), (16, "heat gradient"),
    (17, "code checking value"), (18, "pressure coefficient"), (19, "ply stress"),
    (20, "ply strain"), (21, "ply failure index"), (22, "bonding failure index"),
    (23, "reaction heat flow"), (24, "stress error density"), (25, "stress variation"),
    (27, "stress resultant"), (28, "length"), (29, "area"),
    (30, "volume"), (31, "mass"), (32, "constraint force"),
    (34, "plastic strain"), (35, "creep strain"), (36, "strain energy error"),
    (37, "dynamic stress"),
];

pub(super) fn quantity_name(definition: Definition) -> Option<&'static str> {
    QUANTITIES
        .iter()
        .find(|(code, _)| *code == definition.quantity)
        .map(|(_, name)| *name)
}

/// Says what tells a result from others of the same definition.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Title {
    name: String,
    /// This is `Some` for Code_Aster, which lists the components.
    pub components: Option<Vec<String>>,
    /// An ID line, where only that tells it from another result of its state.
    pub remark: Option<String>,
}

impl Title {
    fn of(result: &Header) -> Self {
        let [first, second, _, fourth, _] = &result.id_lines;
        if second.contains(ASTER_MARK) && fourth.contains(ASTER_MARK) {
            let listed = second
                .split_once(" - ")
                .map_or("", |(_, components)| components);
            let name = fourth
                .split_whitespace()
                .next_back()
                .unwrap_or_default()
                .into();
            // The list may end with the location, as in `(ELNO)`.
            let listed = listed
                .split_whitespace()
                .take_while(|word| !word.starts_with('('));
            let components = Some(listed.map(String::from).collect());
            return Self {
                name,
                components,
                remark: None,
            };
        }
        let candidates = [&result.name, second, first];
        let candidates = &candidates[..if quantity_name(result.definition).is_some() {
            1
        } else {
            3
        }];
        let name = candidates
            .iter()
            .find(|name| !name.is_empty() && !names_a_state(name));
        Self {
            name: name.map_or(String::new(), |name| (*name).clone()),
            ..Self::default()
        }
    }
}

/// Returns whether a name is that of a state, as `STEP_1` and `Mode shape record 3` are.
fn names_a_state(name: &str) -> bool {
    const WORDS: [&str; 10] = [
        "step",
        "mode",
        "case",
        "subcase",
        "loadcase",
        "set",
        "time",
        "increment",
        "record",
        "frequency",
    ];
    let name = name.to_lowercase();
    name.contains(|letter: char| letter.is_ascii_digit())
        && name
            .split(|letter: char| !letter.is_alphabetic())
            .any(|word| WORDS.contains(&word))
}

/// A title for each result; `state_of` has an entry for each too.
pub(super) fn of(results: &[Header], state_of: &[usize]) -> Vec<Title> {
    let mut titles: Vec<Title> = results.iter().map(Title::of).collect();
    drop_titles_of_states(results, state_of, &mut titles);
    add_remarks(results, state_of, &mut titles);
    titles
}

/// Where a known quantity or a mode shape comes once in each state under names that differ only in
/// numbers, it is one field.
fn drop_titles_of_states(results: &[Header], state_of: &[usize], titles: &mut [Title]) {
    let mut families: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, (result, title)) in results.iter().zip(&*titles).enumerate() {
        let is_known =
            quantity_name(result.definition).is_some() || result.step.axis() == Axis::Mode;
        if is_known && title.components.is_none() {
            let words: String = title
                .name
                .chars()
                .filter(|letter| letter.is_alphabetic())
                .collect();
            families
                .entry((result.definition, words))
                .or_default()
                .push(index);
        }
    }
    for family in families.values() {
        let states: HashSet<usize> = family.iter().map(|&index| state_of[index]).collect();
        if states.len() == family.len()
            && family
                .iter()
                .any(|&index| titles[index] != titles[family[0]])
        {
            for &index in family.iter() {
                titles[index] = Title::default();
            }
        }
    }
}

/// Results of one title that share a state, such as the stresses of two surfaces, go by the first
/// ID line that parts them. Their order alone would mix them up where a state lacks one.
fn add_remarks(results: &[Header], state_of: &[usize], titles: &mut [Title]) {
    let mut families: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, (result, title)) in results.iter().zip(&*titles).enumerate() {
        families
            .entry((result.definition, title.clone()))
            .or_default()
            .push(index);
    }
    for family in families.values() {
        let states: HashSet<usize> = family.iter().map(|&index| state_of[index]).collect();
        let parts_them = |&line: &usize| {
            let text = |index: usize| &results[index].id_lines[line];
            let texts: HashSet<_> = family.iter().map(|&index| text(index)).collect();
            let pairs: HashSet<_> = family
                .iter()
                .map(|&index| (state_of[index], text(index)))
                .collect();
            // A line that never comes again names the state too.
            pairs.len() == family.len() && (states.len() == 1 || texts.len() < family.len())
        };
        if states.len() < family.len()
            && let Some(line) = (0..5).find(parts_them)
        {
            for &index in family.iter() {
                titles[index].remark = Some(results[index].id_lines[line].clone());
            }
        }
    }
}

pub(super) fn field_name(definition: Definition, title: &Title, is_only_one: bool) -> String {
    let name = &title.name;
    match quantity_name(definition) {
        None if name.is_empty() => format!("result type {}", definition.quantity),
        Some(quantity) if name.is_empty() || title.components.is_some() && is_only_one => {
            quantity.into()
        }
        Some(quantity) if title.components.is_some() => format!("{quantity} ({name})"),
        // The name is how a displacement is known from here on.
        Some(quantity)
            if definition.quantity == DISPLACEMENT && !name.to_lowercase().contains(quantity) =>
        {
            format!("{quantity} ({name})")
        }
        _ => name.clone(),
    }
}
