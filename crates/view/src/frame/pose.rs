//! Where a frame's vertices are drawn. The shaders do the same sums; this is for fitting, picking
//! and labels.
//!
//! A vertex is displaced, cut by the section planes, moved with its exploded part, and then copied.

use fringeview_analysis::ROUNDING;
use glam::{DAffine3, DMat3, DVec2, DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::item::{Item, Role};
use super::{Anchor, Frame};
use crate::bounds::{FARTHEST_PLACE, NO_BOX, joined_boxes};
use crate::camera::Camera;
use crate::settings::{SectionMode, Settings};

/// A share of the model's size by which section planes spare their own faces.
pub const CLIP_SLACK: f64 = 1e-5;
const SAMPLED_CLUSTERS: usize = 1 << 11;

pub struct Pose<'a> {
    pub frame: &'a Frame,
    /// The factor on displacements at the peak of a vibration.
    pub amplitude: f64,
    /// The factor on displacements now.
    pub scale: f64,
    pub explode: f32,
    /// The factor on the radii of points.
    pub point_size: f32,
    /// The first is the model itself.
    pub instances: Vec<Instance>,
}

#[derive(Debug, Clone, Copy)]
pub struct Instance {
    pub transform: DAffine3,
    /// Which of the model's periodic copies it is one of; otherwise it has all parts.
    pub periodic: Option<usize>,
}

impl<'a> Pose<'a> {
    pub fn new(frame: &'a Frame, settings: &Settings) -> Self {
        let mut repeats = vec![Instance {
            transform: DAffine3::IDENTITY,
            periodic: None,
        }];
        if settings.copies.periodic {
            for (number, copies) in frame.run.periodic_copies.iter().enumerate() {
                repeats.extend(copies.transforms.iter().map(|&transform| Instance {
                    transform,
                    periodic: Some(number),
                }));
            }
        }
        let mut instances = Vec::new();
        for mirror in settings.copies.reflections() {
            instances.extend(repeats.iter().map(|repeat| Instance {
                transform: mirror * repeat.transform,
                ..*repeat
            }));
        }
        let amplitude = settings.deformation.scale * frame.motion.automatic_scale;
        let scale = match &frame.cut {
            Some(cut) => cut.scale,
            None if frame.motion.swings => amplitude * settings.phase.to_radians().cos(),
            None => amplitude,
        };
        let explode = if frame.part_offsets.is_empty() {
            0.0
        } else {
            settings.parts.explode as f32
        };
        Self {
            frame,
            amplitude,
            scale,
            explode,
            point_size: settings.drawing.point_size as f32,
            instances,
        }
    }

    /// The place is measured from the frame's origin, and not yet exploded.
    #[inline]
    pub fn vertex(&self, item: &Item, vertex: u32) -> Vec3 {
        item.displaced(vertex as usize, self.scale as f32)
    }

    #[inline]
    pub fn part_offset(&self, part: usize) -> Vec3 {
        self.frame
            .part_offsets
            .get(part)
            .map_or(Vec3::ZERO, |&offset| self.explode * offset)
    }

    pub fn place(&self, anchor: Anchor) -> DVec3 {
        anchor.undeformed
            + anchor.displacement * self.scale
            + anchor
                .part
                .map_or(Vec3::ZERO, |part| self.part_offset(part))
                .as_dvec3()
    }

    /// The planes that cut the item, as depths into the removed side.
    pub fn clip_planes(&self, item: &Item) -> Vec<Vec4> {
        let sections = self.frame.cut.iter().map(|cut| &cut.sections);
        let cutting = sections.filter(|sections| {
            sections.mode == SectionMode::Cut && !matches!(item.role, Role::Glyph | Role::Outline)
        });
        let slack = Vec4::W * (CLIP_SLACK * self.frame.size()) as f32;
        cutting
            .flat_map(|sections| &sections.planes)
            .map(|plane| plane.equation(self.frame.origin) - slack)
            .collect()
    }

    pub fn has_part(&self, instance: &Instance, part: usize) -> bool {
        instance.periodic.is_none_or(|number| {
            self.frame.run.periodic_copies[number]
                .parts
                .contains(&(part as u32))
        })
    }

    /// A box around the model's vertices, once `map` has mapped them. What sections have cut away
    /// counts too, so that the camera holds still as they move, and so does a vibration's swing.
    pub fn enclose(&self, map: DMat3) -> [DVec3; 2] {
        let longest = self.frame.sound_displacement();
        let items = self.frame.items.iter().filter(|item| {
            matches!(
                item.role,
                Role::Skin | Role::Section | Role::Grid | Role::Ghost
            )
        });
        let scales: &[f64] = if self.frame.motion.cycles && self.frame.cut.is_none() {
            &[self.amplitude, -self.amplitude]
        } else {
            &[self.scale]
        };
        let rows = [0, 1, 2].map(|row| map.row(row).length());
        let mut found = NO_BOX;
        for item in items {
            let margin = DVec3::from(rows) * f64::from(self.largest_radius(item));
            for &scale in scales {
                let [low, high] = self.enclose_item(item, scale as f32, longest, map);
                found = joined_boxes(found, [low - margin, high + margin]);
            }
        }
        found
    }

    pub(super) fn largest_radius(&self, item: &Item) -> f32 {
        let radii = item.radii.iter().flat_map(|radii| radii.iter().copied());
        self.radius_factor(item)
            * radii
                .filter(|radius| radius.is_finite())
                .fold(0.0, f32::max)
    }

    /// Only points are magnified.
    pub(super) fn radius_factor(&self, item: &Item) -> f32 {
        if item.patch.primitive == fringeview_analysis::Primitive::Point {
            self.point_size
        } else {
            1.0
        }
    }

    pub fn enclose_all(poses: &[Self], map: DMat3) -> [DVec3; 2] {
        poses
            .iter()
            .map(|pose| pose.enclose(map))
            .fold(NO_BOX, joined_boxes)
    }

    /// It leaves out the vertices that have moved further than `longest`.
    fn enclose_item(&self, item: &Item, scale: f32, longest: f32, map: DMat3) -> [DVec3; 2] {
        let (origin, patch) = (self.frame.origin, &item.patch);
        let add_primitive = |mut found: [DVec3; 2], primitive: usize| {
            let (part, offset) = (
                patch.tags[primitive].part(),
                self.offset_of(item, primitive),
            );
            for vertex in patch.corners[primitive] {
                let point = item.displaced(vertex as usize, scale) + offset;
                let is_stray = item.displacement(vertex as usize).abs().max_element() > longest;
                if is_stray || !point.abs().cmplt(Vec3::splat(FARTHEST_PLACE)).all() {
                    continue;
                }
                for instance in self
                    .instances
                    .iter()
                    .filter(|instance| self.has_part(instance, part))
                {
                    let copy = instance
                        .transform
                        .transform_point3(origin + point.as_dvec3());
                    found = joined_boxes(found, [map * copy; 2]);
                }
            }
            found
        };
        let shown = |cluster: usize| {
            patch
                .primitives_of(cluster)
                .filter(|&primitive| item.shows(primitive))
        };
        // A sample gives nearly the whole box, and few clusters then reach out of that.
        let stride = (patch.clusters.count() / SAMPLED_CLUSTERS).max(1);
        let sample = (0..patch.clusters.count())
            .step_by(stride)
            .filter_map(|cluster| shown(cluster).next());
        let nearly = sample.fold(NO_BOX, add_primitive);
        let [low, high] = nearly.map(|corner| (corner - map * origin).as_vec3());
        // Without this, the rounding of their boxes would take all clusters out of a flat model.
        let slack = 4.0 * ROUNDING * low.abs().max(high.abs()).max_element();
        let from_origin = DAffine3::from_translation(origin);
        let to_mapped = |instance: &Instance| {
            (DAffine3::from_mat3(map) * from_origin.inverse() * instance.transform * from_origin)
                .as_affine3a()
        };
        let maps: Vec<_> = self.instances.iter().map(to_mapped).collect();
        let reaches_out = |cluster: usize| {
            item.extent_of(cluster, scale).is_some_and(|extent| {
                let extent = self.exploded(item, cluster, extent);
                !maps.iter().map(|map| extent.mapped(map)).all(|mapped| {
                    (mapped.low.cmpge(low - slack) & mapped.high.cmple(high + slack)).all()
                })
            })
        };
        (0..patch.clusters.count())
            .into_par_iter()
            .with_min_len(SAMPLED_CLUSTERS)
            .filter(|&cluster| reaches_out(cluster))
            .map(|cluster| shown(cluster).fold(NO_BOX, add_primitive))
            .reduce(|| nearly, joined_boxes)
    }

    /// Whether all that is drawn lies beyond one side of a picture that is `aspect` times as wide
    /// as it is high.
    pub fn is_out_of_sight(&self, camera: &Camera, aspect: f64) -> bool {
        let places: Option<Vec<DVec2>> = self.hull().map(|corner| camera.project(corner)).collect();
        let Some(places) = places else {
            return false;
        };
        let outwards = [
            DVec2::X / aspect,
            DVec2::NEG_X / aspect,
            DVec2::Y,
            DVec2::NEG_Y,
        ];
        outwards
            .iter()
            .any(|&side| places.iter().all(|place| place.dot(side) > 1.0))
    }

    /// The corners of boxes that hold all that is drawn, and usually more.
    pub fn hull(&self) -> impl Iterator<Item = DVec3> {
        let [low, high] = self.frame.reach.positions.map(Vec3::as_dvec3);
        let [least, most] = self.frame.reach.displacements.map(Vec3::as_dvec3);
        let (least, most) = (least * self.scale, most * self.scale);
        let radii = self
            .frame
            .items
            .iter()
            .map(|item| self.largest_radius(item));
        let spread = f64::from(self.explode.abs()) * self.frame.size()
            + f64::from(radii.fold(0.0, f32::max));
        let ends = [
            low + least.min(most) - spread,
            high + least.max(most) + spread,
        ];
        let corner = move |n: usize| {
            self.frame.origin + DVec3::new(ends[n & 1].x, ends[n >> 1 & 1].y, ends[n >> 2].z)
        };
        self.instances.iter().flat_map(move |instance| {
            (0..8).map(move |n| instance.transform.transform_point3(corner(n)))
        })
    }
}
