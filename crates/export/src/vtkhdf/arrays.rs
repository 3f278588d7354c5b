//! The points and the variables of a step, each in its own precision.

use std::collections::HashSet;
use std::sync::Arc;

use fringeview_model::{Location, Mesh, Model, Real, Result};
use hdf5::H5Type;
use rayon::prelude::*;

use super::file::StepFile;
use super::topology::{ELEMENT_IDS, NODE_IDS, PART_IDS};
use crate::variables::{Columns, Reading, Variable};
use crate::vtk::Grid;

const ROWS_PER_TASK: usize = 1 << 14;

/// All that the arrays of one step are written from.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub model: &'a Model,
    pub state: usize,
    pub mesh: &'a Arc<Mesh>,
    pub grid: &'a Grid,
}

#[derive(Default)]
pub(super) struct Buffers {
    pub single: Buffer<f32>,
    pub double: Buffer<f64>,
}

#[derive(Default)]
pub(super) struct Buffer<T> {
    columns: Columns<T>,
    /// The components of each point or cell lie side by side.
    rows: Vec<T>,
}

impl<T: Real + H5Type> Buffer<T> {
    pub fn write_points(&mut self, file: &mut StepFile, source: &Source) -> Result<()> {
        self.columns
            .read_coordinates(source.model, source.state, source.mesh)?;
        self.gather(&source.grid.nodes);
        file.append("Points", &self.rows, 3)
    }

    /// Returns notes on the values that are missing or could not be read.
    pub fn write_variable(
        &mut self,
        file: &mut StepFile,
        source: &Source,
        variable: &Variable,
    ) -> Result<Vec<String>> {
        let Source { model, mesh, .. } = *source;
        let (group, entities) = match variable.location {
            Location::Node => ("PointData", &source.grid.nodes),
            _ => ("CellData", &source.grid.elements),
        };
        let width = variable.components.len();
        let notes = match self.columns.read(model, source.state, mesh, variable)? {
            Reading::Done(notes) => {
                match model.fields()[variable.field].location {
                    Location::ElementNode => self.average_at_points(mesh, source.grid),
                    _ => self.gather(entities),
                }
                notes
            }
            Reading::Undefined(note) => {
                self.rows = vec![T::MISSING; entities.len() * width];
                vec![note]
            }
        };
        file.append(&format!("{group}/{}", variable.name), &self.rows, width)?;
        Ok(notes)
    }

    fn gather(&mut self, entities: &[u32]) {
        let columns = self.columns.each();
        self.rows.resize(entities.len() * columns.len(), T::MISSING);
        let rows = self.rows.par_chunks_mut(columns.len()).zip(entities);
        rows.with_min_len(ROWS_PER_TASK).for_each(|(row, &entity)| {
            for (value, column) in row.iter_mut().zip(columns) {
                *value = column[entity as usize];
            }
        });
    }

    /// Like [`Self::gather`] for the points, from values at the nodes of their elements.
    fn average_at_points(&mut self, mesh: &Mesh, grid: &Grid) {
        let columns = self.columns.each();
        let mut sums = vec![(0.0, 0.0); grid.nodes.len() * columns.len()];
        for &element in &grid.elements {
            let element = mesh.element(element as usize);
            for (&node, entry) in element.cell().nodes.iter().zip(element.element_nodes()) {
                let row = &mut sums[grid.point_at(node, element.part()) * columns.len()..];
                for ((sum, count), column) in row.iter_mut().zip(columns) {
                    let value: f64 = column[entry].into();
                    if !value.is_nan() {
                        (*sum, *count) = (*sum + value, *count + 1.0);
                    }
                }
            }
        }
        self.rows.clear();
        let means = sums.into_iter().map(|(sum, count)| T::narrow(sum / count));
        self.rows.extend(means);
    }
}

/// The format allows neither a slash nor a dot in a name. A name that is taken gets a number.
pub(super) fn legal_names(wanted: &[&str]) -> Vec<String> {
    let mut taken = HashSet::from([NODE_IDS, ELEMENT_IDS, PART_IDS, ""].map(String::from));
    let unique = |name: &&str| {
        let legal = name.replace(['/', '.', '\0'], "_");
        let (mut name, mut number) = (legal.clone(), 1);
        while !taken.insert(name.clone()) {
            number += 1;
            name = format!("{legal}_{number}");
        }
        name
    };
    wanted.iter().map(unique).collect()
}
