//! One state's values of one variable.

use std::sync::Arc;

use fringeview_analysis::{Component, Layer};
use fringeview_model::{
    Column, Entities, ErrorKind, FieldData, Location, Mesh, Model, Real, Result, Slab,
};

use super::{Variable, motion};

const ROWS_AT_ONCE: usize = 128;

/// A column for each component, with a value for each entity of the mesh. It is kept from state to
/// state, since fresh memory costs as much as filling it.
#[derive(Default)]
pub(crate) struct Columns<T> {
    /// Only the first `width` are in use.
    all: Vec<Vec<T>>,
    width: usize,
}

/// How the reading of a variable ended.
pub(crate) enum Reading {
    /// It comes with notes on the values that are missing.
    Done(Vec<String>),
    /// The columns hold nothing of use, and the note says why.
    Undefined(String),
}

impl<T: Real> Columns<T> {
    pub fn each(&self) -> &[Vec<T>] {
        &self.all[..self.width]
    }

    fn resize(&mut self, width: usize) -> &mut [Vec<T>] {
        self.width = width;
        self.all.resize_with(width.max(self.all.len()), Vec::new);
        &mut self.all[..width]
    }

    pub fn read_coordinates(&mut self, model: &Model, state: usize, mesh: &Mesh) -> Result<()> {
        self.decode(&model.data(Model::COORDINATES, state, mesh)?, &[0, 1, 2], 0);
        Ok(())
    }

    /// A value of a part is given to each of its elements.
    pub fn read(
        &mut self,
        model: &Model,
        state: usize,
        mesh: &Arc<Mesh>,
        variable: &Variable,
    ) -> Result<Reading> {
        let field = &model.fields()[variable.field];
        match self.read_where_stored(model, state, mesh, variable) {
            Ok(notes) => {
                if field.location == Location::Part {
                    self.spread_over_elements(mesh);
                }
                Ok(Reading::Done(notes))
            }
            // A changed file, the baseline's too, must fail the export.
            Err(error) if error.kind() == ErrorKind::FileChanged => Err(error),
            Err(error) => Ok(Reading::Undefined(format!(
                "\"{}\" is undefined in state {state}: {error}",
                field.name
            ))),
        }
    }

    fn read_where_stored(
        &mut self,
        model: &Model,
        state: usize,
        mesh: &Arc<Mesh>,
        variable: &Variable,
    ) -> Result<Vec<String>> {
        if let (Layer::Number(layer), []) = (variable.layer, &variable.queries[..]) {
            let mut data = if variable.is_motion {
                motion(model, state, mesh)?
            } else {
                variable.axes.data(model, variable.field, state, mesh)?
            };
            if variable.imaginary {
                data.slabs = data.slabs.into_iter().map(imaginary_part).collect();
            }
            let stored = variable
                .components
                .iter()
                .filter_map(|component| match component {
                    Component::Stored(index) => Some(*index),
                    Component::Derived(_) => None,
                });
            self.decode(&data, &stored.collect::<Vec<_>>(), layer - 1);
            return Ok(Vec::new());
        }
        let mut notes = Vec::new();
        let columns = self.resize(variable.queries.len());
        for (column, query) in columns.iter_mut().zip(&variable.queries) {
            for gap in query.read(state, mesh, column)? {
                notes.push(format!(
                    "\"{}\": {}",
                    variable.name,
                    gap.describe(query.field().location)
                ));
            }
        }
        Ok(notes)
    }

    /// `layer` counts from 0. All components of a few rows are taken together, so the source is
    /// passed once.
    fn decode(&mut self, data: &FieldData, components: &[usize], layer: usize) {
        let columns = self.resize(components.len());
        let slabs = || data.slabs.iter().filter(|slab| layer < slab.layers.len());
        for column in columns.iter_mut() {
            column.truncate(Slab::leading_rows(slabs()));
            column.resize(data.entity_count, T::MISSING);
        }
        let mut values = [T::MISSING; ROWS_AT_ONCE];
        for slab in slabs() {
            slab.bytes.fetch();
            for first in (0..slab.entities.len()).step_by(ROWS_AT_ONCE) {
                let count = ROWS_AT_ONCE.min(slab.entities.len() - first);
                for (column, &component) in columns.iter_mut().zip(components) {
                    match &slab.entities {
                        Entities::Run(run) => slab.read(
                            layer,
                            component,
                            first,
                            &mut column[run.start + first..][..count],
                        ),
                        Entities::Listed(listed) => {
                            slab.read(layer, component, first, &mut values[..count]);
                            for (&at, value) in listed[first..].iter().zip(values) {
                                column[at as usize] = value;
                            }
                        }
                    }
                }
            }
        }
    }

    fn spread_over_elements(&mut self, mesh: &Mesh) {
        for column in &mut self.all[..self.width] {
            let parts = mesh
                .blocks()
                .flat_map(|(block, all)| (0..all.len()).map(|index| block.parts.get(index)));
            *column = parts.map(|part| column[part]).collect();
        }
    }
}

/// Zero where a complex field has only a real part in this state.
fn imaginary_part(slab: Slab) -> Slab {
    match slab.imaginary {
        Some(twin) => *twin,
        None => Slab {
            columns: vec![Column::Zero; slab.columns.len()],
            ..slab
        },
    }
}
