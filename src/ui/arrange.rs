//! Placing the model: outline, transparency, explode, mirror, periodic copies and follow.

use egui::{Button, Slider, Ui};

use super::document::Document;
use super::widgets::{number, removable, row};

pub(super) fn show(ui: &mut Ui, document: &mut Document) {
    let Some(([low, high], size)) = document.frame().map(|frame| (frame.bounds, frame.size()))
    else {
        return;
    };
    let (model, settings) = (&document.run.model, &mut document.settings);
    ui.checkbox(&mut settings.deformation.outline, "Undeformed outline");
    if !model.summary.periodic_copies.is_empty() {
        ui.checkbox(&mut settings.copies.periodic, "Periodic copies");
    }
    row(ui, "See-through", |ui| {
        let selected = document
            .selected_parts
            .iter()
            .map(|&part| model.parts()[part].id);
        if ui
            .add_enabled(
                !document.selected_parts.is_empty(),
                Button::new("Selected parts"),
            )
            .on_disabled_hover_text("Select parts first")
            .clicked()
        {
            settings.parts.see_through.extend(selected);
        }
        if ui
            .add_enabled(!settings.parts.see_through.is_empty(), Button::new("None"))
            .accessible_name("Make all opaque")
            .clicked()
        {
            settings.parts.see_through.clear();
        }
    });
    if !settings.parts.see_through.is_empty() || !settings.iso_levels.is_empty() {
        row(ui, "Opacity", |ui| {
            ui.add(Slider::new(&mut settings.parts.opacity, 0.0..=0.9).max_decimals(2))
        });
    }
    row(ui, "Explode", |ui| {
        ui.add(Slider::new(&mut settings.parts.explode, 0.0..=3.0).max_decimals(2))
            .accessible_name("Explode")
    });
    for (axis, (caption, name)) in [("Mirror", "x"), ("", "y"), ("", "z")]
        .into_iter()
        .enumerate()
    {
        row(ui, caption, |ui| {
            let place = settings.copies.mirror_mut(axis);
            if ui
                .checkbox(&mut place.is_some(), format!("in {name}"))
                .changed()
            {
                // A half model is usually cut at its end nearer to zero.
                let end = if low[axis].abs() <= high[axis].abs() {
                    low[axis]
                } else {
                    high[axis]
                };
                *place = place
                    .is_none()
                    .then_some(if end.abs() < 1e-6 * size { 0.0 } else { end });
            }
            place
                .iter_mut()
                .for_each(|place| _ = number(ui, &format!("Mirror plane {name}"), place, size));
        });
    }
    let nodes: Vec<_> = settings
        .pins
        .iter()
        .copied()
        .filter(|pin| pin.is_node())
        .collect();
    let follow = &mut settings.deformation.follow;
    if follow.is_empty() {
        let button = row(ui, "Follow", |ui| {
            ui.add_enabled(
                matches!(nodes.len(), 1 | 3),
                Button::new("The pinned nodes"),
            )
        });
        if button
            .on_disabled_hover_text("Pin one node or three: right-click the model")
            .clicked()
        {
            *follow = nodes;
        }
    } else if removable(
        ui,
        format!(
            "Following {}",
            follow
                .iter()
                .map(|node| node.id.to_string())
                .collect::<Vec<_>>()
                .join(", ")
        ),
        |_| {},
    ) {
        follow.clear();
    }
}
