//! Paints egui shapes into an image on the CPU, for words that are needed where there is no GPU.

use std::collections::HashMap;

use egui::epaint::{ImageData, ImageDelta, Primitive, Vertex};
use egui::{Color32, ColorImage, Painter, Pos2, Rect, TextureId, Vec2, vec2};
use fringeview_view::Theme;

use super::fonts::context_with_fonts;
use super::image::Image;
use super::phases::{Screen, lay_out};

/// Nothing is painted beyond this many points from the origin.
const REACH: f32 = 2000.0;
const BORDER: f32 = 10.0;
/// A pixel is sampled just off its centre, so that it never lies on the side of two triangles.
const SAMPLE: Vec2 = vec2(0.5 + 1.0 / 512.0, 0.5 + 1.0 / 181.0);

pub(super) struct FlatPainter {
    context: egui::Context,
    /// These hold the glyphs.
    textures: HashMap<TextureId, ColorImage>,
}

impl FlatPainter {
    pub const PIXELS_PER_POINT: f32 = 2.0;

    pub fn new() -> Self {
        Self {
            context: context_with_fonts(),
            textures: HashMap::new(),
        }
    }

    /// Returns the rectangle that `paint` says it has covered, with a border, on the theme's
    /// background. There is no image where it has covered nothing.
    pub fn paint(&mut self, theme: Theme, paint: impl Fn(&Painter) -> Rect) -> Option<Image> {
        let screen = Screen {
            rect: Rect::from_min_size(Pos2::ZERO, Vec2::splat(REACH)),
            pixels_per_point: Self::PIXELS_PER_POINT,
            theme: egui::Theme::from_dark_mode(theme == Theme::Dark),
        };
        let mut covered = Rect::NOTHING;
        let mut output = lay_out(&self.context, &screen, |ui| covered = paint(ui.painter()));
        for (id, deltas) in &output.textures_delta.set {
            for delta in deltas {
                self.update_texture(*id, delta);
            }
        }
        output.textures_delta.clear();
        if !covered.is_positive() {
            return None;
        }
        let pixels = covered.expand(BORDER) * Self::PIXELS_PER_POINT;
        let (corner, size) = (pixels.min.floor(), pixels.size().ceil());
        let mut image = Image::blank([size.x as u32, size.y as u32]).ok()?;
        image.pixels.fill(theme.background());
        for clipped in self
            .context
            .tessellate(output.shapes, Self::PIXELS_PER_POINT)
        {
            if let Primitive::Mesh(mesh) = clipped.primitive
                && let Some(texture) = self.textures.get(&mesh.texture_id)
            {
                for indices in mesh.indices.as_chunks::<3>().0 {
                    let mut corners = indices.map(|index| mesh.vertices[index as usize]);
                    for vertex in &mut corners {
                        vertex.pos = vertex.pos * Self::PIXELS_PER_POINT - corner.to_vec2();
                    }
                    fill(&mut image, corners, texture);
                }
            }
        }
        Some(image)
    }

    fn update_texture(&mut self, id: TextureId, delta: &ImageDelta) {
        let ImageData::Color(patch) = &delta.image;
        match (delta.pos, self.textures.get_mut(&id)) {
            (Some([left, top]), Some(texture)) => {
                let width = texture.width();
                let rows = texture.pixels.chunks_mut(width).skip(top);
                for (row, patched) in rows.zip(patch.pixels.chunks(patch.width().max(1))) {
                    row[left..][..patched.len()].copy_from_slice(patched);
                }
            }
            _ => drop(self.textures.insert(id, ColorImage::clone(patch))),
        }
    }
}

/// Blends a triangle over the image. Glyphs lie on whole pixels, so the nearest texel is exact.
fn fill(image: &mut Image, corners: [Vertex; 3], texture: &ColorImage) {
    let [a, b, c] = corners.map(|corner| corner.pos);
    let cross = |one: Vec2, other: Vec2| one.x * other.y - one.y * other.x;
    let (area, reach) = (cross(b - a, c - a), Rect::from_points(&[a, b, c]));
    let [width, height] = image.size.map(|side| side as usize);
    for row in reach.top() as usize..height.min(reach.bottom().ceil() as usize) {
        for column in reach.left() as usize..width.min(reach.right().ceil() as usize) {
            let at = Pos2::new(column as f32, row as f32) + SAMPLE;
            let shares =
                [(b, c), (c, a), (a, b)].map(|(from, to)| cross(from - at, to - at) / area);
            if !shares.iter().all(|&share| share > 0.0 && share.is_finite()) {
                continue;
            }
            let mixed = |of: &dyn Fn(&Vertex) -> f32| -> f32 {
                corners
                    .iter()
                    .zip(shares)
                    .map(|(corner, share)| of(corner) * share)
                    .sum()
            };
            let [across, down] = [0, 1].map(|axis| {
                let side = texture.size[axis];
                ((mixed(&|corner| corner.uv[axis]) * side as f32) as usize).min(side - 1)
            });
            let texel: Color32 = texture[(across, down)];
            let [colour @ .., opacity] = [0, 1, 2, 3].map(|channel| {
                mixed(&|corner| corner.color[channel].into()) * f32::from(texel[channel]) / 255.0
            });
            for (under, over) in image.pixels[row * width + column].iter_mut().zip(colour) {
                *under = (over + f32::from(*under) * (1.0 - opacity / 255.0)).round() as u8;
            }
        }
    }
}
