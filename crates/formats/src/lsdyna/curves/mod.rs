//! Gives a run the curves of its binout and its ASCII outputs.
//!
//! Opening only finds the files by their `names`. Once a curve is wanted, `run_curves` has each
//! listed by its reader, `gathered` keeps each database once, and `origin` warns of files that seem
//! to be from another run. `ending` reads the solver's log.

pub(super) mod ending;
mod entity;
mod gathered;
mod names;
mod origin;
mod run_curves;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use entity::{EntityId, Repeats, Side, numbered};
use fringeview_model::{Error, Ids, Mesh, Model, Precision, Result, Summary, real_path};
pub(super) use gathered::{Gathered, Listing, MOST_CURVES, Points, Span};
pub(super) use names::text_file_named;
pub(super) use origin::Origin;
use origin::States;
use run_curves::{Input, RunCurves};

use super::mesh_only::MeshOnly;
use super::{ascii, binout};
use crate::Request;
use crate::source::Source;

pub(super) fn is_curve_file(source: &Source) -> Result<bool> {
    Ok(binout::is_lsda(source)? || ascii::origin(source)?.is_some())
}

/// Says whether a folder's run starts from this file, as the first of its job's curve files.
pub(super) fn stands_for_its_job(source: &Source) -> bool {
    let is_readable = |source: &Source| match binout::is_lsda(source) {
        Ok(true) => binout::origin(source).is_ok(),
        _ => matches!(ascii::origin(source), Ok(Some(_))),
    };
    if !is_readable(source) {
        return false;
    }
    let files = names::curve_files_beside(source.path()).unwrap_or_default();
    let (_, continuation) = names::place_in_chain(source.path());
    if !files.iter().any(|file| file == source.path()) {
        return continuation == 0;
    }
    let mut earlier = files.iter().take_while(|file| *file != source.path());
    !earlier.any(|file| Source::open(file).is_ok_and(|file| is_readable(&file)))
}

/// Takes the curve files out of a request's companions.
pub(super) fn split_companions(request: &Request) -> (Request, Vec<PathBuf>) {
    let is_curves = |path: &PathBuf| {
        let source = Source::open(path);
        source.is_ok_and(|source| is_curve_file(&source).unwrap_or(true))
    };
    let (curves, companions) = request.companions.iter().cloned().partition(is_curves);
    let rest = Request {
        companions,
        ..request.clone()
    };
    (rest, curves)
}

/// Returns the files in the order in which they count, each once. Those that the user named are
/// first, and a binout comes with the rest of its set.
fn files_of(named: &[PathBuf], beside: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for file in named {
        files.push(file.clone());
        if binout::is_lsda(&Source::open(file)?)? {
            let mut set = names::curve_files_beside(file)?;
            set.retain(|file| text_file_named(file).is_none());
            files.append(&mut set);
        }
    }
    files.append(&mut names::curve_files_beside(beside)?);
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(real_path(file).unwrap_or_else(|_| file.clone())));
    Ok(files)
}

/// Adds the curve files beside a state database, and those that the user named.
pub(super) fn attach(mut model: Model, release: String, named: &[PathBuf]) -> Result<Model> {
    let root = model.path().to_owned();
    let mut files = files_of(named, &root)?;
    files.retain(|file| !model.summary.files.contains(file));
    if !files.is_empty() {
        let states = States {
            model: model.duplicate(),
            release,
        };
        model.summary.files.splice(1..1, files.iter().cloned());
        let inputs = files.into_iter().map(Input::OnDisk).collect();
        model = model.with_curve_files(RunCurves::new(inputs, Some(states)));
    }
    Ok(model.with_ending(move || ending::beside(&root)))
}

/// Adds a binout that is in memory.
pub(super) fn attach_binout(model: Model, binout: Source) -> Model {
    let states = States {
        model: model.duplicate(),
        release: String::new(),
    };
    model.with_curve_files(RunCurves::new(vec![Input::InMemory(binout)], Some(states)))
}

/// Opens a binout or a text file with the other curve files of its job.
pub(super) fn open(source: &Source, request: &Request) -> Result<Model> {
    let path = source.path().to_owned();
    let (format, origin) = match ascii::origin(source)? {
        Some(origin) => ("ls-dyna-ascii", origin),
        None => ("binout", binout::origin(source)?),
    };
    let (rest, mut named) = split_companions(request);
    if let Some(other) = rest.companions.first() {
        Source::open(other)?;
        let cause = "this is no binout or ASCII output of LS-DYNA, so it cannot go with one";
        return Err(Error::request_of(other, cause));
    }
    named.insert(0, path.clone());
    let files = files_of(&named, &path)?;
    let precision = origin.precision().unwrap_or(Precision::Double);
    let summary = Summary {
        title: origin.title,
        files: files.clone(),
        ..Summary::new(format, path.clone(), precision)
    };
    let mesh = Mesh::new(Vec::new(), Ids::From(1), Vec::new(), 0)
        .map_err(|cause| Error::damaged(&path, cause))?;
    let inputs = files.into_iter().map(Input::OnDisk).collect();
    Ok(Model::new(summary, MeshOnly(Arc::new(mesh)))
        .with_curve_files(RunCurves::new(inputs, None))
        .with_ending(move || ending::beside(&path)))
}
