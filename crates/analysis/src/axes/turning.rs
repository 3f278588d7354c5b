//! Gives a field's stored numbers in other axes. Everything else is derived from those as usual.

use fringeview_model::{
    Column, ElementKind, FieldData, Location, Mesh, Model, Precision, Real, Result, Slab,
};
use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::Axes;
use crate::places::{Places, displacement_field, vector_at};
use crate::shell_triad;

const ROWS_PER_TASK: usize = 1 << 10;

/// What is done to the values of one state.
struct Turning<'a> {
    axes: Axes,
    mesh: &'a Mesh,
    location: Location,
    /// It is empty where no entity needs its own place.
    places: Vec<DVec3>,
    /// The step from the global axes to those on nodes.
    to_riding: DAffine3,
    meaning: Meaning,
}

enum Meaning {
    Direction,
    Place,
    /// It comes with the step to the riding axes before anything moved.
    Move(DAffine3),
}

pub(super) fn turned(
    axes: Axes,
    model: &Model,
    index: usize,
    state: usize,
    mesh: &Mesh,
    data: &FieldData,
) -> Result<FieldData> {
    let (field, places) = (&model.fields()[index], Places::of(model, state, mesh)?);
    let rides = !axes.nodes().is_empty();
    // In a state that lacks the nodes, or has them in a line, there are no values.
    let inverse =
        |carried: Result<DAffine3, String>| carried.map_or(DAffine3::NAN, |axes| axes.inverse());
    let meaning = if index == Model::COORDINATES {
        Meaning::Place
    } else if rides && Some(index) == displacement_field(model) && !model.is_vibration(state) {
        Meaning::Move(inverse(
            axes.carried(mesh, |node| places.at(node) - vector_at(data, node)),
        ))
    } else {
        Meaning::Direction
    };
    let needs_places = !rides || matches!(meaning, Meaning::Move(_));
    let turning = Turning {
        axes,
        mesh,
        location: field.location,
        places: if needs_places {
            places.all()
        } else {
            Vec::new()
        },
        to_riding: inverse(axes.carried(mesh, |node| places.at(node))),
        meaning,
    };
    let slabs = data.slabs.iter().map(|slab| match field.precision {
        Precision::Single => turning.slab::<f32>(slab),
        Precision::Double => turning.slab::<f64>(slab),
    });
    Ok(FieldData {
        entity_count: data.entity_count,
        slabs: slabs.collect(),
        is_read_once: false,
    })
}

impl Turning<'_> {
    fn slab<T: Real>(&self, slab: &Slab) -> Slab {
        let (width, layers) = (slab.columns.len(), slab.layers.len());
        let row_length = width * layers;
        let mut turned = vec![T::MISSING; slab.entities.len() * row_length];
        let tasks = turned
            .par_chunks_mut(ROWS_PER_TASK * row_length)
            .enumerate();
        tasks.for_each(|(task, out)| self.fill(slab, task * ROWS_PER_TASK, out));
        Slab {
            layers: (0..row_length).step_by(width).collect(),
            surfaces: slab.surfaces,
            columns: (0..width).map(Column::At).collect(),
            imaginary: slab
                .imaginary
                .as_ref()
                .map(|twin| Box::new(self.slab::<T>(twin))),
            ..Slab::owned(slab.entities.clone(), turned, row_length)
        }
    }

    fn fill<T: Real>(&self, slab: &Slab, first: usize, out: &mut [T]) {
        let (width, layers) = (slab.columns.len(), slab.layers.len());
        let rows = out.len() / (width * layers);
        let mut columns = vec![0.0; out.len()];
        for (number, column) in columns.chunks_mut(rows).enumerate() {
            slab.read(number / width, number % width, first, column);
        }
        for (row, out) in out.chunks_mut(width * layers).enumerate() {
            let entity = slab.entities.at(first + row);
            let turn = self.turn_at(entity);
            for (layer, out) in out.chunks_mut(width).enumerate() {
                let mut values = [0.0; 9];
                for (component, value) in values[..width].iter_mut().enumerate() {
                    *value = columns[(layer * width + component) * rows + row];
                }
                self.apply(turn, entity, &mut values[..width]);
                for (out, value) in out.iter_mut().zip(values) {
                    *out = T::narrow(value);
                }
            }
        }
    }

    fn apply(&self, turn: DMat3, entity: usize, values: &mut [f64]) {
        match *values {
            [x, y, z] => self
                .vector(turn, entity, DVec3::new(x, y, z))
                .write_to_slice(values),
            [xx, yy, zz, xy, yz, zx] => {
                let global = DMat3::from_cols_array(&[xx, xy, zx, xy, yy, yz, zx, yz, zz]);
                let [xx, xy, zx, _, yy, yz, _, _, zz] =
                    (turn * global * turn.transpose()).to_cols_array();
                values.copy_from_slice(&[xx, yy, zz, xy, yz, zx]);
            }
            // Rows are taken for columns both ways, which cancels out.
            _ => (turn * DMat3::from_cols_slice(values) * turn.transpose())
                .write_cols_to_slice(values),
        }
    }

    fn vector(&self, turn: DMat3, entity: usize, global: DVec3) -> DVec3 {
        match (&self.meaning, self.axes) {
            (Meaning::Direction, _) => turn * global,
            (Meaning::Place, Axes::Cylinder { origin, .. }) => turn * (global - origin),
            (Meaning::Place, _) => self.to_riding.transform_point3(global),
            (Meaning::Move(to_resting), _) => {
                let now = self.places[entity];
                self.to_riding.transform_point3(now) - to_resting.transform_point3(now - global)
            }
        }
    }

    /// Returns what takes a global direction to the entity's axes.
    fn turn_at(&self, entity: usize) -> DMat3 {
        match self.axes {
            Axes::Cylinder { origin, direction } => {
                let (axial, place) = (direction.normalize(), self.place_of(entity));
                if !place.is_finite() {
                    return DMat3::NAN;
                }
                // On the axis itself, every direction across it is radial.
                let outwards = (place - origin).reject_from_normalized(axial);
                let radial = outwards.normalize_or(axial.any_orthonormal_vector());
                DMat3::from_cols(radial, axial.cross(radial), axial).transpose()
            }
            Axes::Element => self
                .shell_axes(entity)
                .map_or(DMat3::NAN, |axes| axes.transpose()),
            _ => self.to_riding.matrix3,
        }
    }

    fn place_of(&self, entity: usize) -> DVec3 {
        match self.location {
            Location::Node => self.places[entity],
            Location::ElementNode => self.places[self.mesh.node_of_element_node(entity)],
            Location::Element => {
                let cell = self.mesh.element(entity).cell();
                let corners = cell
                    .corners()
                    .iter()
                    .map(|&node| self.places[node as usize]);
                corners.sum::<DVec3>() / cell.corners().len() as f64
            }
            Location::Part => DVec3::NAN,
        }
    }

    fn shell_axes(&self, entity: usize) -> Option<DMat3> {
        let element = self.mesh.element(match self.location {
            Location::ElementNode => self.mesh.element_of_element_node(entity),
            _ => entity,
        });
        if element.block.kind != ElementKind::Shell {
            return None;
        }
        let (cell, mut corners) = (element.cell(), [DVec3::ZERO; 4]);
        for (corner, &node) in corners.iter_mut().zip(cell.corners()) {
            *corner = self.places[node as usize];
        }
        shell_triad(&corners[..cell.corners().len().min(4)])
    }
}
