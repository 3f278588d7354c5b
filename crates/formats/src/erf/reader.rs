//! Reads states, curves, attachments and the meshes after the first, on request.

use std::collections::HashMap;
use std::sync::Arc;

use fringeview_model::{Entities, Location, Mesh, Progress, Reader, Result, Slab};
use parking_lot::Mutex;

use super::attachments::Content;
use super::block::{Block, entity_ids};
use super::catalog::Catalog;
use super::curves::Probe;
use super::fields::Plan;
use super::frames::Frames;
use super::geometry::{Blueprint, Geometry, vector};
use super::index::{Index, Indices};
use super::table::Quantity;
use crate::source::Lease;

pub(super) struct Run {
    pub catalog: Catalog,
    pub indices: Indices,
    pub frames: Frames,
    pub blueprint: Blueprint,
    pub plans: Vec<Plan>,
    /// The activation flags of elements.
    pub flags: Vec<Quantity>,
    pub probes: Vec<Probe>,
    pub attachments: Vec<Content>,
    pub first: Arc<Geometry>,
    /// The newest, and those that someone still uses, by the state that defines them.
    pub recent: Mutex<HashMap<Option<usize>, Arc<Geometry>>>,
    /// HDF5 opens the files by name for each request, whatever they hold by then.
    pub _leases: Vec<Lease>,
}

impl Run {
    fn geometry(&self, state: usize) -> Result<Arc<Geometry>> {
        let origin = self.blueprint.origin(state);
        if origin == self.blueprint.origin(0) {
            return Ok(self.first.clone());
        } else if let Some(known) = self.recent.lock().get(&origin) {
            return Ok(known.clone());
        }
        let fresh = self
            .blueprint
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
        let flags = array.slice(&[(array.shape[0], row..row + 1), (ids.len(), 0..ids.len())])?;
        Ok((ids, flags))
    }
}

impl Reader for Run {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        Ok(self.geometry(index)?.mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        if !self.blueprint.nodes.values().any(|source| source.moves()) {
            return Ok(None);
        }
        let geometry = self.geometry(index)?;
        let mut positions = geometry.mesh.nodes.clone();
        for (entity, source) in &self.blueprint.nodes {
            let places = &geometry.places.nodes[entity];
            if let Some(displacement) = &source.displacement {
                let moved = self.frames.global(displacement, Some(index), false)?;
                for (row, node) in places.rows(&moved.ids) {
                    positions[node]
                        .iter_mut()
                        .zip(vector(&moved, row))
                        .for_each(|(place, offset)| *place += offset);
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
                places
                    .rows(&placed.ids)
                    .for_each(|(row, node)| positions[node] = vector(&placed, row));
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
            Location::Part => &self.blueprint.parts.lookups,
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
                    self.blueprint.is_constant(),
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
        for quantity in &self.flags {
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
                places
                    .rows(&ids)
                    .for_each(|(row, element)| alive[element] &= flags[row] != 0.0);
            }
        }
        Ok(alive.contains(&false).then_some(alive))
    }

    fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        self.probes[curve].read(&self.catalog, &self.indices, progress)
    }

    fn attachment(&self, attachment: usize) -> Result<String> {
        self.attachments[attachment].print(&self.catalog, &self.plans)
    }
}
