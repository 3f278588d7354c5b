//! Draws a frame's parts in their colours, lit and outlined.

use fringeview_analysis::{Primitive, SIDE_CORNERS};
use fringeview_view::{Frame, Item, Pose, Projection, Role, Settings, Theme, ViewRect};
use glam::{DVec2, Vec2, Vec3, Vec4};

use super::raster::{Colour, Raster};
use crate::render::Image;

/// The picture is drawn about this large and then shrunk, which smooths it.
const DRAWN_SIDE: u32 = 1024;
/// The share of the picture's width and height that the model may fill.
const FILLED: f64 = 0.92;
/// Widths and depths are shares of the picture's side.
const EDGE_RADIUS: f32 = 0.002;
const MESH_LINE_RADIUS: f32 = 0.0012;
const BEAM_RADIUS: f32 = 0.005;
const POINT_RADIUS: f32 = 0.008;
const OUTLINED_STEP: f32 = 0.03;
/// A shell that lies on a solid covers it, by being drawn this much nearer.
const SHELL_BIAS: f32 = 0.0003;
/// Mesh lines fade in as a face grows from the first of these sizes to the second.
const SIZES_FOR_MESH_LINES: [f32; 2] = [0.008, 0.03];
const MESH_LINE_BRIGHTNESS: f32 = 0.62;
/// Edges and outlines keep this much of their part's colour.
const EDGE_BRIGHTNESS: f32 = 0.4;
/// What faces away from the light keeps this much.
const AMBIENT: f32 = 0.45;
const TOWARDS_LIGHT: Vec3 = Vec3::new(-0.3, 0.5, 0.812);

struct Painter<'a> {
    raster: Raster,
    side: f32,
    pose: Pose<'a>,
    settings: &'a Settings,
    projection: Projection,
    pixels_per_length: f32,
}

/// Returns `None` where nothing is to be seen.
pub(super) fn draw(frame: &Frame, settings: &Settings, side: u32) -> Option<Image> {
    let samples = (DRAWN_SIDE / side).max(2);
    let (pose, mut camera) = (Pose::new(frame, settings), settings.camera);
    let window = ViewRect {
        centre: DVec2::ZERO,
        half_size: DVec2::splat(FILLED),
    };
    camera.fit(window, |map| pose.enclose(map));
    let half = (side * samples) as f32 / 2.0;
    let mut painter = Painter {
        raster: Raster::new((side * samples) as usize, Theme::Light.background()),
        side: 2.0 * half,
        projection: Projection::new(&pose, &pose.instances[0], &camera, half)
            .from_corner(Vec2::splat(-half)),
        pixels_per_length: (f64::from(half) / camera.half_height) as f32,
        pose,
        settings,
    };
    for item in frame.items.iter().filter(|item| item.role.is_model()) {
        painter.item(item);
    }
    let Painter {
        mut raster, side, ..
    } = painter;
    let width = (2.0 * EDGE_RADIUS * side) as usize;
    raster.outline(width, OUTLINED_STEP * side, EDGE_BRIGHTNESS);
    (!raster.is_blank()).then(|| raster.shrunk(samples as usize))
}

fn lit(colour: Colour, normal: Vec3) -> Colour {
    colour * (AMBIENT + (1.0 - AMBIENT) * normal.dot(TOWARDS_LIGHT).abs())
}

impl Painter<'_> {
    fn item(&mut self, item: &Item) {
        // A section's own faces lie in its plane.
        let planes = match item.role {
            Role::Section => Vec::new(),
            _ => self.pose.clip_planes(item),
        };
        for primitive in (0..item.patch.corners.len()).filter(|&primitive| item.shows(primitive)) {
            let (colour, is_see_through) = self.look_of(item, primitive);
            let [a, b, ..] = self.corners(item, primitive);
            match item.patch.primitive {
                // Only the edges of such a part are drawn.
                Primitive::Face if is_see_through => {}
                Primitive::Face => self.face(item, primitive, colour, &planes),
                Primitive::Line => self.line([a, b], BEAM_RADIUS, colour, &planes),
                Primitive::Point => {
                    let own = item.radii.as_ref().map_or(0.0, |radii| radii[primitive]);
                    let radius = (own * self.pixels_per_length).max(POINT_RADIUS * self.side);
                    let centre = self.projection.apply(a);
                    self.raster
                        .ball(centre, radius, |normal| lit(colour, normal));
                }
            }
        }
        for &edge in item.edges.iter().flat_map(|edges| edges.iter()) {
            let (primitive, side) = (edge as usize / 8, edge as usize % 8);
            let corners = self.corners(item, primitive);
            let ends = SIDE_CORNERS[side].map(|corner| corners[corner]);
            let (colour, _) = self.look_of(item, primitive);
            if item.shows(primitive) {
                self.line(ends, EDGE_RADIUS, EDGE_BRIGHTNESS * colour, &planes);
            }
        }
    }

    fn corners(&self, item: &Item, primitive: usize) -> [Vec3; 4] {
        item.patch.corners[primitive].map(|vertex| self.pose.vertex(item, vertex))
    }

    /// Returns its part's colour, and whether that part is see-through.
    fn look_of(&self, item: &Item, primitive: usize) -> (Colour, bool) {
        let part = item.patch.tags[primitive].part();
        let (parts, id) = (&self.settings.parts, self.pose.frame.run.parts[part].id);
        let colour = parts.colour(id, part).map(f32::from).into();
        (colour, item.is_clear || parts.see_through.contains(&id))
    }

    fn face(&mut self, item: &Item, primitive: usize, colour: Colour, planes: &[Vec4]) {
        let corners = self.corners(item, primitive);
        let is_solid = item.patch.kind.has_volume();
        let bias = Vec3::Z
            * if is_solid {
                0.0
            } else {
                SHELL_BIAS * self.side
            };
        let seen = corners.map(|corner| self.projection.apply(corner) + bias);
        let across = (seen[2] - seen[0]).cross(seen[3] - seen[1]);
        let colour = lit(colour, across.normalize_or(Vec3::Z));
        for half in [[0, 1, 2], [0, 2, 3]] {
            let is_kept = |weights: Vec3| {
                planes.iter().all(|plane| {
                    let cut_depths = half.map(|corner| plane.dot(corners[corner].extend(1.0)));
                    weights.dot(cut_depths.into()) <= 0.0
                })
            };
            self.raster
                .triangle(half.map(|corner| seen[corner]), colour, is_kept);
        }

        let ([least, full], size) = (
            SIZES_FOR_MESH_LINES,
            (across.z.abs() / 2.0).sqrt() / self.side,
        );
        if size > least {
            let strength = ((size - least) / (full - least)).min(1.0);
            let colour = colour.lerp(MESH_LINE_BRIGHTNESS * colour, strength);
            let sides = item.patch.tags[primitive].sides();
            for (side, ends) in SIDE_CORNERS.into_iter().enumerate() {
                if sides >> side & 1 == 1 {
                    self.line(
                        ends.map(|end| corners[end]),
                        MESH_LINE_RADIUS,
                        colour,
                        planes,
                    );
                }
            }
        }
    }

    fn line(
        &mut self,
        [mut from, mut to]: [Vec3; 2],
        radius: f32,
        colour: Colour,
        planes: &[Vec4],
    ) {
        for plane in planes {
            let [first, last] = [from, to].map(|end| plane.dot(end.extend(1.0)));
            let crossing = from.lerp(to, first / (first - last));
            match (first > 0.0, last > 0.0) {
                (true, true) => return,
                (true, false) => from = crossing,
                (false, true) => to = crossing,
                (false, false) => {}
            }
        }
        let ends = [from, to].map(|end| self.projection.apply(end));
        self.raster.line(ends, radius * self.side, colour);
    }
}
