//! Applies a query and a selection to one state. Legends, probes, ranges, histories and hot spots
//! all take their numbers from the [`StateValues`] that come of it.

use std::sync::Arc;

use fringeview_model::{Entity, Location, Mesh, Progress, Real, Result};

use crate::selection::EntityFlags;
use crate::{Extremes, FieldQuery, Gap, Selected, Selection, extremes};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Statistic {
    Min,
    Max,
    /// Each entity counts once, whatever its size.
    Mean,
}

impl Statistic {
    pub const ALL: [Self; 3] = [Self::Min, Self::Max, Self::Mean];

    pub fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Mean => "mean",
        }
    }
}

/// Keeps its buffers from state to state, since fresh memory costs as much as decoding.
pub struct Evaluator<T> {
    values: Vec<T>,
    flags: EntityFlags,
    /// What `values` is the envelope of, if it is one. An envelope is the same in every state.
    envelope_of: Option<EnvelopeKey>,
}

struct EnvelopeKey {
    query: FieldQuery,
    envelope: crate::Envelope,
    mesh: Arc<Mesh>,
}

impl<T> Default for Evaluator<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            flags: EntityFlags::default(),
            envelope_of: None,
        }
    }
}

/// The unaveraged values of one state, with which of them count.
pub struct StateValues<'a, T> {
    pub mesh: &'a Mesh,
    pub location: Location,
    /// There is one for every entity, whether it counts or not. NaN stands for a missing one.
    pub values: &'a [T],
    pub gaps: Vec<Gap>,
    /// `None` where all count.
    counted: Option<&'a [bool]>,
}

impl<T: Real> Evaluator<T> {
    /// Only an envelope takes long enough to report `progress`.
    pub fn evaluate<'a>(
        &'a mut self,
        query: &FieldQuery,
        selected: &'a Selected,
        progress: &Progress,
    ) -> Result<StateValues<'a, T>> {
        let known = self.envelope_of.take();
        let mut gaps = Vec::new();
        if let Some(envelope) = query.envelope() {
            let key = EnvelopeKey {
                query: query.per_state(),
                envelope,
                mesh: selected.mesh.clone(),
            };
            let is_known = known.is_some_and(|known| {
                known.query == key.query
                    && known.envelope == envelope
                    && Arc::ptr_eq(&known.mesh, &key.mesh)
            });
            if !is_known {
                self.values = key.compute(progress)?;
            }
            self.envelope_of = Some(key);
        } else {
            gaps = query.read(selected.state, &selected.mesh, &mut self.values)?;
        }
        let location = query.field().location;
        Ok(StateValues {
            mesh: &selected.mesh,
            location,
            values: &self.values,
            gaps,
            counted: self.flags.of(selected, location),
        })
    }
}

impl EnvelopeKey {
    /// Returns a value for each entity of the mesh, from the states in which it counts.
    fn compute<T: Real>(&self, progress: &Progress) -> Result<Vec<T>> {
        let (model, location) = (self.query.model(), self.query.field().location);
        let mut peaks =
            crate::envelope::Peaks::new(self.envelope, model.entity_count(location, &self.mesh));
        let mut evaluator = Evaluator::<T>::default();
        progress.begin("Finding the envelope", model.state_count());
        for (state, time) in (1..).zip(model.times()) {
            let selected = Selection::all().in_state(model, state)?;
            let now = evaluator.evaluate(&self.query, &selected, progress)?;
            if Arc::ptr_eq(&self.mesh, &selected.mesh) {
                peaks.take(time, |entity| now.at(entity));
            } else {
                // In another mesh the entities are found by id.
                let [own, other] =
                    [&*self.mesh, now.mesh].map(|mesh| crate::matching::Side { model, mesh });
                let twins = crate::matching::counterparts(own, other, location);
                peaks.take(time, |entity| now.at(twins[entity] as usize));
            }
            progress.step()?;
        }
        Ok(peaks.finish())
    }
}

impl<'a, T: Real> StateValues<'a, T> {
    /// Returns the value at an index, or NaN where there is none or the entity does not count.
    #[inline]
    pub fn at(&self, index: usize) -> f64 {
        match self.values.get(index) {
            Some(&value) if self.counted.is_none_or(|counted| counted[index]) => value.into(),
            _ => f64::NAN,
        }
    }

    /// As [`Self::at`], by id. An element with values at its nodes gives their mean.
    pub fn of_entity(&self, entity: Entity) -> f64 {
        let Some(index) = entity.find(self.mesh) else {
            return f64::NAN;
        };
        match (self.location, entity.is_node()) {
            (Location::Node, true) | (Location::Element, false) => self.at(index),
            (Location::ElementNode, false) => {
                let entries = self.mesh.element(index).element_nodes();
                entries.clone().map(|entry| self.at(entry)).sum::<f64>() / entries.len() as f64
            }
            _ => f64::NAN,
        }
    }

    pub fn extremes(&self) -> Option<Extremes> {
        extremes(self.values, self.counted)
    }

    /// Returns NaN where no value counts.
    pub fn statistic(&self, statistic: Statistic) -> f64 {
        match statistic {
            Statistic::Min => self.extremes().map_or(f64::NAN, |found| found.min.value),
            Statistic::Max => self.extremes().map_or(f64::NAN, |found| found.max.value),
            Statistic::Mean => {
                let (mut sum, mut count) = (0.0, 0.0);
                for index in 0..self.values.len() {
                    let value = self.at(index);
                    if value.is_finite() {
                        sum += value;
                        count += 1.0;
                    }
                }
                sum / count
            }
        }
    }

    /// Returns a sentence for each reason why values are missing that the file has.
    pub fn notes(&self) -> impl Iterator<Item = String> {
        self.gaps.iter().map(|gap| gap.describe(self.location))
    }

    /// Returns the same values under another selection of the same state.
    pub(crate) fn under<'b>(
        &'b self,
        selected: &'b Selected,
        flags: &'b mut EntityFlags,
    ) -> StateValues<'b, T> {
        StateValues {
            counted: flags.of(selected, self.location),
            gaps: self.gaps.clone(),
            ..*self
        }
    }
}
