//! Makes one model of the files' contents.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::Arc;

use fringeview_model::{Error, Location, Model, Precision, Progress, Result, Summary};

use super::contents::Contents;
use super::function::Function;
use super::header::Header;
use super::labels::{Labels, Names};
use super::mesh::Geometry;
use super::nodal_axes::NodalAxes;
use super::reader::Universal;
use super::states::Timeline;
use super::{fields, records};

const MOST_DAMAGE_LISTED: usize = 10;

pub(super) fn model(
    mut contents: Contents,
    files: Vec<PathBuf>,
    progress: &Progress,
) -> Result<Model> {
    let mut geometry = Geometry::of(&contents);
    let layers = scan_results(&mut contents, &mut geometry, progress)?;
    if contents.nodes.is_empty() && contents.results.is_empty() && contents.functions.is_empty() {
        let empty = Error::unsupported(
            &files[0],
            "this universal file holds no nodes, results or functions",
        );
        return Err(contents.damage.into_iter().next().unwrap_or(empty));
    }
    let mesh = geometry
        .finish(&contents)
        .map_err(|cause| Error::damaged(&files[0], cause))?;
    let file_positions = geometry.file_positions();
    let timeline = Timeline::of(&contents.results);
    contents.units.dedup();
    let units = if let [units] = contents.units[..] {
        Some(units)
    } else {
        None
    };
    let mut series = fields::gather(
        &contents.results,
        &layers.of_result,
        &timeline.state_of,
        units,
    );
    let nodal_axes = NodalAxes::of(&contents, &geometry.nodes, &mesh);
    let of_axes = nodal_axes.apply(&mut series, &contents);
    let motions = fields::motions(&series, &contents.results, timeline.states.len());

    let mut summary = Summary::new("universal", files[0].clone(), Precision::Double);
    summary.warnings = [warnings(&contents), of_axes, geometry.warnings].concat();
    summary.has_hertz = contents.functions.iter().all(Function::may_be_in_hertz);
    (summary.title, summary.files, summary.parts) = (contents.title, files, geometry.parts);
    (summary.axis, summary.states) = (timeline.axis, timeline.states);
    summary.fields = series.iter().map(|one| one.field.clone()).collect();
    summary.deforming_field = motions.iter().flatten().next().copied();
    summary.geometry_moves = motions.iter().any(Option::is_some);
    summary.units = units.and_then(|units| units.system());

    let (mut curves, mut taken) = (Vec::new(), HashMap::<String, Names>::new());
    for (index, function) in contents.functions.iter().enumerate() {
        for (mut curve, part) in function.curves() {
            curve.name = taken
                .entry(curve.owner.clone())
                .or_default()
                .claim(&curve.name);
            summary.curves.push(curve);
            curves.push((index, part));
        }
    }
    let reader = Universal {
        mesh: Arc::new(mesh),
        nodes: geometry.nodes,
        elements: geometry.elements,
        file_positions,
        nodal_axes,
        unmatched_are_known: layers.has_unmatched,
        results: contents.results,
        series,
        motions,
        functions: contents.functions,
        curves,
    };
    Ok(Model::new(summary, reader))
}

fn warnings(contents: &Contents) -> Vec<String> {
    let damage = contents.damage.iter().take(MOST_DAMAGE_LISTED);
    let mut warnings: Vec<String> = damage
        .map(|error| format!("{error}; it is left out"))
        .collect();
    if contents.damage.len() > MOST_DAMAGE_LISTED {
        warnings.push(format!(
            "{} more datasets are left out",
            contents.damage.len() - MOST_DAMAGE_LISTED
        ));
    }
    let functions = contents.functions.iter();
    let short: Vec<_> = functions.filter(|one| one.is_short()).collect();
    let listed = short.iter().take(MOST_DAMAGE_LISTED);
    warnings.extend(listed.filter_map(|one| one.warning()));
    if short.len() > MOST_DAMAGE_LISTED {
        let more = short.len() - MOST_DAMAGE_LISTED;
        warnings.push(format!("{more} more functions lack points"));
    }
    if !contents.skipped.is_empty() {
        let numbers: Vec<String> = contents.skipped.iter().map(u32::to_string).collect();
        warnings.push(format!(
            "datasets of these types are skipped: {}",
            numbers.join(", ")
        ));
    }
    if contents.units.len() > 1 {
        warnings.push(
            "more than one unit system is stated; values are as stored, and no units are shown"
                .into(),
        );
    }
    warnings
}

struct ResultScan {
    /// The most layers in each result.
    of_result: Vec<usize>,
    has_unmatched: bool,
}

/// Says what a pass over one result finds.
#[derive(Default)]
struct Findings {
    layers: usize,
    /// The label and node count of each record that the mesh has no entity for.
    unmatched: Vec<(i64, usize)>,
    conflicting: BTreeSet<i64>,
}

fn examine(result: &Header, known: &Labels) -> Result<Findings> {
    let (mut found, mut labels) = (
        Findings {
            layers: 1,
            ..Findings::default()
        },
        Vec::new(),
    );
    records::for_each(result, |record| {
        labels.push(record.label);
        found.layers = found.layers.max(record.layers);
        if known.find(record.label).is_none() {
            found.unmatched.push((record.label, record.node_count));
        }
        Ok(())
    })?;
    labels.sort_unstable();
    let repeated = labels
        .windows(2)
        .filter(|pair| pair[0] == pair[1])
        .map(|pair| pair[0]);
    Ok(Findings {
        conflicting: records::conflicting(result, repeated.collect())?,
        ..found
    })
}

/// Finds the results' layers, drops damaged ones, and stands in for a missing mesh. Records have
/// fixed widths, so where there is a mesh one result is read for all of its definition and length.
fn scan_results(
    contents: &mut Contents,
    geometry: &mut Geometry,
    progress: &Progress,
) -> Result<ResultScan> {
    let (has_nodes, has_elements) = (
        !geometry.nodes.in_order.is_empty(),
        !geometry.elements.in_order.is_empty(),
    );
    let mut scanned = ResultScan {
        of_result: Vec::new(),
        has_unmatched: false,
    };
    let (mut alike, mut unplaced, mut node_counts) =
        (HashMap::new(), Labels::default(), Vec::<usize>::new());
    let mut has_conflicts = false;
    progress.begin("Reading results", contents.results.len());
    for result in std::mem::take(&mut contents.results) {
        progress.step()?;
        let at_nodes = result.definition.location == Location::Node;
        let (known, has_mesh) = if at_nodes {
            (&geometry.nodes, has_nodes)
        } else {
            (&geometry.elements, has_elements)
        };
        let key = (
            result.definition,
            result.dataset.body.len() - result.data_start,
        );
        let found = match alike.get(&key) {
            Some(&layers) if has_mesh => Ok(Findings {
                layers,
                ..Findings::default()
            }),
            _ => examine(&result, known),
        };
        let Ok(found) = found.map_err(|error| contents.damage.push(error)) else {
            continue;
        };
        let kind = if at_nodes { "node" } else { "element" };
        if let Some(label) = found.conflicting.first()
            && !has_conflicts
        {
            has_conflicts = true;
            let count = found.conflicting.len();
            geometry.warnings.push(format!(
                "{kind}s with two different records have no value: {count} in one dataset, \
                 starting with {label}"
            ));
        }
        match found.unmatched.first() {
            Some((label, _)) if has_mesh && !scanned.has_unmatched => {
                let count = found.unmatched.len();
                geometry.warnings.push(format!(
                    "values for {kind}s that the mesh lacks are left out: {count} in one \
                     dataset, starting with {label}"
                ));
                scanned.has_unmatched = true;
            }
            _ if has_mesh => {}
            _ if at_nodes => {
                for &(label, _) in &found.unmatched {
                    geometry.add_unplaced_node(label);
                }
            }
            _ => {
                for &(label, count) in &found.unmatched {
                    match unplaced.add(label) {
                        Some(known) => {
                            node_counts[known as usize] = count.max(node_counts[known as usize])
                        }
                        None => node_counts.push(count),
                    }
                }
            }
        }
        alike.insert(key, found.layers);
        scanned.of_result.push(found.layers);
        contents.results.push(result);
    }
    geometry.add_unplaced_elements(&unplaced.in_order, &node_counts);
    Ok(scanned)
}
