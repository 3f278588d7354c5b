//! Occlusion culling on the CPU.
//!
//! Each draw call of plain opaque faces goes through three steps: its vertices are projected, its
//! faces are rasterised into a conservative [`DepthBuffer`], and they are then tested against that
//! buffer in small groups. The call keeps the ranges of faces that might be seen.
//!
//! The buffer carries over from call to call, so earlier calls hide the faces of later ones. The
//! reverse would need every call's projected vertices in memory at once, and is not done.

use std::ops::Range;

use fringeview_view::Item;
use glam::Vec3A;
use rayon::prelude::*;

use super::depths::{Bounds, DepthBuffer, Face};
use crate::render::draw_calls::DrawCall;
use crate::render::phases::DrawPhase;
use crate::render::shaders::Drawable;

/// Consecutive faces are kept or culled in groups of this many.
const GROUP: usize = 4;
/// A shorter gap between kept faces is drawn too, since skipping it would cost another draw.
const SHORTEST_GAP: u32 = 16;
const FACES_PER_TASK: usize = 1 << 12;
/// Each thread gets a depth buffer of its own, as far as this many pixels in all allow.
const MOST_BUFFERED_PIXELS: usize = 16 << 20;

/// Narrows each call's `quads` to those that might be seen in a tile of this size.
pub(super) fn cull(calls: &mut [DrawCall], items: &[Item], size: [u32; 2]) {
    let size = size.map(|side| side as usize);
    let buffer_count =
        (MOST_BUFFERED_PIXELS / (size[0] * size[1])).clamp(1, rayon::current_num_threads());
    let mut buffers: Vec<DepthBuffer> = (0..buffer_count)
        .into_par_iter()
        .map(|_| DepthBuffer::new(size))
        .collect();
    for call in calls {
        if can_be_culled(call) {
            let faces = ProjectedFaces::new(&items[call.item], call);
            faces.rasterise(&mut buffers);
            call.quads = kept_ranges(&faces.visible_groups(&buffers[0]), faces.len() as u32);
        }
    }
}

/// Whether the call draws whole opaque faces, at the places that `Uniforms::projection` gives.
fn can_be_culled(call: &DrawCall) -> bool {
    let shader = call.shader;
    call.phase == DrawPhase::Opaque
        && matches!(shader.drawable, Drawable::Faces { .. })
        && !(shader.clipped || shader.by_parts || shader.draft)
}

/// An item's faces, with their vertices in pixels.
struct ProjectedFaces<'a> {
    item: &'a Item,
    corners: &'a [[u32; 4]],
    vertices: Vec<Vec3A>,
}

impl<'a> ProjectedFaces<'a> {
    fn new(item: &'a Item, call: &DrawCall) -> Self {
        let project = call.uniforms.projection();
        let positions = item.patch.positions.par_iter().enumerate();
        let vertices = positions
            .with_min_len(FACES_PER_TASK)
            .map(|(vertex, &position)| project(position.into(), item.displacement(vertex)))
            .collect();
        Self {
            item,
            corners: &item.patch.corners,
            vertices,
        }
    }

    fn len(&self) -> usize {
        self.corners.len()
    }

    /// Yields the faces that are not hidden, among the `count` from `first` on.
    #[inline(always)]
    fn shown(&self, first: usize, count: usize) -> impl Iterator<Item = Face> {
        let (item, corners, vertices) = (self.item, self.corners, &self.vertices[..]);
        (first..corners.len().min(first + count))
            .filter(move |&face| item.shows(face))
            .map(move |face| {
                // This is spelt out because `array::map` is not reliably inlined.
                let [a, b, c, d] = corners[face];
                [
                    vertices[a as usize],
                    vertices[b as usize],
                    vertices[c as usize],
                    vertices[d as usize],
                ]
            })
    }

    /// Rasterises a share of the faces into each buffer, then merges them all into the first.
    fn rasterise(&self, buffers: &mut [DepthBuffer]) {
        let share = self.len().div_ceil(buffers.len()).max(4 * FACES_PER_TASK);
        let used = &mut buffers[..self.len().div_ceil(share)];
        used.par_iter_mut().enumerate().for_each(|(index, buffer)| {
            let faces = self.shown(index * share, share);
            faces.for_each(|face| buffer.rasterise(face));
        });
        if let Some((first, others)) = used.split_first_mut() {
            for other in others {
                first.merge(other);
            }
        }
    }

    /// Returns a flag for each group of faces, which is set if any of them might be seen.
    fn visible_groups(&self, depths: &DepthBuffer) -> Vec<bool> {
        let is_visible = |first| {
            let each_face = || self.shown(first, GROUP).map(Bounds::of);
            let Some(whole_group) = each_face().reduce(Bounds::union) else {
                return false;
            };
            // One test settles most groups. Faces that lie far apart need one each.
            !depths.occludes(whole_group) && each_face().any(|face| !depths.occludes(face))
        };
        (0..self.len())
            .into_par_iter()
            .step_by(GROUP)
            .with_min_len(FACES_PER_TASK / GROUP)
            .map(is_visible)
            .collect()
    }
}

/// Joins the visible groups into ranges of faces.
fn kept_ranges(visible_groups: &[bool], face_count: u32) -> Vec<Range<u32>> {
    let mut ranges: Vec<Range<u32>> = Vec::new();
    for (start, &is_visible) in (0..).step_by(GROUP).zip(visible_groups) {
        if !is_visible {
            continue;
        }
        let end = face_count.min(start + GROUP as u32);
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
        let visible = [true, false, true, false, false, false, false, true];
        assert_eq!(kept_ranges(&visible, 30), [0..12, 28..30]);
    }
}
