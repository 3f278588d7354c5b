//! Gives elements the nodes between their corners.
//!
//! The manual does not give the order of those nodes, so it is found from where they lie. For a
//! sample of the elements of one shape, each node is scored by its distance from each ideal point
//! on an edge. Pairs are swapped until the total stops falling. An element whose nodes are still
//! far from its edges is drawn through its corners.

use std::collections::HashMap;

use fringeview_model::{Cell, Cells, Outline, Result, Shape};
use glam::DVec3;

use crate::lsdyna::files::cursor::{Cursor, MOST_ENTITIES, MOST_VALUES};
use crate::lsdyna::header::control::{Class, Control, word};
use crate::lsdyna::mesh::assembly::CellList;

/// This many elements of a shape decide the order of its nodes.
const SAMPLES: usize = 64;

/// The control word that counts such elements, their shape, the nodes on each edge, and the lengths
/// that a row may have: some releases leave out the eight nodes that the element's own record
/// holds.
const LISTS: [(usize, Outline, u8, &[usize]); 8] = [
    (word::NEL48, Outline::Quad, 1, &[5]),
    (word::NEL20, Outline::Hexahedron, 1, &[13]),
    (word::NEL27, Outline::Hexahedron, 1, &[28, 20]),
    (word::NEL21P, Outline::Wedge, 1, &[22]),
    (word::NEL15T, Outline::Tetrahedron, 1, &[16, 8]),
    (word::NEL20T, Outline::Tetrahedron, 2, &[21]),
    (word::NEL40P, Outline::Wedge, 2, &[41]),
    (word::NEL64, Outline::Hexahedron, 2, &[65]),
];

/// Rows of an element's number and some of its nodes, all counted from 1.
pub(crate) struct NodeList {
    outline: Outline,
    nodes_per_edge: u8,
    width: usize,
    numbers: Vec<u32>,
}

/// A part whose integration points the states may hold.
pub(crate) struct PointPart {
    /// An index into the parts.
    pub part: usize,
    pub points: usize,
    pub point_words: usize,
    pub has_strain: bool,
}

pub(crate) fn read_parts(cursor: &mut Cursor, control: &Control) -> Result<Vec<PointPart>> {
    if control.word(word::QUADR).max(control.word(word::CUBIC)) <= 0 {
        return Ok(Vec::new());
    }
    let what = "the list of higher-order parts";
    let part = |cursor: &mut Cursor| {
        let part = cursor.count(control.parts, what)?.wrapping_sub(1);
        cursor.skip(4, what)?;
        let (points, point_words) = (
            cursor.count(1024, what)?,
            cursor.count(MOST_VALUES / 1024, what)?,
        );
        Ok(PointPart {
            part,
            points,
            point_words,
            has_strain: cursor.integers(2, what)?[1] > 0,
        })
    };
    (0..cursor.count(control.parts, what)?)
        .map(|_| part(cursor))
        .collect()
}

/// Gives the lists up to the first that makes no sense, and whether that was all of them.
pub(crate) fn read_lists(cursor: &mut Cursor, control: &Control) -> Result<(Vec<NodeList>, bool)> {
    let mut lists = Vec::new();
    let numbers = |cursor: &mut Cursor, count: usize| {
        let bytes = cursor.take(count, "the extra nodes of elements")?;
        let mut numbers = vec![0; count];
        control
            .format
            .decode_integers(&bytes, &mut numbers, |number| {
                u32::try_from(number).unwrap_or(u32::MAX)
            });
        Result::<_>::Ok(numbers)
    };
    if control.ten_node_tetrahedra {
        let pairs = numbers(cursor, 2 * control.elements(Class::Solid).count)?;
        if pairs.iter().any(|&node| node as usize > control.nodes) {
            return Ok((lists, false));
        }
        let rows = (1..)
            .zip(pairs.as_chunks().0)
            .filter(|row| row.1 != &[0, 0]);
        let numbers = rows
            .flat_map(|(element, &[ninth, tenth])| [element, ninth, tenth])
            .collect();
        lists.push(NodeList {
            outline: Outline::Tetrahedron,
            nodes_per_edge: 1,
            width: 3,
            numbers,
        });
    }
    let is_own = !control.signature.is_interface() && control.signature.database() != "d3thdt";
    for (address, outline, nodes_per_edge, widths) in LISTS {
        let count = control.word(address).clamp(0, MOST_ENTITIES as i64) as usize;
        if count == 0 || !is_own {
            continue;
        }
        let elements = control.elements(class_of(outline)).count;
        let read = |&width: &usize| {
            let mut after = *cursor;
            let numbers = numbers(&mut after, count * width).ok()?;
            let is_sound = |row: &[u32]| {
                (1..=elements).contains(&(row[0] as usize))
                    && row[1..].iter().all(|&node| node as usize <= control.nodes)
            };
            let ascends =
                widths.len() == 1 || numbers.iter().step_by(width).is_sorted_by(|a, b| a < b);
            (ascends && numbers.chunks(width).all(is_sound)).then_some((
                NodeList {
                    outline,
                    nodes_per_edge,
                    width,
                    numbers,
                },
                after,
            ))
        };
        let Some((list, after)) = widths.iter().find_map(read) else {
            return Ok((lists, false));
        };
        lists.push(list);
        *cursor = after;
    }
    Ok((lists, true))
}

fn class_of(outline: Outline) -> Class {
    if outline == Outline::Quad {
        Class::Shell
    } else {
        Class::Solid
    }
}

/// Gives the listed elements of a class their other nodes.
pub(crate) fn add_nodes(
    cells: Cells,
    class: Class,
    lists: &[NodeList],
    positions: &[[f64; 3]],
    warnings: &mut Vec<String>,
) -> Cells {
    let lists: Vec<&NodeList> = lists
        .iter()
        .filter(|list| class_of(list.outline) == class)
        .collect();
    if lists.is_empty() {
        return cells;
    }
    let mut rows: Vec<Option<(u8, u32)>> = vec![None; cells.len()];
    for (number, list) in (0..).zip(&lists) {
        for (row, words) in (0..).zip(list.numbers.chunks(list.width)) {
            rows[words[0] as usize - 1] = Some((number, row));
        }
    }
    let gathered = |element: usize| {
        let (number, row) = rows[element]?;
        let list = lists[number as usize];
        let (shape, nodes) = list.gather(row as usize, &cells.get(element));
        Some((number, shape, nodes))
    };
    let mut samples: HashMap<(u8, Shape), Vec<Vec<u32>>> = HashMap::new();
    let listed = lists.iter().flat_map(|list| {
        list.numbers
            .chunks(list.width)
            .step_by(1 + list.numbers.len() / list.width / SAMPLES)
            .map(|row| row[0])
    });
    for (number, shape, nodes) in listed.filter_map(|element| gathered(element as usize - 1)) {
        samples.entry((number, shape)).or_default().push(nodes);
    }
    let orders: HashMap<_, _> = samples
        .iter()
        .map(|(key, nodes)| (*key, find_order(key.1, nodes, positions)))
        .collect();

    let (mut list, mut unplaced) = (CellList::new(), 0);
    for element in 0..cells.len() {
        let Some((number, shape, nodes)) = gathered(element) else {
            let cell = cells.get(element);
            list.push(cell.shape, &cell.nodes);
            continue;
        };
        // A collapsed element has lost some of its nodes, each in its own way.
        let shared = orders
            .get(&(number, shape))
            .filter(|_| shape.outline == lists[number as usize].outline);
        match shared
            .cloned()
            .unwrap_or_else(|| find_order(shape, std::slice::from_ref(&nodes), positions))
        {
            Some(order) => list.push(
                shape,
                &order.iter().map(|&place| nodes[place]).collect::<Vec<_>>(),
            ),
            None => {
                list.push(Shape::linear(shape.outline), &nodes);
                unplaced += 1;
            }
        }
    }
    if unplaced > 0 {
        let name = class.name();
        warnings.push(format!(
            "{unplaced} {name}s are drawn through their corners: their other nodes are not \
             on their edges"
        ));
    }
    list.finish()
}

impl NodeList {
    /// Returns an element's corners, then its other nodes in the file's order.
    fn gather(&self, row: usize, cell: &Cell) -> (Shape, Vec<u32>) {
        // Eight distinct nodes pass for a hexahedron, although they may be a tetrahedron's first
        // eight.
        let outline = if cell.shape.outline == Outline::Hexahedron {
            self.outline
        } else {
            cell.shape.outline
        };
        let mut nodes = cell.nodes.to_vec();
        for node in self.numbers[row * self.width..][1..self.width]
            .iter()
            .filter_map(|node| node.checked_sub(1))
        {
            if !nodes.contains(&node) {
                nodes.push(node);
            }
        }
        let others = nodes.len() - outline.corner_count();
        let shape =
            match others.checked_sub(outline.edges().len() * usize::from(self.nodes_per_edge)) {
                Some(inner) => Shape {
                    outline,
                    nodes_per_edge: self.nodes_per_edge,
                    inner_nodes: inner as u8,
                },
                None => Shape::linear(outline),
            };
        (shape, nodes)
    }
}

/// Returns the place in the file's order of each node of `shape`. It pairs nodes with points along
/// the edges so that the squared distance over all `samples` is least, and gives `None` where even
/// that is far off.
fn find_order(shape: Shape, samples: &[Vec<u32>], positions: &[[f64; 3]]) -> Option<Vec<usize>> {
    let (corners, per_edge) = (
        shape.outline.corner_count(),
        usize::from(shape.nodes_per_edge),
    );
    let (slots, others) = (
        shape.outline.edges().len() * per_edge,
        shape.node_count() - corners,
    );
    // The rows after the edges' stand for inner nodes, which may be anywhere.
    let mut costs = vec![vec![0.0; others]; others];
    for nodes in samples {
        let at = |place: usize| DVec3::from(positions[nodes[place] as usize]);
        let ends = |edge: &[u8; 2]| edge.map(|corner| at(corner.into()));
        let size = shape
            .outline
            .edges()
            .iter()
            .map(ends)
            .map(|[a, b]| a.distance_squared(b))
            .fold(1e-300, f64::max);
        for (slot, costs) in costs[..slots].iter_mut().enumerate() {
            let [from, to] = ends(&shape.outline.edges()[slot / per_edge]);
            let ideal = from.lerp(to, (slot % per_edge + 1) as f64 / (per_edge + 1) as f64);
            for (place, cost) in (corners..).zip(costs) {
                *cost += ideal.distance_squared(at(place)) / size;
            }
        }
    }
    let mut order: Vec<usize> = (0..others).collect();
    for _ in 0..others {
        let before = order.clone();
        for (a, b) in (0..slots).flat_map(|a| (a + 1..others).map(move |b| (a, b))) {
            if costs[a][order[b]] + costs[b][order[a]] < costs[a][order[a]] + costs[b][order[b]] {
                order.swap(a, b);
            }
        }
        if order == before {
            break;
        }
    }
    let is_near = |slot: usize| costs[slot][order[slot]] <= 0.3 * 0.3 * samples.len() as f64;
    (slots > 0 && (0..slots).all(is_near)).then(|| {
        (0..corners)
            .chain(order.iter().map(|other| corners + other))
            .collect()
    })
}
