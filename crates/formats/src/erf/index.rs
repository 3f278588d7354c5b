//! What tells states apart: one or more indices, such as load case and time.

use std::cmp::Ordering;

use fringeview_model::{Axis, Result, State};

use super::hdf::Node;

/// Indices are ordered as the solver counted them, and by value where it did not count.
#[derive(Debug, Clone)]
pub(super) struct Index {
    pub numbers: Vec<i64>,
    pub values: Vec<f64>,
}

impl Index {
    /// Returns `None` for a constant block.
    pub fn of_block(node: &Node) -> Result<Option<Self>> {
        let count = match node.count("nindex")? {
            None if node.has("indexval") => node.array("indexval")?.shape.iter().product(),
            count => count.unwrap_or(0),
        };
        let index = Self {
            values: node.exactly("indexval", count)?,
            numbers: node.exactly("indexident", count)?,
        };
        if !index.values.iter().all(|value| value.is_finite()) {
            return Err(node.error("indexval is not a number"));
        }
        Ok((count > 0).then_some(index))
    }

    /// Those of a multi-state block's states that have their `values` too; a running job extends
    /// one after another.
    pub fn of_series(node: &Node, values: &str) -> Result<Vec<Self>> {
        let count = node.count("nindex")?.unwrap_or(1).max(1);
        let stored = node.array(values)?.shape.first().copied().unwrap_or(0);
        let stored = node
            .count("nstate")?
            .filter(|&states| states > 0)
            .map_or(stored, |states| states.min(stored));
        let (numbers, values) = (
            node.numbers::<i64>("indexident")?,
            node.numbers::<f64>("indexval")?,
        );
        let rows = numbers
            .chunks_exact(count)
            .zip(values.chunks_exact(count))
            .take(stored);
        Ok(rows
            .map(|(numbers, values)| Self {
                numbers: numbers.into(),
                values: values.into(),
            })
            .collect())
    }
}

impl Ord for Index {
    fn cmp(&self, other: &Self) -> Ordering {
        // A solver may write one time in both precisions.
        let rounded = |index: &Self| {
            index
                .values
                .iter()
                .map(|&value| value as f32)
                .collect::<Vec<_>>()
        };
        let by_value = || {
            rounded(self)
                .partial_cmp(&rounded(other))
                .unwrap_or(Ordering::Equal)
        };
        self.numbers.cmp(&other.numbers).then_with(by_value)
    }
}

impl PartialOrd for Index {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Index {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Index {}

/// The name of each index.
#[derive(Default)]
pub(super) struct Indices(pub Vec<String>);

impl Indices {
    fn named(&self, words: &[&str]) -> Option<usize> {
        self.0
            .iter()
            .position(|name| words.iter().any(|word| name.to_lowercase().contains(word)))
    }

    fn time_or_frequency(&self) -> Option<usize> {
        self.named(&["freq"]).or(self.named(&["time"]))
    }

    /// Returns which of the indices the states run along.
    pub fn main(&self, index: &Index) -> usize {
        self.time_or_frequency()
            .unwrap_or(usize::MAX)
            .min(index.values.len() - 1)
    }

    pub fn axis(&self) -> Axis {
        match (
            self.named(&["mode", "modal", "eigen"]),
            self.named(&["freq"]),
            self.named(&["time"]),
        ) {
            (Some(_), Some(_), _) | (Some(_), _, None) => Axis::Mode,
            (None, Some(_), _) => Axis::Frequency,
            _ => Axis::Time,
        }
    }

    pub fn abscissa(&self) -> String {
        match (self.named(&["freq"]), self.named(&["time"]), self.0.last()) {
            (Some(_), ..) => "frequency".into(),
            (None, None, Some(name)) => name.clone(),
            _ => "time".into(),
        }
    }

    fn describe(&self, index: &Index, place: usize) -> String {
        let name = self
            .0
            .get(place)
            .cloned()
            .unwrap_or_else(|| format!("index {}", place + 1));
        let (number, value) = (index.numbers[place], index.values[place]);
        match number as f64 == value {
            true => format!("{name} {number}"),
            false => format!("{name} {} (no. {number})", value as f32),
        }
    }

    /// Words all but the main index. The text is empty where there is only one.
    pub fn case(&self, index: &Index) -> String {
        let others = (0..index.values.len()).filter(|&place| place != self.main(index));
        others
            .map(|place| self.describe(index, place))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn state(&self, index: &Index) -> State {
        let main = self.main(index);
        let is_unusual = !self.0.is_empty() && self.time_or_frequency().is_none();
        let words = [
            self.case(index),
            if is_unusual {
                self.describe(index, main)
            } else {
                String::new()
            },
        ];
        let label = words
            .into_iter()
            .filter(|words| !words.is_empty())
            .collect::<Vec<_>>()
            .join(", ");
        State {
            label,
            measure: is_unusual.then(|| self.abscissa()),
            ..State::at(index.values[main])
        }
    }
}
