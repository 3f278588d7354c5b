//! The box, the lasso and the polygon that the user draws in a view.

use egui::{Modifiers, PointerButton, Pos2, Rect, Response, Shape, Stroke, Ui};
use fringeview_scene::{Combine, Wanted};
use fringeview_view::{Camera, Outline};

use crate::render::Viewport;
use crate::ui::documents::{Focus, Gesture};
use crate::ui::style::ACCENT;

/// A click this near to a polygon's first corner closes it.
const CLOSING_DISTANCE: f32 = 8.0;

#[derive(Default)]
pub(super) struct Sketch {
    corners: Vec<Pos2>,
    /// The gesture and the view that the corners belong to.
    owner: Option<(Gesture, usize)>,
}

/// Shift adds and the command key subtracts, whatever the panel says.
pub(super) fn combine_with(keys: Modifiers, usual: Combine) -> Combine {
    match (keys.shift, keys.command) {
        (true, _) => Combine::Add,
        (_, true) => Combine::Subtract,
        _ => usual,
    }
}

impl Sketch {
    /// Follows the left button in a view, and returns the corners once the outline is closed.
    pub fn draw(
        &mut self,
        ui: &Ui,
        response: &Response,
        gesture: Gesture,
        view: usize,
    ) -> Option<Vec<Pos2>> {
        if self.owner.replace((gesture, view)) != Some((gesture, view)) {
            self.corners.clear();
        }
        let pointer = response
            .interact_pointer_pos()
            .or(response.hover_pos())
            .map(|pointer| response.rect.clamp(pointer));
        let is_closed = match (gesture, pointer) {
            (Gesture::Polygon, Some(pointer)) if response.clicked() => self.add_corner(pointer),
            (Gesture::Box | Gesture::ZoomBox | Gesture::Lasso, Some(pointer))
                if response.dragged_by(PointerButton::Primary) =>
            {
                self.drag_to(
                    ui.input(|input| input.pointer.press_origin())?,
                    pointer,
                    gesture,
                );
                false
            }
            _ => gesture != Gesture::Polygon && response.drag_stopped(),
        };
        if is_closed {
            return Some(std::mem::take(&mut self.corners)).filter(|corners| corners.len() > 2);
        }
        if let Some(&first) = self.corners.first() {
            let loose = pointer.filter(|_| gesture == Gesture::Polygon);
            let line: Vec<Pos2> = self
                .corners
                .iter()
                .copied()
                .chain(loose)
                .chain([first])
                .collect();
            let painter = ui.painter_at(response.rect);
            painter.line(line.clone(), Stroke::new(3.0, egui::Color32::WHITE));
            painter.extend(Shape::dashed_line(
                &line,
                Stroke::new(1.6, ACCENT),
                6.0,
                3.0,
            ));
            if gesture == Gesture::Polygon {
                painter.circle(
                    first,
                    0.6 * CLOSING_DISTANCE,
                    egui::Color32::WHITE,
                    Stroke::new(1.6, ACCENT),
                );
            }
        }
        None
    }

    /// Returns whether the click closes the polygon: on its first corner, or again on its last.
    fn add_corner(&mut self, pointer: Pos2) -> bool {
        let mut ends = self.corners.first().into_iter().chain(self.corners.last());
        let closes = ends.any(|end| end.distance(pointer) < CLOSING_DISTANCE);
        if !closes {
            self.corners.push(pointer);
        }
        closes
    }

    fn drag_to(&mut self, start: Pos2, pointer: Pos2, gesture: Gesture) {
        if gesture != Gesture::Lasso {
            let rect = Rect::from_two_pos(start, pointer);
            self.corners = vec![
                rect.left_top(),
                rect.right_top(),
                rect.right_bottom(),
                rect.left_bottom(),
            ];
        } else if self
            .corners
            .last()
            .is_none_or(|last| last.distance(pointer) > 3.0)
        {
            self.corners.extend(
                self.corners
                    .is_empty()
                    .then_some(start)
                    .into_iter()
                    .chain([pointer]),
            );
        }
    }
}

pub(super) fn select_inside(ui: &Ui, corners: &[Pos2], viewport: Viewport, focus: &mut Focus) {
    let half_height = viewport.0.height() * ui.pixels_per_point() / 2.0;
    let outline = Outline::new(
        corners
            .iter()
            .map(|&corner| viewport.view_place(corner).as_vec2() * half_height)
            .collect(),
    );
    let selection = &mut focus.selection;
    let wanted = Wanted::Inside {
        outline,
        half_height,
        goes_through: selection.goes_through,
    };
    selection.ask(
        wanted,
        combine_with(ui.input(|input| input.modifiers), selection.combine),
    );
}

pub(super) fn zoom_to(corners: &[Pos2], viewport: Viewport, camera: &mut Camera) {
    let rect = Rect::from_points(corners);
    camera.focus = camera.unproject(viewport.view_place(rect.center()));
    camera.zoom(
        camera.focus,
        f64::from((viewport.0.size() / rect.size().max(egui::Vec2::splat(4.0))).min_elem()),
    );
}
