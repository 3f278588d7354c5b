//! Finds the pixel centres in triangles, four triangles at a time.
//!
//! A large model's triangles have a pixel or none, so each takes a lane of the vector
//! instructions, and the four step through their bounding boxes together.

use std::ops::Range;

use fringeview_analysis::Extent;
use glam::{Vec2, Vec2Swizzles, Vec4};

/// Adding this to a small positive number rounds it into the mantissa's lowest bits. That converts
/// four numbers at once, where a cast would check the range of each.
const ROUNDING_OFFSET: f32 = (1 << 23) as f32;
const MANTISSA_BITS: u32 = (1 << 23) - 1;

#[derive(Debug, Clone, Copy)]
pub struct FourPoints {
    pub x: Vec4,
    pub y: Vec4,
    pub z: Vec4,
}

/// The size of a grid of pixels, whose centres lie at halves.
#[derive(Debug, Clone, Copy)]
pub struct Grid {
    pub width: usize,
    pub height: usize,
}

#[derive(Debug, Clone, Copy)]
pub struct Fragment {
    /// Which of the four triangles it is of.
    pub lane: usize,
    pub column: usize,
    pub row: usize,
    /// Whether the centre lies inside by more than the slack. Otherwise it is that near to a side.
    pub is_sure: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct FourTriangles(pub [FourPoints; 3]);

impl Grid {
    pub fn corners(self) -> [Vec2; 2] {
        [Vec2::ZERO, Vec2::new(self.width as f32, self.height as f32)]
    }

    /// Returns the columns and the rows whose centres lie within `padding` of a box.
    #[inline]
    pub fn under(self, extent: Extent, padding: f32) -> [Range<usize>; 2] {
        let (low, high, [_, size]) = (extent.low - padding, extent.high + padding, self.corners());
        let limits = Vec4::new(size.x, size.y, size.x, size.y);
        let [left, bottom, right, top] =
            whole(rounded(Vec4::new(low.x, low.y, high.x, high.y), limits));
        [left..right, bottom..top]
    }

    /// Returns the two columns and the two rows whose centres are nearest to a point.
    #[inline]
    pub fn around(self, point: Vec2) -> [[usize; 2]; 2] {
        let [_, size] = self.corners();
        let [column, row, ..] = whole(rounded(point.xyxy(), size.xyxy()));
        [
            [column.saturating_sub(1), column.min(self.width - 1)],
            [row.saturating_sub(1), row.min(self.height - 1)],
        ]
    }
}

/// Returns the nearest whole numbers from zero to the limits, plus [`ROUNDING_OFFSET`].
#[inline(always)]
fn rounded(numbers: Vec4, limits: Vec4) -> Vec4 {
    numbers.max(Vec4::ZERO).min(limits) + ROUNDING_OFFSET
}

#[inline(always)]
fn whole(rounded: Vec4) -> [usize; 4] {
    let bits = |number: f32| (number.to_bits() & MANTISSA_BITS) as usize;
    [
        bits(rounded.x),
        bits(rounded.y),
        bits(rounded.z),
        bits(rounded.w),
    ]
}

/// A side of each triangle, as a linear function that is positive inside.
struct Side {
    at_first_centre: Vec4,
    per_column: Vec4,
    per_row: Vec4,
    slack: Vec4,
}

impl FourTriangles {
    /// Returns the two halves that quads are drawn as.
    #[inline(always)]
    pub fn halves([a, b, c, d]: [FourPoints; 4]) -> [Self; 2] {
        [Self([a, b, c]), Self([a, c, d])]
    }

    /// Returns the vectors across them that are twice as long as their areas.
    #[inline(always)]
    pub fn normals(&self) -> FourPoints {
        let [a, b, c] = self.0;
        let from_first = |to: FourPoints| (to.x - a.x, to.y - a.y, to.z - a.z);
        let ((bx, by, bz), (cx, cy, cz)) = (from_first(b), from_first(c));
        FourPoints {
            x: by * cz - bz * cy,
            y: bz * cx - bx * cz,
            z: bx * cy - by * cx,
        }
    }

    /// Returns the widths and the heights of their bounding boxes, added up.
    #[inline(always)]
    pub fn girths(&self) -> Vec4 {
        let [a, b, c] = self.0;
        a.x.max(b.x).max(c.x) - a.x.min(b.x).min(c.x)
            + (a.y.max(b.y).max(c.y) - a.y.min(b.y).min(c.y))
    }

    /// Visits the centres that lie in the triangles whose bits are set in `lanes`, or within
    /// `slack` of them. A triangle with a NaN has none.
    #[inline(always)]
    pub fn each_fragment(
        &self,
        lanes: u32,
        grid: Grid,
        slack: f32,
        mut visit: impl FnMut(Fragment),
    ) {
        let ([a, b, c], [_, size]) = (self.0, grid.corners());
        let span = |a: Vec4, b: Vec4, c: Vec4, limit: f32| {
            let first = rounded(a.min(b).min(c) - slack, Vec4::splat(limit));
            (
                first,
                rounded(a.max(b).max(c) + slack, Vec4::splat(limit)) - first,
            )
        };
        let ((left, widths), (bottom, heights)) =
            (span(a.x, b.x, c.x, size.x), span(a.y, b.y, c.y, size.y));
        let area = self.normals().z;
        let is_lane = glam::BVec4A::new(
            lanes & 1 != 0,
            lanes & 2 != 0,
            lanes & 4 != 0,
            lanes & 8 != 0,
        );
        let has_centres = is_lane & (widths * heights).cmpgt(Vec4::ZERO) & area.cmpeq(area);
        if !has_centres.any() {
            return;
        }
        let widths = Vec4::select(has_centres, widths, Vec4::ZERO);
        let heights = Vec4::select(has_centres, heights, Vec4::ZERO);
        let (x, y) = (left - ROUNDING_OFFSET + 0.5, bottom - ROUNDING_OFFSET + 0.5);
        let turn = Vec4::ONE.copysign(area);
        let side = |from: FourPoints, to: FourPoints| {
            let (per_column, per_row) = (turn * (from.y - to.y), turn * (to.x - from.x));
            Side {
                at_first_centre: per_column * (x - from.x) + per_row * (y - from.y),
                per_column,
                per_row,
                slack: slack * (per_column.abs() + per_row.abs()),
            }
        };
        let sides = [side(a, b), side(b, c), side(c, a)];
        let (lefts, bottoms) = (whole(left), whole(bottom));
        let (width, height) = (widths.max_element() as i32, heights.max_element() as i32);
        // Which pixels are inside follows no pattern, so they are found with no branch, in blocks.
        let mut block = [0, 0];
        while block[1] < height {
            let (mut found, mut sure) = (0_u64, 0_u64);
            for row in block[1]..height.min(block[1] + 4) {
                let up = Vec4::splat(row as f32);
                for column in block[0]..width.min(block[0] + 4) {
                    let across = Vec4::splat(column as f32);
                    let mut may_hold = up.cmplt(heights) & across.cmplt(widths);
                    let mut holds = may_hold;
                    for side in &sides {
                        let height =
                            side.at_first_centre + side.per_row * up + side.per_column * across;
                        may_hold &= height.cmpge(-side.slack);
                        holds &= height.cmpgt(side.slack);
                    }
                    let shift = 16 * (row & 3) + 4 * (column & 3);
                    found |= u64::from(may_hold.bitmask()) << shift;
                    sure |= u64::from(holds.bitmask()) << shift;
                }
            }
            while found != 0 {
                let bit = found.trailing_zeros() as usize;
                found &= found - 1;
                let lane = bit % 4;
                visit(Fragment {
                    lane,
                    column: lefts[lane] + block[0] as usize + bit / 4 % 4,
                    row: bottoms[lane] + block[1] as usize + bit / 16,
                    is_sure: sure >> bit & 1 == 1,
                });
            }
            block = if block[0] + 4 < width {
                [block[0] + 4, block[1]]
            } else {
                [0, block[1] + 4]
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pixels_around_a_point_are_neighbours_within_the_grid() {
        let grid = Grid {
            width: 4,
            height: 3,
        };
        assert_eq!(grid.around(Vec2::new(1.5, 1.4)), [[1, 2], [0, 1]]);
        assert_eq!(grid.around(Vec2::new(0.2, 9.0)), [[0, 0], [2, 2]]);
    }

    #[test]
    fn a_centre_on_a_side_is_found_but_is_not_sure() {
        let point = |x: f32, y: f32| FourPoints {
            x: Vec4::new(x, x, y, f32::NAN),
            y: Vec4::new(y, y, x, y),
            z: Vec4::ZERO,
        };
        let triangles = FourTriangles([point(0.0, 0.0), point(2.0, 0.0), point(0.0, 2.0)]);
        let mut found = Vec::new();
        triangles.each_fragment(
            0b1101,
            Grid {
                width: 9,
                height: 1,
            },
            0.01,
            |fragment| {
                found.push((
                    fragment.lane,
                    fragment.column,
                    fragment.row,
                    fragment.is_sure,
                ));
            },
        );
        assert_eq!(
            found,
            [
                (0, 0, 0, true),
                (2, 0, 0, true),
                (0, 1, 0, false),
                (2, 1, 0, false)
            ]
        );
    }
}
