//! A square of pixels with a depth for each, and the shapes that are drawn into it.
//!
//! Places are in pixels from the bottom left corner. Depth is in pixels too, and grows towards the
//! viewer.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::render::Image;

/// A colour's channels run from 0 to 255.
pub(super) type Colour = Vec3;

/// Of two faces in one plane, rounding must not decide pixel by pixel. The first stays.
const SAME_DEPTH: f32 = 0.05;

pub(super) struct Raster {
    side: usize,
    colours: Vec<[u8; 3]>,
    depths: Vec<f32>,
}

impl Raster {
    pub fn new(side: usize, background: [u8; 3]) -> Self {
        Self {
            side,
            colours: vec![background; side * side],
            depths: vec![f32::NEG_INFINITY; side * side],
        }
    }

    pub fn is_blank(&self) -> bool {
        !self.depths.iter().any(|depth| depth.is_finite())
    }

    /// `keeps` is given a pixel's weights of the three corners.
    pub fn triangle(&mut self, corners: [Vec3; 3], colour: Colour, keeps: impl Fn(Vec3) -> bool) {
        let [a, b, c] = corners.map(Vec3::xy);
        let area = (b - a).perp_dot(c - a);
        if !area.is_normal() {
            return;
        }
        let depths = Vec3::from(corners.map(|corner| corner.z));
        for (pixel, centre) in self.pixels_in(a.min(b).min(c), a.max(b).max(c)) {
            let [a, b, c] = [a - centre, b - centre, c - centre];
            let weights = Vec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
            if weights.min_element() >= 0.0 && keeps(weights) {
                self.put(pixel, weights.dot(depths), colour);
            }
        }
    }

    /// It is drawn as a tube, which so wins over the face that it lies on.
    pub fn line(&mut self, [from, to]: [Vec3; 2], radius: f32, colour: Colour) {
        // A long line is drawn in pieces, whose boxes are far smaller than its own.
        let length = from.xy().distance(to.xy());
        let pieces = (length / (8.0 * radius)).clamp(1.0, self.side as f32) as usize;
        let at = |piece: usize| from.lerp(to, piece as f32 / pieces as f32);
        for piece in 0..pieces {
            self.capsule([at(piece), at(piece + 1)], radius, |_| colour);
        }
    }

    /// `colour_facing` gives the colour for a normal.
    pub fn ball(&mut self, centre: Vec3, radius: f32, colour_facing: impl Fn(Vec3) -> Colour) {
        self.capsule([centre; 2], radius, colour_facing);
    }

    fn capsule(
        &mut self,
        [from, to]: [Vec3; 2],
        radius: f32,
        colour_facing: impl Fn(Vec3) -> Colour,
    ) {
        if !(from.is_finite() && to.is_finite()) {
            return;
        }
        let (low, high) = (from.min(to).xy() - radius, from.max(to).xy() + radius);
        let along = (to - from).xy();
        let length_squared = along.length_squared().max(f32::MIN_POSITIVE);
        for (pixel, centre) in self.pixels_in(low, high) {
            let share = (centre - from.xy()).dot(along) / length_squared;
            let nearest = from.lerp(to, share.clamp(0.0, 1.0));
            let aside = (centre - nearest.xy()) / radius;
            if aside.length_squared() <= 1.0 {
                let normal = aside.extend((1.0 - aside.length_squared()).sqrt());
                self.put(pixel, nearest.z + radius * normal.z, colour_facing(normal));
            }
        }
    }

    /// Darkens what stands out by more than `step` from something `width` pixels beside it.
    pub fn outline(&mut self, width: usize, step: f32, brightness: f32) {
        let (side, depths) = (self.side, &self.depths);
        for row in width..side - width {
            for pixel in row * side + width..(row + 1) * side - width {
                // On a slope, one neighbour is as much nearer as the other is further.
                let stands_out = |reach: usize| {
                    2.0 * depths[pixel] - depths[pixel - reach] - depths[pixel + reach] > step
                };
                if stands_out(width) || stands_out(width * side) {
                    let colour = &mut self.colours[pixel];
                    *colour = colour.map(|channel| (f32::from(channel) * brightness) as u8);
                }
            }
        }
    }

    /// Each pixel of the image is the mean of `samples` by `samples` of these.
    pub fn shrunk(&self, samples: usize) -> Image {
        let side = self.side / samples;
        let mut pixels = Vec::with_capacity(side * side);
        for band in self.colours.chunks(self.side * samples).rev() {
            for left in (0..self.side).step_by(samples) {
                let rows = band.chunks(self.side);
                let square = rows.flat_map(|row| &row[left..left + samples]);
                let sum: Vec3 = square.map(|colour| Vec3::from(colour.map(f32::from))).sum();
                pixels.push(bytes_of(sum / (samples * samples) as f32));
            }
        }
        Image {
            size: [side as u32; 2],
            pixels,
            opacities: None,
            legend_colours: Vec::new(),
        }
    }

    /// Returns the index and the centre of each pixel whose centre lies in a box.
    fn pixels_in(&self, low: Vec2, high: Vec2) -> impl Iterator<Item = (usize, Vec2)> + use<> {
        let side = self.side;
        let span = |low: f32, high: f32| -> Range<usize> {
            (low + 0.5) as usize..((high + 0.5) as usize).min(side)
        };
        let columns = span(low.x, high.x);
        span(low.y, high.y).flat_map(move |row| {
            let centre = move |column| Vec2::new(column as f32, row as f32) + 0.5;
            columns
                .clone()
                .map(move |column| (row * side + column, centre(column)))
        })
    }

    fn put(&mut self, pixel: usize, depth: f32, colour: Colour) {
        if depth > self.depths[pixel] + SAME_DEPTH {
            (self.depths[pixel], self.colours[pixel]) = (depth, bytes_of(colour));
        }
    }
}

fn bytes_of(colour: Colour) -> [u8; 3] {
    colour.to_array().map(|channel| (channel + 0.5) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    const WHITE: [u8; 3] = [255; 3];

    #[test]
    fn the_nearer_triangle_wins_in_any_order_and_the_top_row_comes_first() {
        let upper_half =
            |depth| [[-9.0, 1.0], [9.0, 1.0], [1.0, 30.0]].map(|[x, y]| Vec3::new(x, y, depth));
        for depths in [[1.0, 2.0], [2.0, 1.0]] {
            let mut raster = Raster::new(2, WHITE);
            for depth in depths {
                raster.triangle(upper_half(depth), Vec3::splat(depth), |_| true);
            }
            assert_eq!(raster.shrunk(1).pixels, [[2; 3], [2; 3], WHITE, WHITE]);
            assert_eq!(raster.shrunk(2).pixels, [[129; 3]]);
        }
    }

    #[test]
    fn what_lies_nowhere_or_far_off_draws_nothing() {
        let mut raster = Raster::new(8, WHITE);
        for bad in [Vec3::NAN, Vec3::INFINITY] {
            raster.triangle([Vec3::ZERO, 8.0 * Vec3::X, bad], Vec3::ZERO, |_| true);
            raster.line([Vec3::ONE, bad], 1.0, Vec3::ZERO);
        }
        raster.line([Vec3::splat(20.0), Vec3::splat(1e18)], 1.0, Vec3::ZERO);
        raster.ball(Vec3::splat(-5.0), 2.0, |_| Vec3::ZERO);
        assert!(raster.is_blank());
    }
}
