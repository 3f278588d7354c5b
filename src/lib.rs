//! A post-processor for crash, structural and flow results.
//!
//! The library behind the `fringeview` program. It opens result files and exports them.
#![warn(missing_docs)]

mod api;
mod cli;
mod desktop;
mod diagnostics;
mod inputs;
mod opening;
mod panics;
mod part_table;
mod pictures;
mod process;
mod render;
mod signals;
mod terminal;
mod ui;
mod view_file;

use std::process::ExitCode;

pub use api::{Error, Field, Model, Part, export_ensight, open};

/// Runs the `fringeview` program with this process's arguments.
pub fn run() -> ExitCode {
    cli::run()
}
