//! Leaves out the clusters of faces that are hidden, cut away or outside the tile, on any adapter.

use std::ops::Range;

use fringeview_analysis::Patch;
use fringeview_view::SeenCluster;
use glam::{UVec2, Vec2};

use super::draw_calls::DrawCall;
use super::inputs::DrawInputs;

/// A shorter gap between kept faces is drawn too, since skipping it would cost another draw.
const SHORTEST_GAP: u32 = 512;

/// Narrows the `quads` of each call that draws faces.
pub(super) fn cull(calls: &mut [DrawCall], inputs: &DrawInputs, size: [u32; 2]) {
    for call in calls {
        if let Some(clusters) = clusters_in_tile(call, inputs, size) {
            call.quads = ranges_of(&inputs.items[call.item].patch, &clusters);
        }
    }
}

/// Returns `None` unless the call draws whole faces.
pub(super) fn clusters_in_tile(
    call: &DrawCall,
    inputs: &DrawInputs,
    size: [u32; 2],
) -> Option<Vec<SeenCluster>> {
    let window = [Vec2::NEG_ONE, UVec2::from(size).as_vec2() + 1.0];
    call.draws_whole_faces().then(|| {
        inputs
            .pose
            .clusters_in(&inputs.items[call.item], &call.projection, window)
    })
}

fn ranges_of(patch: &Patch, clusters: &[SeenCluster]) -> Vec<Range<u32>> {
    let mut ranges: Vec<Range<u32>> = Vec::new();
    for seen in clusters {
        let primitives = patch.primitives_of(seen.cluster.index);
        let (start, end) = (primitives.start as u32, primitives.end as u32);
        match ranges.last_mut() {
            Some(last) if start - last.end < SHORTEST_GAP => last.end = end,
            _ => ranges.push(start..end),
        }
    }
    ranges
}
