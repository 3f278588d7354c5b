//! Which cracks are drawn, and how.

use egui::{DragValue, Ui};
use fringeview_model::{Choice, CrackIds, CrackStatus};
use fringeview_scene::CrackColour;

use super::action::Action;
use super::document::Document;
use super::widgets::{choice, grouped, hint, number, row};

pub(super) fn show(ui: &mut Ui, document: &mut Document, actions: &mut Vec<Action>) {
    let tally = document.frame().and_then(|frame| frame.cracks);
    let cracks = &mut document.settings.cracks;
    ui.horizontal(|ui| {
        ui.checkbox(&mut cracks.shown, "Draw cracks");
        let width = DragValue::new(&mut cracks.line_width)
            .range(0.5..=12.0)
            .speed(0.05)
            .max_decimals(1)
            .suffix(" px");
        ui.add_enabled(cracks.shown, width)
            .accessible_name("Crack line width");
    });
    if cracks.shown {
        row(ui, "Width from", |ui| {
            let widest = tally
                .map_or(0.0, |tally| f64::from(tally.widest))
                .max(cracks.min_width);
            number(
                ui,
                "Minimum crack width",
                &mut cracks.min_width,
                if widest > 0.0 { widest } else { 1.0 },
            );
            cracks.min_width = cracks.min_width.max(0.0);
        });
        for (status, caption) in CrackStatus::all().zip(["Status", "", ""]) {
            row(ui, caption, |ui| {
                let mut shown = cracks.statuses.contains(&status);
                if ui.checkbox(&mut shown, status.label()).changed()
                    && !cracks.statuses.remove(&status)
                {
                    cracks.statuses.insert(status);
                }
                let count = tally.map_or(String::new(), |tally| grouped(tally.count(status)));
                ui.weak(count).on_hover_text(
                    "Cracked planes of the visible parts in this state, inside them too",
                );
            });
        }
        choice(
            ui,
            "Colour",
            &mut cracks.colour,
            CrackColour::all(),
            CrackColour::label,
        );
    }
    if let Some(file) = document
        .source
        .summary
        .cracks
        .as_ref()
        .filter(|file| file.both_fit)
    {
        hint(
            ui,
            "The crack file's element numbers are valid in two readings.",
        );
        let mut ids = file.ids;
        choice(
            ui,
            "Numbers",
            &mut ids,
            [CrackIds::Internal, CrackIds::User],
            |ids| {
                if ids == CrackIds::User {
                    "User ids"
                } else {
                    "Internal order"
                }
            },
        );
        if ids != file.ids {
            actions.push(Action::Reopen(
                document.subject.clone().with_crack_ids(Some(ids)),
            ));
        }
    }
}
