//! Finds what is under the pointer.
//!
//! The model is sheared so that the ray through the pointer is the z axis, also in perspective.
//! Whether the ray meets a primitive is then a test in the plane, made for those of the few
//! clusters that the ray passes through.

use fringeview_analysis::{Extent, Primitive};
use fringeview_model::Entity;
use glam::{Affine3A, DAffine3, DVec2, DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::Anchor;
use super::item::{Item, Role, Values};
use super::pose::{Instance, Pose};
use crate::camera::Camera;
use crate::settings::Parts;

const CLUSTERS_PER_TASK: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hit {
    pub element: Entity,
    /// The nearest of the element's nodes.
    pub node: Entity,
    /// The index of the element's part.
    pub part: usize,
    /// The value that is drawn at that node, or for the element, if there is one.
    pub value: Option<f32>,
    pub point: DVec3,
    pub is_see_through: bool,
}

/// A place where the ray passes through a primitive.
struct Crossing<'a> {
    item: &'a Item,
    primitive: usize,
    /// It grows towards the viewer.
    depth: f32,
    /// The place in the item's own space.
    spot: Vec3,
}

/// The ray, for one instance of the model.
struct Ray {
    to_ray: Affine3A,
    convergence: f32,
    tolerance: f32,
    /// The length in view space of the model's unit.
    magnification: f32,
}

impl Pose<'_> {
    /// The nearest primitive at `place` in view space. Lines and points are hit within `tolerance`
    /// of it. What is see-through is hit only where nothing else is.
    pub fn hit(&self, camera: &Camera, place: DVec2, tolerance: f64, parts: &Parts) -> Option<Hit> {
        let slant = place * camera.convergence();
        let shear = DAffine3::from_cols(DVec3::X, DVec3::Y, slant.extend(1.0), -place.extend(0.0));
        let mut crossings = Vec::new();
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
            for item in self.frame.items.iter().filter(|item| {
                matches!(
                    item.role,
                    Role::Skin | Role::Section | Role::Iso | Role::Grid
                )
            }) {
                crossings.extend(self.crossings(&ray, instance, item));
            }
        }
        let frame = self.frame;
        let part_of = |crossing: &Crossing| crossing.item.patch.tags[crossing.primitive].part();
        let is_opaque = |crossing: &Crossing| {
            !crossing.item.is_clear
                && !parts
                    .see_through
                    .contains(&frame.run.parts[part_of(crossing)].id)
        };
        let nearest = crossings.iter().max_by(|one, other| {
            is_opaque(one)
                .cmp(&is_opaque(other))
                .then(one.depth.total_cmp(&other.depth))
        })?;

        let Crossing {
            item,
            primitive,
            depth,
            spot,
        } = *nearest;
        let corners = item.patch.corners[primitive];
        let distance = |corner: &usize| self.vertex(item, corners[*corner]).distance(spot);
        let corner = (0..4).min_by(|one, other| distance(one).total_cmp(&distance(other)))?;
        let depth = f64::from(depth);
        let in_view = (place - slant * depth).extend(depth);
        // Inside an element, an interpolated value is not that of any node.
        let has_own_value = match item.role {
            Role::Skin | Role::Grid => true,
            Role::Section => matches!(item.values, Values::PerPrimitive(_)),
            _ => false,
        };
        Some(Hit {
            element: frame
                .mesh
                .ids
                .element(item.patch.elements[primitive] as usize),
            node: frame
                .mesh
                .ids
                .node(item.patch.nodes[corners[corner] as usize] as usize),
            part: part_of(nearest),
            is_see_through: !is_opaque(nearest),
            value: item.value(primitive, corner).filter(|_| has_own_value),
            point: camera.focus + camera.orientation * in_view * camera.half_height,
        })
    }

    /// Whether something opaque lies before the anchor. `pixel` is a pixel's size in view space.
    pub fn covers(&self, anchor: Anchor, camera: &Camera, pixel: f64, parts: &Parts) -> bool {
        let point = self.place(anchor);
        let hit = camera
            .project(point)
            .and_then(|place| self.hit(camera, place, 0.0, parts));
        let radii = self
            .frame
            .items
            .iter()
            .map(|item| self.largest_radius(item));
        let slack =
            anchor.reach + f64::from(radii.fold(0.0, f32::max)) + 3.0 * pixel * camera.half_height;
        hit.is_some_and(|hit| {
            !hit.is_see_through && (hit.point - point).dot(camera.towards_viewer()) > slack
        })
    }

    fn crossings<'a>(&self, ray: &Ray, instance: &Instance, item: &'a Item) -> Vec<Crossing<'a>> {
        let seen = |vertex: u32| ray.to_ray.transform_point3(self.vertex(item, vertex));
        let (planes, from_ray) = (self.clip_planes(item), ray.to_ray.inverse());
        let test = |primitive: usize| {
            let mut points = item.patch.corners[primitive].map(seen);
            let part = || item.patch.tags[primitive].part();
            if self.explode != 0.0 {
                points = points
                    .map(|point| point + ray.to_ray.transform_vector3(self.part_offset(part())));
            }
            let [a, b, c, d] = points;
            let radius = || {
                item.radii
                    .as_ref()
                    .map_or(0.0, |radii| {
                        radii[primitive] * self.radius_factor(item) * ray.magnification
                    })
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
            let is_drawn = self.has_part(instance, part())
                && planes
                    .iter()
                    .all(|plane| plane.dot(spot.extend(1.0)) <= 0.0);
            (depth * ray.convergence < 1.0 && is_drawn).then_some(Crossing {
                item,
                primitive,
                depth: depth + lift,
                spot,
            })
        };
        let reach = match item.patch.primitive {
            Primitive::Face => 0.0,
            _ => ray
                .tolerance
                .max(self.largest_radius(item) * ray.magnification),
        };
        let may_cross = |extent: Extent| {
            let extent = extent.mapped(&ray.to_ray);
            extent
                .low
                .truncate()
                .max(-extent.high.truncate())
                .max_element()
                <= reach
        };
        self.clusters(item, may_cross)
            .into_par_iter()
            .with_min_len(CLUSTERS_PER_TASK)
            .flat_map_iter(|cluster| cluster.primitives(item.shown_in(cluster.index)))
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
