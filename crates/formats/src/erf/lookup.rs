//! From the solver's ids to places in the mesh.

use std::collections::HashMap;

const ABSENT: u32 = u32::MAX;

/// Solvers number from 1 with few gaps, which a list serves; ids far beyond their count go to a
/// map.
#[derive(Default)]
pub(super) struct Lookup {
    low: Vec<u32>,
    others: HashMap<i64, u32>,
    count: usize,
}

impl Lookup {
    #[inline]
    pub fn get(&self, id: i64) -> Option<u32> {
        let listed = usize::try_from(id)
            .ok()
            .and_then(|id| self.low.get(id))
            .filter(|&&place| place != ABSENT);
        listed.or_else(|| self.others.get(&id)).copied()
    }

    /// Counts the ids that room was made for.
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn remove(&mut self, id: i64) {
        if let Some(place) = usize::try_from(id).ok().and_then(|id| self.low.get_mut(id)) {
            *place = ABSENT;
        }
        self.others.remove(&id);
    }

    pub fn is_empty(&self) -> bool {
        self.low.is_empty() && self.others.is_empty()
    }

    /// The row and the place of each of these ids that has one.
    pub fn rows(&self, ids: &[i64]) -> impl Iterator<Item = (usize, usize)> {
        ids.iter()
            .enumerate()
            .filter_map(|(row, &id)| Some((row, self.get(id)? as usize)))
    }

    /// Makes room for this many more ids, in any order.
    pub fn expect(&mut self, count: usize) {
        self.count += count;
    }

    /// Returns false where the id has a place already, which it keeps.
    pub fn insert(&mut self, id: i64, place: u32) -> bool {
        if self.get(id).is_some() {
            return false;
        }
        match usize::try_from(id).ok().filter(|&id| id <= 4 * self.count) {
            Some(id) => {
                self.low.resize(self.low.len().max(id + 1), ABSENT);
                self.low[id] = place;
            }
            None => self.others.extend([(id, place)]),
        }
        true
    }
}
