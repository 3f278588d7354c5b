//! The last step of a frame: it measures the items, and deals with what cannot be drawn.

use std::sync::Arc;

use fringeview_analysis::{Extent, GROUP_SIZE, SparseFlags};
use fringeview_view::{Frame, Item, Reach, Values};
use glam::Vec3;
use rayon::prelude::*;

use crate::motion::Displacements;

const CLUSTERS_PER_TASK: usize = 1 << 11;

pub(crate) fn finish(frame: &mut Frame) {
    let lost: usize = frame.items.par_iter_mut().map(measure_moves).sum();
    if lost > 0 {
        frame.notes.push(format!(
            "{lost} faces or lines are not drawn: their nodes have no valid place"
        ));
    }
    let [mut placed, mut moved] = [Extent::of_point(Vec3::ZERO); 2];
    for item in &frame.items {
        let shows_any = |group: usize| {
            let mut clusters = (group * GROUP_SIZE..item.patch.clusters.count()).take(GROUP_SIZE);
            clusters.any(|cluster| item.shown_in(cluster) != 0)
        };
        let groups = item.patch.clusters.extents.of_groups.iter().enumerate();
        let shown = groups.filter(|&(group, _)| shows_any(group));
        placed = placed.joined(Extent::around(shown.map(|(_, &extent)| extent)));
        let moves = item.moves.iter().flat_map(|moves| &moves.of_groups);
        moved = moved.joined(Extent::around(moves.copied()));
    }
    frame.reach = Reach {
        positions: [placed.low, placed.high],
        displacements: [moved.low, moved.high],
    };
    // Small items come last, and one of those often settles it.
    frame.lacks_values = frame.items.iter().rev().any(lacks_values);
}

/// Returns an item of the skin with its displacements. Its moves are measured too while those are
/// still in the processor's cache, unless there are lost primitives to be counted.
pub(crate) fn displaced(item: &Item, displacements: &Displacements) -> Item {
    let mut item = Item {
        displacements: Some(displacements.of(&item.patch.nodes)),
        ..item.clone()
    };
    if measure_moves(&mut item) > 0 {
        item.moves = None;
    }
    item
}

/// Finds how far each cluster moves, unless that is known. Returns how many primitives are lost.
fn measure_moves(item: &mut Item) -> usize {
    let Some(displacements) = item.displacements.as_ref().filter(|_| item.moves.is_none()) else {
        return 0;
    };
    let hidden = item.hidden.as_deref().map(Vec::as_slice);
    let (moves, any_lost) =
        item.patch
            .clusters
            .extents_of(&item.patch.corners, displacements, hidden);
    item.moves = Some(Arc::new(moves));
    if any_lost { hide_lost(item) } else { 0 }
}

/// Hides the primitives that hang on a node with no valid place, and counts them.
fn hide_lost(item: &mut Item) -> usize {
    let corners = &item.patch.corners;
    let mut bits = match &item.hidden {
        Some(bits) => bits.to_vec(),
        None => vec![0; corners.len().div_ceil(32)],
    };
    let mut lost = 0;
    for (primitive, corners) in corners.iter().enumerate() {
        let is_lost = |&vertex: &u32| item.displacement(vertex as usize).is_nan();
        if item.shows(primitive) && corners.iter().any(is_lost) {
            bits[primitive / 32] |= 1 << (primitive % 32);
            lost += 1;
        }
    }
    item.hidden = Some(Arc::new(bits));
    lost
}

fn lacks_values(item: &Item) -> bool {
    let Some(numbers) = item.values.numbers() else {
        return false;
    };

    let is_grey = |primitive| {
        (0..4).any(|corner| {
            item.value(primitive, corner)
                .is_some_and(|value| !value.is_finite())
        })
    };
    let (clusters, is_missing) = (&item.patch.clusters, |value: f32| !value.is_finite());
    let missing = SparseFlags::new(numbers, is_missing);
    let has_grey = |cluster: usize| {
        let mut primitives = item.patch.primitives_of(cluster);
        let span = match item.values {
            Values::PerVertex(_) => clusters.vertex_spans[cluster],
            Values::PerCorner(_) => [4 * primitives.start as u32, 4 * primitives.end as u32 - 1],
            _ => [primitives.start as u32, primitives.end as u32 - 1],
        };
        missing.may_have(span)
            && primitives.any(|primitive| item.shows(primitive) && is_grey(primitive))
    };
    (0..clusters.count())
        .into_par_iter()
        .with_min_len(CLUSTERS_PER_TASK)
        .any(has_grey)
}
