//! Reads LS-DYNA's keyword deck for what it says of a run's parts and sets.
//!
//! `find` looks for the deck. `read` walks it and its includes `block` by block, and gathers its
//! `contents`. The `fit` compares those with the results, since the deck beside a run may have been
//! edited since. What passes is taken: the parts as a [`Deck`], and the sets as `groups`.
//!
//! All is read at once and no file is kept open, so a later edit of the deck does no harm.

mod block;
mod card;
mod contents;
mod elements;
mod expression;
mod find;
mod fit;
mod grouped;
mod groups;
mod includes;
mod material_names;
mod materials;
mod parameters;
mod parts;
mod read;
mod sections;
mod sets;
mod tally;
#[cfg(test)]
mod tests;
mod transform;

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use contents::Contents;
use find::Found;
pub use find::is_keyword_deck;
use fit::{Fit, Results};
use fringeview_model::{Deck, Error, Model, Progress, Result};
use grouped::GroupedReader;
use groups::Grouper;

use crate::file_warning;

/// These have the deck's parts. Those of an interface file are contact surfaces instead.
const DATABASES: [&str; 13] = [
    "d3plot", "d3part", "d3drlf", "d3iter", "d3thdt", "d3eigv", "d3mode", "d3ssd", "d3spcm",
    "d3psd", "d3rms", "d3ftg", "dynain",
];

/// Returns the model with what its keyword deck says: the deck `named`, or else the one beside it.
///
/// `None` means that there is no deck. Where there is one but nothing can be taken from it, the
/// model gains a warning and `summary.deck` stays empty. Only a named deck or cancellation can
/// make this fail.
pub fn with_deck(
    model: &Model,
    named: Option<&Path>,
    progress: &Progress,
) -> Result<Option<Model>> {
    let has_deck_parts = DATABASES.contains(&model.format());
    match named {
        Some(path) if has_deck_parts => with_named(model, path, progress).map(Some),
        Some(path) => {
            let cause = format!(
                "a keyword deck goes with a d3plot or another LS-DYNA database of parts, but the \
                 format of {} is {}",
                model.path().display(),
                model.format()
            );
            Err(Error::request_of(path, cause))
        }
        None if has_deck_parts => match with_found(model, progress) {
            Err(error) if !error.is_cancelled() => {
                log::debug!("no keyword deck was looked for: {error}");
                Ok(None)
            }
            outcome => outcome,
        },
        None => Ok(None),
    }
}

fn with_named(model: &Model, path: &Path, progress: &Progress) -> Result<Model> {
    let contents = read::read(path, model.path(), progress)?;
    let results = Results::of(model)?;
    let fit = Fit::of(&contents, &results);
    apply(model, contents, fit, &results, progress)
}

fn with_found(model: &Model, progress: &Progress) -> Result<Option<Model>> {
    let candidates = find::candidates(model)?;
    if candidates.is_empty() {
        return Ok(None);
    }
    let results = Results::of(model)?;
    match find::choose(candidates, model, &results, progress)? {
        Found::Nothing => Ok(None),
        Found::Deck(deck) => apply(model, deck.contents, deck.fit, &results, progress).map(Some),
        Found::Unusable { files, warning } => {
            let mut warned = model.duplicate();
            warned.summary.warnings.push(warning);
            add_files(&mut warned, files);
            Ok(Some(warned))
        }
    }
}

fn apply(
    model: &Model,
    mut contents: Contents,
    fit: Fit,
    results: &Results,
    progress: &Progress,
) -> Result<Model> {
    let files = contents.files.clone();
    let mut warnings = std::mem::take(&mut contents.warnings);
    let mut notes = Vec::from_iter(fit.warning());
    let mut extended = model.duplicate();
    if fit.is_usable() {
        let parts = fit.describe_parts(&contents);
        notes.extend(fit.undefined_references(&contents));
        if !contents.sets.is_empty() {
            progress.begin("Resolving the deck's sets", 0);
            let grouper = Grouper::new(contents, fit, model.parts());
            let (groups, left_out) = grouper.groups(&results.mesh, progress)?;
            notes.extend(left_out);
            if !groups.is_empty() {
                extended = model.with_reader_wrapped(|reader| {
                    GroupedReader::new(reader, grouper, &results.mesh, groups)
                });
            }
        }
        for part in &mut extended.summary.parts {
            if let Some(described) = parts.get(&part.id).filter(|_| part.name.is_empty()) {
                part.name.clone_from(&described.title);
            }
        }
        let files = files.clone();
        extended.summary.deck = Some(Arc::new(Deck { files, parts }));
    }
    warnings.extend(notes.iter().map(|note| file_warning(&files[0].path, note)));
    extended.summary.warnings.append(&mut warnings);
    add_files(&mut extended, files.into_iter().map(|file| file.path));
    Ok(extended)
}

/// The last of a model's files are watched for new states, so these go after the first.
fn add_files(model: &mut Model, paths: impl IntoIterator<Item = PathBuf>) {
    let files = &mut model.summary.files;
    let mut known: HashSet<PathBuf> = files.iter().cloned().collect();
    let new = paths.into_iter().filter(|path| known.insert(path.clone()));
    files.splice(1..1, new);
}
