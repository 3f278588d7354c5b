//! Each entity's peak over all states, or the time of that peak.

use std::sync::Arc;

use fringeview_model::{Choice, Location, Mesh, Progress, Real, Result};

use crate::matching::{Side, counterparts};
use crate::{Evaluator, FieldQuery, Gap, Selected, Selection, StateValues, Worst};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Envelope {
    /// Each entity's greatest value while it lived
    Max,
    /// When it first had that value
    TimeOfMax,
    Min,
    TimeOfMin,
}

impl Choice for Envelope {
    fn label(self) -> &'static str {
        match self {
            Self::Max => "maximum over time",
            Self::TimeOfMax => "time of the maximum",
            Self::Min => "minimum over time",
            Self::TimeOfMin => "time of the minimum",
        }
    }
}

impl Envelope {
    /// Returns which end of the values it seeks.
    pub fn seeks(self) -> Worst {
        match self {
            Self::Max | Self::TimeOfMax => Worst::Highest,
            Self::Min | Self::TimeOfMin => Worst::Lowest,
        }
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::TimeOfMax | Self::TimeOfMin)
    }
}

/// All that an envelope depends on. The state is not among that.
pub(crate) struct EnvelopeKey {
    query: FieldQuery,
    envelope: Envelope,
    mesh: Arc<Mesh>,
    selection: Selection,
}

impl PartialEq for EnvelopeKey {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.mesh, &other.mesh)
            && self.query == other.query
            && self.envelope == other.envelope
            && self.selection == other.selection
    }
}

impl EnvelopeKey {
    pub fn new(query: &FieldQuery, envelope: Envelope, selected: &Selected) -> Self {
        // A node stops counting with the last of its chosen elements. Elsewhere the selection does
        // not matter, and hiding a part need not read the run again.
        let selection_matters = query.field().location == Location::Node
            && query.model().summary.elements_can_be_deleted;
        Self {
            query: query.per_state(),
            envelope,
            mesh: selected.mesh.clone(),
            selection: if selection_matters {
                selected.selection().clone()
            } else {
                Selection::all()
            },
        }
    }

    /// Gives each entity of the mesh a value, from the states in which it counts.
    pub fn compute<T: Real>(&self, values: &mut Vec<T>, progress: &Progress) -> Result<Vec<Gap>> {
        let (model, location) = (self.query.model(), self.query.field().location);
        let mut peaks = Peaks::new(self.envelope, model.entity_count(location, &self.mesh));
        let mut evaluator = Evaluator::<T>::default();
        let mut leaves_some_out = false;
        progress.begin("Finding the envelope", model.state_count());
        for (state, time) in (1..).zip(model.times()) {
            let selected = self.selection.in_state(model, state)?;
            let now = evaluator.evaluate(&self.query, &selected, progress)?;
            if Arc::ptr_eq(&self.mesh, &selected.mesh) {
                peaks.take(time, |entity| now.at(entity));
            } else {
                // In another mesh the entities are found by id.
                let [own, other] = [&*self.mesh, now.mesh].map(|mesh| Side { model, mesh });
                let twins = counterparts(own, other, location);
                peaks.take(time, |entity| now.at(twins[entity] as usize));
                leaves_some_out |= has_values_beside(&now, &twins);
            }
            progress.step()?;
        }
        *values = peaks.finish();
        Ok(Vec::from_iter(leaves_some_out.then_some(Gap::OtherMeshes)))
    }
}

/// Whether an entity that is not listed has a value.
fn has_values_beside<T: Real>(values: &StateValues<T>, listed: &[u32]) -> bool {
    let mut is_listed = vec![false; values.values.len()];
    for &entity in listed {
        if let Some(flag) = is_listed.get_mut(entity as usize) {
            *flag = true;
        }
    }
    (0..is_listed.len()).any(|entity| !is_listed[entity] && values.at(entity).is_finite())
}

/// An envelope while the states are taken in, one after another.
struct Peaks<T> {
    envelope: Envelope,
    values: Vec<T>,
    times: Vec<T>,
}

impl<T: Real> Peaks<T> {
    fn new(envelope: Envelope, entity_count: usize) -> Self {
        Self {
            envelope,
            values: vec![T::MISSING; entity_count],
            times: vec![T::MISSING; entity_count],
        }
    }

    fn take(&mut self, time: f64, value_of: impl Fn(usize) -> f64) {
        let worst = self.envelope.seeks();
        for entity in 0..self.values.len() {
            let (value, peak): (f64, f64) = (value_of(entity), self.values[entity].into());
            if value.is_finite() && (peak.is_nan() || worst.severity(value) > worst.severity(peak))
            {
                self.values[entity] = T::narrow(value);
                self.times[entity] = T::narrow(time);
            }
        }
    }

    fn finish(self) -> Vec<T> {
        if self.envelope.is_time() {
            self.times
        } else {
            self.values
        }
    }
}
