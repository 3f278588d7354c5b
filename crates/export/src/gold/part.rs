//! One part as Gold has it: nodes of its own, and a section for each type of element.

use std::ops::Range;

use fringeview_model::{Block, Cells, Mesh, Outline, Shape};

/// A table for renumbering may span this many nodes for each use of one.
const WIDEST_TABLE: usize = 32;

#[derive(Default)]
pub(super) struct PartPlan {
    /// Indices into the mesh, ascending.
    pub nodes: Vec<u32>,
    pub sections: Vec<Section>,
}

/// Elements of one of Gold's types.
pub(super) struct Section {
    pub shape: Shape,
    pub elements: Vec<u32>,
    /// What follows the ids in the file: any sizes, then the nodes, from 1 within the part.
    pub connectivity: Vec<u32>,
    /// Says where the nodes start.
    pub first_node: usize,
}

impl Section {
    pub fn keyword(&self) -> String {
        let stem = match self.shape.outline {
            Outline::Point => return "point".into(),
            Outline::Polygon => return "nsided".into(),
            Outline::Polyhedron => return "nfaced".into(),
            Outline::Line => "bar",
            Outline::Triangle => "tria",
            Outline::Quad => "quad",
            Outline::Tetrahedron => "tetra",
            Outline::Pyramid => "pyramid",
            Outline::Wedge => "penta",
            Outline::Hexahedron => "hexa",
        };
        format!("{stem}{}", self.shape.node_count())
    }

    /// How many nodes each line of ASCII has: those of an element, or of a polyhedron's face.
    pub fn row_lengths(&self) -> impl Iterator<Item = usize> {
        let skipped = if self.shape.outline == Outline::Polyhedron {
            self.elements.len()
        } else {
            0
        };
        let listed = self.connectivity[skipped..self.first_node]
            .iter()
            .map(|&length| length as usize);
        listed.chain(std::iter::repeat_n(
            self.shape.node_count(),
            if self.first_node == 0 {
                self.elements.len()
            } else {
                0
            },
        ))
    }

    /// Lists the elements with the mesh's node indices.
    fn new(mesh: &Mesh, shape: Shape, elements: Vec<u32>) -> Self {
        let cells = || {
            elements
                .iter()
                .map(|&element| mesh.element(element as usize).cell())
        };
        let mut list = Vec::with_capacity(elements.len() * shape.node_count());
        match shape.outline {
            Outline::Polygon => list.extend(cells().map(|cell| cell.nodes.len() as u32)),
            Outline::Polyhedron => {
                list.extend(cells().map(|cell| cell.face_count() as u32));
                for cell in cells() {
                    list.extend(
                        (0..cell.face_count()).map(|face| cell.polyhedron_face(face).len() as u32),
                    );
                }
            }
            _ => {}
        }
        let (first_node, count) = (list.len(), shape.node_count());
        for (block, run) in runs_in_blocks(mesh, &elements) {
            match &block.cells {
                Cells::Uniform {
                    shape: stored,
                    nodes,
                } if *stored == shape => {
                    list.extend_from_slice(&nodes[count * run.start..count * run.end]);
                }
                cells if count == 0 => {
                    for index in run {
                        list.extend_from_slice(&cells.get(index).nodes);
                    }
                }
                cells => {
                    for index in run {
                        list.extend_from_slice(&cells.get(index).nodes[..count]);
                    }
                }
            }
        }
        if shape == Shape::quadratic(Outline::Line) {
            for ends_then_middle in list.chunks_exact_mut(3) {
                ends_then_middle.swap(1, 2);
            }
        }
        Self {
            shape,
            elements,
            connectivity: list,
            first_node,
        }
    }
}

/// Ascending elements as runs of neighbours, each with its block and its indices there.
pub(super) fn runs_in_blocks<'a>(
    mesh: &'a Mesh,
    mut elements: &'a [u32],
) -> impl Iterator<Item = (&'a Block, Range<usize>)> {
    std::iter::from_fn(move || {
        let first = *elements.first()?;
        let element = mesh.element(first as usize);
        let room = element.block.cells.len() - element.index;
        let count = elements
            .iter()
            .zip(first..)
            .take(room)
            .take_while(|(next, wanted)| *next == wanted)
            .count();
        elements = &elements[count..];
        Some((element.block, element.index..element.index + count))
    })
}

impl PartPlan {
    /// Makes it from the ascending elements of each type, and nodes that none of them uses.
    pub fn new(mesh: &Mesh, lists: Vec<(Shape, Vec<u32>)>, free_nodes: &[u32]) -> Self {
        let mut sections: Vec<_> = lists
            .into_iter()
            .map(|(shape, all)| Section::new(mesh, shape, all))
            .collect();
        let mut free_nodes = free_nodes.to_vec();
        let uses = sections
            .iter_mut()
            .map(|section| &mut section.connectivity[section.first_node..]);
        let nodes = renumber(uses.chain([&mut free_nodes[..]]).collect());
        Self { nodes, sections }
    }
}

/// Gives the nodes that are used, ascending, and turns each use into its place among them, from 1.
fn renumber(mut uses: Vec<&mut [u32]>) -> Vec<u32> {
    let all = || uses.iter().flat_map(|uses| uses.iter().copied());
    let (first, last) = all().fold((u32::MAX, 0), |(first, last), node| {
        (first.min(node), last.max(node))
    });
    let Some(span) = last.checked_sub(first).map(|last| last as usize + 1) else {
        return Vec::new();
    };
    // A table is quickest, but thousands of parts that each reach across the mesh cannot all have
    // one.
    if span > WIDEST_TABLE * uses.iter().map(|uses| uses.len()).sum::<usize>() {
        let mut nodes: Vec<u32> = all().collect();
        nodes.sort_unstable();
        nodes.dedup();
        for node in uses.into_iter().flatten() {
            *node = nodes.partition_point(|known| known <= node) as u32;
        }
        return nodes;
    }
    let (mut places, mut nodes) = (vec![0_u32; span], Vec::new());
    // A `for` loop over nested lists would be slower here.
    all().for_each(|node| places[(node - first) as usize] = 1);
    for (place, node) in places
        .iter_mut()
        .zip(first..)
        .filter(|(place, _)| **place != 0)
    {
        nodes.push(node);
        *place = nodes.len() as u32;
    }
    for uses in uses.iter_mut() {
        for node in uses.iter_mut() {
            *node = places[(*node - first) as usize];
        }
    }
    nodes
}

#[cfg(test)]
mod tests {
    use super::renumber;

    #[test]
    fn nodes_close_together_and_far_apart_are_numbered_alike() {
        for gap in [1, 100_000] {
            let (mut quad, mut line) = (
                [9, 3, 4, 7].map(|node| node * gap),
                [7, 5].map(|node| node * gap),
            );
            assert_eq!(
                renumber(vec![&mut quad, &mut [], &mut line]),
                [3, 4, 5, 7, 9].map(|node| node * gap)
            );
            assert_eq!((quad, line), ([5, 1, 2, 4], [4, 3]));
        }
        assert!(renumber(vec![&mut []]).is_empty());
    }
}
