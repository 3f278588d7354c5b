//! Cuts a cell's faces and edges into the quads, triangles and segments that are drawn.

use fringeview_model::{Cell, Outline};
use glam::DVec3;

/// Which sides of a facet are edges of its element, and so carry mesh lines. Bit `n` is the side
/// from corner `n` to the next; bit 4 is the side that closes a triangle.
pub type Sides = u8;

pub(super) const QUAD_SIDES: Sides = 0b0_1111;
pub(super) const TRIANGLE_SIDES: Sides = 0b1_0011;
/// The corners of each side.
pub const SIDE_CORNERS: [[usize; 2]; 5] = [[0, 1], [1, 2], [2, 3], [3, 0], [2, 0]];

/// Emits one face of a solid, or with `face` 0 a shell. A triangle repeats its last node.
#[inline]
pub(super) fn face(
    cell: &Cell,
    face: usize,
    positions: &[[f64; 3]],
    emit: &mut impl FnMut([u32; 4], Sides),
) {
    let corners = match cell.shape.outline {
        Outline::Polygon => return polygon(&cell.nodes, positions, emit),
        Outline::Polyhedron => return polygon(cell.polyhedron_face(face), positions, emit),
        outline => outline.faces().get(face).copied().unwrap_or_default(),
    };
    let node = |corner: u8| cell.nodes[corner as usize];
    match *corners {
        [] => {}
        _ if cell.shape.nodes_per_edge > 0 => curved_face(cell, corners, emit),
        [a, b, c, d] => emit(quad([node(a), node(b), node(c), node(d)]), QUAD_SIDES),
        _ => emit(
            [corners[0], corners[1], corners[2], corners[2]].map(node),
            TRIANGLE_SIDES,
        ),
    }
}

/// A diagonal through an agreed node makes a shell coincide with the solid's face under it.
#[inline]
pub(super) fn quad([a, b, c, d]: [u32; 4]) -> [u32; 4] {
    std::hint::select_unpredictable(a.min(c) <= b.min(d), [a, b, c, d], [b, c, d, a])
}

/// Emits the segments of a beam, through the nodes between its ends.
pub(super) fn line(cell: &Cell, emit: &mut impl FnMut([u32; 4], Sides)) {
    let mut from = cell.nodes[0];
    for &to in cell.nodes[2..2 + cell.shape.nodes_per_edge as usize]
        .iter()
        .chain([&cell.nodes[1]])
    {
        emit([from, to, to, to], 0);
        from = to;
    }
}

/// A triangle at each corner, and the polygon of the edges' nodes between them.
fn curved_face(cell: &Cell, corners: &[u8], emit: &mut impl FnMut([u32; 4], Sides)) {
    let (outline, per_edge) = (cell.shape.outline, cell.shape.nodes_per_edge as usize);
    let mut inner = Vec::with_capacity(corners.len() * per_edge);
    for (side, &from) in corners.iter().enumerate() {
        let to = corners[(side + 1) % corners.len()];
        let edges = outline.edges();
        let Some(edge) = edges
            .iter()
            .position(|&edge| edge == [from, to] || edge == [to, from])
        else {
            return;
        };
        let nodes = &cell.nodes[outline.corner_count() + edge * per_edge..][..per_edge];
        if edges[edge][0] == from {
            inner.extend(nodes)
        } else {
            inner.extend(nodes.iter().rev())
        }
    }
    let count = inner.len();
    for (side, &corner) in corners.iter().enumerate() {
        let next = inner[side * per_edge];
        emit(
            [
                inner[(side * per_edge + count - 1) % count],
                cell.nodes[corner as usize],
                next,
                next,
            ],
            0b0011,
        );
    }
    let on_edge = |from: usize, to: usize| to == from + 1 && from / per_edge == to / per_edge;
    (1..count - 1).for_each(|second| triangle(&inner, [0, second, second + 1], on_edge, emit));
}

fn polygon(nodes: &[u32], positions: &[[f64; 3]], emit: &mut impl FnMut([u32; 4], Sides)) {
    let count = nodes.len();
    if count < 3 {
        return;
    }
    let point = |index: usize| {
        DVec3::from(positions[nodes[index % count] as usize])
            - DVec3::from(positions[nodes[0] as usize])
    };
    let normal: DVec3 = (1..count - 1)
        .map(|index| point(index).cross(point(index + 1)))
        .sum();
    let turn = |index: usize| {
        (point(index + 1) - point(index))
            .cross(point(index + 2) - point(index + 1))
            .dot(normal)
    };
    let on_edge = |from: usize, to: usize| (from + 1) % count == to || (to + 1) % count == from;
    let concave = (0..count).any(|index| turn(index) < -1e-9 * normal.length_squared());
    match normal.try_normalize().filter(|_| concave) {
        Some(normal) => {
            let (u, v) = normal.any_orthonormal_pair();
            let mut corners: Vec<usize> = Vec::new();
            earcut::Earcut::new().earcut(
                (0..count).map(|index| [u, v].map(|axis| axis.dot(point(index)))),
                &[],
                &mut corners,
            );
            corners
                .as_chunks()
                .0
                .iter()
                .for_each(|&corners| triangle(nodes, corners, on_edge, emit));
        }
        None => fan(nodes, emit),
    }
}

/// Emits a convex polygon.
pub fn fan<T: Copy>(ring: &[T], emit: &mut impl FnMut([T; 4], Sides)) {
    match *ring {
        [a, b, c, d] => emit([a, b, c, d], QUAD_SIDES),
        _ => (2..ring.len()).for_each(|third| {
            triangle(
                ring,
                [0, third - 1, third],
                |from, to| (from + 1) % ring.len() == to,
                emit,
            );
        }),
    }
}

fn triangle<T: Copy>(
    ring: &[T],
    [a, b, c]: [usize; 3],
    on_edge: impl Fn(usize, usize) -> bool,
    emit: &mut impl FnMut([T; 4], Sides),
) {
    let sides =
        u8::from(on_edge(a, b)) | u8::from(on_edge(b, c)) << 1 | u8::from(on_edge(c, a)) << 4;
    emit([a, b, c, c].map(|corner| ring[corner]), sides);
}

#[cfg(test)]
mod tests {
    use fringeview_model::{Cells, Shape};

    use super::*;

    /// The area that is drawn, and the length of the mesh lines.
    fn measure(shape: Shape, points: &[[f64; 2]]) -> (f64, f64) {
        let positions: Vec<[f64; 3]> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
        let count = points.len() as u32;
        let cells = Cells::Mixed {
            shapes: vec![shape],
            starts: vec![0, count],
            nodes: (0..count).collect(),
        };
        let (mut area, mut length) = (0.0, 0.0);
        face(&cells.get(0), 0, &positions, &mut |nodes, sides| {
            let p = nodes.map(|node| DVec3::from(positions[node as usize]));
            area += ((p[1] - p[0]).cross(p[2] - p[0]).length()
                + (p[2] - p[0]).cross(p[3] - p[0]).length())
                / 2.0;
            for (side, [from, to]) in SIDE_CORNERS.into_iter().enumerate() {
                length += f64::from(sides >> side & 1) * p[from].distance(p[to]);
            }
        });
        (area, length)
    }

    #[test]
    fn a_concave_polygon_is_filled_inside_its_outline() {
        let ell = [
            [2.0, 0.0],
            [2.0, 1.0],
            [1.0, 1.0],
            [1.0, 2.0],
            [0.0, 2.0],
            [0.0, 0.0],
        ];
        assert_eq!(measure(Shape::linear(Outline::Polygon), &ell), (3.0, 8.0));
    }

    #[test]
    fn a_quadratic_quad_bulges_through_its_mid_side_node() {
        let nodes = [
            [0.0, 0.0],
            [8.0, 0.0],
            [8.0, 8.0],
            [0.0, 8.0],
            [4.0, -3.0],
            [8.0, 4.0],
            [4.0, 8.0],
            [0.0, 4.0],
        ];
        assert_eq!(
            measure(Shape::quadratic(Outline::Quad), &nodes),
            (64.0 + 12.0, 24.0 + 10.0)
        );
    }

    #[test]
    fn a_cubic_triangle_has_lines_only_on_its_edges() {
        let nodes = [
            [0.0, 0.0],
            [9.0, 0.0],
            [0.0, 12.0],
            [3.0, 0.0],
            [6.0, 0.0],
            [6.0, 4.0],
            [3.0, 8.0],
            [0.0, 8.0],
            [0.0, 4.0],
        ];
        assert_eq!(
            measure(
                Shape {
                    outline: Outline::Triangle,
                    nodes_per_edge: 2,
                    inner_nodes: 0
                },
                &nodes
            ),
            (54.0, 36.0)
        );
    }
}
