//! An element's shape, from its dimension and its nodes. The names of element types are the
//! solver's own.

use fringeview_model::Outline::{
    Hexahedron, Line, Point, Pyramid, Quad, Tetrahedron, Triangle, Wedge,
};
use fringeview_model::Shape;

const SHAPES: [Shape; 14] = [
    Shape::linear(Triangle),
    Shape::linear(Quad),
    Shape::linear(Tetrahedron),
    Shape::linear(Pyramid),
    Shape::linear(Wedge),
    Shape::linear(Hexahedron),
    Shape::quadratic(Triangle),
    Shape::quadratic(Quad),
    Shape::quadratic(Tetrahedron),
    Shape::quadratic(Pyramid),
    Shape::quadratic(Wedge),
    Shape::quadratic(Hexahedron),
    Shape {
        inner_nodes: 1,
        ..Shape::quadratic(Quad)
    },
    Shape {
        inner_nodes: 7,
        ..Shape::quadratic(Hexahedron)
    },
];

/// How many of a row's columns can be nodes of the shape; a beam's further ones orient it.
pub(super) fn used_columns(dimension: usize, columns: usize) -> usize {
    if dimension < 2 {
        columns.min(dimension + 1)
    } else {
        columns
    }
}

/// `nodes` are without the padding zeros. They are left as the shape's, in the model's order.
pub(super) fn shape(dimension: usize, nodes: &mut Vec<u32>) -> Option<Shape> {
    if dimension < 2 {
        // A spring to the ground has one node.
        nodes.resize(dimension + 1, *nodes.first()?);
        return Some(Shape::linear(if dimension == 0 { Point } else { Line }));
    }
    let of_size = |count| {
        SHAPES
            .into_iter()
            .find(|it| (it.outline.dimension(), it.node_count()) == (dimension, count))
    };
    let is_new = |place: &usize| !nodes[..*place].contains(&nodes[*place]);
    if nodes.len() > [4, 8][dimension - 2] || (0..nodes.len()).all(|place| is_new(&place)) {
        return of_size(nodes.len());
    }
    let distinct: Vec<u32> = (0..nodes.len())
        .filter(is_new)
        .map(|place| nodes[place])
        .collect();
    let repeats_come_last = nodes.starts_with(&distinct);
    match (dimension, distinct.len(), &nodes[..]) {
        // A brick whose top has shrunk to an edge.
        (3, 6, &[a, b, c, d, e, f, g, h]) if e == f && g == h => *nodes = vec![a, e, b, d, g, c],
        (3, 6, &[_, _, c, d, _, _, g, h]) if c == d && g == h => *nodes = distinct,
        (2, 3, _) | (3, 4, _) => *nodes = distinct,
        (3, 5 | 6, _) if repeats_come_last => *nodes = distinct,
        _ => {}
    }
    of_size(nodes.len())
}
