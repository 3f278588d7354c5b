//! The parts that stay opaque while a tool shows the inside.

use egui::Ui;
use fringeview_model::Model;
use fringeview_view::Settings;

use super::places::part_name;
use crate::ui::widgets::{counted, drop_down, row};

pub(super) fn show(ui: &mut Ui, model: &Model, settings: &mut Settings) {
    if !settings.shows_the_inside() {
        return;
    }
    let parts = &mut settings.parts;
    let current = if parts.walls.is_empty() {
        "None".into()
    } else {
        counted(parts.walls.len(), "part")
    };
    let entries = |ui: &mut Ui| {
        for id in model.parts().iter().map(|part| part.id) {
            if ui
                .selectable_label(parts.walls.contains(&id), part_name(model, id))
                .clicked()
                && !parts.walls.remove(&id)
            {
                parts.walls.insert(id);
                parts.see_through.remove(&id);
                parts.set_shown(id, true);
            }
        }
    };
    row(ui, "Walls", |ui| drop_down(ui, "Walls", &current, entries))
        .on_hover_text("These parts stay, and stay opaque");
}
