//! Groups a patch's primitives in space, whatever their order in the file.
//!
//! A cluster is a run of consecutive primitives. Each part's are sorted along a Z-shaped curve, so
//! that a run has a small box. Culling, picking and slicing then pass over most clusters whole.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};

use glam::{Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use super::patch::{MOST_PRIMITIVES, Tag};
use crate::sparse_flags::span_of;
use crate::{Extent, FARTHEST_PLACE};

/// A cluster has one word of an item's hidden bits.
pub const CLUSTER_SIZE: usize = 32;
/// So many consecutive clusters have a box around theirs.
pub const GROUP_SIZE: usize = 32;
const CLUSTERS_PER_TASK: usize = 1 << 9;
const INDEX_BITS: u32 = MOST_PRIMITIVES.ilog2();
const BITS_PER_AXIS: u32 = (u64::BITS - INDEX_BITS) / 3;
/// A larger part is sorted on all cores.
const LONGEST_SERIAL_SORT: usize = 1 << 17;

/// Returns the primitives in their new order. Parts stay in the order of their first primitives,
/// since the first of two faces that coincide is the one that is seen. An element's primitives
/// stay together.
pub(super) fn order_in_space(
    positions: &[Vec3],
    corners: &[[u32; 4]],
    tags: &[Tag],
    elements: &[u32],
) -> Vec<u32> {
    let whole = positions
        .par_chunks(CLUSTER_SIZE * CLUSTERS_PER_TASK)
        .map(|some| extent_of_valid(some.iter().copied()))
        .reduce(|| Extent::NOTHING, Extent::joined);
    let z_order = whole.z_order(BITS_PER_AXIS);
    let (mut order, part_sizes) = order_by_part(tags);
    let mut rest = &mut order[..];
    let parts: Vec<&mut [u32]> = part_sizes
        .iter()
        .filter_map(|&size| rest.split_off_mut(..size))
        .collect();
    parts.into_par_iter().for_each(|part| {
        let mut keys = Vec::with_capacity(part.len());
        for of_element in
            part.chunk_by(|&one, &next| elements[one as usize] == elements[next as usize])
        {
            let [first, _, third, _] = corners[of_element[0] as usize];
            let place = z_order(positions[first as usize].midpoint(positions[third as usize]));
            keys.extend(
                of_element
                    .iter()
                    .map(|&primitive| place << INDEX_BITS | u64::from(primitive)),
            );
        }
        if keys.len() > LONGEST_SERIAL_SORT {
            keys.par_sort_unstable();
        } else {
            keys.sort_unstable();
        }
        for (primitive, key) in part.iter_mut().zip(keys) {
            *primitive = (key % MOST_PRIMITIVES as u64) as u32;
        }
    });
    order
}

/// Returns the primitives part by part, and how many each of those parts has.
fn order_by_part(tags: &[Tag]) -> (Vec<u32>, Vec<usize>) {
    let runs = || tags.chunk_by(|one, next| one.part() == next.part());
    let (mut counts, mut parts) = (Vec::new(), Vec::new());
    for run in runs() {
        let part = run[0].part();
        counts.resize(counts.len().max(part + 1), 0);
        if counts[part] == 0 {
            parts.push(part);
        }
        counts[part] += run.len();
    }
    let (mut starts, mut total) = (vec![0; counts.len()], 0);
    for &part in &parts {
        starts[part] = total;
        total += counts[part];
    }
    let (mut order, mut first) = (vec![0; tags.len()], 0);
    for run in runs() {
        let start = &mut starts[run[0].part()];
        for (place, primitive) in order[*start..][..run.len()].iter_mut().zip(first..) {
            *place = primitive;
        }
        *start += run.len();
        first += run.len() as u32;
    }
    (order, parts.into_iter().map(|part| counts[part]).collect())
}

/// Boxes around some vectors of a patch.
#[derive(Debug, Default)]
pub struct Extents {
    pub of_clusters: Vec<Extent>,
    pub of_groups: Vec<Extent>,
}

/// What is known of each cluster of a patch, in every state.
#[derive(Debug, Default)]
pub struct Clusters {
    /// These are around the positions.
    pub extents: Extents,
    /// The lowest and the highest element of each.
    pub element_spans: Vec<[u32; 2]>,
    /// The lowest and the highest vertex of each.
    pub vertex_spans: Vec<[u32; 2]>,
    /// The vertices that each uses, which are far fewer than its corners. There is a list for
    /// each task.
    vertices: Vec<VertexLists>,
}

#[derive(Debug)]
struct VertexLists {
    /// Each list is filled up to a multiple of four with its last.
    fours: Vec<[u32; 4]>,
    /// Where each cluster's start, and then where the last one's end.
    starts: Vec<u32>,
}

impl Clusters {
    pub fn new(positions: &[Vec3], corners: &[[u32; 4]], elements: &[u32]) -> Self {
        // Two tasks may overwrite each other's mark, and a vertex is then listed twice.
        let last_users: Vec<AtomicU32> =
            positions.iter().map(|_| AtomicU32::new(u32::MAX)).collect();
        let lists_of = |(task, corners): (usize, &[[u32; 4]])| {
            let mut lists = VertexLists {
                fours: Vec::with_capacity(corners.len() / 2),
                starts: vec![0],
            };
            for (cluster, corners) in
                (task as u32 * CLUSTERS_PER_TASK as u32..).zip(corners.chunks(CLUSTER_SIZE))
            {
                let (mut used, mut count) = ([0; 4 * CLUSTER_SIZE + 4], 0);
                for &vertex in corners.as_flattened() {
                    let last_user = &last_users[vertex as usize];
                    used[count] = vertex;
                    count += usize::from(last_user.load(Relaxed) != cluster);
                    last_user.store(cluster, Relaxed);
                }
                let last = used[count - 1];
                used[count..count + 3].fill(last);
                lists.fours.extend(used[..count + 3].as_chunks().0);
                lists.starts.push(lists.fours.len() as u32);
            }
            lists
        };
        let mut clusters = Self {
            extents: Extents::default(),
            vertex_spans: Vec::new(),
            element_spans: elements
                .par_chunks(CLUSTER_SIZE)
                .with_min_len(CLUSTERS_PER_TASK)
                .map(span_of)
                .collect(),
            vertices: corners
                .par_chunks(CLUSTER_SIZE * CLUSTERS_PER_TASK)
                .enumerate()
                .map(lists_of)
                .collect(),
        };
        let all = (0..clusters.count())
            .into_par_iter()
            .with_min_len(CLUSTERS_PER_TASK);
        clusters.vertex_spans = all
            .map(|cluster| span_of(clusters.vertices_of(cluster)))
            .collect();
        clusters.extents = clusters.extents_of(corners, positions, None).0;
        clusters
    }

    pub fn count(&self) -> usize {
        self.element_spans.len()
    }

    /// A vertex may come more than once.
    #[inline]
    fn vertices_of(&self, cluster: usize) -> &[u32] {
        let (lists, place) = (
            &self.vertices[cluster / CLUSTERS_PER_TASK],
            cluster % CLUSTERS_PER_TASK,
        );
        lists.fours[lists.starts[place] as usize..lists.starts[place + 1] as usize].as_flattened()
    }

    /// Returns a box for each, around the valid vectors at the corners of the primitives that are
    /// not `hidden`. The flag says whether one of those is not valid.
    pub fn extents_of(
        &self,
        corners: &[[u32; 4]],
        vectors: &[Vec3],
        hidden: Option<&[u32]>,
    ) -> (Extents, bool) {
        let any_lost = AtomicBool::new(false);
        let of_cluster = |(cluster, corners): (usize, &[[u32; 4]])| {
            let hidden = hidden.map_or(0, |hidden| hidden[cluster]);
            if hidden == u32::MAX {
                return Extent::NOTHING;
            }
            if hidden == 0
                && let Some(extent) = extent_if_valid(self.vertices_of(cluster), vectors)
            {
                return extent;
            }
            let shown = corners
                .iter()
                .enumerate()
                .filter(|(bit, _)| hidden >> bit & 1 == 0);
            let used = shown
                .flat_map(|(_, corners)| corners)
                .map(|&vertex| vectors[vertex as usize]);
            if !used.clone().all(is_valid) {
                any_lost.store(true, Relaxed);
            }
            extent_of_valid(used)
        };
        let mut extents = vec![Extent::NOTHING; self.count()];
        extents
            .par_chunks_mut(CLUSTERS_PER_TASK)
            .enumerate()
            .for_each(|(task, extents)| {
                let first = task * CLUSTERS_PER_TASK;
                let (mut warmer, of_task) = (
                    Warmer::default(),
                    corners[first * CLUSTER_SIZE..].chunks(CLUSTER_SIZE),
                );
                for (extent, cluster) in extents.iter_mut().zip((first..).zip(of_task)) {
                    warmer.warm(vectors, self.vertex_spans[cluster.0]);
                    *extent = of_cluster(cluster);
                }
            });
        let groups = extents
            .par_chunks(GROUP_SIZE)
            .with_min_len(CLUSTERS_PER_TASK);
        let of_groups = groups
            .map(|group| Extent::around(group.iter().copied()))
            .collect();
        (
            Extents {
                of_clusters: extents,
                of_groups,
            },
            any_lost.into_inner(),
        )
    }
}

/// Reads vectors from front to back just before clusters pick among them. Each cache line would
/// otherwise be waited for on its own.
#[derive(Default)]
struct Warmer {
    done: Range<usize>,
}

impl Warmer {
    const LONGEST: usize = 1 << 14;
    const VECTORS_PER_LINE: usize = 5;

    #[inline]
    fn warm(&mut self, vectors: &[Vec3], [lowest, highest]: [u32; 2]) {
        let (start, end) = (lowest as usize, highest as usize + 1);
        if end - start > Self::LONGEST {
            return;
        }
        if end < self.done.start || start > self.done.end {
            self.done = start..start;
        }
        for new in [
            start.min(self.done.start)..self.done.start,
            self.done.end..end.max(self.done.end),
        ] {
            for vertex in new.step_by(Self::VECTORS_PER_LINE) {
                std::hint::black_box(vectors[vertex].x);
            }
        }
        self.done = start.min(self.done.start)..end.max(self.done.end);
    }
}

fn is_valid(vector: Vec3) -> bool {
    vector.abs().cmplt(Vec3::splat(FARTHEST_PLACE)).all()
}

fn extent_of_valid(vectors: impl Iterator<Item = Vec3>) -> Extent {
    Extent::around(
        vectors
            .filter(|&vector| is_valid(vector))
            .map(Extent::of_point),
    )
}

/// Every state passes through here, so each vector is one load and no branch.
#[inline]
fn extent_if_valid(vertices: &[u32], vectors: &[Vec3]) -> Option<Extent> {
    let numbers: &[f32] = bytemuck::cast_slice(vectors);
    let (mut low, mut high, mut sum) = (Vec3A::INFINITY, Vec3A::NEG_INFINITY, Vec3A::ZERO);
    for &[a, b, c, d] in vertices.as_chunks().0 {
        // The fourth number is the next vector's, and is ignored. The last vector has none.
        let load = |vertex: u32| {
            let first = 3 * vertex as usize;
            Some(Vec3A::from_vec4(Vec4::from_slice(
                numbers.get(first..first + 4)?,
            )))
        };
        let (a, b, c, d) = (load(a)?, load(b)?, load(c)?, load(d)?);
        low = low.min(a.min(b).min(c.min(d)));
        high = high.max(a.max(b).max(c.max(d)));
        sum += a + b + (c + d);
    }
    // The sum shows a NaN, which `min` and `max` may lose.
    let (low, high) = (low.into(), high.into());
    (!sum.is_nan() && is_valid(low) && is_valid(high)).then_some(Extent { low, high })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shuffled_plate_gets_small_clusters_and_keeps_its_parts_in_order() {
        let positions: Vec<Vec3> = (0..4096)
            .map(|n| Vec3::new((n % 64) as f32, (n / 64) as f32, 0.0))
            .collect();
        let mut corners: Vec<[u32; 4]> = (0..4096).map(|vertex| [vertex; 4]).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut corners);
        let tags: Vec<Tag> = corners
            .iter()
            .map(|corner| Tag::new(corner[0] as usize / 2048, 0))
            .collect();
        let order = order_in_space(&positions, &corners, &tags, &Vec::from_iter(0..4096));
        assert!(
            order[..2048]
                .iter()
                .all(|&primitive| tags[primitive as usize] == tags[0])
        );
        let sorted: Vec<[u32; 4]> = order
            .iter()
            .map(|&primitive| corners[primitive as usize])
            .collect();
        let extents = Clusters::new(&positions, &sorted, &order)
            .extents
            .of_clusters;
        assert!(
            extents
                .iter()
                .all(|extent| extent.high - extent.low == Vec3::new(7.0, 3.0, 0.0))
        );
    }

    #[test]
    fn a_box_leaves_out_what_is_hidden_or_lost() {
        let corners = [[0, 1, 1, 1], [2, 2, 2, 2]];
        let clusters = Clusters::new(&[Vec3::ZERO; 4], &corners, &[0, 1]);
        for stray in [f32::NAN, f32::NEG_INFINITY, 1e20] {
            let vectors = [Vec3::ONE, Vec3::X, Vec3::new(5.0, stray, 0.0), Vec3::ZERO];
            let extent = Extent {
                low: Vec3::X,
                high: Vec3::ONE,
            };
            let found = |hidden: u32| {
                let (extents, any_lost) = clusters.extents_of(&corners, &vectors, Some(&[hidden]));
                (extents.of_groups[0], any_lost)
            };
            assert_eq!(
                [0b00, 0b10, 0b11].map(found),
                [(extent, true), (extent, false), (Extent::NOTHING, false)]
            );
        }
    }
}
