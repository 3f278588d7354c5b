//! The 3D view, in one pane or two: the mouse moves the camera, probes, and drags section planes.

use std::sync::Arc;

use eframe::egui_wgpu::RenderState;
use egui::emath::GuiRounding;
use egui::{Color32, PointerButton, Pos2, Rect, Response, Sense, Ui};
use fringeview_scene::{Camera, Frame, Hit, Pose, Role, Settings};
use glam::DVec3;

use super::canvas::{Canvas, pixel_size};
use super::document::Document;
use super::probe::Probe;
use super::sections;
use crate::render::{Detail, Gpu, Viewport, on_ui_pool};

/// Radians for a drag over half the view's height.
const ORBIT_RATE: f64 = 2.2;
const ZOOM_PER_POINT: f64 = 0.004;
const HIT_TOLERANCE: f32 = 4.0;
/// Seconds of rest after which a draft is drawn in full.
const SETTLING_TIME: f64 = 0.3;

pub(super) struct View {
    pub gpu: Gpu,
    /// Of all panes together, in pixels.
    pub size: [u32; 2],
    pub probe: Probe,
    /// The first pane's.
    pub viewport: Viewport,
    graphics: RenderState,
    canvases: Vec<Canvas>,
    /// The camera as fitting left it. Until the user moves it, it follows the view's size.
    fitted: Option<(Camera, Viewport)>,
    /// The point that a drag or a turn of the wheel holds, and where it was grabbed.
    held: Option<(Pos2, DVec3)>,
    /// When the camera last moved, on the window's clock.
    moved: f64,
}

/// What is drawn at a place on the screen.
pub(super) fn hit_at(
    frame: &Frame,
    settings: &Settings,
    viewport: Viewport,
    position: Pos2,
) -> Option<Hit> {
    let is_clear = |item: &fringeview_scene::Item, part: usize| {
        item.role == Role::Skin && !frame.recipe.iso_levels.is_empty()
            || settings
                .parts
                .see_through
                .contains(&frame.model().parts()[part].id)
    };
    let tolerance = viewport.view_vector(egui::vec2(HIT_TOLERANCE, 0.0)).x;
    on_ui_pool(|| {
        Pose::new(frame, settings).hit(
            &settings.camera,
            viewport.view_place(position),
            tolerance,
            &is_clear,
        )
    })
}

impl View {
    pub fn new(graphics: RenderState) -> fringeview_model::Result<Self> {
        Ok(Self {
            gpu: Gpu::new(
                &graphics.adapter,
                graphics.device.clone(),
                graphics.queue.clone(),
            )?,
            size: [1280, 720],
            probe: Probe::default(),
            viewport: Viewport(Rect::NOTHING),
            graphics,
            canvases: Vec::new(),
            fitted: None,
            held: None,
            moved: f64::NEG_INFINITY,
        })
    }

    pub fn show(&mut self, ui: &mut Ui, document: &mut Document) {
        let (whole, count) = (ui.available_rect_before_wrap(), document.panes.len());
        let [red, green, blue] = document.settings.theme.background();
        ui.painter()
            .rect_filled(whole, 0.0, Color32::from_rgb(red, green, blue));
        if whole.width().min(whole.height()) < 8.0 {
            return;
        }
        self.size = pixel_size(ui, whole);
        // Whole pixels, so that textures are shown without resampling.
        let share = egui::vec2(whole.width() / count as f32, whole.height());
        let viewport = |pane: usize| {
            Rect::from_min_size(whole.min + egui::vec2(pane as f32 * share.x, 0.0), share)
        };
        let viewports: Vec<Viewport> = (0..count)
            .map(|pane| Viewport(viewport(pane).round_to_pixels(ui.pixels_per_point())))
            .collect();
        self.viewport = viewports[0];
        let responses: Vec<Response> = (viewports.iter().zip(["3D view", "Other run's view"]))
            .map(|(viewport, name)| {
                ui.interact(
                    viewport.0,
                    ui.scope_id().with(name),
                    Sense::CLICK | Sense::DRAG,
                )
                .accessible_name(name)
            })
            .collect();
        self.steer(ui, document, &viewports, &responses);
        self.paint(ui, document, &viewports);

        let Some(frame) = document.frame().cloned() else {
            return;
        };
        sections::handles(ui, viewports[0], &frame, &mut document.settings);
        for (pane, (&viewport, response)) in viewports
            .iter()
            .zip(&responses)
            .enumerate()
            .filter(|_| self.held.is_none())
        {
            self.probe.point(ui, response, viewport, document, pane);
        }
    }

    fn steer(
        &mut self,
        ui: &Ui,
        document: &mut Document,
        viewports: &[Viewport],
        responses: &[Response],
    ) {
        let frames: Vec<Option<Arc<Frame>>> = document
            .panes
            .iter()
            .map(|pane| pane.frame.clone())
            .collect();
        let is_current = document.is_current();
        let Some(first) = frames.iter().flatten().next() else {
            return;
        };
        let (pose, camera) = (
            Pose::new(first, &document.settings),
            &mut document.settings.camera,
        );
        if camera.wants_fit()
            || self
                .fitted
                .is_some_and(|(fitted, within)| fitted == *camera && within != viewports[0])
        {
            camera.fit(viewports[0].model_window(), |map| {
                on_ui_pool(|| pose.enclose(map))
            });
            self.fitted = Some((*camera, viewports[0]));
        }
        if let Some(anchor) = document
            .sought
            .take_if(|_| is_current)
            .and_then(|entity| first.marker(entity)?.anchor)
        {
            camera.focus +=
                pose.place(anchor) - camera.unproject(viewports[0].model_window().centre);
        }
        let (before, held) = (document.settings.camera, self.held.take());
        for ((frame, &viewport), response) in frames.iter().zip(viewports).zip(responses) {
            self.held = self.held.or_else(|| {
                follow_mouse(
                    &mut document.settings,
                    frame.as_ref()?,
                    viewport,
                    response,
                    held,
                )
            });
        }
        if document.settings.camera != before {
            self.moved = ui.input(|input| input.time);
        }
    }

    fn paint(&mut self, ui: &mut Ui, document: &Document, viewports: &[Viewport]) {
        let is_moving =
            self.held.is_some() || ui.input(|input| input.time) < self.moved + SETTLING_TIME;
        if is_moving {
            ui.ctx().request_repaint_after_secs(SETTLING_TIME as f32);
        }
        self.canvases.resize_with(viewports.len(), || {
            Canvas::new(self.graphics.clone(), self.gpu.clone())
        });
        let mut pictures = document.pictures().into_iter();
        for ((pane, canvas), &viewport) in
            document.panes.iter().zip(&mut self.canvases).zip(viewports)
        {
            let detail = if is_moving {
                Detail::Draft
            } else {
                Detail::Full
            };
            let painted = pane.frame.as_ref().and_then(|frame| {
                Some(canvas.paint(ui, viewport, &pictures.next()?, frame, detail))
            });
            if let Some(fault) = painted.clone().and_then(Result::err).or(pane.fault.clone()) {
                ui.place(
                    viewport.0.shrink(40.0),
                    egui::Label::new(
                        egui::RichText::new(fault.to_string()).color(ui.visuals().error_fg_color),
                    ),
                );
            } else if painted.is_none() {
                ui.place(
                    Rect::from_center_size(viewport.0.center(), egui::Vec2::splat(32.0)),
                    egui::Spinner::new().size(32.0),
                );
            }
        }
        if let [_, right] = viewports {
            ui.painter().vline(
                right.0.left(),
                right.0.y_range(),
                ui.visuals().window_stroke,
            );
        }
    }
}

/// Moves the camera, and returns what the mouse holds.
fn follow_mouse(
    settings: &mut Settings,
    frame: &Frame,
    viewport: Viewport,
    response: &Response,
    held: Option<(Pos2, DVec3)>,
) -> Option<(Pos2, DVec3)> {
    let (shift, origin, wheel, pinch) = response.ctx.input(|input| {
        (
            input.modifiers.shift,
            input.pointer.press_origin(),
            input.smooth_scroll_delta().y,
            input.zoom_delta(),
        )
    });
    let zoom = (f64::from(wheel) * ZOOM_PER_POINT).exp() * f64::from(pinch);
    let grip = if response.dragged() {
        origin
    } else {
        response.hover_pos().filter(|_| zoom != 1.0)
    }?;
    let orbits = response.dragged_by(PointerButton::Primary) && !shift;
    let point = held
        .filter(|(grabbed, _)| *grabbed == grip)
        .map(|(_, point)| point)
        .unwrap_or_else(|| {
            // Off the model, it turns about the middle of the picture.
            let fallback = settings.camera.unproject(if orbits {
                viewport.model_window().centre
            } else {
                viewport.view_place(grip)
            });
            hit_at(frame, settings, viewport, grip).map_or(fallback, |hit| hit.point)
        });
    let (camera, drag) = (
        &mut settings.camera,
        viewport.view_vector(response.drag_delta()),
    );
    if orbits {
        camera.orbit(point, drag * ORBIT_RATE);
    } else if response.dragged_by(PointerButton::Secondary) {
        camera.zoom(point, (2.0 * drag.y).exp());
    } else if response.dragged() {
        camera.pan(point, drag);
    } else {
        camera.zoom(point, zoom);
    }
    Some((grip, point))
}
