//! The selected elements sorted as Gold wants them: by part and by type, each part with nodes of
//! its own.

use std::sync::Arc;

use fringeview_analysis::Selected;
use fringeview_model::{Cells, ElementKind, Location, Mesh, Model, Shape};
use rayon::prelude::*;

use super::Notes;
use super::names::PartLabel;
use super::part::PartPlan;
use crate::steps::DELETED_NOTE;

#[derive(Default)]
pub(super) struct Plan {
    mesh: Option<Arc<Mesh>>,
    /// The elements that count while nothing is deleted.
    whole: Vec<bool>,
    /// The elements that `parts` has, once it has been brought to a state.
    planned: Option<Vec<bool>>,
    /// There is one for each of the model's parts, and a last one for the nodes that are in none.
    pub parts: Vec<PartPlan>,
    pub node_ids_fit: bool,
    pub element_ids_fit: bool,
    members: Vec<PartMembers>,
}

/// What a part has while nothing is deleted.
#[derive(Clone, Default)]
struct PartMembers {
    /// The elements of each of Gold's types.
    lists: Vec<(Shape, Vec<u32>)>,
    unattached_nodes: Vec<u32>,
}

/// Returns the nearest shape that Gold has. Its nodes are the first of the cell's.
fn gold_shape(shape: Shape) -> Shape {
    let has_edges = !shape.outline.edges().is_empty();
    if shape.nodes_per_edge == 1 && has_edges {
        Shape::quadratic(shape.outline)
    } else {
        Shape::linear(shape.outline)
    }
}

impl Plan {
    /// Finds what holds for a mesh in all its states. Nothing is deleted in `whole`.
    pub fn new(whole: &Selected, model: &Model, labels: &[PartLabel], notes: &mut Notes) -> Self {
        let mesh = &whole.mesh;
        let fits = |id: i64| i32::try_from(id).is_ok();
        let node_ids_fit = (0..mesh.nodes.len()).all(|node| fits(mesh.node_ids.get(node)));
        let element_ids_fit = mesh
            .blocks()
            .all(|(block, all)| (0..all.len()).all(|index| fits(block.ids.get(index))));
        let (mut has_higher_order, mut has_thick_shells, mut has_blanks) = (false, false, false);
        for (block, elements) in mesh.blocks().filter(|(_, elements)| !elements.is_empty()) {
            has_thick_shells |= block.kind == ElementKind::ThickShell;
            has_blanks |= block
                .blanked
                .as_ref()
                .is_some_and(|flags| flags.contains(&true));
            let mut shapes = (0..elements.len()).map(|index| block.cells.get(index).shape);
            has_higher_order |= shapes.any(|shape| gold_shape(shape) != shape);
        }
        let members = part_members(whole, model);
        let partless = model.parts().len();
        let loses_nodes = !members[partless].unattached_nodes.is_empty()
            && !labels.iter().any(|label| label.index == partless);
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
                "cubic elements are written as linear ones, and nodes inside faces or cells left \
                    out",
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
        for (applies, note) in findings {
            if applies {
                notes.insert(note.into());
            }
        }
        Self {
            mesh: Some(mesh.clone()),
            whole: whole.elements().into_owned(),
            planned: None,
            parts: members.iter().map(|_| PartPlan::default()).collect(),
            node_ids_fit,
            element_ids_fit,
            members,
        }
    }

    pub fn is_of(&self, mesh: &Arc<Mesh>) -> bool {
        self.mesh
            .as_ref()
            .is_some_and(|known| Arc::ptr_eq(known, mesh))
    }

    /// Brings the plan to a state of its mesh. Parts that lost no element are kept.
    pub fn update(&mut self, selected: &Selected, notes: &mut Notes) {
        let counted = selected.elements();
        if self.planned.as_deref() == Some(&counted) {
            return;
        }
        if *counted != self.whole {
            notes.insert(DELETED_NOTE.into());
        }
        let is_first = self.planned.is_none();
        self.parts
            .par_iter_mut()
            .zip(&self.members)
            .for_each(|(part, members)| {
                let mut lists = members.lists.clone();
                for (_, elements) in &mut lists {
                    elements.retain(|&element| counted[element as usize]);
                }
                lists.retain(|(_, elements)| !elements.is_empty());
                let planned = part.sections.iter().map(|section| &section.elements);
                if is_first || lists.iter().map(|(_, elements)| elements).ne(planned) {
                    *part = PartPlan::new(&selected.mesh, lists, &members.unattached_nodes);
                }
            });
        self.planned = Some(counted.into_owned());
    }

    /// Returns each section's part, type and number of elements.
    pub fn section_sizes(&self) -> Vec<(usize, Shape, usize)> {
        let mut sizes = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            for section in &part.sections {
                sizes.push((index, section.shape, section.elements.len()));
            }
        }
        sizes
    }
}

/// Whether some nodes count that none of the model's parts would hold.
pub(super) fn has_partless_nodes(selected: &Selected, model: &Model) -> bool {
    !unattached_nodes(selected, model)[model.parts().len()].is_empty()
}

/// Returns the unattached nodes of each part, and last those of no part.
fn unattached_nodes(selected: &Selected, model: &Model) -> Vec<Vec<u32>> {
    let mesh = &selected.mesh;
    let mut unclaimed = selected.unattached(Location::Node);
    let mut claim = |nodes: std::ops::Range<usize>| {
        let claimed = nodes.filter(|&node| std::mem::take(&mut unclaimed[node]));
        claimed.map(|node| node as u32).collect::<Vec<_>>()
    };
    let mut lists = vec![Vec::new(); model.parts().len() + 1];
    for (part, nodes) in &mesh.part_nodes {
        lists[*part as usize].extend(claim(nodes.clone()));
    }
    // A mesh of nodes alone puts them in its first part.
    let has_only_nodes = mesh.element_count() == 0 && mesh.part_nodes.is_empty();
    let rest = if has_only_nodes {
        0
    } else {
        model.parts().len()
    };
    lists[rest].extend(claim(0..mesh.nodes.len()));
    lists
}

fn part_members(whole: &Selected, model: &Model) -> Vec<PartMembers> {
    let of_nodes = |unattached_nodes| PartMembers {
        lists: Vec::new(),
        unattached_nodes,
    };
    let mut members: Vec<_> = unattached_nodes(whole, model)
        .into_iter()
        .map(of_nodes)
        .collect();
    let counted = whole.elements();
    for (block, elements) in whole.mesh.blocks() {
        for (index, element) in elements
            .enumerate()
            .filter(|&(_, element)| counted[element])
        {
            let shape = gold_shape(block.cells.get(index).shape);
            let lists = &mut members[block.parts.get(index)].lists;
            match lists.iter_mut().find(|(known, _)| *known == shape) {
                Some((_, elements)) => elements.push(element as u32),
                None => lists.push((shape, vec![element as u32])),
            }
        }
    }
    members
}
