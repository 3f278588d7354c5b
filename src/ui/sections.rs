//! Section planes: their panel, and the handles that drag them in the view.

use egui::{Button, Sense, Stroke, Ui, vec2};
use fringeview_model::Choice;
use fringeview_scene::{Frame, Plane, SectionMode, Sections, Settings};
use glam::DVec3;

use super::document::Document;
use super::style::ACCENT;
use super::widgets::{choice, number, removable, row};
use crate::render::Viewport;

const AXIS_NAMES: [&str; 3] = ["X", "Y", "Z"];
const HANDLE_LENGTH: f32 = 44.0;

pub(super) fn panel(ui: &mut Ui, document: &mut Document) {
    let Some([low, high]) = document.frame().map(|frame| frame.bounds) else {
        return;
    };
    let (towards_viewer, middle) = (
        document.settings.camera.towards_viewer(),
        low.midpoint(high),
    );
    let sections = &mut document.settings.sections;
    row(ui, "Add a plane", |ui| {
        for (name, normal) in AXIS_NAMES
            .into_iter()
            .zip(DVec3::AXES)
            .chain([("Facing", towards_viewer)])
        {
            if ui
                .add_enabled(
                    sections.planes.len() < Sections::MOST_PLANES,
                    Button::new(name),
                )
                .accessible_name(format!("Add plane {name}"))
                .clicked()
            {
                sections
                    .planes
                    .push(Plane::facing(normal, normal.dot(middle), towards_viewer));
            }
        }
    });
    let mut count = 0;
    sections.planes.retain_mut(|plane| {
        count += 1;
        ui.push_id(count, |ui| plane_rows(ui, plane, count, [low, high]))
            .inner
    });
    if count > 0 {
        choice(
            ui,
            "Effect",
            &mut sections.mode,
            SectionMode::all(),
            SectionMode::label,
        );
    }
}

/// Returns whether the plane stays.
fn plane_rows(ui: &mut Ui, plane: &mut Plane, count: usize, [low, high]: [DVec3; 2]) -> bool {
    let normal = plane.unit_normal();
    let (middle, reach) = (
        normal.dot(low.midpoint(high)),
        normal.abs().dot(high - low) / 2.0,
    );
    let name = DVec3::AXES
        .iter()
        .position(|&axis| axis == normal)
        .map_or("oblique", |axis| AXIS_NAMES[axis]);
    let removed = removable(ui, format!("Plane {count}, {name}"), |ui| {
        plane.flipped ^= ui
            .button("Flip")
            .on_hover_text("Keep the other side")
            .clicked();
        number(
            ui,
            &format!("Place of plane {count}"),
            &mut plane.offset,
            2.0 * reach.max(f64::MIN_POSITIVE),
        );
    });
    row(ui, "Normal", |ui| {
        let (pivot, mut turned) = (
            low.midpoint(high) + (plane.offset - middle) * normal,
            plane.normal.to_array(),
        );
        for (component, name) in turned.iter_mut().zip(AXIS_NAMES) {
            ui.add(
                egui::DragValue::new(component)
                    .speed(0.01)
                    .max_decimals(2)
                    .min_decimals(0),
            )
            .accessible_name(format!("Normal {name} of plane {count}"));
        }
        if turned != plane.normal.to_array() && DVec3::from(turned).length().is_normal() {
            plane.normal = turned.into();
            plane.offset = plane.unit_normal().dot(pivot);
        }
    });
    !removed
}

/// An arrow on each plane, into the side that is removed. They are not part of the picture.
pub(super) fn handles(ui: &Ui, viewport: Viewport, frame: &Frame, settings: &mut Settings) {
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
            .interact(area, ui.scope_id().with(("plane", number)), Sense::drag())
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
