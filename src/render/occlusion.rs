//! Spares a software adapter the faces that others cover. It spends ten times as long on a face as this does.
//!
//! Each face notes its farthest depth at the pixel centres that it covers. A face is left out only where something
//! nearer than all of it lies at every pixel that it could touch, and one more on each side.

use std::ops::Range;
use std::sync::atomic::{AtomicI32, Ordering::Relaxed};

use glam::{Vec2, Vec3A, Vec4};
use rayon::prelude::*;

use super::draw_calls::DrawCall;
use super::pipelines::Pass;
use crate::scene::Item;

/// Faces are kept or left out in runs of this many, since each gap costs a draw.
const RUN: usize = 16;
const RUNS_PER_TASK: usize = 256;
/// A face over more pixels than this is always drawn, and covers nothing.
const MOST_PIXELS: usize = 1024;
/// In pixels of depth: more than any face is lifted by.
const MARGIN: i32 = 4;
/// Adding this rounds a number into the lowest bits, four at a time, where each cast would check its range.
const WHOLE: f32 = (1 << 23) as f32;

/// Narrows the `runs` of the calls that draw plain opaque faces.
pub(super) fn leave_out_covered(calls: &mut [DrawCall], items: &[Item], size: [u32; 2]) {
    let is_plain = |call: &&mut DrawCall| {
        let variant = call.variant;
        matches!(variant.pass, Pass::Faces { .. })
            && !(variant.blended || variant.clipped || variant.by_parts || variant.thinned)
    };
    let depths = Depths::new(size.map(|side| side as usize));
    // What an earlier call draws is not left out for a later one, so only one call's vertices are held.
    for call in calls.iter_mut().filter(is_plain) {
        let (item, project) = (&items[call.item], call.uniforms.projection());
        let positions = item.patch.positions.par_iter().enumerate().with_min_len(RUN * RUNS_PER_TASK);
        let points: Vec<Vec3A> = positions.map(|(vertex, &at)| project(at.into(), item.displacement(vertex))).collect();
        let faces = |run: usize| {
            let shown = (RUN * run..item.patch.corners.len().min(RUN * run + RUN)).filter(|&face| item.shows(face));
            shown.map(|face| item.patch.corners[face].map(|vertex| points[vertex as usize]))
        };
        let runs = (0..item.patch.corners.len().div_ceil(RUN)).into_par_iter().with_min_len(RUNS_PER_TASK);
        runs.clone().for_each(|run| faces(run).for_each(|face| depths.note(face)));
        let kept: Vec<bool> = runs.map(|run| faces(run).any(|face| !depths.covers(face))).collect();
        call.runs = joined(&kept, call.quads);
    }
}

fn joined(kept: &[bool], count: u32) -> Vec<Range<u32>> {
    let mut ranges: Vec<Range<u32>> = Vec::new();
    for (start, _) in (0..).step_by(RUN).zip(kept).filter(|(_, kept)| **kept) {
        let end = count.min(start + RUN as u32);
        match ranges.last_mut() {
            Some(last) if last.end == start => last.end = end,
            _ => ranges.push(start..end),
        }
    }
    ranges
}

/// For each pixel, a depth that something is nearer than. Depth grows towards the viewer.
struct Depths {
    size: [usize; 2],
    pixels: Vec<AtomicI32>,
}

/// The pixel centres inside a face's box, and its farthest and nearest depth.
struct Reach {
    columns: Range<usize>,
    rows: Range<usize>,
    depths: [i32; 2],
}

impl Depths {
    fn new(size: [usize; 2]) -> Self {
        Self { size, pixels: (0..size[0] * size[1]).map(|_| AtomicI32::new(i32::MIN)).collect() }
    }

    /// `None` for a face that is too large, or has a corner with no place.
    #[inline(always)]
    fn reach(&self, [a, b, c, d]: [Vec3A; 4], spread: f32) -> Option<Reach> {
        let (low, high) = (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
        let [width, height] = self.size.map(|side| side as f32);
        let ends = Vec4::new(low.x, low.y, high.x, high.y) + spread * Vec4::new(-1.0, -1.0, 1.0, 1.0);
        let inside = ends.max(Vec4::ZERO).min(Vec4::new(width, height, width, height));
        let [left, top, right, bottom] = (inside + WHOLE).to_array().map(|sum| (sum.to_bits() & 0x7f_ffff) as usize);
        let (columns, rows) = (left..right, top..bottom);
        let is_usable = (a + b + c + d).is_finite() && columns.len() * rows.len() <= MOST_PIXELS;
        is_usable.then_some(Reach { columns, rows, depths: [low.z as i32, high.z as i32] })
    }

    #[inline(always)]
    fn note(&self, face: [Vec3A; 4]) {
        let Some(Reach { columns, rows, depths: [farthest, _] }) = self.reach(face, 0.0) else { return };
        for row in rows.filter(|_| !columns.is_empty()) {
            for (column, pixel) in columns.clone().zip(&self.pixels[row * self.size[0] + columns.start..]) {
                if pixel.load(Relaxed) < farthest && holds(face, Vec2::new(column as f32, row as f32) + 0.5) {
                    pixel.fetch_max(farthest, Relaxed);
                }
            }
        }
    }

    #[inline(always)]
    fn covers(&self, face: [Vec3A; 4]) -> bool {
        self.reach(face, 1.0).is_some_and(|Reach { columns, mut rows, depths: [_, nearest] }| {
            let is_nearer = |pixel: &AtomicI32| pixel.load(Relaxed) > nearest.saturating_add(MARGIN);
            rows.all(|row| self.pixels[row * self.size[0]..][columns.clone()].iter().all(is_nearer))
        })
    }
}

/// Whether one of the two triangles that the face is drawn as has the point.
#[inline(always)]
fn holds(face: [Vec3A; 4], point: Vec2) -> bool {
    let [a, b, c, d] = face.map(|corner| corner.truncate() - point);
    let within = |sides: [f32; 3]| {
        let (least, most) = (sides[0].min(sides[1]).min(sides[2]), sides[0].max(sides[1]).max(sides[2]));
        (least >= 0.0) != (most <= 0.0)
    };
    within([a.perp_dot(b), b.perp_dot(c), c.perp_dot(a)]) || within([a.perp_dot(c), c.perp_dot(d), d.perp_dot(a)])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(low: f32, high: f32, depth: f32) -> [Vec3A; 4] {
        [[low, low], [high, low], [high, high], [low, high]].map(|[x, y]| Vec3A::new(x, y, depth))
    }

    #[test]
    fn only_what_lies_well_behind_and_well_inside_is_covered() {
        let depths = Depths::new([20, 20]);
        depths.note(square(2.0, 12.0, 0.0));
        assert!(depths.covers(square(4.0, 6.0, -10.0)) && depths.covers(square(30.0, 32.0, 9.0)));
        let lost = [Vec3A::NAN, Vec3A::ONE, Vec3A::ONE, Vec3A::ONE].map(|corner| corner * Vec3A::new(5.0, 5.0, -10.0));
        for face in [square(2.0, 12.0, 0.0), square(4.0, 6.0, -2.0), square(10.0, 12.0, -10.0), lost] {
            assert!(!depths.covers(face), "{face:?}");
        }
        assert_eq!(joined(&[true, true, false, true], 50), [0..32, 48..50]);
    }

    #[test]
    fn a_triangle_covers_only_its_own_half() {
        let (depths, [a, b, c, _]) = (Depths::new([20, 20]), square(0.0, 20.0, 0.0));
        depths.note([a, b, c, c]);
        let at = |x, y| depths.covers(square(0.0, 1.0, -10.0).map(|corner| corner + Vec3A::new(x, y, 0.0)));
        assert!(at(14.0, 4.0) && !at(4.0, 14.0));
    }
}
