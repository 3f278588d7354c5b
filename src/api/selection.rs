//! Which elements count.

use fringeview_reading::Choosing;

/// Which elements count, and with them their nodes. An element must pass every test.
///
/// ```
/// use fringeview::Selection;
/// # let folder = tempfile::tempdir()?;
/// # let path = fringeview_formats::write_demo(folder.path())?;
///
/// let model = fringeview::open(path)?;
/// let mesh = model.state(0)?.mesh(&Selection::all().elements("solid 1..20").blank("7"))?;
/// assert_eq!(mesh.elements().count(), 19);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Selection(pub(super) Choosing);

impl Selection {
    /// The whole model.
    pub fn all() -> Self {
        Self::default()
    }

    /// Keeps the parts with these ids.
    pub fn parts(mut self, ids: impl IntoIterator<Item = i64>) -> Self {
        self.0.parts = Some(ids.into_iter().collect());
        self
    }

    /// Keeps one of the [sets](super::Model::sets).
    pub fn set(mut self, name: &str) -> Self {
        self.0.set = Some(name.into());
        self
    }

    /// Keeps elements by id, as in `100..200,305` or `shell 7..9`.
    pub fn elements(mut self, ids: &str) -> Self {
        self.0.elements = Some(ids.into());
        self
    }

    /// Leaves out elements by id.
    pub fn blank(mut self, ids: &str) -> Self {
        self.0.blank = Some(ids.into());
        self
    }

    /// Keeps the elements whose undeformed centre is in the box with these opposite corners.
    pub fn within(mut self, corner: [f64; 3], opposite: [f64; 3]) -> Self {
        self.0.within = Some([corner, opposite]);
        self
    }

    /// Gives deleted elements the values that the file stores for them, in place of NaN.
    pub fn with_deleted(mut self) -> Self {
        self.0.keeps_deleted = true;
        self
    }
}
