//! Pictures without a window, overlay included.

use eframe::egui_wgpu;
use fringeview_analysis::Series;
use fringeview_model::{Error, Result};
use fringeview_view::Theme;

use super::chart::{Cursor, chart};
use super::fonts::add_system_fonts;
use super::gpu::Gpu;
use super::image::Image;
use super::overlay::{Viewport, paint_overlay};
use super::picture::Picture;
use super::renderer::{Detail, Renderer};
use super::smoothing::smooth_row;
use super::target::{COLOUR_FORMAT, texture};

pub(crate) struct Offscreen {
    gpu: Gpu,
    renderer: Renderer,
    context: egui::Context,
    /// Made on first use, under the guard: making it panics on a lost device.
    overlay: Option<egui_wgpu::Renderer>,
}

/// A picture that the GPU may still be drawing.
pub(crate) struct Readback {
    gpu: Gpu,
    size: [u32; 2],
    buffer: wgpu::Buffer,
    submission: wgpu::SubmissionIndex,
    mapped: std::sync::mpsc::Receiver<Result<(), wgpu::BufferAsyncError>>,
}

impl Offscreen {
    pub fn new(gpu: Gpu) -> Self {
        let mut renderer = Renderer::new(gpu.clone());
        renderer.marks_rough_pixels = true;
        let context = egui::Context::default();
        add_system_fonts(&context);
        Self {
            renderer,
            context,
            overlay: None,
            gpu,
        }
    }

    /// Text and lines grow with the picture, so that a large one looks like a small one, but sharper.
    fn pixels_per_point(size: [u32; 2]) -> f32 {
        let [width, height] = size.map(|side| side as f32);
        let fit = (width / 960.0).min(height / 720.0);
        if fit < 1.0 {
            (1.5 * fit).clamp(0.25, 1.0)
        } else {
            fit
        }
    }

    pub fn viewport(size: [u32; 2]) -> Viewport {
        let points = egui::Vec2::from(size.map(|side| side as f32)) / Self::pixels_per_point(size);
        Viewport(egui::Rect::from_min_size(egui::Pos2::ZERO, points))
    }

    /// Starts drawing. The next picture may be started before this one is developed.
    pub fn draw(&mut self, picture: &Picture, size: [u32; 2]) -> Result<Readback> {
        let view = self
            .renderer
            .draw(picture, size, Self::pixels_per_point(size), Detail::Full)?;
        let viewport = Self::viewport(size);
        self.finish(&view, size, picture.settings.theme, |ui| {
            paint_overlay(ui.painter(), viewport, picture)
        })
    }

    /// Curves on white, with their legend.
    pub fn chart(&mut self, curves: &[Series], size: [u32; 2]) -> Result<Image> {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let view = texture(&self.gpu.device, size, COLOUR_FORMAT, 1, usage);
        let numbered: Vec<_> = curves.iter().enumerate().collect();
        let paint = |ui: &mut egui::Ui| {
            ui.visuals_mut().override_text_color = Some(egui::Color32::BLACK);
            let frame = egui::Frame::new()
                .fill(egui::Color32::WHITE)
                .inner_margin(18);
            egui::CentralPanel::no_frame()
                .frame(frame)
                .show(ui, |ui| chart(ui, &numbered, Cursor::None, true));
        };
        // The first pass only finds how wide the axes' labels are.
        self.finish(&view, size, Theme::Light, paint)?.wait()?;
        self.finish(&view, size, Theme::Light, paint)?.wait()
    }

    /// Paints over the texture, and starts reading it back.
    fn finish(
        &mut self,
        view: &wgpu::TextureView,
        size: [u32; 2],
        theme: Theme,
        paint: impl FnMut(&mut egui::Ui),
    ) -> Result<Readback> {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.gpu
            .clone()
            .guard(|| self.paint(&mut encoder, view, size, theme, paint))?;
        let buffer = self.gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(padded_row(size)) * u64::from(size[1]),
            usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout {
            bytes_per_row: Some(padded_row(size)),
            ..Default::default()
        };
        let (texture, destination) = (
            view.texture(),
            wgpu::TexelCopyBufferInfo {
                buffer: &buffer,
                layout,
            },
        );
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
        let submission = self.gpu.queue.submit([encoder.finish()]);
        let (sender, mapped) = std::sync::mpsc::channel();
        buffer.map_async(wgpu::MapMode::Read, .., move |outcome| {
            drop(sender.send(outcome))
        });
        self.gpu.check()?;
        Ok(Readback {
            gpu: self.gpu.clone(),
            size,
            buffer,
            submission,
            mapped,
        })
    }

    fn paint(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        view: &wgpu::TextureView,
        size: [u32; 2],
        theme: Theme,
        paint: impl FnMut(&mut egui::Ui),
    ) {
        let (Gpu { device, queue, .. }, pixels_per_point) =
            (&self.gpu, Self::pixels_per_point(size));
        let options = egui_wgpu::RendererOptions {
            dithering: false,
            ..Default::default()
        };
        let overlay = self
            .overlay
            .get_or_insert_with(|| egui_wgpu::Renderer::new(device, COLOUR_FORMAT, options));
        let mut input = egui::RawInput {
            screen_rect: Some(Self::viewport(size).0),
            max_texture_side: Some(4096),
            ..Default::default()
        };
        input
            .viewports
            .entry(input.viewport_id)
            .or_default()
            .native_pixels_per_point = Some(pixels_per_point);
        // Glyphs are rasterised for the background that they will stand on.
        self.context
            .set_theme(egui::Theme::from_dark_mode(theme == Theme::Dark));
        let mut output = self.context.run_ui(input, paint);
        for (id, deltas) in &output.textures_delta.set {
            deltas
                .iter()
                .for_each(|delta| overlay.update_texture(device, queue, *id, delta));
        }
        output.textures_delta.clear();
        let triangles = self.context.tessellate(output.shapes, pixels_per_point);
        let screen = egui_wgpu::ScreenDescriptor {
            size_in_pixels: size,
            pixels_per_point,
        };
        overlay.update_buffers(device, queue, encoder, &triangles, &screen);
        let ops = wgpu::Operations {
            load: wgpu::LoadOp::Load,
            store: wgpu::StoreOp::Store,
        };
        let onto = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops,
        };
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(onto)],
            ..Default::default()
        });
        overlay.render(&mut pass.forget_lifetime(), &triangles, &screen);
    }
}

impl Readback {
    /// Waits for the GPU.
    pub fn wait(self) -> Result<Image> {
        let failed = |cause: &dyn std::fmt::Display| {
            Error::graphics(format!(
                "the picture could not be read from the GPU: {cause}"
            ))
        };
        self.gpu.wait(self.submission)?;
        self.mapped
            .recv()
            .map_err(|cause| failed(&cause))?
            .map_err(|cause| failed(&cause))?;
        let bytes = self
            .buffer
            .get_mapped_range(..)
            .map_err(|cause| failed(&cause))?;
        let [width, height] = self.size.map(|side| side as usize);
        let row = |y: usize| {
            &bytes[y.min(height - 1) * padded_row(self.size) as usize..]
                .as_chunks()
                .0[..width]
        };
        let mut pixels = Vec::with_capacity(width * height);
        (0..height).for_each(|y| smooth_row([y.saturating_sub(1), y, y + 1].map(row), &mut pixels));
        Ok(Image {
            size: self.size,
            pixels,
        })
    }
}

fn padded_row(size: [u32; 2]) -> u32 {
    (4 * size[0]).next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT)
}
