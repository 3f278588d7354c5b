//! Spares a software adapter the faces that others cover. It spends ten times as long on a face as this does.

use std::ops::Range;

use fringeview_view::Item;
use glam::Vec3A;
use rayon::prelude::*;

use super::depths::{Depths, Hull};
use super::draw_calls::DrawCall;
use super::pipelines::Pass;

/// Faces are kept or left out in runs of this many.
const RUN: usize = 4;
/// A shorter gap between kept faces is drawn too, since leaving it out costs another draw.
const SHORTEST_GAP: u32 = 16;
const FACES_PER_TASK: usize = 1 << 12;
/// Each thread notes depths in a copy of its own, as far as these many pixels allow.
const MOST_NOTED_PIXELS: usize = 16 << 20;

/// Narrows the `runs` of the calls that draw plain opaque faces.
pub(super) fn leave_out_covered(calls: &mut [DrawCall], items: &[Item], size: [u32; 2]) {
    let is_plain = |call: &&mut DrawCall| {
        let variant = call.variant;
        matches!(variant.pass, Pass::Faces { .. })
            && !(variant.blended || variant.clipped || variant.by_parts || variant.thinned)
    };
    let size = size.map(|side| side as usize);
    let most_copies =
        (MOST_NOTED_PIXELS / (size[0] * size[1])).clamp(1, rayon::current_num_threads());
    let mut copies: Vec<Depths> = (0..most_copies)
        .into_par_iter()
        .map(|_| Depths::new(size))
        .collect();
    // What an earlier call draws is not left out for a later one, so only one call's vertices are held.
    for call in calls.iter_mut().filter(is_plain) {
        let (item, project) = (&items[call.item], call.uniforms.projection());
        let positions = item
            .patch
            .positions
            .par_iter()
            .enumerate()
            .with_min_len(FACES_PER_TASK);
        let points: Vec<Vec3A> = positions
            .map(|(vertex, &at)| project(at.into(), item.displacement(vertex)))
            .collect();
        let (corners, points, count) = (
            &item.patch.corners[..],
            &points[..],
            item.patch.corners.len(),
        );
        let faces = |first: usize, most: usize| {
            (first..count.min(first + most))
                .filter(|&face| item.shows(face))
                .map(|face| {
                    let [a, b, c, d] = corners[face];
                    [
                        points[a as usize],
                        points[b as usize],
                        points[c as usize],
                        points[d as usize],
                    ]
                })
        };
        let share = count.div_ceil(most_copies).max(4 * FACES_PER_TASK);
        let used = &mut copies[..count.div_ceil(share)];
        used.par_iter_mut().enumerate().for_each(|(copy, depths)| {
            faces(copy * share, share).for_each(|face| depths.note(face))
        });
        let Some((depths, others)) = used.split_first_mut() else {
            continue;
        };
        others.iter().for_each(|other| depths.include(other));
        let runs = (0..count)
            .into_par_iter()
            .step_by(RUN)
            .with_min_len(FACES_PER_TASK / RUN);
        let is_seen = |first| {
            let whole = faces(first, RUN).map(Hull::of).reduce(Hull::join);
            whole.is_some_and(|whole| {
                !depths.covers(whole)
                    && faces(first, RUN).any(|face| !depths.covers(Hull::of(face)))
            })
        };
        call.runs = joined(&runs.map(is_seen).collect::<Vec<_>>(), call.quads);
    }
}

fn joined(kept: &[bool], count: u32) -> Vec<Range<u32>> {
    let mut ranges: Vec<Range<u32>> = Vec::new();
    for (start, _) in (0..).step_by(RUN).zip(kept).filter(|(_, kept)| **kept) {
        let end = count.min(start + RUN as u32);
        match ranges.last_mut() {
            Some(last) if start - last.end < SHORTEST_GAP => last.end = end,
            _ => ranges.push(start..end),
        }
    }
    ranges
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_long_gap_is_left_out() {
        assert_eq!(
            joined(&[true, false, true, false, false, false, false, true], 30),
            [0..12, 28..30]
        );
    }
}
