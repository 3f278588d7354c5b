//! The elements of one kind at each node.

use std::ops::Range;
use std::sync::OnceLock;

use crate::{ElementKind, Mesh};

/// A node's elements come in fours, which is how many most nodes of shells have. Their number
/// varies from node to node in no pattern, and a loop over single ones would guess wrong too often.
#[derive(Debug)]
pub struct Incidence {
    /// No element of the kind has a node outside this range.
    pub nodes: Range<usize>,
    /// Where the fours of each of those nodes start, and then where the last one's end.
    starts: Vec<u32>,
    fours: Vec<[u32; 4]>,
}

impl Incidence {
    /// This fills up a node's last four.
    const NO_ELEMENT: u32 = u32::MAX;

    /// It uses one core: other threads may be waiting for it, and could not help.
    fn new(mesh: &Mesh, kind: ElementKind) -> Self {
        let mut counts = vec![0_u32; mesh.nodes.len()];
        each_use(mesh, kind, |node, _| counts[node] += 1);
        let first = counts.iter().position(|&count| count > 0).unwrap_or(0);
        let last = counts.iter().rposition(|&count| count > 0);
        let nodes = first..last.map_or(0, |last| last + 1);
        let (mut starts, mut total) = (vec![0], 0);
        starts.extend(counts[nodes.clone()].iter().map(|count| {
            total += count.div_ceil(4).max(1);
            total
        }));
        let mut fours = vec![[Self::NO_ELEMENT; 4]; total as usize];
        let elements = fours.as_flattened_mut();
        counts.fill(0);
        each_use(mesh, kind, |node, element| {
            let own = &mut elements[4 * starts[node - first] as usize..];
            // Polyhedra and collapsed cells list a node more than once.
            if own[..counts[node] as usize].last() != Some(&element) {
                own[counts[node] as usize] = element;
                counts[node] += 1;
            }
        });
        Self {
            nodes,
            starts,
            fours,
        }
    }

    /// Returns the elements at one of its nodes, each once and in rising order. There is
    /// always at least one four.
    #[inline]
    pub fn at(&self, node: usize) -> &[[u32; 4]] {
        let place = node - self.nodes.start;
        &self.fours[self.starts[place] as usize..self.starts[place + 1] as usize]
    }
}

/// Calls `visit` with each node of each element.
#[inline]
fn each_use(mesh: &Mesh, kind: ElementKind, mut visit: impl FnMut(usize, u32)) {
    for (block, elements) in mesh.blocks().filter(|(block, _)| block.kind == kind) {
        for (index, element) in elements.enumerate() {
            for &node in block.cells.get(index).nodes.iter() {
                visit(node as usize, element as u32);
            }
        }
    }
}

/// The tables of a mesh that have been asked for. They are no part of what the mesh is.
#[derive(Debug, Default)]
pub(crate) struct Incidences([OnceLock<Incidence>; ElementKind::ALL.len()]);

impl Incidences {
    pub fn of(&self, mesh: &Mesh, kind: ElementKind) -> &Incidence {
        self.0[kind as usize].get_or_init(|| Incidence::new(mesh, kind))
    }
}

impl Clone for Incidences {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for Incidences {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Block, Cells, Ids, Membership, Outline, Shape};

    #[test]
    fn a_collapsed_element_is_at_its_node_once() {
        let cells = Cells::Uniform {
            shape: Shape::linear(Outline::Quad),
            nodes: vec![1, 2, 3, 3, 2, 4, 5, 3],
        };
        let block = Block::new(ElementKind::Shell, cells, Ids::From(1), Membership::All(0));
        let mesh = Mesh::new(vec![[0.0; 3]; 7], Ids::From(1), vec![block], 1).unwrap();
        let shells = mesh.incidence(ElementKind::Shell);
        let none = Incidence::NO_ELEMENT;
        assert_eq!(shells.nodes, 1..6);
        assert_eq!(shells.at(3), [[0, 1, none, none]]);
        assert_eq!(shells.at(5), [[1, none, none, none]]);
        assert!(mesh.incidence(ElementKind::Solid).nodes.is_empty());
    }
}
