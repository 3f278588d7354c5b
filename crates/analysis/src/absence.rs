//! Why a field has no value to show.

use std::collections::BTreeSet;

use fringeview_model::{Location, Progress, Real, Result};

use crate::{Evaluator, FieldQuery, Gap, Selection, StateValues};

const PARTS_NAMED: usize = 3;

/// Returns the cause as a clause, for a state in which nothing that counts has a value.
pub fn why_no_values<T: Real>(query: &FieldQuery, values: &StateValues<T>) -> Result<String> {
    let (model, field, state) = (query.model(), query.field(), values.selected.state);
    let has_value = |&index: &usize| values.values[index].into().is_finite();
    let with_values: Vec<usize> = (0..values.values.len()).filter(has_value).collect();
    if !with_values.is_empty() {
        return Ok(why_none_counts(query, values, &with_values));
    }
    if state == 0 {
        return Ok("the undeformed mesh has no results".into());
    }
    let slabs = model.data(query.field_index(), state, values.mesh)?.slabs;
    let layer = query.choice().layer;
    Ok(if slabs.iter().all(|slab| slab.entities.is_empty()) {
        "the file stores none there".into()
    } else if slabs.iter().all(|slab| layer.within(slab).is_empty()) {
        format!("no element has the {}", layer.label())
    } else if values.gaps.contains(&Gap::OutsideTimes) {
        Gap::OutsideTimes.describe(field.location)
    } else if query.minus().is_some() {
        format!("no {} has one in both runs", field.location.label())
    } else if model.own_fields().contains(&query.field_index()) {
        "all are undefined, placeholders or not finite".into()
    } else {
        "its formula has no finite result".into()
    })
}

/// As [`why_no_values`], for a state that is not at hand. `None` where it does have values.
pub fn why_no_values_in(
    query: &FieldQuery,
    selection: &Selection,
    state: usize,
) -> Result<Option<String>> {
    let selected = selection.in_state(query.model(), state)?;
    let mut evaluator = Evaluator::<f64>::default();
    let values = evaluator.evaluate(query, &selected, &Progress::default())?;
    match values.extremes() {
        Some(_) => Ok(None),
        None => why_no_values(query, &values).map(Some),
    }
}

fn why_none_counts<T: Real>(
    query: &FieldQuery,
    values: &StateValues<T>,
    with_values: &[usize],
) -> String {
    let selection = values.selected.selection();
    let undeleted = values.selected.with_deleted();
    let flags = undeleted.entities(values.location);
    if with_values
        .iter()
        .any(|&index| flags.as_ref().is_none_or(|flags| flags[index]))
    {
        return "all that has one is deleted".into();
    }
    let parts = parts_of(values, with_values);
    if parts.iter().any(|&part| selection.has_part(part)) {
        return match selection.group() {
            Some(name) => format!("the group \"{name}\" has none"),
            None if !selection.blanking().is_none() => "all that has one is blanked".into(),
            None => "all that has one is blanked by the file".into(),
        };
    }
    let name = |&part: &usize| {
        let part = &query.model().parts()[part];
        format!("part {} {}", part.id, part.name)
            .trim_end()
            .to_owned()
    };
    let mut names: Vec<String> = parts.iter().take(PARTS_NAMED).map(name).collect();
    match parts.len() {
        0 => return "it lies only on nodes that are in no part".into(),
        count if count > PARTS_NAMED => names.push(format!("and {} more", count - PARTS_NAMED)),
        _ => {}
    }
    format!("it lies only on {}", names.join(", "))
}

/// Returns the indices of the parts that have a value in a state, whether they count or not.
pub fn parts_with_values<T: Real>(values: &StateValues<T>) -> BTreeSet<usize> {
    let has_value = |&index: &usize| values.values[index].into().is_finite();
    parts_of(
        values,
        &Vec::from_iter((0..values.values.len()).filter(has_value)),
    )
}

/// Returns the indices of the parts that have any of these entities.
fn parts_of<T>(values: &StateValues<T>, entities: &[usize]) -> BTreeSet<usize> {
    let mesh = values.mesh;
    let part_of = |element: usize| mesh.element(element).part();
    let listed = entities.iter().copied();
    match values.location {
        Location::Part => listed.collect(),
        Location::Element => listed.map(part_of).collect(),
        Location::ElementNode => listed
            .map(|entry| part_of(mesh.element_of_element_node(entry)))
            .collect(),
        Location::Node => {
            let is_listed = |&node: &u32| entities.binary_search(&(node as usize)).is_ok();
            let has_one =
                |&element: &usize| mesh.element(element).cell().nodes.iter().any(is_listed);
            (0..mesh.element_count())
                .filter(has_one)
                .map(part_of)
                .collect()
        }
    }
}
