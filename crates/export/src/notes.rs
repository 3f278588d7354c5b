//! What an export had to convert or leave out, in words for the user.

use std::collections::BTreeSet;

/// Each note is kept once, however many states give rise to it.
pub(crate) type Notes = BTreeSet<String>;

pub(crate) trait AddIf {
    fn add_if(&mut self, applies: bool, note: &str);
}

impl AddIf for Notes {
    fn add_if(&mut self, applies: bool, note: &str) {
        if applies {
            self.insert(note.into());
        }
    }
}
