//! What faces cover, pixel by pixel.
//!
//! Each face notes its farthest depth at the pixel centres that it covers. A face counts as covered only where something
//! nearer than all of it lies at every pixel that it could touch, and one more on each side.

use std::ops::Range;

use glam::{Vec3A, Vec4};

/// A face over more pixels than this is always drawn, and covers nothing.
const MOST_PIXELS: usize = 1024;
/// In pixels of depth: more than any face is lifted by.
const MARGIN: f32 = 4.0;
/// Adding this rounds a number into the lowest bits, four at a time, where each cast would check its range.
const WHOLE: f32 = (1 << 23) as f32;
const ALONG_ROW: Vec4 = Vec4::new(0.0, 1.0, 2.0, 3.0);

/// A box around some faces.
#[derive(Clone, Copy)]
pub(super) struct Hull {
    low: Vec3A,
    high: Vec3A,
    /// Not finite where a corner has no place.
    sum: Vec3A,
}

impl Hull {
    #[inline(always)]
    pub fn of([a, b, c, d]: [Vec3A; 4]) -> Self {
        Self {
            low: a.min(b).min(c.min(d)),
            high: a.max(b).max(c.max(d)),
            sum: a + b + (c + d),
        }
    }

    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            sum: self.sum + other.sum,
        }
    }
}

/// For each pixel, a depth that something is nearer than. Depth grows towards the viewer.
pub(super) struct Depths {
    /// The width and the height, twice.
    limits: Vec4,
    /// Rows have room for four pixels from any column on.
    row_length: usize,
    pixels: Vec<f32>,
}

impl Depths {
    pub fn new([width, height]: [usize; 2]) -> Self {
        let limits = Vec4::from([width, height, width, height].map(|side| side as f32));
        Self {
            limits,
            row_length: width + 4,
            pixels: vec![f32::NEG_INFINITY; (width + 4) * height],
        }
    }

    pub fn include(&mut self, other: &Self) {
        self.pixels
            .iter_mut()
            .zip(&other.pixels)
            .for_each(|(own, &other)| *own = if other > *own { other } else { *own });
    }

    /// The columns and rows of the pixel centres inside. `None` where they are too many, or a corner has no place.
    #[inline(always)]
    fn reach(&self, Hull { low, high, sum }: Hull, spread: f32) -> Option<[Range<usize>; 2]> {
        let ends =
            Vec4::new(low.x, low.y, high.x, high.y) + spread * Vec4::new(-1.0, -1.0, 1.0, 1.0);
        let inside = ends.max(Vec4::ZERO).min(self.limits);
        let [left, top, right, bottom] = (inside + WHOLE)
            .to_array()
            .map(|sum| (sum.to_bits() & 0x7f_ffff) as usize);
        let (columns, rows) = (left..right, top..bottom);
        (sum.is_finite() && columns.len() * rows.len() <= MOST_PIXELS).then_some([columns, rows])
    }

    #[inline(always)]
    pub fn note(&mut self, face: [Vec3A; 4]) {
        let hull = Hull::of(face);
        let Some([columns, rows]) = self.reach(hull, 0.0) else {
            return;
        };
        let mut column = columns.start;
        while column < columns.end {
            let centres = ALONG_ROW + (column as i32 as f32 + 0.5);
            let across = face.map(|corner| corner.x - centres);
            for row in rows.clone() {
                let inside = holds(
                    across,
                    face.map(|corner| corner.y - (row as i32 as f32 + 0.5)),
                );
                let pixels = &mut self.pixels[row * self.row_length + column..][..4];
                let noted = Vec4::select(inside, Vec4::splat(hull.low.z), Vec4::NEG_INFINITY);
                Vec4::from_slice(pixels).max(noted).write_to_slice(pixels);
            }
            column += 4;
        }
    }

    #[inline(always)]
    pub fn covers(&self, hull: Hull) -> bool {
        let Some([columns, rows]) = self.reach(hull, 1.0) else {
            return false;
        };
        let mut column = columns.start;
        while column < columns.end {
            let pixels =
                |row: usize| Vec4::from_slice(&self.pixels[row * self.row_length + column..][..4]);
            let farthest = rows.clone().map(pixels).fold(Vec4::INFINITY, Vec4::min);
            let is_inside = ALONG_ROW.cmplt(Vec4::splat((columns.end - column) as i32 as f32));
            if (farthest.cmple(Vec4::splat(hull.high.z + MARGIN)) & is_inside).any() {
                return false;
            }
            column += 4;
        }
        true
    }
}

/// For four points in a row, from which the corners lie at `x` and `y`: whether one of the two triangles that the face
/// is drawn as has the point.
#[inline(always)]
fn holds(x: [Vec4; 4], y: [f32; 4]) -> glam::BVec4A {
    let side = |from: usize, to: usize| x[from] * y[to] - x[to] * y[from];
    let within = |a: Vec4, b: Vec4, c: Vec4| {
        a.min(b).min(c).cmpge(Vec4::ZERO) ^ a.max(b).max(c).cmple(Vec4::ZERO)
    };
    let diagonal = side(0, 2);
    within(side(0, 1), side(1, 2), -diagonal) | within(diagonal, side(2, 3), side(3, 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn square(low: f32, high: f32, depth: f32) -> [Vec3A; 4] {
        [[low, low], [high, low], [high, high], [low, high]].map(|[x, y]| Vec3A::new(x, y, depth))
    }

    #[test]
    fn only_what_lies_well_behind_and_well_inside_is_covered() {
        let mut depths = Depths::new([20, 20]);
        depths.note(square(2.0, 12.0, 0.0));
        let covers = |face| depths.covers(Hull::of(face));
        assert!(covers(square(4.0, 6.0, -10.0)) && covers(square(30.0, 32.0, 9.0)));
        let lost = [Vec3A::NAN, Vec3A::ONE, Vec3A::ONE, Vec3A::ONE]
            .map(|corner| corner * Vec3A::new(5.0, 5.0, -10.0));
        for face in [
            square(2.0, 12.0, 0.0),
            square(4.0, 6.0, -2.0),
            square(10.0, 12.0, -10.0),
            lost,
        ] {
            assert!(!covers(face), "{face:?}");
        }
    }

    #[test]
    fn a_triangle_covers_only_its_own_half() {
        let (mut depths, [a, b, c, _]) = (Depths::new([20, 20]), square(0.0, 20.0, 0.0));
        depths.note([a, b, c, c]);
        let at = |x, y| {
            depths.covers(Hull::of(
                square(0.0, 1.0, -10.0).map(|corner| corner + Vec3A::new(x, y, 0.0)),
            ))
        };
        assert!(at(14.0, 4.0) && !at(4.0, 14.0));
    }
}
