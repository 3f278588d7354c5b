//! A post-processor for crash, structural and flow results.
//!
//! The library behind the `fringeview` program. It opens result files and exports them.

mod error;
mod panics;
mod process;
mod progress;

mod model;

mod formats;

mod analysis;

mod export;

mod desktop;

mod scene;

mod render;

mod ui;

mod cli;

#[cfg(test)]
mod trials;

use std::path::Path;
use std::process::ExitCode;

pub use error::Error;
pub use model::{Field, Model, Part};

/// Opens a result file, or the one run in a folder. The format is recognised by content.
pub fn open(path: impl AsRef<Path>) -> Result<Model, Error> {
    formats::open(&formats::Request::new(path.as_ref()))
}

/// Writes every state as an EnSight Gold case: the file `path`, which must end in `.case`, and a folder
/// beside it. Gives notes on what had to be converted or left out. A failure leaves the disk as it was.
pub fn export_ensight(model: &Model, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
    export::gold::export(model, &export::gold::Options::all(model, path.as_ref()), &progress::Progress::default())
}

/// Runs the `fringeview` program with this process's arguments.
pub fn run() -> ExitCode {
    cli::run()
}
