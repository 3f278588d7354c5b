//! What lies inside an outline on the screen.

use fringeview_analysis::face_normal;
use fringeview_view::{Outline, Pose, Projection, Role, Settings, Sight};
use glam::Vec3;
use rayon::prelude::*;

use crate::context::StateContext;

const EDGE_ON: f32 = 0.01;
const PER_TASK: usize = 1 << 13;

pub(super) struct Search<'a> {
    pub context: &'a StateContext<'a>,
    pub pose: &'a Pose<'a>,
    pub settings: &'a Settings,
    pub outline: &'a Outline,
    pub half_height: f32,
}

impl Search<'_> {
    /// Returns a test of a part's point, which holds if any copy of it lies inside and `is_seen`.
    fn test(&self, is_seen: impl Fn(Vec3) -> bool + Sync) -> impl Fn(Vec3, usize) -> bool + Sync {
        let Self { pose, outline, .. } = *self;
        let projection = |instance| {
            (
                instance,
                Projection::new(pose, instance, &self.settings.camera, self.half_height),
            )
        };
        let projections: Vec<_> = pose.instances.iter().map(projection).collect();
        move |place, part| {
            projections.iter().any(|(instance, projection)| {
                let point = projection.apply(place + pose.part_offset(part));
                outline.contains(point.truncate())
                    && pose.has_part(instance, part)
                    && is_seen(point)
            })
        }
    }

    /// Returns a flag for each node, or for each element.
    pub fn right_through(&self, are_nodes: bool) -> Vec<bool> {
        let (context, scale, is_inside) =
            (self.context, self.pose.scale as f32, self.test(|_| true));
        let mesh = context.mesh;
        let elements = (0..mesh.element_count())
            .into_par_iter()
            .with_min_len(PER_TASK);
        if !are_nodes {
            return elements
                .map(|element| {
                    is_inside(
                        context.centre(element).at_scale(scale),
                        mesh.element(element).part(),
                    )
                })
                .collect();
        }
        // A node goes with its part in an exploded view, so it is reached through its elements.
        let found = elements.fold(Vec::new, |mut found, element| {
            let element = mesh.element(element);
            let is_wanted =
                |&&node: &&u32| is_inside(context.node(node).at_scale(scale), element.part());
            found.extend(element.cell().nodes.iter().filter(is_wanted));
            found
        });
        flags(found.collect(), mesh.nodes.len())
    }

    pub fn visible(&self, are_nodes: bool) -> Vec<bool> {
        let (pose, mesh) = (self.pose, self.context.mesh);
        let sight = Sight::new(
            pose,
            &self.settings.camera,
            self.half_height,
            &self.settings.parts,
            self.outline,
        );
        let is_inside = self.test(|point| sight.sees(point));
        // Such a face covers no pixel, though nothing covers it either.
        let (camera, towards_viewer) = (
            &self.settings.camera,
            self.settings.camera.towards_viewer().as_vec3(),
        );
        let is_edge_on = |places: [Vec3; 4]| {
            let normal = face_normal(places);
            !camera.perspective
                && normal != Vec3::ZERO
                && normal.dot(towards_viewer).abs() < EDGE_ON
        };
        let mut found: Vec<Vec<u32>> = Vec::new();
        for item in pose
            .frame
            .items
            .iter()
            .filter(|item| matches!(item.role, Role::Skin | Role::Section | Role::Grid))
        {
            let (patch, planes) = (&item.patch, pose.clip_planes(item));
            let faces = patch.corners.par_iter().enumerate().with_min_len(PER_TASK);
            found.par_extend(faces.filter(|(face, _)| item.shows(*face)).fold(
                Vec::new,
                |mut found, (face, corners)| {
                    let is_wanted = |place: Vec3| {
                        is_inside(place, patch.tags[face].part())
                            && planes
                                .iter()
                                .all(|plane| plane.dot(place.extend(1.0)) <= 0.0)
                    };
                    let places = corners.map(|vertex| pose.vertex(item, vertex));
                    if is_edge_on(places) {
                        return found;
                    }
                    if are_nodes {
                        let wanted = corners
                            .iter()
                            .zip(places)
                            .filter(|(_, place)| is_wanted(*place));
                        found.extend(wanted.map(|(&vertex, _)| patch.nodes[vertex as usize]));
                    } else if is_wanted(centre(corners, places)) {
                        found.push(patch.elements[face]);
                    }
                    found
                },
            ));
        }
        flags(
            found,
            if are_nodes {
                mesh.nodes.len()
            } else {
                mesh.element_count()
            },
        )
    }
}

/// A quad's lies on the diagonal along which it is drawn, so that a warped one does not cover it.
fn centre(corners: &[u32; 4], [a, b, c, _]: [Vec3; 4]) -> Vec3 {
    if corners[2] == corners[3] && corners[1] != corners[2] {
        (a + b + c) / 3.0
    } else {
        a.midpoint(c)
    }
}

fn flags(lists: Vec<Vec<u32>>, count: usize) -> Vec<bool> {
    let mut flags = vec![false; count];
    for index in lists.into_iter().flatten() {
        flags[index as usize] = true;
    }
    flags
}
