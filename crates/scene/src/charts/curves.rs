//! Reads the curves of a chart from a run.

use fringeview_analysis::forces::section_forces;
use fringeview_analysis::signal::Filter;
use fringeview_analysis::{
    FieldQuery, Owner, Selection, Series, check_unit_systems, filtered_histories, histories,
    separations, why_no_values_in,
};
use fringeview_model::{Error, Progress, Result};
use fringeview_view::{CurveRequest, ForceComponent, TraceSource};

use super::file_curves::{find_file_curve, magnitude, read_file_curves};
use super::filtering::{check_over_time, filtered};
use super::labels::curve_label;
use super::sampled;
use crate::runs::Run;

/// Reads the curves in their order. Those that come of one pass over the run share it.
pub fn read_curves(
    requests: &[CurveRequest],
    run: &Run,
    progress: &Progress,
) -> Vec<Result<Series>> {
    let mut found: Vec<Option<Result<Series>>> = vec![None; requests.len()];
    for (first, wanted) in requests.iter().enumerate() {
        if found[first].is_some() {
            continue;
        }
        let numbers: Vec<usize> = (first..requests.len())
            .filter(|&number| share_a_pass(wanted, &requests[number]))
            .collect();
        let sources: Vec<&TraceSource> = numbers
            .iter()
            .map(|&number| &requests[number].source)
            .collect();
        let curves = read_together(&sources, wanted.filter, run, progress);
        for (column, number) in numbers.into_iter().enumerate() {
            let mut series = curves
                .as_ref()
                .map_err(Error::clone)
                .and_then(|curves| curves[column].clone());
            if let Ok(series) = &mut series {
                if series.name.is_empty() {
                    series.name = curve_label(sources[column], run);
                }
                series.name.extend(
                    wanted
                        .filter
                        .map(|filter| format!(", CFC {}", filter.class)),
                );
            }
            found[number] = Some(series);
        }
    }
    found.into_iter().flatten().collect()
}

fn share_a_pass(one: &CurveRequest, other: &CurveRequest) -> bool {
    use TraceSource::{Distance, File, History, Sampled, SectionForce};
    let is_alike = match (&one.source, &other.source) {
        (
            File { difference, .. },
            File {
                difference: other, ..
            },
        ) => difference == other,
        (
            Distance { ends, axes, .. },
            Distance {
                ends: other,
                axes: other_axes,
                ..
            },
        ) => (ends, axes) == (other, other_axes),
        (SectionForce { cut, .. }, SectionForce { cut: other, .. }) => cut == other,
        (
            History {
                request,
                group,
                blanking,
                ..
            },
            History {
                request: other,
                group: other_group,
                blanking: other_blanking,
                ..
            },
        ) => (request, group, blanking) == (other, other_group, other_blanking),
        (
            Sampled { request, scope, at },
            Sampled {
                request: other,
                scope: other_scope,
                at: other_at,
            },
        ) => (request, scope) == (other, other_scope) && sampled::share_a_pass(at, other_at),
        _ => false,
    };
    std::ptr::eq(one, other) || is_alike && one.filter == other.filter
}

/// The sources all [`share_a_pass`]. Only the curves of files come with their names.
fn read_together(
    sources: &[&TraceSource],
    filter: Option<Filter>,
    run: &Run,
    progress: &Progress,
) -> Result<Vec<Result<Series>>> {
    let model = &*run.model;
    let mut curves = Vec::new();
    match sources[0] {
        TraceSource::Formula { name, .. } => {
            return Err(Error::request(format!(
                "{name} is worked out from other curves"
            )));
        }
        TraceSource::File { difference, .. } => {
            let labels: Vec<String> = sources
                .iter()
                .map(|source| curve_label(source, run))
                .collect();
            curves = read_file_curves(model, &labels, filter, progress)?;
            if *difference {
                let cause = "this curve is a difference, but there is no other run to subtract";
                let baseline = run
                    .baseline
                    .as_ref()
                    .ok_or(Error::request(cause))?
                    .baseline();
                let theirs = read_file_curves(baseline, &labels, filter, progress)?;
                for ((own, theirs), label) in curves.iter_mut().zip(theirs).zip(&labels) {
                    // A stated unit is part of a curve's name, which `minus` compares.
                    let states_unit = find_file_curve(model, label, progress)
                        .is_ok_and(|found| found.is_some_and(|(curve, _)| curve.unit.is_some()));
                    *own = check_unit_systems(model, baseline, states_unit)
                        .and_then(|()| own.clone()?.minus(&theirs?));
                }
            }
        }
        TraceSource::History {
            request,
            group,
            blanking,
            ..
        } => {
            let selection = Selection::all()
                .in_group(group.clone())
                .under(blanking.clone());
            let mut owners = Vec::new();
            for source in sources {
                if let TraceSource::History { of, .. } = source {
                    owners.push(*of);
                }
            }
            curves.extend(
                read_histories(&run.query(request)?, &selection, &owners, filter, progress)?
                    .into_iter()
                    .map(Ok),
            );
        }
        TraceSource::Sampled { request, scope, .. } => {
            let mut samplings = Vec::new();
            for source in sources {
                if let TraceSource::Sampled { at, .. } = source {
                    samplings.push(at);
                }
            }
            curves = sampled::read(
                &run.query(request)?,
                scope,
                &samplings,
                filter,
                run,
                progress,
            )?;
        }
        TraceSource::Distance { ends, axes, .. } => {
            let found = separations(model, *ends, *axes, progress)?;
            for source in sources {
                if let TraceSource::Distance { component, .. } = source {
                    let values = found.iter().map(|separation| separation.get(*component));
                    curves.push(filtered(Series::over_states(model, values), filter));
                }
            }
        }
        TraceSource::SectionForce { cut, .. } => {
            let states: Vec<usize> = (1..=model.state_count()).collect();
            let found = section_forces(
                model,
                &cut.scope.selection(model)?,
                &cut.plane,
                &states,
                progress,
            )?;
            let channel = |component: &ForceComponent| {
                let mut series = Series::over_states(
                    model,
                    found.states.iter().map(|state| component.of(state)),
                );
                series.notes.clone_from(&found.notes);
                filtered(series, filter)
            };
            for source in sources {
                if let TraceSource::SectionForce { component, .. } = source {
                    curves.push(match component.channels() {
                        Some(channels) => channels
                            .iter()
                            .map(channel)
                            .collect::<Result<_>>()
                            .map(magnitude),
                        None => channel(component),
                    });
                }
            }
        }
    }
    Ok(curves)
}

/// The curves have no names yet.
fn read_histories(
    query: &FieldQuery,
    selection: &Selection,
    owners: &[Owner],
    filter: Option<Filter>,
    progress: &Progress,
) -> Result<Vec<Series>> {
    let model = query.model();
    if selection.group().is_some() {
        selection.check(&*model.mesh(0)?)?;
    }
    let mut notes = Vec::new();
    let columns = match filter {
        None => histories(query, selection, owners, progress)?,
        Some(filter) => {
            check_over_time("a filter", &model.measure())?;
            let filtered = filtered_histories(query, selection, owners, filter, progress)?;
            notes.extend(filtered.has_long_steps.then(|| filter.long_steps_note()));
            filtered.curves
        }
    };
    let is_empty = |column: &Vec<f64>| column.iter().all(|value| value.is_nan());
    let mut cause = None;
    if columns.iter().any(is_empty) {
        cause = why_no_values_in(query, selection, model.state_count())?;
    }
    let mut curves = Vec::new();
    for (column, owner) in columns.iter().zip(owners) {
        let mut notes = notes.clone();
        if is_empty(column) {
            let name = &query.field().name;
            notes.push(match &cause {
                Some(cause) => format!("{name} has no values: {cause}"),
                None => format!("{owner} has no value of {name} that counts, in any state"),
            });
        }
        curves.push(Series {
            notes,
            ..Series::over_states(model, column.iter().copied())
        });
    }
    Ok(curves)
}
