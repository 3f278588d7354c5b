//! How a run is opened.

use std::path::{Path, PathBuf};

use fringeview_model::Progress;
use fringeview_reading::Opening;

use super::{Error, Model};

/// Opens a run with more than its path.
///
/// ```
/// use fringeview::{Options, Query, Selection};
/// # let folder = tempfile::tempdir()?;
/// # let path = fringeview_formats::write_demo(folder.path())?;
///
/// let model = Options::new().define("usage", "stress.von_mises / 355").open(path)?;
/// let state = model.state(10)?;
/// let usage = state.values(&Query::new("usage"), &Selection::all())?;
/// let stress = state.values(&Query::new("stress").component("von-mises"), &Selection::all())?;
/// assert!((usage.numbers()[0] * 355.0 / stress.numbers()[0] - 1.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Options(Opening);

impl Options {
    /// Those that [`open`](super::open) has.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file that belongs to the run but is not found by name, as `--with` does.
    pub fn with_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.0.companions.push(path.into());
        self
    }

    /// Adds a field that a formula gives, as `--define` does.
    pub fn define(mut self, name: &str, formula: &str) -> Self {
        self.0.definitions.push((name.into(), formula.into()));
        self
    }

    /// Says how a crack file names its elements: `internal` or `user`.
    pub fn crack_ids(mut self, ids: &str) -> Self {
        self.0.crack_ids = Some(ids.into());
        self
    }

    /// Opens a result file, or the one run in a folder.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Model, Error> {
        let opening = Opening {
            path: path.as_ref().into(),
            ..self.0.clone()
        };
        let open = opening.open(&Progress::default());
        open.map(Model::new).map_err(Error)
    }
}
