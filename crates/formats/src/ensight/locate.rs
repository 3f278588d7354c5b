//! Finds the files that a case names, also where it was written on another system.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use parking_lot::Mutex;

pub(super) struct Locator {
    folder: PathBuf,
    /// The entries of each folder that was searched, by their names in lower case.
    listings: Mutex<HashMap<PathBuf, HashMap<String, Vec<PathBuf>>>>,
}

impl Locator {
    pub fn beside(file: &Path) -> Self {
        Self {
            folder: file.parent().unwrap_or(Path::new("")).to_owned(),
            listings: Mutex::default(),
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
        let written = self.folder.join(name);
        if written.exists() {
            return Some(written);
        }
        Path::new(name)
            .components()
            .try_fold(self.folder.clone(), |folder, component| {
                let exact = folder.join(component);
                match component {
                    Component::Normal(name) if !exact.exists() => {
                        self.in_any_case(folder, &name.to_string_lossy())
                    }
                    _ => Some(exact),
                }
            })
    }

    fn in_any_case(&self, folder: PathBuf, name: &str) -> Option<PathBuf> {
        let mut listings = self.listings.lock();
        let listing = listings.entry(folder).or_insert_with_key(|folder| {
            let mut listing: HashMap<_, Vec<_>> = HashMap::new();
            for entry in Path::new(".")
                .join(folder)
                .read_dir()
                .into_iter()
                .flatten()
                .flatten()
            {
                let name = entry.file_name();
                listing
                    .entry(name.to_string_lossy().to_lowercase())
                    .or_default()
                    .push(folder.join(name));
            }
            listing
        });
        match &listing.get(&name.to_lowercase())?[..] {
            [only] => Some(only.clone()),
            _ => None,
        }
    }
}
