//! Starts the graphics driver while the file is read.

use std::thread::JoinHandle;

use fringeview_model::{Error, Result};

use crate::render::{Gpu, Offscreen};

pub(super) struct StartingGpu(Option<JoinHandle<Result<Offscreen>>>);

impl StartingGpu {
    pub fn new() -> Self {
        Self(Some(std::thread::spawn(Offscreen::open)))
    }

    pub fn finish(&mut self) -> Result<Offscreen> {
        let outcome = self.0.take().and_then(|thread| thread.join().ok());
        outcome.unwrap_or_else(|| {
            Err(Error::graphics(format!(
                "the graphics driver failed to start. {}",
                Gpu::ADVICE
            )))
        })
    }
}

/// A driver must not be starting while the process ends.
impl Drop for StartingGpu {
    fn drop(&mut self) {
        drop(self.finish());
    }
}
