//! From places in the model to pixels, as the shaders do it.

use fringeview_analysis::{Extent, ROUNDING};
use glam::{Affine3A, DAffine3, Mat4, Vec2, Vec3, Vec3A, Vec4};

use super::item::Item;
use super::pose::{Instance, Pose};
use super::raster::FourPoints;
use crate::camera::Camera;

/// The near and far planes stay within this distance of the focus, in view space, so that stray
/// nodes cannot use up the precision of depth.
pub const DEPTH_LIMIT: f64 = 1e4;
/// The near plane lies closer to the eye than this share of the way to the focus.
const NEAREST_SHARE: f32 = 0.02;

/// Takes places that are measured from a frame's origin to pixels, with y upwards. Depth is in
/// pixels too, grows towards the viewer, and is linear across a triangle on the screen.
#[derive(Debug, Clone, Copy)]
pub struct Projection {
    to_view: Affine3A,
    convergence: f32,
    half_height: f32,
    /// Where the middle of the view lies.
    middle: Vec3,
}

impl Projection {
    /// `half_height` is that of the view, in pixels. They count from its middle.
    pub fn new(pose: &Pose, instance: &Instance, camera: &Camera, half_height: f32) -> Self {
        let to_view = camera.world_to_view()
            * instance.transform
            * DAffine3::from_translation(pose.frame.origin);
        Self {
            to_view: to_view.as_affine3a(),
            convergence: camera.convergence() as f32,
            half_height,
            middle: Vec3::ZERO,
        }
    }

    /// Returns it with pixels that count from a corner, which is measured from the view's middle.
    pub fn from_corner(self, corner: Vec2) -> Self {
        Self {
            middle: (-corner).extend(0.0),
            ..self
        }
    }

    /// The result is NaN behind the eye.
    #[inline]
    pub fn apply(&self, place: Vec3) -> Vec3 {
        let seen = self.to_view.transform_point3(place);
        let distance = self.distance(seen.z);
        if distance > 0.0 {
            seen * self.half_height / distance + self.middle
        } else {
            Vec3::NAN
        }
    }

    /// Returns a box around the projected points of a box, unless the near or the far plane may
    /// cut that.
    #[inline]
    pub fn around(&self, extent: Extent) -> Option<Extent> {
        let Extent { low, high } = extent.mapped(&self.to_view);
        let (nearest, farthest) = (self.distance(high.z), self.distance(low.z));
        let is_between_planes = nearest > NEAREST_SHARE && high.z.max(-low.z) < DEPTH_LIMIT as f32;
        let (most, least) = (self.half_height / nearest, self.half_height / farthest);
        is_between_planes.then(|| Extent {
            low: (low * most).min(low * least) + self.middle,
            high: (high * most).max(high * least) + self.middle,
        })
    }

    pub(super) fn is_behind_the_eye(&self, extent: Extent) -> bool {
        self.distance(extent.mapped(&self.to_view).low.z) < 0.0
    }

    /// Returns how much perspective magnifies what lies at a projected depth.
    #[inline]
    pub fn magnification_at(&self, depth: f32) -> f32 {
        1.0 + self.convergence * depth / self.half_height
    }

    /// Returns how many pixels two ways of projecting a point in a box may differ by, before
    /// perspective magnifies that.
    #[inline]
    pub fn rounding_in(&self, extent: Extent) -> f32 {
        let largest = Vec3A::from(extent.low.abs().max(extent.high.abs()));
        let in_view = self.to_view.matrix3.abs() * largest + self.to_view.translation.abs();
        ROUNDING * (in_view.max_element() * self.half_height + self.middle.abs().max_element())
    }

    /// Returns each corner of the four primitives from `first` on. Beyond the end, the last one is
    /// repeated. A point behind the eye is NaN.
    #[inline(always)]
    pub fn of_four(&self, pose: &Pose, item: &Item, first: usize) -> [FourPoints; 4] {
        let (corners, positions) = (&item.patch.corners[..], &item.patch.positions[..]);
        let moved = item.displacements.as_deref().map(|moved| &moved[..]);
        let (scale, mut places) = (pose.scale as f32, [[Vec4::ZERO; 4]; 4]);
        for lane in 0..4 {
            let primitive = (first + lane).min(corners.len() - 1);
            let offset = Vec3A::from(pose.offset_of(item, primitive));
            for (of_corner, &vertex) in places.iter_mut().zip(&corners[primitive]) {
                let mut place = Vec3A::from(positions[vertex as usize]);
                if let Some(moved) = moved {
                    place += scale * Vec3A::from(moved[vertex as usize]);
                }
                of_corner[lane] = (place + offset).extend(0.0);
            }
        }
        let [a, b, c, d] = places;
        [
            self.apply_to_four(a),
            self.apply_to_four(b),
            self.apply_to_four(c),
            self.apply_to_four(d),
        ]
    }

    #[inline(always)]
    fn apply_to_four(&self, [a, b, c, d]: [Vec4; 4]) -> FourPoints {
        let by_axis = Mat4::from_cols(a, b, c, d).transpose();
        let (matrix, shift) = (self.to_view.matrix3, self.to_view.translation);
        let along = |axis: usize| {
            by_axis.x_axis * matrix.x_axis[axis]
                + by_axis.y_axis * matrix.y_axis[axis]
                + by_axis.z_axis * matrix.z_axis[axis]
                + shift[axis]
        };
        let (x, y, z) = (along(0), along(1), along(2));
        let distance = 1.0 - z * self.convergence;
        let factor = Vec4::select(
            distance.cmpgt(Vec4::ZERO),
            self.half_height / distance,
            Vec4::NAN,
        );
        FourPoints {
            x: x * factor + self.middle.x,
            y: y * factor + self.middle.y,
            z: z * factor,
        }
    }

    /// Returns the distance from the eye, as a share of that of the focus.
    #[inline]
    fn distance(&self, depth_in_view: f32) -> f32 {
        1.0 - depth_in_view * self.convergence
    }
}
