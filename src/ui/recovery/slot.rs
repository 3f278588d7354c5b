//! A window's own folder, and the search for those that crashes have left.
//!
//! The lock is a file apart from the snapshot. That is replaced whenever it is written, and on
//! Windows nobody else could read it under a lock.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use fringeview_export::write_whole;
use fringeview_model::{Error, Result};

use super::snapshot::Snapshot;

const PREFIX: &str = "window-";
const SNAPSHOT: &str = "view.toml";
const LOCK: &str = "lock";
/// A slot that is still empty after this long is not one that a window is just setting up.
const TIME_TO_SET_UP: Duration = Duration::from_secs(24 * 60 * 60);

/// Dropping it leaves the folder, as a crash does.
pub(super) struct Slot {
    folder: PathBuf,
    lock: File,
}

/// The slot of a window that was not closed.
#[derive(Debug, Clone, PartialEq)]
pub(in crate::ui) struct Abandoned {
    pub folder: PathBuf,
    pub written: SystemTime,
    pub snapshot: Result<Snapshot>,
    /// The runs and companions that are not where they were.
    pub missing: Vec<PathBuf>,
}

impl Slot {
    /// It fails on a file system without locks, where a live window would pass for a crash.
    pub fn create(parent: &Path) -> Result<Self> {
        let create = || -> io::Result<Self> {
            fs::create_dir_all(parent)?;
            let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
            let lock = File::create(folder.path().join(LOCK))?;
            lock.lock()?;
            Ok(Self {
                folder: folder.keep(),
                lock,
            })
        };
        create().map_err(|cause| Error::io(parent, cause))
    }

    pub fn is_there(&self) -> bool {
        self.folder.join(LOCK).exists()
    }

    /// It waits for the disk, so that a power cut leaves this snapshot or the one before.
    pub fn write(&self, snapshot: &Snapshot) -> Result<()> {
        let path = self.folder.join(SNAPSHOT);
        let text = snapshot
            .to_text()
            .map_err(|cause| Error::request_of(&path, cause))?;
        write_whole(&path, |file| {
            file.write_all(text.as_bytes())?;
            file.sync_all()
        })?;
        // The new names must reach the disk too. Not every system can do that for a folder.
        for folder in self.folder.ancestors().take(2) {
            let _ = File::open(folder).and_then(|folder| folder.sync_all());
        }
        Ok(())
    }

    pub fn remove(self) {
        // The snapshot goes while it is locked, or a window that starts now would offer it.
        let _ = fs::remove_file(self.folder.join(SNAPSHOT));
        drop(self.lock);
        remove_abandoned(&self.folder);
    }
}

/// Another window may have offered and removed it already.
pub(super) fn remove_abandoned(folder: &Path) {
    if let Err(cause) = fs::remove_dir_all(folder)
        && cause.kind() != io::ErrorKind::NotFound
    {
        log::warn!("{}", Error::io(folder, cause));
    }
}

/// Returns the newest first. It looks for each run's files, so it is for a task.
pub(in crate::ui) fn find_abandoned(parent: &Path) -> Vec<Abandoned> {
    let entries = parent.read_dir().into_iter().flatten().flatten();
    let mut found: Vec<Abandoned> = entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX))
        .map(|entry| entry.path())
        .filter(|folder| is_unlocked(folder))
        .filter_map(read)
        .collect();
    found.sort_by_key(|slot| std::cmp::Reverse(slot.written));
    found
}

/// The test is a shared lock, so that two windows that start together do not mislead each other.
fn is_unlocked(folder: &Path) -> bool {
    match File::open(folder.join(LOCK)) {
        Ok(lock) => lock.try_lock_shared().is_ok(),
        Err(cause) => cause.kind() == io::ErrorKind::NotFound,
    }
}

fn read(folder: PathBuf) -> Option<Abandoned> {
    let path = folder.join(SNAPSHOT);
    let modified = |path: &Path| path.metadata().and_then(|found| found.modified()).ok();
    let Some(written) = modified(&path) else {
        if modified(&folder)?.elapsed().ok()? > TIME_TO_SET_UP {
            remove_abandoned(&folder);
        }
        return None;
    };
    let mut snapshot = fs::read_to_string(&path)
        .map_err(|cause| Error::io(&path, cause))
        .and_then(|text| {
            Snapshot::parse(&text).map_err(|cause| Error::damaged(&path, cause.trim_end()))
        });
    let paths = snapshot.iter_mut().flat_map(Snapshot::paths_mut);
    let missing = paths.filter(|path| !path.exists());
    Some(Abandoned {
        missing: missing.map(|path| path.clone()).collect(),
        folder,
        written,
        snapshot,
    })
}

#[cfg(test)]
mod tests {
    use fringeview_view::Settings;

    use super::*;
    use crate::ui::documents::Subject;

    fn slot_showing(parent: &Path, run: &Path) -> Slot {
        let slot = Slot::create(parent).unwrap();
        let snapshot = Snapshot {
            runs: Vec::from_iter(Subject::of_files(vec![run.into()])),
            baseline: None,
            layout: Settings::default().into(),
            report: None,
        };
        slot.write(&snapshot).unwrap();
        slot
    }

    #[test]
    fn only_a_window_that_was_neither_closed_nor_is_open_is_found() {
        let parent = tempfile::tempdir().unwrap();
        let parent = parent.path();
        let [_open, closed, crashed] =
            ["open", "closed", "crashed"].map(|run| slot_showing(parent, &parent.join(run)));
        closed.remove();
        // A child that another test is just starting would hold a lock that is merely dropped.
        crashed.lock.unlock().unwrap();
        let found = find_abandoned(parent);
        assert_eq!(found.len(), 1);
        assert_eq!(found[0].missing, [parent.join("crashed")]);
        assert_eq!(parent.read_dir().unwrap().count(), 2);
    }

    #[test]
    fn a_damaged_snapshot_is_named_and_left() {
        let parent = tempfile::tempdir().unwrap();
        let slot = slot_showing(parent.path(), parent.path());
        let path = slot.folder.join(SNAPSHOT);
        fs::write(&path, "version = 1\nruns = [").unwrap();
        slot.lock.unlock().unwrap();
        let found = find_abandoned(parent.path()).remove(0);
        let message = found.snapshot.unwrap_err().to_string();
        assert!(message.contains(SNAPSHOT) && message.contains("line 2"));
        assert!(path.exists());
    }

    #[test]
    #[cfg(unix)]
    fn an_empty_slot_is_removed_only_once_it_is_old() {
        let parent = tempfile::tempdir().unwrap();
        let [new, old] = [(); 2].map(|()| Slot::create(parent.path()).unwrap());
        for slot in [&new, &old] {
            slot.lock.unlock().unwrap();
        }
        let long_ago = SystemTime::now() - 2 * TIME_TO_SET_UP;
        File::open(&old.folder)
            .unwrap()
            .set_modified(long_ago)
            .unwrap();
        assert_eq!(find_abandoned(parent.path()), []);
        assert!(new.folder.exists() && !old.folder.exists());
    }
}
