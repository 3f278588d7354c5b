//! A model as the tools see it: with the user's own fields, and perhaps another run to subtract.

use std::sync::Arc;

use fringeview_analysis::{Comparison, Expression};
use fringeview_model::{Model, Result};

use super::settings::Settings;

/// Equal only to its own clones.
#[derive(Clone)]
pub struct Run {
    pub model: Arc<Model>,
    pub other: Option<Arc<Comparison>>,
}

impl Run {
    pub fn alone(model: Arc<Model>) -> Self {
        Self { model, other: None }
    }

    /// Fails where the model cannot compute one of the fields. The other run gets those that it can.
    pub fn new(
        model: &Arc<Model>,
        other: Option<&Arc<Model>>,
        expressions: &[Expression],
    ) -> Result<Self> {
        let model = expressions
            .iter()
            .try_fold(model.clone(), |model, expression| {
                expression.added_to(&model).map(Arc::new)
            })?;
        Ok(Self {
            other: Self::lenient(&model, other, expressions).other,
            model,
        })
    }

    /// Leaves out the fields that cannot be computed.
    pub fn lenient(
        model: &Arc<Model>,
        other: Option<&Arc<Model>>,
        expressions: &[Expression],
    ) -> Self {
        Self {
            model: with_possible(model, expressions),
            other: other.map(|other| Arc::new(Comparison::new(with_possible(other, expressions)))),
        }
    }

    /// The other run, where it is shown at the side and not subtracted.
    pub fn beside(&self, settings: &Settings) -> Option<Self> {
        self.other
            .as_ref()
            .filter(|_| !settings.fringe.difference)
            .map(|comparison| Self::alone(comparison.other.clone()))
    }

    /// The other run's state that is nearest in time.
    pub fn other_state(&self, state: usize) -> usize {
        self.other.as_ref().map_or(state, |comparison| {
            comparison.nearest_state(&self.model, state)
        })
    }
}

fn with_possible(model: &Arc<Model>, expressions: &[Expression]) -> Arc<Model> {
    expressions.iter().fold(model.clone(), |model, expression| {
        expression.added_to(&model).map_or(model, Arc::new)
    })
}

impl PartialEq for Run {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model)
            && self.other.as_ref().map(Arc::as_ptr) == other.other.as_ref().map(Arc::as_ptr)
    }
}
