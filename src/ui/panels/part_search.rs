//! Which parts the list has, and in what order.

use fringeview_model::{ElementKind, IdRanges, Part};
use fringeview_view::PartFacts;
use wildmatch::WildMatch;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Order {
    #[default]
    Id,
    Name,
    /// The largest first.
    Size,
}

#[derive(Debug, Clone, PartialEq, Default)]
pub(super) struct PartSearch {
    /// A part must match every word: as a piece of its name, material or id, as a pattern with `*` and `?`,
    /// or as ids such as `100..200,305`.
    pub text: String,
    pub kind: Option<ElementKind>,
    pub order: Order,
    pub lists_empty: bool,
    /// Whether the includes of a keyword deck are passed over.
    pub is_flat: bool,
}

impl PartSearch {
    /// Returns the indices of the parts to list, and how many that match have no elements.
    pub fn find(
        &self,
        parts: &[Part],
        facts: &[PartFacts],
        material: impl Fn(i64) -> String,
    ) -> (Vec<usize>, usize) {
        let text = self.text.to_lowercase().replace(", ", ",");
        let tests: Vec<_> = text.split_whitespace().map(test_of).collect();
        let size = |part: usize| facts.get(part).map_or(0, |facts| facts.element_count);
        // A number is the id of a part, never that of its material.
        let material_name = |part: usize| {
            material(parts[part].id)
                .split_once(' ')
                .map_or(String::new(), |(_, name)| name.to_lowercase())
        };
        let matches = |&part: &usize| {
            let name = parts[part].name.to_lowercase();
            let has_kind = |kind| {
                facts
                    .get(part)
                    .is_some_and(|facts| facts.kinds.contains(&kind))
            };
            self.kind.is_none_or(has_kind)
                && tests.iter().all(|test| {
                    test(parts[part].id, &name) || test(parts[part].id, &material_name(part))
                })
        };
        let mut found: Vec<usize> = (0..parts.len()).filter(matches).collect();
        match self.order {
            Order::Id => found.sort_by_key(|&part| parts[part].id),
            Order::Name => found.sort_by_cached_key(|&part| parts[part].name.to_lowercase()),
            Order::Size => found.sort_by_key(|&part| std::cmp::Reverse(size(part))),
        }
        let (mut listed, empty): (Vec<usize>, Vec<usize>) =
            found.into_iter().partition(|&part| size(part) > 0);
        listed.extend(empty.iter().filter(|_| self.lists_empty));
        (listed, empty.len())
    }
}

fn test_of(word: &str) -> impl Fn(i64, &str) -> bool {
    let ids = word
        .parse::<IdRanges>()
        .ok()
        .filter(|_| word.parse::<i64>().is_err());
    let pattern = WildMatch::new(&if word.contains(['*', '?']) {
        word.into()
    } else {
        format!("*{word}*")
    });
    move |id, name| {
        ids.as_ref().is_some_and(|ids| ids.contains(id))
            || pattern.matches(name)
            || pattern.matches(&id.to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_are_found_by_words_patterns_ranges_and_kind() {
        let parts = [
            (305, "Sill_LH"),
            (120, "sill_RH"),
            (7, "Bolt_LH"),
            (150, "unused"),
        ]
        .map(|(id, name)| Part {
            id,
            name: name.into(),
        });
        let facts = [
            (5, ElementKind::Shell),
            (9, ElementKind::Shell),
            (2, ElementKind::Beam),
        ]
        .map(|(element_count, kind)| PartFacts {
            element_count,
            kinds: vec![kind],
        });
        let by_text = |text: &str| {
            PartSearch {
                text: text.into(),
                ..Default::default()
            }
            .find(&parts, &facts, |_| String::new())
        };
        assert_eq!(by_text(""), (vec![2, 1, 0], 1));
        assert_eq!(by_text("*_lh").0, [2, 0]);
        assert_eq!(by_text("s?ll* 30").0, [0]);
        assert_eq!(by_text("100..200, 7"), (vec![2, 1], 1));
        let shells = PartSearch {
            kind: Some(ElementKind::Shell),
            order: Order::Name,
            ..Default::default()
        };
        assert_eq!(shells.find(&parts, &facts, |_| String::new()).0, [0, 1]);
        let by_size = PartSearch {
            order: Order::Size,
            lists_empty: true,
            ..Default::default()
        };
        assert_eq!(
            by_size.find(&parts, &facts, |_| String::new()).0,
            [1, 0, 2, 3]
        );
    }
}
