//! Tells a file that has only grown, as a running solver's does, or only been touched, from one
//! that holds something else.
//!
//! A stamp of the file's inode, times and length settles most cases. Where the same inode is as
//! long as before or longer, samples of its old content decide. Samples can miss a small edit, so
//! a file of the same length must also bear no sign of a write.

use std::collections::BTreeMap;
use std::fs::{File, Metadata};
use std::io;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, SystemTime};

use parking_lot::Mutex;

use super::samples::Samples;

/// A file that changed this recently may change again before its first read.
const RECENTLY_WRITTEN: Duration = Duration::from_secs(10);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum FileChange {
    Removed,
    Replaced,
    Shortened,
    Rewritten,
    /// A mapped page could not be read, though the file looks as it did.
    Unreadable,
}

impl FileChange {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Removed => "has been removed",
            Self::Replaced => "has been replaced by another",
            Self::Shortened => "has become shorter",
            Self::Rewritten => "has been written again",
            Self::Unreadable => "has become unreadable",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct FileStamp {
    /// Device and inode, where the system has them.
    place: [u64; 2],
    /// A new file often gets the inode of one that was just removed.
    created: Option<SystemTime>,
    modified: Option<SystemTime>,
    len: u64,
}

impl FileStamp {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let place = [
            std::os::unix::fs::MetadataExt::dev(metadata),
            std::os::unix::fs::MetadataExt::ino(metadata),
        ];
        #[cfg(not(unix))]
        let place = [0; 2];
        Self {
            place,
            created: metadata.created().ok(),
            modified: metadata.modified().ok(),
            len: metadata.len(),
        }
    }

    /// A file system that keeps no time of creation gives Windows the time of change in its place,
    /// by which a file that grows would seem to be a new one.
    fn is_another_file_than(self, earlier: Self) -> bool {
        let tells_creation = cfg!(unix) || self.created != self.modified;
        self.place != earlier.place || tells_creation && self.created != earlier.created
    }

    fn age(self) -> Duration {
        self.modified
            .and_then(|time| time.elapsed().ok())
            .unwrap_or_default()
    }
}

/// What gave a file its time of change, as far as its other times tell.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(unix), allow(dead_code))]
enum DatedBy {
    Write,
    Touch,
    /// The time was set to another than the present, or the file has been read since.
    Unknown,
}

impl DatedBy {
    fn of(metadata: &Metadata) -> Self {
        // The next read wipes out the sign of a touch, and a file can be open more than once.
        static LAST_TOUCHES: Mutex<BTreeMap<[u64; 2], Option<SystemTime>>> =
            Mutex::new(BTreeMap::new());
        let (stamp, mut touches) = (FileStamp::of(metadata), LAST_TOUCHES.lock());
        let by_times = Self::by_times(metadata);
        if by_times == Self::Touch {
            touches.insert(stamp.place, stamp.modified);
        } else if touches.get(&stamp.place) == Some(&stamp.modified) {
            return Self::Touch;
        }
        by_times
    }

    /// A write and `touch` both date the content and the inode, but only `touch` dates the access.
    #[cfg(unix)]
    fn by_times(metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        let content = (metadata.mtime(), metadata.mtime_nsec());
        let inode = (metadata.ctime(), metadata.ctime_nsec());
        let access = (metadata.atime(), metadata.atime_nsec());
        if content != inode || access > content {
            Self::Unknown
        } else if access == content {
            Self::Touch
        } else {
            Self::Write
        }
    }

    /// Windows may date a file only when its writer closes it, long after the last write.
    #[cfg(not(unix))]
    fn by_times(_: &Metadata) -> Self {
        Self::Unknown
    }
}

pub(super) struct Identity {
    first: FileStamp,
    /// The last that was found to be `first`, grown or touched.
    accepted: Mutex<FileStamp>,
    /// This is `None` where they could not be taken.
    samples: OnceLock<Option<Samples>>,
    /// The sign of a write is remembered, since the next read wipes it out.
    was_written: AtomicBool,
}

impl Identity {
    pub fn of(path: &Path, metadata: &Metadata) -> Self {
        let first = FileStamp::of(metadata);
        let identity = Self {
            first,
            accepted: Mutex::new(first),
            samples: OnceLock::new(),
            was_written: AtomicBool::new(false),
        };
        if first.age() < RECENTLY_WRITTEN {
            identity.samples.get_or_init(|| {
                File::open(path)
                    .and_then(|file| Samples::of(&file, first.len))
                    .ok()
            });
        }
        identity
    }

    /// Takes the samples at the first read, so that a file that is never read costs nothing.
    pub fn remember(&self, file: &File) {
        self.samples.get_or_init(|| {
            let samples = Samples::of(file, self.first.len).ok()?;
            // Samples of a file that has changed already would vouch for the wrong content.
            let now = FileStamp::of(&file.metadata().ok()?);
            (now == *self.accepted.lock()).then_some(samples)
        });
    }

    /// Returns `None` where the file holds what it did, and perhaps more.
    pub fn change(&self, path: &Path, metadata: &Metadata) -> Option<FileChange> {
        let (first, now) = (self.first, FileStamp::of(metadata));
        if now == *self.accepted.lock() {
            None
        } else if now.is_another_file_than(first) {
            Some(FileChange::Replaced)
        } else if now.len < first.len {
            Some(FileChange::Shortened)
        } else if self.has_old_content(path, metadata).unwrap_or(false) {
            *self.accepted.lock() = now;
            None
        } else {
            Some(FileChange::Rewritten)
        }
    }

    fn has_old_content(&self, path: &Path, metadata: &Metadata) -> io::Result<bool> {
        let (old_len, len, dated_by) = (self.first.len, metadata.len(), DatedBy::of(metadata));
        if dated_by == DatedBy::Write {
            self.was_written.store(true, Relaxed);
        }
        let was_written = self.was_written.load(Relaxed);
        let Some(Some(samples)) = self.samples.get() else {
            return Ok(len == old_len && dated_by == DatedBy::Touch && !was_written);
        };
        let file = File::open(path)?;
        if samples.have_grown(&file, old_len, len)? {
            return Ok(true);
        }
        let may_be_the_same = len == old_len && (Samples::are_whole(len) || !was_written);
        Ok(may_be_the_same && Samples::of(&file, len)? == *samples)
    }
}
