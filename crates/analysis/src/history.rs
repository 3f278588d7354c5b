//! The course of a value through the states.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use fringeview_model::{Entity, EntityIndex, Error, Field, Location, Mesh, Progress, Result};

use crate::few_entries::FewEntries;
use crate::selection::EntityFlags;
use crate::spatial::{Integrals, Region, check_has_places, integral_in};
use crate::{Evaluator, FieldQuery, Selection, Statistic};

/// Whose history it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Entity(Entity),
    /// One element's own value at the node with this id.
    ElementNode {
        element: Entity,
        node: i64,
    },
    Part {
        part: i64,
        statistic: Statistic,
    },
}

impl Owner {
    /// Whether a field at `location` has a history for it.
    pub fn suits(self, location: Location) -> bool {
        match self {
            Self::Entity(entity) if entity.is_node() => location == Location::Node,
            Self::Entity(_) => matches!(location, Location::Element | Location::ElementNode),
            Self::ElementNode { .. } => location == Location::ElementNode,
            Self::Part { .. } => true,
        }
    }

    /// Says how its one number comes of several, where its name does not.
    pub fn reduction(self, location: Location) -> Option<&'static str> {
        let is_element = matches!(self, Self::Entity(entity) if !entity.is_node());
        (is_element && location == Location::ElementNode).then_some("mean of its nodes")
    }

    /// Returns the entries of a field at `location` whose mean is its value. A part has none.
    pub(crate) fn entries(self, mesh: &Mesh, location: Location) -> Range<usize> {
        self.entries_among(&EntityIndex::of(mesh), mesh, location)
    }

    /// As [`Self::entries`], for a caller that has the mesh's ids.
    pub(crate) fn entries_among(
        self,
        ids: &EntityIndex,
        mesh: &Mesh,
        location: Location,
    ) -> Range<usize> {
        let (entity, node) = match self {
            _ if !self.suits(location) => return 0..0,
            Self::Part { .. } => return 0..0,
            Self::Entity(entity) => (entity, None),
            Self::ElementNode { element, node } => (element, Some(node)),
        };
        let Some(index) = ids.find(entity) else {
            return 0..0;
        };
        if location != Location::ElementNode {
            return index..index + 1;
        }
        let mut entries = mesh.element(index).element_nodes();
        let Some(node) = node else {
            return entries;
        };
        match entries.find(|&entry| mesh.node_ids.get(mesh.node_of_element_node(entry)) == node) {
            Some(entry) => entry..entry + 1,
            None => 0..0,
        }
    }

    pub(crate) fn is_weighted(self) -> bool {
        matches!(
            self,
            Self::Part {
                statistic: Statistic::WeightedMean,
                ..
            }
        )
    }

    pub(crate) fn check(self, field: &Field) -> Result<()> {
        if self.is_weighted() {
            return check_has_places(field);
        }
        if self.suits(field.location) {
            return Ok(());
        }
        let (name, place) = (&field.name, field.location.label());
        Err(Error::request(format!(
            "{name} has a value for each {place}, so {self} has no history of it"
        )))
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Entity(entity) => entity.fmt(formatter),
            Self::ElementNode { element, node } => write!(formatter, "{element} at node {node}"),
            Self::Part { part, statistic } => write!(formatter, "part {part} {}", statistic.name()),
        }
    }
}

/// Returns a value for each owner in each state. It is NaN while the owner does not count.
pub fn histories(
    query: &FieldQuery,
    selection: &Selection,
    owners: &[Owner],
    progress: &Progress,
) -> Result<Vec<Vec<f64>>> {
    let (model, field) = (query.model(), query.field());
    let mut parts = BTreeMap::new();
    for owner in owners {
        owner.check(field)?;
        if let Owner::Part { part, .. } = *owner {
            parts.insert(
                part,
                (
                    model.find_part(part)?,
                    EntityFlags::default(),
                    Integrals::default(),
                ),
            );
        }
    }

    let query = query.per_state();
    let mut curves = vec![Vec::new(); owners.len()];
    let (mut evaluator, mut known) = (Evaluator::<f64>::default(), None);
    progress.begin("Reading histories", model.state_count());
    for state in 1..=model.state_count() {
        progress.step()?;
        let few = FewEntries::in_state(&mut known, &query, selection, owners, state)?;
        let of_owners = few.read(&query, state, &few.counted(&query, state)?)?;
        for ((curve, owner), values) in curves.iter_mut().zip(owners).zip(of_owners) {
            if !matches!(owner, Owner::Part { .. }) {
                curve.push(values.iter().sum::<f64>() / values.len() as f64);
            }
        }
        if parts.is_empty() {
            continue;
        }
        let selected = selection.in_state(model, state)?;
        let values = evaluator.evaluate(&query, &selected, progress)?;
        for (&id, (index, flags, integrals)) in &mut parts {
            let selected = values.selected.only_part(*index);
            let of_part = values.under(&selected, flags);
            for (curve, owner) in curves.iter_mut().zip(owners) {
                if let Owner::Part { part, statistic } = *owner
                    && part == id
                {
                    if statistic == Statistic::WeightedMean {
                        integral_in(&query, selected.clone(), Region::Cells, integrals, progress)?;
                        curve.extend(integrals.states.pop().map(|integral| integral.mean()));
                    } else {
                        curve.push(of_part.statistic(statistic));
                    }
                }
            }
        }
    }
    Ok(curves)
}
