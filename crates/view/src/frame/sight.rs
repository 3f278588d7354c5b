//! What lies inside an outline on the screen, and what of it can be seen.
//!
//! [`Sight`] rasterises the opaque faces on the CPU, and keeps the nearest one of each pixel. A
//! point is seen unless that face's plane passes before it. Testing against the plane, and not
//! against the pixel's depth, keeps faces that are smaller than a pixel and seen at a slant.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_analysis::Primitive;
use glam::{Affine3A, DAffine3, Vec2, Vec3};
use rayon::prelude::*;

use super::item::{Item, Role};
use super::pose::{Instance, Pose};
use crate::camera::Camera;
use crate::settings::Parts;

const PER_TASK: usize = 1 << 13;
/// A point that lies less than this many pixels behind a face is taken to be on it.
const DEPTH_SLACK: f32 = 1.5;
const MOST_PIXELS_A_SIDE: f32 = 4096.0;

/// A closed line, in pixels from the middle of the view, with y upwards.
#[derive(Debug, Clone)]
pub struct Outline {
    corners: Vec<Vec2>,
    low: Vec2,
    high: Vec2,
}

impl Outline {
    pub fn new(corners: Vec<Vec2>) -> Self {
        Self {
            low: corners.iter().copied().fold(Vec2::INFINITY, Vec2::min),
            high: corners.iter().copied().fold(Vec2::NEG_INFINITY, Vec2::max),
            corners,
        }
    }

    pub fn contains(&self, point: Vec2) -> bool {
        if !(point.cmpge(self.low) & point.cmple(self.high)).all() {
            return false;
        }
        // A ray from inside crosses the outline an odd number of times.
        let mut is_inside = false;
        let mut from = self.corners[self.corners.len() - 1];
        for &to in &self.corners {
            if (from.y > point.y) != (to.y > point.y) {
                is_inside ^=
                    point.x < from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x);
            }
            from = to;
        }
        is_inside
    }
}

/// Takes places that are measured from a frame's origin to pixels. Depth grows towards the viewer.
#[derive(Debug, Clone, Copy)]
pub struct Projection {
    to_view: Affine3A,
    convergence: f32,
    half_height: f32,
}

impl Projection {
    /// `half_height` is that of the view, in pixels.
    pub fn new(pose: &Pose, instance: &Instance, camera: &Camera, half_height: f32) -> Self {
        let to_view = camera.world_to_view()
            * instance.transform
            * DAffine3::from_translation(pose.frame.origin);
        Self {
            to_view: to_view.as_affine3a(),
            convergence: camera.convergence() as f32,
            half_height,
        }
    }

    /// The result is NaN behind the eye.
    #[inline]
    pub fn apply(&self, place: Vec3) -> Vec3 {
        let seen = self.to_view.transform_point3(place);
        let distance = 1.0 - seen.z * self.convergence;
        if distance > 0.0 {
            seen * self.half_height / distance
        } else {
            Vec3::NAN
        }
    }
}

pub struct Sight {
    low: Vec2,
    size: [usize; 2],
    /// Each pixel's nearest depth in the upper half, and that face's slopes in the lower.
    pixels: Vec<AtomicU64>,
}

impl Sight {
    /// Finds what covers each pixel around the outline.
    pub fn new(
        pose: &Pose,
        camera: &Camera,
        half_height: f32,
        parts: &Parts,
        outline: &Outline,
    ) -> Self {
        let low = outline.low.floor();
        let extent = (outline.high - low + 1.0).clamp(Vec2::ONE, Vec2::splat(MOST_PIXELS_A_SIDE));
        let size = [extent.x as usize, extent.y as usize];
        let sight = Self {
            low,
            size,
            pixels: (0..size[0] * size[1]).map(|_| AtomicU64::new(0)).collect(),
        };
        let frame = pose.frame;
        let is_opaque: Vec<bool> = frame
            .run
            .parts
            .iter()
            .map(|part| !parts.see_through.contains(&part.id))
            .collect();
        let covers = |item: &&Item| {
            item.patch.primitive == Primitive::Face
                && matches!(item.role, Role::Skin | Role::Section | Role::Grid)
                && !item.is_clear
        };
        for instance in &pose.instances {
            let projection = Projection::new(pose, instance, camera, half_height);
            for item in frame.items.iter().filter(covers) {
                let planes = pose.clip_planes(item);
                let faces = item
                    .patch
                    .corners
                    .par_iter()
                    .enumerate()
                    .with_min_len(PER_TASK);
                faces.for_each(|(face, corners)| {
                    let part = item.patch.tags[face].part();
                    if !item.shows(face) || !is_opaque[part] || !pose.has_part(instance, part) {
                        return;
                    }
                    let places = corners.map(|vertex| pose.vertex(item, vertex));
                    let centre = places[0].midpoint(places[2]).extend(1.0);
                    if planes.iter().all(|plane| plane.dot(centre) <= 0.0) {
                        let offset = pose.part_offset(part);
                        let [a, b, c, d] = places.map(|place| projection.apply(place + offset));
                        sight.add_triangle(a, b, c);
                        sight.add_triangle(a, c, d);
                    }
                });
            }
        }
        sight
    }

    #[inline]
    fn add_triangle(&self, a: Vec3, b: Vec3, c: Vec3) {
        let shift = (self.low + 0.5).extend(0.0);
        let [a, b, c] = [a - shift, b - shift, c - shift];
        let first = a.min(b).min(c).truncate().ceil().max(Vec2::ZERO);
        let end = a.max(b).max(c).truncate().floor() + 1.0;
        let normal = (b - a).cross(c - a);
        if first.x >= end.x || first.y >= end.y || !normal.z.is_normal() {
            return;
        }
        let slopes = -normal.truncate() / normal.z;
        for row in first.y as usize..(end.y as usize).min(self.size[1]) {
            for column in first.x as usize..(end.x as usize).min(self.size[0]) {
                let pixel = Vec2::new(column as f32, row as f32);
                let [a_to, b_to, c_to] = [a, b, c].map(|corner| corner.truncate() - pixel);
                let areas = Vec3::new(
                    a_to.perp_dot(b_to),
                    b_to.perp_dot(c_to),
                    c_to.perp_dot(a_to),
                );
                if (areas * normal.z.signum()).min_element() >= 0.0 {
                    let packed = pack(a.z - slopes.dot(a_to), slopes);
                    self.pixels[row * self.size[0] + column].fetch_max(packed, Relaxed);
                }
            }
        }
    }

    /// `point` is projected.
    pub fn sees(&self, point: Vec3) -> bool {
        let within = point.truncate() - self.low;
        // A point on an edge or a fold is seen if any of the four pixels around it shows it.
        let first = (within - 0.5).floor();
        let last = Vec2::new(self.size[0] as f32, self.size[1] as f32) - 1.0;
        [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE]
            .into_iter()
            .any(|step| {
                let pixel = (first + step).clamp(Vec2::ZERO, last);
                let packed =
                    self.pixels[pixel.y as usize * self.size[0] + pixel.x as usize].load(Relaxed);
                let (depth, slopes) = unpack(packed);
                packed == 0 || depth + slopes.dot(within - pixel - 0.5) <= point.z + DEPTH_SLACK
            })
    }
}

/// Slopes are kept in 256ths, so up to 128 pixels of depth for each pixel across.
const SLOPE_STEPS: f32 = 256.0;

/// As whole numbers, the results are ordered by depth.
fn pack(depth: f32, slopes: Vec2) -> u64 {
    let bits = depth.to_bits();
    let ordered = if depth.is_sign_negative() {
        !bits
    } else {
        bits | 1 << 31
    };
    let [across, up] = (slopes * SLOPE_STEPS)
        .to_array()
        .map(|slope| u64::from(slope as i16 as u16));
    u64::from(ordered) << 32 | across << 16 | up
}

fn unpack(packed: u64) -> (f32, Vec2) {
    let ordered = (packed >> 32) as u32;
    let bits = if ordered >> 31 == 1 {
        ordered & !(1 << 31)
    } else {
        !ordered
    };
    let slopes = Vec2::new(f32::from((packed >> 16) as i16), f32::from(packed as i16));
    (f32::from_bits(bits), slopes / SLOPE_STEPS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notch_of_an_outline_is_outside_it() {
        let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [2.0, 1.0], [0.0, 4.0]];
        let outline = Outline::new(corners.map(Vec2::from).into());
        let points = [
            [0.5, 2.0],
            [2.0, 2.0],
            [3.5, 2.0],
            [5.0, 2.0],
            [f32::NAN, 2.0],
        ];
        assert_eq!(
            points.map(|point| outline.contains(point.into())),
            [true, false, true, false, false]
        );
    }

    #[test]
    fn packing_keeps_depths_in_order() {
        let slopes = Vec2::new(-1.5, 0.25);
        assert!(
            [-7.0, -0.5, 0.0, 3.0]
                .map(|depth| pack(depth, slopes))
                .is_sorted()
        );
        assert_eq!(unpack(pack(-7.0, slopes)), (-7.0, slopes));
    }
}
