//! The 3D view: the mouse moves the camera, and the model is drawn again only when something changed.

use std::sync::{Arc, Weak};

use eframe::egui_wgpu::RenderState;
use egui::{Color32, PointerButton, Pos2, Rect, Response, Sense, TextureId, Ui, pos2};
use glam::DVec3;

use super::document::Document;
use crate::error::Result;
use crate::render::{Gpu, Picture, Renderer, Viewport, paint_overlay};
use crate::scene::{Camera, Frame, Pose, Settings, Span};

/// Radians for a drag over half the view's height.
const ORBIT_RATE: f64 = 2.2;
const ZOOM_PER_POINT: f64 = 0.004;
const HIT_TOLERANCE: f32 = 4.0;

pub(super) struct View {
    pub gpu: Gpu,
    /// In pixels.
    pub size: [u32; 2],
    graphics: RenderState,
    renderer: Renderer,
    texture: Option<TextureId>,
    drawn: Option<(Inputs, Result<TextureId>)>,
    /// The camera as fitting left it. Until the user moves it, it follows the view's size.
    fitted: Option<(Camera, Viewport)>,
    /// The point that a drag or a turn of the wheel holds, and where it was grabbed.
    held: Option<(Pos2, DVec3)>,
}

/// All that the drawn texture depends on.
struct Inputs {
    frame: Weak<Frame>,
    rest: (Settings, Option<Span>, [u32; 2]),
}

impl View {
    pub fn new(graphics: RenderState) -> Self {
        let gpu = Gpu::new(&graphics.adapter, graphics.device.clone(), graphics.queue.clone());
        Self {
            renderer: Renderer::new(gpu.clone()),
            gpu,
            graphics,
            size: [1280, 720],
            texture: None,
            drawn: None,
            fitted: None,
            held: None,
        }
    }

    pub fn show(&mut self, ui: &mut Ui, document: &mut Document) {
        // Whole pixels, so that the texture is shown without resampling.
        let rect = egui::emath::GuiRounding::round_to_pixels(ui.available_rect_before_wrap(), ui.pixels_per_point());
        let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG).accessible_name("3D view");
        let (painter, viewport) = (ui.painter_at(rect), Viewport(rect));
        let [red, green, blue] = document.settings.theme.background();
        painter.rect_filled(rect, 0.0, Color32::from_rgb(red, green, blue));
        self.size = [rect.width(), rect.height()].map(|side| ((side * ui.pixels_per_point()).round() as u32).max(1));
        let Some(frame) = document.frame.clone().filter(|_| rect.is_positive()) else {
            return notice(ui, rect, document.fault.as_ref().map(ToString::to_string));
        };

        let pose = Pose::new(&frame, &document.settings);
        self.fit(&mut document.settings.camera, &pose, viewport);
        self.steer(&mut document.settings.camera, &pose, viewport, &response);
        let Some(picture) = document.picture() else { return };
        match self.texture_of(&picture, &frame, ui.pixels_per_point()) {
            Ok(texture) => {
                painter.image(texture, rect, Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0)), Color32::WHITE);
                paint_overlay(&painter, viewport, &picture);
            }
            Err(fault) => notice(ui, rect, Some(fault.to_string())),
        }
    }

    fn fit(&mut self, camera: &mut Camera, pose: &Pose, viewport: Viewport) {
        if camera.wants_fit() || self.fitted.is_some_and(|(fitted, within)| fitted == *camera && within != viewport) {
            camera.fit(viewport.model_window(), |visit| pose.each_point(visit));
            (self.fitted, self.held) = (Some((*camera, viewport)), None);
        }
    }

    fn steer(&mut self, camera: &mut Camera, pose: &Pose, viewport: Viewport, response: &Response) {
        let (shift, origin, wheel, pinch) = response.ctx.input(|input| {
            (input.modifiers.shift, input.pointer.press_origin(), input.smooth_scroll_delta().y, input.zoom_delta())
        });
        let zoom = (f64::from(wheel) * ZOOM_PER_POINT).exp() * f64::from(pinch);
        let grip = if response.dragged() { origin } else { response.hover_pos().filter(|_| zoom != 1.0) };
        let Some(grip) = grip else { return self.held = None };
        let place = viewport.view_place(grip);
        let held = self.held.filter(|(grabbed, _)| *grabbed == grip).map(|(_, point)| point).unwrap_or_else(|| {
            let tolerance = viewport.view_vector(egui::vec2(HIT_TOLERANCE, 0.0)).x;
            let orbits = response.dragged_by(PointerButton::Primary) && !shift;
            // Off the model, it turns about the middle of the picture.
            let fallback = camera.unproject(if orbits { viewport.model_window().centre } else { place });
            pose.hit(camera, place, tolerance).map_or(fallback, |hit| hit.point)
        });
        self.held = Some((grip, held));
        let drag = viewport.view_vector(response.drag_delta());
        if response.dragged_by(PointerButton::Secondary) {
            camera.zoom(held, (2.0 * drag.y).exp());
        } else if response.dragged_by(PointerButton::Middle) || response.dragged() && shift {
            camera.pan(held, drag);
        } else if response.dragged() {
            camera.orbit(held, drag * ORBIT_RATE);
        } else {
            camera.zoom(held, zoom);
        }
    }

    fn texture_of(&mut self, picture: &Picture, frame: &Arc<Frame>, pixels_per_point: f32) -> Result<TextureId> {
        let inputs =
            Inputs { frame: Arc::downgrade(frame), rest: (picture.settings.clone(), picture.run_span, self.size) };
        if let Some((_, outcome)) =
            self.drawn.as_ref().filter(|(drawn, _)| drawn.frame.ptr_eq(&inputs.frame) && drawn.rest == inputs.rest)
        {
            return outcome.clone();
        }
        let outcome = self.renderer.draw(picture, self.size, pixels_per_point).map(|view| {
            let (mut registry, filter) = (self.graphics.renderer.write(), wgpu::FilterMode::Nearest);
            let id =
                *self.texture.get_or_insert_with(|| registry.register_native_texture(&self.gpu.device, &view, filter));
            registry.update_egui_texture_from_wgpu_texture(&self.gpu.device, &view, filter, id);
            id
        });
        self.drawn.insert((inputs, outcome)).1.clone()
    }
}

/// Why there is no picture, or a spinner while it is on its way.
fn notice(ui: &mut Ui, rect: Rect, fault: Option<String>) {
    match fault {
        Some(fault) => {
            ui.put(rect.shrink(40.0), egui::Label::new(egui::RichText::new(fault).color(ui.visuals().error_fg_color)))
        }
        None => ui.put(Rect::from_center_size(rect.center(), egui::Vec2::splat(32.0)), egui::Spinner::new().size(32.0)),
    };
}
