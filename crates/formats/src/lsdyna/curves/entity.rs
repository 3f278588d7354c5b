//! Names the owners and the variables of curves, alike for a binout and for text.

use std::collections::HashMap;
use std::fmt::Display;

/// A side of a contact: A is the slave or SURFA, and B the master or SURFB.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    A,
    B,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct EntityId {
    pub id: i64,
    pub side: Option<Side>,
    /// Counts the earlier entities of the state with the same id. A beam weld and a solid weld,
    /// for one, may share theirs.
    pub repeat: u32,
}

impl EntityId {
    /// Returns such as `matsum 100`, `rcforc 2a` or `swforc 7#2`.
    pub fn owner(self, database: &str) -> String {
        let side = match self.side {
            Some(Side::A) => "a",
            Some(Side::B) => "b",
            None => "",
        };
        match self.repeat {
            0 => format!("{database} {}{side}", self.id),
            repeat => format!("{database} {}{side}#{}", self.id, repeat + 1),
        }
    }
}

/// Tells apart the entities of one state that have the same id.
#[derive(Default)]
pub(crate) struct Repeats(HashMap<(i64, Option<Side>), u32>);

impl Repeats {
    pub fn next(&mut self, id: i64, side: Option<Side>) -> EntityId {
        let seen = self.0.entry((id, side)).or_default();
        let repeat = std::mem::replace(seen, *seen + 1);
        EntityId { id, side, repeat }
    }
}

/// Names a variable, with a number where its owner has several values: `sig_xx (point 3)`.
pub(crate) fn numbered(variable: &str, noun: &str, number: Option<impl Display>) -> String {
    match number {
        Some(number) => format!("{variable} ({noun} {number})"),
        None => variable.into(),
    }
}
