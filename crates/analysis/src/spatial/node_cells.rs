//! The elements at each node.

use super::domain::Domain;

pub(super) struct NodeCells {
    /// Where each node's elements start, and then where the last one's end.
    starts: Vec<u32>,
    elements: Vec<u32>,
}

impl NodeCells {
    /// `node_of` may give several nodes one number.
    pub fn new(domain: &Domain, elements: &[u32], node_of: impl Fn(u32) -> u32) -> Self {
        let mut starts = vec![0; domain.places.len() + 1];
        for &element in elements {
            for &node in domain.cell(element).nodes.iter() {
                starts[node_of(node) as usize] += 1;
            }
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut listed = vec![0; total as usize];
        for &element in elements {
            for &node in domain.cell(element).nodes.iter() {
                let start = &mut starts[node_of(node) as usize];
                *start -= 1;
                listed[*start as usize] = element;
            }
        }
        Self {
            starts,
            elements: listed,
        }
    }

    /// A polyhedron comes once for each of its faces at the node.
    pub fn at(&self, node: u32) -> &[u32] {
        &self.elements[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}
