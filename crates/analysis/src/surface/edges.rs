//! The lines of a wireframe, and the feature edges that outline a model.

use glam::Vec3;
use rayon::prelude::*;

use super::facets::SIDE_CORNERS;
use super::normals::face_normal;
use super::skin::{Patch, Primitive};

/// Faces that meet at more than 30 degrees make a feature edge.
pub(super) const FEATURE_COSINE: f32 = 0.866;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Edges {
    /// Free edges, creases, junctions and the borders of parts.
    Feature,
    /// Every edge of an element.
    All,
}

/// A side of a face: its primitive times 8, plus its place in [`SIDE_CORNERS`].
pub type Edge = u32;

struct Side {
    nodes: u64,
    patch: u32,
    edge: Edge,
}

/// The edges to draw for each patch, each once. `shown` has a flag for each element.
pub fn edges(patches: &[&Patch], shown: &[bool], which: Edges) -> Vec<Vec<Edge>> {
    let mut sides = Vec::new();
    for (number, patch) in patches
        .iter()
        .enumerate()
        .filter(|(_, patch)| patch.primitive == Primitive::Face)
    {
        for (primitive, (corners, tag)) in patch.corners.iter().zip(patch.tags.iter()).enumerate() {
            let drawn = if shown[patch.elements[primitive] as usize] {
                tag.sides()
            } else {
                0
            };
            for (side, ends) in SIDE_CORNERS
                .into_iter()
                .enumerate()
                .filter(|(side, _)| drawn >> side & 1 == 1)
            {
                let [from, to] = ends.map(|end| u64::from(patch.nodes[corners[end] as usize]));
                if from != to {
                    let (nodes, edge) = (
                        from.min(to) << 32 | from.max(to),
                        (primitive * 8 + side) as Edge,
                    );
                    sides.push(Side {
                        nodes,
                        patch: number as u32,
                        edge,
                    });
                }
            }
        }
    }
    sides.par_sort_unstable_by_key(|side| (side.nodes, side.patch, side.edge));
    let face = |side: &Side| {
        let (patch, primitive) = (patches[side.patch as usize], side.edge as usize / 8);
        let normal = face_normal(
            patch.corners[primitive].map(|vertex| Vec3::from(patch.positions[vertex as usize])),
        );
        (patch.tags[primitive].part(), normal)
    };
    let is_feature = |twins: &[Side]| match twins {
        [one, other] => {
            let (one, other) = (face(one), face(other));
            one.0 != other.0 || one.1.dot(other.1).abs() < FEATURE_COSINE
        }
        _ => true,
    };
    let mut found = vec![Vec::new(); patches.len()];
    for twins in sides.chunk_by(|one, other| one.nodes == other.nodes) {
        if which == Edges::All || is_feature(twins) {
            found[twins[0].patch as usize].push(twins[0].edge);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::brick;
    use glam::DVec3;

    use super::*;
    use crate::{Adjacency, solid_patches, thin_patches};

    #[test]
    fn a_cube_is_outlined_by_its_twelve_edges() {
        let mesh = brick([2, 2, 2], 1);
        let patches = solid_patches(
            &mesh,
            &Adjacency::new(&mesh),
            &[true; 8],
            false,
            DVec3::ZERO,
        );
        assert_eq!(
            edges(&[&patches[0]], &[true; 8], Edges::Feature)[0].len(),
            12 * 2
        );
        assert_eq!(edges(&[&patches[0]], &[true; 8], Edges::All)[0].len(), 48);
    }

    #[test]
    fn an_eroded_shell_leaves_a_free_edge() {
        let patches = thin_patches(&brick([3, 3, 0], 1), DVec3::ZERO);
        let mut shown = [true; 9];
        shown[4] = false;
        assert_eq!(
            edges(&[&patches[0]], &shown, Edges::Feature)[0].len(),
            12 + 4
        );
    }
}
