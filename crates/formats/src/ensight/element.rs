//! EnSight's element types. Their node order is the model's, except for `bar3`.

use fringeview_model::{Outline, Shape};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct ElementType {
    pub shape: Shape,
    /// A copy of a neighbouring partition's element: it has values, but is no part of the mesh.
    pub ghost: bool,
}

impl ElementType {
    pub fn linear(outline: Outline) -> Self {
        Self {
            shape: Shape::linear(outline),
            ghost: false,
        }
    }

    pub fn named(keyword: &str) -> Option<Self> {
        let name = keyword.strip_prefix("g_").unwrap_or(keyword);
        let shape = match name {
            "point" => Shape::linear(Outline::Point),
            "bar2" => Shape::linear(Outline::Line),
            "bar3" => Shape::quadratic(Outline::Line),
            "tria3" => Shape::linear(Outline::Triangle),
            "tria6" => Shape::quadratic(Outline::Triangle),
            "quad4" => Shape::linear(Outline::Quad),
            "quad8" => Shape::quadratic(Outline::Quad),
            "tetra4" => Shape::linear(Outline::Tetrahedron),
            "tetra10" => Shape::quadratic(Outline::Tetrahedron),
            "pyramid5" => Shape::linear(Outline::Pyramid),
            "pyramid13" => Shape::quadratic(Outline::Pyramid),
            "penta6" => Shape::linear(Outline::Wedge),
            "penta15" => Shape::quadratic(Outline::Wedge),
            "hexa8" => Shape::linear(Outline::Hexahedron),
            "hexa20" => Shape::quadratic(Outline::Hexahedron),
            "nsided" => Shape::linear(Outline::Polygon),
            "nfaced" => Shape::linear(Outline::Polyhedron),
            _ => return None,
        };
        Some(Self {
            shape,
            ghost: name != keyword,
        })
    }

    /// Puts the nodes of elements of this type into the model's order.
    pub fn reorder(self, nodes: &mut [u32]) {
        if self.shape == Shape::quadratic(Outline::Line) {
            for end_middle_end in nodes.chunks_exact_mut(3) {
                end_middle_end.swap(1, 2);
            }
        }
    }
}
