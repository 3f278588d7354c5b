//! The id of a node or an element, as the user types it.

use std::fmt;
use std::str::FromStr;

use fringeview_model::{ElementKind, Entity, EntityIndex};

/// It is `12`, or `12 (2)` for the second with that id, as legends and curves name it.
#[derive(Debug, Clone, Copy)]
pub struct TypedId {
    pub id: i64,
    /// As [`Entity::repeat`], where it was given.
    repeat: Option<usize>,
}

impl TypedId {
    /// Returns the id of an entity that was parsed from `text`.
    pub fn of(entity: Entity, text: &str) -> Self {
        Self {
            id: entity.id,
            repeat: text.contains('(').then_some(entity.repeat),
        }
    }

    /// Returns the nodes and elements that may be meant. A table prints a bare id, and the value
    /// may be that of any entity with it.
    pub fn among(self, ids: &EntityIndex) -> Vec<Entity> {
        let mut found = ids.all_with_id(self.id);
        found.retain(|entity| self.repeat.is_none_or(|repeat| repeat == entity.repeat));
        found
    }

    /// Where only one can be meant, a bare id means the first.
    pub fn entity(self, kind: Option<ElementKind>) -> Entity {
        Entity {
            kind,
            id: self.id,
            repeat: self.repeat.unwrap_or(0),
        }
    }

    pub fn node(self) -> Entity {
        self.entity(None)
    }
}

impl FromStr for TypedId {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let node: Entity = format!("node {text}")
            .parse()
            .map_err(|_| "expected an id such as 12, or 12(2) for the second with that id")?;
        Ok(Self::of(node, text))
    }
}

impl fmt::Display for TypedId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.repeat {
            Some(repeat) => write!(formatter, "{} ({})", self.id, repeat + 1),
            None => write!(formatter, "{}", self.id),
        }
    }
}
