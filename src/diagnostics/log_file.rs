//! The log file, which all of a user's windows share.
//!
//! Each entry opens the file, appends with one write, and closes it. So entries do not mix, none
//! is lost in a crash, and any window can rename a full file while the others run.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use parking_lot::Mutex;

const NAME: &str = "fringeview.log";
const OLDER_NAME: &str = "fringeview.old.log";
const LOCK_NAME: &str = "fringeview.log.lock";
/// A file of this many bytes takes the older one's place.
const FULL: u64 = 1 << 20;
const LONGEST_ENTRY: usize = 16 << 10;

pub(super) struct LogFile {
    path: PathBuf,
    last_entry: Mutex<String>,
}

impl LogFile {
    pub fn open(folder: &Path) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        let path = folder.join(NAME);
        open_to_append(&path)?;
        Ok(Self {
            path,
            last_entry: Mutex::default(),
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// There is nowhere to tell of a log that fails, so the entry is then dropped.
    pub fn append(&self, entry: &str) {
        let entry = entry[..entry.floor_char_boundary(LONGEST_ENTRY)].trim_end();
        // A driver may complain of the same thing in every frame.
        if std::mem::replace(&mut *self.last_entry.lock(), entry.into()) == entry {
            return;
        }
        if self.size() >= FULL {
            let _ = self.set_aside();
        }
        // On Windows, a viewer that has the file open can keep it from being renamed.
        if self.size() >= 2 * FULL {
            return;
        }
        let line = format!(
            "{} [{}] {}\n",
            humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)),
            std::process::id(),
            entry.replace('\n', "\n    ")
        );
        let _ = open_to_append(&self.path).and_then(|mut file| file.write_all(line.as_bytes()));
    }

    fn size(&self) -> u64 {
        self.path.metadata().map_or(0, |file| file.len())
    }

    /// Without the lock, a second window could put the fresh file over the one just set aside.
    fn set_aside(&self) -> io::Result<()> {
        let lock = File::create(self.path.with_file_name(LOCK_NAME))?;
        let is_being_done = matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock));
        if !is_being_done && self.size() >= FULL {
            fs::rename(&self.path, self.path.with_file_name(OLDER_NAME))?;
        }
        Ok(())
    }
}

fn open_to_append(path: &Path) -> io::Result<File> {
    File::options().create(true).append(true).open(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(folder: &Path, name: &str) -> String {
        fs::read_to_string(folder.join(name)).unwrap()
    }

    #[test]
    fn windows_that_fill_the_file_together_lose_and_mix_no_entry() {
        let folder = tempfile::tempdir().unwrap();
        let (folder, filler) = (folder.path(), &"x".repeat(1000));
        std::thread::scope(|scope| {
            for window in 0..3 {
                scope.spawn(move || {
                    let log = LogFile::open(folder).unwrap();
                    for number in 0..500 {
                        log.append(&format!("{window} {number} {filler}"));
                    }
                });
            }
        });
        let both = read(folder, OLDER_NAME) + &read(folder, NAME);
        assert_eq!(both.lines().count(), 1500);
        for line in both.lines() {
            assert!(line.split(' ').count() == 5 && line.ends_with(filler));
        }
    }

    #[test]
    fn the_files_stay_small_and_keep_the_latest() {
        let folder = tempfile::tempdir().unwrap();
        let log = LogFile::open(folder.path()).unwrap();
        for number in 0..400 {
            log.append(&format!("{number}: {}", "é".repeat(LONGEST_ENTRY)));
        }
        for name in [NAME, OLDER_NAME] {
            assert!(read(folder.path(), name).len() < FULL as usize + 2 * LONGEST_ENTRY);
        }
        assert!(read(folder.path(), NAME).contains("] 399: é"));
    }

    #[test]
    fn a_file_that_cannot_be_set_aside_stops_growing() {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join(OLDER_NAME)).unwrap();
        let log = LogFile::open(folder.path()).unwrap();
        for number in 0..400 {
            log.append(&format!("{number}: {}", "x".repeat(LONGEST_ENTRY)));
        }
        assert!(log.size() < 2 * FULL + 2 * LONGEST_ENTRY as u64);
    }

    #[test]
    fn an_entry_that_repeats_is_written_once() {
        let folder = tempfile::tempdir().unwrap();
        let log = LogFile::open(folder.path()).unwrap();
        for entry in ["one", "one", "other"] {
            log.append(entry);
        }
        assert_eq!(read(folder.path(), NAME).lines().count(), 2);
    }
}
