//! The skin while a tool shows the inside: how opaque it is, and which parts stay as walls.

use egui::Ui;
use fringeview_view::Settings;
use fringeview_view::options::Place;

use super::places::part_name;
use crate::ui::documents::Contents;
use crate::ui::widgets::{counted, declared_rows, drop_down, row};

/// Lines on a surface leave the skin as it is, and then there is nothing to choose.
pub(super) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let model = contents.model();
    let has_clear_skin = contents
        .frame()
        .is_some_and(|frame| frame.items.iter().any(|item| item.is_clear));
    if has_clear_skin {
        declared_rows(ui, settings, model, Place::Transparency);
    } else if !settings.replaces_the_skin()
        && (settings.parts.walls.is_empty() || !settings.shows_the_inside())
    {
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
