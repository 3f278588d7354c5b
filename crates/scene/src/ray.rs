//! Finds what is under the pointer, by testing every drawn primitive in the picture's plane.

use fringeview_analysis::Primitive;
use glam::{Affine3A, DAffine3, DVec2, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::camera::Camera;
use super::frame::{Item, Role};
use super::pose::{Instance, Pose};

const PER_TASK: usize = 1 << 14;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hit {
    pub element: usize,
    /// The nearest of the element's nodes.
    pub node: usize,
    /// As it is drawn at that node, or for the element; `None` where nothing is fringed.
    pub value: Option<f32>,
    pub point: DVec3,
}

/// Sees an instance of the model sheared so that the ray is the z axis, also in perspective.
struct Ray {
    to_ray: Affine3A,
    convergence: f32,
    tolerance: f32,
    /// The length in view space of the model's unit.
    magnification: f32,
}

impl Pose<'_> {
    /// The nearest primitive at `place` in view space. Lines and points are hit within `tolerance` of it.
    /// What `is_clear` says is see-through is hit only where nothing else is.
    pub fn hit(
        &self,
        camera: &Camera,
        place: DVec2,
        tolerance: f64,
        is_clear: &(dyn Fn(&Item, usize) -> bool + Sync),
    ) -> Option<Hit> {
        let slant = place * camera.convergence();
        let shear = DAffine3::from_cols(DVec3::X, DVec3::Y, slant.extend(1.0), -place.extend(0.0));
        let mut hits = Vec::new();
        for instance in &self.instances {
            let to_ray = shear
                * camera.world_to_view()
                * instance.transform
                * DAffine3::from_translation(self.frame.origin);
            let ray = Ray {
                to_ray: to_ray.as_affine3a(),
                convergence: camera.convergence() as f32,
                tolerance: tolerance as f32,
                magnification: (1.0 / camera.half_height) as f32,
            };
            for item in self
                .frame
                .items
                .iter()
                .filter(|item| matches!(item.role, Role::Skin | Role::Section | Role::Iso))
            {
                hits.extend(
                    self.pierced(&ray, instance, item)
                        .into_iter()
                        .map(|(depth, primitive, spot)| (depth, item, primitive, spot)),
                );
            }
        }
        let rank = |&(depth, item, primitive, _): &(f32, &Item, usize, Vec3)| {
            (!is_clear(item, item.patch.tags[primitive].part()), depth)
        };
        let (depth, item, primitive, spot) = hits.into_iter().max_by(|one, other| {
            rank(one)
                .partial_cmp(&rank(other))
                .unwrap_or(std::cmp::Ordering::Equal)
        })?;

        let (corners, element) = (
            item.patch.corners[primitive],
            item.patch.elements[primitive] as usize,
        );
        let distance = |corner: &usize| self.vertex(item, corners[*corner]).distance(spot);
        let corner = (0..4).min_by(|one, other| distance(one).total_cmp(&distance(other)))?;
        let node = item
            .patch
            .nodes
            .get(corners[corner] as usize)
            .copied()
            .or_else(|| {
                let undeformed = self.frame.origin + item.site(corners[corner]).position.as_dvec3();
                let distance =
                    |node: &u32| undeformed.distance(self.frame.mesh.nodes[*node as usize].into());
                self.frame
                    .mesh
                    .element(element)
                    .cell()
                    .nodes
                    .iter()
                    .copied()
                    .min_by(|one, other| distance(one).total_cmp(&distance(other)))
            })?;
        let depth = f64::from(depth);
        let point = camera.focus
            + camera.orientation * (place - slant * depth).extend(depth) * camera.half_height;
        // Inside an element the drawn value is not that of any node.
        let is_at_node = item.role == Role::Skin
            || matches!(item.values, super::Values::PerPrimitive(_)) && item.role == Role::Section;
        Some(Hit {
            element,
            node: node as usize,
            value: item.value(primitive, corner).filter(|_| is_at_node),
            point,
        })
    }

    /// Each primitive that the ray passes through, with the depth, and the spot in the item's own space.
    fn pierced(&self, ray: &Ray, instance: &Instance, item: &Item) -> Vec<(f32, usize, Vec3)> {
        let seen = |vertex: u32| ray.to_ray.transform_point3(self.vertex(item, vertex));
        let vertices: Vec<Vec3> = (0..item.patch.positions.len() as u32)
            .into_par_iter()
            .with_min_len(PER_TASK)
            .map(seen)
            .collect();
        let (planes, from_ray) = (self.clip_planes(item), ray.to_ray.inverse());
        let test = |(primitive, corners): (usize, &[u32; 4])| {
            let mut points = corners.map(|vertex| vertices[vertex as usize]);
            let part = || item.patch.tags[primitive].part();
            if self.explode != 0.0 {
                points = points
                    .map(|point| point + ray.to_ray.transform_vector3(self.part_offset(part())));
            }
            let [a, b, c, d] = points;
            let radius = || {
                item.radii
                    .as_ref()
                    .map_or(0.0, |radii| radii[primitive] * ray.magnification)
                    .max(ray.tolerance)
            };
            let (depth, lift) = match item.patch.primitive {
                // A shell that lies on a solid covers it, as it does in the picture.
                Primitive::Face => (
                    through_triangle(a, b, c).or_else(|| through_triangle(a, c, d))?,
                    if item.patch.kind.has_volume() {
                        0.0
                    } else {
                        0.05 * ray.tolerance
                    },
                ),
                Primitive::Line | Primitive::Point => (beside_segment(a, b, radius())?, radius()),
            };
            let spot = from_ray.transform_point3(Vec3::Z * depth) - self.part_offset(part());
            let is_drawn = item.shows(primitive)
                && self.has_part(instance, part())
                && planes
                    .iter()
                    .all(|plane| plane.dot(spot.extend(1.0)) <= 0.0);
            (depth * ray.convergence < 1.0 && is_drawn).then_some((depth + lift, primitive, spot))
        };
        item.patch
            .corners
            .par_iter()
            .enumerate()
            .with_min_len(PER_TASK)
            .filter_map(test)
            .collect()
    }
}

/// Where the z axis passes through a triangle.
#[inline]
fn through_triangle(a: Vec3, b: Vec3, c: Vec3) -> Option<f32> {
    let area = |from: Vec3, to: Vec3| from.truncate().perp_dot(to.truncate());
    let weights = Vec3::new(area(b, c), area(c, a), area(a, b));
    let inside = (weights.min_element() >= 0.0 || weights.max_element() <= 0.0)
        && weights.element_sum().is_normal();
    inside.then(|| weights.dot(Vec3::new(a.z, b.z, c.z)) / weights.element_sum())
}

/// Where the z axis passes close to a segment.
#[inline]
fn beside_segment(a: Vec3, b: Vec3, tolerance: f32) -> Option<f32> {
    let along: Vec2 = (b - a).truncate();
    let share =
        (-a.truncate().dot(along) / along.length_squared().max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
    let closest = a.lerp(b, share);
    (closest.truncate().length() <= tolerance).then_some(closest.z)
}
