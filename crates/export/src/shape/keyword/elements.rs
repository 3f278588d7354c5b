//! Which keyword each element goes under, and the order of its nodes there.

use fringeview_model::{Element, ElementKind, Outline};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Solid,
    /// Each takes two lines, so they have a keyword of their own.
    TenNodeSolid,
    ThickShell,
    Shell,
    Beam,
}

impl Section {
    /// Returns it with the cell's node for each field of the card, unless LS-DYNA has no such
    /// element. A shape with fewer corners than the card has fields repeats some.
    pub fn of(element: &Element) -> Option<(Self, &'static [usize])> {
        let cell = element.cell();
        let is_quadratic = cell.shape.nodes_per_edge == 1;
        let is_thick_shell = element.block.kind == ElementKind::ThickShell;
        Some(match (cell.shape.outline, cell.nodes.len()) {
            (Outline::Line, _) => (Self::Beam, &[0, 1]),
            (Outline::Triangle, _) | (Outline::Polygon, 3) => (Self::Shell, &[0, 1, 2, 2]),
            (Outline::Quad, _) if is_quadratic => (Self::Shell, &[0, 1, 2, 3, 4, 5, 6, 7]),
            (Outline::Quad, _) | (Outline::Polygon, 4) => (Self::Shell, &[0, 1, 2, 3]),
            (Outline::Tetrahedron, _) if is_quadratic => {
                (Self::TenNodeSolid, &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9])
            }
            (Outline::Tetrahedron, _) => (Self::Solid, &[0, 1, 2, 3, 3, 3, 3, 3]),
            (Outline::Pyramid, _) => (Self::Solid, &[0, 1, 2, 3, 4, 4, 4, 4]),
            (Outline::Wedge, _) if is_thick_shell => (Self::ThickShell, &[0, 1, 2, 2, 3, 4, 5, 5]),
            (Outline::Wedge, _) => (Self::Solid, &[0, 2, 5, 3, 1, 1, 4, 4]),
            (Outline::Hexahedron, _) if is_thick_shell => {
                (Self::ThickShell, &[0, 1, 2, 3, 4, 5, 6, 7])
            }
            (Outline::Hexahedron, _) => (Self::Solid, &[0, 1, 2, 3, 4, 5, 6, 7]),
            (Outline::Point | Outline::Polygon | Outline::Polyhedron, _) => return None,
        })
    }

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Solid | Self::TenNodeSolid => "*ELEMENT_SOLID",
            Self::ThickShell => "*ELEMENT_TSHELL",
            Self::Shell => "*ELEMENT_SHELL",
            Self::Beam => "*ELEMENT_BEAM",
        }
    }
}
