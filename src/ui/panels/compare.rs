//! The further runs: shown at the side, or one of them subtracted from all the others.

use egui::Ui;
use fringeview_scene::Runs;
use fringeview_view::Fringe;

use crate::ui::action::{Action, Purpose};
use crate::ui::widgets::{hint, removable};

pub(super) fn show(ui: &mut Ui, runs: &Runs, fringe: &mut Fringe, actions: &mut Vec<Action>) {
    let offers_baseline = fringe.difference && runs.all().len() > 2;
    for (index, run) in runs.all().iter().enumerate().skip(1) {
        let baseline_button = |ui: &mut Ui| {
            if offers_baseline {
                let button = ui.selectable_label(runs.baseline() == Some(index), "Subtract");
                if button
                    .accessible_name(format!("Subtract run {}", index + 1))
                    .clicked()
                {
                    actions.push(Action::Subtract(index));
                }
            }
        };
        if ui
            .push_id(index, |ui| removable(ui, &run.facts.name, baseline_button))
            .inner
        {
            actions.push(Action::CloseRun(index));
        }
    }
    if ui.button("Open another run…").clicked() {
        actions.push(Action::Choose(Purpose::FurtherRun));
    }
    let Some(baseline) = runs.baseline() else {
        return;
    };
    ui.horizontal(|ui| {
        ui.selectable_value(&mut fringe.difference, false, "Side by side");
        ui.selectable_value(&mut fringe.difference, true, "Difference");
    });
    if !fringe.difference {
        hint(
            ui,
            "One camera and legend. Each run shows its state nearest in time.",
        );
    } else if fringe.field.is_some() {
        let name = &runs.all()[baseline].facts.name;
        hint(
            ui,
            &format!("Minus {name}, matched by id and interpolated in time."),
        );
    } else {
        hint(ui, "Choose a field to see its difference.");
    }
}
