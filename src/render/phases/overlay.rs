//! The overlay phase paints egui shapes, such as the legend and labels, over a finished picture.
//!
//! It serves pictures that have no window. In the window, egui's own pass paints the same shapes.

use eframe::egui_wgpu;
use egui::epaint::{ClippedPrimitive, Primitive};

use crate::render::fonts::context_with_fonts;
use crate::render::gpu::Gpu;
use crate::render::target::COLOUR_FORMAT;
use crate::render::tile::Tile;

/// The picture that an overlay is painted onto, as egui needs to know it.
pub(in crate::render) struct Screen {
    /// The whole picture, in points.
    pub rect: egui::Rect,
    pub pixels_per_point: f32,
    /// Glyphs are rasterised for the background that they will stand on.
    pub theme: egui::Theme,
}

pub(in crate::render) struct OverlayPhase {
    context: egui::Context,
    /// This is made on first use, under the caller's guard, since that panics on a lost device.
    renderer: Option<egui_wgpu::Renderer>,
    /// What was laid out last, measured in the whole picture's pixels.
    triangles: Vec<ClippedPrimitive>,
}

impl OverlayPhase {
    pub fn new() -> Self {
        Self {
            context: context_with_fonts(),
            renderer: None,
            triangles: Vec::new(),
        }
    }

    /// Whether it has its fonts and its pipeline, which take long beside any later picture's text.
    pub fn is_loaded(&self) -> bool {
        self.renderer.is_some()
    }

    /// Turns what `paint` adds into triangles, once for all tiles. Call it under [`Gpu::guard`].
    pub fn prepare(&mut self, gpu: &Gpu, screen: &Screen, paint: impl FnMut(&mut egui::Ui)) {
        let Gpu { device, queue, .. } = gpu;
        let mut output = lay_out(&self.context, screen, paint);
        let renderer = self.renderer.get_or_insert_with(|| {
            let options = egui_wgpu::RendererOptions {
                dithering: false,
                ..Default::default()
            };
            egui_wgpu::Renderer::new(device, COLOUR_FORMAT, options)
        });
        for (id, deltas) in &output.textures_delta.set {
            for delta in deltas {
                renderer.update_texture(device, queue, *id, delta);
            }
        }
        output.textures_delta.clear();

        let scale = screen.pixels_per_point;
        self.triangles = self.context.tessellate(output.shapes, scale);
        move_points(&mut self.triangles, |point| point * scale);
    }

    /// Records a pass that draws the tile's share of them. Call it under [`Gpu::guard`].
    pub fn record(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        texture: &wgpu::TextureView,
        tile: &Tile,
    ) {
        let Some(renderer) = &mut self.renderer else {
            return;
        };
        let origin = egui::Vec2::from(tile.origin.map(|pixels| pixels as f32));
        let mut triangles = self.triangles.clone();
        move_points(&mut triangles, |point| point - origin);
        let descriptor = egui_wgpu::ScreenDescriptor {
            size_in_pixels: tile.size,
            pixels_per_point: 1.0,
        };
        renderer.update_buffers(&gpu.device, &gpu.queue, encoder, &triangles, &descriptor);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("overlay"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: texture,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations {
                    load: wgpu::LoadOp::Load,
                    store: wgpu::StoreOp::Store,
                },
            })],
            ..Default::default()
        });
        renderer.render(&mut pass.forget_lifetime(), &triangles, &descriptor);
    }
}

pub(in crate::render) fn lay_out(
    context: &egui::Context,
    screen: &Screen,
    paint: impl FnMut(&mut egui::Ui),
) -> egui::FullOutput {
    let mut input = egui::RawInput {
        screen_rect: Some(screen.rect),
        max_texture_side: Some(4096),
        ..Default::default()
    };
    let viewport = input.viewports.entry(input.viewport_id).or_default();
    viewport.native_pixels_per_point = Some(screen.pixels_per_point);
    context.set_theme(screen.theme);
    context.run_ui(input, paint)
}

fn move_points(triangles: &mut [ClippedPrimitive], moved: impl Fn(egui::Pos2) -> egui::Pos2) {
    for clipped in triangles {
        let clip = &mut clipped.clip_rect;
        (clip.min, clip.max) = (moved(clip.min), moved(clip.max));
        if let Primitive::Mesh(mesh) = &mut clipped.primitive {
            for vertex in &mut mesh.vertices {
                vertex.pos = moved(vertex.pos);
            }
        }
    }
}
