//! Another run to subtract: matched by user id, and interpolated in time.

use std::sync::{Arc, Weak};

use fringeview_model::{Axis, Error, Field, Location, Mesh, Model, Real, Result};
use parking_lot::Mutex;

use super::matching::{Side, UNMATCHED, counterparts};
use super::{Component, Layer, Pick, entities_of, scalar, shown_elements};

/// Times that differ by less than this share are one time, written in two precisions.
const SAME_TIME: f64 = 1e-6;

pub struct Comparison {
    pub other: Arc<Model>,
    last_matching: Mutex<Option<Matching>>,
}

struct Matching {
    meshes: [Weak<Mesh>; 2],
    location: Location,
    counterparts: Arc<Vec<u32>>,
}

/// Why some values are missing that the file has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// So many entities have a value, but no counterpart.
    Unmatched(usize),
    OutsideTimes,
    Placeholders,
}

impl Gap {
    pub fn describe(self, location: Location) -> String {
        match self {
            Self::Unmatched(count) => {
                format!(
                    "{count} {}s have no match in the other run",
                    location.name().replace('_', " ")
                )
            }
            Self::OutsideTimes => "the other run does not reach this time".into(),
            Self::Placeholders => {
                "values of 1e20 or 1e30 are taken for placeholders, and left out".into()
            }
        }
    }
}

impl Comparison {
    pub fn new(other: Arc<Model>) -> Self {
        Self {
            other,
            last_matching: Mutex::new(None),
        }
    }

    /// The other run's field, and what to take from it. Fails where like would not be compared with like.
    pub fn counterpart(&self, field: &Field, pick: Pick) -> Result<(usize, Pick)> {
        let theirs = |cause: &dyn std::fmt::Display| Error::request_of(self.other.path(), cause);
        let index = self
            .other
            .find_field(&field.name)
            .map_err(|cause| theirs(&cause))?;
        let twin = &self.other.fields()[index];
        if twin.location != field.location {
            return Err(theirs(&format!(
                "{} lies on each {} here, not each {}",
                twin.name,
                twin.location.name(),
                field.location.name()
            )));
        }
        let is_one_layer = matches!(pick.layer, Layer::Number(_))
            || matches!(pick.layer, Layer::Surface(_)) && twin.layers > 1 && field.layers > 1;
        if twin.layers != field.layers && !is_one_layer {
            return Err(theirs(&format!(
                "{} has {} layers here, not {}; choose one layer by its number",
                twin.name, twin.layers, field.layers
            )));
        }
        pick.layer.check(twin).map_err(|cause| theirs(&cause))?;
        let component = Component::find(twin, Some(pick.component.name(field)))
            .map_err(|cause| theirs(&cause))?;
        Ok((index, Pick { component, ..pick }))
    }

    /// The one or two states of the other run that stand for `state`, with their weights; none outside its times.
    fn blend(&self, model: &Model, state: usize) -> Vec<(usize, f64)> {
        let (times, Some(own)) = (self.other.times(), model.state(state)) else {
            return vec![(0, 1.0)];
        };
        let is_same = |time: &f64| (time - own.time).abs() <= SAME_TIME * own.time.abs();
        // Modes are paired by number; so are load cases, which may all have one time.
        let by_number =
            model.summary.axis == Axis::Mode || (model.state_count(), times.len()) == (1, 1);
        if by_number || times.get(state - 1).is_some_and(is_same) {
            return Vec::from_iter((state <= times.len()).then_some((state, 1.0)));
        }
        if let Some(index) = times.iter().position(is_same) {
            return vec![(index + 1, 1.0)];
        }
        let Some(before) = times
            .windows(2)
            .position(|pair| pair[0] < own.time && own.time < pair[1])
        else {
            return Vec::new();
        };
        let share = (own.time - times[before]) / (times[before + 1] - times[before]);
        vec![(before + 1, 1.0 - share), (before + 2, share)]
    }

    /// The other run's state to show beside `state`.
    pub fn nearest_state(&self, model: &Model, state: usize) -> usize {
        let heaviest = self
            .blend(model, state)
            .into_iter()
            .max_by(|one, other| one.1.total_cmp(&other.1));
        let is_early = model
            .state(state)
            .zip(self.other.state(1))
            .is_some_and(|(own, first)| own.time < first.time);
        heaviest.map_or(
            if is_early {
                1
            } else {
                self.other.state_count()
            },
            |(state, _)| state,
        )
    }

    /// What the other run has deleted has no difference.
    pub(super) fn subtract<T: Real>(
        &self,
        (model, state, mesh): (&Model, usize, &Arc<Mesh>),
        (field, pick): (&Field, Pick),
        values: &[f64],
        out: &mut Vec<T>,
    ) -> Result<Option<Gap>> {
        let (index, pick) = self.counterpart(field, pick)?;
        let blend = self.blend(model, state);
        let mut gap = blend.is_empty().then_some(Gap::OutsideTimes);
        let mut subtrahends = vec![if blend.is_empty() { f64::NAN } else { 0.0 }; values.len()];
        for (state, weight) in blend {
            let other_mesh = self.other.mesh(state)?;
            let mut theirs: Vec<f64> = scalar(
                &self.other.fields()[index],
                &self.other.data(index, state, &other_mesh)?,
                pick,
            );
            if let Some(alive) = self.other.alive(state, &other_mesh)? {
                let having = |alive| {
                    entities_of(
                        &other_mesh,
                        &shown_elements(&other_mesh, None, alive),
                        field.location,
                        self.other.parts().len(),
                    )
                };
                let flags = having(None).into_iter().zip(having(Some(alive)));
                theirs
                    .iter_mut()
                    .zip(flags)
                    .filter(|(_, (had, has))| *had && !has)
                    .for_each(|(value, _)| *value = f64::NAN);
            }
            let twins = self.matching(model, [mesh, &other_mesh], field.location);
            for (sum, &twin) in subtrahends.iter_mut().zip(twins.iter()) {
                *sum += weight * theirs.get(twin as usize).copied().unwrap_or(f64::NAN);
            }
            let unmatched = twins
                .iter()
                .zip(values)
                .filter(|&(&twin, value)| twin == UNMATCHED && !value.is_nan())
                .count();
            gap = (unmatched > 0).then_some(Gap::Unmatched(unmatched)).or(gap);
        }
        out.clear();
        out.extend(
            values
                .iter()
                .zip(subtrahends)
                .map(|(value, subtrahend)| T::narrow(value - subtrahend)),
        );
        Ok(gap)
    }

    fn matching(
        &self,
        model: &Model,
        meshes: [&Arc<Mesh>; 2],
        location: Location,
    ) -> Arc<Vec<u32>> {
        let handles = meshes.map(Arc::downgrade);
        let fits = |known: &&Matching| {
            known.location == location
                && known
                    .meshes
                    .iter()
                    .zip(&handles)
                    .all(|(one, other)| one.ptr_eq(other))
        };
        if let Some(known) = self.last_matching.lock().as_ref().filter(fits) {
            return known.counterparts.clone();
        }
        let found = Arc::new(counterparts(
            Side {
                model,
                mesh: meshes[0],
            },
            Side {
                model: &self.other,
                mesh: meshes[1],
            },
            location,
        ));
        *self.last_matching.lock() = Some(Matching {
            meshes: handles,
            location,
            counterparts: found.clone(),
        });
        found
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::{Ids, Precision, State, ValueType};
    use fringeview_testkit::sample::{SampleState, brick, model, rows};

    use super::*;
    use crate::Sampler;

    fn run(ids: [i64; 3], states: &[(f64, [f32; 3])]) -> Arc<Model> {
        let mut mesh = brick([2, 0, 0], 1);
        mesh.node_ids = Ids::Listed(ids.into());
        let field = Field::new("t", Location::Node, ValueType::Scalar, Precision::Single);
        let values = states.iter().map(|(_, values)| SampleState {
            values: vec![rows(values, 1)],
            ..Default::default()
        });
        let mut model = model(mesh, 1, vec![field], values.collect());
        model.summary.states = states.iter().map(|&(time, _)| State::at(time)).collect();
        Arc::new(model)
    }

    fn difference(own: &Model, other: &Arc<Model>, state: usize) -> String {
        let (comparison, mut values) = (Comparison::new(other.clone()), Vec::<f32>::new());
        let sampler = Sampler {
            model: own,
            field: 1,
            pick: Pick::meaningful(Component::Stored(0), Layer::Max),
            minus: Some(&comparison),
        };
        let gap = sampler
            .read(state, &own.mesh(state).unwrap(), &mut values)
            .unwrap();
        format!("{values:?} {gap:?}")
    }

    #[test]
    fn a_run_minus_itself_is_zero() {
        let own = run(
            [1, 2, 3],
            &[(0.0, [0.1, 0.2, 0.3]), (0.0, [7.0, 1e30, -9.0])],
        );
        assert_eq!(difference(&own, &own, 2), "[0.0, 0.0, 0.0] None");
    }

    #[test]
    fn ids_are_matched_and_times_interpolated_but_never_extrapolated() {
        let own = run([1, 2, 3], &[(1.0, [10.0, 20.0, 30.0]), (5.0, [0.0; 3])]);
        let other = run([3, 8, 1], &[(0.0, [0.0, 5.0, 4.0]), (4.0, [8.0, 5.0, 0.0])]);
        assert_eq!(
            difference(&own, &other, 1),
            "[7.0, NaN, 28.0] Some(Unmatched(1))"
        );
        assert_eq!(
            difference(&own, &other, 2),
            "[NaN, NaN, NaN] Some(OutsideTimes)"
        );
    }

    #[test]
    fn the_maximum_of_three_layers_is_not_compared_with_one_layer() {
        let comparison = Comparison::new(run([1, 2, 3], &[]));
        let layered = Field {
            layers: 3,
            ..comparison.other.fields()[1].clone()
        };
        assert!(
            comparison
                .counterpart(&layered, Pick::meaningful(Component::Stored(0), Layer::Max))
                .is_err()
        );
        assert!(
            comparison
                .counterpart(
                    &layered,
                    Pick::meaningful(Component::Stored(0), Layer::Number(1))
                )
                .is_ok()
        );
    }
}
