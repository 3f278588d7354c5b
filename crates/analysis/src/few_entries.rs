//! The values of a few nodes or elements in state after state, with no pass over the others.

use std::ops::Range;
use std::sync::Arc;

use fringeview_model::{EntityIndex, Location, Mesh, Result};
use rayon::prelude::*;

use crate::{FieldQuery, Owner, Selection};

const ELEMENTS_PER_TASK: usize = 1 << 14;
/// For more elements, reading the whole deletion table is quicker.
const MOST_SINGLY_READ: usize = 256;

/// What does not change while the mesh stays the same.
pub(crate) struct FewEntries {
    mesh: Arc<Mesh>,
    of_owners: Vec<Range<usize>>,
    /// The entries of all owners, in rising order.
    entries: Vec<usize>,
    /// A flag for each of those: whether it counts whatever is deleted.
    always_count: Vec<bool>,
    /// Pairs the place of an entry with an element that makes it count while it is alive.
    bearers: Vec<(usize, usize)>,
}

impl FewEntries {
    /// Returns `known` if it is of the state's mesh, and otherwise puts that one's in its place.
    pub fn in_state<'a>(
        known: &'a mut Option<Self>,
        query: &FieldQuery,
        selection: &Selection,
        owners: &[Owner],
        state: usize,
    ) -> Result<&'a Self> {
        let mesh = query.model().mesh(state)?;
        known.take_if(|known| !Arc::ptr_eq(&known.mesh, &mesh));
        Ok(known.get_or_insert_with(|| Self::new(query, selection, owners, state, mesh)))
    }

    fn new(
        query: &FieldQuery,
        selection: &Selection,
        owners: &[Owner],
        state: usize,
        mesh: Arc<Mesh>,
    ) -> Self {
        let (location, ids) = (query.field().location, EntityIndex::of(&mesh));
        let of_owners: Vec<_> = owners
            .iter()
            .map(|owner| owner.entries_among(&ids, &mesh, location))
            .collect();
        let mut entries: Vec<usize> = of_owners.iter().cloned().flatten().collect();
        entries.sort_unstable();
        entries.dedup();
        let places = entries.iter().copied().enumerate();
        let mut bearers: Vec<(usize, usize)> = match location {
            Location::Node => elements_at(&mesh, &entries),
            Location::ElementNode => places
                .map(|(place, entry)| (place, mesh.element_of_element_node(entry)))
                .collect(),
            Location::Element | Location::Part => places.collect(),
        };
        let undeleted = selection.among(None, query.model(), state, mesh.clone());
        let mut always_count = vec![true; entries.len()];
        for &(place, _) in &bearers {
            always_count[place] = false;
        }
        if always_count.contains(&true) {
            let unattached = undeleted.unattached(location);
            always_count = entries.iter().map(|&entry| unattached[entry]).collect();
        }
        let chosen = undeleted.elements();
        bearers.retain(|&(_, element)| chosen[element]);
        if selection.keeps_deleted() || query.counts_deleted() {
            for (place, _) in bearers.drain(..) {
                always_count[place] = true;
            }
        }
        Self {
            mesh,
            of_owners,
            entries,
            always_count,
            bearers,
        }
    }

    /// Returns a flag for each entry: whether it counts in the state.
    pub fn counted(&self, query: &FieldQuery, state: usize) -> Result<Vec<bool>> {
        let elements: Vec<usize> = self.bearers.iter().map(|&(_, element)| element).collect();
        let (model, mut counted) = (query.model(), self.always_count.clone());
        let alive = match elements.len() {
            0 => Vec::new(),
            1..=MOST_SINGLY_READ => model.are_alive(state, &self.mesh, &elements)?,
            _ => match model.alive(state, &self.mesh)? {
                Some(all) => elements.iter().map(|&element| all[element]).collect(),
                None => vec![true; elements.len()],
            },
        };
        for (&(place, _), is_alive) in self.bearers.iter().zip(alive) {
            counted[place] |= is_alive;
        }
        Ok(counted)
    }

    /// Returns the values at each owner's entries. They are NaN where they do not count.
    pub fn read(
        &self,
        query: &FieldQuery,
        state: usize,
        counted: &[bool],
    ) -> Result<Vec<Vec<f64>>> {
        let values = match self.entries[..] {
            [] => Vec::new(),
            _ => query.read_at(state, &self.mesh, &self.entries)?,
        };
        let at = |entry: usize| match self.entries.binary_search(&entry) {
            Ok(place) if counted[place] => values[place],
            _ => f64::NAN,
        };
        Ok(self
            .of_owners
            .iter()
            .map(|entries| entries.clone().map(at).collect())
            .collect())
    }
}

/// Pairs the place of each of the nodes with each element that uses it.
fn elements_at(mesh: &Mesh, nodes: &[usize]) -> Vec<(usize, usize)> {
    let mut is_wanted = vec![false; mesh.nodes.len()];
    for &node in nodes {
        is_wanted[node] = true;
    }
    let mut pairs = Vec::new();
    for (block, elements) in mesh.blocks().filter(|_| !nodes.is_empty()) {
        let uses_one = |&index: &usize| {
            block
                .cells
                .get(index)
                .nodes
                .iter()
                .any(|&node| is_wanted[node as usize])
        };
        let cells = (0..elements.len())
            .into_par_iter()
            .with_min_len(ELEMENTS_PER_TASK);
        for index in cells.filter(uses_one).collect::<Vec<_>>() {
            for &node in block.cells.get(index).nodes.iter() {
                let place = nodes.binary_search(&(node as usize));
                pairs.extend(place.map(|place| (place, elements.start + index)));
            }
        }
    }
    pairs
}
