//! A post-processor for crash, structural and flow results.
//!
//! The library behind the `fringeview` program. It opens result files and exports them.
#![allow(dead_code, unused_imports)] // Until every layer is in place.

mod error;
mod progress;

mod model;

mod formats;

mod analysis;

mod export;

mod cli;

use std::path::Path;
use std::process::ExitCode;

pub use error::Error;
pub use model::{Field, Model, Part};

/// Opens a result file, or the one run in a folder. The format is recognised by content.
pub fn open(path: impl AsRef<Path>) -> Result<Model, Error> {
    formats::open(&formats::Request::new(path.as_ref()))
}

/// Runs the `fringeview` program with this process's arguments.
pub fn run() -> ExitCode {
    cli::run()
}
