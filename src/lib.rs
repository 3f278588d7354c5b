//! A post-processor for crash, structural and flow results.
//!
//! The library behind the `fringeview` program. It reads meshes, values, cracks and curves from
//! every format that the program opens, and gives the numbers that the window shows.
//!
//! ```
//! use fringeview::{Query, Selection};
//! # let folder = tempfile::tempdir()?;
//! # let path = fringeview_formats::write_demo(folder.path())?;
//!
//! let model = fringeview::open(path)?;
//! let query = Query::new("stress").component("von-mises");
//! let mut peak = 0.0_f64;
//! for state in model.states() {
//!     let stress = state.values(&query, &Selection::all())?;
//!     // A missing value is NaN, which `max` passes over.
//!     peak = stress.numbers().iter().copied().fold(peak, f64::max);
//! }
//! assert!(peak > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Options take the words of the command line's flags. A wrong word, or an option that would have
//! no effect, is an [`Error`] when the query is used.
#![warn(missing_docs)]

mod api;
mod cli;
mod copies;
mod desktop;
mod diagnostics;
mod health_words;
mod inputs;
mod panics;
mod part_table;
mod pictures;
mod process;
mod render;
mod report;
mod signals;
mod terminal;
#[cfg(unix)]
mod thumbnail;
mod ui;
mod view_file;

use std::process::ExitCode;

pub use api::{
    Crack, Curve, Element, Error, Field, Mesh, Model, Options, Part, Query, Selection, Set, State,
    Values, export_ensight, open,
};

/// Runs the `fringeview` program with this process's arguments.
pub fn run() -> ExitCode {
    cli::run()
}
