//! Pictures without a window. Each tile gets the renderer's phases, the overlay and a readback.

use fringeview_model::{Progress, Result};
use fringeview_scene::{Chart, Cursor};
use fringeview_view::{Effects, Rgb, Scale, Theme};

use super::canvas::Canvas;
use super::chart::{ChartDrawing, ChartStyle};
use super::gpu::Gpu;
use super::overlay::{Sightings, colour, paint_overlay, paint_triad};
use super::phases::{OverlayPhase, Screen, effect_reach};
use super::picture::Picture;
use super::readback::Readback;
use super::renderer::{Detail, Renderer};
use super::software::longest_tile_side;
use super::target::{COLOUR_FORMAT, create_texture};
use super::tile::Tile;

pub(crate) struct Offscreen {
    gpu: Gpu,
    renderer: Renderer,
    overlay: OverlayPhase,
    pub(super) longest_tile_side: u32,
}

impl Offscreen {
    /// Opens a device of its own. The window's will not do: that must fall idle whenever the window
    /// is resized, and fails if another thread keeps it busy.
    pub fn open() -> Result<Self> {
        Gpu::headless().map(Self::new)
    }

    pub(super) fn new(gpu: Gpu) -> Self {
        let mut renderer = Renderer::new(gpu.clone());
        renderer.marks_aliased_pixels = true;
        let longest_texture_side = gpu.device.limits().max_texture_dimension_2d;
        Self {
            longest_tile_side: longest_tile_side(gpu.path).min(longest_texture_side),
            gpu,
            renderer,
            overlay: OverlayPhase::new(),
        }
    }

    /// Starts drawing. The next picture may be started before this one has been waited for.
    pub fn draw(
        &mut self,
        picture: &Picture,
        canvas: impl Into<Canvas>,
        progress: &Progress,
    ) -> Result<Readback> {
        let canvas @ Canvas { size, .. } = canvas.into();
        // This can refuse a picture that is too large. The overlay's glyphs grow with the picture
        // too, but would end the program where memory runs out, so they come second.
        let mut readback = Readback::new(&self.gpu, size)?;
        readback.image.legend_colours = picture
            .scale()
            .as_ref()
            .map_or_else(Vec::new, Scale::colours);
        let scale = canvas.pixels_per_point();
        let reach = match picture.settings.drawing.effects {
            Effects::None => 0,
            // Its blur reaches a little further than the occlusion itself.
            Effects::Silhouettes | Effects::All => effect_reach(scale.max(1.0)) as u32 + 6,
        };
        for (number, tile) in Tile::cover(size, self.longest_tile_side, reach)
            .into_iter()
            .enumerate()
        {
            progress.check()?;
            let (rendered, mut encoder) =
                self.renderer
                    .record_tile(picture, &tile, scale, Detail::Full)?;
            // On a software adapter, a submission waits for the one before it. So a picture has a
            // single one, unless its fonts are still to be loaded meanwhile.
            if !self.overlay.is_loaded() {
                self.gpu.queue.submit([encoder.finish()]);
                encoder = self.gpu.device.create_command_encoder(&Default::default());
            }
            if number == 0 {
                self.prepare_labels(picture, canvas)?;
            }
            self.paint_and_read(encoder, &rendered.texture, tile, &mut readback)?;
        }
        Ok(readback)
    }

    fn prepare_labels(&mut self, picture: &Picture, canvas: Canvas) -> Result<()> {
        let (settings, viewport) = (picture.settings, canvas.viewport());
        let sightings = Sightings::of(picture, viewport);
        self.prepare_overlay(canvas, settings.theme, |ui| {
            paint_overlay(ui.painter(), viewport, picture, &sightings);
            if settings.labels.triad {
                paint_triad(ui.painter(), viewport, picture);
            }
        })
    }

    /// Starts drawing a chart, on the theme's background unless there is a `backdrop`.
    pub fn chart(
        &mut self,
        chart: &Chart,
        cursor: &Cursor,
        theme: Theme,
        backdrop: Option<Rgb>,
        canvas: impl Into<Canvas>,
    ) -> Result<Readback> {
        let canvas @ Canvas { size, .. } = canvas.into();
        let mut readback = Readback::new(&self.gpu, size)?;
        let whole = canvas.viewport().0;
        let drawing = ChartDrawing::new(chart, cursor, whole, ChartStyle::whole(theme));
        self.prepare_overlay(canvas, theme, |ui| {
            ui.painter().rect_filled(
                whole.expand(2.0),
                0.0,
                colour(backdrop.unwrap_or(theme.background())),
            );
            drawing.paint(ui.painter());
        })?;
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        for tile in Tile::cover(size, self.longest_tile_side, 0) {
            let texture = create_texture(&self.gpu.device, tile.size, COLOUR_FORMAT, 1, usage);
            let encoder = self.gpu.device.create_command_encoder(&Default::default());
            self.paint_and_read(encoder, &texture, tile, &mut readback)?;
        }
        Ok(readback)
    }

    fn prepare_overlay(
        &mut self,
        canvas: Canvas,
        theme: Theme,
        paint: impl FnMut(&mut egui::Ui),
    ) -> Result<()> {
        let screen = Screen {
            rect: canvas.viewport().0,
            pixels_per_point: canvas.pixels_per_point(),
            theme: egui::Theme::from_dark_mode(theme == Theme::Dark),
        };
        let gpu = &self.gpu;
        gpu.guard(|| self.overlay.prepare(gpu, &screen, paint))
    }

    /// Paints the overlay over a tile's texture, and starts reading that back.
    fn paint_and_read(
        &mut self,
        mut encoder: wgpu::CommandEncoder,
        texture: &wgpu::TextureView,
        tile: Tile,
        readback: &mut Readback,
    ) -> Result<()> {
        let gpu = &self.gpu;

        gpu.guard(|| self.overlay.record(gpu, &mut encoder, texture, &tile))?;
        readback.add(encoder, texture.texture(), tile)
    }
}
