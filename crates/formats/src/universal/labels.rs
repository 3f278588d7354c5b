//! From the file's labels, which are sparse and unsorted, to positions; and from its names to
//! unique ones.

use std::collections::HashMap;

/// Smaller labels are looked up in an array, of 64 MB at most.
const DIRECT: usize = 1 << 24;

#[derive(Default)]
pub(super) struct Labels {
    /// The position plus 1, or 0.
    direct: Vec<u32>,
    others: HashMap<i64, u32>,
    pub in_order: Vec<i64>,
}

impl Labels {
    #[inline]
    pub fn find(&self, label: i64) -> Option<u32> {
        match self.direct.get(label as usize) {
            Some(entry) => entry.checked_sub(1),
            None => self.others.get(&label).copied(),
        }
    }

    /// Gives a new label the next position. For a known one, the result is its position.
    pub fn add(&mut self, label: i64) -> Option<u32> {
        if let Some(known) = self.find(label) {
            return Some(known);
        }
        let position = self.in_order.len() as u32;
        self.in_order.push(label);
        match usize::try_from(label) {
            Ok(entry) if entry < DIRECT => {
                self.direct.resize(self.direct.len().max(entry + 1), 0);
                self.direct[entry] = position + 1;
            }
            _ => drop(self.others.insert(label, position)),
        }
        None
    }
}

/// The names in use, each with the last number that was put after it.
#[derive(Default)]
pub(super) struct Names(HashMap<String, usize>);

impl Names {
    /// The name, with a number after it if it is taken.
    pub fn claim(&mut self, name: &str) -> String {
        let mut unique = name.to_owned();
        while self.0.contains_key(&unique) {
            let number = self.0.entry(name.to_owned()).or_default();
            *number += 1;
            unique = format!("{name} ({number})");
        }
        self.0.insert(unique.clone(), 1);
        unique
    }
}
