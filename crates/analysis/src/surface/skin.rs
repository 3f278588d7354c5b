//! What can be seen of a mesh: the open faces of its solids, and its shells, beams and points.

use std::sync::Arc;

use fringeview_model::{ElementKind, Mesh, Outline};
use glam::DVec3;
use rayon::prelude::*;

use super::adjacency::{Adjacency, Behind, SolidBlock};
use super::facets::{self, Sides};

/// Keeps every array of a patch inside the smallest buffer binding that adapters offer, 128 MiB.
pub const MOST_PRIMITIVES: usize = 1 << 21;
const CELLS_PER_TASK: usize = 1 << 14;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Primitive {
    Face,
    Line,
    Point,
}

/// A primitive's part and its [`Sides`], as the shaders read them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(transparent)]
pub struct Tag(u32);

impl Tag {
    pub fn new(part: usize, sides: Sides) -> Self {
        Self((part as u32) << 8 | u32::from(sides))
    }

    pub fn part(self) -> usize {
        (self.0 >> 8) as usize
    }

    pub fn sides(self) -> Sides {
        self.0 as Sides
    }
}

/// Primitives of one kind of element, on vertices of their own. The shared arrays go to the GPU.
#[derive(Debug)]
pub struct Patch {
    pub kind: ElementKind,
    pub primitive: Primitive,
    /// The node of each vertex. On a contour it is the nearest node, and glyphs have none.
    pub nodes: Vec<u32>,
    /// Undeformed, and measured from an origin near the model so that single precision is enough.
    pub positions: Arc<Vec<[f32; 3]>>,
    /// The vertices of each primitive; one with fewer than four repeats its last.
    pub corners: Arc<Vec<[u32; 4]>>,
    pub tags: Arc<Vec<Tag>>,
    pub elements: Vec<u32>,
}

impl Patch {
    pub fn byte_size(&self) -> usize {
        16 * self.nodes.len() + 24 * self.corners.len()
    }
}

/// Primitives whose corners are still nodes of the mesh.
#[derive(Default)]
struct Primitives {
    corners: Vec<[u32; 4]>,
    tags: Vec<Tag>,
    elements: Vec<u32>,
}

impl Primitives {
    fn with_capacity(count: usize) -> Self {
        Self {
            corners: Vec::with_capacity(count),
            tags: Vec::with_capacity(count),
            elements: Vec::with_capacity(count),
        }
    }

    #[inline]
    fn push(&mut self, corners: [u32; 4], tag: Tag, element: usize) {
        self.corners.push(corners);
        self.tags.push(tag);
        self.elements.push(element as u32);
    }

    fn append(&mut self, mut other: Self) {
        self.corners.append(&mut other.corners);
        self.tags.append(&mut other.tags);
        self.elements.append(&mut other.elements);
    }

    fn into_patches(mut self, mesh: &Mesh, kind: ElementKind, origin: DVec3) -> Vec<Arc<Patch>> {
        let mut patches = Vec::new();
        while self.corners.len() > MOST_PRIMITIVES {
            let rest = self.corners.len() - MOST_PRIMITIVES;
            let last = Self {
                corners: self.corners.split_off(rest),
                tags: self.tags.split_off(rest),
                elements: self.elements.split_off(rest),
            };
            patches.push(last.into_patch(mesh, kind, origin));
        }
        if !self.corners.is_empty() {
            patches.push(self.into_patch(mesh, kind, origin));
        }
        patches
    }

    fn into_patch(mut self, mesh: &Mesh, kind: ElementKind, origin: DVec3) -> Arc<Patch> {
        let nodes = number_vertices(self.corners.as_flattened_mut(), mesh.nodes.len());
        let position = |&node: &u32| {
            (DVec3::from(mesh.nodes[node as usize]) - origin)
                .as_vec3()
                .to_array()
        };
        self.corners.shrink_to_fit();
        self.tags.shrink_to_fit();
        self.elements.shrink_to_fit();
        Arc::new(Patch {
            kind,
            primitive: match kind {
                ElementKind::Point => Primitive::Point,
                ElementKind::Beam => Primitive::Line,
                _ => Primitive::Face,
            },
            positions: Arc::new(
                nodes
                    .par_iter()
                    .with_min_len(CELLS_PER_TASK)
                    .map(position)
                    .collect(),
            ),
            nodes,
            corners: Arc::new(self.corners),
            tags: Arc::new(self.tags),
            elements: self.elements,
        })
    }
}

/// Turns the corners from nodes into vertices, and gives the node of each. They keep the nodes'
/// order, so that a state's values are read front to back.
fn number_vertices(corners: &mut [u32], node_count: usize) -> Vec<u32> {
    let mut is_used = vec![0_u8; node_count.next_multiple_of(64)];
    for &node in corners.iter() {
        is_used[node as usize] = 1;
    }
    // For each 64 nodes: a bit for each that is used, and how many are used before them.
    let mut count = 0;
    let summarise = |flags: &[u8; 64]| {
        let (used, before) = (pack_flags(flags), count);
        count += used.count_ones();
        (used, before)
    };
    let table: Vec<(u64, u32)> = is_used.as_chunks().0.iter().map(summarise).collect();
    if count as usize == node_count {
        return (0..count).collect();
    }
    corners
        .par_chunks_mut(4 * CELLS_PER_TASK)
        .for_each(|corners| renumber(corners, &table));
    let mut nodes = Vec::with_capacity(count as usize);
    for (first, &(mut used, _)) in (0..).step_by(64).zip(&table) {
        while used != 0 {
            nodes.push(first + used.trailing_zeros());
            used &= used - 1;
        }
    }
    nodes
}

#[multiversion::multiversion(targets("x86_64+popcnt"))]
fn renumber(corners: &mut [u32], table: &[(u64, u32)]) {
    for corner in corners {
        let (used, before) = table[*corner as usize / 64];
        *corner = before + (used & ((1 << (*corner % 64)) - 1)).count_ones();
    }
}

/// A bit for each of at most 64 bytes that are 0 or 1, from the lowest bit. Their number is a
/// multiple of 8.
#[inline]
pub fn pack_flags(flags: &[u8]) -> u64 {
    let of_eight =
        |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags
        .as_chunks()
        .0
        .iter()
        .rev()
        .fold(0, |bits, flags| bits << 8 | of_eight(flags))
}

/// Every shell, beam and point. These never uncover anything, so they are hidden and not rebuilt.
pub fn thin_patches(mesh: &Mesh, origin: DVec3) -> Vec<Arc<Patch>> {
    let of_kind = |kind: ElementKind| {
        let mut found = Primitives::default();
        for (block, elements) in mesh.blocks().filter(|(block, _)| block.kind == kind) {
            if let Some(quads) = block.cells.all_linear(Outline::Quad) {
                found
                    .corners
                    .extend(quads.iter().map(|&quad| facets::quad(quad)));
                found.tags.extend(
                    (0..quads.len())
                        .map(|index| Tag::new(block.parts.get(index), facets::QUAD_SIDES)),
                );
                found
                    .elements
                    .extend(elements.start as u32..elements.end as u32);
                continue;
            }
            found.corners.reserve(elements.len());
            found.tags.reserve(elements.len());
            found.elements.reserve(elements.len());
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

/// The faces of the shown solids that no shown solid covers; with `split_parts`, none of their own
/// part.
pub fn solid_patches(
    mesh: &Mesh,
    adjacency: &Adjacency,
    shown: &[bool],
    split_parts: bool,
    origin: DVec3,
) -> Vec<Arc<Patch>> {
    let mut candidates = if split_parts {
        shown.to_vec()
    } else {
        adjacency.exposed(mesh, shown)
    };
    candidates
        .iter_mut()
        .zip(shown)
        .for_each(|(candidate, shown)| *candidate &= shown);
    let of_kind = |kind: ElementKind| {
        let mut tasks = Vec::new();
        for (number, (block, elements)) in mesh
            .blocks()
            .enumerate()
            .filter(|(_, (block, _))| block.kind == kind)
        {
            let cells = |first: usize| first..elements.len().min(first + CELLS_PER_TASK);
            let firsts = (0..elements.len()).step_by(CELLS_PER_TASK);
            tasks.extend(firsts.map(|first| ((number, block, elements.start), cells(first))));
        }
        let pieces = tasks
            .into_par_iter()
            .map(|((number, block, first_element), cells)| {
                let place = SolidBlock {
                    number,
                    block,
                    first_element,
                };
                // Faces of one number tend to look one way, which keeps runs of covered ones
                // together.
                let mut by_face: [Primitives; 6] = Default::default();
                let flags = bytemuck::cast_slice(&candidates[first_element..][cells.clone()]);
                for index in memchr::memchr_iter(1, flags).map(|offset| cells.start + offset) {
                    adjacency.each_face(place, index, |face, behind| {
                        let open = match behind {
                            Behind::Nothing => true,
                            Behind::NoFace => false,
                            Behind::Element(other) => {
                                !shown[other]
                                    || split_parts
                                        && mesh.element(other).part() != block.parts.get(index)
                            }
                        };
                        if open {
                            let (part, element, found) = (
                                block.parts.get(index),
                                first_element + index,
                                &mut by_face[face % 6],
                            );
                            let emit = &mut |corners, sides| {
                                found.push(corners, Tag::new(part, sides), element)
                            };
                            facets::face(&block.cells.get(index), face, &mesh.nodes, emit);
                        }
                    });
                }
                by_face
            });
        let pieces = pieces.collect::<Vec<_>>().into_flattened();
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
    use fringeview_model::{Block, Cells, Ids, Membership, Shape};
    use fringeview_testkit::sample::brick;

    use super::*;

    fn face_count(mesh: &Mesh, shown: &[bool], split_parts: bool) -> usize {
        let patches = solid_patches(mesh, &Adjacency::new(mesh), shown, split_parts, DVec3::ZERO);
        patches.iter().map(|patch| patch.corners.len()).sum()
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
