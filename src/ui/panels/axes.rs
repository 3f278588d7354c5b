//! Chooses the axes that vectors and tensors are given in.

use egui::Ui;
use fringeview_analysis::Axes;
use fringeview_model::ElementKind;
use fringeview_view::{Frame, Settings};
use glam::DVec3;

use crate::ui::widgets::{drop_down, measured, number, row};

pub(super) fn name_of(axes: Axes) -> String {
    let ids: Vec<String> = axes
        .nodes()
        .iter()
        .map(|node| node.id.to_string())
        .collect();
    match axes {
        Axes::Global => "Global".into(),
        Axes::Node(_) => format!("From node {}", ids[0]),
        Axes::Nodes(_) => format!("On nodes {}", ids.join(", ")),
        Axes::Cylinder { .. } => "Cylindrical".into(),
        Axes::Element => "Each shell's own".into(),
    }
}

pub(super) fn rows(ui: &mut Ui, frame: &Frame, settings: &mut Settings) {
    let pinned = settings.pinned_nodes();
    let axes = &mut settings.fringe.axes;
    let has_shells = frame
        .mesh
        .parts
        .iter()
        .any(|part| part.kinds.contains(&ElementKind::Shell));
    let cylinder = if matches!(axes, Axes::Cylinder { .. }) {
        *axes
    } else {
        likely_cylinder(frame)
    };
    let candidates = [
        Some(Axes::Global),
        Axes::riding_on(&settings.deformation.follow),
        Axes::riding_on(&pinned),
        Some(*axes).filter(|axes| !axes.nodes().is_empty()),
        Some(cylinder),
        has_shells.then_some(Axes::Element),
    ];
    let mut offered: Vec<Axes> = Vec::new();
    for candidate in candidates.into_iter().flatten() {
        if !offered.contains(&candidate) {
            offered.push(candidate);
        }
    }
    row(ui, "Axes", |ui| {
        drop_down(ui, "Axes", &name_of(*axes), |ui| {
            for &candidate in &offered {
                ui.selectable_value(axes, candidate, name_of(candidate));
            }
            if !offered.iter().any(|known| known.nodes().len() == 3) {
                ui.add_enabled(
                    false,
                    egui::Button::selectable(false, "On three pinned nodes"),
                );
            }
        })
    });
    if let Axes::Cylinder { origin, direction } = axes {
        cylinder_rows(ui, frame, origin, direction);
    }
}

/// It goes through the middle, across the two sides of the model's box that are most alike.
fn likely_cylinder(frame: &Frame) -> Axes {
    let [low, high] = frame.bounds;
    let size = high - low;
    let unlikeness = |axis: &usize| {
        let (one, other) = (size[(axis + 1) % 3], size[(axis + 2) % 3]);
        (one - other).abs() / one.max(other).max(f64::MIN_POSITIVE)
    };
    let axis = (0..3)
        .rev()
        .min_by(|one, other| unlikeness(one).total_cmp(&unlikeness(other)));
    Axes::Cylinder {
        origin: low.midpoint(high),
        direction: DVec3::AXES[axis.unwrap_or(2)],
    }
}

fn cylinder_rows(ui: &mut Ui, frame: &Frame, origin: &mut DVec3, direction: &mut DVec3) {
    let mut typed = *direction;
    for caption in ["Through", "Along"] {
        ui.horizontal_wrapped(|ui| {
            ui.weak(caption);
            ui.spacing_mut().button_padding.x = 2.0;
            for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
                let name = format!("Cylinder {} {name}", caption.to_lowercase());
                match caption {
                    "Along" => number(ui, &name, &mut typed[axis], 1.0),
                    _ => measured(
                        ui,
                        &name,
                        &mut origin[axis],
                        frame.size(),
                        &frame.length_unit,
                    ),
                };
            }
        });
    }
    if typed.length().is_normal() {
        *direction = typed;
    }
}
