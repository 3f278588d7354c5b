//! Tells a file that has only grown, as a running solver's does, from one that holds something
//! else.
//!
//! A stamp of the file's inode, times and length settles most cases. Where the same inode is as
//! long as before or longer, eight small samples of its old content decide: a solver that appends
//! leaves them as they were, and one that starts again does not.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;
use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

use parking_lot::Mutex;

use super::copy;

const SAMPLES: u64 = 8;
const SAMPLE_BYTES: u64 = 512;
/// LS-DYNA pads a file with zeros to a block of at most 4 KiB.
const LONGEST_PADDING: u64 = 4096 + 8;
/// A file that changed this recently may change again before its first read.
const RECENTLY_WRITTEN: Duration = Duration::from_secs(10);
/// No solver is still writing a file this old, so it is spared the samples, and any change counts.
const FINISHED: Duration = Duration::from_secs(7 * 24 * 3600);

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

    fn age(self) -> Duration {
        self.modified
            .and_then(|time| time.elapsed().ok())
            .unwrap_or_default()
    }
}

pub(super) struct Identity {
    first: FileStamp,
    /// The last that was found to be `first`, grown.
    accepted: Mutex<FileStamp>,
    /// This is `None` where they could not be taken, or need not be.
    samples: OnceLock<Option<Samples>>,
}

impl Identity {
    pub fn of(path: &Path, metadata: &Metadata) -> Self {
        let first = FileStamp::of(metadata);
        let identity = Self {
            first,
            accepted: Mutex::new(first),
            samples: OnceLock::new(),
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
            if self.first.age() >= FINISHED {
                return None;
            }
            let samples = Samples::of(file, self.first.len).ok()?;
            // Samples of a file that has changed already would vouch for the wrong content.
            let now = FileStamp::of(&file.metadata().ok()?);
            (now == self.first).then_some(samples)
        });
    }

    /// Returns `None` where the file is as it was, or has grown.
    pub fn change(&self, path: &Path, metadata: &Metadata) -> Option<FileChange> {
        let (first, now) = (self.first, FileStamp::of(metadata));
        let has_grown =
            |samples: &Samples| samples.have_grown(&File::open(path)?, first.len, now.len);
        if now == *self.accepted.lock() {
            None
        } else if (now.place, now.created) != (first.place, first.created) {
            Some(FileChange::Replaced)
        } else if now.len < first.len {
            Some(FileChange::Shortened)
        } else if let Some(Some(samples)) = self.samples.get()
            && has_grown(samples).unwrap_or(false)
        {
            *self.accepted.lock() = now;
            None
        } else {
            Some(FileChange::Rewritten)
        }
    }
}

/// Pieces from all over a file, each with its offset.
struct Samples {
    pieces: Vec<(u64, Vec<u8>)>,
    /// Says where the file's padding starts.
    end: u64,
}

impl Samples {
    fn of(file: &File, len: u64) -> io::Result<Self> {
        let end = end_of_content(file, len)?;
        // Writers go on over their end marker or their index.
        let share = end.saturating_sub((end / 16).max(8)) / SAMPLES;
        let count = share.min(SAMPLE_BYTES);
        let offsets = (1..=SAMPLES).map(|number| number * share - count);
        let pieces = offsets.map(|offset| Ok((offset, copy(file, offset, count as usize)?)));
        Ok(Self {
            pieces: pieces.collect::<io::Result<_>>()?,
            end,
        })
    }

    fn have_grown(&self, file: &File, old_len: u64, len: u64) -> io::Result<bool> {
        for (offset, then) in &self.pieces {
            // Zeros may be room that was set aside.
            if copy(file, *offset, then.len())?
                .iter()
                .zip(then)
                .any(|(now, then)| *then != 0 && now != then)
            {
                return Ok(false);
            }
        }
        Ok(len > old_len || end_of_content(file, len)? > self.end)
    }
}

fn end_of_content(file: &File, len: u64) -> io::Result<u64> {
    let start = len.saturating_sub(LONGEST_PADDING);
    let tail = copy(file, start, (len - start) as usize)?;
    Ok(start
        + tail
            .iter()
            .rposition(|&byte| byte != 0)
            .map_or(0, |last| last as u64 + 1))
}
