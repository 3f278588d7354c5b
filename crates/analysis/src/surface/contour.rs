//! Where a function of the nodes passes through zero. Sections and iso-surfaces are both this.

use fringeview_model::{Cell, ElementKind, Mesh};
use rayon::prelude::*;

use super::facets;

/// A point on the straight line from a node below zero to one that is not.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Crossing {
    pub nodes: [u32; 2],
    pub share: f32,
}

/// The contour in one element: a polygon in a solid, a line in a shell, a point on a beam.
#[derive(Debug)]
pub struct Piece {
    pub element: usize,
    pub points: Vec<Crossing>,
}

/// The contour through the shown elements of `kind`. `levels` has a number for each node; an
/// element with a NaN is left out.
pub fn contour(mesh: &Mesh, kind: ElementKind, shown: &[bool], levels: &[f32]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    for (block, elements) in mesh.blocks().filter(|(block, _)| block.kind == kind) {
        let first = elements.start;
        let is_crossed = |&element: &usize| {
            let cell = block.cells.get(element - first);
            let count = |holds: fn(f32) -> bool| {
                cell.nodes
                    .iter()
                    .filter(|&&node| holds(levels[node as usize]))
                    .count()
            };
            let below = if shown[element] {
                count(|level| level < 0.0)
            } else {
                0
            };
            below > 0 && below < cell.nodes.len() && count(f32::is_nan) == 0
        };
        pieces.par_extend(
            elements
                .into_par_iter()
                .with_min_len(1 << 12)
                .filter(is_crossed)
                .flat_map_iter(|element| {
                    through_cell(&block.cells.get(element - first), mesh, levels)
                        .into_iter()
                        .map(move |points| Piece { element, points })
                }),
        );
    }
    pieces
}

fn through_cell(cell: &Cell, mesh: &Mesh, levels: &[f32]) -> Vec<Vec<Crossing>> {
    let mut runs = Vec::new();
    let on_facet = &mut |corners: [u32; 4], _| through_facet(corners, levels, &mut runs);
    match cell.shape.outline.dimension() {
        0 => {}
        1 => facets::line(cell, &mut |ends, _| {
            runs.extend(crossing(ends[0], ends[1], levels).map(|point| vec![point]))
        }),
        2 => facets::face(cell, 0, &mesh.nodes, on_facet),
        _ => {
            (0..cell.face_count()).for_each(|face| facets::face(cell, face, &mesh.nodes, on_facet));
            return close_loops(runs);
        }
    }
    runs
}

fn crossing(one: u32, other: u32, levels: &[f32]) -> Option<Crossing> {
    let nodes = if levels[one as usize] < 0.0 {
        [one, other]
    } else {
        [other, one]
    };
    let [from, to] = nodes.map(|node| levels[node as usize]);
    (from < 0.0 && to >= 0.0).then(|| Crossing {
        nodes,
        share: from / (from - to),
    })
}

fn through_facet(corners: [u32; 4], levels: &[f32], runs: &mut Vec<Vec<Crossing>>) {
    let points: Vec<Crossing> = (0..4)
        .filter_map(|side| crossing(corners[side], corners[(side + 1) % 4], levels))
        .collect();
    match points[..] {
        [one, other] if one.nodes != other.nodes => runs.push(points),
        // A saddle is settled by the lowest node, on which the cells on both sides agree.
        [a, b, c, d] => {
            let lowest = (0..4).min_by_key(|&corner| corners[corner]).unwrap_or(0);
            runs.extend(if lowest % 2 == 0 {
                [vec![a, b], vec![c, d]]
            } else {
                [vec![b, c], vec![d, a]]
            });
        }
        _ => {}
    }
}

fn close_loops(mut segments: Vec<Vec<Crossing>>) -> Vec<Vec<Crossing>> {
    let mut loops = Vec::new();
    while let Some(mut ring) = segments.pop() {
        let is_end =
            |point: &Crossing, ring: &[Crossing]| point.nodes == ring[ring.len() - 1].nodes;
        while let Some(next) = segments
            .iter()
            .position(|segment| segment.iter().any(|point| is_end(point, &ring)))
        {
            let segment = segments.swap_remove(next);
            let onward = segment[usize::from(is_end(&segment[0], &ring))];
            if onward.nodes == ring[0].nodes {
                break;
            }
            ring.push(onward);
        }
        loops.extend((ring.len() > 2).then_some(ring));
    }
    loops
}
