//! Finds the entities of one mesh in another by their user ids.

use std::collections::HashMap;
use std::hash::Hash;

use fringeview_model::{Location, Mesh, Model};

/// Stands for "no counterpart" in a list of indices.
pub(super) const UNMATCHED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub model: &'a Model,
    pub mesh: &'a Mesh,
}

/// Returns the index in `other` of each entity of `own` at `location`. An id that fits several
/// things matches nothing.
pub(super) fn counterparts(own: Side, other: Side, location: Location) -> Vec<u32> {
    match location {
        Location::Part => {
            let ids = |side: Side| {
                side.model
                    .parts()
                    .iter()
                    .map(|part| part.id)
                    .collect::<Vec<_>>()
            };
            by_key(&ids(own), &ids(other), |_, _| false)
        }
        Location::Node => {
            // A copy in another format has no clouds, and goes by the ids alone.
            let knows_clouds = std::ptr::eq(own.model, other.model)
                || !own.mesh.clouds.is_empty() && !other.mesh.clouds.is_empty();
            let cloud_of = |mesh: &Mesh, node: usize| {
                let mut clouds = mesh.clouds.iter();
                clouds
                    .position(|cloud| knows_clouds && cloud.nodes.contains(&node))
                    .map(|at| at as u32)
            };
            let ids = |mesh: &Mesh| {
                (0..mesh.nodes.len())
                    .map(|node| (mesh.node_ids.get(node), cloud_of(mesh, node)))
                    .collect::<Vec<_>>()
            };
            // Formats whose parts each have their own nodes repeat the nodes that parts share.
            by_key(&ids(own.mesh), &ids(other.mesh), |one, twin| {
                other.mesh.nodes[one] == other.mesh.nodes[twin]
            })
        }
        Location::Element => elements(own, other),
        Location::ElementNode => {
            let mut found = Vec::with_capacity(own.mesh.element_node_count());
            for (element, twin) in elements(own, other).into_iter().enumerate() {
                let twin = (twin != UNMATCHED).then(|| other.mesh.element(twin as usize));
                found.extend(own.mesh.element(element).cell().nodes.iter().map(|&node| {
                    let is_same = |other_node: &u32| {
                        other.mesh.node_ids.get(*other_node as usize)
                            == own.mesh.node_ids.get(node as usize)
                    };
                    let entry = twin.and_then(|twin| {
                        Some(
                            twin.element_nodes().start
                                + twin.cell().nodes.iter().position(is_same)?,
                        )
                    });
                    entry.map_or(UNMATCHED, |entry| entry as u32)
                }));
            }
            found
        }
    }
}

/// Formats differ on what a thick shell is, so volumes are one kind here. Where ids repeat, the
/// part decides.
fn elements(own: Side, other: Side) -> Vec<u32> {
    let keys = |side: Side, with_part: bool| {
        let mut keys = Vec::with_capacity(side.mesh.element_count());
        for (block, all) in side.mesh.blocks() {
            let kind = if block.kind.has_volume() {
                0
            } else {
                block.kind as u8
            };
            let part = |index| {
                if with_part {
                    side.model.parts()[block.parts.get(index)].id
                } else {
                    0
                }
            };
            keys.extend((0..all.len()).map(|index| (kind, block.ids.get(index), part(index))));
        }
        keys
    };
    let matches = |with_part| by_key(&keys(own, with_part), &keys(other, with_part), |_, _| false);
    let mut found = matches(false);
    let mut claims = vec![0u8; other.mesh.element_count()];
    found
        .iter()
        .filter(|&&twin| twin != UNMATCHED)
        .for_each(|&twin| claims[twin as usize] = claims[twin as usize].saturating_add(1));
    let is_doubtful = |twin: u32| twin == UNMATCHED || claims[twin as usize] > 1;
    if found.iter().any(|&twin| is_doubtful(twin)) {
        found
            .iter_mut()
            .zip(matches(true))
            .filter(|(twin, _)| is_doubtful(**twin))
            .for_each(|(twin, by_part)| *twin = by_part);
    }
    found
}

fn by_key<Key: Eq + Hash>(
    own: &[Key],
    other: &[Key],
    are_one: impl Fn(usize, usize) -> bool,
) -> Vec<u32> {
    if own == other {
        return (0..own.len() as u32).collect();
    }
    let mut places: HashMap<&Key, u32> = HashMap::with_capacity(other.len());
    for (index, key) in other.iter().enumerate() {
        let place = places.entry(key).or_insert(index as u32);
        if *place != UNMATCHED && *place != index as u32 && !are_one(*place as usize, index) {
            *place = UNMATCHED;
        }
    }
    own.iter()
        .map(|key| places.get(key).copied().unwrap_or(UNMATCHED))
        .collect()
}
