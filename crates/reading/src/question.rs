//! Which number of which field, in the words of the command line.

use std::sync::Arc;

use fringeview_analysis::{Averaging, Axes, Component, FieldQuery, FieldRequest, Layer};
use fringeview_model::{Error, Result};
use fringeview_scene::Run;

use crate::OpenRun;
use crate::words::{optional_choice, parsed, without_effect};

#[derive(Clone, Default)]
pub struct Question {
    pub field: String,
    pub component: Option<String>,
    pub layer: Option<String>,
    pub average: Option<String>,
    pub envelope: Option<String>,
    pub axes: Option<String>,
    pub complex: Option<String>,
    /// It is in degrees.
    pub phase: Option<f64>,
    /// The run whose values are subtracted.
    pub minus: Option<Arc<OpenRun>>,
}

impl Question {
    /// Returns the run with the baseline that the question subtracts.
    pub fn against(&self, run: Run) -> Run {
        Run {
            baseline: self.minus.as_ref().map(|other| other.as_baseline()),
            ..run
        }
    }

    pub fn request(&self, default_layer: Layer) -> Result<FieldRequest> {
        if self.phase.is_some_and(|phase| !phase.is_finite()) {
            return Err(Error::request("the phase is not a number"));
        }
        let layer = self.layer.as_ref().map(|word| word.replace('_', "-"));
        Ok(FieldRequest {
            field: self.field.clone(),
            component: self.component.clone(),
            layer: parsed("layer", &layer)?.unwrap_or(default_layer),
            complex: optional_choice("complex", &self.complex)?.unwrap_or_default(),
            phase: self.phase.unwrap_or(0.0),
            averaging: optional_choice("average", &self.average)?.unwrap_or_default(),
            envelope: optional_choice("envelope", &self.envelope)?,
            difference: self.minus.is_some(),
            axes: parsed("axes", &self.axes)?.unwrap_or_default(),
        })
    }

    /// Returns the query of one number in `states`. Fails on an option that would change nothing.
    pub fn query(&self, run: &Run, default_layer: Layer, states: &[usize]) -> Result<FieldQuery> {
        let request = self.request(default_layer)?;
        let query = self.against(run.clone()).query(&request)?;
        self.check(&request, &query, Some(query.choice().component), states)?;
        Ok(query)
    }

    /// Without a `component`, all the stored ones are meant.
    pub(crate) fn check(
        &self,
        request: &FieldRequest,
        query: &FieldQuery,
        component: Option<Component>,
        states: &[usize],
    ) -> Result<()> {
        let name = &self.field;
        if self.complex.is_some() && self.phase.is_some() {
            return Err(Error::request("give complex or phase, not both"));
        }
        if self.complex.is_some() && !query.field().complex {
            return Err(without_effect("complex", &format!("\"{name}\" is real")));
        }
        if self.phase.is_some() && !states.iter().any(|&state| query.cycles(state)) {
            let cause = format!("\"{name}\" is real here, and no part of a mode's shape");
            return Err(without_effect("phase", &cause));
        }
        if request.averaging != Averaging::None && !Averaging::applies_to(query.field()) {
            let cause = format!("\"{name}\" has no value for each element");
            return Err(without_effect("average", &cause));
        }
        check_axes("axes", request.axes, query, component)
    }

    /// `user` names what goes through the states itself, such as `a history`.
    pub fn refuse_envelope(&self, user: &str) -> Result<()> {
        let cause = format!("{user} takes each state's own values");
        let refusal = |_| Err(without_effect("envelope", &cause));
        self.envelope.as_ref().map_or(Ok(()), refusal)
    }

    pub fn refuse_average(&self, user: &str) -> Result<()> {
        let cause = format!("{user} takes unaveraged values");
        let rule = self.average.as_ref().filter(|&rule| rule != "none");
        rule.map_or(Ok(()), |_| Err(without_effect("average", &cause)))
    }
}

/// Fails where other axes would change nothing. Without a `component`, the stored ones are meant.
pub fn check_axes(
    option: &str,
    axes: Axes,
    query: &FieldQuery,
    component: Option<Component>,
) -> Result<()> {
    if axes == Axes::Global {
        return Ok(());
    }
    match axes.why_unchanged(query.model(), query.field_index(), component) {
        Some(cause) => Err(without_effect(option, &cause)),
        None => axes.check(query.model()),
    }
}
