//! Reads the curves of a chart from a run.

use fringeview_analysis::signal::Filter;
use fringeview_analysis::{
    Blanking, FieldQuery, Owner, Selection, Series, filtered_histories, histories, why_no_values_in,
};
use fringeview_model::{Curve, Error, Model, Progress, Result};
use fringeview_view::{CurveRequest, TraceSource};

use crate::runs::Run;

pub fn curve_label(source: &TraceSource, run: &Run) -> String {
    match source {
        TraceSource::File { owner, name, .. } => format!("{owner} {name}"),
        TraceSource::History {
            of,
            request,
            group,
            blanking,
        } => {
            let mut words = Vec::new();
            match run.query(request) {
                Ok(query) => {
                    words.push(query.describe());
                    words.extend(of.reduction(query.field().location).map(String::from));
                }
                Err(_) => words.push(request.field.clone()),
            }
            words.extend(narrowing_words(group.as_deref(), blanking));
            format!("{of} {}", words.join(", "))
        }
    }
}

/// Says what a history leaves out.
pub(crate) fn narrowing_words(group: Option<&str>, blanking: &Blanking) -> Vec<String> {
    let group = group.map(|group| format!("in group {group}"));
    let blanked = (!blanking.is_none()).then(|| "without blanked elements".into());
    group.into_iter().chain(blanked).collect()
}

/// Reads the curves in their order. Histories of one number share a pass over the states.
pub fn read_curves(
    requests: &[CurveRequest],
    run: &Run,
    progress: &Progress,
) -> Vec<Result<Series>> {
    let mut found: Vec<Option<Result<Series>>> = vec![None; requests.len()];
    for (number, wanted) in requests.iter().enumerate() {
        match &wanted.source {
            _ if found[number].is_some() => {}
            TraceSource::File {
                owner,
                name,
                difference,
            } => {
                let read = |model: &Model| file_curve(model, owner, name, progress);
                let series = if *difference {
                    difference_of(run, read)
                } else {
                    read(&run.model)
                };
                found[number] = Some(series.and_then(|series| filtered(series, wanted.filter)));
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
                let (numbers, owners) = alike(requests, wanted);
                let curves = run.query(request).and_then(|query| {
                    read_histories(&query, &selection, &owners, wanted.filter, progress)
                });
                for (column, number) in numbers.into_iter().enumerate() {
                    let name = curve_label(&requests[number].source, run);
                    found[number] = Some(match &curves {
                        Ok(curves) => Ok(Series {
                            name,
                            ..curves[column].clone()
                        }),
                        Err(error) => Err(error.clone()),
                    });
                }
            }
        }
    }
    for (series, request) in found.iter_mut().zip(requests) {
        if let (Some(Ok(series)), Some(filter)) = (series, request.filter) {
            series.name += &format!(", CFC {}", filter.class);
        }
    }
    found.into_iter().flatten().collect()
}

/// Returns the places and the owners of the histories that differ from `wanted` only in their
/// owner.
fn alike(requests: &[CurveRequest], wanted: &CurveRequest) -> (Vec<usize>, Vec<Owner>) {
    let (mut numbers, mut owners) = (Vec::new(), Vec::new());
    for (number, other) in requests.iter().enumerate() {
        if let TraceSource::History {
            of,
            request,
            group,
            blanking,
        } = &other.source
            && let TraceSource::History {
                request: wanted_request,
                group: wanted_group,
                blanking: wanted_blanking,
                ..
            } = &wanted.source
            && (request, group, blanking, other.filter)
                == (wanted_request, wanted_group, wanted_blanking, wanted.filter)
        {
            numbers.push(number);
            owners.push(*of);
        }
    }
    (numbers, owners)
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
            check_over_time(&model.measure())?;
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
        let points = model.times().into_iter().zip(column);
        curves.push(Series {
            name: String::new(),
            abscissa: model.measure(),
            points: points.map(|(time, &value)| [time, value]).collect(),
            notes,
        });
    }
    Ok(curves)
}

fn check_over_time(abscissa: &str) -> Result<()> {
    let lower = abscissa.to_lowercase();
    if lower.contains("frequency") || lower.contains("eigenvalue") {
        return Err(Error::request(format!(
            "a filter is for curves over time, and this one runs over {abscissa}"
        )));
    }
    Ok(())
}

fn filtered(mut series: Series, filter: Option<Filter>) -> Result<Series> {
    if let Some(filter) = filter {
        check_over_time(&series.abscissa)?;
        let filtered = filter.apply(&series.points)?;
        series.points = filtered.points;
        series
            .notes
            .extend(filtered.has_long_steps.then(|| filter.long_steps_note()));
    }
    Ok(series)
}

fn difference_of(run: &Run, read: impl Fn(&Model) -> Result<Series>) -> Result<Series> {
    let Some(comparison) = &run.baseline else {
        return Err(Error::request(
            "this curve is a difference, but there is no other run to subtract",
        ));
    };
    read(&run.model)?.minus(&read(comparison.baseline())?)
}

fn file_curve(model: &Model, owner: &str, name: &str, progress: &Progress) -> Result<Series> {
    let label = Curve::label_of(owner, name);
    let Some((index, curve)) = model.find_curve(&label, progress)? else {
        return Err(Error::request_of(
            model.path(),
            format!("no curve \"{label}\""),
        ));
    };
    let unit = curve
        .unit
        .map_or(String::new(), |unit| format!(" [{unit}]"));
    Ok(Series {
        name: label + &unit,
        abscissa: curve.abscissa,
        points: model.curve(index, progress)?,
        notes: Vec::new(),
    })
}
