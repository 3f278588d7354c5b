//! Finds what is under the pointer, by testing every drawn primitive in the picture's plane.

use glam::{DAffine3, DVec2, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::camera::Camera;
use super::pose::Pose;
use crate::analysis::Primitive;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Hit {
    pub item: usize,
    pub primitive: usize,
    pub point: DVec3,
}

impl Pose<'_> {
    /// The nearest primitive at `place` in view space. Lines and points are hit within `tolerance` of it.
    pub fn hit(&self, camera: &Camera, place: DVec2, tolerance: f64) -> Option<Hit> {
        let to_view = (camera.world_to_view() * DAffine3::from_translation(self.frame.origin)).as_affine3a();
        let (convergence, pointer, tolerance) = (camera.convergence() as f32, place.as_vec2(), tolerance as f32);
        let nearest_of = |(number, item): (usize, &super::Item)| {
            // Sheared so that the ray is the z axis, also in perspective.
            let seen = |vertex: u32| {
                let point = to_view.transform_point3(self.vertex(item, vertex));
                (point.truncate() - pointer * (1.0 - point.z * convergence)).extend(point.z)
            };
            let vertices: Vec<Vec3> =
                (0..item.patch.positions.len() as u32).into_par_iter().with_min_len(1 << 14).map(seen).collect();
            let depth_of = |(primitive, corners): (usize, &[u32; 4])| {
                let [a, b, c, d] = corners.map(|vertex| vertices[vertex as usize]);
                let depth = match item.patch.primitive {
                    Primitive::Face => through_triangle(a, b, c).or_else(|| through_triangle(a, c, d)),
                    Primitive::Line | Primitive::Point => beside_segment(a, b, tolerance),
                }?;
                (depth * convergence < 1.0 && item.shows(primitive)).then_some((depth, number, primitive))
            };
            item.patch
                .corners
                .par_iter()
                .enumerate()
                .with_min_len(1 << 14)
                .filter_map(depth_of)
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let nearest = self.frame.items.iter().enumerate().filter_map(nearest_of).max_by(|a, b| a.0.total_cmp(&b.0));
        nearest.map(|(depth, item, primitive)| {
            let depth = f64::from(depth);
            let seen = (place * (1.0 - depth * camera.convergence())).extend(depth);
            Hit { item, primitive, point: camera.focus + camera.orientation * seen * camera.half_height }
        })
    }
}

/// Where the z axis passes through a triangle.
#[inline]
fn through_triangle(a: Vec3, b: Vec3, c: Vec3) -> Option<f32> {
    let area = |from: Vec3, to: Vec3| from.truncate().perp_dot(to.truncate());
    let weights = Vec3::new(area(b, c), area(c, a), area(a, b));
    let inside = (weights.min_element() >= 0.0 || weights.max_element() <= 0.0) && weights.element_sum().is_normal();
    inside.then(|| weights.dot(Vec3::new(a.z, b.z, c.z)) / weights.element_sum())
}

/// Where the z axis passes close to a segment, brought forward so that a beam wins over the face it lies on.
#[inline]
fn beside_segment(a: Vec3, b: Vec3, tolerance: f32) -> Option<f32> {
    let along: Vec2 = (b - a).truncate();
    let share = (-a.truncate().dot(along) / along.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
    let closest = a.lerp(b, share);
    (closest.truncate().length() <= tolerance).then_some(closest.z + tolerance)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::model::sample::{brick, model};
    use crate::scene::{Builder, Recipe, Settings};

    #[test]
    fn the_nearest_face_is_hit_where_it_is_seen() {
        let model = Arc::new(model(brick([2, 2, 2], 1), 1, vec![], vec![]));
        let settings = Settings::default();
        let recipe = Arc::new(Recipe::new(&model, &settings).unwrap());
        let frame = Builder::new(model).build(&recipe, 0).unwrap();
        let (pose, on_top) = (Pose::new(&frame, &settings), DVec3::new(0.25, 1.5, 2.0));
        for perspective in [false, true] {
            let camera = Camera { focus: DVec3::ONE, half_height: 2.0, perspective, ..Camera::default() };
            let hit = pose.hit(&camera, camera.project(on_top).unwrap(), 0.0).unwrap();
            assert!(hit.point.abs_diff_eq(on_top, 1e-5), "{hit:?}");
            assert_eq!(frame.items[hit.item].patch.elements[hit.primitive], 6);
            assert_eq!(pose.hit(&camera, DVec2::splat(1.5), 0.0), None);
        }
    }
}
