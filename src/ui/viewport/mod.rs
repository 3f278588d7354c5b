//! The views and charts of the layout. Every view answers to the mouse alike, and the one that is
//! touched becomes the active one.

mod canvas;
mod chart;
mod cube;
mod editing;
mod handles;
mod mouse;
mod outline;
mod pointer;

use canvas::{Canvas, Lit, pixel_size};
pub(super) use chart::ChartView;
use editing::Editor;
use eframe::egui_wgpu::RenderState;
use egui::emath::GuiRounding;
use egui::{Rect, Response, Sense, Ui, vec2};
use fringeview_model::{Error, Result};
use fringeview_scene::opening_plane;
use fringeview_view::{Camera, Layout, Pose};
use lucide_icons::Icon;
use mouse::{Grip, Move, follow_mouse};
use outline::Sketch;
use pointer::Pointer;

use super::documents::{Document, Gesture};
use super::panels::Desk;
use super::preferences::MouseHabit;
use super::widgets::{named, small_icon};
use super::{action::Action, style};
use crate::render::{Detail, Gpu, Regions, Viewport, colour, on_ui_pool};

/// After this many seconds of rest, a draft is drawn in full.
const SETTLING_TIME: f64 = 0.3;

pub(super) struct ViewArea {
    /// The size of all views and charts together, in pixels.
    pub size: [u32; 2],
    /// The rectangle of the active view.
    pub viewport: Viewport,
    /// There is none between the loss of a device and the next window.
    device: Option<Device>,
    panes: Vec<Pane>,
    charts: Vec<ChartView>,
    sketch: Sketch,
    editor: Editor,
    grip: Option<Grip>,
    /// When the camera last moved, on the window's clock.
    moved: f64,
}

/// All that is lost with the graphics device.
struct Device {
    graphics: RenderState,
    gpu: Gpu,
    /// There is one for each view.
    canvases: Vec<Canvas>,
}

/// What one view keeps from pass to pass.
#[derive(Default)]
struct Pane {
    pointer: Pointer,
    regions: Regions,
    /// The camera as fitting left it. Until the user moves it, it follows the view's size.
    fitted: Option<(Camera, Viewport)>,
}

/// One view's share of the area.
struct Cell {
    viewport: Viewport,
    response: Response,
}

impl Device {
    fn new(graphics: RenderState) -> Result<Self> {
        let (device, queue) = (graphics.device.clone(), graphics.queue.clone());
        Ok(Self {
            gpu: Gpu::new(&graphics.adapter, device, queue)?,
            graphics,
            canvases: Vec::new(),
        })
    }

    fn canvases(&mut self, count: usize) -> &mut [Canvas] {
        let canvas = || Canvas::new(self.graphics.clone(), self.gpu.clone());
        self.canvases.resize_with(count, canvas);
        &mut self.canvases
    }
}

impl ViewArea {
    pub fn new(graphics: RenderState) -> Result<Self> {
        Ok(Self {
            size: [1280, 720],
            viewport: Viewport(Rect::NOTHING),
            device: Some(Device::new(graphics)?),
            panes: Vec::new(),
            charts: Vec::new(),
            sketch: Sketch::default(),
            editor: Editor::default(),
            grip: None,
            moved: f64::NEG_INFINITY,
        })
    }

    pub fn gpu(&self) -> Option<&Gpu> {
        self.device.as_ref().map(|device| &device.gpu)
    }

    pub fn release_device(&mut self) {
        // The next window will not see the button of a drag come up.
        self.grip = None;
        drop(self.device.take());
    }

    pub fn use_device(&mut self, graphics: RenderState) -> Result<()> {
        self.device = Some(Device::new(graphics)?);
        Ok(())
    }

    pub fn is_moving(&self, context: &egui::Context) -> bool {
        self.grip.is_some() || context.input(|input| input.time) < self.moved + SETTLING_TIME
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        habit: MouseHabit,
        actions: &mut Vec<Action>,
    ) {
        let whole = ui.available_rect_before_wrap();
        ui.painter()
            .rect_filled(whole, 0.0, colour(document.settings().theme.background()));
        if whole.width().min(whole.height()) < 32.0 {
            return;
        }
        let (rects, count) = (
            lay_out(ui, whole, &document.layout),
            document.layout.views.len(),
        );
        let cells: Vec<Cell> = rects[..count]
            .iter()
            .enumerate()
            .map(|(view, &rect)| Cell::new(ui, rect, view))
            .collect();
        self.panes.resize_with(count, Pane::default);
        self.charts
            .resize_with(rects.len() - count, ChartView::default);
        if let Some(view) = cells.iter().position(Cell::is_touched) {
            document.activate(view);
        }
        let active = &cells[document.layout.active];
        (self.size, self.viewport) = (pixel_size(ui, whole), active.viewport);
        self.place_cameras(document, &cells);
        self.steer(ui, &mut document.desk(actions), active, habit);
        document.follow_links();
        self.paint(ui, document, &cells);
        document.focus.pointed = None;
        for (view, cell) in cells.iter().enumerate() {
            let before = document.layout.views[view].clone();
            self.answer(ui, &mut document.desk(actions), view, cell);
            // The linked views must follow the one that was changed, or they would undo it.
            if document.layout.views[view] != before {
                document.activate(view);
            }
        }
        let desk = &mut document.desk(actions);
        for (number, (chart, &rect)) in self.charts.iter_mut().zip(&rects[count..]).enumerate() {
            chart.show(ui, rect, Some(number), desk);
        }
        frame_panes(ui, &rects, desk);
    }

    /// Fits the models, or brings a sought entity to the middle.
    fn place_cameras(&mut self, document: &mut Document, cells: &[Cell]) {
        let Document {
            contents,
            layout,
            focus,
            ..
        } = document;
        for (view, (pane, cell)) in self.panes.iter_mut().zip(cells).enumerate() {
            let (is_active, settings) = (view == layout.active, &mut layout.views[view]);
            let Some(frame) = contents.views.all().get(view).and_then(|own| own.frame()) else {
                continue;
            };
            let is_ready = is_active && contents.views.are_current();
            if is_ready
                && std::mem::take(&mut focus.zooms_to_selection)
                && let Some(extent) = focus.selection.extent(frame, settings)
            {
                settings.camera.request_fit_to(extent);
            }
            let is_refitted = is_ready && std::mem::take(&mut focus.is_first_fringe);
            if is_refitted && let Some(plane) = opening_plane(frame, settings) {
                settings.sections.planes.push(plane);
            }
            let (pose, camera, window) = (
                Pose::new(frame, settings),
                &mut settings.camera,
                cell.viewport.model_window(),
            );
            let is_outdated = pane.fitted.is_some_and(|(fitted, within)| {
                fitted == *camera && (within != cell.viewport || is_refitted)
            });
            if (camera.wants_fit() || is_outdated) && (is_active || !layout.links.camera) {
                camera.fit(window, |map| on_ui_pool(|| pose.enclose(map)));
                pane.fitted = Some((*camera, cell.viewport));
            }
            if is_ready
                && let Some(sought) = focus.sought.take()
                && let Some(anchor) = frame.marker(sought).and_then(|marker| marker.anchor)
            {
                camera.focus += pose.place(anchor) - camera.unproject(window.centre);
            }
        }
    }

    fn steer(&mut self, ui: &Ui, desk: &mut Desk, cell: &Cell, habit: MouseHabit) {
        let Some(frame) = desk.contents.frame() else {
            return;
        };
        let draws = matches!(
            desk.focus.gesture,
            Gesture::Box | Gesture::Lasso | Gesture::ZoomBox
        );
        let (settings, dragging) = (
            desk.layout.settings_mut(),
            Move::of_drag(habit, &cell.response, draws),
        );
        let before = settings.camera;
        self.grip = follow_mouse(
            settings,
            frame,
            cell.viewport,
            &cell.response,
            dragging,
            self.grip,
        );
        if settings.camera != before {
            self.moved = ui.input(|input| input.time);
        }
        // In LS-PrePost, a plain drag with the left button is a box.
        if cell.response.drag_started_by(egui::PointerButton::Primary)
            && dragging.is_none()
            && !draws
        {
            desk.focus.gesture = Gesture::Box;
        }
    }

    fn paint(&mut self, ui: &mut Ui, document: &Document, cells: &[Cell]) {
        let detail = if self.is_moving(ui.ctx()) {
            Detail::Draft
        } else {
            Detail::Full
        };
        if detail == Detail::Draft {
            ui.ctx().request_repaint_after_secs(SETTLING_TIME as f32);
        }
        let Document {
            contents,
            layout,
            focus,
            ..
        } = document;
        let mut lit = Lit {
            chosen: focus.selection.chosen.clone(),
            parts: focus.selection.parts.clone(),
        };
        lit.parts.extend(focus.hovered_part);
        let mut pictures = contents.views.pictures(layout).into_iter();
        let Some(device) = &mut self.device else {
            return;
        };
        let panes = self.panes.iter_mut().zip(device.canvases(cells.len()));
        for ((view, (pane, canvas)), cell) in contents.views.all().iter().zip(panes).zip(cells) {
            pane.regions = Regions::default();
            let picture = view
                .frame()
                .and_then(|frame| Some((frame, pictures.next()?)));
            let outcome = match picture.filter(|(_, picture)| !picture.settings.camera.wants_fit())
            {
                Some((frame, picture)) => {
                    let lit = if picture.settings.run == layout.settings().run {
                        lit.clone()
                    } else {
                        Lit::default()
                    };
                    Some(canvas.paint(ui, cell.viewport, &picture, frame, lit, detail))
                }
                None => view.fault.clone().map(Err),
            };
            match outcome {
                Some(Ok(regions)) => pane.regions = regions,
                Some(Err(fault)) => show_fault(ui, cell.viewport, &fault),
                None => {
                    _ = ui.place(
                        Rect::from_center_size(cell.viewport.0.center(), vec2(32.0, 32.0)),
                        egui::Spinner::new().size(32.0),
                    )
                }
            }
        }
    }

    /// Lets one view answer to the pointer, apart from moving the camera.
    fn answer(&mut self, ui: &mut Ui, desk: &mut Desk, view: usize, cell: &Cell) {
        let (Cell { viewport, response }, pane, is_active) =
            (cell, &mut self.panes[view], view == desk.layout.active);
        let settings = &mut desk.layout.views[view];
        let Some(frame) = desk
            .contents
            .views
            .all()
            .get(view)
            .and_then(|own| own.frame())
            .filter(|_| !settings.camera.wants_fit())
        else {
            return;
        };
        if is_active || !desk.layout.links.tools {
            handles::show(
                ui,
                *viewport,
                view,
                frame,
                desk.contents.thin_axis,
                settings,
            );
        }
        desk.actions.extend(self.editor.picture(
            ui,
            *viewport,
            view,
            &pane.regions,
            frame,
            settings,
        ));
        let is_free = self.grip.is_none() && !response.dragged();
        let hit = is_free
            .then(|| pane.pointer.hover(ui, response, *viewport, frame, settings))
            .flatten();
        if let Some(hit) = hit {
            desk.focus.pointed = Some((hit, frame.clone()));
        }
        cube::show(ui, *viewport, view, &mut settings.camera);
        if response.hovered() && desk.focus.gesture != Gesture::Probe {
            ui.ctx().set_cursor_icon(egui::CursorIcon::Crosshair);
        }
        if !is_active || self.grip.is_some() {
            return;
        }
        match (
            self.sketch.draw(ui, response, desk.focus.gesture, view),
            desk.focus.gesture,
        ) {
            (Some(corners), Gesture::ZoomBox) => {
                outline::zoom_to(&corners, *viewport, &mut settings.camera);
                desk.focus.gesture = Gesture::default();
            }
            (Some(corners), _) => outline::select_inside(ui, &corners, *viewport, desk.focus),
            (None, _) => pane.pointer.take_clicks(response, hit, frame, desk),
        }
    }
}

impl Cell {
    fn new(ui: &Ui, rect: Rect, view: usize) -> Self {
        let name = format!("3D view {}", view + 1);
        let response = ui.interact(rect, ui.scope_id().with(&name), Sense::CLICK | Sense::DRAG);
        Self {
            viewport: Viewport(rect),
            response: named(response, &name),
        }
    }

    fn is_touched(&self) -> bool {
        let response = &self.response;
        let is_zoomed = response.hovered()
            && response
                .ctx
                .input(|input| input.is_scrolling() || input.zoom_delta() != 1.0);
        response.is_pointer_button_down_on()
            || response.clicked()
            || response.secondary_clicked()
            || is_zoomed
    }
}

fn lay_out(ui: &Ui, whole: Rect, layout: &Layout) -> Vec<Rect> {
    // With whole pixels, textures are shown without resampling.
    let rect = |[min, max]: [[f32; 2]; 2]| {
        Rect::from_min_max(whole.lerp_inside(min), whole.lerp_inside(max))
            .round_to_pixels(ui.pixels_per_point())
    };
    layout
        .arrangement
        .cells(layout.pane_count())
        .into_iter()
        .map(rect)
        .collect()
}

/// Where there are several panes, each has an edge and a button that closes it.
fn frame_panes(ui: &mut Ui, rects: &[Rect], desk: &mut Desk) {
    let (count, mut closed) = (desk.layout.views.len(), None);
    for (pane, &rect) in rects.iter().enumerate().filter(|_| rects.len() > 1) {
        let is_chosen = count > 1 && pane == desk.layout.active
            || desk.focus.chart.is_some_and(|chart| pane == count + chart);
        let edge = if is_chosen {
            egui::Stroke::new(1.5, style::ACCENT)
        } else {
            ui.visuals().window_stroke
        };
        ui.painter()
            .rect_stroke(rect, 0.0, edge, egui::StrokeKind::Inside);
        if pane >= count || count > 1 {
            let corner = Rect::from_min_size(
                rect.max - egui::Vec2::splat(style::ROW + 2.0),
                egui::Vec2::splat(style::ROW),
            );
            let ui = &mut ui.new_child(egui::UiBuilder::new().id_salt(pane).max_rect(corner));
            closed = closed.or(small_icon(ui, Icon::X, &format!("Close pane {}", pane + 1))
                .clicked()
                .then_some(pane));
        }
    }
    desk.actions.extend(closed.map(Action::ClosePane));
}

fn show_fault(ui: &mut Ui, viewport: Viewport, fault: &Error) {
    let text = egui::RichText::new(fault.to_string()).color(ui.visuals().error_fg_color);
    ui.place(viewport.0.shrink(40.0), egui::Label::new(text));
}
