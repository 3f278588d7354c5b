//! Where a function of the nodes passes through zero. Sections and iso-surfaces are both this.

use fringeview_model::{Cell, ElementKind, Mesh};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::facets;
use crate::sparse_flags::{SparseFlags, span_of};

/// So many cells are passed over together, where all nodes in their range lie on one side.
const CELLS_PER_RUN: usize = 512;
const NODES_PER_TASK: usize = 1 << 16;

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
    pub points: Run,
}

type Run = SmallVec<[Crossing; 6]>;
type Runs = SmallVec<[Run; 6]>;

/// The contour through the shown elements of `kind`. `levels` has a number for each node; an
/// element with a NaN is left out.
pub fn contour(mesh: &Mesh, kind: ElementKind, shown: &[bool], levels: &[f32]) -> Vec<Piece> {
    const BELOW: u8 = 1;
    const NOT_BELOW: u8 = 2;
    const MISSING: u8 = 4;
    if !mesh.has_kind(kind) {
        return Vec::new();
    }
    let mut sides = vec![0; levels.len()];
    let tasks = sides
        .par_chunks_mut(NODES_PER_TASK)
        .zip(levels.par_chunks(NODES_PER_TASK));
    tasks.for_each(|(sides, levels)| {
        for (side, &level) in sides.iter_mut().zip(levels) {
            *side = (BELOW * u8::from(level < 0.0))
                | (NOT_BELOW * u8::from(level >= 0.0))
                | (MISSING * u8::from(level.is_nan()));
        }
    });
    let [below, not_below] =
        [BELOW, NOT_BELOW].map(|wanted| SparseFlags::new(&sides, |side| side == wanted));
    let mut pieces = Vec::new();
    for (block, elements) in mesh.blocks().filter(|(block, _)| block.kind == kind) {
        let through_cells = |first: usize| {
            let mut found = Vec::new();
            let cells =
                first - elements.start..elements.len().min(first - elements.start + CELLS_PER_RUN);
            if let Some(span) = block.cells.listed_nodes(cells).map(span_of)
                && !(below.may_have(span) && not_below.may_have(span))
            {
                return found;
            }
            for (element, &is_shown) in (first..elements.end)
                .zip(&shown[first..])
                .take(CELLS_PER_RUN)
            {
                let cell = block.cells.get(element - elements.start);
                let met = cell
                    .nodes
                    .iter()
                    .fold(0, |met, &node| met | sides[node as usize]);
                if met == BELOW | NOT_BELOW && is_shown {
                    let runs = through_cell(&cell, mesh, levels).into_iter();
                    found.extend(runs.map(|points| Piece { element, points }));
                }
            }
            found
        };
        let firsts = elements.clone().into_par_iter().step_by(CELLS_PER_RUN);
        pieces.par_extend(firsts.flat_map_iter(through_cells));
    }
    pieces
}

fn through_cell(cell: &Cell, mesh: &Mesh, levels: &[f32]) -> Runs {
    let mut runs = Runs::new();
    let on_facet = &mut |corners: [u32; 4], _| through_facet(corners, levels, &mut runs);
    match cell.shape.outline.dimension() {
        0 => {}
        1 => facets::line(cell, &mut |ends, _| {
            runs.extend(crossing(ends[0], ends[1], levels).map(|point| smallvec![point]))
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

fn through_facet(corners: [u32; 4], levels: &[f32], runs: &mut Runs) {
    let points: Run = (0..4)
        .filter_map(|side| crossing(corners[side], corners[(side + 1) % 4], levels))
        .collect();
    match points[..] {
        [one, other] if one.nodes != other.nodes => runs.push(points),
        // A saddle is settled by the lowest node, on which the cells on both sides agree.
        [a, b, c, d] => {
            let lowest = (0..4).min_by_key(|&corner| corners[corner]).unwrap_or(0);
            runs.extend(if lowest % 2 == 0 {
                [smallvec![a, b], smallvec![c, d]]
            } else {
                [smallvec![b, c], smallvec![d, a]]
            });
        }
        _ => {}
    }
}

fn close_loops(mut segments: Runs) -> Runs {
    let mut loops = Runs::new();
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
