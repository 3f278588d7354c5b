//! What to export, how and where.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_analysis::{Axes, Comparison, Component, Expression, Layer, Selection};
use fringeview_model::{Choice, Error, Mesh, Model, Result};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::{Shard, check_not_input};

#[derive(Clone)]
pub struct Options {
    /// The file to write. The other files of a Gold case go into a folder beside it.
    pub path: PathBuf,
    /// Written in the model's order, each once. State 0, the undeformed mesh, has no time and must
    /// be alone.
    pub states: Vec<usize>,
    pub selection: Selection,
    /// They, their baseline, their axes and the geometry are for the formats that have results.
    pub fields: Vec<ExportedField>,
    /// The run to subtract from the fields that are differences.
    pub baseline: Option<Arc<Comparison>>,
    /// The variables that they change get `_local` after their names. The geometry stays global.
    pub axes: Axes,
    /// It is for Gold and STL.
    pub encoding: Encoding,
    pub geometry: Geometry,
    /// Writes only this share of a Gold case. The shard that ends last puts the case together.
    pub shard: Option<Shard>,
    /// The formulas that were added to the model. Shards with other formulas are not put together.
    pub formulas: Vec<Expression>,
}

/// A field, or something taken from it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ExportedField {
    /// An index into the model's fields.
    pub field: usize,
    /// `None` for all that are stored.
    pub component: Option<Component>,
    /// `None` for each layer on its own.
    pub layer: Option<Layer>,
    /// Whether the baseline is subtracted.
    pub difference: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Binary,
    Ascii,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, VariantArray, IntoStaticStr, EnumMessage)]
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

impl ExportedField {
    pub fn whole(field: usize) -> Self {
        Self {
            field,
            component: None,
            layer: None,
            difference: false,
        }
    }
}

impl Options {
    /// Whether the axes change what is exported of a field.
    pub fn turns(&self, model: &Model, exported: ExportedField) -> bool {
        self.axes
            .why_unchanged(model, exported.field, exported.component)
            .is_none()
    }

    /// Every state, part and field, in binary with moving geometry.
    pub fn all(model: &Model, path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            states: model.all_states(),
            selection: Selection::all(),
            baseline: None,
            axes: Axes::Global,
            fields: (model.built_in_fields()..model.fields().len())
                .filter(|&field| !model.fields()[field].is_derived)
                .map(ExportedField::whole)
                .collect(),
            encoding: Encoding::Binary,
            geometry: Geometry::Moving,
            shard: None,
            formulas: Vec::new(),
        }
    }

    /// Fails where `path` is a file of the model or of the baseline.
    pub(crate) fn check_spares_inputs(&self, path: &Path, model: &Model) -> Result<()> {
        check_not_input(path, model)?;
        match &self.baseline {
            Some(minus) => check_not_input(path, minus.baseline()),
            None => Ok(()),
        }
    }

    pub(crate) fn note_on_group(&self, mesh: &Mesh) -> Option<String> {
        let kept = self.selection.group().and(self.selection.describe(mesh))?;
        Some(format!("only {kept} is written"))
    }

    pub(crate) fn sorted_states(&self, model: &Model) -> Result<Vec<usize>> {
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
    pub(crate) fn sorted_parts(&self, model: &Model) -> Result<Vec<usize>> {
        let chosen: Vec<usize> = (0..model.parts().len())
            .filter(|&part| self.selection.has_part(part))
            .collect();
        if chosen.is_empty() && !model.parts().is_empty() {
            return Err(Error::request("no part is chosen for export"));
        }
        Ok(chosen)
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
