//! Reads the curves of a chart from a run.

use fringeview_analysis::{FieldRequest, Owner, Selection, Series, histories};
use fringeview_model::{Error, Model, Progress, Result};
use fringeview_view::TraceSource;

use crate::runs::Run;

pub fn curve_label(source: &TraceSource, run: &Run) -> String {
    match source {
        TraceSource::File { owner, name } => format!("{owner} {name}"),
        TraceSource::History { of, request, group } => {
            let number = run
                .query(request)
                .map_or_else(|_| request.field.clone(), |query| query.describe());
            match group {
                Some(group) => format!("{of} {number}, in group {group}"),
                None => format!("{of} {number}"),
            }
        }
    }
}

/// Reads the curves in their order. Histories of one number share a pass over the states.
pub fn read_curves(sources: &[TraceSource], run: &Run, progress: &Progress) -> Vec<Result<Series>> {
    let mut found: Vec<Option<Result<Series>>> = vec![None; sources.len()];
    for (number, source) in sources.iter().enumerate() {
        match source {
            _ if found[number].is_some() => {}
            TraceSource::File { owner, name } => {
                found[number] = Some(file_curve(&run.model, owner, name, progress))
            }
            TraceSource::History { request, group, .. } => {
                let (numbers, owners) = alike(sources, request, group);
                let columns = read_histories(run, request, group, &owners, progress);
                for (column, number) in numbers.into_iter().enumerate() {
                    found[number] = Some(match &columns {
                        Ok(columns) => Ok(over_states(&sources[number], run, &columns[column])),
                        Err(error) => Err(error.clone()),
                    });
                }
            }
        }
    }
    found.into_iter().flatten().collect()
}

/// Returns the places and the owners of the histories that differ in nothing but their owner.
fn alike(
    sources: &[TraceSource],
    wanted: &FieldRequest,
    within: &Option<String>,
) -> (Vec<usize>, Vec<Owner>) {
    let (mut numbers, mut owners) = (Vec::new(), Vec::new());
    for (number, source) in sources.iter().enumerate() {
        if let TraceSource::History { of, request, group } = source
            && request == wanted
            && group == within
        {
            numbers.push(number);
            owners.push(*of);
        }
    }
    (numbers, owners)
}

fn read_histories(
    run: &Run,
    request: &FieldRequest,
    group: &Option<String>,
    owners: &[Owner],
    progress: &Progress,
) -> Result<Vec<Vec<f64>>> {
    let selection = Selection::all().in_group(group.clone());
    if group.is_some() {
        selection.check(&*run.model.mesh(0)?)?;
    }
    histories(&run.query(request)?, &selection, owners, progress)
}

fn over_states(source: &TraceSource, run: &Run, values: &[f64]) -> Series {
    let points = run.model.times().into_iter().zip(values);
    Series {
        name: curve_label(source, run),
        abscissa: run.model.measure(),
        points: points.map(|(time, &value)| [time, value]).collect(),
    }
}

fn file_curve(model: &Model, owner: &str, name: &str, progress: &Progress) -> Result<Series> {
    let curves = &model.summary.curves;
    let Some(index) = curves
        .iter()
        .position(|curve| curve.owner == owner && curve.is_called(&format!("{owner} {name}")))
    else {
        return Err(Error::request_of(
            model.path(),
            format!("no curve \"{owner} {name}\""),
        ));
    };
    let unit = curves[index]
        .unit
        .as_ref()
        .map_or(String::new(), |unit| format!(" [{unit}]"));
    Ok(Series {
        name: format!("{owner} {name}{unit}"),
        abscissa: curves[index].abscissa.clone(),
        points: model.curve(index, progress)?,
    })
}
