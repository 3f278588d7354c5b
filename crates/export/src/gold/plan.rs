//! The living elements sorted as Gold wants them: by part and by type, each part with nodes of its own.

use std::sync::Arc;

use fringeview_analysis::shown_elements;
use fringeview_model::{Cells, ElementKind, Mesh, Model, Shape};
use rayon::prelude::*;

use super::Notes;
use super::names::PartLabel;
use super::part::PartPlan;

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
    rosters: Vec<Roster>,
}

/// What a part has while nothing is deleted.
#[derive(Clone, Default)]
struct Roster {
    /// The elements of each of Gold's types.
    lists: Vec<(Shape, Vec<u32>)>,
    /// Its own nodes that no element uses.
    free_nodes: Vec<u32>,
}

/// The nearest that Gold has. Its nodes are the first of the cell's.
fn gold_shape(shape: Shape) -> Shape {
    let has_edges = !shape.outline.edges().is_empty();
    if shape.nodes_per_edge == 1 && has_edges {
        Shape::quadratic(shape.outline)
    } else {
        Shape::linear(shape.outline)
    }
}

impl Plan {
    pub fn new(model: &Model, parts: &[PartLabel]) -> Self {
        let mut chosen = vec![false; model.parts().len().max(1)];
        parts.iter().for_each(|label| chosen[label.index] = true);
        Self {
            chosen,
            ..Self::default()
        }
    }

    /// Brings the plan to a state. Parts that lost no element are kept.
    pub fn update(&mut self, mesh: &Arc<Mesh>, alive: Option<Vec<bool>>, notes: &mut Notes) {
        let same_mesh = self
            .mesh
            .as_ref()
            .is_some_and(|known| Arc::ptr_eq(known, mesh));
        let alive = alive.filter(|alive| alive.contains(&false));
        if same_mesh && alive == self.alive {
            return;
        }
        if !same_mesh {
            *self = Self::survey(mesh, std::mem::take(&mut self.chosen), notes);
        }
        notes.extend(
            alive
                .as_ref()
                .map(|_| "deleted elements are left out from the state of their deletion".into()),
        );
        self.parts
            .par_iter_mut()
            .zip(&self.rosters)
            .for_each(|(part, roster)| {
                let living = |(shape, all): &(Shape, Vec<u32>)| {
                    let mut elements = all.clone();
                    alive
                        .iter()
                        .for_each(|alive| elements.retain(|&element| alive[element as usize]));
                    (!elements.is_empty()).then_some((*shape, elements))
                };
                let lists: Vec<_> = roster.lists.iter().filter_map(living).collect();
                if !same_mesh
                    || lists
                        .iter()
                        .map(|list| &list.1)
                        .ne(part.sections.iter().map(|section| &section.elements))
                {
                    *part = PartPlan::new(mesh, lists, &roster.free_nodes);
                }
            });
        self.alive = alive;
    }

    /// Each section's part, type and number of elements.
    pub fn section_sizes(&self) -> Vec<(usize, Shape, usize)> {
        let sections = self
            .parts
            .iter()
            .enumerate()
            .flat_map(|(at, part)| part.sections.iter().map(move |one| (at, one)));
        sections
            .map(|(part, section)| (part, section.shape, section.elements.len()))
            .collect()
    }

    /// An empty plan with what holds for a mesh in all its states.
    fn survey(mesh: &Arc<Mesh>, chosen: Vec<bool>, notes: &mut Notes) -> Self {
        let fits = |id: i64| i32::try_from(id).is_ok();
        let node_ids_fit = (0..mesh.nodes.len()).all(|node| fits(mesh.node_ids.get(node)));
        let element_ids_fit = mesh
            .blocks()
            .all(|(block, all)| (0..all.len()).all(|index| fits(block.ids.get(index))));
        let mut unattached = vec![true; mesh.nodes.len()];
        let (mut has_higher_order, mut has_thick_shells, mut has_blanks) = (false, false, false);
        for (block, elements) in mesh.blocks().filter(|(_, elements)| !elements.is_empty()) {
            has_thick_shells |= block.kind == ElementKind::ThickShell;
            has_blanks |= block
                .blanked
                .as_ref()
                .is_some_and(|flags| flags.contains(&true));
            for cell in (0..elements.len()).map(|index| block.cells.get(index)) {
                has_higher_order |= gold_shape(cell.shape) != cell.shape;
                cell.nodes
                    .iter()
                    .for_each(|&node| unattached[node as usize] = false);
            }
        }
        let mut lost = unattached.clone();
        mesh.part_nodes
            .iter()
            .for_each(|(_, nodes)| lost[nodes.clone()].fill(false));
        let loses_nodes = lost.contains(&true) && !has_only_nodes(mesh);
        let has_grids = mesh
            .blocks()
            .any(|(block, _)| matches!(block.cells, Cells::Grid { .. }));
        let findings = [
            (
                !node_ids_fit,
                "node ids are left out: Gold's have only 32 bits",
            ),
            (
                !element_ids_fit,
                "element ids are left out: Gold's have only 32 bits",
            ),
            (
                has_higher_order,
                "cubic elements are written as linear ones, and nodes inside faces or cells left out",
            ),
            (has_thick_shells, "thick shells are written as solids"),
            (
                has_grids,
                "structured blocks are written as unstructured parts",
            ),
            (has_blanks, "blanked cells are left out"),
            (
                loses_nodes,
                "nodes that no element uses are left out: in Gold every node is in a part",
            ),
        ];
        notes.extend(
            findings
                .into_iter()
                .filter(|finding| finding.0)
                .map(|finding| finding.1.into()),
        );
        let parts = chosen.iter().map(|_| PartPlan::default()).collect();
        let rosters = rosters(mesh, &chosen, &unattached);
        Self {
            mesh: Some(mesh.clone()),
            alive: None,
            chosen,
            parts,
            node_ids_fit,
            element_ids_fit,
            rosters,
        }
    }
}

/// Then the first part gets them all.
fn has_only_nodes(mesh: &Mesh) -> bool {
    mesh.element_count() == 0 && mesh.part_nodes.is_empty()
}

/// Elements that are blanked, or in a part that is not chosen, are left out.
fn rosters(mesh: &Mesh, chosen: &[bool], unattached: &[bool]) -> Vec<Roster> {
    let (mut rosters, kept) = (
        vec![Roster::default(); chosen.len()],
        shown_elements(mesh, Some(chosen), None),
    );
    for (block, elements) in mesh.blocks() {
        for (index, element) in elements.enumerate().filter(|&(_, element)| kept[element]) {
            let (shape, lists) = (
                gold_shape(block.cells.get(index).shape),
                &mut rosters[block.parts.get(index)].lists,
            );
            match lists.iter_mut().find(|list| list.0 == shape) {
                Some((_, elements)) => elements.push(element as u32),
                None => lists.push((shape, vec![element as u32])),
            }
        }
    }
    for (part, nodes) in &mesh.part_nodes {
        rosters[*part as usize].free_nodes.extend(
            nodes
                .clone()
                .filter(|&node| unattached[node])
                .map(|n| n as u32),
        );
    }
    if let Some(first) = chosen
        .iter()
        .position(|&chosen| chosen)
        .filter(|_| has_only_nodes(mesh))
    {
        rosters[first].free_nodes = (0..mesh.nodes.len() as u32).collect();
    }
    rosters
}
