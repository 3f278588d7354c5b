//! Searches through every state: envelopes, and the run's hot spots.

use std::sync::Arc;

use fringeview_model::{Choice, Location, Mesh, Progress, Result};

use super::matching::{Side, counterparts};
use super::{Entity, Sampler};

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
    pub fn is_time(self) -> bool {
        matches!(self, Self::TimeOfMax | Self::TimeOfMin)
    }

    /// A value for each entity of `mesh`. In states with another mesh they are found by id.
    pub fn of(self, sampler: Sampler, mesh: &Arc<Mesh>, progress: &Progress) -> Result<Vec<f32>> {
        let (model, location) = (sampler.model, sampler.described().location);
        let sign = if matches!(self, Self::Max | Self::TimeOfMax) {
            1.0
        } else {
            -1.0
        };
        let (mut peaks, mut values) = (
            vec![(f32::NAN, f32::NAN); model.entity_count(location, mesh)],
            Vec::<f32>::new(),
        );
        progress.begin("Finding the envelope", model.state_count());
        for (state, time) in (1..).zip(model.times()) {
            let now = model.mesh(state)?;
            sampler.read(state, &now, &mut values)?;
            let counted = sampler.counted(state, &now, None)?;
            let twins = (!Arc::ptr_eq(mesh, &now))
                .then(|| counterparts(Side { model, mesh }, Side { model, mesh: &now }, location));
            for (entity, peak) in peaks.iter_mut().enumerate() {
                let twin = twins
                    .as_ref()
                    .map_or(entity, |twins| twins[entity] as usize);
                let value = values
                    .get(twin)
                    .copied()
                    .filter(|value| counted[twin] && value.is_finite());
                if let Some(value) =
                    value.filter(|value| peak.0.is_nan() || sign * value > sign * peak.0)
                {
                    *peak = (value, time as f32);
                }
            }
            progress.step()?;
        }
        Ok(peaks
            .into_iter()
            .map(|(value, time)| if self.is_time() { time } else { value })
            .collect())
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HotSpot {
    pub value: f64,
    pub state: usize,
    /// `None` for a value of a whole part.
    pub entity: Option<Entity>,
    pub part: Option<usize>,
}

/// The `count` entities of the flagged parts with the highest or lowest values, each at its worst, the worst first.
pub fn hot_spots(
    sampler: Sampler,
    parts: &[bool],
    highest: bool,
    count: usize,
    progress: &Progress,
) -> Result<Vec<HotSpot>> {
    let (model, location) = (sampler.model, sampler.described().location);
    let sign = if highest { 1.0 } else { -1.0 };
    let (mut spots, mut values) = (Vec::<HotSpot>::new(), Vec::<f64>::new());
    progress.begin("Finding hot spots", model.state_count());
    for state in 1..=model.state_count() {
        let mesh = model.mesh(state)?;
        sampler.read(state, &mesh, &mut values)?;
        let counted = sampler.counted(state, &mesh, Some(parts))?;
        let bar = spots
            .get(count.saturating_sub(1))
            .map_or(f64::NEG_INFINITY, |last| sign * last.value);
        let mut rivals: Vec<usize> = (0..values.len())
            .filter(|&at| counted[at] && values[at].is_finite() && sign * values[at] > bar)
            .collect();
        let order = |one: &usize, other: &usize| {
            (sign * values[*other])
                .total_cmp(&(sign * values[*one]))
                .then(one.cmp(other))
        };
        // An element may take several places with its nodes' values.
        let enough = count
            * if location == Location::ElementNode {
                64
            } else {
                1
            };
        if rivals.len() > enough {
            rivals.select_nth_unstable_by(enough, order);
            rivals.truncate(enough);
        }
        rivals.sort_by(order);
        for index in rivals {
            let entity = Entity::owning(&mesh, location, index);
            let spot = HotSpot {
                value: values[index],
                state,
                entity,
                part: entity.is_none().then_some(index),
            };
            match spots
                .iter_mut()
                .find(|known| (known.entity, known.part) == (spot.entity, spot.part))
            {
                Some(known) if sign * known.value < sign * spot.value => *known = spot,
                Some(_) => {}
                None => spots.push(spot),
            }
        }
        spots.sort_by(|one, other| (sign * other.value).total_cmp(&(sign * one.value)));
        spots.truncate(count);
        progress.step()?;
    }
    for spot in &mut spots {
        let mesh = model.mesh(spot.state)?;
        spot.part = spot.part.or_else(|| spot.entity?.part(&mesh));
    }
    Ok(spots)
}

#[cfg(test)]
pub(super) mod tests {
    use fringeview_model::{Field, Model, Precision, ValueType};
    use fringeview_testkit::sample::{SampleState, brick, model, rows};

    use super::*;
    use crate::{Component, Layer, Pick};

    /// Shells 101 and 102 in part 10, and 103 in part 20, at times 0, 1 and 2. Shell 101 dies before its 99.
    pub fn eroding_strip() -> Model {
        let state = |values: [f32; 3], first_lives| SampleState {
            values: vec![rows(&values, 1)],
            alive: Some(vec![first_lives, true, true]),
            ..Default::default()
        };
        let states = vec![
            state([1.0, 6.0, 2.0], true),
            state([8.0, 6.0, -3.0], true),
            state([99.0, 4.0, 7.0], false),
        ];
        model(
            brick([3, 1, 0], 2),
            2,
            vec![Field::new(
                "f",
                Location::Element,
                ValueType::Scalar,
                Precision::Single,
            )],
            states,
        )
    }

    pub fn sampler(model: &Model) -> Sampler<'_> {
        Sampler {
            model,
            field: 2,
            pick: Pick::meaningful(Component::Stored(0), Layer::Max),
            minus: None,
        }
    }

    #[test]
    fn envelopes_count_only_living_values_and_keep_the_first_time() {
        let model = eroding_strip();
        let envelopes = Envelope::all()
            .map(|kind| {
                kind.of(
                    sampler(&model),
                    &model.mesh(1).unwrap(),
                    &Progress::default(),
                )
                .unwrap()
            })
            .collect::<Vec<_>>();
        assert_eq!(
            envelopes,
            [
                [8.0, 6.0, 7.0],
                [1.0, 0.0, 2.0],
                [1.0, 4.0, -3.0],
                [0.0, 2.0, 1.0]
            ]
        );
    }

    #[test]
    fn each_hot_spot_is_another_element_at_its_worst() {
        let model = eroding_strip();
        let list = |parts: [bool; 2], highest| {
            let spots =
                hot_spots(sampler(&model), &parts, highest, 2, &Progress::default()).unwrap();
            spots
                .iter()
                .map(|spot| {
                    (
                        spot.value,
                        spot.entity.unwrap().id,
                        spot.part.unwrap(),
                        spot.state,
                    )
                })
                .collect::<Vec<_>>()
        };
        assert_eq!(
            list([true, true], true),
            [(8.0, 101, 0, 2), (7.0, 103, 1, 3)]
        );
        assert_eq!(
            list([true, false], false),
            [(1.0, 101, 0, 1), (4.0, 102, 0, 3)]
        );
    }
}
