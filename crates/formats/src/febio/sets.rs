//! The groups of a mesh: its node and element sets, and its named domains, surfaces, facet sets and
//! edges.

use std::collections::{HashMap, HashSet};

use fringeview_model::{Group, Members, Mesh, Result};

use super::chunk::Chunk;
use super::geometry::Region;
use super::tag::{self, Section};

pub(super) fn groups(
    chunk: Chunk,
    mesh: &Mesh,
    regions: &HashMap<Section, Vec<Option<Region>>>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Group>> {
    let mut groups = Groups::default();
    let mut by_id = None;
    for section in [tag::NODE_SETS, tag::ELEMENT_SETS] {
        for (position, entry) in chunk.entries(section)?.into_iter().enumerate() {
            let listed = entry
                .find(section.list())?
                .into_iter()
                .flat_map(Chunk::words);
            let (count, mut members) = (
                entry.find(section.list())?.map_or(0, |it| it.words().len()),
                Members::default(),
            );
            if section == tag::NODE_SETS {
                members.nodes = listed
                    .filter(|&node| (node as usize) < mesh.nodes.len())
                    .collect();
                if members.nodes.len() < count {
                    warnings.push(
                        entry
                            .error("a node set lists nodes that the mesh lacks")
                            .to_string(),
                    );
                }
            } else {
                members.elements =
                    with_ids(by_id.get_or_insert_with(|| elements_by_id(mesh)), listed);
            }
            let name = Some(entry.entry_name(section)?).filter(|name| !name.is_empty());
            groups.add(
                name.unwrap_or_else(|| format!("{} {}", section.noun, position + 1)),
                section,
                members,
            );
        }
    }
    let elements: Vec<_> = mesh.blocks().map(|(_, elements)| elements).collect();
    for section in [tag::DOMAINS, tag::FACET_SETS, tag::SURFACES, tag::EDGES] {
        for region in regions
            .get(&section)
            .into_iter()
            .flatten()
            .flatten()
            .filter(|region| !region.name.is_empty())
        {
            let elements = elements[region.block]
                .clone()
                .map(|element| element as u32)
                .collect();
            groups.add(
                region.name.clone(),
                section,
                Members {
                    elements,
                    nodes: Vec::new(),
                },
            );
        }
    }
    Ok(groups.list)
}

#[derive(Default)]
struct Groups {
    list: Vec<Group>,
    by_name: HashMap<String, usize>,
}

impl Groups {
    /// FEBio repeats a domain as an element set of the same name; once is enough.
    fn add(&mut self, mut name: String, section: Section, members: Members) {
        if let Some(&namesake) = self.by_name.get(&name) {
            if self.list[namesake].members == members {
                return;
            }
            name = format!("{name} ({})", section.noun);
        }
        while self.by_name.contains_key(&name) {
            name = format!("{name} ({})", self.list.len() + 1);
        }
        self.by_name.insert(name.clone(), self.list.len());
        self.list.push(Group { name, members });
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ElementId {
    id: u32,
    element: u32,
    block: usize,
}

/// Lists the elements of the domains, sorted by id.
fn elements_by_id(mesh: &Mesh) -> Vec<ElementId> {
    let mut sorted = Vec::new();
    for (position, (block, elements)) in mesh
        .blocks()
        .enumerate()
        .filter(|(_, (block, _))| !block.auxiliary)
    {
        sorted.extend(elements.enumerate().map(|(index, at)| ElementId {
            id: block.ids.get(index) as u32,
            element: at as u32,
            block: position,
        }));
    }
    sorted.sort_unstable();
    sorted
}

/// An id can repeat between domains. It then means the element in a domain that the set's other ids
/// are in.
fn with_ids(sorted: &[ElementId], ids: impl Iterator<Item = u32>) -> Vec<u32> {
    let candidates: Vec<_> = ids
        .map(|id| {
            &sorted
                [sorted.partition_point(|it| it.id < id)..sorted.partition_point(|it| it.id <= id)]
        })
        .collect();
    let certain: HashSet<usize> = candidates
        .iter()
        .filter(|found| found.len() == 1)
        .map(|found| found[0].block)
        .collect();
    let chosen = candidates.iter().filter_map(|found| {
        found
            .iter()
            .find(|it| certain.contains(&it.block))
            .or(found.first())
    });
    chosen.map(|found| found.element).collect()
}
