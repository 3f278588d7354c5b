//! Lets a window find out what has happened to a file that no reader is reading.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::identity::Identity;

pub struct WatchedFile {
    path: PathBuf,
    /// The length that it had last, and what it held at that length.
    known: Option<(u64, Identity)>,
}

impl WatchedFile {
    pub fn new(path: &Path) -> Self {
        let look = || {
            let file = File::open(path).ok()?;
            let metadata = file.metadata().ok()?;
            let identity = Identity::of(path, &metadata);
            identity.remember(&file);
            Some((metadata.len(), identity))
        };
        Self {
            path: path.to_owned(),
            known: look(),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Says what has become of the file since the last call, unless it has only grown or been
    /// touched.
    pub fn loss(&mut self) -> Option<&'static str> {
        let (len, identity) = self.known.as_ref()?;
        let Ok(metadata) = self.path.metadata() else {
            return Some("was removed");
        };
        if metadata.len() < *len {
            return Some("has become shorter");
        }
        if metadata.len() > *len {
            *self = Self::new(&self.path);
            return None;
        }
        identity
            .change(&self.path, &metadata)
            .map(|_| "was written again")
    }
}
