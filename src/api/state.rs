//! One state of a run.

use fringeview_model::Progress;
use fringeview_reading::{self as reading, Geometry};

use super::{Crack, Error, Mesh, Model, Query, Selection, Values};

/// One time, frequency or mode of a [`Model`].
#[derive(Debug, Clone, Copy)]
pub struct State<'a> {
    model: &'a Model,
    number: usize,
}

impl<'a> State<'a> {
    pub(super) fn new(model: &'a Model, number: usize) -> Self {
        Self { model, number }
    }

    /// It counts from 1, and is 0 for the undeformed mesh.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its time or frequency. The undeformed mesh has none.
    pub fn time(&self) -> Option<f64> {
        Some(self.model.stored().state(self.number)?.time)
    }

    /// Reads the nodes and the elements. Their order is that of values under the same selection.
    pub fn mesh(&self, selection: &Selection) -> Result<Mesh, Error> {
        let (open, progress) = (&self.model.open, Progress::default());
        let read = Geometry::read(open, self.number, &selection.0, &progress);
        read.map(Mesh::new).map_err(Error)
    }

    /// Reads a field.
    pub fn values(&self, query: &Query, selection: &Selection) -> Result<Values, Error> {
        let read = reading::values(
            &self.model.open,
            self.number,
            &query.question,
            &selection.0,
            query.kind.as_deref(),
            &Progress::default(),
        );
        read.map(Values::new).map_err(Error)
    }

    /// Reads the cracked planes of concrete elements. Fails for a run that has no crack file.
    ///
    /// ```
    /// use fringeview::Selection;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = fringeview_formats::write_demo(folder.path())?;
    ///
    /// let model = fringeview::open(path)?;
    /// let cracks = model.state(model.times().len())?.cracks(&Selection::all())?;
    /// assert!(cracks.iter().any(|crack| crack.status == "open" && crack.width > 0.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cracks(&self, selection: &Selection) -> Result<Vec<Crack>, Error> {
        let (open, progress) = (&self.model.open, Progress::default());
        let cracks = reading::cracks(open, self.number, &selection.0, &progress).map_err(Error)?;
        Ok(cracks.into_iter().map(Crack::new).collect())
    }
}
