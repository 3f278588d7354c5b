//! What to export, how and where.

use std::collections::BTreeSet;
use std::path::PathBuf;

use fringeview_analysis::{Component, Layer};
use fringeview_model::{Choice, Error, Model, Result};

use crate::Shard;

#[derive(Debug, Clone)]
pub struct Options {
    /// The case file, ending in `.case`. Its other files go into a folder beside it.
    pub path: PathBuf,
    /// Written in the model's order, each once. State 0, the undeformed mesh, has no time and must be alone.
    pub states: Vec<usize>,
    /// Indices into the model's parts, likewise.
    pub parts: Vec<usize>,
    pub quantities: Vec<Quantity>,
    pub encoding: Encoding,
    pub geometry: Geometry,
    /// Writes only this share of the states. The shard that ends last puts the case together.
    pub shard: Option<Shard>,
}

/// A field, or something taken from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Quantity {
    /// An index into the model's fields.
    pub field: usize,
    /// `None` for all that are stored.
    pub component: Option<Component>,
    /// `None` for each layer on its own.
    pub layer: Option<Layer>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Binary,
    Ascii,
}

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr, strum::EnumMessage,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Geometry {
    /// Each state's nodes where they are, without deleted elements
    Moving,
    /// The undeformed mesh once, with the variables displacement and alive
    Constant,
}

impl Choice for Geometry {
    fn label(self) -> &'static str {
        match self {
            Self::Moving => "Moving",
            Self::Constant => "Constant, with displacement",
        }
    }
}

impl Quantity {
    pub fn whole(field: usize) -> Self {
        Self {
            field,
            component: None,
            layer: None,
        }
    }
}

impl Options {
    /// Every state, part and field, in binary with moving geometry.
    pub fn all(model: &Model, path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            states: model.all_states(),
            parts: (0..model.parts().len()).collect(),
            quantities: (model.built_in_fields()..model.fields().len())
                .map(Quantity::whole)
                .collect(),
            encoding: Encoding::Binary,
            geometry: Geometry::Moving,
            shard: None,
        }
    }

    pub(super) fn sorted_states(&self, model: &Model) -> Result<Vec<usize>> {
        let states = sorted(&self.states);
        match states[..] {
            [] => Err(Error::request("no state is chosen for export")),
            [0, _, ..] => Err(Error::request(
                "state 0, the undeformed mesh, has no time; export it alone",
            )),
            [.., last] => model.check_state(last).map(|()| states),
        }
    }

    /// Empty only where the model has no parts.
    pub(super) fn sorted_parts(&self, model: &Model) -> Result<Vec<usize>> {
        match self.parts.is_empty() && !model.parts().is_empty() {
            true => Err(Error::request("no part is chosen for export")),
            false => Ok(sorted(&self.parts)),
        }
    }
}

fn sorted(numbers: &[usize]) -> Vec<usize> {
    numbers
        .iter()
        .copied()
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}
