//! Another run, at the side or subtracted.

use egui::Ui;

use super::action::{Action, Purpose};
use super::document::Document;
use super::widgets::{hint, removable};
use crate::render::short_name;

pub(super) fn show(ui: &mut Ui, document: &mut Document, actions: &mut Vec<Action>) {
    let Some(name) = document.other().map(|other| short_name(other.path())) else {
        if ui.button("Open another run…").clicked() {
            actions.push(Action::Choose(Purpose::OtherRun));
        }
        return;
    };
    if removable(ui, &name, |_| {}) {
        return document.compare_with(None);
    }
    let fringe = &mut document.settings.fringe;
    ui.horizontal(|ui| {
        ui.selectable_value(&mut fringe.difference, false, "Side by side");
        ui.selectable_value(&mut fringe.difference, true, "Difference");
    });
    hint(
        ui,
        match (fringe.difference, fringe.field.is_some()) {
            (false, _) => "One camera and legend. The other run shows its state nearest in time.",
            (true, true) => "This run minus the other, matched by id and interpolated in time.",
            (true, false) => "Choose a field to see its difference.",
        },
    );
}
