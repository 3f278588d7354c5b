//! The named groups of a file or of its keyword deck, by their members' ids.

use fringeview_model::{Progress, Result};

use crate::{OpenRun, names};

pub struct Set {
    pub name: String,
    /// Each is a kind and an id.
    pub elements: Vec<(&'static str, i64)>,
    pub node_ids: Vec<i64>,
}

/// Returns those of the undeformed mesh.
pub fn sets(open: &OpenRun, progress: &Progress) -> Result<Vec<Set>> {
    let mesh = open.with_deck(progress)?.model.mesh(0)?;
    let element = |index| {
        let element = mesh.element(index);
        (names::kind_of(&mesh, element), element.id())
    };
    let sets = mesh.groups.iter().map(|group| Set {
        name: group.name.clone(),
        elements: below(&group.members.elements, mesh.element_count())
            .map(element)
            .collect(),
        node_ids: below(&group.members.nodes, mesh.nodes.len())
            .map(|node| mesh.node_ids.get(node))
            .collect(),
    });
    Ok(sets.collect())
}

fn below(indices: &[u32], count: usize) -> impl Iterator<Item = usize> {
    let indices = indices.iter().map(|&index| index as usize);
    indices.filter(move |&index| index < count)
}
