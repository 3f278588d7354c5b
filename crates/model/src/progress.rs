//! How far a long job has come, and the way to stop it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use parking_lot::Mutex;

use crate::{Error, Result};

/// Shared between a job and whoever watches it; clones refer to the same job.
#[derive(Clone, Default)]
pub struct Progress(Arc<Shared>);

#[derive(Default)]
struct Shared {
    stage: Mutex<String>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: Arc<AtomicBool>,
}

impl Progress {
    /// Starts a stage of `total` steps; 0 where the number is not known.
    pub fn begin(&self, stage: impl Into<String>, total: usize) {
        *self.0.stage.lock() = stage.into();
        self.0.done.store(0, Relaxed);
        self.0.total.store(total as u64, Relaxed);
    }

    /// Returns a job that is cancelled with this one, but whose stages and steps nobody watches.
    pub fn unwatched(&self) -> Self {
        Self(Arc::new(Shared {
            cancelled: self.0.cancelled.clone(),
            ..Shared::default()
        }))
    }

    /// Names the stage anew, and keeps its steps.
    pub fn rename(&self, stage: impl Into<String>) {
        *self.0.stage.lock() = stage.into();
    }

    /// Counts one step, and fails once the job is cancelled.
    pub fn step(&self) -> Result<()> {
        self.0.done.fetch_add(1, Relaxed);
        self.check()
    }

    /// Fails once the job is cancelled.
    pub fn check(&self) -> Result<()> {
        if self.0.cancelled.load(Relaxed) {
            Err(Error::cancelled())
        } else {
            Ok(())
        }
    }

    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    pub fn stage(&self) -> String {
        self.0.stage.lock().clone()
    }

    /// Returns the steps that are done, and the steps in all.
    pub fn steps(&self) -> (u64, u64) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }

    pub fn fraction(&self) -> Option<f32> {
        let (done, total) = self.steps();
        (total > 0).then(|| (done as f32 / total as f32).min(1.0))
    }
}
