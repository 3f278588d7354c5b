//! Finds the files that a case names, also where it was written on another system.

use std::path::{Path, PathBuf};

use crate::any_case::AnyCase;

pub(super) struct Locator {
    folder: PathBuf,
    files: AnyCase,
}

impl Locator {
    pub fn beside(file: &Path) -> Self {
        Self {
            folder: file.parent().unwrap_or(Path::new("")).to_owned(),
            files: AnyCase::default(),
        }
    }

    /// As it is written; else in another letter case; else, for a full path, beside the case.
    /// A name that is not found is given as written, for the error.
    pub fn locate(&self, name: &str) -> PathBuf {
        let name = name.replace('\\', "/");
        let last = name.rsplit('/').next().unwrap_or_default();
        // On Windows, even looking for such a path would contact the host that it names.
        if name.starts_with("//") {
            return self.find(last).unwrap_or_else(|| self.folder.join(last));
        }
        let is_full = name.starts_with('/') || name.get(1..3) == Some(":/");
        self.find(&name)
            .or_else(|| is_full.then(|| self.find(last))?)
            .unwrap_or_else(|| self.folder.join(&name))
    }

    /// Works like [`Self::locate`], for a name within a folder that the file gives, if it gives
    /// one.
    pub fn locate_in(&self, folder: &str, name: &str) -> PathBuf {
        let is_full = name.starts_with(['/', '\\']) || name.get(1..2) == Some(":");
        if folder.is_empty() || is_full {
            self.locate(name)
        } else {
            self.locate(&format!("{folder}/{name}"))
        }
    }

    /// `None` where there is no such file, or several that differ only in letter case.
    pub fn find(&self, name: &str) -> Option<PathBuf> {
        self.files.follow(&self.folder, name.as_ref())
    }
}
