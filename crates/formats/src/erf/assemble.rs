//! Opens a run: decides what each track becomes, and reads the first mesh.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use fringeview_model::{Error, Location, Model, Precision, Result, State, Summary};

use super::attachments::{Attachments, Content};
use super::block::Kind;
use super::catalog::Catalog;
use super::curves::Curves;
use super::fields::Plan;
use super::frames::Frames;
use super::geometry::{Blueprint, is_coordinates};
use super::index::Indices;
use super::reader::Run;
use super::table::Quantity;
use super::units::Units;
use super::variables::Dictionary;
use crate::Request;
use crate::source::{Lease, Source};

pub(super) fn open(request: &Request) -> Result<Model> {
    let mut summary = Summary::new("erf", request.path.clone(), Precision::Double);
    summary.files = distinct_files(request)?;
    let _leases = summary
        .files
        .iter()
        .map(|file| Ok(Lease::new(&Source::open(file)?)))
        .collect::<Result<_>>()?;
    let catalog = Catalog::read(&summary.files, &mut summary.warnings, &request.progress)?;
    let units = read_system(&catalog, &mut summary)?;
    let dictionary = Dictionary::read(&catalog, &units, &mut summary.warnings);
    let declared = catalog.blocks(Kind::Indices).next();
    let indices = Indices(
        declared
            .map(|block| dictionary.index_names(&block.entity))
            .unwrap_or_default(),
    );

    let results = quantities(&catalog, Kind::Results, &dictionary, &mut summary.warnings);
    let flags = quantities(&catalog, Kind::Flags, &dictionary, &mut summary.warnings);
    let frames = Frames::among(&results);
    let blueprint = Blueprint::read(&catalog, &results, &frames)?;
    request.progress.begin("Reading the mesh", 0);
    let first = Arc::new(blueprint.build(
        &catalog,
        &frames,
        blueprint.origin(0),
        &mut summary.warnings,
    )?);

    let (mut plans, mut curves, mut attachments) =
        (Vec::new(), Curves::default(), Attachments::default());
    let frame_types: HashSet<&str> = results
        .iter()
        .map(|quantity| quantity.layout().frame_type.as_str())
        .collect();
    request
        .progress
        .begin("Listing results", results.len() + flags.len());
    for quantity in results.iter().chain(&flags) {
        request.progress.step()?;
        let (entity, is_flags) = (
            quantity.entity(),
            quantity.track.first().kind == Kind::Flags,
        );
        let added = match blueprint.location(entity) {
            _ if quantity.layout().series.is_some() => curves.add(quantity, &catalog, &indices),
            _ if is_flags && blueprint.is_element(entity) => Ok(()),
            Some(Location::Node) if is_coordinates(quantity) => Ok(()),
            Some(location) => Plan::add(&mut plans, quantity, location, &frames),
            None if quantity.track.states().next().is_none() => {
                let name = format!("{entity} {}", quantity.variable.name);
                attachments.add(&name, "table", Content::Values(quantity.clone()));
                Ok(())
            }
            None if frame_types.contains(entity) => Ok(()),
            None => curves.add(quantity, &catalog, &indices),
        };
        summary.warnings.extend(
            added
                .err()
                .map(|error| format!("{error}; {} is left out", quantity.variable.name)),
        );
    }
    Plan::finish(&mut plans);
    if plans.iter().any(|plan| plan.field.layers > 1) {
        attachments.add("layers", "table", Content::Layers);
    }
    let printed = [Kind::Text, Kind::Properties, Kind::Matrix]
        .into_iter()
        .flat_map(|kind| catalog.blocks(kind));
    for block in catalog.blocks(Kind::System).take(1).chain(printed) {
        summary.warnings.extend(
            attachments
                .add_block(block)
                .err()
                .map(|error| format!("{error}; it is left out")),
        );
    }
    if first.mesh.nodes.is_empty()
        && catalog.states.is_empty()
        && curves.curves.is_empty()
        && attachments.list.len() < 2
    {
        let cause = summary
            .warnings
            .last()
            .map_or("the file holds no mesh and no results".into(), |last| {
                format!("nothing can be read: {last}")
            });
        return Err(Error::damaged(&request.path, cause));
    }

    summary.states = catalog
        .states
        .iter()
        .map(|index| indices.state(index))
        .collect();
    if summary.states.is_empty() && !plans.is_empty() {
        summary.states.push(State::at(0.0));
    }
    summary.axis = indices.axis();
    summary.precision = precision(&catalog, &blueprint);
    summary.parts = blueprint.parts.list.clone();
    summary.fields = plans.iter().map(|plan| plan.field.clone()).collect();
    summary.curves = curves.curves;
    summary.attachments = attachments.list;
    summary.geometry_moves = blueprint.nodes.values().any(|source| source.moves());
    summary
        .warnings
        .extend(lone_domain(&summary.files, &results));
    let flags: Vec<Quantity> = flags
        .into_iter()
        .filter(|flags| blueprint.is_element(flags.entity()))
        .collect();
    summary.elements_can_be_deleted = !flags.is_empty();
    let (probes, attachments, recent) = (curves.probes, attachments.contents, Default::default());
    let run = Run {
        catalog,
        indices,
        frames,
        blueprint,
        plans,
        flags,
        probes,
        attachments,
        first,
        recent,
        _leases,
    };
    Ok(Model::new(summary, run))
}

/// A domain that was given twice would count twice in each sum.
fn distinct_files(request: &Request) -> Result<Vec<PathBuf>> {
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    for file in [&request.path].into_iter().chain(&request.companions) {
        if seen.insert(
            file.canonicalize()
                .map_err(|cause| Error::damaged(file, cause))?,
        ) {
            files.push(file.clone());
        }
    }
    Ok(files)
}

fn read_system(catalog: &Catalog, summary: &mut Summary) -> Result<Units> {
    let mut known: Option<Units> = None;
    for block in catalog.blocks(Kind::System) {
        let node = block.open()?;
        let (title, units) = (node.text(&["title"])?, Units::read(&node));
        let units = units.inspect_err(|error| {
            summary
                .warnings
                .push(format!("{error}; no units are shown"))
        });
        match (&known, units.unwrap_or_default()) {
            (None, units) => (summary.title, known) = (title, Some(units)),
            (Some(known), units) if (known, &summary.title) == (&units, &title) => {}
            _ => {
                return Err(block
                    .error("the title or the units differ, so this is no domain of the same run"));
            }
        }
    }
    Ok(known.unwrap_or_default())
}

fn quantities(
    catalog: &Catalog,
    kind: Kind,
    dictionary: &Dictionary,
    warnings: &mut Vec<String>,
) -> Vec<Quantity> {
    let mut quantities = Vec::new();
    for track in catalog.tracks(kind) {
        let quantity = |(variable, offset)| Quantity {
            track: track.clone(),
            variable,
            offset,
        };
        match dictionary.members(track.first()) {
            Ok(members) => quantities.extend(members.into_iter().map(quantity)),
            Err(error) => warnings.push(format!("{error}; it is left out")),
        }
    }
    quantities
}

/// Single only where both the times and the coordinates are.
fn precision(catalog: &Catalog, blueprint: &Blueprint) -> Precision {
    let times = catalog
        .blocks(Kind::Results)
        .find(|block| block.index.is_some())
        .map(|block| (block, "indexval"));
    let coordinates = blueprint
        .nodes
        .values()
        .map(|source| (source.coordinates.track.first(), "res"));
    let mut stored = coordinates
        .chain(times)
        .map(|(block, name)| Ok::<_, Error>(block.open()?.array(name)?.precision()));
    if stored.any(|stored| stored == Ok(Precision::Double)) {
        Precision::Double
    } else {
        Precision::Single
    }
}

fn lone_domain(files: &[PathBuf], results: &[Quantity]) -> Option<String> {
    let is_partial = |quantity: &Quantity| {
        quantity
            .track
            .first()
            .open()
            .and_then(|node| node.integer("dmpswitch"))
            == Ok(Some(1))
    };
    let cause = "its results are marked for merging; if it is one domain of a parallel run, add the others with --with";
    (files.len() == 1 && results.iter().any(is_partial))
        .then(|| Error::damaged(&files[0], cause).to_string())
}
