//! A picture's items as plain triangles and lines. It does on the CPU what the shaders do: each
//! vertex is displaced, cut by the section planes, moved with its exploded part, and copied.

use std::collections::BTreeMap;
use std::ops::Range;

use fringeview_analysis::{FARTHEST_PLACE, SIDE_CORNERS};
use fringeview_view::{ColourScale, Instance, Item, Role, Values};
use glam::{DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::batch::{Batches, Finish, Form, OpenBatch, Paint};
use super::palette::Palette;
use super::piece::{Piece, Vertex, cut};
use super::round::Roundness;
use crate::render::draw_calls::primitive_count;
use crate::render::inputs::DrawInputs;
use crate::render::materials::{Material, materials};
use crate::render::shaders::Drawable;

/// Vertices are shared only within a task, whose primitives lie close together.
const PRIMITIVES_PER_TASK: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(super) struct Placement {
    /// The point of the model that the file's positions are measured from.
    pub origin: DVec3,
    /// The length in the model of one point on the screen.
    pub length_of_point: f32,
}

pub(super) fn batches(
    inputs: &DrawInputs,
    palette: Option<&Palette>,
    placement: Placement,
) -> Batches {
    let mut all = Batches::new();
    for instance in &inputs.pose.instances {
        for item in inputs.items {
            // The table of parts is not a ghost's, so nothing says which of them repeat.
            if item.role == Role::Ghost && instance.periodic.is_some() {
                continue;
            }
            for material in &materials(inputs, item) {
                let count = primitive_count(item, material.drawable);
                let drawing = Drawing {
                    inputs,
                    palette,
                    placement,
                    instance,
                    item,
                    material,
                    planes: inputs.pose.clip_planes(item),
                    roundness: Roundness::for_count(count),
                };
                let firsts = (0..count).into_par_iter().step_by(PRIMITIVES_PER_TASK);
                let tasks: Vec<Batches> = firsts
                    .map(|first| drawing.draw(first..count.min(first + PRIMITIVES_PER_TASK)))
                    .collect();
                for (finish, batch) in tasks.into_iter().flatten() {
                    all.entry(finish).or_default().append(batch);
                }
            }
        }
    }
    all.retain(|_, batch| !batch.indices.is_empty());
    all
}

type OpenBatches = BTreeMap<Finish, OpenBatch>;

/// One material of one item, in one copy of the model.
struct Drawing<'a> {
    inputs: &'a DrawInputs<'a>,
    palette: Option<&'a Palette<'a>>,
    placement: Placement,
    instance: &'a Instance,
    item: &'a Item,
    material: &'a Material,
    planes: Vec<Vec4>,
    roundness: Roundness,
}

impl Drawing<'_> {
    /// The numbers are those of edges where edges are drawn, and else of primitives.
    fn draw(&self, numbers: Range<usize>) -> Batches {
        let mut open = OpenBatches::new();
        for number in numbers {
            match self.material.drawable {
                Drawable::Faces {
                    mesh_lines, smooth, ..
                } => {
                    self.face(number, smooth, &mut open);
                    if mesh_lines {
                        self.mesh_lines(number, &mut open);
                    }
                }
                Drawable::Edges => {
                    let edge = self.item.edges.as_ref().map_or(0, |edges| edges[number]) as usize;
                    self.side(edge / 8, edge % 8, self.paint_of(edge / 8), &mut open);
                }
                Drawable::Lines | Drawable::SizedLines => self.tube(number, &mut open),
                Drawable::Points { .. } => self.ball(number, &mut open),
            }
        }
        let batches = open.into_iter();
        batches.map(|(finish, open)| (finish, open.batch)).collect()
    }

    fn face(&self, primitive: usize, is_smooth: bool, open: &mut OpenBatches) {
        let form = if is_smooth {
            Form::SmoothFaces
        } else {
            Form::FlatFaces
        };
        let finish = self.finish(primitive, form, self.paint_of(primitive));
        for corners in [[0, 1, 2], [0, 2, 3]] {
            self.pieces(primitive, &corners, finish, |piece| {
                let batch = open.entry(finish).or_default();
                if is_smooth {
                    batch.add_smooth_polygon(piece);
                } else {
                    batch.add_flat_polygon(piece);
                }
            });
        }
    }

    fn mesh_lines(&self, primitive: usize, open: &mut OpenBatches) {
        let sides = self.item.patch.tags[primitive].sides();
        for side in (0..SIDE_CORNERS.len()).filter(|side| (sides >> side) & 1 == 1) {
            self.side(primitive, side, Paint::MeshLine, open);
        }
    }

    fn side(&self, primitive: usize, side: usize, paint: Paint, open: &mut OpenBatches) {
        let finish = self.finish(primitive, Form::Lines, paint);
        self.pieces(primitive, &SIDE_CORNERS[side], finish, |piece| {
            if let [from, to] = *piece {
                open.entry(finish).or_default().add_line([from, to]);
            }
        });
    }

    fn tube(&self, primitive: usize, open: &mut OpenBatches) {
        let widening = match &self.item.values {
            Values::Colours(colours) => f32::from(colours[primitive][3]) / 32.0,
            _ => 0.0,
        };
        // A casing lies behind its line on the screen, but in space it would hide it.
        if self.material.casing > 0.0 {
            return;
        }
        let own = self.own_radius(primitive);
        let least = self.radius_of_width(self.material.width * (1.0 + widening));
        let radius = own.unwrap_or(self.material.model_size / 2.0).max(least);
        let finish = self.finish(primitive, Form::SmoothFaces, self.paint_of(primitive));
        self.pieces(primitive, &[0, 1], finish, |piece| {
            if let [from, to] = *piece {
                let batch = open.entry(finish).or_default();
                self.roundness
                    .tube([from, to], radius, |face| batch.add_smooth_polygon(face));
            }
        });
    }

    fn ball(&self, primitive: usize, open: &mut OpenBatches) {
        let radius = match self.own_radius(primitive) {
            Some(own) => own * self.material.model_size,
            None => self.radius_of_width(self.material.width),
        };
        let radius = radius.max(self.radius_of_width(self.material.least_width));
        let finish = self.finish(primitive, Form::SmoothFaces, self.paint_of(primitive));
        self.pieces(primitive, &[0], finish, |piece| {
            if let [centre] = *piece {
                let batch = open.entry(finish).or_default();
                self.roundness
                    .ball(centre, radius, |face| batch.add_smooth_polygon(face));
            }
        });
    }

    fn own_radius(&self, primitive: usize) -> Option<f32> {
        let radius = self.item.radii.as_ref()?[primitive];
        (radius > 0.0 && radius < FARTHEST_PLACE).then_some(radius)
    }

    fn radius_of_width(&self, points: f32) -> f32 {
        points * self.placement.length_of_point / 2.0
    }

    /// A ghost's parts are not in the table of parts.
    fn part_of(&self, primitive: usize) -> Option<usize> {
        (self.item.role != Role::Ghost).then(|| self.item.patch.tags[primitive].part())
    }

    fn paint_of(&self, primitive: usize) -> Paint {
        if let Some(ink) = self.material.ink {
            return Paint::Plain(ink.map(|channel| (255.0 * channel).round() as u8));
        }
        match &self.item.values {
            Values::None | Values::Ink => {
                let part = self.item.patch.tags[primitive].part();
                Paint::Plain(self.inputs.parts[part].colour)
            }
            Values::Colours(colours) => {
                let [red, green, blue, _] = colours[primitive];
                Paint::Plain([red, green, blue])
            }
            _ if self.palette.is_some() => Paint::Fringe,
            _ => Paint::Plain(ColourScale::MISSING),
        }
    }

    fn finish(&self, primitive: usize, form: Form, paint: Paint) -> Finish {
        let is_in_clear_part = self
            .part_of(primitive)
            .is_none_or(|part| self.item.role.is_model() && self.inputs.parts[part].is_transparent);
        Finish {
            form,
            paint,
            is_clear: self.item.is_clear || is_in_clear_part,
        }
    }

    /// Hands on what is seen of some corners of a primitive, in the file's coordinates.
    fn pieces(
        &self,
        primitive: usize,
        corners: &[usize],
        finish: Finish,
        mut take: impl FnMut(&[Vertex]),
    ) {
        let (item, pose, part) = (self.item, &self.inputs.pose, self.part_of(primitive));
        if !item.shows(primitive) || part.is_some_and(|part| !pose.has_part(self.instance, part)) {
            return;
        }
        let palette = self.palette.filter(|_| finish.paint == Paint::Fringe);
        let values = [0, 1, 2, 3].map(|corner| {
            let value = palette.and_then(|_| item.value(primitive, corner));
            value.unwrap_or(0.0)
        });
        let normals = item
            .normals
            .as_ref()
            .filter(|_| finish.form == Form::SmoothFaces);
        let vertex = |&corner: &usize| Vertex {
            place: pose.vertex(item, item.patch.corners[primitive][corner]),
            normal: normals.map_or(Vec3::ZERO, |normals| {
                Vec4::from(normals[primitive][corner].map(f32::from)).truncate()
            }),
            value: values[corner],
        };
        let mut piece: Piece = corners.iter().map(vertex).collect();
        let is_placed =
            |vertex: &Vertex| vertex.place.abs().cmplt(Vec3::splat(FARTHEST_PLACE)).all();
        if !piece.iter().all(is_placed) {
            return;
        }
        for plane in &self.planes {
            cut(&mut piece, |vertex| {
                plane.dot(vertex.place.extend(1.0)).into()
            });
        }
        let offset = part.map_or(Vec3::ZERO, |part| pose.part_offset(part));
        let transform = self.instance.transform;
        for vertex in &mut piece {
            let place = self.inputs.origin + (vertex.place + offset).as_dvec3();
            vertex.place = (transform.transform_point3(place) - self.placement.origin).as_vec3();
            vertex.normal = transform
                .transform_vector3(vertex.normal.as_dvec3())
                .as_vec3();
        }
        match palette {
            Some(palette) => {
                palette.paint(piece, &palette.entries_of(&values), |piece| take(&piece))
            }
            None => take(&piece),
        }
    }
}
