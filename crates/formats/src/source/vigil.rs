//! Remembers the files that changed while they were being read, so that their model can refuse what came of it.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_model::{Error, Model, Result};
use parking_lot::Mutex;

use super::guard::SLOTS;
use super::{Fate, Source};

static SERIAL: AtomicU64 = AtomicU64::new(0);
static REGISTER: Mutex<Register> = Mutex::new(Register {
    leased: Vec::new(),
    lost: Vec::new(),
});

struct Register {
    /// In the order of the guard's slots.
    leased: Vec<Option<Source>>,
    lost: Vec<(Source, Error)>,
}

pub(super) fn next_serial() -> u64 {
    SERIAL.fetch_add(1, Relaxed)
}

/// A time during which a file is read with no check of each read.
pub(crate) struct Lease {
    source: Source,
    slot: usize,
}

impl Lease {
    /// For a file that a library reads by its name.
    #[cfg(feature = "erf")]
    pub fn new(source: &Source) -> Self {
        if let (super::Content::OnDisk(identity), Ok(file)) =
            (&source.0.content, std::fs::File::open(source.path()))
        {
            identity.remember(&file);
        }
        Self::in_free_slot(source)
    }

    /// `None` where the guard has no room for the map.
    pub(super) fn of_map(source: &Source, map: &memmap2::Mmap) -> Option<Self> {
        let lease = Self::in_free_slot(source);
        SLOTS.get(lease.slot)?.cover(map);
        Some(lease)
    }

    fn in_free_slot(source: &Source) -> Self {
        let leased = &mut REGISTER.lock().leased;
        let slot = leased
            .iter()
            .position(Option::is_none)
            .unwrap_or(leased.len());
        leased.resize(leased.len().max(slot + 1), None);
        leased[slot] = Some(source.clone());
        Self {
            source: source.clone(),
            slot,
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let outcome = verdict(&self.source, has_faulted(self.slot));
        let mut register = REGISTER.lock();
        if let Err(error) = outcome
            && !register
                .lost
                .iter()
                .any(|(known, _)| known.0.serial == self.source.0.serial)
        {
            register.lost.push((self.source.clone(), error));
        }
        SLOTS.get(self.slot).inspect(|slot| slot.clear());
        register.leased[self.slot] = None;
    }
}

fn has_faulted(slot: usize) -> bool {
    SLOTS.get(slot).is_some_and(|slot| slot.has_faulted())
}

/// A file that is written again under a map need not fault, so its stamp is looked at too.
fn verdict(source: &Source, has_faulted: bool) -> Result<()> {
    source.check()?;
    if has_faulted {
        Err(source.lost(Fate::Unreadable))
    } else {
        Ok(())
    }
}

/// Begun before a model is opened: the model's sources are those of its files that are opened from then on.
pub(crate) struct Vigil(u64);

impl Vigil {
    pub fn begin() -> Self {
        Self(next_serial())
    }

    /// Gives the model its check, and makes it once.
    pub fn keep(self, model: Model) -> Result<Model> {
        let (serials, files) = (
            self.0..next_serial(),
            HashSet::<PathBuf>::from_iter(model.summary.files.clone()),
        );
        let check = move || {
            let is_own = |source: &Source| {
                serials.contains(&source.0.serial) && files.contains(source.path())
            };
            let register = REGISTER.lock();
            if let Some((_, error)) = register.lost.iter().find(|(source, _)| is_own(source)) {
                return Err(error.clone());
            }
            let leased = register
                .leased
                .iter()
                .enumerate()
                .filter_map(|(slot, source)| Some((slot, source.as_ref()?)));
            let own = leased.filter(|(_, source)| is_own(source));
            let own: Vec<_> = own
                .map(|(slot, source)| (source.clone(), has_faulted(slot)))
                .collect();
            drop(register);
            own.iter()
                .try_for_each(|(source, has_faulted)| verdict(source, *has_faulted))
        };
        check().map(|()| model.with_check(check))
    }
}
