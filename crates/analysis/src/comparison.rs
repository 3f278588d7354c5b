//! A baseline run to subtract: matched by user id, and interpolated in time.

use std::sync::{Arc, Weak};

use fringeview_model::{Axis, Error, Field, Location, Mesh, Model, Result};
use parking_lot::Mutex;
use rayon::prelude::*;

use crate::matching::{Side, UNMATCHED, counterparts};
use crate::placeholders::read_meaningful;
use crate::{Axes, Component, Layer, ScalarChoice, Selection};

/// Times that differ by less than this share are one time, written in two precisions.
pub const SAME_TIME: f64 = 1e-6;
const VALUES_PER_TASK: usize = 1 << 15;

/// It remembers how the two meshes match, so each run that subtracts the baseline has its own.
pub struct Comparison {
    baseline: Arc<Model>,
    last_matching: Mutex<Option<Matching>>,
}

struct Matching {
    meshes: [Weak<Mesh>; 2],
    location: Location,
    counterparts: Arc<Vec<u32>>,
}

/// What the baseline is subtracted from.
pub(crate) struct Minuend<'a> {
    pub model: &'a Model,
    pub state: usize,
    pub mesh: &'a Arc<Mesh>,
    pub field: &'a Field,
    pub choice: ScalarChoice,
    pub axes: Axes,
}

/// What kept values from having a difference.
#[derive(Default)]
pub(crate) struct Subtracted {
    pub unmatched: usize,
    pub is_outside_times: bool,
    pub has_placeholders: bool,
}

/// A state with its share in an interpolation.
struct WeightedState {
    state: usize,
    weight: f64,
}

impl Comparison {
    pub fn new(baseline: Arc<Model>) -> Self {
        Self {
            baseline,
            last_matching: Mutex::new(None),
        }
    }

    pub fn baseline(&self) -> &Arc<Model> {
        &self.baseline
    }

    /// Returns the baseline's field, and what to take from it. Fails where like would not be
    /// compared with like.
    pub(crate) fn counterpart(
        &self,
        field: &Field,
        choice: ScalarChoice,
    ) -> Result<(usize, ScalarChoice)> {
        let refusal =
            |cause: &dyn std::fmt::Display| Error::request_of(self.baseline.path(), cause);
        let index = self
            .baseline
            .find_field(&field.name)
            .map_err(|cause| refusal(&cause))?;
        let twin = &self.baseline.fields()[index];
        let name = &twin.name;
        if twin.location != field.location {
            let (here, there) = (twin.location.name(), field.location.name());
            return Err(refusal(&format!(
                "{name} lies on each {here} here, not each {there}"
            )));
        }
        let is_one_layer = match choice.layer {
            Layer::Number(_) => true,
            Layer::Surface(_) => twin.layers > 1 && field.layers > 1,
            Layer::Max | Layer::Min | Layer::AbsMax | Layer::Mean => false,
        };
        if twin.layers != field.layers && !is_one_layer {
            let (here, there) = (twin.layers, field.layers);
            return Err(refusal(&format!(
                "{name} has {here} layers here, not {there}; choose one layer by its number"
            )));
        }
        choice.layer.check(twin).map_err(|cause| refusal(&cause))?;
        let component = Component::find(twin, Some(choice.component.name(field)))
            .map_err(|cause| refusal(&cause))?;
        Ok((
            index,
            ScalarChoice {
                component,
                ..choice
            },
        ))
    }

    /// Subtracts the baseline's values in place. What does not count there has no difference.
    pub(crate) fn subtract_from(&self, own: &Minuend, values: &mut [f64]) -> Result<Subtracted> {
        let baseline = &*self.baseline;
        let (index, choice) = self.counterpart(own.field, own.choice)?;
        let states = states_at_same_time(own.model, own.state, baseline);
        let mut outcome = Subtracted {
            is_outside_times: states.is_empty(),
            ..Subtracted::default()
        };
        let start = if states.is_empty() { f64::NAN } else { 0.0 };
        let mut subtrahends = vec![start; values.len()];
        let mut theirs = Vec::<f64>::new();
        let selection = if own.field.covers_deleted {
            Selection::all().with_deleted()
        } else {
            Selection::all()
        };
        for WeightedState { state, weight } in states {
            let selected = selection.in_state(baseline, state)?;
            let data = own.axes.data_for(
                Some(choice.component),
                baseline,
                index,
                state,
                &selected.mesh,
            )?;
            outcome.has_placeholders |=
                read_meaningful(&baseline.fields()[index], data, choice, &mut theirs);
            baseline.check_files()?;
            let (counted, twins) = (
                selected.entities(own.field.location),
                self.matching(own, &selected.mesh),
            );
            let value_of = |twin: usize| match theirs.get(twin) {
                Some(&value) if counted.as_ref().is_none_or(|counted| counted[twin]) => value,
                _ => f64::NAN,
            };
            let sums = subtrahends
                .par_iter_mut()
                .zip(&twins[..])
                .with_min_len(VALUES_PER_TASK);
            sums.for_each(|(sum, &twin)| *sum += weight * value_of(twin as usize));
            if twins.contains(&UNMATCHED) {
                let pairs = twins.iter().zip(&*values);
                let unmatched =
                    pairs.filter(|&(&twin, value)| twin == UNMATCHED && !value.is_nan());
                outcome.unmatched = outcome.unmatched.max(unmatched.count());
            }
        }
        let pairs = values
            .par_iter_mut()
            .zip(subtrahends)
            .with_min_len(VALUES_PER_TASK);
        pairs.for_each(|(value, subtrahend)| *value -= subtrahend);
        Ok(outcome)
    }

    fn matching(&self, own: &Minuend, mesh: &Arc<Mesh>) -> Arc<Vec<u32>> {
        let location = own.field.location;
        let meshes = [own.mesh, mesh].map(Arc::downgrade);
        if let Some(known) = &*self.last_matching.lock()
            && known.location == location
            && known
                .meshes
                .iter()
                .zip(&meshes)
                .all(|(one, other)| one.ptr_eq(other))
        {
            return known.counterparts.clone();
        }
        let found = Arc::new(counterparts(
            Side {
                model: own.model,
                mesh: own.mesh,
            },
            Side {
                model: &self.baseline,
                mesh,
            },
            location,
        ));
        *self.last_matching.lock() = Some(Matching {
            meshes,
            location,
            counterparts: found.clone(),
        });
        found
    }
}

/// Returns the state of `other` to show beside a state of `model`.
pub fn nearest_state(model: &Model, state: usize, other: &Model) -> usize {
    let states = states_at_same_time(model, state, other);
    if let Some(heaviest) = states
        .iter()
        .max_by(|one, next| one.weight.total_cmp(&next.weight))
    {
        return heaviest.state;
    }
    match (model.state(state), other.state(1)) {
        (Some(own), Some(first)) if own.time < first.time => 1,
        _ => other.state_count(),
    }
}

/// Returns the one or two states of `other` that stand for a state of `model`, or none outside its
/// times. In a file of several analyses, only states on the same axis can.
fn states_at_same_time(model: &Model, state: usize, other: &Model) -> Vec<WeightedState> {
    let only = |state: Option<usize>| {
        Vec::from_iter(state.map(|state| WeightedState { state, weight: 1.0 }))
    };
    let Some(own) = model.state(state) else {
        return only(Some(0));
    };
    let axis = model.axis_at(state);
    let mut candidates = other.states_on(axis);
    let mut place = model
        .states_on(axis)
        .partition_point(|&earlier| earlier < state);
    if candidates.is_empty() {
        // A copy in another format may know only times.
        (candidates, place) = ((1..=other.state_count()).collect(), state - 1);
    }
    let time_of = |&state: &usize| other.summary.states[state - 1].time;
    let times: Vec<f64> = candidates.iter().map(time_of).collect();
    let is_same = |time: &f64| (time - own.time).abs() <= SAME_TIME * own.time.abs();
    // Modes are paired by number; so are load cases, which may all have one time.
    let by_number = axis == Axis::Mode || (model.state_count(), other.state_count()) == (1, 1);
    if by_number || times.get(place).is_some_and(is_same) {
        return only(candidates.get(place).copied());
    }
    if let Some(index) = times.iter().position(is_same) {
        return only(Some(candidates[index]));
    }
    let Some(before) = times
        .windows(2)
        .position(|pair| pair[0] < own.time && own.time < pair[1])
    else {
        return Vec::new();
    };
    let share = (own.time - times[before]) / (times[before + 1] - times[before]);
    vec![
        WeightedState {
            state: candidates[before],
            weight: 1.0 - share,
        },
        WeightedState {
            state: candidates[before + 1],
            weight: share,
        },
    ]
}
