//! A conservative depth buffer for occlusion culling.
//!
//! It may call a hidden face visible, but never a visible face hidden, so culling cannot change
//! the picture. A face writes the depth of its farthest corner at the pixel centres that it covers.
//! A face is occluded only if something well nearer than its nearest corner lies at every pixel of
//! its bounding box, and at one more on each side, which allows for the adapter's own rounding.
//!
//! Coordinates and depths are in pixels, and depth grows towards the viewer. Four pixels of a row
//! are handled at a time, with vector instructions.

use std::ops::Range;

use glam::{BVec4A, Vec3A, Vec4};

/// A face over more pixels than this is always drawn, and occludes nothing.
const MOST_PIXELS: usize = 1024;
/// An occluder must be nearer by this many pixels, which is more than any face's depth bias.
const DEPTH_MARGIN: f32 = 4.0;
/// Adding this to a small positive number rounds it into the mantissa's lowest bits. That converts
/// four numbers at once, where a cast would check the range of each.
const ROUNDING_OFFSET: f32 = (1 << 23) as f32;
const MANTISSA_BITS: u32 = (1 << 23) - 1;
const LANES: Vec4 = Vec4::new(0.0, 1.0, 2.0, 3.0);

/// The projected corners of a quad. A triangle repeats its last.
pub(super) type Face = [Vec3A; 4];

/// A bounding box around some faces.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    low: Vec3A,
    high: Vec3A,
    /// The sum of the corners shows whether any is NaN, which `min` and `max` may lose.
    sum: Vec3A,
}

impl Bounds {
    #[inline(always)]
    pub fn of(face: Face) -> Self {
        let [a, b, c, d] = face;
        Self {
            low: a.min(b).min(c.min(d)),
            high: a.max(b).max(c.max(d)),
            sum: a + b + (c + d),
        }
    }

    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            sum: self.sum + other.sum,
        }
    }
}

struct PixelRect {
    columns: Range<usize>,
    rows: Range<usize>,
}

/// Holds a depth for each pixel, at or before which something opaque is known to lie.
pub(super) struct DepthBuffer {
    /// The width and the height, twice, to clamp both corners of a rectangle at once.
    limits: Vec4,
    /// Rows are padded, so that four pixels can be read from any column on.
    row_length: usize,
    pixels: Vec<f32>,
}

impl DepthBuffer {
    pub fn new(size: [usize; 2]) -> Self {
        let [width, height] = size;
        let row_length = width + 4;
        Self {
            limits: Vec4::from([width, height, width, height].map(|side| side as f32)),
            row_length,
            pixels: vec![f32::NEG_INFINITY; row_length * height],
        }
    }

    /// Keeps the nearer of the two buffers' depths at each pixel.
    pub fn merge(&mut self, other: &Self) {
        for (own, &other) in self.pixels.iter_mut().zip(&other.pixels) {
            // Unlike `f32::max`, this compiles to one vector instruction.
            *own = if other > *own { other } else { *own };
        }
    }

    /// Returns the pixels whose centres lie within `padding` of the box. Returns `None` if they
    /// are too many, or if a corner could not be projected.
    #[inline(always)]
    fn pixels_under(&self, bounds: Bounds, padding: f32) -> Option<PixelRect> {
        let Bounds { low, high, sum } = bounds;
        let outwards = Vec4::new(-1.0, -1.0, 1.0, 1.0);
        let sides = Vec4::new(low.x, low.y, high.x, high.y) + padding * outwards;
        let clamped = sides.max(Vec4::ZERO).min(self.limits);
        let [left, top, right, bottom] = (clamped + ROUNDING_OFFSET)
            .to_array()
            .map(|rounded| (rounded.to_bits() & MANTISSA_BITS) as usize);
        let (columns, rows) = (left..right, top..bottom);
        if sum.is_finite() && columns.len() * rows.len() <= MOST_PIXELS {
            Some(PixelRect { columns, rows })
        } else {
            None
        }
    }

    #[inline(always)]
    pub fn rasterise(&mut self, face: Face) {
        let bounds = Bounds::of(face);
        let Some(PixelRect { columns, rows }) = self.pixels_under(bounds, 0.0) else {
            return;
        };
        let farthest = Vec4::splat(bounds.low.z);
        let mut column = columns.start;
        while column < columns.end {
            let centres = LANES + (to_float(column) + 0.5);
            let x = face.map(|corner| corner.x - centres);
            for row in rows.clone() {
                let y = face.map(|corner| corner.y - (to_float(row) + 0.5));
                let depths = Vec4::select(contains(x, y), farthest, Vec4::NEG_INFINITY);
                let pixels = &mut self.pixels[row * self.row_length + column..][..4];
                Vec4::from_slice(pixels).max(depths).write_to_slice(pixels);
            }
            column += 4;
        }
    }

    /// Whether nothing inside the box can be seen. That is so of a box outside the picture too.
    #[inline(always)]
    pub fn occludes(&self, bounds: Bounds) -> bool {
        let Some(PixelRect { columns, rows }) = self.pixels_under(bounds, 1.0) else {
            return false;
        };
        let nearest = Vec4::splat(bounds.high.z + DEPTH_MARGIN);
        let mut column = columns.start;
        while column < columns.end {
            let mut farthest = Vec4::INFINITY;
            for row in rows.clone() {
                let pixels = &self.pixels[row * self.row_length + column..][..4];
                farthest = farthest.min(Vec4::from_slice(pixels));
            }
            let is_in_box = LANES.cmplt(Vec4::splat(to_float(columns.end - column)));
            if (farthest.cmple(nearest) & is_in_box).any() {
                return false;
            }
            column += 4;
        }
        true
    }
}

/// Converts through `i32`, which takes one instruction where `usize` takes several.
#[inline(always)]
fn to_float(pixels: usize) -> f32 {
    pixels as i32 as f32
}

/// Tests four points of a row against the two triangles that a face is drawn as. `x` and `y` give
/// each corner relative to the points. A point is inside a triangle if it lies on the same side of
/// all three edges, whichever way the triangle faces.
#[inline(always)]
fn contains(x: [Vec4; 4], y: [f32; 4]) -> BVec4A {
    let side = |from: usize, to: usize| x[from] * y[to] - x[to] * y[from];
    // The `^` rejects a triangle with no area, for which both tests would pass.
    let same_side = |a: Vec4, b: Vec4, c: Vec4| {
        a.min(b).min(c).cmpge(Vec4::ZERO) ^ a.max(b).max(c).cmple(Vec4::ZERO)
    };
    let diagonal = side(0, 2);
    same_side(side(0, 1), side(1, 2), -diagonal) | same_side(diagonal, side(2, 3), side(3, 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(low: f32, high: f32, depth: f32) -> Face {
        [[low, low], [high, low], [high, high], [low, high]].map(|[x, y]| Vec3A::new(x, y, depth))
    }

    #[test]
    fn only_what_lies_well_behind_and_well_inside_is_occluded() {
        let mut depths = DepthBuffer::new([20, 20]);
        depths.rasterise(square(2.0, 12.0, 0.0));
        let occludes = |face| depths.occludes(Bounds::of(face));
        assert!(occludes(square(4.0, 6.0, -10.0)), "behind");
        assert!(occludes(square(30.0, 32.0, 9.0)), "outside the picture");
        assert!(!occludes(square(2.0, 12.0, 0.0)), "the occluder itself");
        assert!(!occludes(square(4.0, 6.0, -2.0)), "only just behind");
        assert!(!occludes(square(10.0, 12.0, -10.0)), "at the border");
        let mut lost = square(5.0, 5.0, -10.0);
        lost[0] = Vec3A::NAN;
        assert!(!occludes(lost), "with a corner that has no place");
    }

    #[test]
    fn a_triangle_occludes_only_its_own_half() {
        let mut depths = DepthBuffer::new([20, 20]);
        let [a, b, c, _] = square(0.0, 20.0, 0.0);
        depths.rasterise([a, b, c, c]);
        let occludes = |x, y| {
            let face = square(0.0, 1.0, -10.0).map(|corner| corner + Vec3A::new(x, y, 0.0));
            depths.occludes(Bounds::of(face))
        };
        assert!(occludes(14.0, 4.0));
        assert!(!occludes(4.0, 14.0));
    }
}
