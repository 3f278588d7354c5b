//! What lies inside an outline on the screen.

use fringeview_view::{Instance, Item, Outline, Pose, Projection, SeenCluster, Settings, Sight};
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
    /// Returns a test of a part's point, which holds if any copy of it lies inside.
    fn test(&self) -> impl Fn(Vec3, usize) -> bool + Sync {
        let pose = self.pose;
        let projection = |instance| (instance, self.projection(instance));
        let projections: Vec<_> = pose.instances.iter().map(projection).collect();
        move |place, part| {
            projections.iter().any(|(instance, projection)| {
                let point = projection.apply(place + pose.part_offset(part));
                self.outline.contains(point.truncate()) && pose.has_part(instance, part)
            })
        }
    }

    fn projection(&self, instance: &Instance) -> Projection {
        Projection::new(self.pose, instance, &self.settings.camera, self.half_height)
    }

    /// Returns a flag for each node, or for each element.
    pub fn right_through(&self, are_nodes: bool) -> Vec<bool> {
        let (context, scale, is_inside) = (self.context, self.pose.scale as f32, self.test());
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
        let mut found: Vec<Vec<u32>> = Vec::new();
        for item in pose.frame.items.iter().filter(|item| item.role.is_model()) {
            for instance in &pose.instances {
                found.extend(self.visible_in(item, instance, &sight, are_nodes));
            }
        }
        let count = if are_nodes {
            mesh.nodes.len()
        } else {
            mesh.element_count()
        };
        flags(found, count)
    }

    /// Returns lists of the nodes, or of the elements, that one copy of an item shows.
    fn visible_in(
        &self,
        item: &Item,
        instance: &Instance,
        sight: &Sight,
        are_nodes: bool,
    ) -> Vec<Vec<u32>> {
        let (pose, patch, camera) = (self.pose, &item.patch, &self.settings.camera);
        let (projection, planes) = (self.projection(instance), pose.clip_planes(item));
        let place = |vertex: u32| pose.vertex(item, vertex);
        // Such a face covers no pixel, though nothing covers it either.
        let towards_viewer = camera.towards_viewer();
        let is_edge_on = |[a, b, c, d]: [u32; 4]| {
            let diagonal = |from, to| (place(to) - place(from)).as_dvec3();
            let normal = diagonal(a, c).cross(diagonal(b, d));
            !camera.perspective
                && normal.dot(towards_viewer).powi(2) < EDGE_ON * EDGE_ON * normal.length_squared()
        };
        let is_wanted = |place: Vec3, face: usize| {
            let point = projection.apply(place + pose.offset_of(item, face));
            self.outline.contains(point.truncate())
                && sight.sees(point)
                && pose.has_part(instance, patch.tags[face].part())
                && planes
                    .iter()
                    .all(|plane| plane.dot(place.extend(1.0)) <= 0.0)
                && !is_edge_on(patch.corners[face])
        };
        let add_cluster = |mut found: Vec<u32>, SeenCluster { cluster, .. }| {
            for face in cluster.primitives(item.shown_in(cluster.index)) {
                let corners = patch.corners[face];
                if are_nodes {
                    let wanted = corners
                        .into_iter()
                        .filter(|&vertex| is_wanted(place(vertex), face));
                    found.extend(wanted.map(|vertex| patch.nodes[vertex as usize]));
                } else if is_wanted(centre(corners, place), face) {
                    found.push(patch.elements[face]);
                }
            }
            found
        };
        pose.clusters_in(item, &projection, self.outline.bounds())
            .into_par_iter()
            .filter(|seen| !seen.on_screen.is_some_and(|extent| sight.hides(extent)))
            .fold(Vec::new, add_cluster)
            .collect()
    }
}

/// A quad's lies on the diagonal along which it is drawn, so that a warped one does not cover it.
#[inline]
fn centre([a, b, c, d]: [u32; 4], place: impl Fn(u32) -> Vec3) -> Vec3 {
    if c == d && b != c {
        (place(a) + place(b) + place(c)) / 3.0
    } else {
        place(a).midpoint(place(c))
    }
}

fn flags(lists: Vec<Vec<u32>>, count: usize) -> Vec<bool> {
    let mut flags = vec![false; count];
    for index in lists.into_iter().flatten() {
        flags[index as usize] = true;
    }
    flags
}
