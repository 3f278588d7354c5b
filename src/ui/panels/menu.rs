//! The menus.

use egui::{Button, Ui};
use fringeview_view::{EntryKind, Theme};

use crate::ui::action::{Action, Purpose};
use crate::ui::documents::Gesture;
use crate::ui::preferences::{MouseHabit, Preferences};
use crate::ui::tools::Tool;

pub(super) fn show(
    ui: &mut Ui,
    has_model: bool,
    preferences: &mut Preferences,
    actions: &mut Vec<Action>,
) {
    ui.menu_button("File", |ui| file_menu(ui, has_model, preferences, actions));
    ui.menu_button("Edit", |ui| {
        ui.set_min_width(230.0);
        ui.add_enabled_ui(has_model, |ui| {
            commands(ui, &[Action::Undo, Action::Redo], actions);
            ui.separator();
            commands(
                ui,
                &[
                    Action::SelectAll,
                    Action::InvertSelection,
                    Action::Use(Gesture::Surface),
                ],
                actions,
            );
            ui.separator();
            commands(
                ui,
                &[
                    Action::Blank,
                    Action::Only,
                    Action::Unblank,
                    Action::ZoomToSelection,
                ],
                actions,
            );
        });
    });
    ui.menu_button("View", |ui| {
        theme_entry(ui, preferences.theme, actions);
        ui.separator();
        for habit in MouseHabit::ALL {
            ui.radio_value(
                &mut preferences.mouse,
                habit,
                format!("Mouse as in {}", habit.name()),
            );
        }
    });
    ui.menu_button("Help", |ui| {
        commands(ui, &[Action::Help, Action::About], actions);
    });
}

pub(super) fn commands(ui: &mut Ui, listed: &[Action], actions: &mut Vec<Action>) {
    for action in listed {
        entry(ui, action.name(), action.clone(), actions);
    }
}

fn entry(ui: &mut Ui, text: &str, action: Action, actions: &mut Vec<Action>) {
    if ui
        .add(Button::new(text).shortcut_text(action.key_name(ui.ctx())))
        .accessible_name(text)
        .clicked()
    {
        actions.push(action);
    }
}

fn file_menu(
    ui: &mut Ui,
    has_model: bool,
    preferences: &mut Preferences,
    actions: &mut Vec<Action>,
) {
    ui.set_min_width(230.0);
    entry(ui, "Open…", Action::Choose(Purpose::Run), actions);
    entry(ui, "Open by path…", Action::TypePath, actions);
    ui.add_enabled_ui(!preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for path in &preferences.recent {
                if ui.button(path.display().to_string()).clicked() {
                    actions.push(Action::Chosen(Purpose::Run, vec![path.clone()]));
                }
            }
        })
    });
    entry(ui, "Open the demo", Action::OpenDemo, actions);
    ui.add_enabled_ui(has_model, |ui| {
        entry(
            ui,
            "Add test data, cracks, a deck or a mesh…",
            Action::Choose(Purpose::Companion),
            actions,
        );
        entry(
            ui,
            "Compare with…",
            Action::Choose(Purpose::FurtherRun),
            actions,
        );
        entry(ui, "Reload", Action::Reload, actions);
        ui.checkbox(&mut preferences.follows_solver, "Follow a running solver");
        ui.separator();
        entry(ui, "Load view…", Action::Choose(Purpose::View), actions);
        entry(ui, "Save view…", Action::AskToSaveView, actions);
        ui.separator();
        entry(ui, "Save picture…", Action::SavePicture, actions);
        entry(ui, "Copy picture", Action::CopyPicture, actions);
        entry(ui, "Save movie…", Action::SaveMovie, actions);
        entry(ui, "Export…", Action::Export, actions);
        ui.separator();
        commands(ui, &[Action::AddToReport(EntryKind::View)], actions);
        entry(
            ui,
            "Edit the report",
            Action::OpenTool(Tool::Report),
            actions,
        );
        entry(ui, "Write report…", Action::AskToWriteReport, actions);
        ui.separator();
        entry(ui, "Close", Action::Close, actions);
    });
    entry(ui, "Quit", Action::Quit, actions);
}

fn theme_entry(ui: &mut Ui, theme: Theme, actions: &mut Vec<Action>) {
    ui.set_min_width(200.0);
    let text = match theme {
        Theme::Dark => "Light theme",
        Theme::Light => "Dark theme",
    };
    entry(ui, text, Action::ToggleTheme, actions);
}
