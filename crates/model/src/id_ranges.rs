//! Lists of ids, as in `100..200,305`.

use std::fmt;
use std::str::FromStr;

/// The ranges rise, include both their ends, and do not touch.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct IdRanges(Vec<[i64; 2]>);

impl IdRanges {
    /// The ranges may overlap, and come in any order.
    pub fn new(mut ranges: Vec<[i64; 2]>) -> Self {
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next[0] <= kept[1].saturating_add(1);
            if touches {
                kept[1] = kept[1].max(next[1]);
            }
            touches
        });
        Self(ranges)
    }

    /// Returns the ranges that have an id from `low` to `high`.
    pub(crate) fn meeting(&self, [low, high]: [i64; 2]) -> &[[i64; 2]] {
        let rest = &self.0[self.0.partition_point(|&[_, last]| last < low)..];
        &rest[..rest.partition_point(|&[first, _]| first <= high)]
    }

    pub fn contains(&self, id: i64) -> bool {
        let next = self.0.partition_point(|range| range[1] < id);
        self.0.get(next).is_some_and(|range| range[0] <= id)
    }

    pub fn union(&self, other: &Self) -> Self {
        Self::new([&self.0[..], &other.0].concat())
    }
}

impl fmt::Display for IdRanges {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, [first, last]) in self.0.iter().enumerate() {
            write!(formatter, "{}{first}", if index > 0 { "," } else { "" })?;
            if last != first {
                write!(formatter, "..{last}")?;
            }
        }
        Ok(())
    }
}

/// Blanks and line ends part ids as commas do, so that a pasted column can be read.
impl FromStr for IdRanges {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut ranges = Vec::new();
        for word in text.split(',').flat_map(str::split_whitespace) {
            let (first, last) = word.split_once("..").unwrap_or((word, word));
            match (first.parse(), last.parse()) {
                (Ok(first), Ok(last)) if first <= last => ranges.push([first, last]),
                (Ok(first), Ok(last)) => return Err(format!("id {first} comes after id {last}")),
                _ => {
                    return Err(format!(
                        "\"{word}\" is no id, and no range such as 100..200"
                    ));
                }
            }
        }
        if ranges.is_empty() {
            return Err("expected ids, such as 100..200,305".into());
        }
        Ok(Self::new(ranges))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_are_joined_and_include_their_ends() {
        let ids: IdRanges = "305, 100..200\n201 150..160,-3".parse().unwrap();
        assert_eq!(ids.to_string(), "-3,100..201,305");
        assert_eq!(
            [99, 100, 201, 202].map(|id| ids.contains(id)),
            [false, true, true, false]
        );
        for mistake in ["", "5..2", "1..", "1.5"] {
            assert!(mistake.parse::<IdRanges>().is_err(), "{mistake}");
        }
    }
}
