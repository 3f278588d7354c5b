//! The texture of one pane.
//!
//! egui repaints the whole window for any small change, such as a tooltip. The model is far dearer
//! to draw, so it is kept in a texture and drawn again only when one of its inputs has changed.

use std::collections::BTreeSet;
use std::sync::{Arc, Weak};

use eframe::egui_wgpu::RenderState;
use egui::{Color32, Rect, TextureId, Ui, pos2};
use fringeview_model::Result;
use fringeview_scene::{Chosen, Highlight};
use fringeview_view::{Frame, Settings, Span};

use crate::render::{
    Detail, Gpu, Picture, Regions, Renderer, Sightings, Viewport, on_ui_pool, paint_overlay,
};

pub(super) struct Canvas {
    graphics: RenderState,
    gpu: Gpu,
    renderer: Renderer,
    /// The name under which egui knows the renderer's texture.
    texture: Option<TextureId>,
    /// The last attempt to draw. A failure is kept too, so that it is not retried on each repaint.
    last: Option<(Inputs, Result<Drawn>)>,
    highlight: Highlight,
    sightings: Sightings,
    are_sightings_known: bool,
}

/// What is selected, or pointed at in a list.
#[derive(Clone, Default)]
pub(super) struct Lit {
    pub chosen: Option<Arc<Chosen>>,
    pub parts: BTreeSet<usize>,
}

impl PartialEq for Lit {
    fn eq(&self, other: &Self) -> bool {
        self.chosen.as_ref().map(Arc::as_ptr) == other.chosen.as_ref().map(Arc::as_ptr)
            && self.parts == other.parts
    }
}

/// It is the shaders' colour for what is selected.
const LIT_COLOUR: Color32 = Color32::from_rgb(255, 77, 217);

/// All that the texture depends on.
struct Inputs {
    frame: Weak<Frame>,
    settings: Settings,
    span: Option<Span>,
    size: [u32; 2],
    lit: Lit,
}

impl PartialEq for Inputs {
    fn eq(&self, other: &Self) -> bool {
        self.frame.ptr_eq(&other.frame)
            && self.settings == other.settings
            && self.span == other.span
            && self.size == other.size
            && self.lit == other.lit
    }
}

#[derive(Clone, Copy)]
struct Drawn {
    texture: TextureId,
    is_draft: bool,
    is_multisampled: bool,
}

pub(super) fn pixel_size(ui: &Ui, rect: Rect) -> [u32; 2] {
    [rect.width(), rect.height()].map(|side| ((side * ui.pixels_per_point()).round() as u32).max(1))
}

impl Canvas {
    pub fn new(graphics: RenderState, gpu: Gpu) -> Self {
        Self {
            graphics,
            renderer: Renderer::new(gpu.clone()),
            gpu,
            texture: None,
            last: None,
            highlight: Highlight::default(),
            sightings: Sightings::default(),
            are_sightings_known: false,
        }
    }

    /// Paints the picture and its overlay. `frame` must be the picture's own.
    pub(super) fn paint(
        &mut self,
        ui: &Ui,
        viewport: Viewport,
        picture: &Picture,
        frame: &Arc<Frame>,
        lit: Lit,
        detail: Detail,
    ) -> Result<Regions> {
        let size = pixel_size(ui, viewport.0);
        let inputs = Inputs {
            frame: Arc::downgrade(frame),
            settings: picture.settings.clone(),
            span: picture.span(),
            size,
            lit,
        };
        let last = self.last.as_ref().map(|(last, _)| last);
        if last.is_none_or(|last| !last.frame.ptr_eq(&inputs.frame) || last.lit != inputs.lit) {
            self.highlight = on_ui_pool(|| {
                Highlight::new(frame, inputs.lit.chosen.as_deref(), &inputs.lit.parts)
            });
        }
        self.are_sightings_known &= last == Some(&inputs);
        if detail == Detail::Full && !std::mem::replace(&mut self.are_sightings_known, true) {
            self.sightings = Sightings::of(picture, viewport);
        } else if !self.are_sightings_known {
            self.sightings.node_numbers.clear();
        }
        let outcome = match self.reusable(&inputs, detail) {
            Some(outcome) => outcome,
            // A panic on a lost device must not cut the pass short, or the document would be lost.
            None => {
                let gpu = self.gpu.clone();
                let draw = || self.draw(picture, size, ui.pixels_per_point(), detail);
                gpu.guard(draw).flatten()
            }
        };
        self.last = Some((inputs, outcome.clone()));
        let drawn = outcome?;

        // Sampling between pixels softens stair-steps, and needs no pass of its own.
        let shift = if drawn.is_multisampled { 0.0 } else { 0.25 };
        let corner = pos2(shift / size[0] as f32, shift / size[1] as f32);
        let uv = Rect::from_min_size(corner, egui::Vec2::ONE);
        let painter = ui.painter_at(viewport.0);
        painter.image(drawn.texture, viewport.0, uv, Color32::WHITE);
        let (pose, mut dots) = (picture.pose(), egui::Mesh::default());
        for at in self
            .highlight
            .dots
            .iter()
            .filter_map(|&dot| viewport.position_of(&picture.settings.camera, pose.place(dot)))
        {
            dots.add_colored_rect(
                Rect::from_center_size(at, egui::Vec2::splat(4.0)),
                LIT_COLOUR,
            );
        }
        painter.add(dots);
        Ok(paint_overlay(&painter, viewport, picture, &self.sightings))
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
        let rendered = self.renderer.draw(
            &Picture {
                highlight: Some(&self.highlight),
                ..*picture
            },
            size,
            pixels_per_point,
            detail,
        )?;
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
