//! What a format hands over: a summary read at once, and a reader for states on request.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Crack, CrackFile, Curve, Deck, Field, Mesh, Precision, Slab, UnitSystem};
use crate::{Progress, Result};

/// Reads states by position, from any thread and in any order. `index` counts states from 0.
///
/// A reader maps only the bytes that a request needs and holds no state's values itself: mapped
/// pages count as the process's memory until their slab is dropped.
pub trait Reader: Send + Sync {
    /// Returns the mesh of a state. It is asked for index 0 even where there are no states. States
    /// that share a mesh get the same `Arc`, which spares finding and uploading its skin again.
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>>;

    /// Returns where the nodes are, as vectors; `None` where they are at [`Mesh::nodes`].
    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>>;

    /// Returns the values of `field`, an index into [`Summary::fields`]; empty where the state has
    /// none.
    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>>;

    /// Returns a flag for each element; `None` where none is deleted.
    fn alive(&self, _index: usize) -> Result<Option<Vec<bool>>> {
        Ok(None)
    }

    /// As [`Self::alive`], for a few elements. `None` says that it can only read them all.
    fn are_alive(&self, _index: usize, _elements: &[usize]) -> Result<Option<Vec<bool>>> {
        Ok(None)
    }

    /// Returns the points of `curve`, an index into [`Summary::curves`].
    fn curve(&self, _curve: usize, _progress: &Progress) -> Result<Vec<[f64; 2]>> {
        Ok(Vec::new())
    }

    /// Returns the text of `attachment`, an index into [`Summary::attachments`].
    fn attachment(&self, _attachment: usize) -> Result<String> {
        Ok(String::new())
    }

    /// Returns a crack for each cracked plane, sorted by element.
    fn cracks(&self, _index: usize) -> Result<Vec<Crack>> {
        Ok(Vec::new())
    }
}

/// A group of elements that the analyst shows or hides as one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Part {
    pub id: i64,
    pub name: String,
}

impl Part {
    /// Returns the number that the user gave it.
    pub fn id(&self) -> i64 {
        self.id
    }

    /// Returns the name, which is empty where the file has none.
    pub fn name(&self) -> &str {
        &self.name
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct State {
    /// The place on the model's [`Axis`].
    pub time: f64,
    /// Says what else the file says of the state, such as its load case; usually empty.
    pub label: String,
    /// This overrides the model's axis, in a file of several analyses.
    pub axis: Option<Axis>,
    /// Says what `time` is, where its axis does not tell, such as `eigenvalue`.
    pub measure: Option<String>,
    /// A mode's viscous damping, as a share of the critical one.
    pub damping: Option<f64>,
}

impl State {
    pub fn at(time: f64) -> Self {
        Self {
            time,
            label: String::new(),
            axis: None,
            measure: None,
            damping: None,
        }
    }
}

/// Says what a file holds for reading rather than drawing, such as its input deck; the text is read
/// on request.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Attachment {
    /// The name is unique within its model.
    pub name: String,
    /// `text`, or `table` or `matrix`, which print as CSV.
    pub kind: &'static str,
}

/// Says what the states are ordered by.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Time,
    Frequency,
    /// Natural modes, each at its frequency.
    Mode,
}

impl Axis {
    /// Returns the name that the command line prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Frequency => "frequency",
            Self::Mode => "mode",
        }
    }
}

/// The repeats of parts that stand for a periodic whole, such as one passage of a rotor.
#[derive(Debug, Clone, PartialEq)]
pub struct PeriodicCopies {
    /// Indices into the model's parts.
    pub parts: Vec<u32>,
    /// Each takes the parts as they are stored to one further instance.
    pub transforms: Vec<glam::DAffine3>,
}

#[derive(Clone)]
pub struct Summary {
    /// This is the format's name, as `info` prints it.
    pub format: &'static str,
    pub title: String,
    /// Every file that the model is read from, so that nothing is written over one. The first names
    /// the model.
    pub files: Vec<PathBuf>,
    /// This is the precision of the times and the coordinates.
    pub precision: Precision,
    /// Lists the parts of all states. A part may be empty in some.
    pub parts: Vec<Part>,
    /// Indices of the parts that start hidden, since they coincide with others.
    pub hidden_parts: Vec<u32>,
    /// Indices of the parts that are particles in a flow, such as the drops of a spray.
    pub clouds: Vec<u32>,
    /// These are drawn only when the user switches them on.
    pub periodic_copies: Vec<PeriodicCopies>,
    pub axis: Axis,
    pub states: Vec<State>,
    /// A reader leaves out `coordinates` and `alive`, which the model adds. Names may repeat.
    pub fields: Vec<Field>,
    /// Says whether coordinates change between states; if not, a displacement field deforms the
    /// picture.
    pub geometry_moves: bool,
    /// The nodal vector that deforms the picture, as an index among the file's own fields, where
    /// its name does not tell.
    pub deforming_field: Option<usize>,
    pub elements_can_be_deleted: bool,
    /// A file of curves alone may have an empty mesh and no states.
    pub curves: Vec<Curve>,
    pub attachments: Vec<Attachment>,
    pub cracks: Option<CrackFile>,
    /// The scalar element field that holds the radius of point elements, NaN where it is unknown.
    pub radius_field: Option<String>,
    /// The system that the file says its numbers are in.
    pub units: Option<UnitSystem>,
    /// Whether its frequencies are known to be in hertz, whatever its other units.
    pub has_hertz: bool,
    /// It is there only once the input deck has been read, which opening does not do.
    pub deck: Option<Arc<Deck>>,
    pub warnings: Vec<String>,
}

impl Summary {
    /// Returns a model with nothing in it yet.
    pub fn new(format: &'static str, file: PathBuf, precision: Precision) -> Self {
        Self {
            format,
            title: String::new(),
            files: vec![file],
            precision,
            parts: Vec::new(),
            hidden_parts: Vec::new(),
            clouds: Vec::new(),
            periodic_copies: Vec::new(),
            axis: Axis::Time,
            states: Vec::new(),
            fields: Vec::new(),
            geometry_moves: false,
            deforming_field: None,
            elements_can_be_deleted: false,
            curves: Vec::new(),
            attachments: Vec::new(),
            cracks: None,
            radius_field: None,
            units: None,
            has_hertz: false,
            deck: None,
            warnings: Vec::new(),
        }
    }
}
