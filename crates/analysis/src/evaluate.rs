//! Applies a query and a selection to one state. Legends, probes, ranges, histories and hot spots
//! all take their numbers from the [`StateValues`] that come of it.

use std::ops::Range;

use fringeview_model::{Entity, Location, Mesh, Progress, Real, Result};

use crate::envelope::EnvelopeKey;
use crate::selection::EntityFlags;
use crate::{Extremes, FieldQuery, Gap, Owner, Selected, extremes};

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Statistic {
    Min,
    Max,
    /// Each entity counts once, whatever its size.
    Mean,
    /// Each place counts by its length, area or volume.
    WeightedMean,
}

impl Statistic {
    /// These need the values alone, and no geometry.
    pub const PLAIN: [Self; 3] = [Self::Min, Self::Max, Self::Mean];

    pub fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Mean => "mean",
            Self::WeightedMean => "weighted mean",
        }
    }
}

/// Keeps its buffers from state to state, since fresh memory costs as much as decoding.
pub struct Evaluator<T> {
    values: Vec<T>,
    flags: EntityFlags,
    /// The last selection with its deleted elements, where the query counts those.
    undeleted: Option<Selected>,
    /// What `values` holds, so that it is not read twice in a row.
    held: Option<(Held, Vec<Gap>)>,
}

#[derive(PartialEq)]
enum Held {
    /// An envelope is the same in every state.
    Envelope(EnvelopeKey),
    State(FieldQuery, usize),
}

impl<T> Default for Evaluator<T> {
    fn default() -> Self {
        Self {
            values: Vec::new(),
            flags: EntityFlags::default(),
            undeleted: None,
            held: None,
        }
    }
}

/// The unaveraged values of one state, with which of them count.
pub struct StateValues<'a, T> {
    pub mesh: &'a Mesh,
    /// What counts. For some queries that is more than was asked for: the deleted elements too.
    pub selected: &'a Selected,
    pub location: Location,
    /// There is one for every entity, whether it counts or not. NaN stands for a missing one.
    pub values: &'a [T],
    pub gaps: Vec<Gap>,
    /// `None` where all count.
    counted: Option<&'a [bool]>,
}

impl<T: Real> Evaluator<T> {
    /// Returns the values of the last evaluation, whether they count or not.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }

    /// Only an envelope takes long enough to report `progress`.
    pub fn evaluate<'a>(
        &'a mut self,
        query: &FieldQuery,
        selected: &'a Selected,
        progress: &Progress,
    ) -> Result<StateValues<'a, T>> {
        let wanted = match query.envelope() {
            Some(envelope) => Held::Envelope(EnvelopeKey::new(query, envelope, selected)),
            None => Held::State(query.per_state(), selected.state),
        };
        let gaps = match (self.held.take(), &wanted) {
            (Some((held, gaps)), _) if held == wanted => gaps,
            (_, Held::Envelope(key)) => key.compute(&mut self.values, progress)?,
            (_, Held::State(..)) => query.read(selected.state, &selected.mesh, &mut self.values)?,
        };
        self.held = Some((wanted, gaps.clone()));
        let selected = if query.counts_deleted() {
            &*self.undeleted.insert(selected.with_deleted())
        } else {
            selected
        };
        let location = query.field().location;
        Ok(StateValues {
            mesh: &selected.mesh,
            selected,
            location,
            values: &self.values,
            gaps,
            counted: self.flags.of(selected, location),
        })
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

    /// Returns a flag for each entity, or `None` where all count.
    pub fn counted(&self) -> Option<&[bool]> {
        self.counted
    }

    /// As [`Self::at`], by id. An element with values at its nodes gives their mean.
    pub fn of_entity(&self, entity: Entity) -> f64 {
        self.mean_of(Owner::Entity(entity).entries(self.mesh, self.location))
    }

    /// Returns NaN where one of them has no value.
    pub(crate) fn mean_of(&self, entries: Range<usize>) -> f64 {
        let count = entries.len() as f64;
        entries.map(|entry| self.at(entry)).sum::<f64>() / count
    }

    pub fn extremes(&self) -> Option<Extremes> {
        extremes(self.values, self.counted)
    }

    /// Returns NaN where no value counts, and for a statistic that is not plain.
    pub(crate) fn statistic(&self, statistic: Statistic) -> f64 {
        match statistic {
            Statistic::WeightedMean => f64::NAN,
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
            selected,
            counted: flags.of(selected, self.location),
            gaps: self.gaps.clone(),
            ..*self
        }
    }
}
