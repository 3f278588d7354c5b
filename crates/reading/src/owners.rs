//! Whose histories the ids of nodes and elements ask for.
//!
//! Every state's mesh is searched, since a particle or a refined element may live in few of them.
//! An id may name several things: elements of different kinds, or the nodes of a mesh and of a
//! cloud.

use std::sync::Arc;

use fringeview_analysis::{Owner, Series};
use fringeview_model::{Entity, EntityIndex, Error, Location, Mesh, Model, Result};

use crate::TypedId;

pub struct NamedOwner {
    pub owner: Owner,
    /// Owners that one id names share this. It is set only where one of them appears late.
    namesakes: Option<usize>,
}

impl NamedOwner {
    pub fn alone(owner: Owner) -> Self {
        Self {
            owner,
            namesakes: None,
        }
    }
}

struct Search {
    wanted: TypedId,
    is_node: bool,
    found: Vec<Owner>,
    has_late: bool,
}

/// Fails on an id that no state has.
pub fn with_ids(
    model: &Model,
    location: Location,
    nodes: &[TypedId],
    elements: &[TypedId],
) -> Result<Vec<NamedOwner>> {
    let mut searches = Vec::new();
    for (ids, is_node) in [(nodes, true), (elements, false)] {
        searches.extend(ids.iter().map(|&wanted| Search {
            wanted,
            is_node,
            found: Vec::new(),
            has_late: false,
        }));
    }
    if searches.is_empty() {
        return Ok(Vec::new());
    }
    let mut previous: Option<Arc<Mesh>> = None;
    for state in model.all_states() {
        let mesh = model.mesh(state)?;
        if previous
            .as_ref()
            .is_some_and(|previous| Arc::ptr_eq(previous, &mesh))
        {
            continue;
        }
        let ids = EntityIndex::of(&mesh);
        for search in &mut searches {
            for owner in search.owners_in(&mesh, &ids, location) {
                if !search.found.contains(&owner) {
                    search.found.push(owner);
                    search.has_late |= previous.is_some();
                }
            }
        }
        previous = Some(mesh);
    }

    let mut owners = Vec::new();
    for (number, search) in searches.into_iter().enumerate() {
        if search.found.is_empty() {
            let noun = match (search.is_node, location) {
                (true, Location::ElementNode) => "element at node",
                (true, _) => "node",
                (false, _) => "element",
            };
            return Err(Error::request_of(
                model.path(),
                format!("there is no {noun} {}", search.wanted),
            ));
        }
        let namesakes = search.has_late.then_some(number);
        owners.extend(
            search
                .found
                .into_iter()
                .map(|owner| NamedOwner { owner, namesakes }),
        );
    }
    Ok(owners)
}

impl Search {
    fn owners_in(&self, mesh: &Mesh, ids: &EntityIndex, location: Location) -> Vec<Owner> {
        let mut entities = self.wanted.among(ids);
        entities.retain(|entity| entity.is_node() == self.is_node);
        if !self.is_node || location != Location::ElementNode {
            return entities.into_iter().map(Owner::Entity).collect();
        }
        let index_of = |&node: &Entity| Some(ids.find(node)? as u32);
        let nodes: Vec<u32> = entities.iter().filter_map(index_of).collect();
        let meets = |&element: &usize| {
            mesh.element(element)
                .cell()
                .nodes
                .iter()
                .any(|node| nodes.contains(node))
        };
        let at_node = |element| Owner::ElementNode {
            element: ids.element(element),
            node: self.wanted.id,
        };
        (0..mesh.element_count())
            .filter(meets)
            .map(at_node)
            .collect()
    }
}

/// Whether a curve is empty, and only stands in the way of another with its id, which was meant.
/// `curves` starts with one for each owner.
pub fn is_idle_namesake(curve: usize, owners: &[NamedOwner], curves: &[Series]) -> bool {
    let has_values = |series: &Series| series.points.iter().any(|point| !point[1].is_nan());
    let Some(namesakes) = owners.get(curve).and_then(|named| named.namesakes) else {
        return false;
    };
    let mut others = owners.iter().zip(curves);
    !has_values(&curves[curve])
        && others.any(|(other, series)| other.namesakes == Some(namesakes) && has_values(series))
}
