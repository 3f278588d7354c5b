//! How the model is drawn, and what is written into the picture.

use egui::{Button, Ui};
use fringeview_model::ElementKind;
use fringeview_view::options::Place;
use fringeview_view::{Frame, Labels, Parts, Settings};

use crate::ui::documents::{Contents, Focus};
use crate::ui::widgets::{
    declared_rows, declared_rows_of_extent, hint, removable, row, subheading,
};

pub(super) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings, focus: &mut Focus) {
    let model = contents.model();
    declared_rows(ui, settings, model, Place::Display);
    if let Some(frame) = contents.frame() {
        for (kind, place) in [
            (ElementKind::Beam, Place::Beams),
            (ElementKind::Point, Place::Points),
        ] {
            if frame
                .mesh
                .parts
                .iter()
                .any(|part| part.kinds.contains(&kind))
            {
                declared_rows_of_extent(ui, settings, model, place, 0.05 * frame.size());
            }
        }
        row(ui, "See-through", |ui| {
            see_through_buttons(ui, frame, &mut settings.parts, focus)
        });
    }
    declared_rows(ui, settings, model, Place::Transparency);
    subheading(ui, "In the picture");
    declared_rows(ui, settings, model, Place::Labels);
    notes(ui, &mut settings.labels);
}

fn see_through_buttons(ui: &mut Ui, frame: &Frame, parts: &mut Parts, focus: &mut Focus) {
    let add = ui.add_enabled(
        !focus.selection.parts.is_empty(),
        Button::new("Selected parts"),
    );
    if add.on_disabled_hover_text("Select parts first").clicked() {
        parts.see_through.extend(focus.selection.part_ids(frame));
        focus.selection.clear();
    }
    if ui
        .add_enabled(!parts.see_through.is_empty(), Button::new("None"))
        .accessible_name("Make all opaque")
        .clicked()
    {
        parts.see_through.clear();
    }
}

fn notes(ui: &mut Ui, labels: &mut Labels) {
    labels
        .notes
        .retain(|note| !removable(ui, &note.text, |_| {}));
    if ui.button("Add a note").clicked() {
        labels.add_note("Note".into());
    }
    hint(
        ui,
        "Double-click the title, the legend's heading or a note to edit it. \
         Drag a note to move it.",
    );
}
