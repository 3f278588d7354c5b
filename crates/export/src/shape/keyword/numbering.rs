//! Ids that LS-DYNA accepts: positive, and each used once.

use crate::notes::Notes;

/// The id of each entity that is written, by its index.
pub(super) struct Numbering(Vec<i64>);

impl Numbering {
    /// Keeps the model's ids if all can stay. Otherwise each entity gets its index plus 1, which is
    /// the same in every state. `own` gives an id with the family within which it must be unique.
    pub fn new<Family: Ord + Copy>(
        plural: &str,
        indices: &[usize],
        own: impl Fn(usize) -> (Family, i64),
        notes: &mut Notes,
    ) -> Self {
        let mut sorted: Vec<(Family, i64)> = indices.iter().map(|&index| own(index)).collect();
        sorted.sort_unstable();
        let can_stay = sorted.iter().all(|&(_, id)| id > 0)
            && sorted.windows(2).all(|pair| pair[0] != pair[1]);
        if !can_stay {
            notes.insert(format!(
                "{plural} are renumbered, since their ids repeat or are not positive"
            ));
        }
        let mut ids = vec![0; indices.iter().max().map_or(0, |last| last + 1)];
        for &index in indices {
            ids[index] = if can_stay {
                own(index).1
            } else {
                index as i64 + 1
            };
        }
        Self(ids)
    }

    pub fn of(&self, index: usize) -> i64 {
        self.0[index]
    }

    pub fn highest(&self) -> i64 {
        self.0.iter().copied().max().unwrap_or(0)
    }
}
