//! A conservative depth buffer for occlusion culling.
//!
//! Depths are in pixels, and grow towards the viewer. All cores share the buffer with no lock. A
//! race can lose the nearer of two depths, which costs a triangle too many and never one too few.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_analysis::Extent;
use fringeview_view::Grid;
use rayon::prelude::*;

const PIXELS_PER_TASK: usize = 1 << 16;

/// Holds a depth for each pixel, at or before which something opaque is sure to be drawn.
pub(super) struct DepthBuffer {
    pub grid: Grid,
    pixels: Vec<AtomicU32>,
}

impl DepthBuffer {
    pub fn new([width, height]: [u32; 2]) -> Self {
        let grid = Grid {
            width: width as usize,
            height: height as usize,
        };
        let pixels = (0..grid.width * grid.height)
            .into_par_iter()
            .with_min_len(PIXELS_PER_TASK);
        Self {
            grid,
            pixels: pixels
                .map(|_| AtomicU32::new(f32::NEG_INFINITY.to_bits()))
                .collect(),
        }
    }

    #[inline(always)]
    pub fn at(&self, pixel: usize) -> f32 {
        f32::from_bits(self.pixels[pixel].load(Relaxed))
    }

    #[inline(always)]
    pub fn set(&self, pixel: usize, depth: f32) {
        self.pixels[pixel].store(depth.to_bits(), Relaxed);
    }

    /// Whether each pixel within `padding` of a box has something before it by more than `margin`.
    #[inline]
    pub fn occludes(&self, extent: Extent, padding: f32, margin: f32) -> bool {
        let ([columns, mut rows], nearest) =
            (self.grid.under(extent, padding), extent.high.z + margin);
        rows.all(|row| {
            let mut pixels = self.pixels[row * self.grid.width..][columns.clone()].iter();
            pixels.all(|pixel| f32::from_bits(pixel.load(Relaxed)) > nearest)
        })
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;

    #[test]
    fn only_what_lies_behind_at_every_pixel_is_occluded() {
        let depths = DepthBuffer::new([4, 1]);
        depths.set(1, 0.0);
        depths.set(2, 0.0);
        let occludes = |left, right, depth| {
            depths.occludes(
                Extent {
                    low: Vec3::new(left, 0.0, depth),
                    high: Vec3::new(right, 1.0, depth),
                },
                0.1,
                1.0,
            )
        };
        assert!(occludes(1.0, 3.0, -2.0), "behind");
        assert!(occludes(5.0, 7.0, 9.0), "outside the picture");
        assert!(!occludes(1.0, 3.0, -0.5), "only just behind");
        assert!(
            !occludes(1.0, 3.45, -2.0),
            "near the centre of a free pixel"
        );
    }
}
