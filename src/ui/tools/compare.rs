//! The open runs: which one a view shows, which is laid over it, and which is subtracted.

use egui::Ui;
use fringeview_scene::Runs;
use fringeview_view::Settings;

use crate::ui::action::{Action, Purpose};
use crate::ui::widgets::{choice, hint, removable, subheading};

pub(super) fn show(ui: &mut Ui, runs: &Runs, settings: &mut Settings, actions: &mut Vec<Action>) {
    let (count, name) = (runs.all().len(), |run: usize| {
        format!(
            "{}  {}",
            run + 1,
            runs.get(run).map_or("", |run| &run.facts.name)
        )
    });
    ui.add(egui::Label::new(name(0)).truncate());
    for run in 1..count {
        if ui.push_id(run, |ui| removable(ui, name(run), |_| {})).inner {
            actions.push(Action::CloseRun(run));
        }
    }
    if ui.button("Open another run…").clicked() {
        actions.push(Action::Choose(Purpose::FurtherRun));
    }
    if count == 1 {
        return hint(
            ui,
            "Runs can stand side by side, lie over each other, or be subtracted.",
        );
    }
    subheading(ui, "This view");
    let or_none = |word: &'static str| {
        move |run: Option<usize>| run.map_or(word.into(), |run| format!("Run {}", run + 1))
    };
    choice(ui, "Shows", &mut settings.run, 0..count, |run| {
        format!("Run {}", run + 1)
    });
    let others = (0..count).filter(|&run| run != settings.run).map(Some);
    choice(
        ui,
        "Ghost",
        &mut settings.ghost,
        [None].into_iter().chain(others),
        or_none("No ghost"),
    );
    let before = runs.baseline().filter(|_| settings.fringe.difference);
    let mut subtracted = before;
    choice(
        ui,
        "Subtract",
        &mut subtracted,
        [None].into_iter().chain((1..count).map(Some)),
        or_none("No run"),
    );
    if subtracted != before {
        actions.push(Action::Subtract(subtracted));
    }
    hint(
        ui,
        match (subtracted, &settings.fringe.field) {
            (None, _) => "Each run shows its state nearest in time.",
            (Some(_), Some(_)) => "Values are matched by id, and interpolated in time.",
            (Some(_), None) => "Choose a field to see its difference.",
        },
    );
}
