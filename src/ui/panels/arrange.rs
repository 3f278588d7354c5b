//! Placing the model: transparency, explode, outline, periodic copies, mirrors and follow.

use egui::{Button, Ui};
use fringeview_model::Model;
use fringeview_view::options::Place;
use fringeview_view::{Frame, Parts, Settings};

use crate::ui::documents::{Contents, Focus};
use crate::ui::widgets::{declared_rows, number, removable, row};

pub(super) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings, focus: &Focus) {
    let Some(frame) = contents.frame() else {
        return;
    };
    row(ui, "See-through", |ui| {
        see_through_buttons(ui, contents.model(), &mut settings.parts, focus)
    });
    declared_rows(ui, settings, contents.model(), Place::Arrange);
    for (axis, place) in settings.copies.mirrors.iter_mut().enumerate() {
        let caption = if axis == 0 { "Mirror" } else { "" };
        row(ui, caption, |ui| mirror(ui, frame, axis, place));
    }
    follow(ui, settings);
}

fn see_through_buttons(ui: &mut Ui, model: &Model, parts: &mut Parts, focus: &Focus) {
    let selected = &focus.selected_parts;
    let add = ui.add_enabled(!selected.is_empty(), Button::new("Selected parts"));
    if add.on_disabled_hover_text("Select parts first").clicked() {
        parts
            .see_through
            .extend(selected.iter().map(|&part| model.parts()[part].id));
    }
    let clear = ui.add_enabled(!parts.see_through.is_empty(), Button::new("None"));
    if clear.accessible_name("Make all opaque").clicked() {
        parts.see_through.clear();
    }
}

fn mirror(ui: &mut Ui, frame: &Frame, axis: usize, place: &mut Option<f64>) {
    let name = ["x", "y", "z"][axis];
    let mut is_on = place.is_some();
    if ui.checkbox(&mut is_on, format!("in {name}")).changed() {
        // A half model is usually cut at its end nearer to zero.
        let [low, high] = frame.bounds.map(|corner| corner[axis]);
        let end = if low.abs() <= high.abs() { low } else { high };
        let is_at_zero = end.abs() < 1e-6 * frame.size();
        *place = is_on.then_some(if is_at_zero { 0.0 } else { end });
    }
    if let Some(place) = place {
        number(ui, &format!("Mirror plane {name}"), place, frame.size());
    }
}

fn follow(ui: &mut Ui, settings: &mut Settings) {
    let followed = &mut settings.deformation.follow;
    if !followed.is_empty() {
        let ids: Vec<String> = followed.iter().map(|node| node.id.to_string()).collect();
        if removable(ui, format!("Following {}", ids.join(", ")), |_| {}) {
            followed.clear();
        }
        return;
    }
    let nodes: Vec<_> = settings
        .pins
        .iter()
        .copied()
        .filter(|pin| pin.is_node())
        .collect();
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
        *followed = nodes;
    }
}
