//! The shortest way along the edges of a mesh. It is found undeformed, so it is the same in every
//! state.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use fringeview_model::{Entity, Error, Result};
use glam::DVec3;

use super::course::Stretch;
use super::domain::Domain;
use super::node_cells::NodeCells;
use super::sides::{edges, place_key};

struct Network<'a> {
    domain: &'a Domain,
    /// For each node, the first that lies in its place. It is empty where parts share their nodes.
    welded: Vec<u32>,
    cells: NodeCells,
}

/// Returns the stretches from the first node through the others, in their order.
pub(super) fn through(
    domain: &Domain,
    nodes: &[Entity],
    suitable: impl Fn(u32) -> bool,
) -> Result<Vec<Stretch>> {
    let mesh = domain.mesh();
    let mut welded = Vec::new();
    if mesh.part_nodes.len() > 1 {
        let mut firsts = HashMap::new();
        welded.extend(
            mesh.nodes
                .iter()
                .zip(0..)
                .map(|(&place, node)| *firsts.entry(place_key(place.into())).or_insert(node)),
        );
    }
    let mut elements = [3, 2, 1]
        .map(|dimension| domain.elements_of(dimension))
        .concat();
    elements.retain(|&element| suitable(element));
    let cells = NodeCells::new(domain, &elements, |node| {
        welded.get(node as usize).copied().unwrap_or(node)
    });
    let network = Network {
        domain,
        welded,
        cells,
    };
    let index_of = |node: Entity| {
        let index = node.find(mesh).filter(|_| node.is_node());
        index
            .map(|index| network.weld(index as u32))
            .ok_or_else(|| Error::request(format!("there is no {node}")))
    };
    let mut stretches = Vec::new();
    for pair in nodes.windows(2) {
        let way = network.shortest_way(index_of(pair[0])?, index_of(pair[1])?);
        stretches.extend(way.ok_or_else(|| {
            Error::request(format!(
                "no way leads from {} to {} along elements that count and have values",
                pair[0], pair[1]
            ))
        })?);
    }
    Ok(stretches)
}

impl Network<'_> {
    fn weld(&self, node: u32) -> u32 {
        self.welded.get(node as usize).copied().unwrap_or(node)
    }

    fn distance(&self, from: u32, to: u32) -> f64 {
        let [from, to] =
            [from, to].map(|node| DVec3::from(self.domain.mesh().nodes[node as usize]));
        from.distance(to)
    }

    /// Returns each neighbour of a node, with the stretch that leads to it.
    fn steps_from(&self, node: u32) -> Vec<(u32, Stretch)> {
        let mut steps = Vec::new();
        for &element in self.cells.at(node) {
            let cell = self.domain.cell(element);
            for edge in edges(&cell) {
                for ends in edge
                    .windows(2)
                    .flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]])
                {
                    let [from, to] = ends.map(|end| self.weld(cell.nodes[end]));
                    if from == node {
                        steps.push((to, Stretch::between_nodes(element, ends)));
                    }
                }
            }
        }
        steps
    }

    /// It is the search called A*. The bits of a length are in the order of the lengths.
    fn shortest_way(&self, start: u32, goal: u32) -> Option<Vec<Stretch>> {
        let mut reached: HashMap<u32, (f64, Option<(u32, Stretch)>)> =
            [(start, (0.0, None))].into();
        let mut open = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((_, node))) = open.pop() {
            if node == goal {
                let way = std::iter::successors(reached[&goal].1, |(before, _)| reached[before].1);
                let mut stretches: Vec<Stretch> = way.map(|(_, stretch)| stretch).collect();
                stretches.reverse();
                return Some(stretches);
            }
            for (next, stretch) in self.steps_from(node) {
                let length = reached[&node].0 + self.distance(node, next);
                if length < reached.get(&next).map_or(f64::INFINITY, |known| known.0) {
                    reached.insert(next, (length, Some((node, stretch))));
                    open.push(Reverse((
                        (length + self.distance(next, goal)).to_bits(),
                        next,
                    )));
                }
            }
        }
        None
    }
}
