//! What hangs together: through nodes, or along a smooth surface.

use fringeview_analysis::{Primitive, face_normal};
use fringeview_model::Mesh;
use fringeview_view::{Hit, Item, Pose, Role};
use glam::Vec3;

/// Returns a flag for each element: whether it uses one of the flagged nodes.
pub(super) fn elements_at(mesh: &Mesh, nodes: &[bool]) -> Vec<bool> {
    let mut flags = Vec::with_capacity(mesh.element_count());
    for (block, elements) in mesh.blocks() {
        flags.extend((0..elements.len()).map(|index| {
            block
                .cells
                .get(index)
                .nodes
                .iter()
                .any(|&node| nodes[node as usize])
        }));
    }
    flags
}

/// Returns a flag for each node: whether shown elements connect it to one of the seeds.
pub(super) fn attached(mesh: &Mesh, shown: &[bool], seeds: &[bool]) -> Vec<bool> {
    // Each node points towards the root of its body.
    let mut parents: Vec<usize> = (0..seeds.len()).collect();
    let root = |parents: &mut [usize], mut node: usize| {
        while parents[node] != node {
            parents[node] = parents[parents[node]];
            node = parents[node];
        }
        node
    };
    for element in (0..shown.len()).filter(|&element| shown[element]) {
        for pair in mesh.element(element).cell().nodes.windows(2) {
            let [one, other] = [pair[0], pair[1]].map(|node| root(&mut parents, node as usize));
            parents[one.max(other)] = one.min(other);
        }
    }
    let mut is_seeded = vec![false; seeds.len()];
    for node in (0..seeds.len()).filter(|&node| seeds[node]) {
        is_seeded[root(&mut parents, node)] = true;
    }
    (0..seeds.len())
        .map(|node| is_seeded[root(&mut parents, node)])
        .collect()
}

struct Face {
    nodes: [u32; 4],
    normal: Vec3,
    centre: Vec3,
    element: usize,
}

/// Returns flags for the nodes and for the elements of the faces that can be reached from the hit,
/// across sides at which they turn by no more than `angle` degrees.
pub(super) fn surface(mesh: &Mesh, pose: &Pose, hit: &Hit, angle: f64) -> (Vec<bool>, Vec<bool>) {
    let is_faces =
        |item: &&Item| item.role == Role::Skin && item.patch.primitive == Primitive::Face;
    let mut faces = Vec::new();
    for item in pose.frame.items.iter().filter(is_faces) {
        for (face, corners) in item
            .patch
            .corners
            .iter()
            .enumerate()
            .filter(|(face, _)| item.shows(*face))
        {
            let places = corners.map(|vertex| pose.vertex(item, vertex));
            faces.push(Face {
                nodes: corners.map(|vertex| item.patch.nodes[vertex as usize]),
                normal: face_normal(places),
                centre: places.iter().sum::<Vec3>() / 4.0,
                element: item.patch.elements[face] as usize,
            });
        }
    }
    let (element, point) = (
        pose.frame.mesh.ids.find(hit.element),
        (hit.point - pose.frame.origin).as_vec3() - pose.part_offset(hit.part),
    );
    let height = |&face: &usize| faces[face].normal.dot(point - faces[face].centre).abs();
    let own = (0..faces.len()).filter(|&face| Some(faces[face].element) == element);
    let mut open = Vec::from_iter(own.min_by(|one, other| height(one).total_cmp(&height(other))));

    // The corners at each node form a chain, in which each names the next.
    let (mut first, mut next) = (
        vec![None; mesh.nodes.len()],
        Vec::with_capacity(4 * faces.len()),
    );
    for (corner, &node) in (0u32..).zip(faces.iter().flat_map(|face| &face.nodes)) {
        next.push(first[node as usize].replace(corner));
    }
    // Neighbouring shells may face opposite ways, and rounding must not part a plane.
    let least_cosine = angle.to_radians().cos() as f32 - 1e-5;
    let (mut nodes, mut elements) = (
        vec![false; mesh.nodes.len()],
        vec![false; mesh.element_count()],
    );
    let mut is_reached = vec![false; faces.len()];
    while let Some(index) = open.pop() {
        let face = &faces[index];
        elements[face.element] = true;
        for node in face.nodes {
            nodes[node as usize] = true;
            for corner in
                std::iter::successors(first[node as usize], |&corner| next[corner as usize])
            {
                let (index, other) = (corner as usize / 4, &faces[corner as usize / 4]);
                let shares_side = || {
                    other
                        .nodes
                        .iter()
                        .any(|&own| own != node && face.nodes.contains(&own))
                };
                if !is_reached[index]
                    && other.normal.dot(face.normal).abs() >= least_cosine
                    && shares_side()
                {
                    is_reached[index] = true;
                    open.push(index);
                }
            }
        }
    }
    (nodes, elements)
}
