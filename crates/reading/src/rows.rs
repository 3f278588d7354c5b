//! Whose value each row of an array is.

use std::sync::Arc;

use fringeview_analysis::Selected;
use fringeview_model::{ElementKind, Location, Mesh, Model};

use crate::names;

/// The chosen entities, in the file's order. Deleted ones keep their rows, so that the arrays of
/// all states of one mesh line up. It holds no file.
#[derive(Clone)]
pub struct Rows {
    pub mesh: Arc<Mesh>,
    pub location: Location,
    part_ids: Vec<i64>,
    entity_count: usize,
    /// `None` where every entity has a row.
    kept: Option<Vec<bool>>,
}

impl Rows {
    pub(crate) fn of(model: &Model, selected: &Selected, location: Location) -> Self {
        let undeleted = selected.with_deleted();
        Self {
            mesh: selected.mesh.clone(),
            location,
            part_ids: model.parts().iter().map(|part| part.id).collect(),
            entity_count: model.entity_count(location, &selected.mesh),
            kept: undeleted.entities(location).map(Into::into),
        }
    }

    /// The rows must be those of elements, or of their nodes.
    pub(crate) fn keep_kind(&mut self, kind: ElementKind) {
        let mut kept = vec![false; self.entity_count];
        for entity in self.entities() {
            let element = self.element_of(entity).map(|at| self.mesh.element(at));
            kept[entity] = element.is_some_and(|element| element.block.kind == kind);
        }
        self.kept = Some(kept);
    }

    /// Returns each row's index among the mesh's entities.
    pub fn entities(&self) -> impl Iterator<Item = usize> {
        let has_row = |&entity: &usize| self.kept.as_ref().is_none_or(|kept| kept[entity]);
        (0..self.entity_count).filter(has_row)
    }

    /// Keeps the items of the entities that have rows. Each entity has equally many.
    pub(crate) fn narrow<T>(&self, items: &mut Vec<T>) {
        if let Some(kept) = &self.kept {
            let width = items.len().checked_div(kept.len()).unwrap_or(0);
            let mut flags = kept
                .iter()
                .flat_map(|&flag| std::iter::repeat_n(flag, width));
            items.retain(|_| flags.next() == Some(true));
        }
    }

    /// A node of an element goes by its element.
    pub fn ids(&self) -> Vec<i64> {
        let id = |entity| match self.element_of(entity) {
            Some(element) => self.mesh.element(element).id(),
            None if self.location == Location::Part => self.part_ids[entity],
            None => self.mesh.node_ids.get(entity),
        };
        self.entities().map(id).collect()
    }

    pub fn kinds(&self) -> impl Iterator<Item = &'static str> {
        self.entities().map(|entity| match self.element_of(entity) {
            Some(element) => names::kind_of(&self.mesh, self.mesh.element(element)),
            None => self.location.name(),
        })
    }

    /// Returns `None` for nodes, which may lie in several parts.
    pub fn part_ids(&self) -> Option<Vec<i64>> {
        let part = |entity| match self.element_of(entity) {
            Some(element) => self.part_ids[self.mesh.element(element).part()],
            None => self.part_ids[entity],
        };
        (self.location != Location::Node).then(|| self.entities().map(part).collect())
    }

    /// Returns the node of each row of values at the nodes of elements, unless the mesh is missing.
    pub fn node_ids(&self) -> Option<Vec<i64>> {
        if self.location != Location::ElementNode {
            return None;
        }
        let node = |entity| names::node_of(&self.mesh, entity);
        self.entities().map(node).collect()
    }

    fn element_of(&self, entity: usize) -> Option<usize> {
        match self.location {
            Location::Element => Some(entity),
            Location::ElementNode => Some(self.mesh.element_of_element_node(entity)),
            Location::Node | Location::Part => None,
        }
    }
}
