//! What lies inside an outline on the screen, and what of it can be seen.
//!
//! [`Sight`] rasterises the opaque faces on the CPU, and keeps the nearest one of each pixel. A
//! point is seen unless that face's plane passes before it. Testing against the plane, and not
//! against the pixel's depth, keeps faces that are smaller than a pixel and seen at a slant.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use fringeview_analysis::{CLUSTER_SIZE, Extent, Primitive};
use glam::{Vec2, Vec3, Vec4};

use super::clusters::{SeenCluster, front_to_back};
use super::item::Item;
use super::pose::Pose;
use super::projection::Projection;
use super::raster::{FourTriangles, Grid};
use crate::camera::Camera;
use crate::settings::Parts;

/// Triangles overlap by this share of a pixel, so that rounding leaves no gap between them.
const SEAM: f32 = 1e-3;
/// A point that lies less than this many pixels behind a face is taken to be on it.
const DEPTH_SLACK: f32 = 1.5;
const MOST_PIXELS_A_SIDE: f32 = 4096.0;

/// A closed line, in pixels from the middle of the view, with y upwards.
#[derive(Debug, Clone)]
pub struct Outline {
    corners: Vec<Vec2>,
    low: Vec2,
    high: Vec2,
    /// Whether it fills the box around it.
    is_box: bool,
}

impl Outline {
    pub fn new(corners: Vec<Vec2>) -> Self {
        let low = corners.iter().copied().fold(Vec2::INFINITY, Vec2::min);
        let high = corners.iter().copied().fold(Vec2::NEG_INFINITY, Vec2::max);
        let is_box = matches!(corners[..], [a, b, c, d]
            if (b, d) == (Vec2::new(c.x, a.y), Vec2::new(a.x, c.y)) || (d, b) == (Vec2::new(c.x, a.y), Vec2::new(a.x, c.y)));
        Self {
            corners,
            low,
            high,
            is_box,
        }
    }

    /// Returns the corners of a box around it.
    pub fn bounds(&self) -> [Vec2; 2] {
        [self.low, self.high]
    }

    #[inline]
    pub fn contains(&self, point: Vec2) -> bool {
        let is_in_box = (point.cmpge(self.low) & point.cmplt(self.high)).all();
        if self.is_box || !is_in_box {
            return is_in_box;
        }
        // A ray from inside crosses the outline an odd number of times.
        let mut is_inside = false;
        let mut from = self.corners[self.corners.len() - 1];
        for &to in &self.corners {
            if (from.y > point.y) != (to.y > point.y) {
                is_inside ^=
                    point.x < from.x + (point.y - from.y) / (to.y - from.y) * (to.x - from.x);
            }
            from = to;
        }
        is_inside
    }
}

pub struct Sight {
    low: Vec2,
    grid: Grid,
    /// Each pixel's nearest depth in the upper half, and that face's slopes in the lower.
    pixels: Vec<AtomicU64>,
}

impl Sight {
    /// Finds what covers each pixel around the outline.
    pub fn new(
        pose: &Pose,
        camera: &Camera,
        half_height: f32,
        parts: &Parts,
        outline: &Outline,
    ) -> Self {
        let low = outline.low.floor();
        let size = (outline.high - low + 1.0).clamp(Vec2::ONE, Vec2::splat(MOST_PIXELS_A_SIDE));
        let grid = Grid {
            width: size.x as usize,
            height: size.y as usize,
        };
        let pixels = (0..grid.width * grid.height).map(|_| AtomicU64::new(0));
        let (sight, frame) = (
            Self {
                low,
                grid,
                pixels: pixels.collect(),
            },
            pose.frame,
        );
        let is_opaque: Vec<bool> = frame
            .run
            .parts
            .iter()
            .map(|part| !parts.see_through.contains(&part.id))
            .collect();
        let covers = |item: &&Item| {
            item.patch.primitive == Primitive::Face && item.role.is_model() && !item.is_clear
        };
        let items: Vec<&Item> = frame.items.iter().filter(covers).collect();
        let planes: Vec<_> = items.iter().map(|item| pose.clip_planes(item)).collect();
        for instance in &pose.instances {
            let projection = Projection::new(pose, instance, camera, half_height).from_corner(low);
            let in_sight = |item: &&Item| pose.clusters_in(item, &projection, grid.corners());
            let lists: Vec<_> = items.iter().map(in_sight).collect();
            let lists: Vec<_> = lists.iter().map(Vec::as_slice).collect();
            let has_all_parts = parts.see_through.is_empty() && instance.periodic.is_none();
            front_to_back(&lists, |list, _, group| {
                let item = items[list];
                let is_cover = |face: usize| {
                    let (part, [first, _, third, _]) =
                        (item.patch.tags[face].part(), item.patch.corners[face]);
                    let centre = pose.vertex(item, first).midpoint(pose.vertex(item, third));
                    is_opaque[part]
                        && pose.has_part(instance, part)
                        && planes[list]
                            .iter()
                            .all(|plane| plane.dot(centre.extend(1.0)) <= 0.0)
                };
                for SeenCluster { cluster, on_screen } in group {
                    if on_screen.is_some_and(|extent| sight.covers(extent, 0.0, 0.0)) {
                        continue;
                    }
                    let mut faces = item.shown_in(cluster.index);
                    if cluster.is_cut || !has_all_parts {
                        faces = cluster.narrowed(faces, is_cover);
                    }
                    for first in item.patch.primitives_of(cluster.index).step_by(4) {
                        for halves in FourTriangles::halves(projection.of_four(pose, item, first)) {
                            sight.add(&halves, faces >> (first % CLUSTER_SIZE));
                        }
                    }
                }
            });
        }
        sight
    }

    #[inline]
    fn add(&self, triangles: &FourTriangles, lanes: u32) {
        let (normals, first) = (triangles.normals(), triangles.0[0]);
        let has_area = normals
            .z
            .abs()
            .cmpgt(Vec4::splat(f32::MIN_POSITIVE))
            .bitmask();
        let [across, up, x, y, z] = [
            -normals.x / normals.z,
            -normals.y / normals.z,
            first.x,
            first.y,
            first.z,
        ]
        .map(<[f32; 4]>::from);
        triangles.each_fragment(lanes & has_area, self.grid, SEAM, |fragment| {
            let (lane, centre) = (
                fragment.lane,
                Vec2::new(fragment.column as f32, fragment.row as f32) + 0.5,
            );
            let slopes = Vec2::new(across[lane], up[lane]);
            let depth = z[lane] + slopes.dot(centre - Vec2::new(x[lane], y[lane]));
            let pixel = &self.pixels[fragment.row * self.grid.width + fragment.column];
            if pack(depth, Vec2::ZERO) >> 32 >= pixel.load(Relaxed) >> 32 {
                pixel.fetch_max(pack(depth, slopes), Relaxed);
            }
        });
    }

    /// Whether something lies before a box by more than `margin`, at each pixel within `padding`.
    #[inline]
    fn covers(&self, extent: Extent, padding: f32, margin: f32) -> bool {
        let [columns, mut rows] = self.grid.under(extent, padding);
        let nearest = pack(extent.high.z + margin, Vec2::ZERO) | u64::from(u32::MAX);
        rows.all(|row| {
            let mut pixels = self.pixels[row * self.grid.width..][columns.clone()].iter();
            pixels.all(|pixel| pixel.load(Relaxed) > nearest)
        })
    }

    /// Whether all of a projected box is covered.
    pub fn hides(&self, extent: Extent) -> bool {
        let within = extent.moved_by(Extent::of_point(self.low.extend(0.0)), -1.0);
        self.covers(within, 1.0, DEPTH_SLACK)
    }

    /// `point` is projected.
    #[inline]
    pub fn sees(&self, point: Vec3) -> bool {
        let within = point.truncate() - self.low;
        // A point on an edge or a fold is seen if any of the four pixels around it shows it.
        let [[left, right], [bottom, top]] = self.grid.around(within);
        let at =
            |row: usize, column: usize| self.pixels[row * self.grid.width + column].load(Relaxed);
        let [depths, across, up] = unpack([
            at(bottom, left),
            at(bottom, right),
            at(top, left),
            at(top, right),
        ]);
        let lanes = |steps: [usize; 4]| Vec4::from(steps.map(|step| step as i32 as f32)) + 0.5;
        let at_point = depths
            + across * (within.x - lanes([left, right, left, right]))
            + up * (within.y - lanes([bottom, bottom, top, top]));
        // An empty pixel's depth is NaN, which lies before nothing.
        !at_point.cmpgt(Vec4::splat(point.z + DEPTH_SLACK)).all()
    }
}

/// Slopes are kept in 256ths, so up to 128 pixels of depth for each pixel across.
const SLOPE_STEPS: f32 = 256.0;

/// As whole numbers, the results are ordered by depth.
#[inline]
fn pack(depth: f32, slopes: Vec2) -> u64 {
    let bits = depth.to_bits();
    let ordered = bits ^ ((bits.cast_signed() >> 31).cast_unsigned() | 1 << 31);
    let [across, up] = (slopes * SLOPE_STEPS)
        .to_array()
        .map(|slope| u64::from(slope as i16 as u16));
    u64::from(ordered) << 32 | across << 16 | up
}

/// Returns the depths, and the slopes across and up.
#[inline]
fn unpack(packed: [u64; 4]) -> [Vec4; 3] {
    let depth = |packed: u64| {
        let ordered = (packed >> 32) as u32;
        f32::from_bits(ordered ^ ((!ordered.cast_signed() >> 31).cast_unsigned() | 1 << 31))
    };
    let slopes = packed.map(|packed| packed as i32);
    [
        packed.map(depth).into(),
        Vec4::from(slopes.map(|both| (both >> 16) as f32)) / SLOPE_STEPS,
        Vec4::from(slopes.map(|both| (both << 16 >> 16) as f32)) / SLOPE_STEPS,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notch_of_an_outline_is_outside_it() {
        let corners = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [2.0, 1.0], [0.0, 4.0]];
        let outline = Outline::new(corners.map(Vec2::from).into());
        let points = [
            [0.5, 2.0],
            [2.0, 2.0],
            [3.5, 2.0],
            [5.0, 2.0],
            [f32::NAN, 2.0],
        ];
        assert_eq!(
            points.map(|point| outline.contains(point.into())),
            [true, false, true, false, false]
        );
    }

    #[test]
    fn packing_keeps_depths_in_order() {
        let slopes = Vec2::new(-1.5, 0.25);
        assert!(
            [-7.0, -0.5, 0.0, 3.0]
                .map(|depth| pack(depth, slopes))
                .is_sorted()
        );
        let [depths, across, up] = unpack([pack(-7.0, slopes), 0, 0, 0]);
        assert_eq!([depths.x, across.x, up.x], [-7.0, -1.5, 0.25]);
        assert!(depths.y.is_nan(), "an empty pixel");
    }
}
