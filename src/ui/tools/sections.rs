//! The section planes, and the surfaces of structured blocks.

use egui::{Button, Ui};
use fringeview_view::options::Place;
use fringeview_view::{Frame, Plane, Sections, Settings};
use glam::DVec3;

use super::places::{AXIS_NAMES, first_grid_surface, grid_rows};
use super::walls;
use crate::ui::documents::Contents;
use crate::ui::widgets::{declared_rows_of_extent, measured, removable, row};

pub(super) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let Some(frame) = contents.frame() else {
        return;
    };
    let [low, high] = frame.bounds;
    let (towards_viewer, middle) = (settings.camera.towards_viewer(), low.midpoint(high));
    let sections = &mut settings.sections;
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
        ui.push_id(count, |ui| plane_rows(ui, plane, count, frame))
            .inner
    });
    declared_rows_of_extent(
        ui,
        settings,
        contents.model(),
        Place::Sections,
        frame.size() / 4.0,
    );
    grid_surfaces(ui, contents, settings);
    walls::show(ui, contents, settings);
}

fn grid_surfaces(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let mut number = 0;
    settings.grid_surfaces.retain_mut(|surface| {
        number += 1;
        let rows = |ui: &mut Ui| {
            let is_removed = removable(ui, format!("Surface {number}, {surface}"), |_| {});
            grid_rows(ui, &format!("surface {number}"), surface, contents);
            !is_removed
        };
        ui.push_id(("surface", number), rows).inner
    });
    if let Some(first) = first_grid_surface(contents)
        && ui.button("Add an i, j, k surface").clicked()
    {
        settings.grid_surfaces.push(first);
    }
}

/// Returns whether the plane stays.
fn plane_rows(ui: &mut Ui, plane: &mut Plane, count: usize, frame: &Frame) -> bool {
    let [low, high] = frame.bounds;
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
        ui.weak(&frame.length_unit.unit);
        measured(
            ui,
            &format!("Place of plane {count}"),
            &mut plane.offset,
            2.0 * reach.max(f64::MIN_POSITIVE),
            &frame.length_unit,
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
