//! Puts a run together as one model: its states, the parts of all steps, and its fields.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use fringeview_model::{
    Axis, Curve, Error, Field, Model, Part, PeriodicCopies, Precision, Progress, Result, State,
    Summary, ValueType,
};
use rayon::prelude::*;

use super::companions::{self, Boundaries};
use super::dataset::{Dataset, Run};
use super::geometry::Grammar;
use super::layout::Layout;
use super::mesh::Builder;
use super::meshes::Meshes;
use super::piece::{GeometryScan, Piece, StateFault, TimedVariable};
use super::reader::Pieces;
use super::stream::Encoding;
use super::values::Content;
use super::{timeline, unended};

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

    let scanned = scan(&mut run, progress)?;
    if let Some((_, first)) = scanned.first() {
        summary.format = run.format.unwrap_or(first.base.grammar.format());
        (summary.title, summary.precision) = (first.base.title.clone(), first.base.precision);
    }
    let builders = list_parts(&scanned, &mut summary, &mut run);
    if summary.parts.is_empty()
        && let Some((_, first)) = scanned.first()
    {
        return Err(Error::damaged(
            &first.base.path,
            "the geometry has no parts",
        ));
    }
    run.warnings.extend(
        scanned
            .iter()
            .find_map(|(dataset, scan)| block_vector_warning(dataset, scan)),
    );
    let texts = scanned
        .iter()
        .filter(|(_, scan)| scan.base.encoding == Encoding::Ascii);
    run.warnings.extend(unended::warning(
        texts.map(|(dataset, _)| dataset),
        &run.curve_files,
    ));
    let (times, kept) = states(&scanned, &run.still_times);
    if kept.is_empty() {
        return Err(Error::damaged(
            path,
            "no state has a geometry that can be read",
        ));
    }
    // Some writers give a still mesh a time set of one step.
    summary.geometry_moves = scanned.iter().any(|(dataset, _)| {
        dataset.geometry.is_transient() && (dataset.geometry.times.len() > 1 || times.len() == 1)
    });
    summary.states = kept
        .iter()
        .filter_map(|&state| times.get(state))
        .map(|&time| State {
            measure: run.measure_of_modes.clone(),
            ..State::at(time)
        })
        .collect();
    if run.measure_of_modes.is_some() {
        summary.axis = Axis::Mode;
    }
    // A bare mesh has no state, and is still asked for with index 0.
    let times = if times.is_empty() { vec![0.0] } else { times };

    let mut reader = Pieces {
        path: path.to_owned(),
        part_count: summary.parts.len(),
        ..Pieces::default()
    };
    let build = |((dataset, scan), builder): ((Dataset, GeometryScan), Builder)| {
        let held = dataset.geometry.steps_held_at(&times);
        let steps = kept
            .iter()
            .map(|&state| Some(held[state]).filter(|&step| scan.readable[step]))
            .collect();
        let coordinates_only = dataset.elements_in_step.is_some();
        let meshes = Meshes::new(
            dataset.geometry,
            builder,
            scan.base_step,
            &scan.base,
            coordinates_only,
        )?;
        let timed = dataset.variables.into_iter().map(|variable| {
            let steps = variable.series[0].steps_at(&times);
            TimedVariable {
                steps: kept.iter().map(|&state| steps[state]).collect(),
                variable,
            }
        });
        Ok((
            Piece {
                is_cloud: dataset.is_extra,
                meshes,
                steps,
                encoding: scan.base.encoding,
            },
            timed.collect::<Vec<_>>(),
            scan.base.precision,
        ))
    };
    let built: Vec<_> = scanned
        .into_par_iter()
        .zip(builders)
        .map(build)
        .collect::<Result<_>>()?;
    progress.begin(
        "Checking variables",
        built.iter().map(|(_, variables, _)| variables.len()).sum(),
    );
    for (piece, variables, precision) in built {
        let check = |mut timed: TimedVariable| {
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
            Ok(curves) => {
                for (curve, points) in curves {
                    summary.curves.push(curve);
                    reader.curves.push(points);
                }
            }
            Err(error) if file == path => return Err(error),
            Err(error) => run.leave_out("a file of curves", error),
        }
    }
    summary.warnings = run.warnings;
    Ok(Model::new(summary, reader))
}

/// The datasets whose geometry can be read. It is an error only where none of the model's own can.
fn scan(run: &mut Run, progress: &Progress) -> Result<Vec<(Dataset, GeometryScan)>> {
    let mut datasets = std::mem::take(&mut run.datasets);
    progress.begin(
        "Reading geometry",
        datasets
            .iter()
            .map(|dataset| dataset.geometry.steps.len())
            .sum(),
    );
    let scans: Vec<_> = datasets
        .par_iter_mut()
        .map(|dataset| GeometryScan::of(dataset, progress))
        .collect();
    progress.check()?;
    let has_model = datasets
        .iter()
        .zip(&scans)
        .any(|(dataset, scan)| !dataset.is_extra && scan.is_ok());
    let mut scanned = Vec::new();
    for (dataset, scan) in datasets.into_iter().zip(scans) {
        match scan {
            Ok(mut scan) => {
                run.warnings.append(&mut scan.warnings);
                scanned.push((dataset, scan));
            }
            Err(error) if dataset.is_extra => run.leave_out("a set of particles", error),
            Err(error) if has_model => run.leave_out("one server's piece of the model", error),
            Err(error) => return Err(error),
        }
    }
    Ok(scanned)
}

/// Servers' parts of one number are one part. Boundaries and particles are numbered after them, and
/// merge by name.
fn list_parts(
    scanned: &[(Dataset, GeometryScan)],
    summary: &mut Summary,
    run: &mut Run,
) -> Vec<Builder> {
    let mut by_id: HashMap<i64, u32> = HashMap::new();
    let numbered = scanned
        .iter()
        .filter(|(_, scan)| !scan.base.grammar.is_points());
    for part in numbered.flat_map(|(_, scan)| &scan.parts) {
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
    for (dataset, scan) in scanned {
        let index = |part: &Part| match scan.base.grammar.is_points() {
            true => {
                let name = dataset.cloud_name.as_ref().unwrap_or(&part.name);
                (part.id, by_name(&mut summary.parts, name))
            }
            false => (part.id, by_id[&part.id]),
        };
        let mut part_indices: HashMap<i64, u32> = scan.parts.iter().map(index).collect();
        if scan.base.grammar == Grammar::Particles {
            summary.clouds.extend(part_indices.values());
        }
        let read = |path: &Path| {
            let boundaries = Boundaries::read(path, first_free)?;
            boundaries
                .check(&Layout::of(&scan.base))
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
        if scan.base.grammar == Grammar::Fast && scan.parts[0].name == "domain" {
            summary.hidden_parts.extend(
                scan.parts[1..]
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
    for builder in builders.iter_mut() {
        builder.part_count = summary.parts.len();
    }
    builders
}

/// Returns all times, and the places of those at which the whole model can be read.
fn states(scanned: &[(Dataset, GeometryScan)], still_times: &[f64]) -> (Vec<f64>, Vec<usize>) {
    let series = scanned.iter().flat_map(|(dataset, _)| {
        dataset
            .variables
            .iter()
            .map(|variable| &variable.series[0])
            .chain([&dataset.geometry])
    });
    let times = timeline::state_times(series, still_times);
    let mut kept: Vec<usize> = (0..times.len().max(1)).collect();
    for (dataset, scan) in scanned
        .iter()
        .filter(|(dataset, _)| !dataset.is_extra && !times.is_empty())
    {
        let steps = dataset.geometry.steps_held_at(&times);
        kept.retain(|&state| scan.readable[steps[state]]);
    }
    (times, kept)
}

/// Nothing in such a file tells which way it was written.
fn block_vector_warning(
    dataset: &Dataset,
    GeometryScan { base, .. }: &GeometryScan,
) -> Option<String> {
    let is_binary_six = base.grammar == Grammar::EnSight6 && base.encoding != Encoding::Ascii;
    let vector = dataset
        .variables
        .iter()
        .find(|variable| is_binary_six && variable.value_type == ValueType::Vector)?;
    (!Layout::of(base).grids.is_empty()).then(|| {
        format!(
            "vectors on blocks, such as \"{}\", are read one component after another, as the \
         manual says; an early VTK writer stored them node by node, and its files then give \
         wrong vectors",
            vector.name
        )
    })
}

fn damage_warning(name: &str, usable: bool, faults: &[StateFault]) -> Option<String> {
    let StateFault { index, error } = faults.first()?;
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
fn add_field(
    timed: TimedVariable,
    precision: Precision,
    summary: &mut Summary,
    reader: &mut Pieces,
) {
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
    let continues = |(known, owners): &(&mut Field, &mut Vec<(usize, TimedVariable)>)| {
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
