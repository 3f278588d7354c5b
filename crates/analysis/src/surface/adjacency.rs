//! Which solid lies behind each face of each solid.
//!
//! Found once for a mesh, so that erosion and hidden parts change the skin without matching faces
//! again. Faces are chained by their lowest node, and the few in each chain are told apart by a
//! 64-bit digest of their nodes.

use std::hint::select_unpredictable;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use fringeview_model::{Block, Cell, Cells, Mesh, Outline};
use rayon::prelude::*;

/// The face has no solid behind it.
const OPEN: u32 = u32::MAX;
/// The face has no area, or the cell has fewer faces than it has slots.
const NO_FACE: u32 = u32::MAX - 1;
const SLOTS_PER_CELL: usize = 6;
const LONGEST_SEARCHED: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Behind {
    Nothing,
    Element(usize),
    NoFace,
}

/// A block of solids, with its place in the mesh.
#[derive(Clone, Copy)]
pub(super) struct SolidBlock<'a> {
    pub number: usize,
    pub block: &'a Block,
    pub first_element: usize,
}

impl<'a> SolidBlock<'a> {
    /// Returns each with the number of its cells.
    pub fn all(mesh: &'a Mesh) -> impl Iterator<Item = (Self, usize)> {
        let blocks = mesh.blocks().enumerate();
        blocks
            .filter(|(_, (block, _))| block.kind.has_volume())
            .map(|(number, (block, elements))| {
                (
                    Self {
                        number,
                        block,
                        first_element: elements.start,
                    },
                    elements.len(),
                )
            })
    }
}

pub struct Adjacency {
    /// The element behind each slot. A slot is a face of a cell; structured blocks have none.
    behind: Vec<u32>,
    /// The first slot of each block.
    block_starts: Vec<usize>,
    /// For each element: whether it has a face with nothing behind it.
    bordering: Vec<bool>,
    /// The elements with a face that more than two solids have. What lies behind such a face need
    /// not have it behind its own.
    crowded: Vec<u32>,
}

impl Adjacency {
    pub fn new(mesh: &Mesh) -> Self {
        let blocks: Vec<_> = mesh
            .blocks()
            .map(|(block, elements)| (block, elements.start))
            .collect();
        let mut block_starts = vec![0];
        for (block, _) in &blocks {
            block_starts.push(
                block_starts[block_starts.len() - 1] + slots_before(block, block.cells.len()),
            );
        }
        let mut slots = vec![0; block_starts[blocks.len()]];
        let mut node_sums = vec![
            0;
            if slots.is_empty() {
                0
            } else {
                mesh.element_count()
            }
        ];
        for ((block, first), ends) in blocks
            .iter()
            .zip(block_starts.windows(2))
            .filter(|(_, ends)| ends[0] < ends[1])
        {
            note_faces(
                block,
                &mut slots[ends[0]..ends[1]],
                &mut node_sums[*first..],
            );
        }

        // Each slot now becomes the link to the previous slot with the same lowest node.
        let mut chains = vec![
            OPEN;
            if slots.is_empty() {
                0
            } else {
                mesh.nodes.len()
            }
        ];
        for (slot, entry) in slots
            .iter_mut()
            .enumerate()
            .filter(|(_, entry)| **entry != NO_FACE)
        {
            *entry = std::mem::replace(&mut chains[*entry as usize], slot as u32);
        }

        let slots: Vec<AtomicU32> = slots.into_iter().map(AtomicU32::new).collect();
        let bordering: Vec<AtomicBool> = (0..mesh.element_count())
            .map(|_| AtomicBool::new(false))
            .collect();
        let bricks: Vec<_> = blocks
            .iter()
            .map(|(block, _)| block.cells.all_linear(Outline::Hexahedron))
            .collect();
        let crowded = chains.par_chunks(4096).flat_map_iter(|chains| {
            let (mut faces, mut crowded, mut number) = (Vec::new(), Vec::new(), 0);
            for &first in chains {
                faces.clear();
                let mut slot = first;
                while slot != OPEN {
                    if !(block_starts[number]..block_starts[number + 1]).contains(&(slot as usize))
                    {
                        number = block_starts.partition_point(|&start| start <= slot as usize) - 1;
                    }
                    let ((block, first_element), own) =
                        (blocks[number], slot as usize - block_starts[number]);
                    let (index, key) = match bricks[number] {
                        Some(bricks) => {
                            let (index, face) = (own / SLOTS_PER_CELL, own % SLOTS_PER_CELL);
                            (index, quad_key(brick_face(&bricks[index], face)))
                        }
                        None => {
                            let index = cell_of_slot(block, own);
                            (
                                index,
                                face_key(&block.cells.get(index), own - slots_before(block, index)),
                            )
                        }
                    };
                    let (element, next) =
                        (first_element + index, slots[slot as usize].load(Relaxed));
                    match key.map(digest_of) {
                        Some(digest) => {
                            faces.push(Face {
                                digest,
                                slot,
                                element: element as u32,
                                node_sum: node_sums[element],
                            });
                        }
                        None => slots[slot as usize].store(NO_FACE, Relaxed),
                    }
                    slot = next;
                }
                pair_up(&mut faces, &slots, &bordering, &mut crowded);
            }
            crowded
        });
        Self {
            crowded: crowded.collect(),
            behind: slots.into_iter().map(AtomicU32::into_inner).collect(),
            block_starts,
            bordering: bordering.into_iter().map(AtomicBool::into_inner).collect(),
        }
    }

    /// A flag for each element: whether it is shown, and may have a face that no shown solid
    /// covers.
    pub(super) fn exposed(&self, mesh: &Mesh, shown: &[bool]) -> Vec<bool> {
        let mut exposed = self.beside_unshown(mesh, shown);
        for (solids, count) in SolidBlock::all(mesh) {
            let is_grid = matches!(solids.block.cells, Cells::Grid { .. });
            for element in solids.first_element..solids.first_element + count {
                exposed[element] |= shown[element] & (is_grid | self.bordering[element]);
            }
        }
        exposed
    }

    /// A flag for each element: whether it is shown, and may have a solid behind it that is not.
    /// Nearly all solids are buried, so this starts from those that are not shown.
    pub(super) fn beside_unshown(&self, mesh: &Mesh, shown: &[bool]) -> Vec<bool> {
        let unshown = |solids: SolidBlock, count: usize| {
            memchr::memchr_iter(
                0,
                bytemuck::cast_slice(&shown[solids.first_element..][..count]),
            )
        };
        // Under a threshold, it may be the shown ones that are few.
        let surplus =
            |(solids, count)| 2 * unshown(solids, count).count() as isize - count as isize;
        if SolidBlock::all(mesh).map(surplus).sum::<isize>() > 0 {
            return shown.to_vec();
        }
        let mut flags = vec![false; shown.len()];
        for &element in &self.crowded {
            flags[element as usize] = shown[element as usize];
        }
        for (solids, count) in SolidBlock::all(mesh) {
            for index in unshown(solids, count) {
                self.each_face(solids, index, |_, behind| {
                    if let Behind::Element(other) = behind {
                        flags[other] = shown[other];
                    }
                });
            }
        }
        flags
    }

    /// Calls `visit` with each face of one cell of the block.
    #[inline]
    pub(super) fn each_face(
        &self,
        SolidBlock {
            number,
            block,
            first_element,
        }: SolidBlock,
        index: usize,
        mut visit: impl FnMut(usize, Behind),
    ) {
        if let Cells::Grid { size, .. } = &block.cells {
            let mut stride = 1;
            for (axis, cells) in size
                .map(|nodes| (nodes as usize - 1).max(1))
                .into_iter()
                .enumerate()
            {
                let (place, element) = (index / stride % cells, first_element + index);
                visit(
                    2 * axis,
                    if place == 0 {
                        Behind::Nothing
                    } else {
                        Behind::Element(element - stride)
                    },
                );
                visit(
                    2 * axis + 1,
                    if place + 1 == cells {
                        Behind::Nothing
                    } else {
                        Behind::Element(element + stride)
                    },
                );
                stride *= cells;
            }
            return;
        }
        let slots = &self.behind[self.block_starts[number]..]
            [slots_before(block, index)..slots_before(block, index + 1)];
        for (face, &behind) in slots.iter().enumerate() {
            let behind = match behind {
                OPEN => Behind::Nothing,
                NO_FACE => Behind::NoFace,
                element => Behind::Element(element as usize),
            };
            visit(face, behind);
        }
    }
}

#[inline]
fn slots_before(block: &Block, index: usize) -> usize {
    match &block.cells {
        _ if !block.kind.has_volume() => 0,
        Cells::Grid { .. } => 0,
        Cells::Polyhedra { cell_starts, .. } => cell_starts[index] as usize,
        _ => index * SLOTS_PER_CELL,
    }
}

#[inline]
fn cell_of_slot(block: &Block, slot: usize) -> usize {
    match &block.cells {
        Cells::Polyhedra { cell_starts, .. } => {
            cell_starts.partition_point(|&start| start as usize <= slot) - 1
        }
        _ => slot / SLOTS_PER_CELL,
    }
}

/// Gives each slot its face's lowest node, and each cell the sum of its scattered nodes. The rest
/// of a face's key is found only when it is compared, since fresh memory to keep it in costs more.
fn note_faces(block: &Block, slots: &mut [u32], node_sums: &mut [u32]) {
    let lowest = |[a, b, c, d]: [u32; 4]| a.min(b).min(c.min(d));
    let sum_of = |nodes: &[u32]| {
        nodes
            .iter()
            .copied()
            .map(scattered)
            .fold(0, u32::wrapping_add)
    };
    let note = |index: usize, slots: &mut [u32]| {
        let cell = block.cells.get(index);
        let faces = cell.face_count();
        for (face, slot) in slots.iter_mut().enumerate() {
            *slot = match cell.shape.outline {
                _ if face >= faces => NO_FACE,
                Outline::Polyhedron => cell
                    .polyhedron_face(face)
                    .iter()
                    .copied()
                    .min()
                    .unwrap_or(NO_FACE),
                _ => lowest(face_corners(&cell, face)),
            };
        }
        sum_of(&cell.nodes)
    };
    if matches!(block.cells, Cells::Polyhedra { .. }) {
        for (index, sum) in node_sums[..block.cells.len()].iter_mut().enumerate() {
            *sum = note(
                index,
                &mut slots[slots_before(block, index)..slots_before(block, index + 1)],
            );
        }
        return;
    }
    let cells = (slots.as_chunks_mut::<SLOTS_PER_CELL>().0, node_sums)
        .into_par_iter()
        .with_min_len(4096);
    match block.cells.all_linear(Outline::Hexahedron) {
        Some(bricks) => cells.zip(bricks).for_each(|((slots, sum), brick)| {
            (*slots, *sum) = (
                std::array::from_fn(|face| lowest(brick_face(brick, face))),
                sum_of(brick),
            );
        }),
        None => cells
            .enumerate()
            .for_each(|(index, (slots, sum))| *sum = note(index, slots)),
    }
}

/// The plain numbers of two neighbours' nodes often have the same sum.
#[inline(always)]
fn scattered(node: u32) -> u32 {
    let mixed = node.wrapping_mul(0x9e37_79b1);
    let mixed = (mixed ^ mixed >> 16).wrapping_mul(0x85eb_ca6b);
    mixed ^ mixed >> 13
}

/// The corners of each face of each outline, in the order of their declaration. A triangle repeats
/// its last, and a face that the outline lacks has no area.
const FACE_CORNERS: [[[u8; 4]; SLOTS_PER_CELL]; Outline::Polyhedron as usize + 1] = {
    let mut table = [[[0; 4]; SLOTS_PER_CELL]; Outline::Polyhedron as usize + 1];
    let outlines = [
        Outline::Triangle,
        Outline::Quad,
        Outline::Tetrahedron,
        Outline::Pyramid,
        Outline::Wedge,
        Outline::Hexahedron,
    ];
    let mut slot = 0;
    while slot < outlines.len() * SLOTS_PER_CELL {
        let (outline, face) = (outlines[slot / SLOTS_PER_CELL], slot % SLOTS_PER_CELL);
        if face < outline.faces().len() {
            let corners = outline.faces()[face];
            table[outline as usize][face] = [
                corners[0],
                corners[1],
                corners[2],
                corners[corners.len() - 1],
            ];
        }
        slot += 1;
    }
    table
};

/// As [`face_corners`], for the cells that most large models are made of.
#[inline(always)]
fn brick_face(brick: &[u32; 8], face: usize) -> [u32; 4] {
    let [a, b, c, d] = FACE_CORNERS[Outline::Hexahedron as usize][face];
    [
        brick[a as usize % 8],
        brick[b as usize % 8],
        brick[c as usize % 8],
        brick[d as usize % 8],
    ]
}

/// The cell must not be a polyhedron.
#[inline(always)]
fn face_corners(cell: &Cell, face: usize) -> [u32; 4] {
    let ([a, b, c, d], nodes) = (
        FACE_CORNERS[cell.shape.outline as usize][face],
        &*cell.nodes,
    );
    [
        nodes[a as usize],
        nodes[b as usize],
        nodes[c as usize],
        nodes[d as usize],
    ]
}

/// It digests all but the lowest node. Two keys that share their last node never share a digest.
#[inline(always)]
fn digest_of([_, b, c, d]: [u32; 4]) -> u64 {
    let mixed = u64::from(d).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (u64::from(b) << 32 | u64::from(c)) ^ (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// The same for a face however it is listed, its lowest node first; `None` where it has no area.
#[inline(always)]
fn face_key(cell: &Cell, face: usize) -> Option<[u32; 4]> {
    let corners = if cell.shape.outline == Outline::Polyhedron {
        match *cell.polyhedron_face(face) {
            [a, b, c] => [a, b, c, c],
            [a, b, c, d] => [a, b, c, d],
            ref nodes if nodes.len() < 3 => return None,
            ref nodes => {
                let scatter = |node: &u32| {
                    (u64::from(*node) + 1)
                        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
                        .wrapping_pow(3)
                };
                let sum = nodes.iter().map(scatter).fold(0, u64::wrapping_add);
                return Some([
                    *nodes.iter().min()?,
                    u32::MAX,
                    sum as u32,
                    (sum >> 32) as u32,
                ]);
            }
        }
    } else {
        face_corners(cell, face)
    };
    match corners {
        [a, b, c, d] if c == d => triangle_key([a, b, c]),
        _ => quad_key(corners),
    }
}

/// As [`quad_key`], which would have to guess where the repeated node ends up.
#[inline(always)]
fn triangle_key([a, b, c]: [u32; 3]) -> Option<[u32; 4]> {
    let (lowest, highest) = (a.min(b).min(c), a.max(b).max(c));
    let middle = a ^ b ^ c ^ lowest ^ highest;
    (lowest < middle && middle < highest).then_some([lowest, middle, highest, highest])
}

#[inline(always)]
fn quad_key([a, b, c, d]: [u32; 4]) -> Option<[u32; 4]> {
    let order = |one: u32, other: u32| (one.min(other), one.max(other));
    let ((a, b), (c, d)) = (order(a, b), order(c, d));
    let ((a, c), (b, d)) = (order(a, c), order(b, d));
    let (b, c) = order(b, c);
    match (a == b, b == c, c == d) {
        (false, false, _) => Some([a, b, c, d]),
        (true, false, false) => Some([a, c, d, d]),
        (false, true, false) => Some([a, b, d, d]),
        _ => None,
    }
}

#[derive(Clone, Copy)]
struct Face {
    digest: u64,
    slot: u32,
    element: u32,
    /// Equal for cells that lie on top of each other, which must not hide each other's faces.
    node_sum: u32,
}

fn pair_up(
    faces: &mut [Face],
    slots: &[AtomicU32],
    bordering: &[AtomicBool],
    crowded: &mut Vec<u32>,
) {
    // Each face is moved up to its twin. That takes fewer guesses than sorting a short list.
    if faces.len() <= LONGEST_SEARCHED {
        for first in 0..faces.len().saturating_sub(1) {
            let digest = faces[first].digest;
            let twin = (first + 1..faces.len()).fold(first + 1, |twin, other| {
                select_unpredictable(faces[other].digest == digest, other, twin)
            });
            faces.swap(first + 1, twin);
        }
    } else {
        faces.sort_unstable_by_key(|face| face.digest);
    }
    for twins in faces.chunk_by(|one, other| one.digest == other.digest) {
        for face in twins {
            let behind = twins
                .iter()
                .take(8)
                .find(|other| other.node_sum != face.node_sum);
            slots[face.slot as usize].store(behind.map_or(OPEN, |other| other.element), Relaxed);
            if behind.is_none() {
                bordering[face.element as usize].store(true, Relaxed);
            } else if twins.len() > 2 {
                crowded.push(face.element);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::{ElementKind, Ids, Membership, Shape};

    use super::*;

    fn inner_face_count(bricks: [[u32; 8]; 2]) -> usize {
        let cells = Cells::Uniform {
            shape: Shape::linear(Outline::Hexahedron),
            nodes: bricks.concat(),
        };
        let block = Block::new(ElementKind::Solid, cells, Ids::From(1), Membership::All(0));
        let mesh = Mesh::new(vec![[0.0; 3]; 12], Ids::From(1), vec![block], 1).unwrap();
        let behind = Adjacency::new(&mesh).behind;
        behind.into_iter().filter(|&other| other != OPEN).count()
    }

    #[test]
    fn neighbours_cover_each_other_whatever_their_nodes_add_up_to_and_doubles_do_not() {
        let lower = [0, 3, 4, 7, 8, 9, 10, 11];
        assert_eq!(inner_face_count([lower, [8, 9, 10, 11, 1, 2, 5, 6]]), 2);
        assert_eq!(inner_face_count([lower, lower]), 0);
    }
}
