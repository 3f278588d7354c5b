//! Pictures without a window: the renderer's phases, then the overlay, then a readback.

use fringeview_analysis::Series;
use fringeview_model::Result;
use fringeview_view::Theme;

use super::gpu::Gpu;
use super::image::Image;
use super::overlay::{Cursor, chart, paint_overlay};
use super::phases::{OverlayPhase, Screen};
use super::picture::Picture;
use super::readback::Readback;
use super::renderer::{Detail, Renderer};
use super::target::{COLOUR_FORMAT, create_texture};
use super::viewport::Viewport;

pub(crate) struct Offscreen {
    gpu: Gpu,
    renderer: Renderer,
    overlay: OverlayPhase,
}

impl Offscreen {
    pub fn new(gpu: Gpu) -> Self {
        let mut renderer = Renderer::new(gpu.clone());
        renderer.marks_aliased_pixels = true;
        Self {
            gpu,
            renderer,
            overlay: OverlayPhase::new(),
        }
    }

    /// Returns the whole of a picture of this size, in points.
    pub fn viewport(size: [u32; 2]) -> Viewport {
        let points = egui::Vec2::from(size.map(|side| side as f32)) / pixels_per_point(size);
        Viewport(egui::Rect::from_min_size(egui::Pos2::ZERO, points))
    }

    /// Starts drawing. The next picture may be started before this one has been waited for.
    pub fn draw(&mut self, picture: &Picture, size: [u32; 2]) -> Result<Readback> {
        let rendered = self
            .renderer
            .draw(picture, size, pixels_per_point(size), Detail::Full)?;
        self.paint_and_read(&rendered.texture, size, picture.settings.theme, |ui| {
            paint_overlay(ui.painter(), Self::viewport(size), picture)
        })
    }

    /// Draws curves on white, with their legend.
    pub fn chart(&mut self, curves: &[Series], size: [u32; 2]) -> Result<Image> {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let texture = create_texture(&self.gpu.device, size, COLOUR_FORMAT, 1, usage);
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
        let mut draw = || {
            self.paint_and_read(&texture, size, Theme::Light, paint)?
                .wait()
        };
        // The first round only finds how wide the axes' labels are.
        draw()?;
        draw()
    }

    /// Paints over the texture, and starts reading it back.
    fn paint_and_read(
        &mut self,
        texture: &wgpu::TextureView,
        size: [u32; 2],
        theme: Theme,
        paint: impl FnMut(&mut egui::Ui),
    ) -> Result<Readback> {
        let screen = Screen {
            texture,
            rect: Self::viewport(size).0,
            pixels_per_point: pixels_per_point(size),
            theme: egui::Theme::from_dark_mode(theme == Theme::Dark),
        };
        let gpu = &self.gpu;
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        gpu.guard(|| self.overlay.record(gpu, &mut encoder, &screen, paint))?;
        Readback::start(gpu, encoder, texture.texture())
    }
}

/// Text and lines grow with the picture, so that a large one looks like a small one, but sharper.
fn pixels_per_point(size: [u32; 2]) -> f32 {
    let [width, height] = size.map(|side| side as f32);
    let fit = (width / 960.0).min(height / 720.0);
    if fit < 1.0 {
        // Text shrinks more slowly than the picture, to stay legible.
        (1.5 * fit).clamp(0.25, 1.0)
    } else {
        fit
    }
}
