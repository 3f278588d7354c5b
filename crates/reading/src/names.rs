//! What tables call a node, an element or a part.

use fringeview_model::{Block, Cell, Element, Location, Mesh, Model};

/// The entity's `kind` and `id`. A node of an element goes by its element.
pub fn identify(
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
    (kind_of(mesh, element), element.id())
}

/// Results without their mesh do not say what kind an element is.
pub fn kind_of(mesh: &Mesh, element: Element) -> &'static str {
    if element.block.auxiliary && lacks_mesh(mesh, element.block, element.cell()) {
        "element"
    } else {
        element.block.kind.name()
    }
}

/// The node's id for an entry of a field at the nodes of elements; `None` where only the missing
/// mesh could tell.
pub fn node_of(mesh: &Mesh, element_node: usize) -> Option<i64> {
    let element = mesh.element(mesh.element_of_element_node(element_node));
    let node = element.node_at(element_node) as usize;
    (!lacks_mesh(mesh, element.block, element.cell())).then(|| mesh.node_ids.get(node))
}

/// Whether some nodes or elements are known only from their results.
pub fn awaits_mesh(mesh: &Mesh) -> bool {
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
