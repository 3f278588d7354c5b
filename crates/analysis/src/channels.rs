//! Filtered histories. As SAE J211 has it, the channels are filtered first: each stored component,
//! in each layer, at each place. Magnitudes, invariants and the extremes over layers or over a part
//! are taken afterwards. The other order would turn noise, which has no mean, into a false offset.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_model::{Entities, Error, FieldData, Mesh, Progress, Result, Slab};
use rayon::prelude::*;

use crate::few_entries::FewEntries;
use crate::signal::{Filter, Points};
use crate::{
    ComplexPart, Component, Evaluator, FieldQuery, Layer, Owner, ScalarChoice, Selection,
    StateValues, Statistic, histories, scalar,
};

/// The channels of a part are all held at once. This many numbers take 2 GiB.
const MOST_NUMBERS: usize = 1 << 28;

pub struct FilteredHistories {
    /// There is a value for each owner in each state.
    pub curves: Vec<Vec<f64>>,
    /// See [`crate::signal::Filtered::has_long_steps`].
    pub has_long_steps: bool,
}

/// The stored numbers that a query's one number is derived from.
struct Channels<'a> {
    query: &'a FieldQuery,
    /// They go by layer, then by component. For a difference, all follow again as differences.
    queries: Vec<FieldQuery>,
    layer_count: usize,
    component_count: usize,
}

/// Each place of one owner, with a row for each state and in it a number for each channel.
type Records = BTreeMap<usize, Vec<f64>>;

/// As [`crate::histories`], with a filter.
pub fn filtered_histories(
    query: &FieldQuery,
    selection: &Selection,
    owners: &[Owner],
    filter: Filter,
    progress: &Progress,
) -> Result<FilteredHistories> {
    let query = &query.per_state();
    let channels = Channels::of(query)?;
    // The statistics of one part share its records.
    let subject_of = |owner: &Owner| match *owner {
        Owner::Part { part, .. } => Owner::Part {
            part,
            statistic: Statistic::Mean,
        },
        other => other,
    };
    let mut subjects = Vec::new();
    for owner in owners {
        owner.check(query.field())?;
        if !subjects.contains(&subject_of(owner)) {
            subjects.push(subject_of(owner));
        }
    }

    let times = query.model().times();
    let has_long_steps = AtomicBool::new(false);
    let mut curves = vec![Vec::new(); owners.len()];
    for (subject, records) in subjects
        .iter()
        .zip(channels.read(selection, &subjects, progress)?)
    {
        let derive = |(_, mut record): (usize, Vec<f64>)| {
            progress.check()?;
            has_long_steps.fetch_or(channels.filter(&mut record, &times, filter)?, Relaxed);
            Ok(channels.derive(&record))
        };
        let places: Vec<Vec<f64>> = records.into_par_iter().map(derive).collect::<Result<_>>()?;
        for (curve, owner) in curves.iter_mut().zip(owners) {
            if subject_of(owner) == *subject {
                *curve = (0..times.len())
                    .map(|row| reduce(*owner, &places, row))
                    .collect();
            }
        }
    }
    for (curve, owner) in curves
        .iter_mut()
        .zip(owners)
        .filter(|(_, owner)| owner.is_weighted())
    {
        // Of a single channel, it makes no difference whether the mean is taken first.
        if channels.layer_count * channels.component_count > 1 {
            return Err(Error::request(
                "a weighted mean can be filtered only for a stored component in one layer",
            ));
        }
        let means = histories(query, selection, &[*owner], progress)?.remove(0);
        let points: Points = times.iter().copied().zip(means).map(Into::into).collect();
        *curve = filter
            .apply(&points)?
            .points
            .iter()
            .map(|point| point[1])
            .collect();
    }
    Ok(FilteredHistories {
        curves,
        has_long_steps: has_long_steps.into_inner(),
    })
}

fn reduce(owner: Owner, places: &[Vec<f64>], row: usize) -> f64 {
    let values = places.iter().map(|place| place[row]);
    let Owner::Part { statistic, .. } = owner else {
        return values.sum::<f64>() / places.len() as f64;
    };
    let values = values.filter(|value| value.is_finite());
    match statistic {
        Statistic::Min => values.fold(f64::NAN, f64::min),
        Statistic::Max => values.fold(f64::NAN, f64::max),
        Statistic::Mean => values.clone().sum::<f64>() / values.count() as f64,
        Statistic::WeightedMean => f64::NAN,
    }
}

impl<'a> Channels<'a> {
    fn of(query: &'a FieldQuery) -> Result<Self> {
        let (field, choice) = (query.field(), query.choice());
        if !matches!(choice.complex, ComplexPart::Real | ComplexPart::Imaginary) {
            return Err(Error::request(
                "of a complex field, only the real and the imaginary part can be filtered",
            ));
        }
        let layers = if choice.layer.is_combined() {
            (1..=field.layers).map(Layer::Number).collect()
        } else {
            vec![choice.layer]
        };
        let components = match choice.component {
            Component::Stored(_) => vec![choice.component],
            Component::Derived(_) => (0..field.components().len())
                .map(Component::Stored)
                .collect(),
        };
        let mut queries = Vec::new();
        for minus in [None].into_iter().chain(query.minus().map(Some)) {
            for &layer in &layers {
                for &component in &components {
                    let channel = ScalarChoice {
                        component,
                        layer,
                        ..choice
                    };
                    let global =
                        FieldQuery::of_scalar(query.model(), query.field_index(), channel, minus)?;
                    queries.push(global.in_axes(query.axes())?);
                }
            }
        }
        Ok(Self {
            query,
            queries,
            layer_count: layers.len(),
            component_count: components.len(),
        })
    }

    fn read(
        &self,
        selection: &Selection,
        subjects: &[Owner],
        progress: &Progress,
    ) -> Result<Vec<Records>> {
        let model = self.query.model();
        let (width, state_count) = (self.queries.len(), model.state_count());
        let mut records = vec![Records::new(); subjects.len()];
        let (mut evaluator, mut known) = (Evaluator::<f64>::default(), None);
        let first_mesh = model.mesh(0)?;
        let has_parts = subjects
            .iter()
            .any(|subject| matches!(subject, Owner::Part { .. }));
        progress.begin("Reading histories", state_count);
        for row in 0..state_count {
            progress.step()?;
            let mut note = |subject: usize, place: usize, channel: usize, value: f64| {
                let record = records[subject]
                    .entry(place)
                    .or_insert_with(|| vec![f64::NAN; state_count * width]);
                record[row * width + channel] = value;
            };
            let few = FewEntries::in_state(&mut known, self.query, selection, subjects, row + 1)?;
            let counted = few.counted(self.query, row + 1)?;
            for (channel, query) in self.queries.iter().enumerate() {
                for (subject, values) in few.read(query, row + 1, &counted)?.into_iter().enumerate()
                {
                    for (place, value) in values.into_iter().enumerate() {
                        note(subject, place, channel, value);
                    }
                }
            }
            if !has_parts {
                continue;
            }
            let (selected, mut places) = (selection.in_state(model, row + 1)?, Vec::new());
            for (channel, query) in self.queries.iter().enumerate() {
                let values = evaluator.evaluate(query, &selected, progress)?;
                if channel == 0 {
                    for &subject in subjects {
                        places.push(self.places(subject, &values, &first_mesh)?);
                    }
                    if places.iter().map(Vec::len).sum::<usize>() * width * state_count
                        > MOST_NUMBERS
                    {
                        return Err(Error::request(
                            "there are too many channels to filter; choose fewer parts, or a group",
                        ));
                    }
                }
                for (subject, places) in places.iter().enumerate() {
                    for &place in places {
                        note(subject, place, channel, values.at(place));
                    }
                }
            }
        }
        Ok(records)
    }

    /// Returns the entries of a part, which must hold from state to state. Other subjects get none.
    fn places(
        &self,
        subject: Owner,
        values: &StateValues<f64>,
        first_mesh: &Arc<Mesh>,
    ) -> Result<Vec<usize>> {
        let (mesh, location) = (values.mesh, values.location);
        let Owner::Part { part, .. } = subject else {
            return Ok(Vec::new());
        };
        let is_first = Arc::ptr_eq(&values.selected.mesh, first_mesh);
        if !is_first
            && (mesh.node_ids != first_mesh.node_ids
                || mesh.nodes.len() != first_mesh.nodes.len()
                || mesh.element_count() != first_mesh.element_count())
        {
            return Err(Error::request(
                "the mesh changes, so a part has no channels to filter; choose nodes or elements",
            ));
        }
        let of_part = values
            .selected
            .only_part(self.query.model().find_part(part)?);
        let flags = of_part.entities(location);
        let counts = |&entry: &usize| flags.as_ref().is_none_or(|flags| flags[entry]);
        Ok((0..values.values.len()).filter(counts).collect())
    }

    /// Filters each channel of one place, and returns whether any has long steps.
    fn filter(&self, record: &mut [f64], times: &[f64], filter: Filter) -> Result<bool> {
        let (width, mut has_long_steps) = (self.queries.len(), false);
        for channel in 0..width {
            let values = record.iter().skip(channel).step_by(width);
            let points: Points = times
                .iter()
                .zip(values)
                .map(|(&time, &value)| [time, value])
                .collect();
            // An element may be deleted at once, or lack this layer.
            if points.iter().filter(|point| point[1].is_finite()).count() < 2 {
                continue;
            }
            let filtered = filter.apply(&points)?;
            has_long_steps |= filtered.has_long_steps;
            for (value, point) in record
                .iter_mut()
                .skip(channel)
                .step_by(width)
                .zip(filtered.points)
            {
                *value = point[1];
            }
        }
        Ok(has_long_steps)
    }

    /// Returns the query's number in each state of one place.
    fn derive(&self, record: &[f64]) -> Vec<f64> {
        if self.query.minus().is_none() {
            return self.derive_one_run(record.to_vec());
        }
        let (mut own, mut baseline) = (Vec::new(), Vec::new());
        for row in record.chunks(self.queries.len()) {
            let (values, differences) = row.split_at(row.len() / 2);
            own.extend(values);
            baseline.extend(
                values
                    .iter()
                    .zip(differences)
                    .map(|(value, difference)| value - difference),
            );
        }
        let pairs = self
            .derive_one_run(own)
            .into_iter()
            .zip(self.derive_one_run(baseline));
        pairs.map(|(own, baseline)| own - baseline).collect()
    }

    /// The states stand in for entities, so that the one definition of each component serves.
    fn derive_one_run(&self, record: Vec<f64>) -> Vec<f64> {
        let row_stride = self.layer_count * self.component_count;
        let entity_count = record.len() / row_stride;
        let slab = Slab {
            layers: (0..row_stride).step_by(self.component_count).collect(),
            row_stride,
            ..Slab::owned(Entities::Run(0..entity_count), record, self.component_count)
        };
        let ScalarChoice {
            component, layer, ..
        } = self.query.choice();
        let choice = ScalarChoice::as_stored(
            if self.component_count == 1 {
                Component::Stored(0)
            } else {
                component
            },
            if layer.is_combined() {
                layer
            } else {
                Layer::Number(1)
            },
        );
        let data = FieldData {
            entity_count,
            slabs: vec![slab],
            is_read_once: false,
        };
        scalar(self.query.field(), &data, choice)
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::{Field, Location, Model, Precision, State, ValueType};
    use fringeview_testkit::sample::{SampleState, brick, model, rows};

    use super::*;
    use crate::signal::TimeUnit;
    use crate::{Comparison, FieldRequest};

    /// Node 1 has a steady `x`, and node 2 twice that. Both shake along y at the sampling limit.
    fn shaken(x: f32) -> Arc<Model> {
        let state = |step: i32| {
            let y = 40.0 * (-1f32).powi(step);
            SampleState {
                values: vec![rows(&[x, y, 0.0, 2.0 * x, y, 0.0], 3)],
                ..Default::default()
            }
        };
        let field = Field::new("a", Location::Node, ValueType::Vector, Precision::Single);
        let mut model = model(
            brick([1, 0, 0], 1),
            1,
            vec![field],
            (0..600).map(state).collect(),
        );
        model.summary.states = (0..600)
            .map(|step| State::at(0.1 * f64::from(step)))
            .collect();
        Arc::new(model)
    }

    /// Returns the filtered magnitude at node 1, and the part's minimum, maximum and mean.
    fn in_the_middle(baseline: Option<Arc<Model>>) -> Vec<f64> {
        let request = FieldRequest {
            field: "a".into(),
            difference: baseline.is_some(),
            ..FieldRequest::default()
        };
        let baseline = baseline.map(Comparison::new).map(Arc::new);
        let query = FieldQuery::new(&shaken(30.0), &request, baseline.as_ref()).unwrap();
        let mut owners = vec![Owner::Entity("node 1".parse().unwrap())];
        owners.extend(Statistic::PLAIN.map(|statistic| Owner::Part {
            part: 10,
            statistic,
        }));
        let filter = Filter {
            class: 60,
            unit: TimeUnit::Ms,
        };
        let found = filtered_histories(
            &query,
            &Selection::all(),
            &owners,
            filter,
            &Progress::default(),
        );
        let rounded = |curve: &Vec<f64>| (1e3 * curve[300]).round() / 1e3;
        found.unwrap().curves.iter().map(rounded).collect()
    }

    #[test]
    fn a_magnitude_is_that_of_the_filtered_components() {
        // The filtered magnitude of node 1 would be 50.
        assert_eq!(in_the_middle(None), [30.0, 30.0, 60.0, 45.0]);
    }

    #[test]
    fn a_difference_is_that_of_the_two_filtered_magnitudes() {
        assert_eq!(in_the_middle(Some(shaken(-10.0))), [20.0, 20.0, 40.0, 30.0]);
    }
}
