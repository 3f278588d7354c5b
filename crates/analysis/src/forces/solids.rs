//! Solids and thick shells: the stress times the area that is cut.

use fringeview_model::{Cell, ElementKind, Outline};
use glam::{DMat3, DVec3};

use super::Piece;
use super::cutting::{Crossing, Cutting};
use super::omissions::Remark;
use super::stresses::{Stresses, at_crossing};

pub(super) fn cut(
    cutting: &Cutting,
    index: usize,
    stresses: &Stresses,
    pieces: &mut Vec<Piece>,
) -> Remark {
    let Some(found) = stresses.of(cutting.mesh, index) else {
        return Remark::NoValues;
    };
    let element = cutting.mesh.element(index);
    let cell = element.cell();
    let mut tensors: Vec<DMat3> = found.corners.iter().map(|stress| stress.mean).collect();
    if element.block.kind == ElementKind::ThickShell {
        // The first half of a thick shell's corners are on its inner surface.
        let half = tensors.len() / 2;
        for (corner, tensor) in tensors.iter_mut().enumerate() {
            let side = if corner < half { -0.5 } else { 0.5 };
            *tensor += side * found.corners[corner].rise.unwrap_or(DMat3::ZERO);
        }
    }
    let on_face = |face: Vec<usize>| cutting.segments(&cell.nodes, &face);
    let segments: Vec<[Crossing; 2]> = faces(&cell).into_iter().flat_map(on_face).collect();
    let point = |crossing: &Crossing| (crossing.at, at_crossing(&tensors, crossing));
    let (ends, upwards) = (segments.as_flattened(), cutting.upwards(cell.corners()));
    let middle = (
        ends.iter().map(|end| end.at).sum::<DVec3>() / ends.len() as f64,
        ends.iter().map(|end| point(end).1).sum::<DMat3>() / ends.len() as f64,
    );
    for [from, to] in &segments {
        add_triangle([middle, point(from), point(to)], upwards, pieces);
    }
    Remark::Solids {
        stress: found.field,
    }
}

/// Returns each face's corners, as places in the cell's list of nodes.
fn faces(cell: &Cell) -> Vec<Vec<usize>> {
    if cell.shape.outline != Outline::Polyhedron {
        let widened = |face: &&[u8]| face.iter().map(|&corner| usize::from(corner)).collect();
        return cell.shape.outline.faces().iter().map(widened).collect();
    }
    (0..cell.face_count())
        .map(|face| cell.places_of_face(face).collect())
        .collect()
}

/// The middles of the sides integrate the moment of a linear stress exactly.
fn add_triangle(corners: [(DVec3, DMat3); 3], upwards: DVec3, pieces: &mut Vec<Piece>) {
    let [a, b, c] = corners.map(|corner| corner.0);
    let doubled = (b - a).cross(c - a);
    let third = doubled * doubled.dot(upwards).signum() / 6.0;
    for side in 0..3 {
        let (from, to) = (corners[side], corners[(side + 1) % 3]);
        pieces.push(Piece {
            at: from.0.midpoint(to.0),
            area: third.length(),
            facing: third.normalize_or_zero(),
            force: (from.1 + to.1) * third / 2.0,
            couple: DVec3::ZERO,
        });
    }
}
