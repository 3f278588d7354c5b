//! The library's promised interface.
//!
//! Each type wraps one of the inner crates', whose other methods can then change freely.

use std::fmt;
use std::path::Path;

use fringeview_export::gold;
use fringeview_model::Progress;

/// Opens a result file, or the one run in a folder. The format is recognised by content.
pub fn open(path: impl AsRef<Path>) -> Result<Model, Error> {
    let inner = fringeview_formats::open_path(path).map_err(Error)?;
    let parts = inner.parts().iter().cloned().map(Part).collect();
    let fields = inner.fields().iter().cloned().map(Field).collect();
    Ok(Model {
        inner,
        parts,
        fields,
    })
}

/// Writes every state as an EnSight Gold case: the file `path`, which must end in `.case`, and a
/// folder beside it. Gives notes on what had to be converted or left out. A failure leaves the disk
/// as it was.
pub fn export_ensight(model: &Model, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
    let options = gold::Options::all(&model.inner, path.as_ref());
    gold::export(&model.inner, &options, &Progress::default()).map_err(Error)
}

/// An open result file. It holds the mesh and a table of the states; values are read on request.
pub struct Model {
    inner: fringeview_model::Model,
    parts: Vec<Part>,
    fields: Vec<Field>,
}

impl Model {
    /// The format's name, as `fringeview info` prints it.
    pub fn format(&self) -> &str {
        self.inner.format()
    }

    /// The run's title, which is empty where the file has none.
    pub fn title(&self) -> &str {
        self.inner.title()
    }

    /// The parts, in the file's order.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The time or frequency of each state.
    pub fn times(&self) -> Vec<f64> {
        self.inner.times()
    }

    /// Every field, `coordinates` included.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// What was wrong with the file, yet did not stop it from opening.
    pub fn warnings(&self) -> &[String] {
        self.inner.warnings()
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
        self.inner.fmt(formatter)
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
