//! The top row: menus, then the view controls that are used all the time.

use egui::{Button, Ui};
use fringeview_model::{Choice, Model};
use fringeview_scene::displacement_fields;
use fringeview_view::options::Place;
use fringeview_view::{DeformBy, Settings, StandardView, Style, Theme};

use crate::ui::action::{Action, Purpose};
use crate::ui::documents::Contents;
use crate::ui::preferences::Preferences;
use crate::ui::widgets::{declared_rows, drop_down, number};

pub(in crate::ui) fn show(
    ui: &mut Ui,
    mut open: Option<(&Contents, &mut Settings)>,
    preferences: &mut Preferences,
    actions: &mut Vec<Action>,
) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.menu_button("File", |ui| {
            file_menu(ui, open.is_some(), preferences, actions)
        });
        ui.menu_button("View", |ui| {
            theme_entry(ui, preferences.theme, actions);
            if let Some((contents, settings)) = &mut open {
                view_entries(ui, contents.model(), settings, actions);
            }
        });
        ui.menu_button("Help", |ui| {
            entry(ui, "Keys and mouse", Action::Help, actions);
            ui.weak(concat!("fringeview ", env!("CARGO_PKG_VERSION")));
        });
        if let Some((contents, settings)) = open
            && contents.has_mesh
        {
            view_controls(ui, contents, settings, actions);
        }
    });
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
            "Add a crack file, mesh or solution…",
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
        entry(ui, "Export EnSight Gold…", Action::Export, actions);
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

fn view_entries(ui: &mut Ui, model: &Model, settings: &mut Settings, actions: &mut Vec<Action>) {
    entry(ui, "Undo", Action::Undo, actions);
    entry(ui, "Redo", Action::Redo, actions);
    ui.separator();
    declared_rows(ui, settings, model, Place::ViewMenu);
    ui.separator();
    ui.menu_button("Deform by", |ui| {
        let by = &mut settings.deformation.by;
        ui.radio_value(by, DeformBy::Auto, "Automatic")
            .on_hover_text("The file's own motion, or its displacement field");
        ui.radio_value(by, DeformBy::None, "Nothing");
        for (_, field) in displacement_fields(model) {
            ui.radio_value(by, DeformBy::Field(field.name.clone()), &field.name);
        }
    });
}

fn view_controls(
    ui: &mut Ui,
    contents: &Contents,
    settings: &mut Settings,
    actions: &mut Vec<Action>,
) {
    let mut tool = |ui: &mut Ui, button: Button, action: Action| {
        if ui
            .add(button)
            .on_hover_text(format!("Key: {}", action.key_name(ui.ctx())))
            .clicked()
        {
            actions.push(action);
        }
    };
    ui.add(egui::Separator::default().spacing(16.0));
    tool(ui, Button::new("Fit"), Action::Fit);
    for view in StandardView::all() {
        let is_current = settings
            .camera
            .orientation
            .angle_between(view.orientation())
            < 1e-3;
        tool(
            ui,
            Button::selectable(is_current, view.label()),
            Action::LookFrom(view),
        );
    }
    ui.add(egui::Separator::default().spacing(16.0));
    tool(
        ui,
        Button::selectable(settings.camera.perspective, "Perspective"),
        Action::TogglePerspective,
    );
    tool(
        ui,
        Button::selectable(settings.plot.shown, "Curves"),
        Action::TogglePlot,
    );
    ui.reset_style();
    ui.add_space(6.0);
    ui.allocate_ui(egui::vec2(120.0, ui.spacing().interact_size.y), |ui| {
        drop_down(ui, "Style", settings.style.label(), |ui| {
            for style in Style::all() {
                ui.selectable_value(&mut settings.style, style, style.label());
            }
        })
    });
    ui.add_space(6.0);
    ui.add_enabled_ui(
        contents.frame().is_none_or(|frame| frame.motion.deforms),
        |ui| {
            ui.label("Displacement ×");
            let scale = &mut settings.deformation.scale;
            number(ui, "Displacement scale", scale, 2.0 * scale.abs().max(1.0))
                .on_hover_text("Changes the picture, never a value");
        },
    );
}
