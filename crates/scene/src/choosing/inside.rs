//! What lies inside an outline on the screen.

use fringeview_view::{Outline, Pose, Projection, Role, Settings, Sight};
use glam::Vec3;
use rayon::prelude::*;

use crate::context::StateContext;

const EDGE_ON: f64 = 0.01;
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
        if !are_nodes {
            let mut flags = vec![true; mesh.element_count()];
            context.keep_centres(scale, &mut flags, is_inside);
            return flags;
        }
        let places = context.places(scale);
        if self.pose.explode == 0.0
            && self
                .pose
                .instances
                .iter()
                .all(|instance| instance.periodic.is_none())
        {
            return places
                .into_par_iter()
                .with_min_len(PER_TASK)
                .map(|place| is_inside(place, 0))
                .collect();
        }
        let elements = (0..mesh.element_count())
            .into_par_iter()
            .with_min_len(PER_TASK);
        // A node goes with its part in an exploded view, so it is reached through its elements.
        let found = elements.fold(Vec::new, |mut found, element| {
            let element = mesh.element(element);
            let is_wanted = |&&node: &&u32| is_inside(places[node as usize], element.part());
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
        let camera = &self.settings.camera;
        let towards_viewer = camera.towards_viewer();
        let is_edge_on = |[a, b, c, d]: [Vec3; 4]| {
            let normal = (c - a).as_dvec3().cross((d - b).as_dvec3());
            !camera.perspective
                && normal.dot(towards_viewer).powi(2) < EDGE_ON * EDGE_ON * normal.length_squared()
        };
        let mut found: Vec<Vec<u32>> = Vec::new();
        for item in pose
            .frame
            .items
            .iter()
            .filter(|item| matches!(item.role, Role::Skin | Role::Section | Role::Grid))
        {
            let (patch, planes) = (&item.patch, pose.clip_planes(item));
            let add_face = |mut found: Vec<u32>, face: usize| {
                let is_wanted = |place: Vec3| {
                    is_inside(place, patch.tags[face].part())
                        && planes
                            .iter()
                            .all(|plane| plane.dot(place.extend(1.0)) <= 0.0)
                };
                let corners @ [a, b, c, d] = patch.corners[face];
                let places = [
                    pose.vertex(item, a),
                    pose.vertex(item, b),
                    pose.vertex(item, c),
                    pose.vertex(item, d),
                ];
                if are_nodes {
                    for (vertex, place) in corners.into_iter().zip(places) {
                        if is_wanted(place) && !is_edge_on(places) {
                            found.push(patch.nodes[vertex as usize]);
                        }
                    }
                } else if is_wanted(centre(&corners, places)) && !is_edge_on(places) {
                    found.push(patch.elements[face]);
                }
                found
            };
            for instance in &pose.instances {
                let projection = Projection::new(pose, instance, camera, self.half_height);
                let faces = pose
                    .clusters_in(item, &projection, self.outline.bounds())
                    .into_par_iter()
                    .filter(|seen| !seen.on_screen.is_some_and(|extent| sight.hides(extent)))
                    .flat_map_iter(|seen| {
                        seen.cluster.primitives(item.shown_in(seen.cluster.index))
                    });
                found.par_extend(faces.fold(Vec::new, add_face));
            }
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
