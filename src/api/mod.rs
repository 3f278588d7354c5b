//! The library's promised interface.
//!
//! Each type wraps one of the inner crates', whose other methods can then change freely.

mod curve;
mod mesh;
mod options;
mod query;
mod selection;
mod state;
mod values;

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use fringeview_export::gold;
use fringeview_model::Progress;
use fringeview_reading::{self as reading, OpenRun, Processing};

pub use curve::Curve;
pub use mesh::{Crack, Element, Mesh, Set};
pub use options::Options;
pub use query::Query;
pub use selection::Selection;
pub use state::State;
pub use values::Values;

/// Opens a result file, or the one run in a folder. The format is recognised by content.
pub fn open(path: impl AsRef<Path>) -> Result<Model, Error> {
    Options::new().open(path)
}

/// Writes every state as an EnSight Gold case: the file `path`, which must end in `.case`, and a
/// folder beside it. Gives notes on what had to be converted or left out. A failure leaves the disk
/// as it was.
pub fn export_ensight(model: &Model, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
    let options = gold::Options::all(model.stored(), path.as_ref());
    gold::export(model.stored(), &options, &Progress::default()).map_err(Error)
}

/// An open result file. It holds the mesh and a table of the states; values are read on request.
pub struct Model {
    open: Arc<OpenRun>,
    parts: Vec<Part>,
    /// The computed ones come last.
    fields: Vec<Field>,
}

impl Model {
    fn new(open: OpenRun) -> Self {
        Self {
            parts: open.model().parts().iter().cloned().map(Part).collect(),
            fields: open.model().fields().iter().cloned().map(Field).collect(),
            open: Arc::new(open),
        }
    }

    fn stored(&self) -> &fringeview_model::Model {
        &self.open.stored
    }

    /// The format's name, as `fringeview info` prints it.
    pub fn format(&self) -> &str {
        self.stored().format()
    }

    /// The run's title, which is empty where the file has none.
    pub fn title(&self) -> &str {
        self.stored().title()
    }

    /// The parts, in the file's order.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The time or frequency of each state.
    pub fn times(&self) -> Vec<f64> {
        self.stored().times()
    }

    /// Every field of the file, `coordinates` included.
    pub fn fields(&self) -> &[Field] {
        &self.fields[..self.stored().fields().len()]
    }

    /// The fields that are worked out, such as `thinning` and those of [`Options::define`].
    pub fn computed_fields(&self) -> &[Field] {
        &self.fields[self.stored().fields().len()..]
    }

    /// What was wrong with the file, yet did not stop it from opening.
    pub fn warnings(&self) -> &[String] {
        self.open.model().warnings()
    }

    /// What was wrong with the keyword deck and the curve files, which are read only when a set or
    /// a curve needs them.
    pub fn later_warnings(&self) -> Vec<String> {
        self.open.later_warnings()
    }

    /// The state with a number from 1. State 0 is the undeformed mesh.
    pub fn state(&self, number: usize) -> Result<State<'_>, Error> {
        self.stored().check_state(number).map_err(Error)?;
        Ok(State::new(self, number))
    }

    /// Every state, in the file's order. None is read until something is asked of it.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = State<'_>> + ExactSizeIterator {
        (0..self.stored().state_count()).map(|index| State::new(self, index + 1))
    }

    /// The named sets of the file, or of the keyword deck beside it.
    pub fn sets(&self) -> Result<Vec<Set>, Error> {
        let sets = reading::sets(&self.open, &Progress::default()).map_err(Error)?;
        Ok(sets.into_iter().map(Set::new).collect())
    }

    /// The names of the curves in the file and beside it, as `fringeview history --list` has them.
    pub fn curve_names(&self) -> Result<Vec<String>, Error> {
        let list = self.open.curve_list(&Progress::default()).map_err(Error)?;
        Ok(list.curves.iter().map(|curve| curve.label()).collect())
    }

    /// Reads one of those curves.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = fringeview_formats::write_demo(folder.path())?;
    /// let model = fringeview::open(path)?;
    /// let energy = model.curve("global kinetic_energy")?;
    /// assert_eq!(energy.abscissa, "time");
    /// assert_eq!(energy.points.len(), model.times().len());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn curve(&self, name: &str) -> Result<Curve, Error> {
        let (processing, progress) = (Processing::default(), Progress::default());
        let read = reading::named_curve(&self.open, name, &processing, &progress);
        read.map(Curve::new).map_err(Error)
    }
}

/// A group of elements that the analyst shows or hides as one.
#[derive(Clone, PartialEq, Eq)]
pub struct Part(fringeview_model::Part);

impl Part {
    /// The number that the user gave it.
    pub fn id(&self) -> i64 {
        self.0.id()
    }

    /// Its name, which is empty where the file has none.
    pub fn name(&self) -> &str {
        self.0.name()
    }
}

/// A result variable.
#[derive(Clone, PartialEq)]
pub struct Field(fringeview_model::Field);

impl Field {
    /// Its name, which is unique within its model.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// What has its values: `node`, `element`, `element_node` or `part`.
    pub fn location(&self) -> &str {
        self.0.location.name()
    }

    /// The names of the stored components, in order; a scalar's is `value`.
    pub fn components(&self) -> Vec<&str> {
        self.0.components()
    }

    /// The most layers or integration points that any element has; 1 where there are none.
    pub fn layers(&self) -> usize {
        self.0.layers()
    }
}

/// Why a file could not be read or written, or a request not met.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(fringeview_model::Error);

impl std::error::Error for Error {}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.stored().fmt(formatter)
    }
}

impl fmt::Debug for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
