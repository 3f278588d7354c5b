//! Picks the triangles that may be seen, on the CPU.
//!
//! In a large model most are covered, or lie between the centres of pixels. The opaque faces are
//! rasterised from front to back into a [`DepthBuffer`], and a cluster that is covered by then is
//! passed over. A triangle is kept if it may be the nearest at some pixel once all are there.
//! See-through faces and lines are then tested against the finished buffer.
//!
//! Every doubt keeps a triangle and hides no other, so culling cannot change the picture.

use std::hint::select_unpredictable;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_analysis::{CLUSTER_SIZE, Extent, SIDE_CORNERS};
use fringeview_view::{Cluster, FourTriangles, Item, SeenCluster, front_to_back};
use glam::Vec4;
use rayon::prelude::*;

use super::depths::DepthBuffer;
use crate::render::batches::HALVES;
use crate::render::culling::clusters_in_tile;
use crate::render::draw_calls::{DrawCall, ListedTriangles};
use crate::render::gathering::Gathered;
use crate::render::inputs::DrawInputs;
use crate::render::phases::DrawPhase;
use crate::render::pipelines::SLOPE_BIAS;
use crate::render::shaders::{Colouring, Drawable};

/// Where the CPU and the adapter may differ by more than this share of a pixel, all is drawn.
const MOST_SLACK: f32 = 0.25;
/// A triangle whose width and height add up to more pixels is drawn, and occludes nothing.
const LARGEST_GIRTH: f32 = 96.0;
/// Above this, one is kept as soon as it shows anywhere. Its fragments would take much memory.
const LARGEST_LISTED_GIRTH: f32 = 12.0;
const PER_TASK: usize = 1 << 12;

/// Replaces each call's `quads` with the triangles that may be seen in a tile of this size. The
/// adapter moves a vertex by less than `snapping` pixels.
pub(super) fn cull(calls: &mut [DrawCall], inputs: &DrawInputs, size: [u32; 2], snapping: f32) {
    let depths = DepthBuffer::new(size);
    for phase in DrawPhase::IN_ORDER {
        let mut numbers = Vec::new();
        let mut all = Vec::new();
        for (number, call) in calls
            .iter()
            .enumerate()
            .filter(|(_, call)| call.phase == phase)
        {
            if let Some(clusters) = clusters_in_tile(call, inputs, size) {
                numbers.push(number);
                all.push(Faces::new(call, inputs, clusters, &depths, snapping));
            }
        }
        let lists: Vec<&[SeenCluster]> = all.iter().map(|faces| &faces.clusters[..]).collect();
        let candidates = front_to_back(&lists, |list, first, group| {
            let mut found = Vec::new();
            for place in first..first + group.len() {
                all[list].rasterise(place, &mut found);
            }
            (list, found)
        });
        candidates
            .into_par_iter()
            .for_each(|(list, found)| all[list].keep_nearest(&found));
        let listed: Vec<_> = all.par_iter().map(Faces::kept_triangles).collect();
        for (number, listed) in numbers.into_iter().zip(listed) {
            draw_only(&mut calls[number], listed);
        }
    }
    for call in calls {
        if let Some(listed) = uncovered_lines(call, inputs, &depths) {
            draw_only(call, listed);
        }
    }
}

fn draw_only(call: &mut DrawCall, listed: ListedTriangles) {
    (call.quads, call.listed) = (Vec::new(), listed);
    // None of them is hidden, and items with and without hidden faces can so share a pipeline.
    call.shader.some_hidden = false;
    call.shader.gathered = call.draws_whole_faces();
}

/// A pixel at which a triangle was the nearest when its turn came.
struct Candidate {
    pixel: u32,
    nearest: f32,
    /// The cluster's place in its list times 64, plus the triangle's bit.
    triangle: u32,
}

/// The faces of one draw call.
struct Faces<'a> {
    call: &'a DrawCall,
    inputs: &'a DrawInputs<'a>,
    item: &'a Item,
    planes: Vec<Vec4>,
    depths: &'a DepthBuffer,
    snapping: f32,
    clusters: Vec<SeenCluster>,
    /// Each cluster has a bit for the first half of each face, and then one for each second half.
    kept: Vec<AtomicU64>,
}

impl<'a> Faces<'a> {
    fn new(
        call: &'a DrawCall,
        inputs: &'a DrawInputs,
        clusters: Vec<SeenCluster>,
        depths: &'a DepthBuffer,
        snapping: f32,
    ) -> Self {
        let item = &inputs.items[call.item];
        Self {
            call,
            inputs,
            item,
            planes: inputs.pose.clip_planes(item),
            depths,
            snapping,
            kept: clusters.iter().map(|_| AtomicU64::new(0)).collect(),
            clusters,
        }
    }

    fn rasterise(&self, place: usize, found: &mut Vec<Candidate>) {
        let SeenCluster { cluster, on_screen } = &self.clusters[place];
        let (projection, depths) = (&self.call.projection, self.depths);
        let magnification = on_screen.map_or(f32::INFINITY, |extent| {
            projection.magnification_at(extent.high.z)
        });
        let resting = self.item.patch.clusters.extents.of_clusters[cluster.index];
        let rounding =
            magnification.max(1.0) * projection.rounding_in(cluster.extent.joined(resting));
        let slack = self.snapping + rounding;
        let margin = magnification.max(1.0) * self.call.uniforms.depth_doubt() + rounding;
        if on_screen.is_some_and(|extent| depths.occludes(extent, slack, margin)) {
            return;
        }
        let drawn = self.drawn_in(cluster);
        let of_halves = [drawn, self.quads_among(cluster, drawn)];
        if slack > MOST_SLACK {
            self.kept[place].store(
                u64::from(of_halves[0]) | u64::from(of_halves[1]) << CLUSTER_SIZE,
                Relaxed,
            );
            return;
        }
        let (covering, mut kept) = (self.covering_among(cluster, drawn), 0);
        for first in self.item.patch.primitives_of(cluster.index).step_by(4) {
            let shift = first % CLUSTER_SIZE;
            let halves =
                FourTriangles::halves(projection.of_four(&self.inputs.pose, self.item, first));
            for (half, triangles) in halves.iter().enumerate() {
                let (lanes, first_bit) = (
                    of_halves[half] >> shift & 0b1111,
                    half * CLUSTER_SIZE + shift,
                );
                let girths = triangles.girths();
                let small = girths.cmple(Vec4::splat(LARGEST_GIRTH)).bitmask();
                kept |= u64::from(lanes & !small) << first_bit;
                let [nearest, farthest] = depth_limits(triangles, girths, slack, margin);
                let unlisted = girths.cmpgt(Vec4::splat(LARGEST_LISTED_GIRTH)).bitmask();
                // Whether a fragment is in front follows no pattern, so nothing branches on it.
                triangles.each_fragment(lanes & small, depths.grid, slack, |fragment| {
                    let (lane, pixel) = (
                        fragment.lane,
                        fragment.row * depths.grid.width + fragment.column,
                    );
                    let known = depths.at(pixel);
                    let covers = fragment.is_sure
                        & (covering >> (shift + lane) & 1 == 1)
                        & (farthest[lane] > known);
                    depths.set(
                        pixel,
                        f32::from_bits(select_unpredictable(
                            covers,
                            farthest[lane].to_bits(),
                            known.to_bits(),
                        )),
                    );
                    let (may_show, is_listed) = (nearest[lane] >= known, unlisted >> lane & 1 == 0);
                    kept |= u64::from(may_show & !is_listed) << (first_bit + lane);
                    let triangle = (2 * CLUSTER_SIZE * place + first_bit + lane) as u32;
                    found.push(Candidate {
                        pixel: pixel as u32,
                        nearest: nearest[lane],
                        triangle,
                    });
                    found.truncate(found.len() - usize::from(!(may_show & is_listed)));
                });
            }
        }
        self.kept[place].store(kept, Relaxed);
    }

    /// Returns a bit for each face that is shown, and in one of the call's parts.
    fn drawn_in(&self, cluster: &Cluster) -> u32 {
        let shown = self.item.shown_in(cluster.index);
        if !self.call.shader.by_parts {
            return shown;
        }
        let (filter, tags) = (self.call.uniforms.part_filter, &self.item.patch.tags);
        cluster.narrowed(shown, |face| {
            filter.takes(&self.inputs.parts[tags[face].part()])
        })
    }

    /// Narrows the bits to the faces that have a second half.
    fn quads_among(&self, cluster: &Cluster, faces: u32) -> u32 {
        let corners = &self.item.patch.corners[self.item.patch.primitives_of(cluster.index)];
        faces
            & corners.iter().rev().fold(0, |bits, [.., third, fourth]| {
                bits << 1 | u32::from(third != fourth)
            })
    }

    /// Narrows the bits to the faces that are opaque, and that no section plane comes near.
    fn covering_among(&self, cluster: &Cluster, faces: u32) -> u32 {
        let is_whole = |face: usize| {
            let places = self.item.patch.corners[face]
                .map(|vertex| Extent::of_point(self.inputs.pose.vertex(self.item, vertex)));
            let extent = Extent::around(places);
            self.planes
                .iter()
                .all(|&plane| extent.depths(plane)[1] < 0.0)
        };
        match self.call.phase {
            DrawPhase::Transparent => 0,
            DrawPhase::Opaque if cluster.is_cut => cluster.narrowed(faces, is_whole),
            DrawPhase::Opaque => faces,
        }
    }

    /// The candidates of one cluster come together, and from one thread.
    fn keep_nearest(&self, found: &[Candidate]) {
        for candidate in found {
            let is_seen = candidate.nearest >= self.depths.at(candidate.pixel as usize);
            let kept = &self.kept[candidate.triangle as usize / (2 * CLUSTER_SIZE)];
            let bit = u64::from(is_seen) << (candidate.triangle as usize % (2 * CLUSTER_SIZE));
            kept.store(kept.load(Relaxed) | bit, Relaxed);
        }
    }

    /// They keep their order, which decides between faces that coincide.
    fn kept_triangles(&self) -> ListedTriangles {
        let count = |halves: fn(u64) -> u32| {
            self.kept
                .iter()
                .map(|kept| halves(kept.load(Relaxed)) as usize)
                .sum()
        };
        let mut indices = Vec::with_capacity(count(u64::count_ones));
        let mut faces = Vec::with_capacity(count(|kept| either_half(kept).count_ones()));
        for (seen, kept) in self.clusters.iter().zip(&self.kept) {
            let kept = kept.load(Relaxed);
            for face in seen.cluster.primitives(either_half(kept)) {
                for (half, corners) in HALVES.iter().enumerate() {
                    if kept >> (half * CLUSTER_SIZE + face % CLUSTER_SIZE) & 1 == 1 {
                        indices.push(corners.map(|corner| 4 * faces.len() as u32 + corner));
                    }
                }
                faces.push(face as u32);
            }
        }
        let colouring = self.call.shader.colouring;
        ListedTriangles {
            indices,
            quad_count: faces.len(),
            gathered: Gathered::new(&self.inputs.pose, self.item, colouring, &faces),
        }
    }
}

fn either_half(triangles: u64) -> u32 {
    (triangles | triangles >> CLUSTER_SIZE) as u32
}

/// Returns the nearest and the farthest depth that the adapter may give any pixel of each.
#[inline(always)]
fn depth_limits(triangles: &FourTriangles, girths: Vec4, slack: f32, margin: f32) -> [[f32; 4]; 2] {
    let ([a, b, c], normals) = (triangles.0, triangles.normals());
    let (nearest, farthest) = (a.z.max(b.z).max(c.z), a.z.min(b.z).min(c.z));
    // Snapping can make a sliver steeper, and the slope bias then pushes it further back.
    let least_area = (normals.z.abs() - 2.0 * slack * girths).max(Vec4::splat(f32::MIN_POSITIVE));
    let slope =
        (normals.x.abs() + normals.y.abs() + 4.0 * slack * (nearest - farthest)) / least_area;
    [
        (nearest + margin).into(),
        (farthest - SLOPE_BIAS * slope - margin).into(),
    ]
}

/// Returns `None` unless the call draws lines that all have one width in pixels.
fn uncovered_lines(
    call: &DrawCall,
    inputs: &DrawInputs,
    depths: &DepthBuffer,
) -> Option<ListedTriangles> {
    let (item, uniforms, pose) = (&inputs.items[call.item], &call.uniforms, &inputs.pose);
    let has_one_width =
        uniforms.model_size == 0.0 && call.shader.colouring != Colouring::OwnColours;
    let (edges, count) = match call.shader.drawable {
        _ if !has_one_width || call.shader.draft => return None,
        Drawable::Lines => (None, item.patch.corners.len()),
        Drawable::Edges => item
            .edges
            .as_ref()
            .map(|edges| (Some(edges), edges.len()))?,
        _ => return None,
    };
    // The corners of a square cap lie this far from the line's end.
    let padding = (uniforms.width + uniforms.casing) * std::f32::consts::FRAC_1_SQRT_2 + MOST_SLACK;
    let may_be_seen = |&line: &usize| {
        let edge = edges.map_or(8 * line, |edges| edges[line] as usize);
        let (primitive, [from, to]) = (edge / 8, SIDE_CORNERS[edge % 8]);
        let end = |corner: usize| {
            Extent::of_point(
                pose.vertex(item, item.patch.corners[primitive][corner])
                    + pose.offset_of(item, primitive),
            )
        };
        let is_occluded = |extent: Extent| {
            let magnification = call.projection.magnification_at(extent.high.z).max(1.0);
            depths.occludes(extent, padding, magnification * uniforms.depth_doubt())
        };
        item.shows(primitive)
            && !call
                .projection
                .around(end(from).joined(end(to)))
                .is_some_and(is_occluded)
    };
    let lines = (0..count)
        .into_par_iter()
        .with_min_len(PER_TASK)
        .filter(may_be_seen);
    let halves_of =
        |line: usize| HALVES.map(|corners| corners.map(|corner| 4 * line as u32 + corner));
    let halves: Vec<[[u32; 3]; 2]> = lines.map(halves_of).collect();
    Some(ListedTriangles {
        quad_count: halves.len(),
        indices: halves.into_flattened(),
        gathered: Gathered::default(),
    })
}
