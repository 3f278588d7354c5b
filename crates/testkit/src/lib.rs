//! What the tests and the fuzz targets share: sample models, fixture writers and damage.
//!
//! - [`sample`] builds models in memory, for tests of whatever is built on the model.
//! - [`ensight`], `erf`, [`febio`] and [`universal`] write small files with known values.
//! - [`damage`] corrupts such files, and [`exercise`] then asks their model for all that it has.
//! - [`line_damage`] loses, doubles and cuts the lines of text files, and compares the values.
//! - [`bundle`] packs the files of a run into one input for a fuzzer.
//!
//! This crate does not depend on the readers. So a writer shares no constant with the reader that
//! it tests, and an edit to a reader rebuilds nothing here.

#![allow(clippy::unwrap_used)]

pub mod bundle;
pub mod cube;
pub mod damage;
pub mod ensight;
#[cfg(feature = "erf")]
pub mod erf;
pub mod exercise;
pub mod febio;
pub mod line_damage;
mod memory;
pub mod sample;
pub mod stored;
pub mod universal;

use std::path::{Path, PathBuf};

use fringeview_model::Mesh;

pub use memory::CountingAllocator;

/// The files that a reader is asked to open.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RunFiles {
    pub path: PathBuf,
    /// These belong to the run, but the reader would not find them by name.
    pub companions: Vec<PathBuf>,
}

impl RunFiles {
    /// Takes the first of `names` as the file to open, and the others as its companions.
    pub fn in_folder(folder: &Path, names: &[&str]) -> Self {
        Self {
            path: folder.join(names[0]),
            companions: names[1..].iter().map(|name| folder.join(name)).collect(),
        }
    }
}

/// Returns a line for each group: its name, its nodes and its elements.
pub fn describe_groups(mesh: &Mesh) -> Vec<String> {
    let mut lines = Vec::new();
    for group in &mesh.groups {
        let (nodes, elements) = (&group.members.nodes, &group.members.elements);
        lines.push(format!("{} {nodes:?} {elements:?}", group.name));
    }
    lines
}
