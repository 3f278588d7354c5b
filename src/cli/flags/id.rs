//! The id of a node or an element, as a flag takes it.

use std::fmt;
use std::str::FromStr;

use fringeview_model::Entity;

/// It is `12`, or `12 (2)` for the second with that id, as legends and curves name it.
#[derive(Debug, Clone, Copy)]
pub(in crate::cli) struct TypedId {
    pub id: i64,
    /// As [`Entity::repeat`], where it was given.
    repeat: Option<usize>,
}

impl TypedId {
    /// Whether the entity may be meant. A bare id means all that have it.
    pub fn names(self, entity: Entity) -> bool {
        entity.id == self.id && self.repeat.is_none_or(|repeat| repeat == entity.repeat)
    }

    /// Returns the one node that is meant. A bare id means the first.
    pub fn node(self) -> Entity {
        Entity {
            repeat: self.repeat.unwrap_or(0),
            ..Entity::node(self.id)
        }
    }
}

impl FromStr for TypedId {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let node: Entity = format!("node {text}")
            .parse()
            .map_err(|_| "expected an id such as 12, or 12(2) for the second with that id")?;
        Ok(Self {
            id: node.id,
            repeat: text.contains('(').then_some(node.repeat),
        })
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
