//! The lines of a wireframe, and the feature edges that outline a model.

use fringeview_model::Mesh;
use glam::Vec3;
use rayon::prelude::*;

use super::facets::SIDE_CORNERS;
use super::normals::face_normal;
use super::patch::{Patch, Primitive};
use crate::{CLUSTER_SIZE, SparseFlags, nodes_of};

const CLUSTERS_PER_TASK: usize = 1 << 9;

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

/// The edges of some patches while all of their elements are shown. Hiding an element changes only
/// those between its own nodes, so no others are looked at again.
pub struct KnownEdges {
    pub which: Edges,
    /// Each list rises.
    of_patches: Vec<Vec<Edge>>,
}

/// The nodes of the elements that are not shown.
struct Touched {
    nodes: Vec<bool>,
    ranges: SparseFlags,
}

impl Touched {
    fn has(&self, patch: &Patch, vertex: u32) -> bool {
        self.nodes[patch.nodes[vertex as usize] as usize]
    }

    /// The vertices of the skin have the order of their nodes.
    fn may_be_in(&self, patch: &Patch, cluster: usize) -> bool {
        self.ranges.may_have(
            patch.clusters.vertex_spans[cluster].map(|vertex| patch.nodes[vertex as usize]),
        )
    }
}

impl KnownEdges {
    pub fn new(mesh: &Mesh, patches: &[&Patch], which: Edges) -> Self {
        let mut of_patches = edges(patches, &vec![true; mesh.element_count()], which);
        for edges in &mut of_patches {
            edges.par_sort_unstable();
        }
        Self { which, of_patches }
    }

    /// As [`edges`]. The patches are the known ones, followed by those of the uncovered faces.
    pub fn with_only(&self, mesh: &Mesh, patches: &[&Patch], shown: &[bool]) -> Vec<Vec<Edge>> {
        let unshown: Vec<bool> = shown.iter().map(|shown| !shown).collect();
        let touched = nodes_of(mesh, &unshown);
        let touched = Touched {
            ranges: SparseFlags::new(&touched, |flag| flag),
            nodes: touched,
        };
        let mut found = edges_between(patches, shown, self.which, Some(&touched));
        for ((known, found), patch) in self.of_patches.iter().zip(&mut found).zip(patches) {
            let stays = |&&edge: &&Edge| {
                let (primitive, ends) = (edge as usize / 8, SIDE_CORNERS[edge as usize % 8]);
                !ends
                    .iter()
                    .all(|&end| touched.has(patch, patch.corners[primitive][end]))
            };
            let cluster_of = |edge: Edge| edge as usize / 8 / CLUSTER_SIZE;
            found.reserve(known.len());
            for edges in known.chunk_by(|&one, &next| cluster_of(one) == cluster_of(next)) {
                if touched.may_be_in(patch, cluster_of(edges[0])) {
                    found.extend(edges.iter().filter(stays));
                } else {
                    found.extend(edges);
                }
            }
        }
        found
    }
}

/// The edges to draw for each patch, each once. `shown` has a flag for each element.
pub fn edges(patches: &[&Patch], shown: &[bool], which: Edges) -> Vec<Vec<Edge>> {
    edges_between(patches, shown, which, None)
}

/// Returns the shown sides of some primitives that have two wanted ends.
fn sides_between(
    patch: &Patch,
    number: usize,
    primitives: impl Iterator<Item = usize>,
    shown: &[bool],
    is_wanted: impl Fn(u32) -> bool,
) -> Vec<Side> {
    let mut sides = Vec::new();
    for primitive in primitives {
        let corners @ [a, b, c, d] = patch.corners[primitive];
        if !(is_wanted(a) | is_wanted(b) | is_wanted(c) | is_wanted(d))
            || !shown[patch.elements[primitive] as usize]
        {
            continue;
        }
        for (side, [from, to]) in SIDE_CORNERS.into_iter().enumerate() {
            let (from, to) = (corners[from], corners[to]);
            let is_drawn = patch.tags[primitive].sides() >> side & 1 == 1;
            if is_drawn && is_wanted(from) && is_wanted(to) {
                let (from, to) = (patch.nodes[from as usize], patch.nodes[to as usize]);
                sides.extend((from != to).then_some(Side {
                    nodes: u64::from(from.min(to)) << 32 | u64::from(from.max(to)),
                    patch: number as u32,
                    edge: (primitive * 8 + side) as Edge,
                }));
            }
        }
    }
    sides
}

/// Looks only at the sides between touched nodes, if those are given.
fn edges_between(
    patches: &[&Patch],
    shown: &[bool],
    which: Edges,
    touched: Option<&Touched>,
) -> Vec<Vec<Edge>> {
    let mut sides = Vec::new();
    for (number, patch) in patches
        .iter()
        .enumerate()
        .filter(|(_, patch)| patch.primitive == Primitive::Face)
    {
        let count = patch.clusters.count();
        let of_task = |first: usize| {
            let clusters = first..count.min(first + CLUSTERS_PER_TASK);
            let clusters = clusters
                .filter(|&cluster| touched.is_none_or(|touched| touched.may_be_in(patch, cluster)));
            let primitives = clusters.flat_map(|cluster| patch.primitives_of(cluster));
            sides_between(patch, number, primitives, shown, |vertex| {
                touched.is_none_or(|touched| touched.has(patch, vertex))
            })
        };
        sides.par_extend(
            (0..count)
                .into_par_iter()
                .step_by(CLUSTERS_PER_TASK)
                .flat_map_iter(of_task),
        );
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
    let drawn: Vec<&Side> = sides
        .par_chunk_by(|one, other| one.nodes == other.nodes)
        .filter(|twins| which == Edges::All || is_feature(twins))
        .map(|twins| &twins[0])
        .collect();
    let mut found = vec![Vec::new(); patches.len()];
    for side in drawn {
        found[side.patch as usize].push(side.edge);
    }
    found
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::brick;
    use glam::DVec3;

    use super::*;
    use crate::{Adjacency, solid_patches, thin_patches, uncovered_patches};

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
    fn known_edges_follow_any_erosion() {
        let mut random = fastrand::Rng::with_seed(3);
        for (size, which) in [
            ([5, 4, 3], Edges::Feature),
            ([5, 4, 3], Edges::All),
            ([9, 7, 0], Edges::Feature),
        ] {
            let mesh = brick(size, 2);
            let (adjacency, all) = (Adjacency::new(&mesh), vec![true; mesh.element_count()]);
            let mut patches = solid_patches(&mesh, &adjacency, &all, false, DVec3::ZERO);
            patches.extend(thin_patches(&mesh, DVec3::ZERO));
            let known = KnownEdges::new(&mesh, &[&patches[0]], which);
            let shown: Vec<bool> = all.iter().map(|_| random.u8(..5) > 0).collect();
            patches.extend(uncovered_patches(
                &mesh,
                &adjacency,
                &shown,
                false,
                DVec3::ZERO,
            ));
            let patches: Vec<&Patch> = patches.iter().map(|patch| &**patch).collect();
            let [mut quick, mut afresh] = [
                known.with_only(&mesh, &patches, &shown),
                edges(&patches, &shown, which),
            ];
            for edges in quick.iter_mut().chain(&mut afresh) {
                edges.sort_unstable();
            }
            assert_eq!(quick, afresh);
        }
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
