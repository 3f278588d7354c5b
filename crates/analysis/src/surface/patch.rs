//! Primitives on vertices of their own, as they are drawn.

use std::ops::Range;
use std::sync::Arc;

use fringeview_model::{ElementKind, Mesh};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::clusters::{CLUSTER_SIZE, Clusters, order_in_space};
use super::facets::Sides;

/// Keeps every array of a patch inside the smallest buffer binding that adapters offer, 128 MiB.
pub const MOST_PRIMITIVES: usize = 1 << 21;
const CELLS_PER_TASK: usize = 1 << 14;
/// A smaller patch keeps the order of the file, since a pass over all of it takes no time.
const FEWEST_SORTED: usize = 4096;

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
    pub clusters: Clusters,
}

impl Patch {
    pub fn byte_size(&self) -> usize {
        16 * self.nodes.len() + 32 * self.corners.len()
    }

    #[inline]
    pub fn primitives_of(&self, cluster: usize) -> Range<usize> {
        cluster * CLUSTER_SIZE..self.corners.len().min((cluster + 1) * CLUSTER_SIZE)
    }
}

/// Primitives whose corners are still nodes of the mesh.
#[derive(Default)]
pub(super) struct Primitives {
    pub corners: Vec<[u32; 4]>,
    pub tags: Vec<Tag>,
    pub elements: Vec<u32>,
}

impl Primitives {
    pub fn with_capacity(count: usize) -> Self {
        Self {
            corners: Vec::with_capacity(count),
            tags: Vec::with_capacity(count),
            elements: Vec::with_capacity(count),
        }
    }

    #[inline]
    pub fn push(&mut self, corners: [u32; 4], tag: Tag, element: usize) {
        self.corners.push(corners);
        self.tags.push(tag);
        self.elements.push(element as u32);
    }

    pub fn append(&mut self, mut other: Self) {
        self.corners.append(&mut other.corners);
        self.tags.append(&mut other.tags);
        self.elements.append(&mut other.elements);
    }

    pub fn into_patches(
        mut self,
        mesh: &Mesh,
        kind: ElementKind,
        origin: DVec3,
    ) -> Vec<Arc<Patch>> {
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
        let position = |&node: &u32| (DVec3::from(mesh.nodes[node as usize]) - origin).as_vec3();
        let positions: Vec<Vec3> = nodes
            .par_iter()
            .with_min_len(CELLS_PER_TASK)
            .map(position)
            .collect();
        if self.corners.len() >= FEWEST_SORTED {
            let order = order_in_space(&positions, &self.corners, &self.tags, &self.elements);
            self.corners = in_order(self.corners, &order);
            self.tags = in_order(self.tags, &order);
            self.elements = in_order(self.elements, &order);
        }
        Arc::new(Patch {
            kind,
            primitive: match kind {
                ElementKind::Point => Primitive::Point,
                ElementKind::Beam => Primitive::Line,
                _ => Primitive::Face,
            },
            clusters: Clusters::new(&positions, &self.corners, &self.elements),
            positions: Arc::new(bytemuck::cast_vec(positions)),
            nodes,
            corners: Arc::new(self.corners),
            tags: Arc::new(self.tags),
            elements: self.elements,
        })
    }
}

fn in_order<T: Copy + Send + Sync>(values: Vec<T>, order: &[u32]) -> Vec<T> {
    let order = order.par_iter().with_min_len(CELLS_PER_TASK);
    order.map(|&index| values[index as usize]).collect()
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
