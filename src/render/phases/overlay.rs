//! The overlay phase paints egui shapes, such as the legend and labels, over a finished picture.
//!
//! It serves pictures that have no window. In the window, egui's own pass paints the same shapes.

use eframe::egui_wgpu;

use crate::render::fonts::add_system_fonts;
use crate::render::gpu::Gpu;
use crate::render::target::COLOUR_FORMAT;

/// The texture that an overlay is painted onto, as egui needs to know it.
pub(in crate::render) struct Screen<'a> {
    pub texture: &'a wgpu::TextureView,
    /// The whole texture, in points.
    pub rect: egui::Rect,
    pub pixels_per_point: f32,
    /// Glyphs are rasterised for the background that they will stand on.
    pub theme: egui::Theme,
}

pub(in crate::render) struct OverlayPhase {
    context: egui::Context,
    /// This is made on first use, under the caller's guard, since that panics on a lost device.
    renderer: Option<egui_wgpu::Renderer>,
}

impl OverlayPhase {
    pub fn new() -> Self {
        let context = egui::Context::default();
        add_system_fonts(&context);
        Self {
            context,
            renderer: None,
        }
    }

    /// Records a pass that draws what `paint` adds. Call it under [`Gpu::guard`].
    pub fn record(
        &mut self,
        gpu: &Gpu,
        encoder: &mut wgpu::CommandEncoder,
        screen: &Screen,
        paint: impl FnMut(&mut egui::Ui),
    ) {
        let Gpu { device, queue, .. } = gpu;
        let mut output = self.lay_out(screen, paint);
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

        let (texture, pixels_per_point) = (screen.texture.texture(), screen.pixels_per_point);
        let triangles = self.context.tessellate(output.shapes, pixels_per_point);
        let descriptor = egui_wgpu::ScreenDescriptor {
            size_in_pixels: [texture.width(), texture.height()],
            pixels_per_point,
        };
        renderer.update_buffers(device, queue, encoder, &triangles, &descriptor);
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("overlay"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: screen.texture,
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

    fn lay_out(&self, screen: &Screen, paint: impl FnMut(&mut egui::Ui)) -> egui::FullOutput {
        let mut input = egui::RawInput {
            screen_rect: Some(screen.rect),
            max_texture_side: Some(4096),
            ..Default::default()
        };
        let viewport = input.viewports.entry(input.viewport_id).or_default();
        viewport.native_pixels_per_point = Some(screen.pixels_per_point);
        self.context.set_theme(screen.theme);
        self.context.run_ui(input, paint)
    }
}
