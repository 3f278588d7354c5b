//! The texture of one pane. The model is drawn again only when something has changed.

use std::sync::{Arc, Weak};

use eframe::egui_wgpu::RenderState;
use egui::{Color32, Rect, TextureId, Ui, pos2};
use fringeview_model::Result;
use fringeview_view::{Frame, Settings, Span};

use crate::render::{Detail, Gpu, Picture, Renderer, Viewport, paint_overlay};

pub(in crate::ui) struct Canvas {
    graphics: RenderState,
    renderer: Renderer,
    texture: Option<TextureId>,
    drawn: Option<(Inputs, Result<TextureId>)>,
}

/// All that the texture depends on.
struct Inputs {
    frame: Weak<Frame>,
    rest: (Settings, Option<Span>, [u32; 2]),
}

pub(in crate::ui) fn pixel_size(ui: &Ui, rect: Rect) -> [u32; 2] {
    [rect.width(), rect.height()].map(|side| ((side * ui.pixels_per_point()).round() as u32).max(1))
}

impl Canvas {
    pub fn new(graphics: RenderState, gpu: Gpu) -> Self {
        Self {
            graphics,
            renderer: Renderer::new(gpu),
            texture: None,
            drawn: None,
        }
    }

    /// `frame` is the picture's.
    pub fn paint(
        &mut self,
        ui: &Ui,
        viewport: Viewport,
        picture: &Picture,
        frame: &Arc<Frame>,
        detail: Detail,
    ) -> Result<()> {
        let size = pixel_size(ui, viewport.0);
        let inputs = Inputs {
            frame: Arc::downgrade(frame),
            rest: (picture.settings.clone(), picture.span(), size),
        };
        let is_fine_enough = !self.renderer.is_draft || detail == Detail::Draft;
        let known = self.drawn.take().filter(|(drawn, _)| {
            is_fine_enough && drawn.frame.ptr_eq(&inputs.frame) && drawn.rest == inputs.rest
        });
        let drawn = known.unwrap_or_else(|| {
            (
                inputs,
                self.draw(picture, size, ui.pixels_per_point(), detail),
            )
        });
        let (texture, painter) = (
            self.drawn.insert(drawn).1.clone()?,
            ui.painter_at(viewport.0),
        );
        // Sampling between pixels softens stair-steps, and needs no pass of its own.
        let shift = if self.renderer.is_rough() { 0.25 } else { 0.0 };
        let corner = pos2(shift / size[0] as f32, shift / size[1] as f32);
        painter.image(
            texture,
            viewport.0,
            Rect::from_min_size(corner, egui::Vec2::ONE),
            Color32::WHITE,
        );
        paint_overlay(&painter, viewport, picture);
        Ok(())
    }

    fn draw(
        &mut self,
        picture: &Picture,
        size: [u32; 2],
        pixels_per_point: f32,
        detail: Detail,
    ) -> Result<TextureId> {
        let view = self
            .renderer
            .draw(picture, size, pixels_per_point, detail)?;
        let (mut registry, device) = (self.graphics.renderer.write(), &self.graphics.device);
        let filter = if self.renderer.is_rough() {
            wgpu::FilterMode::Linear
        } else {
            wgpu::FilterMode::Nearest
        };
        let id = *self
            .texture
            .get_or_insert_with(|| registry.register_native_texture(device, &view, filter));
        registry.update_egui_texture_from_wgpu_texture(device, &view, filter, id);
        Ok(id)
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        self.texture
            .iter()
            .for_each(|id| self.graphics.renderer.write().free_texture(id));
    }
}
