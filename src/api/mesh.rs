//! Nodes, elements, sets and cracks.

use std::fmt;

use fringeview_model::Choice;
use fringeview_reading::{self as reading, CrackedPlane, Geometry, shape_name};

/// The chosen nodes and elements of one state. Deleted elements are among them.
///
/// ```
/// use fringeview::Selection;
/// # let folder = tempfile::tempdir()?;
/// # let path = fringeview_formats::write_demo(folder.path())?;
///
/// let model = fringeview::open(path)?;
/// let mesh = model.state(1)?.mesh(&Selection::all())?;
/// let brick = mesh.elements().find(|element| element.shape == "hexahedron").unwrap();
/// let corners: Vec<[f64; 3]> = brick.nodes.iter().map(|&node| mesh.positions()[node]).collect();
/// assert_eq!(corners.len(), 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Mesh {
    geometry: Geometry,
    node_ids: Vec<i64>,
}

impl Mesh {
    pub(super) fn new(geometry: Geometry) -> Self {
        Self {
            node_ids: geometry.nodes.ids(),
            geometry,
        }
    }

    /// The user's id for each node.
    pub fn node_ids(&self) -> &[i64] {
        &self.node_ids
    }

    /// Where each node is in this state. A mode's shape has no size, and moves none.
    pub fn positions(&self) -> &[[f64; 3]] {
        &self.geometry.positions
    }

    /// The elements, in the file's order.
    pub fn elements(&self) -> impl Iterator<Item = Element> {
        let (geometry, rows) = (&self.geometry, &self.geometry.elements);
        let (ids, parts) = (rows.ids(), rows.part_ids().unwrap_or_default());
        let cells = geometry.cells().zip(rows.kinds()).enumerate();
        cells.map(move |(row, (cell, kind))| Element {
            id: ids[row],
            kind,
            part: parts[row],
            shape: shape_name(cell.shape.outline),
            nodes: cell
                .nodes
                .iter()
                .map(|&node| geometry.node_row(node))
                .collect(),
            face_sizes: Geometry::face_sizes(&cell).collect(),
            is_alive: geometry.alive[row],
        })
    }
}

impl fmt::Debug for Mesh {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Mesh")
            .field("nodes", &self.node_ids.len())
            .field("elements", &self.geometry.alive.len())
            .finish()
    }
}

/// One element of a [`Mesh`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Element {
    /// The number that the user gave it.
    pub id: i64,
    /// `solid`, `thick_shell`, `shell`, `beam` or `point`; `element` where the mesh is missing.
    pub kind: &'static str,
    /// The id of its part.
    pub part: i64,
    /// `point`, `line`, `triangle`, `quad`, `polygon`, `tetrahedron`, `pyramid`, `wedge`,
    /// `hexahedron` or `polyhedron`.
    pub shape: &'static str,
    /// Indices among the mesh's nodes: the corners, then those on edges, then those inside. A
    /// polyhedron has those of its faces, one face after another.
    pub nodes: Vec<usize>,
    /// How many nodes each face of a polyhedron has. It is empty for other shapes.
    pub face_sizes: Vec<usize>,
    /// Whether the solver has not deleted it yet.
    pub is_alive: bool,
}

/// A named set of elements, of nodes, or of both.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Set {
    /// It is unique within its model.
    pub name: String,
    /// The kind and the id of each element.
    pub elements: Vec<(&'static str, i64)>,
    /// The id of each node that it lists.
    pub node_ids: Vec<i64>,
}

impl Set {
    pub(super) fn new(set: reading::Set) -> Self {
        Self {
            name: set.name,
            elements: set.elements,
            node_ids: set.node_ids,
        }
    }
}

/// One cracked plane of a solid, which may have three.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Crack {
    /// The id of the solid.
    pub element: i64,
    /// It has length 1, and is in global axes.
    pub normal: [f64; 3],
    /// It is in the file's unit of length.
    pub width: f64,
    /// `softening`, `closed` or `open`.
    pub status: &'static str,
}

impl Crack {
    pub(super) fn new(plane: CrackedPlane) -> Self {
        Self {
            element: plane.element_id,
            normal: plane.crack.normal.map(f64::from),
            width: plane.crack.width.into(),
            status: plane.crack.status.word(),
        }
    }
}
