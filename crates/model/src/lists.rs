//! Lists of names in messages, which stay short however many names a file has.

use std::borrow::Borrow;

/// A list of up to this many bytes is given whole.
const LONGEST_WHOLE: usize = 1500;
/// A longer one is cut to this many names.
const MOST_SHOWN: usize = 20;
/// Names are compared, and shown in a list that is cut, up to this many letters.
const LONGEST_NAME: usize = 100;

/// Joins the names with commas. Of a long list it gives the first few, and the number of the rest.
pub fn short_list<T: Borrow<str>>(names: &[T]) -> String {
    if is_short(names) {
        return names.join(", ");
    }
    let mut shown = Vec::new();
    for name in names.iter().take(MOST_SHOWN) {
        let (name, start) = (name.borrow(), start_of(name.borrow()));
        shown.push(if start == name {
            name.into()
        } else {
            format!("{start}...")
        });
    }
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// Like [`short_list`], but what it gives of a long list are the names nearest to `wanted`.
pub(crate) fn list_around(wanted: &str, names: Vec<String>) -> String {
    if is_short(&names) {
        return short_list(&names);
    }
    let wanted = start_of(wanted).to_lowercase();
    let mut ranked: Vec<_> = names
        .into_iter()
        .map(|name| (distance(&wanted, &name), name))
        .collect();
    ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
    short_list(&Vec::from_iter(ranked.into_iter().map(|(_, name)| name)))
}

fn is_short<T: Borrow<str>>(names: &[T]) -> bool {
    let bytes = names.iter().map(|name| name.borrow().len() + ", ".len());
    bytes.sum::<usize>() <= LONGEST_WHOLE
}

fn start_of(name: &str) -> &str {
    let end = name.char_indices().nth(LONGEST_NAME);
    end.map_or(name, |(at, _)| &name[..at])
}

/// Ids are near by their values, and other names by their spelling.
fn distance(wanted: &str, name: &str) -> f64 {
    match (wanted.parse::<i64>(), name.parse::<i64>()) {
        (Ok(one), Ok(other)) => one.abs_diff(other) as f64,
        _ => 1.0 - strsim::normalized_levenshtein(wanted, &start_of(name).to_lowercase()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn a_short_list_is_whole_and_in_its_own_order() {
        let said = Error::unknown("part", 99, [7, 100, 3]).to_string();
        assert_eq!(said, "no part \"99\"; choose from: 7, 100, 3");
    }

    #[test]
    fn a_long_list_gives_the_nearest_names() {
        let said = Error::unknown("part", 5003, (1..=20_000).map(|id| 10 * id)).to_string();
        assert!(said.contains("choose from: 5000, 5010, 4990, "), "{said}");
        assert!(
            said.ends_with(" and 19980 more") && said.len() < 200,
            "{said}"
        );

        let groups = (0..5000).map(|number| format!("weld {number}"));
        let said = Error::unknown("group", "b-pilar", groups.chain(["B-Pillar".into()]));
        assert!(said.to_string().contains("from: B-Pillar, weld "), "{said}");
    }

    #[test]
    fn one_endless_name_is_cut() {
        let wanted = format!("a, {}...", "é".repeat(100));
        assert_eq!(short_list(&["a", &"é".repeat(9000)]), wanted);
    }
}
