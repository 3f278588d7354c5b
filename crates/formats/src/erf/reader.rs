//! Reads states, curves, attachments and the meshes after the first, on request.

use std::collections::HashMap;
use std::sync::Arc;

use fringeview_model::{Entities, Location, Mesh, Progress, Reader, Result, Slab};
use parking_lot::Mutex;

use super::activation::Activation;
use super::attachments::Content;
use super::block::{Block, entity_ids};
use super::catalog::Catalog;
use super::curves::CurveSource;
use super::fields::FieldPlan;
use super::frames::Frames;
use super::geometry::{Geometry, MeshSources, vector};
use super::hdf::AxisRange;
use super::index::{Index, Indices};
use crate::source::OpenRead;

pub(super) struct Run {
    pub catalog: Catalog,
    pub indices: Indices,
    pub frames: Frames,
    pub mesh_sources: MeshSources,
    pub plans: Vec<FieldPlan>,
    /// The activation flags of elements.
    pub flags: Vec<Activation>,
    pub curve_sources: Vec<CurveSource>,
    pub attachments: Vec<Content>,
    pub first: Arc<Geometry>,
    /// The newest, and those that someone still uses, by the state that defines them.
    pub recent: Mutex<HashMap<Option<usize>, Arc<Geometry>>>,
    /// HDF5 opens the files by name for each request, whatever they hold by then.
    pub _open_reads: Vec<OpenRead>,
}

impl Run {
    fn geometry(&self, state: usize) -> Result<Arc<Geometry>> {
        let origin = self.mesh_sources.origin(state);
        if origin == self.mesh_sources.origin(0) {
            return Ok(self.first.clone());
        } else if let Some(known) = self.recent.lock().get(&origin) {
            return Ok(known.clone());
        }
        let fresh =
            self.mesh_sources
                .build(&self.catalog, &self.frames, origin, &mut Vec::new())?;
        let mut recent = self.recent.lock();
        recent.retain(|&at, known| {
            at == origin || Arc::strong_count(known) + Arc::strong_count(&known.mesh) > 2
        });
        Ok(recent.entry(origin).or_insert(Arc::new(fresh)).clone())
    }

    /// The ids and flags of a multi-state block, as they last were at or before a state.
    fn flags_of_series(&self, block: &Block, state: usize) -> Result<(Vec<i64>, Vec<f64>)> {
        let node = block.open()?;
        let (ids, states) = (entity_ids(&node)?, Index::of_series(&node, "status")?);
        // A series may count its own states, so only the values compare.
        let is_past = |own: &Index| {
            let main = self.indices.main(own);
            self.catalog.states.get(state).is_some_and(|now| {
                self.indices.case(own) == self.indices.case(now)
                    && own.values[main] as f32 <= now.values[self.indices.main(now)] as f32
            })
        };
        let Some(row) = states.iter().rposition(is_past) else {
            return Ok(Default::default());
        };
        let array = node.array("status")?;
        let flags = array.slice(&[
            AxisRange::one(array.shape[0], row),
            AxisRange::whole(ids.len()),
        ])?;
        Ok((ids, flags))
    }
}

impl Reader for Run {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        Ok(self.geometry(index)?.mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        if !self
            .mesh_sources
            .nodes
            .values()
            .any(|source| source.moves())
        {
            return Ok(None);
        }
        let geometry = self.geometry(index)?;
        let mut positions = geometry.mesh.nodes.clone();
        for (entity, source) in &self.mesh_sources.nodes {
            let places = &geometry.places.nodes[entity];
            if let Some(displacement) = &source.displacement {
                let moved = self.frames.global(displacement, Some(index), false)?;
                for (row, node) in places.rows(&moved.ids) {
                    for (place, offset) in positions[node].iter_mut().zip(vector(&moved, row)) {
                        *place += offset;
                    }
                }
            }
            let track = &source.coordinates.track;
            let is_held = track.is_incremental() && source.displacement.is_none();
            if track
                .latest(Some(index))
                .is_some_and(|latest| latest == index || is_held)
            {
                let placed = self
                    .frames
                    .global(&source.coordinates, Some(index), false)?;
                for (row, node) in places.rows(&placed.ids) {
                    positions[node] = vector(&placed, row);
                }
            }
        }
        Ok(Some(vec![Slab::owned(
            Entities::Run(0..positions.len()),
            positions.into_flattened(),
            3,
        )]))
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let (plan, geometry) = (&self.plans[field], self.geometry(index)?);
        let lookups = match plan.field.location {
            Location::Node => &geometry.places.nodes,
            Location::Part => &self.mesh_sources.parts.lookups,
            _ => &geometry.places.elements,
        };
        let mut slabs = Vec::new();
        for source in &plan.sources {
            if let Some(places) = lookups
                .get(source.first().entity())
                .filter(|places| !places.is_empty())
            {
                slabs.extend(source.slabs(
                    &self.frames,
                    index,
                    places,
                    self.mesh_sources.is_constant(),
                )?);
            }
        }
        Ok(slabs)
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        if self.flags.is_empty() {
            return Ok(None);
        }
        let geometry = self.geometry(index)?;
        let mut alive = vec![true; geometry.mesh.element_count()];
        for Activation {
            quantity,
            lists_deleted,
        } in &self.flags
        {
            let Some(places) = geometry.places.elements.get(quantity.entity()) else {
                continue;
            };
            let lists = if quantity.layout().series.is_some() {
                quantity
                    .track
                    .blocks()
                    .iter()
                    .map(|block| self.flags_of_series(block, index))
                    .collect::<Result<_>>()?
            } else {
                let table = quantity.stored(Some(index), true)?;
                vec![(table.ids, table.values)]
            };
            for (ids, flags) in lists {
                for (row, element) in places.rows(&ids) {
                    alive[element] &= !lists_deleted && flags[row] != 0.0;
                }
            }
        }
        Ok(alive.contains(&false).then_some(alive))
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        self.curve_sources[curve].read(&self.catalog, &self.indices, progress)
    }

    fn attachment(&self, attachment: usize) -> Result<String> {
        self.attachments[attachment].print(&self.catalog, &self.plans)
    }
}
