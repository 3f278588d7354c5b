//! Follows a solver that is still writing, and notices when it starts over.

use std::fs::DirEntry;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use fringeview_formats::{WatchedFile, with_deck};
use fringeview_model::{Model, Progress, Result, folder_of};

use super::subject::Subject;

/// A solver writes at the end of a run's files, and asking after thousands each second would burden
/// a file server.
const LAST_FILES: usize = 4;

pub(in crate::ui) enum Change {
    /// The same run, with more whole states or, where it is only curves, more of those.
    /// It comes with the files as they were read, unless they changed even meanwhile.
    Grown(Box<Model>, Option<Snapshot>),
    /// What is on screen is no longer what the files hold.
    Replaced(String),
}

/// A file's length and time of change.
type Stamp = (u64, Option<SystemTime>);

/// How a run's files stood at one moment.
#[derive(Clone, PartialEq)]
pub(in crate::ui) struct Snapshot {
    /// `None` where one is gone.
    files: Vec<(PathBuf, Option<Stamp>)>,
    /// How many files in the folder are named like the first, in any letter case.
    namesakes: usize,
}

impl Snapshot {
    pub(super) fn of(model: &Model) -> Self {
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
        let name = model.path().file_name().unwrap_or_default();
        let name = name.as_encoded_bytes();
        let is_namesake = |entry: &DirEntry| {
            let other = entry.file_name();
            let start = other.as_encoded_bytes().get(..name.len());
            start.is_some_and(|start| start.eq_ignore_ascii_case(name))
        };
        let entries = folder_of(model.path()).read_dir().into_iter().flatten();
        Self {
            files: watched.map(look).collect(),
            namesakes: entries.flatten().filter(is_namesake).count(),
        }
    }
}

/// Returns at the first change from `seen`, which is how the files stood when `model` was read. A
/// half-written state is none, since readers leave it out.
pub(in crate::ui) fn watch(
    subject: &Subject,
    model: &Arc<Model>,
    mut seen: Option<Snapshot>,
    interval: Duration,
    progress: &Progress,
) -> Result<Change> {
    let mut files: Vec<_> = Snapshot::of(model)
        .files
        .iter()
        .map(|(path, _)| WatchedFile::new(path))
        .collect();
    loop {
        std::thread::sleep(interval);
        progress.check()?;
        let now = Snapshot::of(model);
        let damage = model.check_files().err();
        if seen.as_ref() == Some(&now) && damage.is_none() {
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
        // What the solver wrote during the reading may be its last state, and must not be missed.
        let grown = |fresh: Model| {
            let read = Snapshot::of(&fresh);
            let is_whole = Snapshot::of(model) == now;
            Change::Grown(Box::new(fresh), is_whole.then_some(read))
        };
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
                return Ok(grown(described.unwrap_or(fresh)));
            }
            (Some(fresh), None)
                if fresh.state_count() == 0 && fresh.has_curves() && fresh.parts().is_empty() =>
            {
                return Ok(grown(fresh));
            }
            (_, Some(loss)) => return Ok(Change::Replaced(loss)),
            _ if continues == Some(false) => {
                return Ok(Change::Replaced(format!(
                    "{} holds another run now",
                    model.path().display()
                )));
            }
            _ => seen = Some(now),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_member_is_noticed_in_any_letter_case() {
        let folder = tempfile::tempdir().unwrap();
        let path = fringeview_formats::write_demo(folder.path()).unwrap();
        let model = fringeview_formats::open_path(path).unwrap();
        let before = Snapshot::of(&model).namesakes;
        for name in ["D3PLOT99", "notes.txt"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        assert_eq!(Snapshot::of(&model).namesakes, before + 1);
    }
}
