//! From the user's numbers back to places in a list.

use std::collections::HashMap;

use fringeview_model::Ids;

pub(crate) enum Lookup<'a> {
    Run { first: i64, count: usize },
    Sorted(&'a [i64]),
    Hashed(HashMap<i64, u32>),
}

impl<'a> Lookup<'a> {
    /// Searches the first `count` ids.
    pub fn new(ids: &'a Ids, count: usize) -> Self {
        match ids {
            Ids::From(first) => Self::Run {
                first: *first,
                count,
            },
            Ids::Listed(ids) => Self::of(&ids[..count]),
        }
    }

    pub fn of(ids: &'a [i64]) -> Self {
        if ids.is_sorted() {
            Self::Sorted(ids)
        } else {
            Self::Hashed(ids.iter().copied().zip(0..).collect())
        }
    }

    /// Searches internal numbers, which count from 1.
    pub fn internal(count: usize) -> Self {
        Self::Run { first: 1, count }
    }

    pub fn find(&self, id: i64) -> Option<u32> {
        match self {
            Self::Run { first, count } => u32::try_from(id.checked_sub(*first)?)
                .ok()
                .filter(|&index| (index as usize) < *count),
            Self::Sorted(ids) => ids.binary_search(&id).ok().map(|index| index as u32),
            Self::Hashed(places) => places.get(&id).copied(),
        }
    }

    /// Returns `None` unless every one is found.
    pub fn find_all(&self, ids: &[i64]) -> Option<Vec<u32>> {
        ids.iter().map(|&id| self.find(id)).collect()
    }
}
