//! Puts a run together as one model: its states, the parts of all steps, and its fields.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use fringeview_model::{
    Curve, Error, Field, Model, Part, PeriodicCopies, Precision, Progress, Result, State, Summary,
    ValueType,
};
use rayon::prelude::*;

use super::companions::{self, Boundaries};
use super::dataset::{Dataset, Run};
use super::geometry::Grammar;
use super::layout::Layout;
use super::mesh::Builder;
use super::meshes::Meshes;
use super::piece::{Piece, Survey, Timed};
use super::reader::Pieces;
use super::stream::Encoding;
use super::timeline;
use super::values::Content;

pub(super) fn open(path: &Path, mut run: Run, progress: &Progress) -> Result<Model> {
    let mut summary = Summary::new("ensight-xy", path.to_owned(), Precision::Double);
    for dataset in &run.datasets {
        let series = dataset
            .variables
            .iter()
            .flat_map(|variable| &variable.series)
            .chain([&dataset.geometry]);
        run.files.extend(series.flat_map(|series| series.paths()));
        run.files.extend(
            dataset
                .boundary_file
                .iter()
                .chain(&dataset.match_file)
                .cloned(),
        );
    }
    let mut known = HashSet::from([path]);
    summary.files.extend(
        run.files
            .iter()
            .chain(&run.curve_files)
            .filter(|file| known.insert(file))
            .cloned(),
    );

    let surveyed = survey(&mut run, progress)?;
    if let Some((_, first)) = surveyed.first() {
        summary.format = run.format.unwrap_or(first.base.grammar.format());
        (summary.title, summary.precision) = (first.base.title.clone(), first.base.precision);
    }
    summary.geometry_moves = surveyed
        .iter()
        .any(|(dataset, _)| dataset.geometry.is_transient());
    let builders = list_parts(&surveyed, &mut summary, &mut run);
    if let Some((_, first)) = surveyed.first().filter(|_| summary.parts.is_empty()) {
        return Err(Error::damaged(
            &first.base.path,
            "the geometry has no parts",
        ));
    }
    run.warnings.extend(
        surveyed
            .iter()
            .find_map(|(dataset, survey)| block_vector_warning(dataset, survey)),
    );
    let (times, kept) = states(&surveyed, &run.still_times);
    if kept.is_empty() {
        return Err(Error::damaged(
            path,
            "no state has a geometry that can be read",
        ));
    }
    summary.states = kept
        .iter()
        .filter_map(|&state| times.get(state))
        .map(|&time| State::at(time))
        .collect();
    // A bare mesh has no state, and is still asked for with index 0.
    let times = if times.is_empty() { vec![0.0] } else { times };

    let mut reader = Pieces {
        path: path.to_owned(),
        part_count: summary.parts.len(),
        ..Pieces::default()
    };
    let build = |((dataset, survey), builder): ((Dataset, Survey), Builder)| {
        let held = dataset.geometry.steps_held_at(&times);
        let steps = kept
            .iter()
            .map(|&state| Some(held[state]).filter(|&step| survey.readable[step]))
            .collect();
        let coordinates_only = dataset.elements_in_step.is_some();
        let meshes = Meshes::new(
            dataset.geometry,
            builder,
            survey.base_step,
            &survey.base,
            coordinates_only,
        )?;
        let timed = dataset.variables.into_iter().map(|variable| {
            let steps = variable.series[0].steps_at(&times);
            Timed {
                steps: kept.iter().map(|&state| steps[state]).collect(),
                variable,
            }
        });
        Ok((
            Piece {
                meshes,
                steps,
                encoding: survey.base.encoding,
            },
            timed.collect::<Vec<_>>(),
            survey.base.precision,
        ))
    };
    let built: Vec<_> = surveyed
        .into_par_iter()
        .zip(builders)
        .map(build)
        .collect::<Result<_>>()?;
    progress.begin(
        "Checking variables",
        built.iter().map(|(_, variables, _)| variables.len()).sum(),
    );
    for (piece, variables, precision) in built {
        let check = |mut timed: Timed| {
            let faults = piece.drop_unreadable(&mut timed, progress)?;
            progress.step().map(|()| (timed, faults))
        };
        for (timed, faults) in variables
            .into_par_iter()
            .map(check)
            .collect::<Result<Vec<_>>>()?
        {
            let usable = timed.steps.iter().any(Option::is_some);
            run.warnings
                .extend(damage_warning(&timed.variable.name, usable, &faults));
            if usable {
                add_field(timed, precision, &mut summary, &mut reader);
            }
        }
        reader.pieces.push(piece);
    }
    for file in std::mem::take(&mut run.curve_files) {
        match companions::read_curves(&file) {
            Ok(curves) => curves.into_iter().for_each(|(curve, points)| {
                summary.curves.push(curve);
                reader.curves.push(points);
            }),
            Err(error) if file == path => return Err(error),
            Err(error) => run.leave_out("a file of curves", error),
        }
    }
    summary.warnings = run.warnings;
    Ok(Model::new(summary, reader))
}

/// The datasets whose geometry can be read. It is an error only where none of the model's own can.
fn survey(run: &mut Run, progress: &Progress) -> Result<Vec<(Dataset, Survey)>> {
    let mut datasets = std::mem::take(&mut run.datasets);
    progress.begin(
        "Reading geometry",
        datasets
            .iter()
            .map(|dataset| dataset.geometry.steps.len())
            .sum(),
    );
    let surveys: Vec<_> = datasets
        .par_iter_mut()
        .map(|dataset| Survey::of(dataset, progress))
        .collect();
    progress.check()?;
    let has_model = datasets
        .iter()
        .zip(&surveys)
        .any(|(dataset, survey)| !dataset.is_extra && survey.is_ok());
    let mut surveyed = Vec::new();
    for (dataset, survey) in datasets.into_iter().zip(surveys) {
        match survey {
            Ok(mut survey) => {
                run.warnings.append(&mut survey.warnings);
                surveyed.push((dataset, survey));
            }
            Err(error) if dataset.is_extra => run.leave_out("a set of particles", error),
            Err(error) if has_model => run.leave_out("one server's piece of the model", error),
            Err(error) => return Err(error),
        }
    }
    Ok(surveyed)
}

/// Servers' parts of one number are one part. Boundaries and particles are numbered after them, and merge by name.
fn list_parts(
    surveyed: &[(Dataset, Survey)],
    summary: &mut Summary,
    run: &mut Run,
) -> Vec<Builder> {
    let mut by_id: HashMap<i64, u32> = HashMap::new();
    let numbered = surveyed
        .iter()
        .filter(|(_, survey)| !survey.base.grammar.is_points());
    for part in numbered.flat_map(|(_, survey)| &survey.parts) {
        by_id.entry(part.id).or_insert_with(|| {
            summary.parts.push(part.clone());
            summary.parts.len() as u32 - 1
        });
    }
    let numbered_count = summary.parts.len();
    let first_free = by_id
        .keys()
        .max()
        .map_or(1, |id| id.saturating_add(1).min(i64::MAX / 2));
    let by_name = |parts: &mut Vec<Part>, name: &str| {
        let added = parts[numbered_count..]
            .iter()
            .position(|part| part.name == name)
            .unwrap_or_else(|| {
                let added = parts.len() - numbered_count;
                parts.push(Part {
                    id: first_free + added as i64,
                    name: name.into(),
                });
                added
            });
        (numbered_count + added) as u32
    };
    let mut builders = Vec::new();
    for (dataset, survey) in surveyed {
        let index = |part: &Part| match survey.base.grammar.is_points() {
            true => (part.id, by_name(&mut summary.parts, &part.name)),
            false => (part.id, by_id[&part.id]),
        };
        let mut part_indices: HashMap<i64, u32> = survey.parts.iter().map(index).collect();
        let read = |path: &Path| {
            let boundaries = Boundaries::read(path, first_free)?;
            boundaries
                .check(&Layout::of(&survey.base))
                .map(|()| boundaries)
        };
        let boundaries = dataset.boundary_file.as_deref().map(read);
        let boundaries = boundaries.and_then(|read| {
            read.map_err(|error| run.leave_out("the boundary file", error))
                .ok()
        });
        for part in boundaries.iter().flat_map(|boundaries| &boundaries.parts) {
            let index = by_name(&mut summary.parts, &part.name);
            part_indices.insert(part.id, index);
            summary.hidden_parts.push(index);
        }
        if survey.base.grammar == Grammar::Fast && survey.parts[0].name == "domain" {
            summary.hidden_parts.extend(
                survey.parts[1..]
                    .iter()
                    .map(|tagged| part_indices[&tagged.id]),
            );
        }
        match dataset
            .match_file
            .as_deref()
            .map(companions::read_match_file)
        {
            Some(Ok(transforms))
                if summary.periodic_copies.is_empty() && !transforms.is_empty() =>
            {
                let mut parts: Vec<u32> = by_id
                    .values()
                    .chain(part_indices.values())
                    .copied()
                    .collect();
                parts.sort_unstable();
                parts.dedup();
                summary
                    .periodic_copies
                    .push(PeriodicCopies { parts, transforms });
            }
            Some(Err(error)) => run.leave_out("the match file", error),
            _ => {}
        }
        builders.push(Builder {
            part_indices,
            part_count: 0,
            boundaries,
        });
    }
    summary.hidden_parts.sort_unstable();
    summary.hidden_parts.dedup();
    builders
        .iter_mut()
        .for_each(|builder| builder.part_count = summary.parts.len());
    builders
}

/// All times, and the places of those at which the whole model can be read.
fn states(surveyed: &[(Dataset, Survey)], still_times: &[f64]) -> (Vec<f64>, Vec<usize>) {
    let series = surveyed.iter().flat_map(|(dataset, _)| {
        dataset
            .variables
            .iter()
            .map(|variable| &variable.series[0])
            .chain([&dataset.geometry])
    });
    let times = timeline::state_times(series, still_times);
    let mut kept: Vec<usize> = (0..times.len().max(1)).collect();
    for (dataset, survey) in surveyed
        .iter()
        .filter(|(dataset, _)| !dataset.is_extra && !times.is_empty())
    {
        let steps = dataset.geometry.steps_held_at(&times);
        kept.retain(|&state| survey.readable[steps[state]]);
    }
    (times, kept)
}

/// Nothing in such a file tells which way it was written.
fn block_vector_warning(dataset: &Dataset, Survey { base, .. }: &Survey) -> Option<String> {
    let is_binary_six = base.grammar == Grammar::EnSight6 && base.encoding != Encoding::Ascii;
    let vector = dataset
        .variables
        .iter()
        .find(|variable| is_binary_six && variable.value_type == ValueType::Vector)?;
    (!Layout::of(base).grids.is_empty()).then(|| format!(
        "vectors on blocks, such as \"{}\", are read one component after another, as the manual says; an early VTK writer stored them node by node, and its files then give wrong vectors", vector.name))
}

fn damage_warning(name: &str, usable: bool, faults: &[(usize, Error)]) -> Option<String> {
    let (index, error) = faults.first()?;
    Some(match (usable, faults.len() - 1) {
        (false, _) => format!("\"{name}\" is left out: {error}"),
        (true, 0) => format!("\"{name}\" has no values in state {}: {error}", index + 1),
        (true, more) => format!(
            "\"{name}\" has no values in state {} and {more} more: {error}",
            index + 1
        ),
    })
}

/// For the piece that is added next. A variable that an earlier piece has too is one field with it.
fn add_field(timed: Timed, precision: Precision, summary: &mut Summary, reader: &mut Pieces) {
    let (variable, piece) = (&timed.variable, reader.pieces.len());
    let precision = if matches!(variable.content, Content::Constant(_)) {
        Precision::Double
    } else {
        precision
    };
    let plain = Field::new(
        &variable.name,
        variable.location,
        variable.value_type.clone(),
        precision,
    );
    let field = Field {
        complex: matches!(variable.content, Content::Complex),
        ..plain
    };
    let continues = |(known, owners): &(&mut Field, &mut Vec<(usize, Timed)>)| {
        **known
            == Field {
                precision: known.precision,
                ..field.clone()
            }
            && owners.iter().all(|owner| owner.0 != piece)
    };
    if let Some((known, owners)) = summary
        .fields
        .iter_mut()
        .zip(&mut reader.fields)
        .find(continues)
    {
        known.precision = if precision == Precision::Double {
            precision
        } else {
            known.precision
        };
        return owners.push((piece, timed));
    }
    if let (Content::Constant(values), times @ [_, _, ..]) =
        (&variable.content, &variable.series[0].times[..])
    {
        summary
            .curves
            .push(Curve::over_time("global", &variable.name));
        reader.curves.push(
            times
                .iter()
                .zip(values)
                .map(|(&time, &value)| [time, value])
                .collect(),
        );
    }
    summary.fields.push(field);
    reader.fields.push(vec![(piece, timed)]);
}
