//! Which nodes, elements or parts a command reports on, and what it calls them.

use std::sync::Arc;

use fringeview_analysis::{entities_of, shown_elements};
use fringeview_model::{Block, Cell, Location, Mesh, Model};

/// A flag for each entity: whether it belongs to the part, deleted or not.
pub(super) fn of_part(model: &Model, mesh: &Mesh, location: Location, part: usize) -> Vec<bool> {
    match location {
        Location::Part => (0..model.parts().len())
            .map(|index| index == part)
            .collect(),
        Location::Node
            if mesh
                .part_nodes
                .iter()
                .any(|(owner, _)| *owner as usize == part) =>
        {
            let mut flags = vec![false; mesh.nodes.len()];
            let owned = mesh
                .part_nodes
                .iter()
                .filter(|(owner, _)| *owner as usize == part);
            owned.for_each(|(_, nodes)| flags[nodes.clone()].fill(true));
            flags
        }
        _ => {
            let members = mesh.blocks().flat_map(|(block, all)| {
                (0..all.len()).map(|index| block.parts.get(index) == part)
            });
            entities_of(
                mesh,
                &members.collect::<Vec<_>>(),
                location,
                model.parts().len(),
            )
        }
    }
}

/// The entity's `kind` and `id`. A node of an element goes by its element.
pub(super) fn identify(
    model: &Model,
    mesh: &Mesh,
    location: Location,
    entity: usize,
) -> (&'static str, i64) {
    let element = match location {
        Location::Node => return (location.name(), mesh.node_ids.get(entity)),
        Location::Part => return (location.name(), model.parts()[entity].id),
        Location::Element => mesh.element(entity),
        Location::ElementNode => mesh.element(mesh.element_of_element_node(entity)),
    };
    // Results without their mesh do not say what kind an element is.
    (
        if lacks_mesh(mesh, element.block, element.cell()) {
            "element"
        } else {
            element.block.kind.name()
        },
        element.id(),
    )
}

/// The node's id for an entry of a field at the nodes of elements; `None` where only the missing mesh could tell.
pub(super) fn node_of(mesh: &Mesh, element_node: usize) -> Option<i64> {
    let element = mesh.element(mesh.element_of_element_node(element_node));
    let node = element.cell().nodes[element_node - element.element_nodes().start];
    (!lacks_mesh(mesh, element.block, element.cell())).then(|| mesh.node_ids.get(node as usize))
}

/// Whether some nodes or elements are known only from their results.
pub(super) fn awaits_mesh(mesh: &Mesh) -> bool {
    let has_no_places = !mesh.nodes.is_empty() && mesh.nodes.iter().all(|place| place[0].is_nan());
    has_no_places
        || mesh
            .blocks()
            .any(|(block, all)| !all.is_empty() && lacks_mesh(mesh, block, block.cells.get(0)))
}

fn lacks_mesh(mesh: &Mesh, block: &Block, cell: Cell) -> bool {
    block.auxiliary
        && cell
            .nodes
            .iter()
            .all(|&node| mesh.nodes[node as usize][0].is_nan())
}

/// The entities that a range is taken over. Finding a mesh's nodes is slow, so they are kept until
/// the mesh changes or an element is deleted.
pub(super) struct Living<'a> {
    model: &'a Model,
    location: Location,
    part: Option<usize>,
    mesh: Option<Arc<Mesh>>,
    /// Nodes and parts without any element, which no deletion touches.
    unattached: Vec<bool>,
    elements: Vec<bool>,
    flags: Vec<bool>,
}

impl<'a> Living<'a> {
    pub fn new(model: &'a Model, location: Location, part: Option<usize>) -> Self {
        Self {
            model,
            location,
            part,
            mesh: None,
            unattached: Vec::new(),
            elements: Vec::new(),
            flags: Vec::new(),
        }
    }

    /// A flag for each entity; `None` where all count.
    pub fn flags(&mut self, mesh: &Arc<Mesh>, alive: Option<Vec<bool>>) -> Option<&[bool]> {
        if alive.is_none()
            && self.part.is_none()
            && mesh.blocks().all(|(block, _)| block.blanked.is_none())
        {
            return None;
        }
        let part_count = self.model.parts().len();
        let parts = self
            .part
            .map(|part| of_part(self.model, mesh, Location::Part, part));
        let elements = shown_elements(mesh, parts.as_deref(), alive);
        if self.location == Location::Element {
            self.flags = elements;
            return Some(&self.flags);
        }
        let same_mesh = self
            .mesh
            .as_ref()
            .is_some_and(|known| Arc::ptr_eq(known, mesh));
        if !same_mesh {
            self.unattached = self.find_unattached(mesh);
            self.mesh = Some(mesh.clone());
        }
        if !same_mesh || elements != self.elements {
            self.flags = entities_of(mesh, &elements, self.location, part_count);
            self.flags
                .iter_mut()
                .zip(&self.unattached)
                .for_each(|(flag, unattached)| *flag |= unattached);
            self.elements = elements;
        }
        Some(&self.flags)
    }

    fn find_unattached(&self, mesh: &Mesh) -> Vec<bool> {
        let attached = entities_of(
            mesh,
            &vec![true; mesh.element_count()],
            self.location,
            self.model.parts().len(),
        );
        let in_part = self
            .part
            .map(|part| of_part(self.model, mesh, self.location, part));
        let wanted = |entity: usize| in_part.as_ref().is_none_or(|flags| flags[entity]);
        attached
            .iter()
            .enumerate()
            .map(|(entity, attached)| !attached && wanted(entity))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_without_their_mesh_have_no_kind_and_no_nodes() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let head =
            "    -1\n    57\n".to_owned() + &"NONE\n".repeat(5) + "1 1 1 5 2 1\n1 1 1\n0.0\n";
        std::fs::write(&file, head + "12 2 4 1\n7.0\n    -1\n").unwrap();
        let model = fringeview_formats::open_path(file.path()).unwrap();
        let mesh = model.mesh(1).unwrap();
        assert_eq!(
            (
                identify(&model, &mesh, Location::ElementNode, 3),
                node_of(&mesh, 3)
            ),
            (("element", 12), None)
        );
        assert!(
            awaits_mesh(&mesh) && !awaits_mesh(&fringeview_testkit::sample::brick([1, 1, 0], 1))
        );
    }
}
