//! The 3D views, side by side. The mouse moves their one camera, probes, and drags section planes.

use fringeview_model::Result;
mod canvas;
mod handles;
mod mouse;
mod pointer;

use canvas::{Canvas, pixel_size};
use eframe::egui_wgpu::RenderState;
use egui::emath::GuiRounding;
use egui::{Color32, Rect, Response, Sense, Ui, vec2};
use fringeview_model::Error;
use fringeview_view::{Camera, Pose, Settings};
use mouse::{Grip, follow_mouse};
use pointer::Pointer;

use crate::render::{Detail, Gpu, Viewport, on_ui_pool};
use crate::ui::documents::{Contents, Focus};

/// After this many seconds of rest, a draft is drawn in full.
const SETTLING_TIME: f64 = 0.3;

pub(super) struct ViewArea {
    pub gpu: Gpu,
    /// The size of all views together, in pixels.
    pub size: [u32; 2],
    /// The rectangle of the first view.
    pub viewport: Viewport,
    graphics: RenderState,
    canvases: Vec<Canvas>,
    pointer: Pointer,
    /// The camera as fitting left it. Until the user moves it, it follows the view's size.
    fitted: Option<(Camera, Viewport)>,
    grip: Option<Grip>,
    /// When the camera last moved, on the window's clock.
    moved: f64,
}

/// One view's share of the area.
struct Cell {
    viewport: Viewport,
    response: Response,
}

impl ViewArea {
    pub fn new(graphics: RenderState) -> Result<Self> {
        Ok(Self {
            gpu: Gpu::new(
                &graphics.adapter,
                graphics.device.clone(),
                graphics.queue.clone(),
            )?,
            size: [1280, 720],
            viewport: Viewport(Rect::NOTHING),
            graphics,
            canvases: Vec::new(),
            pointer: Pointer::default(),
            fitted: None,
            grip: None,
            moved: f64::NEG_INFINITY,
        })
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &mut Focus,
    ) {
        let whole = ui.available_rect_before_wrap();
        let [red, green, blue] = settings.theme.background();
        ui.painter()
            .rect_filled(whole, 0.0, Color32::from_rgb(red, green, blue));
        if whole.width().min(whole.height()) < 8.0 {
            return;
        }
        let cells = lay_out(ui, whole, contents.views.all().len());
        self.size = pixel_size(ui, whole);
        self.viewport = cells[0].viewport;
        self.place_camera(contents, settings, focus);
        self.steer(ui, contents, settings, &cells);
        self.paint(ui, contents, settings, &cells);

        let Some(frame) = contents.frame() else {
            return;
        };
        handles::of_sections(ui, self.viewport, frame, settings);
        if self.grip.is_some() {
            return;
        }
        for (index, (cell, view)) in cells.iter().zip(contents.views.all()).enumerate() {
            let Some(frame) = view.frame() else { continue };
            let hit = self
                .pointer
                .hover(ui, &cell.response, cell.viewport, frame, settings);
            // The panels list the first run's parts, so only its view takes clicks.
            if index == 0 {
                self.pointer
                    .take_clicks(&cell.response, hit, frame, settings, focus);
            }
        }
    }

    /// Fits the model, or brings a sought entity to the middle.
    fn place_camera(&mut self, contents: &Contents, settings: &mut Settings, focus: &mut Focus) {
        let Some(frame) = contents.views.all().iter().find_map(|view| view.frame()) else {
            return;
        };
        let (pose, camera) = (Pose::new(frame, settings), &mut settings.camera);
        let window = self.viewport.model_window();
        let was_resized = self
            .fitted
            .is_some_and(|(fitted, within)| fitted == *camera && within != self.viewport);
        if camera.wants_fit() || was_resized {
            camera.fit(window, |map| on_ui_pool(|| pose.enclose(map)));
            self.fitted = Some((*camera, self.viewport));
        }
        if contents.views.are_current()
            && let Some(sought) = focus.sought.take()
            && let Some(anchor) = frame.marker(sought).and_then(|marker| marker.anchor)
        {
            camera.focus += pose.place(anchor) - camera.unproject(window.centre);
        }
    }

    fn steer(&mut self, ui: &Ui, contents: &Contents, settings: &mut Settings, cells: &[Cell]) {
        let (before, held) = (settings.camera, self.grip.take());
        for (cell, view) in cells.iter().zip(contents.views.all()) {
            if let (None, Some(frame)) = (self.grip, view.frame()) {
                self.grip = follow_mouse(settings, frame, cell.viewport, &cell.response, held);
            }
        }
        if settings.camera != before {
            self.moved = ui.input(|input| input.time);
        }
    }

    fn paint(&mut self, ui: &mut Ui, contents: &Contents, settings: &Settings, cells: &[Cell]) {
        let is_moving =
            self.grip.is_some() || ui.input(|input| input.time) < self.moved + SETTLING_TIME;
        if is_moving {
            ui.ctx().request_repaint_after_secs(SETTLING_TIME as f32);
        }
        let detail = if is_moving {
            Detail::Draft
        } else {
            Detail::Full
        };
        self.canvases.resize_with(cells.len(), || {
            Canvas::new(self.graphics.clone(), self.gpu.clone())
        });
        let mut pictures = contents.views.pictures(settings).into_iter();
        for ((view, canvas), cell) in contents
            .views
            .all()
            .iter()
            .zip(&mut self.canvases)
            .zip(cells)
        {
            if let Some(frame) = view.frame()
                && let Some(picture) = pictures.next()
            {
                if let Err(fault) = canvas.paint(ui, cell.viewport, &picture, frame, detail) {
                    show_fault(ui, cell.viewport, &fault);
                }
            } else if let Some(fault) = &view.fault {
                show_fault(ui, cell.viewport, fault);
            } else {
                let middle = Rect::from_center_size(cell.viewport.0.center(), vec2(32.0, 32.0));
                ui.place(middle, egui::Spinner::new().size(32.0));
            }
        }
        for Cell { viewport, .. } in &cells[1..] {
            ui.painter().vline(
                viewport.0.left(),
                viewport.0.y_range(),
                ui.visuals().window_stroke,
            );
        }
    }
}

fn lay_out(ui: &Ui, whole: Rect, count: usize) -> Vec<Cell> {
    let share = vec2(whole.width() / count as f32, whole.height());
    let mut cells = Vec::new();
    for index in 0..count {
        let corner = whole.min + vec2(index as f32 * share.x, 0.0);
        // With whole pixels, textures are shown without resampling.
        let rect = Rect::from_min_size(corner, share).round_to_pixels(ui.pixels_per_point());
        let name = if index == 0 {
            "3D view".into()
        } else {
            format!("3D view {}", index + 1)
        };
        let response = ui.interact(rect, ui.scope_id().with(&name), Sense::CLICK | Sense::DRAG);
        cells.push(Cell {
            viewport: Viewport(rect),
            response: response.accessible_name(name),
        });
    }
    cells
}

fn show_fault(ui: &mut Ui, viewport: Viewport, fault: &Error) {
    let text = egui::RichText::new(fault.to_string()).color(ui.visuals().error_fg_color);
    ui.place(viewport.0.shrink(40.0), egui::Label::new(text));
}
