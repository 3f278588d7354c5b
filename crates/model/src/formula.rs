//! Fields that are computed from a model's others.

use std::collections::HashMap;
use std::sync::Arc;

use crate::{FieldData, Mesh, Model, Result, Slab};

/// Computes a field in one state.
pub type Formula = Arc<dyn Fn(&mut Operands) -> Result<Vec<Slab>> + Send + Sync>;

/// The fields of one state, as a formula sees them. Each is read or computed once, however many
/// formulas build on it: otherwise a chain of them would take exponential time.
pub struct Operands<'a> {
    pub model: &'a Model,
    pub state: usize,
    pub mesh: &'a Mesh,
    known: HashMap<usize, FieldData>,
}

impl<'a> Operands<'a> {
    pub(crate) fn new(model: &'a Model, state: usize, mesh: &'a Mesh) -> Self {
        Self {
            model,
            state,
            mesh,
            known: HashMap::new(),
        }
    }

    pub fn data(&mut self, field: usize) -> Result<&FieldData> {
        if !self.known.contains_key(&field) {
            let data = self.model.data_among(field, self)?;
            self.known.insert(field, data);
        }
        Ok(&self.known[&field])
    }
}
