//! Gives a field's stored numbers in other axes. Everything else is derived from those as usual.

use std::ops::Range;

use fringeview_model::{
    Column, ElementKind, FieldData, Location, Mesh, Model, Precision, Real, Result, Slab,
};
use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;

use super::Axes;
use crate::places::{Places, displacement_field, vector_at};
use crate::triad::{normal_and_edge, triad_across};

const RUN: usize = 128;
const ROWS_PER_TASK: usize = 32 * RUN;

/// Some rows, with each of their numbers in a column of its own.
struct Run {
    /// The components of each row's axes in the global ones.
    turns: [[[f64; RUN]; 3]; 3],
    stored: [[f64; RUN]; 9],
}

/// Gives one component of a vector or a tensor of `width` numbers, in each row's axes.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn turn_component(run: &Run, width: usize, component: usize, out: &mut [f64; RUN]) {
    // A tensor's component is one of its axes, times the tensor, times its other axis.
    let (rows, [left, right]): (&[[usize; 3]], _) = match width {
        3 => (&[[0, 1, 2]], [0, component]),
        6 => (
            &[[0, 3, 5], [3, 1, 4], [5, 4, 2]],
            [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [2, 0]][component],
        ),
        _ => (
            &[[0, 1, 2], [3, 4, 5], [6, 7, 8]],
            [component / 3, component % 3],
        ),
    };
    let [x, y, z] = &run.turns[right];
    for (global, &[a, b, c]) in rows.iter().enumerate() {
        let weights = if width == 3 {
            &[1.0; RUN]
        } else {
            &run.turns[left][global]
        };
        let (a, b, c) = (&run.stored[a], &run.stored[b], &run.stored[c]);
        for row in 0..RUN {
            out[row] += weights[row] * (a[row] * x[row] + b[row] * y[row] + c[row] * z[row]);
        }
    }
}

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
    /// The one component that will be read, if that is known. The others are then left at zero.
    only: Option<usize>,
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
    only: Option<usize>,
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
        only,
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
        slab.bytes.fetch();
        let (all, layers) = (0..slab.columns.len(), slab.layers.len());
        let wanted = self.only.map_or(all.clone(), |only| only..only + 1);
        let row_length = wanted.len() * layers;
        let missing = rayon::iter::repeat_n(T::MISSING, slab.entities.len() * row_length);
        let mut turned: Vec<T> = missing.with_min_len(ROWS_PER_TASK * row_length).collect();
        let tasks = turned
            .par_chunks_mut(ROWS_PER_TASK * row_length)
            .enumerate();
        tasks.for_each(|(task, out)| {
            let mut run = Run {
                turns: [[[0.0; RUN]; 3]; 3],
                stored: [[0.0; RUN]; 9],
            };
            for (first, out) in (task * ROWS_PER_TASK..)
                .step_by(RUN)
                .zip(out.chunks_mut(RUN * row_length))
            {
                self.fill(&mut run, slab, first, wanted.clone(), out);
            }
        });
        let column = |component| match wanted.contains(&component) {
            true => Column::At(component - wanted.start),
            false => Column::Zero,
        };
        Slab {
            layers: (0..row_length).step_by(wanted.len()).collect(),
            surfaces: slab.surfaces,
            columns: all.map(column).collect(),
            imaginary: slab
                .imaginary
                .as_ref()
                .map(|twin| Box::new(self.slab::<T>(twin))),
            ..Slab::owned(slab.entities.clone(), turned, row_length)
        }
    }

    fn fill<T: Real>(
        &self,
        run: &mut Run,
        slab: &Slab,
        first: usize,
        wanted: Range<usize>,
        out: &mut [T],
    ) {
        let (width, row_length) = (slab.columns.len(), wanted.len() * slab.layers.len());
        let rows = out.len() / row_length;
        // Axes on nodes are the same for all rows, and the run has them from the task's first.
        if self.axes == Axes::Element {
            self.fill_shell_axes(run, slab, first..first + rows);
        } else if self.axes.nodes().is_empty() || first.is_multiple_of(ROWS_PER_TASK) {
            for row in 0..rows {
                let turn = self
                    .turn_at(slab.entities.at(first + row))
                    .to_cols_array_2d();
                for (axis, global) in (0..9).map(|entry| (entry / 3, entry % 3)) {
                    run.turns[axis][global][row] = turn[global][axis];
                }
            }
        }
        for layer in 0..slab.layers.len() {
            match run.stored.first_chunk_mut::<6>() {
                Some(columns) if width == 6 => slab.read_columns(layer, first, rows, columns),
                _ => {
                    for (component, column) in run.stored[..width].iter_mut().enumerate() {
                        slab.read(layer, component, first, &mut column[..rows]);
                    }
                }
            }
            for (place, component) in (layer * wanted.len()..).zip(wanted.clone()) {
                let mut turned = [0.0; RUN];
                match self.meaning {
                    Meaning::Direction => turn_component(run, width, component, &mut turned),
                    Meaning::Place | Meaning::Move(_) => {
                        for (row, value) in turned[..rows].iter_mut().enumerate() {
                            let global = DVec3::from([0, 1, 2].map(|axis| run.stored[axis][row]));
                            *value = self.vector(slab.entities.at(first + row), global)[component];
                        }
                    }
                }
                for (row, value) in out.chunks_exact_mut(row_length).zip(turned) {
                    row[place] = T::narrow(value);
                }
            }
        }
    }

    fn vector(&self, entity: usize, global: DVec3) -> DVec3 {
        match (&self.meaning, self.axes) {
            (Meaning::Direction, _) => self.turn_at(entity) * global,
            (Meaning::Place, Axes::Cylinder { origin, .. }) => {
                self.turn_at(entity) * (global - origin)
            }
            (Meaning::Place, _) => self.to_riding.transform_point3(global),
            (Meaning::Move(to_resting), _) => {
                let now = self.places[entity];
                self.to_riding.transform_point3(now) - to_resting.transform_point3(now - global)
            }
        }
    }

    /// Returns what takes a global direction to the entity's axes, unless those are a shell's.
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

    /// The two vectors that span each shell are found first, and made into axes all at once.
    fn fill_shell_axes(&self, run: &mut Run, slab: &Slab, rows: Range<usize>) {
        for (place, row) in rows.enumerate() {
            let [normal, edge] = self
                .shell_span(slab.entities.at(row))
                .unwrap_or([DVec3::NAN; 2]);
            for global in 0..3 {
                (run.turns[2][global][place], run.turns[0][global][place]) =
                    (normal[global], edge[global]);
            }
        }
        make_triads(&mut run.turns);
    }

    #[inline(always)]
    fn shell_span(&self, entity: usize) -> Option<[DVec3; 2]> {
        let element = self.mesh.element(match self.location {
            Location::ElementNode => self.mesh.element_of_element_node(entity),
            _ => entity,
        });
        let place = |node: u32| self.places[node as usize];
        match *element.cell().corners() {
            _ if element.block.kind != ElementKind::Shell => None,
            [a, b, c] => normal_and_edge(&[place(a), place(b), place(c)]),
            [a, b, c, d, ..] => normal_and_edge(&[place(a), place(b), place(c), place(d)]),
            _ => None,
        }
    }
}

/// The third axis of each row holds a normal, and the first an edge.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn make_triads(turns: &mut [[[f64; RUN]; 3]; 3]) {
    let [x, y, z] = turns;
    for row in 0..RUN {
        let triad = triad_across([
            DVec3::new(z[0][row], z[1][row], z[2][row]),
            DVec3::new(x[0][row], x[1][row], x[2][row]),
        ]);
        (x[0][row], x[1][row], x[2][row]) = triad.x_axis.into();
        (y[0][row], y[1][row], y[2][row]) = triad.y_axis.into();
        (z[0][row], z[1][row], z[2][row]) = triad.z_axis.into();
    }
}
