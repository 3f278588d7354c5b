//! All of the fringed field's components at some entities.

use fringeview_analysis::{Component, Evaluator, FieldRequest};
use fringeview_model::{Entity, Progress, Result};
use fringeview_view::Conversion;

use crate::fringe::Fringe;
use crate::quantities::Dimension;
use crate::recipe::Recipe;

/// One component.
#[derive(Debug, Clone, PartialEq)]
pub struct Probed {
    pub label: String,
    pub unit: Conversion,
    /// There is one for each entity, NaN where it has none.
    pub values: Vec<f64>,
}

/// Each value is what a pin would show if its component were fringed in place of `request`'s.
pub fn probe(
    recipe: &Recipe,
    request: &FieldRequest,
    state: usize,
    entities: &[Entity],
    progress: &Progress,
) -> Result<Vec<Probed>> {
    let model = &recipe.run.model;
    let field = &model.fields()[model.find_field(&request.field)?];
    let selected = recipe.selection.in_state(model, state)?;
    let (mut evaluator, mut rows) = (Evaluator::default(), Vec::new());
    for component in Component::all(field) {
        progress.check()?;
        let name = Some(component.name(field).into());
        // Some derived components have no phase or amplitude.
        let Ok(query) = recipe.run.query(&FieldRequest {
            component: name,
            ..request.clone()
        }) else {
            continue;
        };
        let fringe = Fringe::read(&mut evaluator, &query, &selected, progress)?;
        rows.push(Probed {
            label: component.label(field).into(),
            unit: Dimension::of_query(&query, state).conversion(&recipe.units),
            values: entities
                .iter()
                .map(|&entity| fringe.value_of(entity))
                .collect(),
        });
    }
    Ok(rows)
}
