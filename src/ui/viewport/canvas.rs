//! The texture of one pane.
//!
//! egui repaints the whole window for any small change, such as a tooltip. The model is far dearer
//! to draw, so it is kept in a texture and drawn again only when one of its inputs has changed.

use std::sync::{Arc, Weak};

use eframe::egui_wgpu::RenderState;
use egui::{Color32, Rect, TextureId, Ui, pos2};
use fringeview_model::Result;
use fringeview_view::{Frame, Settings, Span};

use crate::render::{Detail, Gpu, Picture, Renderer, Viewport, paint_overlay};

pub(in crate::ui) struct Canvas {
    graphics: RenderState,
    renderer: Renderer,
    /// The name under which egui knows the renderer's texture.
    texture: Option<TextureId>,
    /// The last attempt to draw. A failure is kept too, so that it is not retried on each repaint.
    last: Option<(Inputs, Result<Drawn>)>,
}

/// All that the texture depends on.
struct Inputs {
    frame: Weak<Frame>,
    settings: Settings,
    span: Option<Span>,
    size: [u32; 2],
}

impl PartialEq for Inputs {
    fn eq(&self, other: &Self) -> bool {
        self.frame.ptr_eq(&other.frame)
            && self.settings == other.settings
            && self.span == other.span
            && self.size == other.size
    }
}

#[derive(Clone, Copy)]
struct Drawn {
    texture: TextureId,
    is_draft: bool,
    is_multisampled: bool,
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
            last: None,
        }
    }

    /// Paints the picture and its overlay. `frame` must be the picture's own.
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
            settings: picture.settings.clone(),
            span: picture.span(),
            size,
        };
        let outcome = match self.reusable(&inputs, detail) {
            Some(outcome) => outcome,
            None => self.draw(picture, size, ui.pixels_per_point(), detail),
        };
        self.last = Some((inputs, outcome.clone()));
        let drawn = outcome?;

        // Sampling between pixels softens stair-steps, and needs no pass of its own.
        let shift = if drawn.is_multisampled { 0.0 } else { 0.25 };
        let corner = pos2(shift / size[0] as f32, shift / size[1] as f32);
        let uv = Rect::from_min_size(corner, egui::Vec2::ONE);
        let painter = ui.painter_at(viewport.0);
        painter.image(drawn.texture, viewport.0, uv, Color32::WHITE);
        paint_overlay(&painter, viewport, picture);
        Ok(())
    }

    /// Returns the last outcome, if it had the same inputs and enough detail.
    fn reusable(&self, inputs: &Inputs, detail: Detail) -> Option<Result<Drawn>> {
        let (last_inputs, outcome) = self.last.as_ref()?;
        let was_draft = outcome.as_ref().is_ok_and(|drawn| drawn.is_draft);
        if last_inputs != inputs || (was_draft && detail == Detail::Full) {
            return None;
        }
        Some(outcome.clone())
    }

    fn draw(
        &mut self,
        picture: &Picture,
        size: [u32; 2],
        pixels_per_point: f32,
        detail: Detail,
    ) -> Result<Drawn> {
        let rendered = self
            .renderer
            .draw(picture, size, pixels_per_point, detail)?;
        let filter = if rendered.stats.is_multisampled {
            wgpu::FilterMode::Nearest
        } else {
            wgpu::FilterMode::Linear
        };
        let (device, view) = (&self.graphics.device, &rendered.texture);
        let mut registry = self.graphics.renderer.write();
        let texture = *self
            .texture
            .get_or_insert_with(|| registry.register_native_texture(device, view, filter));
        registry.update_egui_texture_from_wgpu_texture(device, view, filter, texture);
        Ok(Drawn {
            texture,
            is_draft: rendered.stats.is_draft,
            is_multisampled: rendered.stats.is_multisampled,
        })
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        if let Some(texture) = &self.texture {
            self.graphics.renderer.write().free_texture(texture);
        }
    }
}
