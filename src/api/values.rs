//! One field in one state.

use std::fmt;

use fringeview_reading::{self as reading, Numbers, Rows};

/// One field in one state: a row for each chosen entity, in the file's order and units.
///
/// A deleted element keeps its row, with NaN, so the rows of all states of one mesh line up. It
/// holds no file, and stays valid whatever happens to the run.
///
/// ```
/// use fringeview::{Query, Selection};
/// # let folder = tempfile::tempdir()?;
/// # let path = fringeview_formats::write_demo(folder.path())?;
///
/// let model = fringeview::open(path)?;
/// let moved = model.state(5)?.values(&Query::new("displacement"), &Selection::all())?;
/// assert_eq!(moved.components(), ["x", "y", "z"]);
/// assert_eq!(moved.numbers().len(), 3 * moved.ids().len());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Values {
    rows: Rows,
    numbers: Vec<f64>,
    components: Vec<String>,
    description: String,
    omissions: Vec<String>,
}

impl Values {
    pub(super) fn new(read: reading::Values) -> Self {
        Self {
            rows: read.rows,
            numbers: match read.numbers {
                Numbers::Single(numbers) => numbers.into_iter().map(f64::from).collect(),
                Numbers::Double(numbers) => numbers,
            },
            components: read.components,
            description: read.description,
            omissions: read.omissions,
        }
    }

    /// Row after row, with one for each component. NaN stands for a missing value.
    pub fn numbers(&self) -> &[f64] {
        &self.numbers
    }

    /// The names of the columns.
    pub fn components(&self) -> &[String] {
        &self.components
    }

    /// The user's id for each row. A value at a node of an element has the element's.
    pub fn ids(&self) -> Vec<i64> {
        self.rows.ids()
    }

    /// What each row is of, such as `node` or `shell`. Elements of two kinds may share an id.
    pub fn kinds(&self) -> Vec<&'static str> {
        self.rows.kinds().collect()
    }

    /// The node of each row, for values at the nodes of elements.
    pub fn node_ids(&self) -> Option<Vec<i64>> {
        self.rows.node_ids()
    }

    /// Says which number it is, with its layer, averaging and axes. The wording may change.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// Say why values are missing, such as the solver's placeholders.
    pub fn notes(&self) -> &[String] {
        &self.omissions
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Values")
            .field("description", &self.description)
            .field("components", &self.components)
            .field("rows", &(self.numbers.len() / self.components.len()))
            .finish_non_exhaustive()
    }
}
