//! What `*INCLUDE_TRANSFORM` does to the ids, lengths and titles of the file that it includes.

use super::card::{Cards, Fault};
use crate::text;

#[derive(Debug, Clone)]
pub(super) struct Transform {
    pub nodes: i64,
    pub elements: i64,
    pub parts: i64,
    pub materials: i64,
    pub sets: i64,
    pub sections: i64,
    pub length: f64,
    prefix: String,
    suffix: String,
}

impl Transform {
    pub const NONE: Self = Self {
        nodes: 0,
        elements: 0,
        parts: 0,
        materials: 0,
        sets: 0,
        sections: 0,
        length: 1.0,
        prefix: String::new(),
        suffix: String::new(),
    };

    /// Reads the cards after the file's name, and returns their transform on top of this one.
    pub fn followed_by(&self, cards: &mut Cards) -> Result<Self, Fault> {
        let (offsets, others, factors) = (cards.take(), cards.take(), cards.take());
        // The last card moves the nodes, whose places are taken from the results.
        cards.skip(1);
        let length = factors.real(2)?;
        if length < 0.0 {
            return Err(factors.fault("the factor of lengths is negative"));
        }
        let (mut prefix, mut suffix) = (self.prefix.clone(), self.suffix.clone());
        if let own @ [_, ..] = others.field(2)? {
            prefix = format!("{prefix}{}.", text::decode(own));
        }
        if let own @ [_, ..] = others.field(3)? {
            suffix = format!(".{}{suffix}", text::decode(own));
        }
        Ok(Self {
            nodes: self.nodes.saturating_add(offsets.integer(0)?),
            elements: self.elements.saturating_add(offsets.integer(1)?),
            parts: self.parts.saturating_add(offsets.integer(2)?),
            materials: self.materials.saturating_add(offsets.integer(3)?),
            sets: self.sets.saturating_add(offsets.integer(4)?),
            sections: self.sections.saturating_add(others.integer(0)?),
            length: self.length * if length == 0.0 { 1.0 } else { length },
            prefix,
            suffix,
        })
    }

    pub fn title(&self, title: String) -> String {
        if title.is_empty() {
            return title;
        }
        format!("{}{title}{}", self.prefix, self.suffix)
    }

    /// Returns a thickness or a diameter in the run's units; `None` unless it is positive.
    pub fn size(&self, size: f64) -> Option<f64> {
        Some(size * self.length).filter(|&size| size > 0.0 && size.is_finite())
    }
}
