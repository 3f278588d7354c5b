//! What the activation flags of elements mean.
//!
//! The specification gives each listed element a status, and does not say what its values are. A
//! public reader of solver output ignores the status: it takes every listed element as deleted, in
//! that state alone. The two agree on a status of 0 and on a list with no status. Where they
//! differ, the reading that makes sense of the file is taken, with a warning.

use std::collections::BTreeSet;

use fringeview_model::Result;

use super::block::{Block, entity_ids};
use super::catalog::Catalog;
use super::geometry::Places;
use super::table::TrackedVariable;

/// The flags of one type of element.
pub(super) struct Activation {
    pub quantity: TrackedVariable,
    /// Says whether an element is deleted by being listed, whatever its status.
    pub lists_deleted: bool,
}

#[derive(Default)]
struct Survey {
    has_zero: bool,
    has_other: bool,
    longest_list: usize,
}

impl Survey {
    fn add(&mut self, block: &Block) -> Result<()> {
        let node = block.open()?;
        let count = entity_ids(&node)?.len();
        self.longest_list = self.longest_list.max(count);
        if count > 0 && node.has("status") {
            let statuses: Vec<i64> = node.exactly("status", count)?;
            self.has_zero |= statuses.contains(&0);
            self.has_other |= statuses.iter().any(|&status| status != 0);
        }
        Ok(())
    }
}

impl Activation {
    pub fn new(
        quantity: TrackedVariable,
        catalog: &Catalog,
        places: &Places,
        warnings: &mut Vec<String>,
    ) -> Self {
        let mut survey = Survey::default();
        let track = &quantity.track;
        let is_series = quantity.layout().series.is_some();
        for block in track.blocks() {
            if is_series || survey.has_zero && survey.has_other {
                break;
            }
            // A damaged block is an error of its own state.
            drop(survey.add(block));
        }
        let entity = quantity.entity();
        let element_count = places.elements.get(entity).map_or(0, |known| known.len());
        // A list of some elements that are all alive would say nothing.
        let lists_deleted =
            survey.has_other && !survey.has_zero && survey.longest_list < element_count;
        let mut warn = |doubt: &str| {
            let cause =
                format!("the activation flags of {entity} can be read in two ways: {doubt}");
            warnings.push(crate::file_warning(&catalog.file, cause));
        };
        if lists_deleted {
            warn("no status is 0, so every listed element is taken as deleted");
        } else if survey.has_other {
            warn("only a status of 0 is taken as deleted, not every listed element");
        }
        let flagged: BTreeSet<usize> = track.states().collect();
        let unflagged = flagged.first().and_then(|&first| {
            (first..catalog.states.len()).find(|state| !flagged.contains(state))
        });
        if let Some(state) = unflagged.filter(|_| survey.longest_list > 0) {
            warn(&format!(
                "state {} has none, and keeps those before it",
                state + 1
            ));
        }
        Self {
            quantity,
            lists_deleted,
        }
    }
}
