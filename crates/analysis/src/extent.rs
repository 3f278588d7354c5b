//! Boxes along the axes, and an order in which near points mostly follow each other.

use glam::{Affine3A, DVec3, Vec3, Vec3A, Vec4};

/// Solvers write coordinates of this size for nodes that they have lost.
pub const FARTHEST_PLACE: f32 = 1e18;
/// A few steps in single precision are off by less than this share of their largest number.
pub const ROUNDING: f32 = 8.0 * f32::EPSILON;

/// Whether a node is at a place at all, and not lost.
#[inline]
pub fn is_valid_place(place: DVec3) -> bool {
    place.abs().cmplt(DVec3::splat(FARTHEST_PLACE.into())).all()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    pub low: Vec3,
    pub high: Vec3,
}

impl Extent {
    pub const NOTHING: Self = Self {
        low: Vec3::INFINITY,
        high: Vec3::NEG_INFINITY,
    };

    /// The box is rounded outwards.
    #[inline]
    pub fn new(low: DVec3, high: DVec3) -> Self {
        let rounding = f64::from(f32::EPSILON) * low.abs().max(high.abs());
        Self {
            low: (low - rounding).as_vec3(),
            high: (high + rounding).as_vec3(),
        }
    }

    #[inline]
    pub fn of_point(point: Vec3) -> Self {
        Self {
            low: point,
            high: point,
        }
    }

    #[inline]
    pub fn around(extents: impl IntoIterator<Item = Self>) -> Self {
        let (mut low, mut high) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY);
        for extent in extents {
            (low, high) = (low.min(extent.low.into()), high.max(extent.high.into()));
        }
        Self {
            low: low.into(),
            high: high.into(),
        }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.low.x > self.high.x
    }

    #[inline]
    pub fn joined(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
        }
    }

    #[inline]
    pub fn holds(&self, point: Vec3) -> bool {
        (self.low.cmple(point) & point.cmple(self.high)).all()
    }

    /// Returns a box around each of its points plus `factor` times each of the other's.
    #[inline]
    pub fn moved_by(self, other: Self, factor: f32) -> Self {
        let (one, another) = (factor * other.low, factor * other.high);
        Self {
            low: self.low + one.min(another),
            high: self.high + one.max(another),
        }
    }

    /// Returns a box around its mapped points, however their sums are rounded.
    #[inline]
    pub fn mapped(self, map: &Affine3A) -> Self {
        let (middle, reach) = self.middle_and_reach();
        let centre = map.transform_point3a(middle);
        let reach = map.matrix3.abs() * reach + ROUNDING * map.translation.abs();
        Self {
            low: (centre - reach).into(),
            high: (centre + reach).into(),
        }
    }

    /// Returns the least and the greatest value that a plane's equation can have in it.
    #[inline]
    pub fn depths(self, plane: Vec4) -> [f32; 2] {
        let ((middle, reach), normal) = (self.middle_and_reach(), Vec3A::from_vec4(plane));
        let centre = normal.dot(middle) + plane.w;
        let reach = normal.abs().dot(reach) + ROUNDING * plane.w.abs();
        [centre - reach, centre + reach]
    }

    #[inline]
    fn middle_and_reach(self) -> (Vec3A, Vec3A) {
        let (low, high) = (Vec3A::from(self.low), Vec3A::from(self.high));
        let rounding = ROUNDING * low.abs().max(high.abs());
        (0.5 * (low + high), 0.5 * (high - low) + rounding)
    }

    /// Returns a function that numbers its points along a Z-shaped curve, with at most 21 bits for
    /// each axis.
    pub(crate) fn z_order(self, bits_per_axis: u32) -> impl Fn(Vec3) -> u64 + Sync {
        let last = ((1 << bits_per_axis) - 1) as f32;
        let scale = last / (self.high - self.low).max_element();
        move |point| {
            let steps = scale * (point - self.low);
            let spread = |step: f32| spread_bits(step.min(last) as u32);
            spread(steps.x) | spread(steps.y) << 1 | spread(steps.z) << 2
        }
    }
}

/// Puts two zeros before each bit.
#[inline]
fn spread_bits(number: u32) -> u64 {
    let steps = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    steps
        .into_iter()
        .fold(u64::from(number), |bits, (shift, mask)| {
            (bits | bits << shift) & mask
        })
}
