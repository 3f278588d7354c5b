//! Which solid lies behind each face of each solid.
//!
//! Found once for a mesh, so that erosion and hidden parts change the skin without matching faces
//! again. Nothing is hashed: faces are chained by their lowest node, and each short chain is sorted.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::model::{Block, Cell, Cells, Mesh, Outline};

/// The face has no solid behind it.
const OPEN: u32 = u32::MAX;
/// The face has no area, or the cell has fewer faces than it has slots.
const NO_FACE: u32 = u32::MAX - 1;
const SLOTS_PER_CELL: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Behind {
    Nothing,
    Element(usize),
    NoFace,
}

pub(crate) struct Adjacency {
    /// The element behind each slot. A slot is a face of a cell; structured blocks have none.
    behind: Vec<u32>,
    /// The first slot of each block.
    block_starts: Vec<usize>,
}

impl Adjacency {
    pub fn new(mesh: &Mesh) -> Self {
        let blocks: Vec<_> = mesh.blocks().map(|(block, elements)| (block, elements.start)).collect();
        let mut block_starts = vec![0];
        for (block, _) in &blocks {
            block_starts.push(block_starts[block_starts.len() - 1] + slots_before(block, block.cells.len()));
        }
        let mut slots = vec![0; block_starts[blocks.len()]];
        for ((block, _), ends) in blocks.iter().zip(block_starts.windows(2)) {
            note_lowest_nodes(block, &mut slots[ends[0]..ends[1]]);
        }
        // Each slot now becomes the link to the previous slot with the same lowest node.
        let mut chains = vec![OPEN; if slots.is_empty() { 0 } else { mesh.nodes.len() }];
        for (slot, entry) in slots.iter_mut().enumerate().filter(|(_, entry)| **entry != NO_FACE) {
            *entry = std::mem::replace(&mut chains[*entry as usize], slot as u32);
        }
        let slots: Vec<AtomicU32> = slots.into_iter().map(AtomicU32::new).collect();
        chains.par_chunks(4096).for_each(|chains| {
            let (mut faces, mut block) = (Vec::new(), 0);
            for &first in chains {
                faces.clear();
                let mut slot = first;
                while slot != OPEN {
                    if !(block_starts[block]..block_starts[block + 1]).contains(&(slot as usize)) {
                        block = block_starts.partition_point(|&start| start <= slot as usize) - 1;
                    }
                    faces.push(Face::in_slot(blocks[block], slot as usize - block_starts[block], slot));
                    slot = slots[slot as usize].load(Relaxed);
                }
                pair_up(&mut faces, &slots);
            }
        });
        Self { behind: slots.into_iter().map(AtomicU32::into_inner).collect(), block_starts }
    }

    /// Calls `visit` with each face of one cell of block `number`, whose first element is `first_element`.
    #[inline]
    pub(super) fn each_face(
        &self,
        (number, block, first_element): (usize, &Block, usize),
        index: usize,
        mut visit: impl FnMut(usize, Behind),
    ) {
        if let Cells::Grid { size, .. } = &block.cells {
            let mut stride = 1;
            for (axis, cells) in size.map(|nodes| (nodes as usize - 1).max(1)).into_iter().enumerate() {
                let (place, element) = (index / stride % cells, first_element + index);
                visit(2 * axis, if place == 0 { Behind::Nothing } else { Behind::Element(element - stride) });
                visit(
                    2 * axis + 1,
                    if place + 1 == cells { Behind::Nothing } else { Behind::Element(element + stride) },
                );
                stride *= cells;
            }
            return;
        }
        let slots =
            &self.behind[self.block_starts[number]..][slots_before(block, index)..slots_before(block, index + 1)];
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

fn note_lowest_nodes(block: &Block, slots: &mut [u32]) {
    let note = |index: usize, slots: &mut [u32]| {
        let cell = block.cells.get(index);
        let faces = cell.face_count();
        for (face, slot) in slots.iter_mut().enumerate() {
            *slot = if face < faces { face_key(&cell, face).map_or(NO_FACE, |key| key[0]) } else { NO_FACE };
        }
    };
    if matches!(block.cells, Cells::Polyhedra { .. }) && !slots.is_empty() {
        for index in 0..block.cells.len() {
            note(index, &mut slots[slots_before(block, index)..slots_before(block, index + 1)]);
        }
    } else {
        slots
            .par_chunks_mut(SLOTS_PER_CELL)
            .with_min_len(4096)
            .enumerate()
            .for_each(|(index, slots)| note(index, slots));
    }
}

/// The same for a face however it is listed, its lowest node first; `None` where it has no area.
#[inline]
fn face_key(cell: &Cell, face: usize) -> Option<[u32; 4]> {
    let [a, b, c, d] = if cell.shape.outline == Outline::Polyhedron {
        match *cell.polyhedron_face(face) {
            [a, b, c] => [a, b, c, c],
            [a, b, c, d] => [a, b, c, d],
            ref nodes if nodes.len() < 3 => return None,
            ref nodes => {
                let scatter = |node: &u32| (u64::from(*node) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_pow(3);
                let sum = nodes.iter().map(scatter).fold(0, u64::wrapping_add);
                return Some([*nodes.iter().min()?, u32::MAX, sum as u32, (sum >> 32) as u32]);
            }
        }
    } else {
        let (corners, nodes) = (cell.shape.outline.faces()[face], &*cell.nodes);
        [corners[0], corners[1], corners[2], corners[corners.len() - 1]].map(|corner| nodes[corner as usize])
    };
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
    key: u128,
    slot: u32,
    element: u32,
    /// Equal for cells that lie on top of each other, which must not hide each other's faces.
    node_sum: u32,
}

impl Face {
    #[inline]
    fn in_slot((block, first_element): (&Block, usize), within: usize, slot: u32) -> Self {
        let index = match &block.cells {
            Cells::Polyhedra { cell_starts, .. } => cell_starts.partition_point(|&start| start as usize <= within) - 1,
            _ => within / SLOTS_PER_CELL,
        };
        let cell = block.cells.get(index);
        Self {
            key: bytemuck::cast(face_key(&cell, within - slots_before(block, index)).unwrap_or_default()),
            slot,
            element: (first_element + index) as u32,
            node_sum: cell.nodes.iter().copied().fold(0, u32::wrapping_add),
        }
    }
}

fn pair_up(faces: &mut [Face], slots: &[AtomicU32]) {
    faces.sort_unstable_by_key(|face| face.key);
    for twins in faces.chunk_by(|one, other| one.key == other.key) {
        for face in twins {
            let behind = twins.iter().take(8).find(|other| other.node_sum != face.node_sum);
            slots[face.slot as usize].store(behind.map_or(OPEN, |other| other.element), Relaxed);
        }
    }
}
