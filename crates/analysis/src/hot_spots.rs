//! The worst values of a whole run.
//!
//! The list is kept sorted while the states are read. Only values that beat its last entry are
//! looked at more closely, so that few entities need their id found.

use fringeview_model::{Entity, Location, Progress, Result};

use crate::{Evaluator, FieldQuery, Owner, Selection, StateValues, Worst};

/// An element may take this many of a state's worst values with those at its nodes.
const MOST_NODES_OF_AN_ELEMENT: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HotSpot {
    pub value: f64,
    pub state: usize,
    /// A value of a whole part has no entity.
    pub entity: Option<Entity>,
    pub part: Option<usize>,
    /// The id of the element's node that has the value, for a field at the nodes of elements.
    pub node: Option<i64>,
}

impl HotSpot {
    /// Says whose value it is, as in `solid 1 at node 17`.
    pub fn owner(&self) -> String {
        match (self.entity, self.node) {
            (Some(element), Some(node)) => Owner::ElementNode { element, node }.to_string(),
            (Some(entity), None) => entity.to_string(),
            (None, _) => "as a whole".into(),
        }
    }

    fn at(values: &StateValues<f64>, index: usize, is_total: bool) -> Self {
        let (mesh, location) = (values.mesh, values.location);
        let (entity, part) = match location {
            Location::Part => (None, Some(index)),
            Location::Element if is_total => (None, Some(mesh.element(index).part())),
            _ => (Entity::owning(mesh, location, index), None),
        };
        Self {
            value: values.at(index),
            state: values.selected.state,
            entity,
            part,
            node: (location == Location::ElementNode)
                .then(|| mesh.node_ids.get(mesh.node_of_element_node(index))),
        }
    }
}

/// Finds the `count` entities with the worst values, each at its worst, the worst first.
pub fn hot_spots(
    query: &FieldQuery,
    selection: &Selection,
    worst: Worst,
    count: usize,
    progress: &Progress,
) -> Result<Vec<HotSpot>> {
    let (model, query) = (query.model(), query.per_state());
    let is_total = query.field().total_of.is_some();
    let mut spots = Vec::<HotSpot>::new();
    let mut evaluator = Evaluator::<f64>::default();
    progress.begin("Finding hot spots", model.state_count());
    for state in 1..=model.state_count() {
        let selected = selection.in_state(model, state)?;
        let values = evaluator.evaluate(&query, &selected, progress)?;
        let last = spots.get(count.saturating_sub(1));
        let to_beat = last.map_or(f64::NEG_INFINITY, |last| worst.severity(last.value));
        let enough = match values.location {
            // One total may fill any number of elements.
            _ if is_total => usize::MAX,
            Location::ElementNode => count * MOST_NODES_OF_AN_ELEMENT,
            _ => count,
        };
        for index in candidates(&values, worst, to_beat, enough) {
            let spot = HotSpot::at(&values, index, is_total);
            match spots
                .iter_mut()
                .find(|known| (known.entity, known.part) == (spot.entity, spot.part))
            {
                Some(known) if worst.severity(known.value) < worst.severity(spot.value) => {
                    *known = spot
                }
                Some(_) => {}
                None => spots.push(spot),
            }
        }
        spots.sort_by(|one, other| {
            worst
                .severity(other.value)
                .total_cmp(&worst.severity(one.value))
        });
        spots.truncate(count);
        progress.step()?;
    }
    for spot in &mut spots {
        if let Some(entity) = spot.entity {
            spot.part = entity.part(&*model.mesh(spot.state)?);
        }
    }
    Ok(spots)
}

/// Finds each part's worst value, the worst first. A node counts for every part that it is in.
pub fn hot_spots_by_part(
    query: &FieldQuery,
    selection: &Selection,
    worst: Worst,
    progress: &Progress,
) -> Result<Vec<HotSpot>> {
    let (model, query) = (query.model(), query.per_state());
    let mut peaks = vec![Peak::NONE; model.parts().len()];
    let mut evaluator = Evaluator::<f64>::default();
    progress.begin("Finding each part's worst value", model.state_count());
    for state in 1..=model.state_count() {
        let selected = selection.in_state(model, state)?;
        let values = evaluator.evaluate(&query, &selected, progress)?;
        visit_by_part(&values, |part, index| {
            let severity = worst.severity(values.at(index));
            if severity > peaks[part].severity && severity.is_finite() {
                peaks[part] = Peak {
                    severity,
                    state,
                    index,
                };
            }
        });
        progress.step()?;
    }
    let mut spots = Vec::new();
    for (part, peak) in peaks
        .into_iter()
        .enumerate()
        .filter(|(_, peak)| peak.state > 0)
    {
        let (mesh, field) = (model.mesh(peak.state)?, query.field());
        let at_node = field.location == Location::ElementNode;
        spots.push(HotSpot {
            value: worst.severity(peak.severity),
            state: peak.state,
            entity: Entity::owning(&mesh, field.location, peak.index)
                .filter(|_| !field.is_of_parts()),
            part: Some(part),
            node: at_node.then(|| mesh.node_ids.get(mesh.node_of_element_node(peak.index))),
        });
    }
    spots.sort_by(|one, other| {
        worst
            .severity(other.value)
            .total_cmp(&worst.severity(one.value))
    });
    Ok(spots)
}

#[derive(Clone, Copy)]
struct Peak {
    severity: f64,
    state: usize,
    index: usize,
}

impl Peak {
    const NONE: Self = Self {
        severity: f64::NEG_INFINITY,
        state: 0,
        index: 0,
    };
}

/// Visits each value that counts with the index of its part.
fn visit_by_part(values: &StateValues<f64>, mut visit: impl FnMut(usize, usize)) {
    if values.location == Location::Part {
        return (0..values.values.len()).for_each(|part| visit(part, part));
    }
    let (mesh, counted) = (values.mesh, values.selected.elements());
    for (block, elements) in mesh.blocks() {
        for (index, element) in elements
            .enumerate()
            .filter(|&(_, element)| counted[element])
        {
            let part = block.parts.get(index);
            match values.location {
                Location::Node => block
                    .cells
                    .get(index)
                    .nodes
                    .iter()
                    .for_each(|&node| visit(part, node as usize)),
                Location::ElementNode => mesh
                    .element(element)
                    .element_nodes()
                    .for_each(|entry| visit(part, entry)),
                _ => visit(part, element),
            }
        }
    }
    if values.location == Location::Node && !mesh.part_nodes.is_empty() {
        let unattached = values.selected.unattached(Location::Node);
        for (part, nodes) in &mesh.part_nodes {
            nodes
                .clone()
                .filter(|&node| unattached[node])
                .for_each(|node| visit(*part as usize, node));
        }
    }
}

/// Returns the indices of enough of the state's worst values to fill the list, the worst first.
fn candidates(values: &StateValues<f64>, worst: Worst, to_beat: f64, enough: usize) -> Vec<usize> {
    let severity = |index: usize| worst.severity(values.at(index));
    let is_candidate = |&index: &usize| severity(index) > to_beat && severity(index).is_finite();
    let mut found: Vec<usize> = (0..values.values.len()).filter(is_candidate).collect();
    let order = |one: &usize, other: &usize| {
        severity(*other)
            .total_cmp(&severity(*one))
            .then(one.cmp(other))
    };
    if found.len() > enough {
        found.select_nth_unstable_by(enough, order);
        found.truncate(enough);
    }
    found.sort_by(order);
    found
}
