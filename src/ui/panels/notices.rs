//! What the window says of its files: one is being opened or dropped, lacks a mesh, or has changed.

use egui::{Align2, Context, RichText, Ui};

use crate::ui::action::{Action, Purpose};
use crate::ui::documents::{Contents, Task};
use crate::ui::widgets::{Reply, close_button, primary, progress_bar};

pub(in crate::ui) fn show_opening<T>(context: &Context, opening: &Task<T>) -> Reply {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(18);
    let area = egui::Area::new(egui::Id::unique("opening"))
        .order(egui::Order::Foreground)
        .anchor(Align2::CENTER_CENTER, [0.0; 2]);
    let content = |ui: &mut Ui| {
        ui.set_width(380.0);
        ui.add(egui::Label::new(RichText::new(&opening.label).heading()).truncate());
        ui.weak(opening.progress.stage());
        progress_bar(ui, &opening.progress, 380.0);
        close_button(ui, "Cancel")
    };
    area.show(context, |ui| frame.show(ui, content).inner).inner
}

pub(in crate::ui) fn show_drop_hint(context: &Context) {
    if context.input(|input| !input.raw.hovered_files.is_empty()) {
        let painter = context.layer_painter(egui::LayerId::new(
            egui::Order::Foreground,
            egui::Id::unique("drop"),
        ));
        let window = context.content_rect();
        painter.rect_filled(window, 0.0, egui::Color32::from_black_alpha(170));
        painter.text(
            window.center(),
            Align2::CENTER_CENTER,
            "Drop to open",
            egui::FontId::proportional(28.0),
            egui::Color32::WHITE,
        );
    }
}

pub(in crate::ui) fn ask_for_mesh(ui: &mut Ui, contents: &Contents, actions: &mut Vec<Action>) {
    let has_results = contents.source().fields().len() > contents.source().built_in_fields();
    ui.horizontal(|ui| {
        ui.label(if has_results {
            "This file has results, but not the mesh that they belong to."
        } else {
            "This file has no mesh."
        });
        if ui.add(primary("Add the mesh…")).clicked() {
            actions.push(Action::Choose(Purpose::Companion));
        }
    });
}

pub(in crate::ui) fn offer_reload(ui: &mut Ui, change: &str, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        if ui.add(primary("Reload")).clicked() {
            actions.push(Action::Reload);
        }
        let text = RichText::new(format!(
            "The files have changed since they were opened: {change}."
        ));
        ui.add(egui::Label::new(text.color(ui.visuals().warn_fg_color)).truncate());
    });
}
