//! Lets the colours of solids show through the boundary parts that lie on them.
//!
//! A flow solver writes its boundaries as parts of shells with nodes of their own, and many fields
//! for the volume alone. Shells are drawn over the faces that they lie on, so the whole picture
//! would be grey. A shell without a value is therefore left out where the solid under it has one.

use std::collections::{HashMap, HashSet};

use fringeview_model::{ElementKind, Mesh, Outline};
use fringeview_view::Item;

use crate::fringe::Fringe;
use crate::skin::{Skin, hidden_bits};

/// A shell, and a solid that has it as a face.
pub(super) struct Covering {
    shell: usize,
    solid: usize,
}

type Place = [u64; 3];

fn place(mesh: &Mesh, node: u32) -> Place {
    // Adding zero makes one number of 0 and -0.
    mesh.nodes[node as usize].map(|coordinate| (coordinate + 0.0).to_bits())
}

fn sorted_places(mesh: &Mesh, nodes: &[u32]) -> Vec<Place> {
    let mut places: Vec<Place> = nodes.iter().map(|&node| place(mesh, node)).collect();
    places.sort_unstable();
    places
}

pub(super) fn find_coverings(mesh: &Mesh) -> Vec<Covering> {
    let mut shells: HashMap<Vec<Place>, Vec<usize>> = HashMap::new();
    for (block, elements) in mesh
        .blocks()
        .filter(|(block, _)| block.kind == ElementKind::Shell)
    {
        for (index, shell) in elements.enumerate() {
            let corners = sorted_places(mesh, block.cells.get(index).corners());
            shells.entry(corners).or_default().push(shell);
        }
    }
    let corners: HashSet<&Place> = shells.keys().flatten().collect();
    let is_corner: Vec<bool> = (0..mesh.nodes.len() as u32)
        .map(|node| corners.contains(&place(mesh, node)))
        .collect();
    let (mut coverings, mut nodes) = (Vec::new(), Vec::new());
    for (block, elements) in mesh.blocks().filter(|(block, _)| block.kind.has_volume()) {
        for (index, solid) in elements.enumerate() {
            let cell = block.cells.get(index);
            for face in 0..cell.face_count() {
                nodes.clear();
                match cell.shape.outline {
                    Outline::Polyhedron => nodes.extend_from_slice(cell.polyhedron_face(face)),
                    outline => nodes.extend(
                        outline.faces()[face]
                            .iter()
                            .map(|&corner| cell.nodes[usize::from(corner)]),
                    ),
                }
                if nodes.iter().all(|&node| is_corner[node as usize])
                    && let Some(shells) = shells.get(&sorted_places(mesh, &nodes))
                {
                    coverings.extend(shells.iter().map(|&shell| Covering { shell, solid }));
                }
            }
        }
    }
    coverings
}

/// Hides the shells of `items` that have no value and lie on a shown solid that has one.
pub(super) fn uncover_solids(items: &mut [Item], skin: &Skin, fringe: &Fringe, shown: &[bool]) {
    let mesh = &skin.mesh;
    let has_value = |element: usize| {
        let first = mesh.element(element).cell().nodes.first().copied();
        first.is_some_and(|node| !fringe.at(element, node).is_nan())
    };
    // Where parts have their own nodes, they also have their values or none, block by block.
    let has_block = |kind: ElementKind, with_values: bool| {
        mesh.blocks().any(|(block, elements)| {
            block.kind == kind && !elements.is_empty() && has_value(elements.start) == with_values
        })
    };
    if mesh.part_nodes.is_empty()
        || !has_block(ElementKind::Shell, false)
        || !has_block(ElementKind::Solid, true)
    {
        return;
    }
    let mut drawn = shown.to_vec();
    for &Covering { shell, solid } in skin.coverings() {
        if shown[solid] && has_value(solid) && !has_value(shell) {
            drawn[shell] = false;
        }
    }
    let hidden_in = hidden_bits(&drawn);
    for item in items {
        if item.patch.kind == ElementKind::Shell {
            item.hidden = hidden_in(&item.patch);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use fringeview_model::{
        Block, Cells, Field, Ids, Location, Membership, Precision, Progress, Shape, ValueType,
    };
    use fringeview_testkit::sample::{self, SampleState};
    use fringeview_view::Settings;

    use super::*;
    use crate::{Builder, FrameRequest, Runs};

    /// Returns the hidden flags of two shells: one on a cube's floor, and one across the cube.
    fn hidden_shells(values: &[f32]) -> u32 {
        let cube = sample::brick([1, 1, 1], 1);
        let cells = Cells::Uniform {
            shape: Shape::linear(Outline::Quad),
            nodes: vec![8, 9, 11, 10, 8, 9, 15, 14],
        };
        let shells = Block::new(ElementKind::Shell, cells, Ids::From(1), Membership::All(1));
        let blocks = vec![cube.element(0).block.clone(), shells];
        let mut mesh = Mesh::new(cube.nodes.repeat(2), Ids::From(1), blocks, 2).unwrap();
        mesh.part_nodes = vec![(0, 0..8), (1, 8..16)];
        let field = Field::new("p", Location::Element, ValueType::Scalar, Precision::Single);
        let state = SampleState {
            values: vec![sample::rows(values, 1)],
            ..SampleState::default()
        };
        let runs = Runs::new(Arc::new(sample::model(mesh, 2, vec![field], vec![state])));
        let mut settings = Settings::default();
        settings.fringe.field = Some("p".into());
        let request = FrameRequest::new(runs.first(), &settings, 1).unwrap();
        let frame = Builder::default()
            .build(&request, &Progress::default())
            .unwrap();
        let shells = frame
            .items
            .iter()
            .find(|item| item.patch.kind == ElementKind::Shell);
        shells.unwrap().hidden.as_ref().map_or(0, |bits| bits[0])
    }

    #[test]
    fn a_shell_without_a_value_gives_way_to_the_solid_under_it() {
        assert_eq!(hidden_shells(&[1.0]), 0b01);
        assert_eq!(hidden_shells(&[1.0, 2.0, 3.0]), 0);
        assert_eq!(hidden_shells(&[f32::NAN]), 0);
    }
}
