//! Polygons and polyhedra have no shape functions, so they are split into pieces that have.
//!
//! The pieces meet at the mean of the cell's nodes, which takes the mean of their values. A face of
//! four corners stays whole, so that it fits a hexahedron beside it.

use std::ops::Range;

use fringeview_model::{Cell, Outline};
use glam::DVec3;

use super::basis::Basis;
use super::domain::Pieces;
use super::piece::{AtNodes, Piece};

/// Returns the places in a polyhedron's list of nodes that each of its faces has.
fn face_runs(cell: &Cell) -> Vec<Range<u32>> {
    let runs = (0..cell.face_count()).map(|face| cell.places_of_face(face));
    runs.map(|run| run.start as u32..run.end as u32).collect()
}

fn node(place: u32) -> Range<u32> {
    place..place + 1
}

/// Returns each node of a ring with the one after it.
fn around(ring: &Range<u32>) -> impl Iterator<Item = [u32; 2]> + use<> {
    let Range { start, end } = *ring;
    (start..end).map(move |from| [from, if from + 1 == end { start } else { from + 1 }])
}

/// The last corner is the middle of the cell.
fn piece<'a>(
    outline: Outline,
    base: impl IntoIterator<Item = Range<u32>>,
    side: usize,
    places: &[DVec3],
    middle: DVec3,
) -> Option<Piece<'a>> {
    let mut piece = Piece {
        basis: Basis::linear(outline)?,
        runs: base.into_iter().collect(),
        places: AtNodes::new(),
        sign: 1.0,
        side,
    };
    piece.places = piece.share_of(places);
    piece.runs.push(0..places.len() as u32);
    piece.places.push(middle);
    Some(piece)
}

fn middle_of(places: &[DVec3]) -> DVec3 {
    places.iter().sum::<DVec3>() / places.len() as f64
}

pub(super) fn of_polygon<'a>(places: &[DVec3]) -> Pieces<'a> {
    let (ring, middle) = (0..places.len() as u32, middle_of(places));
    let area_under =
        |[from, to]: [u32; 2]| (places[from as usize] - middle).cross(places[to as usize] - middle);
    let normal: DVec3 = around(&ring).map(area_under).sum();
    let triangle = |(side, ends): (usize, [u32; 2])| {
        Some(Piece {
            sign: area_under(ends).dot(normal).signum(),
            ..piece(Outline::Triangle, ends.map(node), side, places, middle)?
        })
    };
    around(&ring)
        .enumerate()
        .filter(|_| places.len() > 2)
        .filter_map(triangle)
        .collect()
}

pub(super) fn of_polyhedron<'a>(cell: &Cell, places: &[DVec3]) -> Pieces<'a> {
    let (faces, middle) = (face_runs(cell), middle_of(places));
    let mut pieces: Pieces = Pieces::with_capacity(places.len());
    for (side, face) in faces.iter().enumerate() {
        match face.len() {
            0..3 => {}
            3 => pieces.extend(piece(
                Outline::Tetrahedron,
                face.clone().map(node),
                side,
                places,
                middle,
            )),
            4 => pieces.extend(piece(
                Outline::Pyramid,
                face.clone().map(node),
                side,
                places,
                middle,
            )),
            _ => pieces.extend(around(face).filter_map(|[from, to]| {
                piece(
                    Outline::Tetrahedron,
                    [node(from), node(to), face.clone()],
                    side,
                    places,
                    middle,
                )
            })),
        }
    }
    let volumes: Vec<f64> = pieces.iter().map(signed_volume).collect();
    if volumes.iter().all(|volume| volume * volumes[0] > 0.0) {
        return pieces;
    }
    // The cell is hollow, or its file does not say which way its faces look.
    let senses = face_senses(cell, &faces);
    let agreed = |(piece, volume): (&Piece, &f64)| senses[piece.side] * volume;
    let volumes: Vec<f64> = pieces.iter().zip(&volumes).map(agreed).collect();
    let whole: f64 = volumes.iter().sum();
    for (piece, volume) in pieces.iter_mut().zip(volumes) {
        piece.sign = if volume * whole < 0.0 { -1.0 } else { 1.0 };
    }
    pieces
}

/// It is six times the volume.
fn signed_volume(piece: &Piece) -> f64 {
    match piece.places[..] {
        [a, b, c, apex] => (b - a).cross(c - a).dot(apex - a),
        [a, b, c, d, apex] => (c - a).cross(d - b).dot(apex - (a + b + c + d) / 4.0),
        _ => 0.0,
    }
}

/// Returns 1 for each face that turns as the first does, and -1 for the others. Two faces agree if
/// they run through their common edge in opposite directions.
fn face_senses(cell: &Cell, faces: &[Range<u32>]) -> Vec<f64> {
    let edges_of =
        |face: usize| around(&faces[face]).map(|ends| ends.map(|end| cell.nodes[end as usize]));
    let mut senses: Vec<Option<f64>> = vec![None; faces.len()];
    let mut reached = vec![(0, 1.0)];
    while let Some((face, sense)) = reached.pop() {
        if senses[face].is_some() {
            continue;
        }
        senses[face] = Some(sense);
        for [from, to] in edges_of(face) {
            for other in (0..faces.len()).filter(|&other| senses[other].is_none()) {
                match edges_of(other).find(|&edge| edge == [from, to] || edge == [to, from]) {
                    Some([start, _]) if start == from => reached.push((other, -sense)),
                    Some(_) => reached.push((other, sense)),
                    None => {}
                }
            }
        }
    }
    senses
        .into_iter()
        .map(|sense| sense.unwrap_or(1.0))
        .collect()
}
