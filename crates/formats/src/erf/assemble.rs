//! Opens a run: decides what each track becomes, and reads the first mesh.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use fringeview_model::{
    Error, ErrorKind, Location, Model, Precision, Result, State, Summary, real_path,
};

use super::activation::Activation;
use super::attachments::{Attachments, Content};
use super::block::Kind;
use super::catalog::Catalog;
use super::curves::Curves;
use super::fields::FieldPlan;
use super::frames::Frames;
use super::geometry::{MeshSources, is_coordinates};
use super::index::Indices;
use super::reader::Run;
use super::table::TrackedVariable;
use super::units::Units;
use super::variables::Dictionary;
use crate::source::{OpenRead, Source};
use crate::{Request, file_warning};

pub(super) fn open(request: &Request) -> Result<Model> {
    let mut summary = Summary::new("erf", request.path.clone(), Precision::Double);
    summary.files = distinct_files(request)?;
    let _open_reads = summary
        .files
        .iter()
        .map(|file| Ok(OpenRead::new(&Source::open(file)?)))
        .collect::<Result<_>>()?;
    let catalog = Catalog::read(&summary.files, &mut summary.warnings, &request.progress)?;
    let units = read_system(&catalog, &mut summary)?;
    summary.units = units.system();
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
    let mesh_sources = MeshSources::read(&catalog, &results, &frames)?;
    request.progress.begin("Reading the mesh", 0);
    let first = Arc::new(mesh_sources.build(
        &catalog,
        &frames,
        mesh_sources.origin(0),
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
        let added = match mesh_sources.location(entity) {
            _ if quantity.layout().series.is_some() => curves.add(quantity, &catalog, &indices),
            _ if is_flags && mesh_sources.is_element(entity) => Ok(()),
            Some(Location::Node) if is_coordinates(quantity) => Ok(()),
            Some(location) => FieldPlan::add(&mut plans, quantity, location, &frames),
            None if quantity.track.states().next().is_none() => {
                let name = format!("{entity} {}", quantity.variable.name);
                attachments.add(&name, "table", Content::Values(quantity.clone()));
                Ok(())
            }
            None if frame_types.contains(entity) => Ok(()),
            None => curves.add(quantity, &catalog, &indices),
        };
        if let Err(error) = added {
            let name = &quantity.variable.name;
            summary
                .warnings
                .push(format!("{error}; {name} is left out"));
        }
    }
    FieldPlan::finish(&mut plans);
    if plans.iter().any(|plan| plan.field.layers > 1) {
        attachments.add("layers", "table", Content::Layers);
    }
    let printed = [Kind::Text, Kind::Properties, Kind::Matrix]
        .into_iter()
        .flat_map(|kind| catalog.blocks(kind));
    for block in catalog.blocks(Kind::System).take(1).chain(printed) {
        if let Err(error) = attachments.add_block(block) {
            summary.warnings.push(format!("{error}; it is left out"));
        }
    }
    if first.mesh.nodes.is_empty()
        && catalog.states.is_empty()
        && curves.curves.is_empty()
        && attachments.list.len() < 2
    {
        return Err(match summary.warnings.last() {
            Some(last) => Error::damaged(&request.path, format!("nothing can be read: {last}")),
            None => Error::unsupported(&request.path, "the file holds no mesh and no results"),
        });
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
    summary.precision = precision(&catalog, &mesh_sources);
    summary.parts = mesh_sources.parts.list.clone();
    summary.fields = plans.iter().map(|plan| plan.field.clone()).collect();
    summary.curves = curves.curves;
    summary.attachments = attachments.list;
    summary.geometry_moves = mesh_sources.nodes.values().any(|source| source.moves());
    summary
        .warnings
        .extend(lone_domain(&summary.files, &results));
    for (entity, ids) in &first.places.ambiguous {
        if results
            .iter()
            .chain(&flags)
            .any(|one| one.entity() == entity)
        {
            let cause = format!(
                "{} ids of {entity}, starting with {}, belong to elements of several types; those \
                 get no values and no flags under that name",
                ids.len(),
                ids[0]
            );
            summary.warnings.push(file_warning(&request.path, cause));
        }
    }
    let flags: Vec<Activation> = flags
        .into_iter()
        .filter(|flags| mesh_sources.is_element(flags.entity()))
        .map(|flags| Activation::new(flags, &catalog, &first.places, &mut summary.warnings))
        .collect();
    summary.elements_can_be_deleted = !flags.is_empty();
    let (curve_sources, attachments, recent) = (
        curves.curve_sources,
        attachments.contents,
        Default::default(),
    );
    let run = Run {
        catalog,
        indices,
        frames,
        mesh_sources,
        plans,
        flags,
        curve_sources,
        attachments,
        first,
        recent,
        _open_reads,
    };
    Ok(Model::new(summary, run))
}

/// A domain that was given twice would count twice in each sum.
fn distinct_files(request: &Request) -> Result<Vec<PathBuf>> {
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    for file in [&request.path].into_iter().chain(&request.companions) {
        if seen.insert(real_path(file).map_err(|cause| Error::io(file, cause))?) {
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
                    .error("the title or the units differ, so this is no domain of the same run")
                    .with_kind(ErrorKind::Request));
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
) -> Vec<TrackedVariable> {
    let mut quantities = Vec::new();
    for track in catalog.tracks(kind) {
        let quantity = |(variable, offset)| TrackedVariable {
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
fn precision(catalog: &Catalog, mesh_sources: &MeshSources) -> Precision {
    let times = catalog
        .blocks(Kind::Results)
        .find(|block| block.index.is_some())
        .map(|block| (block, "indexval"));
    let coordinates = mesh_sources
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

fn lone_domain(files: &[PathBuf], results: &[TrackedVariable]) -> Option<String> {
    let is_partial = |quantity: &TrackedVariable| {
        quantity
            .track
            .first()
            .open()
            .and_then(|node| node.integer("dmpswitch"))
            == Ok(Some(1))
    };
    let cause = "its results are marked for merging; if it is one domain of a parallel run, add \
         the others with --with";
    (files.len() == 1 && results.iter().any(is_partial)).then(|| file_warning(&files[0], cause))
}
