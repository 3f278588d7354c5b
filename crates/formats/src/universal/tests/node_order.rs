//! Curved elements whose nodes come in other orders than the format's.

use fringeview_model::{Outline, Shape};
use glam::DVec3;

use super::*;

fn corners(outline: Outline) -> Vec<DVec3> {
    let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
    let base = match outline {
        Outline::Line => vec![DVec3::ZERO, x],
        Outline::Quad | Outline::Hexahedron => vec![DVec3::ZERO, x, x + y, y],
        _ => vec![DVec3::ZERO, x, y],
    };
    let top = base.iter().map(|&corner| corner + z);
    let all = base.iter().copied().chain(top);
    all.take(outline.corner_count()).collect()
}

/// Returns the nodes in the model's order. The inner ones lie on a line through the middle.
fn places(shape: Shape) -> Vec<DVec3> {
    let mut places = corners(shape.outline);
    let middle = places.iter().sum::<DVec3>() / places.len() as f64;
    for edge in shape.outline.edges() {
        let [from, to] = edge.map(|corner| places[usize::from(corner)]);
        for node in 1..=shape.nodes_per_edge {
            places.push(from.lerp(to, f64::from(node) / f64::from(shape.nodes_per_edge + 1)));
        }
    }
    places.extend((0..shape.inner_nodes).map(|node| middle + DVec3::X * 0.001 * f64::from(node)));
    places
}

fn file(places: &[DVec3], descriptor: i64, labels: &[i64]) -> String {
    let places: Vec<[f64; 3]> = places.iter().map(|&place| place.into()).collect();
    nodes(&places) + &dataset(2412, element(1, descriptor, labels))
}

#[test]
fn the_order_of_nodes_after_the_corners_is_found_from_their_places() {
    let mut random = fastrand::Rng::with_seed(1);
    let straight: fn(DVec3) -> DVec3 = |place| place;
    // The arch is higher than the element is thick.
    let arched: fn(DVec3) -> DVec3 = |place| place.with_z(0.02 * place.z + 0.2 * place.x * place.x);
    for (descriptor, outline, nodes_per_edge, inner_nodes) in [
        (172, Outline::Line, 2, 0),
        (91, Outline::Triangle, 2, 0),
        (91, Outline::Triangle, 2, 1),
        (94, Outline::Quad, 1, 1),
        (94, Outline::Quad, 2, 4),
        (94, Outline::Quad, 3, 0),
        (111, Outline::Tetrahedron, 2, 0),
        (111, Outline::Tetrahedron, 2, 4),
        (112, Outline::Wedge, 1, 3),
        (112, Outline::Wedge, 2, 0),
        (115, Outline::Hexahedron, 1, 7),
        (115, Outline::Hexahedron, 2, 0),
        (115, Outline::Hexahedron, 2, 32),
        (116, Outline::Hexahedron, 1, 0),
    ] {
        let shape = Shape {
            outline,
            nodes_per_edge,
            inner_nodes,
        };
        let in_order: Vec<i64> = (1..=shape.node_count() as i64).collect();
        let drawn = in_order.len() - usize::from(inner_nodes);
        for bend in [straight, arched] {
            let mut labels = in_order.clone();
            random.shuffle(&mut labels[outline.corner_count()..drawn]);
            let places: Vec<DVec3> = places(shape).into_iter().map(bend).collect();
            let model = open(file(&places, descriptor, &labels));
            assert_eq!(model.mesh(0).unwrap().element(0).cell().shape, shape);
            assert_eq!(
                connectivity(&model)[0][..drawn],
                in_order[..drawn],
                "{shape:?}"
            );
        }
    }
}

const QUAD9: Shape = Shape {
    inner_nodes: 1,
    ..Shape::quadratic(Outline::Quad)
};

#[test]
fn values_at_the_nodes_of_an_element_follow_its_order() {
    for (descriptor, labels) in [
        (300, [1, 5, 2, 6, 3, 7, 4, 8, 9]),
        (94, [1, 2, 3, 4, 8, 7, 6, 5, 9]),
    ] {
        let rows: String = labels.map(|label| reals(&[label as f64])).concat();
        let result = SCALAR.result(57, &(integers(&[1, 1, 9, 1]) + &rows));
        let model = open(file(&places(QUAD9), descriptor, &labels) + &result);
        assert_eq!(connectivity(&model), [[1, 2, 3, 4, 5, 6, 7, 8, 9]]);
        assert_eq!(values(&model, "temperature", 1), "1 2 3 4 5 6 7 8 9");
    }
}

#[test]
fn nodes_at_the_quarter_points_keep_the_order_of_the_format() {
    let mut places = places(Shape::quadratic(Outline::Triangle));
    (places[3].x, places[5].y) = (0.25, 0.25);
    let model = open(file(&places, 92, &[1, 4, 2, 5, 3, 6]));
    assert_eq!(connectivity(&model), [[1, 2, 3, 4, 5, 6]]);
}

#[test]
fn an_element_that_does_not_share_the_order_of_the_others_is_named() {
    let usual = [1, 5, 2, 6, 3, 7, 4, 8, 9];
    let more = element(2, 94, &usual) + &element(3, 94, &[1, 2, 3, 4, 5, 6, 7, 8, 9]);
    let text = file(&places(QUAD9), 94, &usual) + &dataset(2412, more);
    open_warned(text, "the edge nodes of element 3 lie far from its edges");
}
