//! Reads any state by position. Values stay in short-lived maps of the one table that holds them.

use std::sync::Arc;

use fringeview_model::{Entities, Mesh, Precision, Progress, Reader, Real, Result, Slab};
use rayon::prelude::*;

use crate::lsdyna::domains::Domains;
use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::header::control::{Control, Deletion, Motion};
use crate::lsdyna::mesh::geometry::CHUNK;
use crate::lsdyna::mesh::road::RoadMotion;
use crate::lsdyna::particles::ParticlePresence;
use crate::lsdyna::state::fields::{FieldSource, Origin, Table, vector_slab};
use crate::lsdyna::state::index::{CurveWord, States};
use crate::lsdyna::state::layout::Layout;
use crate::lsdyna::state::rigid::{Rate, RigidMotion};

/// Holds what moves, appears or vanishes apart from the structure's own arrays.
#[derive(Default)]
pub(crate) struct Additions {
    pub presences: Vec<ParticlePresence>,
    /// Says where the airbag particles' positions are.
    pub gas_positions: Option<FieldSource>,
    pub road: Option<RoadMotion>,
    pub rigid: Option<RigidMotion>,
}

impl Additions {
    pub fn move_nodes(&self) -> bool {
        self.gas_positions.is_some() || self.road.is_some() || self.rigid.is_some()
    }
}

pub(crate) struct StateReader {
    pub control: Control,
    pub layout: Layout,
    pub additions: Additions,
    pub domains: Domains,
    /// This mesh lacks the domains whose mesh comes with each state.
    pub mesh: Arc<Mesh>,
    pub states: Arc<States>,
    /// There is a list for each field.
    pub origins: Vec<Vec<Origin>>,
    pub curves: Vec<CurveWord>,
}

impl StateReader {
    fn vectors(&self, entities: Entities, vectors: Vec<[f64; 3]>) -> Slab {
        vector_slab(self.control.format.precision, entities, vectors)
    }

    fn at_rest(&self, mesh: &Mesh, nodes: std::ops::Range<usize>) -> Slab {
        self.vectors(Entities::Run(nodes.clone()), mesh.nodes[nodes].to_vec())
    }

    /// Adds `sign` times the undeformed position to each vector.
    fn shifted(&self, nodes: Entities, mut vectors: Vec<[f64; 3]>, sign: f64) -> Slab {
        for (row, vector) in vectors.iter_mut().enumerate() {
            let node = nodes.at(row);
            for (value, initial) in vector.iter_mut().zip(self.mesh.nodes[node]) {
                *value += sign * initial;
            }
        }
        self.vectors(nodes, vectors)
    }

    /// Returns the coordinates or the displacements, whichever of the two the file stores.
    fn motion(&self, wanted: Motion, state: Cursor) -> Result<Option<Slab>> {
        let Some(table) = &self.layout.motion else {
            return Ok(None);
        };
        let sign = if wanted == Motion::Coordinates {
            1.0
        } else {
            -1.0
        };
        Ok(Some(
            match (
                self.control.format.precision,
                &table.entities,
                table.row_words,
            ) {
                _ if wanted == self.control.node_output.motion => table.vectors().slab(state)?,
                (Precision::Single, Entities::Run(_), 3) => {
                    self.plus_initial::<f32>(table, sign, state)?
                }
                (Precision::Double, Entities::Run(_), 3) => {
                    self.plus_initial::<f64>(table, sign, state)?
                }
                (_, nodes, width) => {
                    let stored = state.ahead(table.start).reals(table.words(), "a state")?;
                    let vector =
                        |row: &[f64]| [0, 1, 2].map(|axis| row.get(axis).copied().unwrap_or(0.0));
                    self.shifted(
                        nodes.clone(),
                        stored.chunks(width).map(vector).collect(),
                        sign,
                    )
                }
            },
        ))
    }

    /// Does the usual case of [`Self::shifted`] on all cores.
    fn plus_initial<T: Real>(&self, table: &Table, sign: f64, state: Cursor) -> Result<Slab> {
        let (format, bytes) = (
            self.control.format,
            state.ahead(table.start).peek(table.words())?,
        );
        bytes.fetch();
        let mut values = vec![T::zeroed(); table.words()];
        let initial = self.mesh.nodes.as_flattened().par_chunks(CHUNK);
        let chunks = (
            values.par_chunks_mut(CHUNK),
            bytes.par_chunks(CHUNK * format.size()),
            initial,
        );
        chunks.into_par_iter().for_each(|(values, bytes, initial)| {
            format.decode_reals(bytes, values, T::narrow);
            for (value, initial) in values.iter_mut().zip(initial) {
                *value = T::narrow((*value).into() + sign * initial);
            }
        });
        Ok(Slab::owned(table.entities.clone(), values, 3))
    }

    /// Returns the vectors of the rigid bodies' nodes, plus `sign` times their undeformed
    /// positions.
    fn rigid(&self, rate: Rate, sign: f64, state: Cursor) -> Result<Option<Slab>> {
        let Some(rigid) = &self.additions.rigid else {
            return Ok(None);
        };
        Ok(Some(self.shifted(
            Entities::Listed(rigid.nodes.clone()),
            rigid.vectors(state, &self.mesh.nodes, rate)?,
            sign,
        )))
    }

    /// Works like [`Self::rigid`], for the nodes of roads.
    fn road(&self, rate: Rate, sign: f64, state: Cursor) -> Result<Option<Slab>> {
        let Some(road) = &self.additions.road else {
            return Ok(None);
        };
        Ok(Some(self.shifted(
            Entities::Run(road.nodes.clone()),
            road.vectors(state, rate)?,
            sign,
        )))
    }
}

impl Reader for StateReader {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        self.domains.mesh(&self.mesh, &self.states, index)
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        if self.layout.motion.is_none() && !self.additions.move_nodes() {
            return Ok(None);
        }
        let (state, mesh) = (self.states.cursor(index), self.mesh(index)?);
        let mut slabs = match self.motion(Motion::Coordinates, state)? {
            Some(stored) => [stored]
                .into_iter()
                .chain(self.rigid(Rate::Displacement, 1.0, state)?)
                .collect(),
            None => vec![self.at_rest(&mesh, 0..self.control.nodes)],
        };
        // Airbag particles, roads and the other solvers' nodes follow the structure's, in that
        // order.
        let mut added = Vec::new();
        if let Some(positions) = &self.additions.gas_positions {
            added.push(positions.slab(state)?);
        }
        added.extend(self.road(Rate::Displacement, 1.0, state)?);
        let others = self.control.nodes
            + added.iter().map(|slab| slab.entities.len()).sum::<usize>()
            ..mesh.nodes.len();
        slabs.extend(added);
        if !others.is_empty() {
            slabs.push(self.at_rest(&mesh, others));
        }
        Ok(Some(slabs))
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let state = self.states.cursor(index);
        let slab = |origin: &Origin| match origin {
            Origin::Stored(piece) => piece.slab(state).map(Some),
            Origin::Fixed(slab) => Ok(Some(slab.clone())),
            Origin::Displacement => self.motion(Motion::Displacements, state),
            Origin::Rigid(rate) => self.rigid(*rate, 0.0, state),
            Origin::Road(rate) => self.road(*rate, 0.0, state),
            Origin::Domain { domain, variable } => {
                self.domains
                    .slab(*domain, *variable, &self.mesh, &self.states, index)
            }
        };
        self.origins[field]
            .iter()
            .filter_map(|origin| slab(origin).transpose())
            .collect()
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        if self.layout.deletion.is_none() && self.additions.presences.is_empty() {
            return Ok(None);
        }
        let (state, mut flags) = (self.states.cursor(index), Vec::new());
        if let Some(table) = &self.layout.deletion {
            flags = vec![false; table.words()];
            let (format, bytes) = (
                self.control.format,
                state.ahead(table.start).peek(table.words())?,
            );
            bytes.fetch();
            let chunks = flags
                .par_chunks_mut(CHUNK)
                .zip(bytes.par_chunks(CHUNK * format.size()));
            chunks.for_each(|(flags, bytes)| format.decode_is_nonzero(bytes, flags));
        }
        if self.control.deletion == Deletion::ByNode {
            let is_whole = |element| {
                self.mesh
                    .element(element)
                    .cell()
                    .nodes
                    .iter()
                    .all(|&node| flags[node as usize])
            };
            flags = (0..self.control.element_count())
                .into_par_iter()
                .map(is_whole)
                .collect();
        }
        flags.resize(self.mesh(index)?.element_count(), true);
        for presence in self.additions.presences.iter() {
            presence.apply(state, &mut flags)?;
        }
        Ok(bytemuck::cast_slice::<bool, u8>(&flags)
            .contains(&0)
            .then_some(flags))
    }

    fn are_alive(&self, index: usize, elements: &[usize]) -> Result<Option<Vec<bool>>> {
        let is_plain =
            self.control.deletion == Deletion::ByElement && self.additions.presences.is_empty();
        let Some(table) = self.layout.deletion.as_ref().filter(|_| is_plain) else {
            return Ok(None);
        };
        let start = self.states.cursor(index).ahead(table.start);
        let is_alive = |&element: &usize| {
            Ok(element >= table.words() || start.ahead(element).reals(1, "a state")?[0] != 0.0)
        };
        elements
            .iter()
            .map(is_alive)
            .collect::<Result<_>>()
            .map(Some)
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        self.states.curve(self.curves[curve], progress)
    }
}
