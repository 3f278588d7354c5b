//! What can be seen of a mesh: the open faces of its solids, and its shells, beams and points.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use fringeview_model::{Block, Cells, ElementKind, Mesh, Outline, Shape};
use glam::DVec3;
use rayon::prelude::*;

use super::adjacency::{Adjacency, Behind, SolidBlock};
use super::facets;
use super::patch::{Patch, Primitives, Tag};

const CELLS_PER_TASK: usize = 1 << 14;

/// Every shell, beam and point. These never uncover anything, so they are hidden and not rebuilt.
pub fn thin_patches(mesh: &Mesh, origin: DVec3) -> Vec<Arc<Patch>> {
    let of_kind = |kind: ElementKind| {
        let mut found = Primitives::default();
        for (block, elements) in mesh.blocks().filter(|(block, _)| block.kind == kind) {
            if has_only_plain_faces(&block.cells) {
                add_plain_faces(block, elements, &mut found);
                continue;
            }
            for (index, element) in elements.enumerate() {
                let (cell, part) = (block.cells.get(index), block.parts.get(index));
                let emit =
                    &mut |corners, sides| found.push(corners, Tag::new(part, sides), element);
                match cell.shape.outline {
                    Outline::Point => emit([cell.nodes[0]; 4], 0),
                    Outline::Line => facets::line(&cell, emit),
                    _ => facets::face(&cell, 0, &mesh.nodes, emit),
                }
            }
        }
        found.into_patches(mesh, kind, origin)
    };
    [ElementKind::Shell, ElementKind::Beam, ElementKind::Point]
        .into_iter()
        .flat_map(of_kind)
        .collect()
}

fn has_only_plain_faces(cells: &Cells) -> bool {
    let is_plain = |shape: &Shape| {
        *shape == Shape::linear(Outline::Quad) || *shape == Shape::linear(Outline::Triangle)
    };
    match cells {
        Cells::Uniform { shape, .. } => is_plain(shape),
        Cells::Mixed { shapes, .. } => shapes.iter().all(is_plain),
        _ => false,
    }
}

/// Each linear quad or triangle is one primitive, so all cores can fill them in.
fn add_plain_faces(block: &Block, elements: Range<usize>, found: &mut Primitives) {
    let cells = || {
        (0..elements.len())
            .into_par_iter()
            .with_min_len(CELLS_PER_TASK)
    };
    let nodes_of = |index: usize| {
        let nodes = block.cells.listed_nodes(index..index + 1);
        nodes.expect("plain faces are listed")
    };
    // Quads and triangles follow each other in no pattern, so nothing branches on which it is.
    found.corners.par_extend(cells().map(|index| {
        let nodes = nodes_of(index);
        let corners = [nodes[0], nodes[1], nodes[2], nodes[nodes.len() - 1]];
        select_unpredictable(nodes.len() == 4, facets::quad(corners), corners)
    }));
    found.tags.par_extend(cells().map(|index| {
        let is_quad = nodes_of(index).len() == 4;
        let sides = select_unpredictable(is_quad, facets::QUAD_SIDES, facets::TRIANGLE_SIDES);
        Tag::new(block.parts.get(index), sides)
    }));
    found
        .elements
        .extend(elements.start as u32..elements.end as u32);
}

/// The faces of the shown solids that no shown solid covers; with `split_parts`, none of their own
/// part.
pub fn solid_patches(
    mesh: &Mesh,
    adjacency: &Adjacency,
    shown: &[bool],
    split_parts: bool,
    origin: DVec3,
) -> Vec<Arc<Patch>> {
    let candidates = if split_parts {
        shown.to_vec()
    } else {
        adjacency.exposed(mesh, shown)
    };
    let is_open = |part: usize, behind: Behind| match behind {
        Behind::Nothing => true,
        Behind::NoFace => false,
        Behind::Element(other) => {
            !shown[other] || split_parts && mesh.element(other).part() != part
        }
    };
    open_faces(mesh, adjacency, &candidates, is_open, origin)
}

/// Those of [`solid_patches`] that are covered while every solid is shown. The others need only
/// be hidden, so erosion costs as much as has eroded.
pub fn uncovered_patches(
    mesh: &Mesh,
    adjacency: &Adjacency,
    shown: &[bool],
    split_parts: bool,
    origin: DVec3,
) -> Vec<Arc<Patch>> {
    let is_open = |part: usize, behind: Behind| match behind {
        Behind::Nothing | Behind::NoFace => false,
        Behind::Element(other) => {
            !shown[other] && (!split_parts || mesh.element(other).part() == part)
        }
    };
    open_faces(
        mesh,
        adjacency,
        &adjacency.beside_unshown(mesh, shown),
        is_open,
        origin,
    )
}

/// Returns the faces of the candidates that are open, judged by their part and what lies behind.
fn open_faces(
    mesh: &Mesh,
    adjacency: &Adjacency,
    candidates: &[bool],
    is_open: impl Fn(usize, Behind) -> bool + Sync,
    origin: DVec3,
) -> Vec<Arc<Patch>> {
    let of_cells = |(solids, cells): (SolidBlock, Range<usize>)| {
        // Faces of one number tend to look one way, and so to be covered together.
        let mut by_face: [Primitives; 6] = Default::default();
        let flags = bytemuck::cast_slice(&candidates[solids.first_element..][cells.clone()]);
        for index in memchr::memchr_iter(1, flags).map(|offset| cells.start + offset) {
            let (part, element) = (solids.block.parts.get(index), solids.first_element + index);
            adjacency.each_face(solids, index, |face, behind| {
                if is_open(part, behind) {
                    let found = &mut by_face[face % 6];
                    let emit =
                        &mut |corners, sides| found.push(corners, Tag::new(part, sides), element);
                    facets::face(&solids.block.cells.get(index), face, &mesh.nodes, emit);
                }
            });
        }
        by_face
    };
    let of_kind = |kind: ElementKind| {
        let mut tasks = Vec::new();
        for (solids, count) in SolidBlock::all(mesh).filter(|(solids, _)| solids.block.kind == kind)
        {
            let firsts = (0..count).step_by(CELLS_PER_TASK);
            tasks.extend(firsts.map(|first| (solids, first..count.min(first + CELLS_PER_TASK))));
        }
        let pieces: Vec<_> = tasks.into_par_iter().map(of_cells).collect();
        let pieces = pieces.into_flattened();
        let mut all =
            Primitives::with_capacity(pieces.iter().map(|piece| piece.corners.len()).sum());
        for piece in pieces {
            all.append(piece);
        }
        all.into_patches(mesh, kind, origin)
    };
    [ElementKind::Solid, ElementKind::ThickShell]
        .into_iter()
        .flat_map(of_kind)
        .collect()
}

#[cfg(test)]
mod tests {
    use fringeview_model::{Ids, Membership};
    use fringeview_testkit::sample::brick;

    use super::*;

    fn face_count(mesh: &Mesh, shown: &[bool], split_parts: bool) -> usize {
        let adjacency = Adjacency::new(mesh);
        let count = |patches: Vec<Arc<Patch>>| {
            let elements = patches.iter().flat_map(|patch| &patch.elements);
            elements.filter(|&&element| shown[element as usize]).count()
        };
        let of = |shown| {
            count(solid_patches(
                mesh,
                &adjacency,
                shown,
                split_parts,
                DVec3::ZERO,
            ))
        };
        let all = vec![true; shown.len()];
        let uncovered = count(uncovered_patches(
            mesh,
            &adjacency,
            shown,
            split_parts,
            DVec3::ZERO,
        ));
        assert_eq!(
            of(&all) + uncovered,
            of(shown),
            "both ways give the same skin"
        );
        of(shown)
    }

    fn solids(nodes: Vec<[f64; 3]>, cells: Vec<Cells>) -> Mesh {
        let block = |cells| Block::new(ElementKind::Solid, cells, Ids::From(1), Membership::All(0));
        Mesh::new(
            nodes,
            Ids::From(1),
            cells.into_iter().map(block).collect(),
            1,
        )
        .unwrap()
    }

    #[test]
    fn erosion_uncovers_faces_in_listed_and_structured_blocks_alike() {
        let listed = brick([3, 3, 3], 1);
        let structured = solids(
            listed.nodes.clone(),
            vec![Cells::Grid {
                size: [4, 4, 4],
                first_node: 0,
            }],
        );
        for mesh in [listed, structured] {
            let mut shown = vec![true; 27];
            assert_eq!(face_count(&mesh, &shown, false), 54);
            shown[13] = false;
            assert_eq!(face_count(&mesh, &shown, false), 60);
            shown[4] = false;
            assert_eq!(face_count(&mesh, &shown, false), 62);
        }
    }

    #[test]
    fn parts_show_their_common_faces_only_when_split() {
        let mesh = brick([2, 2, 2], 2);
        assert_eq!(face_count(&mesh, &[true; 8], false), 24);
        assert_eq!(face_count(&mesh, &[true; 8], true), 32);
        let all_but_one = [false, true, true, true, true, true, true, true];
        assert_eq!(face_count(&mesh, &all_but_one, true), 30);
    }

    #[test]
    fn faces_match_across_shapes_and_blocks() {
        let uniform = |outline, nodes: &[u32]| Cells::Uniform {
            shape: Shape::linear(outline),
            nodes: nodes.to_vec(),
        };
        let cube = uniform(Outline::Hexahedron, &[0, 1, 3, 2, 4, 5, 7, 6]);
        let collapsed_pyramid = uniform(Outline::Hexahedron, &[4, 5, 7, 6, 8, 8, 8, 8]);
        let tetrahedron = Cells::Polyhedra {
            cell_starts: vec![0, 4],
            face_starts: vec![0, 3, 6, 9, 12],
            nodes: vec![8, 5, 4, 4, 5, 9, 5, 8, 9, 8, 4, 9],
        };
        let nodes = brick([1, 1, 2], 1).nodes;
        assert_eq!(
            face_count(
                &solids(
                    nodes.clone(),
                    vec![cube.clone(), collapsed_pyramid, tetrahedron]
                ),
                &[true; 3],
                false
            ),
            11
        );
        assert_eq!(
            face_count(&solids(nodes, vec![cube.clone(), cube]), &[true; 2], false),
            12,
            "twins hide nothing"
        );
    }
}
