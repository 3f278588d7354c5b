//! FEBio's element types. Their node order is the model's, except on one edge of the cubic ones.

use fringeview_model::Outline::{
    self, Hexahedron, Line, Pyramid, Quad, Tetrahedron, Triangle, Wedge,
};
use fringeview_model::Shape;

const fn shape(outline: Outline, nodes_per_edge: u8, inner_nodes: u8) -> Shape {
    Shape {
        outline,
        nodes_per_edge,
        inner_nodes,
    }
}

/// The index is the file's type code.
pub(super) const SHAPES: [Shape; 20] = [
    shape(Hexahedron, 0, 0),
    shape(Wedge, 0, 0),
    shape(Tetrahedron, 0, 0),
    shape(Quad, 0, 0),
    shape(Triangle, 0, 0),
    shape(Line, 0, 0),
    shape(Hexahedron, 1, 0),
    shape(Tetrahedron, 1, 0),
    shape(Tetrahedron, 1, 5),
    shape(Hexahedron, 1, 7),
    shape(Triangle, 1, 0),
    shape(Quad, 1, 0),
    shape(Quad, 1, 1),
    shape(Wedge, 1, 0),
    shape(Tetrahedron, 2, 4),
    shape(Triangle, 2, 1),
    shape(Pyramid, 0, 0),
    shape(Tetrahedron, 0, 1),
    shape(Pyramid, 1, 0),
    shape(Line, 1, 0),
];

/// Facets and edge segments state only how many nodes they have.
pub(super) fn of_size(dimension: usize, node_count: usize) -> Option<Shape> {
    let face_of_tet15 = shape(Triangle, 1, 1);
    let mut shapes = SHAPES.into_iter().chain([face_of_tet15]);
    shapes.find(|shape| (shape.outline.dimension(), shape.node_count()) == (dimension, node_count))
}

/// Turns the file's order of one element's nodes into the model's, or back: the third edge runs the
/// other way.
pub(super) fn reorder<T>(shape: Shape, nodes: &mut [T]) {
    if is_reordered(shape) {
        let first = shape.outline.corner_count() + 4;
        nodes.swap(first, first + 1);
    }
}

pub(super) fn is_reordered(shape: Shape) -> bool {
    shape.nodes_per_edge == 2
}
