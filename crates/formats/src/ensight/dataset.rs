//! A geometry with its variables: what a case file, a result file or a set of loose files
//! describes.

use std::path::PathBuf;

use fringeview_model::{Error, Location, ValueType};

use super::geometry::Geometry;
use super::timeline::Series;
use super::values::Content;

/// Everything that goes into one model.
#[derive(Default)]
pub(super) struct Run {
    /// What the times are, where our own export says that the steps are modes.
    pub measure_of_modes: Option<String>,
    pub datasets: Vec<Dataset>,
    /// This names the format where it is not that of the first geometry.
    pub format: Option<&'static str>,
    /// The states, where nothing changes in time. Empty for a bare mesh.
    pub still_times: Vec<f64>,
    pub curve_files: Vec<PathBuf>,
    /// These files only name others.
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

impl Run {
    pub fn absorb(&mut self, other: Self) {
        self.datasets.extend(other.datasets);
        self.format = self.format.or(other.format);
        if self.still_times.is_empty() {
            self.still_times = other.still_times;
        }
        self.curve_files.extend(other.curve_files);
        self.files.extend(other.files);
        self.warnings.extend(other.warnings);
    }

    pub fn leave_out(&mut self, what: &str, error: Error) {
        self.warnings.push(format!("{what} is left out: {error}"));
    }
}

#[derive(Default)]
pub(super) struct Dataset {
    pub geometry: Series,
    /// The first step, where it has been read already.
    pub first_step: Option<Geometry>,
    /// Where only coordinates change, this step's file holds the elements.
    pub elements_in_step: Option<usize>,
    /// Particles or emitters: the model opens without them.
    pub is_extra: bool,
    /// This names the part of particles, where a case has several.
    pub cloud_name: Option<String>,
    pub variables: Vec<Variable>,
    pub boundary_file: Option<PathBuf>,
    pub match_file: Option<PathBuf>,
}

pub(super) struct Variable {
    pub name: String,
    pub location: Location,
    pub value_type: ValueType,
    pub content: Content,
    /// Its content is read from these files, and the first series gives its times.
    pub series: Vec<Series>,
}

impl Variable {
    pub fn on_nodes(
        name: impl Into<String>,
        value_type: ValueType,
        content: Content,
        series: Series,
    ) -> Self {
        Self {
            name: name.into(),
            location: Location::Node,
            value_type,
            content,
            series: vec![series],
        }
    }
}
