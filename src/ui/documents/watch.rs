//! Follows a solver that is still writing, and notices when it starts over.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use fringeview_formats::{WatchedFile, with_deck};
use fringeview_model::{Model, Progress, Result};

use super::subject::Subject;

/// A solver writes at the end of a run's files, and asking after thousands each second would burden
/// a file server.
const LAST_FILES: usize = 4;

pub(in crate::ui) enum Change {
    /// The same run, with more whole states or, where it is only curves, more of those.
    Grown(Box<Model>),
    /// What is on screen is no longer what the files hold.
    Replaced(String),
}

/// A file's length and time of change.
type Stamp = (u64, Option<SystemTime>);

#[derive(PartialEq)]
struct Snapshot {
    /// `None` where one is gone.
    files: Vec<(PathBuf, Option<Stamp>)>,
    /// How many files in the folder are named like the first.
    namesakes: usize,
}

impl Snapshot {
    pub fn of(model: &Model) -> Self {
        let files = &model.summary.files;
        let watched = files
            .iter()
            .take(1)
            .chain(files.iter().skip(1).rev().take(LAST_FILES));
        let look = |path: &PathBuf| {
            (
                path.clone(),
                path.metadata()
                    .ok()
                    .map(|found| (found.len(), found.modified().ok())),
            )
        };
        let folder = model
            .path()
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let name = model
            .path()
            .file_name()
            .unwrap_or_default()
            .as_encoded_bytes();
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        Self {
            files: watched.map(look).collect(),
            namesakes: entries
                .filter(|entry| entry.file_name().as_encoded_bytes().starts_with(name))
                .count(),
        }
    }
}

/// Returns at the first change. A half-written state is none, since readers leave it out.
pub(in crate::ui) fn watch(
    subject: &Subject,
    model: &Arc<Model>,
    interval: Duration,
    progress: &Progress,
) -> Result<Change> {
    let mut seen = Snapshot::of(model);
    let mut files: Vec<_> = seen
        .files
        .iter()
        .map(|(path, _)| WatchedFile::new(path))
        .collect();
    loop {
        std::thread::sleep(interval);
        progress.check()?;
        let now = Snapshot::of(model);
        let damage = model.check_files().err();
        if now == seen && damage.is_none() {
            continue;
        }
        let loss = files.iter_mut().find_map(|file| {
            let loss = file.loss()?;
            Some(format!("{} {loss}", file.path().display()))
        });
        let fresh = subject.read(progress).ok();
        let continues = fresh
            .as_ref()
            .map(|fresh| fresh.times().starts_with(&model.times()));
        match (fresh, loss.or(damage.map(|error| error.to_string()))) {
            (Some(fresh), _)
                if continues == Some(true) && fresh.state_count() > model.state_count() =>
            {
                let lacks_deck = model.summary.deck.is_some() && fresh.summary.deck.is_none();
                let described = if lacks_deck {
                    with_deck(&fresh, None, progress)?
                } else {
                    None
                };
                return Ok(Change::Grown(Box::new(described.unwrap_or(fresh))));
            }
            (Some(fresh), None)
                if fresh.state_count() == 0 && fresh.has_curves() && fresh.parts().is_empty() =>
            {
                return Ok(Change::Grown(Box::new(fresh)));
            }
            (_, Some(loss)) => return Ok(Change::Replaced(loss)),
            _ if continues == Some(false) => {
                return Ok(Change::Replaced(format!(
                    "{} holds another run now",
                    model.path().display()
                )));
            }
            _ => seen = now,
        }
    }
}
