//! Keeps each window's last view on disk, so that the next start can offer it after a crash.
//!
//! A window has a `slot`, which is a folder with its `snapshot` and a lock. The `keeper` writes
//! there from a thread of its own, and removes the slot when the window is closed. The system
//! frees the lock however the program ends, so a slot that nobody locks was left by a crash.

mod keeper;
mod slot;
mod snapshot;

pub(super) use keeper::Keeper;
pub(super) use slot::{Abandoned, find_abandoned};
pub(super) use snapshot::Snapshot;
