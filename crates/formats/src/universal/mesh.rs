//! Joins nodes, elements, trace lines and groups into a mesh.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use fringeview_model::{
    Block, Cells, ElementKind, Group, Ids, Members, Membership, Mesh, Outline, Part, Shape,
};

use super::contents::Contents;
use super::elements::Element;
use super::labels::{Labels, Names};
use super::node_order::{NodeOrder, Sample};
use super::sets::Set;
use super::shapes::{self, ElementType, RIGID_ELEMENT};

const LINE: Shape = Shape::linear(Outline::Line);
/// This many elements of a shape show its node order.
const MOST_SAMPLES: usize = 256;

/// A block as it grows.
#[derive(Default)]
struct Run {
    ids: Vec<i64>,
    parts: Vec<u32>,
    shapes: Vec<Shape>,
    ends: Vec<u32>,
    nodes: Vec<u32>,
}

impl Run {
    fn push(&mut self, id: i64, part: u32, shape: Shape, nodes: impl IntoIterator<Item = u32>) {
        self.ids.push(id);
        self.parts.push(part);
        self.shapes.push(shape);
        self.nodes.extend(nodes);
        self.ends.push(self.nodes.len() as u32);
    }

    fn into_block(self, kind: ElementKind, auxiliary: bool) -> Option<Block> {
        if self.shapes.is_empty() {
            return None;
        }
        let cells = Cells::of_shapes(self.shapes, [vec![0], self.ends].concat(), self.nodes);
        Some(Block {
            auxiliary,
            ..Block::new(
                kind,
                cells,
                Ids::listed(self.ids),
                Membership::Each(self.parts),
            )
        })
    }
}

/// A mesh in the making. The elements that can have values come first, in the order of their labels
/// here.
#[derive(Default)]
pub(super) struct Geometry {
    pub nodes: Labels,
    pub elements: Labels,
    pub parts: Vec<Part>,
    pub warnings: Vec<String>,
    pub blocks: Vec<Block>,
    /// The key is the likeliest shape of the elements that have the order.
    orders: BTreeMap<Shape, NodeOrder>,
    places: Vec<[f64; 3]>,
    rigid_spokes: Run,
}

impl Geometry {
    pub fn of(contents: &Contents) -> Self {
        let mut geometry = Self::default();
        let mut moved = Vec::new();
        for node in &contents.nodes {
            let place = contents.frames.to_global(node.frame, node.place);
            match geometry.nodes.add(node.label) {
                None => geometry.places.push(place),
                Some(known) => {
                    if geometry.places[known as usize] != place {
                        moved.push(node.label);
                    }
                }
            }
        }
        geometry.warn(
            "nodes are defined again in another place, and keep the first",
            &moved,
        );
        geometry.add_elements(&contents.elements);
        geometry
    }

    fn warn(&mut self, what: &str, labels: &[i64]) {
        if let Some(first) = labels.first() {
            let count = labels.len();
            self.warnings
                .push(format!("{what}: {count} in all, starting with {first}"));
        }
    }

    /// Finds the type of each descriptor and node count, and the node order of each shape.
    fn classify(&mut self, elements: &[Element]) -> BTreeMap<(i64, usize), Option<ElementType>> {
        let mut types = BTreeMap::new();
        let mut by_shape: BTreeMap<Shape, (Vec<Shape>, Vec<&Element>)> = BTreeMap::new();
        for element in elements {
            let (descriptor, count) = (element.descriptor, element.nodes.len());
            let known = types.entry((descriptor, count));
            if let Some(found) = known.or_insert_with(|| shapes::of(descriptor, count)) {
                let alike = by_shape.entry(found.likeliest);
                let (_, members) = alike.or_insert_with(|| (found.others.clone(), Vec::new()));
                members.push(element);
            }
        }
        for (shape, (others, members)) in by_shape {
            let (labels, samples): (Vec<i64>, Vec<Sample>) = members
                .iter()
                .step_by(members.len().div_ceil(MOST_SAMPLES))
                .filter_map(|element| Some((element.label, self.sample(element)?)))
                .unzip();
            let order = NodeOrder::find(shape, &others, &samples);
            if let Some(misfit) = samples.iter().position(|sample| !order.fits(sample)) {
                self.warnings.push(format!(
                    "the edge nodes of element {} lie far from its edges, so elements of {} \
                     nodes may have a node order that is misread",
                    labels[misfit],
                    shape.node_count()
                ));
            }
            self.orders.insert(shape, order);
        }
        types
    }

    fn sample(&self, element: &Element) -> Option<Sample> {
        let place = |&label: &i64| Some(self.places[self.nodes.find(label)? as usize].into());
        Sample::new(element.nodes.iter().map(place).collect::<Option<_>>()?)
    }

    /// Returns each shape's positions of nodes in the file.
    pub fn file_positions(&self) -> BTreeMap<Shape, Vec<usize>> {
        let orders = self.orders.values();
        orders
            .map(|order| (order.shape, order.positions.clone()))
            .collect()
    }

    fn add_elements(&mut self, elements: &[Element]) {
        let types = self.classify(elements);
        let tables = Vec::from_iter(
            elements
                .iter()
                .map(|element| element.physical_table)
                .collect::<BTreeSet<_>>(),
        );
        self.parts = tables
            .iter()
            .map(|&id| Part {
                id,
                name: String::new(),
            })
            .collect();
        let (mut seen, mut firsts, mut mislabelled) = (Labels::default(), Vec::new(), Vec::new());
        let (mut redefined, mut loose, mut nodes) = (Vec::new(), Vec::new(), Vec::new());
        let mut unknown: BTreeMap<_, Vec<i64>> = BTreeMap::new();
        let mut runs: BTreeMap<ElementKind, Run> = BTreeMap::new();
        for element in elements {
            let (label, count) = (element.label, element.nodes.len());
            if let Some(known) = seen.add(label) {
                if firsts[known as usize] != element {
                    redefined.push(label);
                }
                continue;
            }
            firsts.push(element);
            nodes.clear();
            nodes.extend(
                element
                    .nodes
                    .iter()
                    .map_while(|&node| self.nodes.find(node)),
            );
            let part = tables.partition_point(|&table| table < element.physical_table) as u32;
            match &types[&(element.descriptor, count)] {
                _ if nodes.len() < count => loose.push(label),
                Some(found) => {
                    let order = &self.orders[&found.likeliest];
                    runs.entry(found.kind).or_default().push(
                        label,
                        part,
                        order.shape,
                        order.positions.iter().map(|&at| nodes[at]),
                    );
                    if found.is_mislabelled {
                        mislabelled.push(label);
                    }
                }
                None if element.descriptor == RIGID_ELEMENT => {
                    for &node in nodes.iter().skip(1) {
                        self.rigid_spokes.push(label, part, LINE, [nodes[0], node]);
                    }
                }
                None => unknown
                    .entry((element.descriptor, count))
                    .or_default()
                    .push(label),
            }
        }
        self.warn(
            "elements are defined again differently, and keep the first definition",
            &redefined,
        );
        self.warn(
            "elements are left out, as their nodes are not defined",
            &loose,
        );
        self.warn(
            "elements take their shape from their number of nodes, which their type does not have",
            &mislabelled,
        );
        for ((descriptor, count), labels) in unknown {
            self.warn(
                &format!("elements of type {descriptor} with {count} nodes are left out"),
                &labels,
            );
        }
        for (kind, run) in runs {
            for &label in run.ids.iter() {
                _ = self.elements.add(label);
            }
            self.blocks.extend(run.into_block(kind, false));
        }
    }

    fn add_part(&mut self, name: &str) -> u32 {
        let id = self
            .parts
            .last()
            .map_or(1, |last| last.id.saturating_add(1));
        self.parts.push(Part {
            id,
            name: name.into(),
        });
        self.parts.len() as u32 - 1
    }

    /// Adds a node with no position, for results that come without their mesh.
    pub fn add_unplaced_node(&mut self, label: i64) {
        if self.nodes.add(label).is_none() {
            self.places.push([f64::NAN; 3]);
        }
    }

    /// Adds elements that come without their mesh. All their nodes are one with no place, labelled
    /// 0.
    pub fn add_unplaced_elements(&mut self, labels: &[i64], node_counts: &[usize]) {
        if labels.is_empty() {
            return;
        }
        let (mut run, part, node) = (
            Run::default(),
            self.add_part("no mesh"),
            self.places.len() as u32,
        );
        self.places.push([f64::NAN; 3]);
        for (&label, &count) in labels.iter().zip(node_counts) {
            self.elements.add(label);
            run.push(
                label,
                part,
                Shape::linear(Outline::Polygon),
                std::iter::repeat_n(node, count),
            );
        }
        self.blocks.extend(run.into_block(ElementKind::Shell, true));
    }

    /// Adds a point for each node that no element and no line uses.
    fn add_lone_nodes(&mut self, part_name: &str) {
        let mut is_lone = vec![true; self.places.len()];
        for block in &self.blocks {
            for cell in 0..block.cells.len() {
                for &node in block.cells.get(cell).nodes.iter() {
                    is_lone[node as usize] = false;
                }
            }
        }
        let (mut points, part) = (Run::default(), self.parts.len() as u32);
        for (node, &label) in self.nodes.in_order.iter().enumerate() {
            if is_lone[node] {
                points.push(label, part, Shape::linear(Outline::Point), [node as u32]);
            }
        }
        if let Some(block) = points.into_block(ElementKind::Point, true) {
            self.add_part(part_name);
            self.blocks.push(block);
        }
    }

    /// Adds what is drawn but has no values, and the groups.
    pub fn finish(&mut self, contents: &Contents) -> Result<Mesh, String> {
        let (mut lines, mut loose) = (std::mem::take(&mut self.rigid_spokes), Vec::new());
        let mut part = None;
        for segment in &contents.segments {
            match segment.ends.map(|label| self.nodes.find(label)) {
                [Some(from), Some(to)] => {
                    let part = *part.get_or_insert_with(|| self.add_part("trace lines"));
                    lines.push(segment.line, part, LINE, [from, to]);
                }
                _ => loose.push(segment.line),
            }
        }
        self.warn(
            "pieces of trace lines are left out, as their nodes are not defined",
            &loose,
        );
        self.blocks
            .extend(lines.into_block(ElementKind::Beam, true));
        // Every node of a test geometry is a place of measurement. In a finite-element model, a
        // node on no element only orients a beam or marks a reference.
        if part.is_some() {
            self.add_lone_nodes("lone nodes");
        } else if contents.elements.is_empty() && !contents.nodes.is_empty() {
            self.add_lone_nodes("nodes");
        }
        let mut ids = self.nodes.in_order.clone();
        ids.resize(self.places.len(), 0);
        let (places, blocks) = (
            std::mem::take(&mut self.places),
            std::mem::take(&mut self.blocks),
        );
        let mut mesh = Mesh::new(places, Ids::listed(ids), blocks, self.parts.len())?;
        mesh.groups = self.groups(&contents.groups);
        Ok(mesh)
    }

    fn groups(&self, sets: &[Set]) -> Vec<Group> {
        let find = |known: &Labels, labels: &[i64]| {
            labels
                .iter()
                .filter_map(|&label| known.find(label))
                .collect()
        };
        let (mut seen, mut taken) = (HashSet::new(), Names::default());
        let distinct = sets
            .iter()
            .filter(|set| seen.insert((&set.name, &set.nodes, &set.elements)));
        let group = |set: &Set| Group {
            name: taken.claim(&set.name),
            members: Members {
                elements: find(&self.elements, &set.elements),
                nodes: find(&self.nodes, &set.nodes),
            },
        };
        distinct.map(group).collect()
    }
}
