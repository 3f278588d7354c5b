//! Remembers the files that changed while they were being read, so that their model can refuse
//! what came of it.
//!
//! A map is decoded long after it was made, and HDF5 opens a file by its name, so neither checks
//! each access. Each holds an [`OpenRead`] instead, which is listed in one registry for the whole
//! process. The file is checked when that ends, and whenever its model asks meanwhile.
//!
//! Readers open their files without knowing their model. So every [`Source`] takes a serial
//! number, and a model owns those of its files that were numbered while it was being opened.

use std::collections::HashSet;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_model::{Error, Model, Result};
use parking_lot::Mutex;

use super::sigbus::SLOTS;
use super::{FileChange, Source};

static SERIAL: AtomicU64 = AtomicU64::new(0);
static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    being_read: Vec::new(),
    changed: Vec::new(),
});

struct Registry {
    /// An entry's index is also its slot in the SIGBUS handler's table.
    being_read: Vec<Option<Source>>,
    changed: Vec<(Source, Error)>,
}

impl Registry {
    /// A file's first error stands.
    fn remember(&mut self, source: &Source, error: Error) {
        let is_same = |(known, _): &(Source, Error)| known.0.serial == source.0.serial;
        if !self.changed.iter().any(is_same) {
            self.changed.push((source.clone(), error));
        }
    }
}

pub(super) fn next_serial() -> u64 {
    SERIAL.fetch_add(1, Relaxed)
}

/// While this lives, a file is read with no check of each access.
pub(crate) struct OpenRead {
    source: Source,
    slot: usize,
}

impl OpenRead {
    /// Registers a file that a library reads by its name.
    #[cfg(feature = "erf")]
    pub fn new(source: &Source) -> Self {
        if let super::Content::OnDisk(identity) = &source.0.content
            && let Ok(file) = std::fs::File::open(source.path())
        {
            identity.remember(&file);
        }
        Self::in_free_slot(source)
    }

    /// Registers a map. Returns `None` where the handler has no room for it.
    pub(super) fn of_map(source: &Source, map: &memmap2::Mmap) -> Option<Self> {
        let read = Self::in_free_slot(source);
        SLOTS.get(read.slot)?.cover(map);
        Some(read)
    }

    /// Remembers that a read failed. A change of the file explains that better than its own cause.
    #[cfg(unix)]
    pub(super) fn fail(&self, cause: std::io::Error) {
        let error = self.source.check().err();
        let error = error.unwrap_or_else(|| self.source.failed(cause));
        REGISTRY.lock().remember(&self.source, error);
    }

    pub(super) fn in_free_slot(source: &Source) -> Self {
        let being_read = &mut REGISTRY.lock().being_read;
        let slot = being_read
            .iter()
            .position(Option::is_none)
            .unwrap_or(being_read.len());
        if slot == being_read.len() {
            being_read.push(None);
        }
        being_read[slot] = Some(source.clone());
        Self {
            source: source.clone(),
            slot,
        }
    }
}

impl Drop for OpenRead {
    fn drop(&mut self) {
        let outcome = check_source(&self.source, has_faulted(self.slot));
        let mut registry = REGISTRY.lock();
        if let Err(error) = outcome {
            registry.remember(&self.source, error);
        }
        if let Some(slot) = SLOTS.get(self.slot) {
            slot.clear();
        }
        registry.being_read[self.slot] = None;
    }
}

fn has_faulted(slot: usize) -> bool {
    SLOTS.get(slot).is_some_and(|slot| slot.has_faulted())
}

/// A file that is written again under a map need not fault, so its identity is checked too.
fn check_source(source: &Source, has_faulted: bool) -> Result<()> {
    source.check()?;
    if has_faulted {
        return Err(source.changed(FileChange::Unreadable));
    }
    Ok(())
}

/// Ties the sources that a reader opens to the model that it returns.
pub(crate) struct ChangeMonitor {
    first_serial: u64,
}

impl ChangeMonitor {
    /// Call this before the reader opens any file.
    pub fn start() -> Self {
        Self {
            first_serial: next_serial(),
        }
    }

    /// Checks the model's files once, and makes [`Model::check_files`] do so from then on.
    pub fn attach_to(self, model: Model) -> Result<Model> {
        let files = ModelFiles {
            serials: self.first_serial..next_serial(),
            paths: model.summary.files.iter().cloned().collect(),
        };
        files.check()?;
        Ok(model.with_check(move || files.check()))
    }
}

struct ModelFiles {
    serials: Range<u64>,
    paths: HashSet<PathBuf>,
}

impl ModelFiles {
    fn contains(&self, source: &Source) -> bool {
        self.serials.contains(&source.0.serial) && self.paths.contains(source.path())
    }

    fn check(&self) -> Result<()> {
        let registry = REGISTRY.lock();
        for (source, error) in &registry.changed {
            if self.contains(source) {
                return Err(error.clone());
            }
        }
        let mut being_read = Vec::new();
        for (slot, source) in registry.being_read.iter().enumerate() {
            if let Some(source) = source
                && self.contains(source)
            {
                being_read.push((source.clone(), has_faulted(slot)));
            }
        }
        // The file system may be slow, so it is asked without the lock.
        drop(registry);
        for (source, has_faulted) in being_read {
            check_source(&source, has_faulted)?;
        }
        Ok(())
    }
}
