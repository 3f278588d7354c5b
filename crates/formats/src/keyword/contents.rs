//! What a deck and its includes hold, before any of it is compared with results.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use fringeview_model::{DeckFile, DeckMaterial, DeckSection, ElementKind};

use super::card::Id;
use super::sets::{Set, SetKey};
use super::tally::Tally;

#[derive(Default)]
pub(super) struct Contents {
    pub title: String,
    pub files: Vec<DeckFile>,
    pub parts: Definitions<Part>,
    pub materials: Definitions<DeckMaterial>,
    pub sections: Definitions<DeckSection>,
    pub sets: BTreeMap<SetKey, Set>,
    /// The ids of the nodes, in order and without repeats once the deck has been read.
    pub nodes: Vec<i64>,
    pub elements: BTreeMap<Id, Tally>,
    /// Some elements of these kinds are on cards that are not counted.
    pub uncounted: BTreeSet<ElementKind>,
    /// The results show the springs and belts of these parts as beams or shells.
    pub spring_parts: BTreeSet<Id>,
    /// The elements of these parts have sizes of their own, which override the section's.
    pub self_sized_parts: BTreeSet<Id>,
    /// The solver may draw each rigid wall as a part of its own.
    pub rigid_walls: usize,
    /// Some of the deck is missing, encrypted or unreadable, and could hold anything.
    pub has_gaps: bool,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Part {
    pub title: String,
    pub file: usize,
    pub material: Option<Id>,
    pub section: SectionOfPart,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum SectionOfPart {
    Unknown,
    Named(Id),
    /// A composite part has no section apart from itself.
    Own(DeckSection),
}

impl Contents {
    pub fn section_of<'a>(&'a self, part: &'a Part) -> Option<&'a DeckSection> {
        match &part.section {
            SectionOfPart::Unknown => None,
            SectionOfPart::Named(id) => self.sections.get(id),
            SectionOfPart::Own(section) => Some(section),
        }
    }
}

/// Things by their ids. An id that is defined in two ways stands for neither.
pub(super) struct Definitions<T>(BTreeMap<Id, Option<T>>);

impl<T> Default for Definitions<T> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<T: PartialEq> Definitions<T> {
    /// The error is the cause of a warning.
    pub fn define(&mut self, what: &str, id: Id, definition: T) -> Result<(), String> {
        match self.0.entry(id) {
            Entry::Vacant(entry) => drop(entry.insert(Some(definition))),
            Entry::Occupied(entry) if entry.get().as_ref() == Some(&definition) => {}
            Entry::Occupied(mut entry) => {
                entry.insert(None);
                let id = entry.key();
                return Err(format!("{what} {id} is defined twice, so neither is taken"));
            }
        }
        Ok(())
    }

    pub fn get(&self, id: &Id) -> Option<&T> {
        self.0.get(id)?.as_ref()
    }

    /// This is also true of an id that is defined twice.
    pub fn has(&self, id: &Id) -> bool {
        self.0.contains_key(id)
    }

    pub fn ids(&self) -> impl Iterator<Item = &Id> {
        self.0.keys()
    }
}
