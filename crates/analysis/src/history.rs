//! The course of a value through the states.

use std::collections::BTreeMap;
use std::fmt;

use fringeview_model::{Entity, Error, Location, Progress, Result};

use crate::selection::EntityFlags;
use crate::{Evaluator, FieldQuery, Selection, Statistic};

/// Whose history it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    Entity(Entity),
    Part { part: i64, statistic: Statistic },
}

impl Owner {
    /// Whether a field at `location` has a history for it.
    pub fn suits(self, location: Location) -> bool {
        match self {
            Self::Entity(entity) if entity.is_node() => location == Location::Node,
            Self::Entity(_) => matches!(location, Location::Element | Location::ElementNode),
            Self::Part { .. } => true,
        }
    }
}

impl fmt::Display for Owner {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Entity(entity) => entity.fmt(formatter),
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
        if !owner.suits(field.location) {
            let (name, place) = (&field.name, field.location.label());
            return Err(Error::request(format!(
                "{name} has a value for each {place}, so {owner} has no history of it"
            )));
        }
        if let Owner::Part { part, .. } = *owner {
            parts.insert(part, (model.find_part(part)?, EntityFlags::default()));
        }
    }

    let query = query.per_state();
    let mut curves = vec![Vec::new(); owners.len()];
    let mut evaluator = Evaluator::<f64>::default();
    progress.begin("Reading histories", model.state_count());
    for state in 1..=model.state_count() {
        let selected = selection.in_state(model, state)?;
        let values = evaluator.evaluate(&query, &selected, progress)?;
        for (curve, owner) in curves.iter_mut().zip(owners) {
            if let Owner::Entity(entity) = *owner {
                curve.push(values.of_entity(entity));
            }
        }
        for (&id, (index, flags)) in &mut parts {
            let selected = selected.only_part(*index);
            let of_part = values.under(&selected, flags);
            for (curve, owner) in curves.iter_mut().zip(owners) {
                if let Owner::Part { part, statistic } = *owner
                    && part == id
                {
                    curve.push(of_part.statistic(statistic));
                }
            }
        }
        progress.step()?;
    }
    Ok(curves)
}
