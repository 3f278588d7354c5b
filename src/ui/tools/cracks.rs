//! Which cracks are drawn, and how.

use egui::Ui;
use fringeview_model::{Choice, CrackIds, CrackStatus};
use fringeview_view::options::Place;
use fringeview_view::{CrackTally, Cracks, Settings};

use crate::ui::action::Action;
use crate::ui::documents::Contents;
use crate::ui::widgets::{choice, declared_rows_of_extent, grouped, hint, row};

pub(super) fn show(
    ui: &mut Ui,
    contents: &Contents,
    settings: &mut Settings,
    actions: &mut Vec<Action>,
) {
    let key = contents.frame().and_then(|frame| frame.cracks.as_ref());
    let tally = key.map(|key| key.tally);
    let widest = tally
        .map_or(0.0, |tally| f64::from(tally.widest))
        .max(settings.cracks.min_width);
    let extent = if widest > 0.0 { widest } else { 1.0 };
    declared_rows_of_extent(ui, settings, contents.model(), Place::Cracks, extent);
    if settings.cracks.shown {
        status_rows(ui, &mut settings.cracks, tally);
    }
    if let Some(file) = &contents.source().summary.cracks
        && file.both_fit
    {
        hint(
            ui,
            "The crack file's element numbers are valid in two readings.",
        );
        let mut ids = file.ids;
        choice(ui, "Numbers", &mut ids, CrackIds::all(), CrackIds::label);
        if ids != file.ids {
            actions.push(Action::Reopen(
                contents.subject.clone().with_crack_ids(Some(ids)),
            ));
        }
    }
}

fn status_rows(ui: &mut Ui, cracks: &mut Cracks, tally: Option<CrackTally>) {
    for (status, caption) in CrackStatus::all().zip(["Status", "", ""]) {
        row(ui, caption, |ui| {
            let mut shown = cracks.statuses.contains(&status);
            ui.checkbox(&mut shown, status.label());
            if shown {
                cracks.statuses.insert(status);
            } else {
                cracks.statuses.remove(&status);
            }
            let count = tally.map_or(String::new(), |tally| grouped(tally.count(status)));
            ui.weak(count).on_hover_text(
                "Cracked planes of the visible parts in this state, inside them too",
            );
        });
    }
}
