//! The living elements sorted as Gold wants them: by part and by type, each part with nodes of its own.

use std::sync::Arc;

use rayon::prelude::*;

use super::Notes;
use super::names::PartLabel;
use crate::analysis::shown_elements;
use crate::model::{Cells, ElementKind, Mesh, Model, Outline, Shape};

#[derive(Default)]
pub(super) struct Plan {
    mesh: Option<Arc<Mesh>>,
    alive: Option<Vec<bool>>,
    /// A flag for each part: whether it is exported.
    chosen: Vec<bool>,
    /// One for each of the model's parts.
    pub parts: Vec<PartPlan>,
    pub node_ids_fit: bool,
    pub element_ids_fit: bool,
    /// A flag for each node that no element uses, dead or alive.
    unattached: Vec<bool>,
}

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
    /// Where the nodes start.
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
        let skipped = if self.shape.outline == Outline::Polyhedron { self.elements.len() } else { 0 };
        let listed = self.connectivity[skipped..self.first_node].iter().map(|&length| length as usize);
        listed.chain(std::iter::repeat_n(
            self.shape.node_count(),
            if self.first_node == 0 { self.elements.len() } else { 0 },
        ))
    }

    /// Fills in the connectivity, with the mesh's node indices.
    fn connect(&mut self, mesh: &Mesh) {
        let cells = || self.elements.iter().map(|&element| mesh.element(element as usize).cell());
        let list = &mut self.connectivity;
        match self.shape.outline {
            Outline::Polygon => list.extend(cells().map(|cell| cell.nodes.len() as u32)),
            Outline::Polyhedron => {
                list.extend(cells().map(|cell| cell.face_count() as u32));
                for cell in cells() {
                    list.extend((0..cell.face_count()).map(|face| cell.polyhedron_face(face).len() as u32));
                }
            }
            _ => list.reserve_exact(self.elements.len() * self.shape.node_count()),
        }
        self.first_node = list.len();
        match self.shape.node_count() {
            0 => cells().for_each(|cell| list.extend_from_slice(&cell.nodes)),
            count => cells().for_each(|cell| list.extend_from_slice(&cell.nodes[..count])),
        }
        if self.shape == Shape::quadratic(Outline::Line) {
            list.chunks_exact_mut(3).for_each(|ends_then_middle| ends_then_middle.swap(1, 2));
        }
    }
}

/// The nearest that Gold has. Its nodes are the first of the cell's.
fn gold_shape(shape: Shape) -> Shape {
    let has_edges = !shape.outline.edges().is_empty();
    if shape.nodes_per_edge == 1 && has_edges { Shape::quadratic(shape.outline) } else { Shape::linear(shape.outline) }
}

impl Plan {
    pub fn new(model: &Model, parts: &[PartLabel]) -> Self {
        let mut chosen = vec![false; model.parts().len().max(1)];
        parts.iter().for_each(|label| chosen[label.index] = true);
        Self { chosen, ..Self::default() }
    }

    /// Brings the plan to a state. Parts that lost no element are kept.
    pub fn update(&mut self, mesh: &Arc<Mesh>, alive: Option<Vec<bool>>, notes: &mut Notes) {
        let part_count = self.chosen.len();
        let same_mesh = self.mesh.as_ref().is_some_and(|known| Arc::ptr_eq(known, mesh));
        let alive = alive.filter(|alive| alive.contains(&false));
        if same_mesh && alive == self.alive {
            return;
        }
        if !same_mesh {
            *self = Self::survey(mesh, std::mem::take(&mut self.chosen), notes);
        }
        notes.extend(alive.as_ref().map(|_| "deleted elements are left out from the state of their deletion".into()));
        let sorted = sort(mesh, &shown_elements(mesh, Some(&self.chosen), alive.clone()), part_count);
        self.alive = alive;

        let mut free_nodes = vec![Vec::new(); part_count];
        for (part, nodes) in &mesh.part_nodes {
            free_nodes[*part as usize].extend(nodes.clone().filter(|&node| self.unattached[node]).map(|n| n as u32));
        }
        if let Some(first) = self.chosen.iter().position(|&chosen| chosen).filter(|_| has_only_nodes(mesh)) {
            free_nodes[first] = (0..mesh.nodes.len() as u32).collect();
        }
        let mut local_numbers = vec![0; mesh.nodes.len()];
        for ((part, sections), free_nodes) in self.parts.iter_mut().zip(sorted).zip(free_nodes) {
            let elements = sections.iter().map(|section| &section.elements);
            if !same_mesh || elements.ne(part.sections.iter().map(|section| &section.elements)) {
                *part = PartPlan { nodes: free_nodes, sections };
                part.number_nodes(mesh, &mut local_numbers);
            }
        }
    }

    /// Each section's part, type and number of elements.
    pub fn section_sizes(&self) -> Vec<(usize, Shape, usize)> {
        let sections =
            self.parts.iter().enumerate().flat_map(|(at, part)| part.sections.iter().map(move |one| (at, one)));
        sections.map(|(part, section)| (part, section.shape, section.elements.len())).collect()
    }

    /// An empty plan with what holds for a mesh in all its states.
    fn survey(mesh: &Arc<Mesh>, chosen: Vec<bool>, notes: &mut Notes) -> Self {
        let fits = |id: i64| i32::try_from(id).is_ok();
        let node_ids_fit = (0..mesh.nodes.len()).all(|node| fits(mesh.node_ids.get(node)));
        let element_ids_fit = mesh.blocks().all(|(block, all)| (0..all.len()).all(|index| fits(block.ids.get(index))));
        let mut unattached = vec![true; mesh.nodes.len()];
        let (mut has_higher_order, mut has_thick_shells, mut has_blanks) = (false, false, false);
        for (block, elements) in mesh.blocks().filter(|(_, elements)| !elements.is_empty()) {
            has_thick_shells |= block.kind == ElementKind::ThickShell;
            has_blanks |= block.blanked.as_ref().is_some_and(|flags| flags.contains(&true));
            for cell in (0..elements.len()).map(|index| block.cells.get(index)) {
                has_higher_order |= gold_shape(cell.shape) != cell.shape;
                cell.nodes.iter().for_each(|&node| unattached[node as usize] = false);
            }
        }
        let mut lost = unattached.clone();
        mesh.part_nodes.iter().for_each(|(_, nodes)| lost[nodes.clone()].fill(false));
        let loses_nodes = lost.contains(&true) && !has_only_nodes(mesh);
        let has_grids = mesh.blocks().any(|(block, _)| matches!(block.cells, Cells::Grid { .. }));
        let findings = [
            (!node_ids_fit, "node ids are left out: Gold's have only 32 bits"),
            (!element_ids_fit, "element ids are left out: Gold's have only 32 bits"),
            (has_higher_order, "cubic elements are written as linear ones, and nodes inside faces or cells left out"),
            (has_thick_shells, "thick shells are written as solids"),
            (has_grids, "structured blocks are written as unstructured parts"),
            (has_blanks, "blanked cells are left out"),
            (loses_nodes, "nodes that no element uses are left out: in Gold every node is in a part"),
        ];
        notes.extend(findings.into_iter().filter(|finding| finding.0).map(|finding| finding.1.into()));
        let parts = chosen.iter().map(|_| PartPlan::default()).collect();
        Self { mesh: Some(mesh.clone()), alive: None, chosen, parts, node_ids_fit, element_ids_fit, unattached }
    }
}

/// Then the first part gets them all.
fn has_only_nodes(mesh: &Mesh) -> bool {
    mesh.element_count() == 0 && mesh.part_nodes.is_empty()
}

/// The sections of each part, still without connectivity.
fn sort(mesh: &Mesh, kept: &[bool], part_count: usize) -> Vec<Vec<Section>> {
    let mut parts: Vec<Vec<Section>> = (0..part_count).map(|_| Vec::new()).collect();
    for (block, elements) in mesh.blocks() {
        for (index, element) in elements.enumerate().filter(|&(_, element)| kept[element]) {
            let (shape, sections) = (gold_shape(block.cells.get(index).shape), &mut parts[block.parts.get(index)]);
            match sections.iter_mut().find(|section| section.shape == shape) {
                Some(section) => section.elements.push(element as u32),
                None => sections.push(Section {
                    shape,
                    elements: vec![element as u32],
                    connectivity: Vec::new(),
                    first_node: 0,
                }),
            }
        }
    }
    parts
}

impl PartPlan {
    /// `local_numbers` is scratch, one for each node of the mesh: all 0 before and after.
    fn number_nodes(&mut self, mesh: &Mesh, local_numbers: &mut [u32]) {
        for section in &mut self.sections {
            section.connect(mesh);
            for &node in &section.connectivity[section.first_node..] {
                if std::mem::replace(&mut local_numbers[node as usize], 1) == 0 {
                    self.nodes.push(node);
                }
            }
        }
        self.nodes.par_sort_unstable();
        self.nodes.iter().zip(1..).for_each(|(&node, number)| local_numbers[node as usize] = number);
        for section in &mut self.sections {
            section.connectivity[section.first_node..]
                .iter_mut()
                .for_each(|node| *node = local_numbers[*node as usize]);
        }
        self.nodes.iter().for_each(|&node| local_numbers[node as usize] = 0);
    }
}
