//! The chosen nodes and elements of one state.

use fringeview_analysis::{Places, Selected};
use fringeview_model::{Cell, Location, Model, Outline, Progress, Result};

use crate::{Choosing, OpenRun, Rows};

/// Its rows are those that values have under the same selection.
pub struct Geometry {
    pub nodes: Rows,
    pub elements: Rows,
    /// Where each node truly is. A mode's shape has no size, and moves none.
    pub positions: Vec<[f64; 3]>,
    /// There is one for each row of the elements.
    pub alive: Vec<bool>,
    /// The row of each of the mesh's nodes. Those without one belong to no chosen element.
    node_rows: Vec<u32>,
}

impl Geometry {
    pub fn read(
        open: &OpenRun,
        state: usize,
        choosing: &Choosing,
        progress: &Progress,
    ) -> Result<Self> {
        let (run, selection) = choosing.select(open, progress)?;
        let selected = selection.with_deleted().in_state(&run.model, state)?;
        Self::of(&run.model, &selected)
    }

    /// It has the deleted elements too, whether `selected` has them or not.
    pub fn of(model: &Model, selected: &Selected) -> Result<Self> {
        let (state, mesh) = (selected.state, &*selected.mesh);
        let nodes = Rows::of(model, selected, Location::Node);
        let elements = Rows::of(model, selected, Location::Element);
        let places = Places::of(model, state, mesh)?.all();
        let mut positions: Vec<[f64; 3]> = places.into_iter().map(Into::into).collect();
        let alive = model.alive(state, mesh)?;
        let mut alive = alive.unwrap_or_else(|| vec![true; mesh.element_count()]);
        model.check_files()?;
        nodes.narrow(&mut positions);
        elements.narrow(&mut alive);
        let mut node_rows = vec![0; mesh.nodes.len()];
        for (row, node) in (0..).zip(nodes.entities()) {
            node_rows[node] = row;
        }
        Ok(Self {
            nodes,
            elements,
            positions,
            alive,
            node_rows,
        })
    }

    /// Their nodes are the mesh's, which [`Self::node_row`] turns into rows.
    pub fn cells(&self) -> impl Iterator<Item = Cell<'_>> {
        let cell = |element| self.elements.mesh.element(element).cell();
        self.elements.entities().map(cell)
    }

    pub fn node_row(&self, node: u32) -> usize {
        self.node_rows[node as usize] as usize
    }

    /// Returns how many nodes each face of a polyhedron has. Other cells list no faces.
    pub fn face_sizes<'a>(cell: &'a Cell) -> impl Iterator<Item = usize> + 'a {
        let faces = match cell.shape.outline {
            Outline::Polyhedron => cell.face_count(),
            _ => 0,
        };
        (0..faces).map(|face| cell.polyhedron_face(face).len())
    }
}

/// Programs rely on these names.
pub fn shape_name(outline: Outline) -> &'static str {
    match outline {
        Outline::Point => "point",
        Outline::Line => "line",
        Outline::Triangle => "triangle",
        Outline::Quad => "quad",
        Outline::Polygon => "polygon",
        Outline::Tetrahedron => "tetrahedron",
        Outline::Pyramid => "pyramid",
        Outline::Wedge => "wedge",
        Outline::Hexahedron => "hexahedron",
        Outline::Polyhedron => "polyhedron",
    }
}
