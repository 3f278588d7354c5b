//! Reads states, and the meshes after the first, on request.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use fringeview_model::{Entities, Mesh, Progress, Reader, Result, Slab};
use parking_lot::Mutex;
use rayon::prelude::*;

use super::archive::{Archive, Entry};
use super::assemble::mesh_in;
use super::chunk::Tree;
use super::curves::CurveSource;
use super::dictionary::{Header, Variable};
use super::geometry::Geometry;
use super::parts::Parts;
use super::state;

/// A frame asks one state for its coordinates, flags and values, and the next is being fetched
/// meanwhile.
const INFLATED_STATES_KEPT: usize = 2;

pub(super) struct StoredState {
    pub entry: Entry,
    /// An index into the meshes.
    pub mesh: usize,
    pub time: f64,
}

pub(super) struct Plot {
    pub archive: Archive,
    pub header: Header,
    pub parts: Parts,
    pub variables: Vec<Variable>,
    /// The variable of each field.
    pub fields: Vec<usize>,
    pub displacement: Option<usize>,
    pub curve_sources: Vec<CurveSource>,
    pub meshes: Vec<Entry>,
    pub states: Vec<StoredState>,
    pub first: Arc<Geometry>,
    pub recent: Mutex<Recent>,
}

#[derive(Default)]
pub(super) struct Recent {
    inflated: VecDeque<Tree>,
    /// The newest, and those that someone still uses.
    geometries: HashMap<usize, Arc<Geometry>>,
}

impl Plot {
    fn state(&self, index: usize) -> Result<Tree> {
        let entry = self.states[index].entry;
        if let Some(known) = self
            .recent
            .lock()
            .inflated
            .iter()
            .find(|tree| tree.offset == entry.offset)
        {
            return Ok(known.clone());
        }
        let tree = self.archive.load(entry)?;
        if entry.compressed {
            let inflated = &mut self.recent.lock().inflated;
            inflated.push_front(tree.clone());
            inflated.truncate(INFLATED_STATES_KEPT);
        }
        Ok(tree)
    }

    fn geometry(&self, index: usize) -> Result<Arc<Geometry>> {
        let mesh = self.states.get(index).map_or(0, |state| state.mesh);
        if mesh == 0 {
            return Ok(self.first.clone());
        } else if let Some(known) = self.recent.lock().geometries.get(&mesh) {
            return Ok(known.clone());
        }
        let tree = self.archive.load(self.meshes[mesh])?;
        let fresh = Geometry::read(mesh_in(&tree)?, &self.header, &self.parts, &mut Vec::new())?;
        let geometries = &mut self.recent.lock().geometries;
        geometries.retain(|&at, known| {
            at == mesh || Arc::strong_count(known) + Arc::strong_count(&known.mesh) > 2
        });
        Ok(geometries.entry(mesh).or_insert(Arc::new(fresh)).clone())
    }

    fn variable(&self, variable: usize, index: usize) -> Result<Vec<Slab>> {
        state::values(
            self.state(index)?.top(),
            &self.variables[variable],
            &*self.geometry(index)?,
        )
    }
}

impl Reader for Plot {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        Ok(self.geometry(index)?.mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        let Some(variable) = self.displacement else {
            return Ok(None);
        };
        let Some(moved) = self.variable(variable, index)?.pop() else {
            return Ok(None);
        };
        let mesh = self.mesh(index)?;
        let mut positions = vec![0.0; 3 * mesh.nodes.len()];
        self.archive
            .words()
            .decode_reals(&moved.bytes, &mut positions, |real| real);
        for (position, reference) in positions.iter_mut().zip(mesh.nodes.as_flattened()) {
            *position += reference;
        }
        Ok(Some(vec![Slab::owned(
            Entities::Run(0..mesh.nodes.len()),
            positions,
            3,
        )]))
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        self.variable(self.fields[field], index)
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        state::alive(self.state(index)?.top(), &*self.geometry(index)?)
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        progress.begin("Reading a curve", self.states.len());
        let point = |state: &StoredState| {
            progress.step()?;
            Ok([
                state.time,
                self.curve_sources[curve]
                    .read(self.archive.load(state.entry)?.top(), &self.variables)?,
            ])
        };
        self.states.par_iter().map(point).collect()
    }
}
