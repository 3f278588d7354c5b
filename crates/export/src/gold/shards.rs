//! An export shared among processes that see one file system, and that may run at different times.
//!
//! Each fills a folder of its own inside `NAME.case.shards`, and renames it when it is complete.
//! The first to find all complete moves their files into an ordinary export. Until then an older
//! case is untouched.

use std::fs;
use std::io::{self, ErrorKind};
use std::ops::Range;
use std::path::Path;

use fringeview_model::{Error, Model, Result, short_list};

use super::destination::{Destination, Files};
use super::{Contents, Notes, Options};
use crate::Shard;
use crate::whole::follow_links;

/// The file in which a shard says what it exported, so that those of another export are not mixed
/// in.
const JOB: &str = "job";

pub(super) fn export(
    contents: &Contents,
    shard: Shard,
    write: impl FnOnce(&Files, Range<usize>) -> Result<Notes>,
    commit: impl FnOnce(Destination) -> Result<()>,
) -> Result<Notes> {
    let (case, inputs, steps) = (
        &contents.options.path,
        &contents.model.summary.files,
        contents.states.len(),
    );
    Destination::check(case, inputs)?;
    let shared = follow_links(case)?.with_added_extension("shards");
    let failed = |cause: io::Error| Error::io(&shared, cause);
    let folder_of = |number: usize| shared.join(format!("{number}_of_{}", shard.count));
    let job = describe(contents);

    tolerating(ErrorKind::AlreadyExists, fs::create_dir(&shared)).map_err(failed)?;
    let draft = Files::new(
        &shared,
        format!("{}_of_{}.unfinished", shard.number, shard.count),
        steps,
    );
    for earlier in [draft.folder(), folder_of(shard.number)] {
        tolerating(ErrorKind::NotFound, fs::remove_dir_all(earlier)).map_err(failed)?;
    }
    // A shard that fails meanwhile removes the shared folder if that is empty.
    fs::create_dir_all(draft.folder()).map_err(failed)?;
    let written = write(&draft, shard.range(steps)).and_then(|notes| {
        fs::write(draft.folder().join(JOB), &job).map_err(failed)?;
        fs::rename(draft.folder(), folder_of(shard.number))
            .map(|()| notes)
            .map_err(failed)
    });
    let mut notes = written.inspect_err(|_| {
        let _ = fs::remove_dir_all(draft.folder());
        let _ = fs::remove_dir(&shared);
    })?;

    let (mut complete, mut foreign) = (0, Vec::new());
    for number in 1..=shard.count {
        match fs::read_to_string(folder_of(number).join(JOB)) {
            Ok(other) if other == job => complete += 1,
            Ok(_) => foreign.push(number.to_string()),
            Err(_) => {}
        }
    }
    if !foreign.is_empty() {
        notes.insert(format!(
            "these shards in {} are of other input, formulas or options, and must be written \
            again: {}",
            shared.display(),
            short_list(&foreign)
        ));
    }
    // Only one process can take the first shard's job file.
    if complete < shard.count
        || fs::rename(folder_of(1).join(JOB), folder_of(1).join("taken")).is_err()
    {
        notes.insert(format!(
            "this shard is written; {} appears when all {} are",
            case.display(),
            shard.count
        ));
        return Ok(notes);
    }
    let destination = Destination::reserve(case, inputs, steps)?;
    for number in 1..=shard.count {
        move_data(&folder_of(number), &destination.files.folder()).map_err(failed)?;
    }
    commit(destination)?;
    // It stays where another export has shards in it.
    let _ = fs::remove_dir(&shared);
    Ok(notes)
}

/// Words all that the values depend on.
fn describe(contents: &Contents) -> String {
    // Every option is named, so that a new one cannot be forgotten here.
    let Options {
        path: _,
        shard: _,
        states: _,
        selection,
        baseline,
        fields,
        encoding,
        geometry,
        formulas,
        axes,
    } = contents.options;
    let lines = [
        format!("fringeview {}", env!("CARGO_PKG_VERSION")),
        format!("{:?}", (&contents.states, &contents.times)),
        format!(
            "{:?}",
            (selection, fields, encoding, geometry, formulas, axes)
        ),
        describe_run(contents.model),
        baseline
            .as_ref()
            .map_or(String::new(), |minus| describe_run(minus.baseline())),
    ];
    lines.join("\n")
}

/// Folders are left out, since each machine may know them by another name.
fn describe_run(model: &Model) -> String {
    let cracks = model.summary.cracks.as_ref();
    let mut text = format!("{:?}", cracks.map(|cracks| cracks.ids));
    for file in model
        .summary
        .files
        .iter()
        .chain(cracks.map(|cracks| &cracks.path))
    {
        let version = file
            .metadata()
            .ok()
            .map(|found| (found.len(), found.modified().ok()));
        text += &format!("\n{:?} {version:?}", file.file_name());
    }
    text
}

fn tolerating(kind: ErrorKind, outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|cause| {
        if cause.kind() == kind {
            Ok(())
        } else {
            Err(cause)
        }
    })
}

/// Data files are those with a step's number as their extension.
fn move_data(from: &Path, to: &Path) -> io::Result<()> {
    for entry in from.read_dir()?.collect::<io::Result<Vec<_>>>()? {
        if entry.path().extension().is_some() {
            fs::rename(entry.path(), to.join(entry.file_name()))?;
        }
    }
    fs::remove_dir_all(from)
}
