//! Connectivity: which nodes make each cell of a block. Nodes are indices into the whole mesh.

use std::ops::{Deref, Range};

use rayon::prelude::*;

use super::shape::{Outline, Shape};

const CELLS_PER_TASK: usize = 1 << 16;

#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// Cells of one shape, their nodes one cell after another.
    Uniform { shape: Shape, nodes: Vec<u32> },
    /// Cell `i` has `shapes[i]` and `nodes[starts[i]..starts[i + 1]]`. Polygons are stored so.
    Mixed {
        shapes: Vec<Shape>,
        starts: Vec<u32>,
        nodes: Vec<u32>,
    },
    /// Cell `i` has faces `cell_starts[i]..cell_starts[i + 1]`; face `f` has
    /// `nodes[face_starts[f]..face_starts[f + 1]]`.
    Polyhedra {
        cell_starts: Vec<u32>,
        face_starts: Vec<u32>,
        nodes: Vec<u32>,
    },
    /// A structured block of this many nodes along i, j and k; i runs fastest for nodes and cells.
    /// Its cells are hexahedra, quads, lines or one point, by how many sizes exceed 1.
    Grid { size: [u32; 3], first_node: u32 },
    /// This many cells, opened for their values alone. Each is a point without a node.
    Unread(usize),
}

/// One cell. A polyhedron's nodes are those of its faces, one face after another.
pub struct Cell<'a> {
    pub shape: Shape,
    pub nodes: CellNodes<'a>,
    /// For a polyhedron, where each face starts, then where the last ends; offset by the first
    /// entry.
    face_starts: &'a [u32],
}

pub enum CellNodes<'a> {
    Stored(&'a [u32]),
    Computed([u32; 8], usize),
}

impl Deref for CellNodes<'_> {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        match self {
            Self::Stored(nodes) => nodes,
            Self::Computed(nodes, count) => &nodes[..*count],
        }
    }
}

impl Cell<'_> {
    /// Returns the number of faces that bound a solid.
    #[inline]
    pub fn face_count(&self) -> usize {
        match self.shape.outline {
            Outline::Polyhedron => self.face_starts.len() - 1,
            outline => outline.faces().len(),
        }
    }

    #[inline]
    pub fn polyhedron_face(&self, face: usize) -> &[u32] {
        &self.nodes[self.places_of_face(face)]
    }

    /// Returns where a face of a polyhedron lies in its list of nodes.
    #[inline]
    pub fn places_of_face(&self, face: usize) -> Range<usize> {
        let start = |face: usize| (self.face_starts[face] - self.face_starts[0]) as usize;
        start(face)..start(face + 1)
    }

    /// Returns the nodes that span the cell, without those on its edges.
    #[inline]
    pub fn corners(&self) -> &[u32] {
        match self.shape.outline.corner_count() {
            0 => &self.nodes,
            count => &self.nodes[..count],
        }
    }
}

impl Cells {
    /// Takes the fields of [`Self::Mixed`], and gives uniform cells where one shape will do.
    pub fn of_shapes(shapes: Vec<Shape>, starts: Vec<u32>, nodes: Vec<u32>) -> Self {
        match shapes.first() {
            // Polygons have one shape, but no one number of nodes.
            Some(&shape)
                if shape.node_count() > 0 && shapes.iter().all(|&other| other == shape) =>
            {
                Self::Uniform { shape, nodes }
            }
            _ => Self::Mixed {
                shapes,
                starts,
                nodes,
            },
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        match self {
            Self::Uniform { shape, nodes } => {
                nodes.len().checked_div(shape.node_count()).unwrap_or(0)
            }
            Self::Mixed { shapes, .. } => shapes.len(),
            Self::Polyhedra { cell_starts, .. } => cell_starts.len().saturating_sub(1),
            Self::Unread(count) => *count,
            Self::Grid { size, .. } if size.contains(&0) => 0,
            Self::Grid { size, .. } => size
                .iter()
                .map(|&nodes| (nodes as usize - 1).max(1))
                .product(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Cell<'_> {
        let stored = |shape, nodes| Cell {
            shape,
            nodes: CellNodes::Stored(nodes),
            face_starts: &[],
        };
        match self {
            Self::Uniform { shape, nodes } => {
                let count = shape.node_count();
                stored(*shape, &nodes[index * count..][..count])
            }
            Self::Mixed {
                shapes,
                starts,
                nodes,
            } => stored(
                shapes[index],
                &nodes[starts[index] as usize..starts[index + 1] as usize],
            ),
            Self::Polyhedra {
                cell_starts,
                face_starts,
                nodes,
            } => {
                let face_starts =
                    &face_starts[cell_starts[index] as usize..=cell_starts[index + 1] as usize];
                let nodes =
                    &nodes[face_starts[0] as usize..face_starts[face_starts.len() - 1] as usize];
                Cell {
                    face_starts,
                    ..stored(Shape::linear(Outline::Polyhedron), nodes)
                }
            }
            Self::Grid { size, first_node } => grid_cell(*size, *first_node, index as u32),
            Self::Unread(_) => stored(Shape::linear(Outline::Point), &[]),
        }
    }

    /// Returns the `N` corners of each cell, where all are listed as linear ones of this outline.
    pub fn all_linear<const N: usize>(&self, outline: Outline) -> Option<&[[u32; N]]> {
        match self {
            Self::Uniform { shape, nodes }
                if *shape == Shape::linear(outline) && shape.node_count() == N =>
            {
                Some(nodes.as_chunks().0)
            }
            _ => None,
        }
    }

    /// Returns the nodes of some cells, one cell after another, where they are listed.
    #[inline]
    pub fn listed_nodes(&self, cells: Range<usize>) -> Option<&[u32]> {
        match self {
            Self::Uniform { nodes, .. }
            | Self::Mixed { nodes, .. }
            | Self::Polyhedra { nodes, .. } => {
                Some(&nodes[self.nodes_before(cells.start)..self.nodes_before(cells.end)])
            }
            Self::Grid { .. } | Self::Unread(_) => None,
        }
    }

    /// Returns how many nodes the cells before `index` have together; `index` may be the length.
    #[inline]
    pub fn nodes_before(&self, index: usize) -> usize {
        match self {
            Self::Uniform { shape, .. } => index * shape.node_count(),
            Self::Mixed { starts, .. } => starts[index] as usize,
            Self::Polyhedra {
                cell_starts,
                face_starts,
                ..
            } => face_starts[cell_starts[index] as usize] as usize,
            Self::Grid { size, .. } => index << size.iter().filter(|&&nodes| nodes > 1).count(),
            Self::Unread(_) => 0,
        }
    }

    /// Checks all that [`Self::get`] and its callers rely on.
    pub(super) fn check(&self, node_count: usize) -> Result<(), String> {
        let partitions = |starts: &[u32], total: usize| {
            starts.first() == Some(&0)
                && starts.is_sorted()
                && starts.last().map(|&end| end as usize) == Some(total)
        };
        let (whole, nodes) = match self {
            Self::Uniform { shape, nodes } => (
                nodes.len().checked_rem(shape.node_count()) == Some(0),
                nodes,
            ),
            Self::Mixed {
                shapes,
                starts,
                nodes,
            } => {
                let fits = |(shape, ends): (&Shape, &[u32])| {
                    shape.outline == Outline::Polygon
                        || shape.outline != Outline::Polyhedron
                            && shape.node_count() == (ends[1] - ends[0]) as usize
                };
                let listed = starts.len() == shapes.len() + 1 && partitions(starts, nodes.len());
                let all_fit = |(task, shapes): (usize, &[Shape])| {
                    let ends = starts[task * CELLS_PER_TASK..].windows(2);
                    shapes.iter().zip(ends).all(fits)
                };
                let tasks = shapes.par_chunks(CELLS_PER_TASK).enumerate();
                (listed && tasks.all(all_fit), nodes)
            }
            Self::Polyhedra {
                cell_starts,
                face_starts,
                nodes,
            } => (
                partitions(face_starts, nodes.len())
                    && partitions(cell_starts, face_starts.len() - 1),
                nodes,
            ),
            Self::Unread(_) => return Ok(()),
            Self::Grid { size, first_node } => {
                let end = size
                    .iter()
                    .map(|&nodes| u128::from(nodes))
                    .product::<u128>()
                    + u128::from(*first_node);
                let fits = end <= node_count as u128;
                return if fits {
                    Ok(())
                } else {
                    Err("a structured block has more nodes than the mesh".into())
                };
            }
        };
        if !whole {
            return Err("the elements' node counts do not add up to their connectivity".into());
        }
        match nodes.par_chunks(1 << 16).map(highest).max() {
            Some(node) if node as usize >= node_count => Err(format!(
                "an element uses node {} of a mesh with {node_count} nodes",
                u64::from(node) + 1
            )),
            _ => Ok(()),
        }
    }
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
pub fn highest(indices: &[u32]) -> u32 {
    indices.iter().fold(0, |highest, &index| index.max(highest))
}

#[inline]
fn grid_cell(size: [u32; 3], first_node: u32, index: u32) -> Cell<'static> {
    let (mut first, mut rest, mut stride) = (first_node, index, 1);
    let (mut steps, mut dimension) = ([0; 3], 0);
    for nodes in size {
        if nodes > 1 {
            first += rest % (nodes - 1) * stride;
            rest /= nodes - 1;
            steps[dimension] = stride;
            dimension += 1;
        }
        stride *= nodes;
    }
    let [i, j, k] = steps;
    let nodes = [0, i, i + j, j, k, i + k, i + j + k, j + k].map(|offset| first + offset);
    let outline = match dimension {
        0 => Outline::Point,
        1 => Outline::Line,
        2 => Outline::Quad,
        _ => Outline::Hexahedron,
    };
    Cell {
        shape: Shape::linear(outline),
        nodes: CellNodes::Computed(nodes, 1 << dimension),
        face_starts: &[],
    }
}
