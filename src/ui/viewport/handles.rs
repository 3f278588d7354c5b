//! The handles that drag section planes in the view.

use egui::{Sense, Stroke, Ui, vec2};
use fringeview_view::{Frame, Settings};

use crate::render::Viewport;
use crate::ui::style::ACCENT;

const HANDLE_LENGTH: f32 = 44.0;

/// Shows an arrow on each plane, into the side that is removed. They are not part of the picture.
pub(in crate::ui) fn of_sections(
    ui: &Ui,
    viewport: Viewport,
    view: usize,
    frame: &Frame,
    settings: &mut Settings,
) {
    let (camera, middle) = (settings.camera, frame.bounds[0].midpoint(frame.bounds[1]));
    let unit = 2.0 * camera.half_height / f64::from(viewport.0.height());
    for (number, plane) in settings.sections.planes.iter_mut().enumerate() {
        let normal = plane.unit_normal();
        let foot = middle + (plane.offset - normal.dot(middle)) * normal;
        let Some((base, next)) = viewport
            .position_of(&camera, foot)
            .zip(viewport.position_of(&camera, foot + unit * normal))
        else {
            continue;
        };
        // A plane that faces the viewer is moved by dragging up and down.
        let along = Some(next - base)
            .filter(|along| along.length() > 0.2)
            .unwrap_or(vec2(0.0, -1.0));
        let knob =
            base + HANDLE_LENGTH * along.normalized() * if plane.flipped { -1.0 } else { 1.0 };
        let area = egui::Rect::from_center_size(knob, vec2(22.0, 22.0)).intersect(viewport.0);
        let response = ui
            .interact(
                area,
                ui.scope_id().with(("plane", view, number)),
                Sense::drag(),
            )
            .accessible_name(format!("Handle of plane {}", number + 1));
        plane.offset += unit * f64::from(response.drag_delta().dot(along) / along.length_sq());
        let (painter, is_held) = (
            ui.painter_at(viewport.0),
            response.hovered() || response.dragged(),
        );
        for stroke in [
            Stroke::new(4.0, egui::Color32::WHITE),
            Stroke::new(2.0, ACCENT),
        ] {
            painter.line_segment([base, knob], stroke);
        }
        painter.circle(
            knob,
            if is_held { 9.0 } else { 7.0 },
            ACCENT,
            Stroke::new(1.5, egui::Color32::WHITE),
        );
        response.on_hover_and_drag_cursor(egui::CursorIcon::Grab);
    }
}
