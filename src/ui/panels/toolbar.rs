//! The top row: the menus, the icons that are used all the time, and the search.

use egui::{Align, Button, Layout, RichText, Ui};
use fringeview_model::Choice;
use fringeview_view::{StandardView, Style};
use lucide_icons::Icon;

use super::{Desk, menu};
use crate::ui::action::{Action, Purpose};
use crate::ui::documents::Gesture;
use crate::ui::preferences::Preferences;
use crate::ui::style;
use crate::ui::tools::layout_rows;
use crate::ui::widgets::{action_button, icon_menu};

const SEARCH_WIDTH: f32 = 260.0;

fn in_bar(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    ui.spacing_mut().interact_size.y = 28.0;
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 2.0 * style::GAP;
        ui.spacing_mut().item_spacing.x = 1.0;
        content(ui);
    });
}

/// Without a document there are only the menus.
pub(in crate::ui) fn show_menus(
    ui: &mut Ui,
    preferences: &mut Preferences,
    actions: &mut Vec<Action>,
) {
    in_bar(ui, |ui| menu::show(ui, false, preferences, actions));
}

pub(in crate::ui) fn show(ui: &mut Ui, desk: &mut Desk, preferences: &mut Preferences) {
    in_bar(ui, |ui| {
        menu::show(ui, true, preferences, desk.actions);
        file_icons(ui, desk.actions);
        if desk.contents.has_mesh {
            view_icons(ui, desk);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            search_button(ui, desk.actions)
        });
    });
}

fn divide(ui: &mut Ui) {
    ui.add(
        egui::Separator::default()
            .spacing(3.0 * style::GAP)
            .shrink(style::GAP),
    );
}

fn file_icons(ui: &mut Ui, actions: &mut Vec<Action>) {
    divide(ui);
    for (icon, action) in [
        (Icon::FolderOpen, Action::Choose(Purpose::Run)),
        (Icon::Camera, Action::SavePicture),
        (Icon::Undo2, Action::Undo),
        (Icon::Redo2, Action::Redo),
    ] {
        action_button(ui, icon, action, false, actions);
    }
}

fn view_icons(ui: &mut Ui, desk: &mut Desk) {
    let (actions, current) = (&mut *desk.actions, desk.focus.gesture);
    divide(ui);
    for (icon, gesture) in [
        (Icon::Pin, Gesture::Probe),
        (Icon::MousePointer2, Gesture::Click),
        (Icon::SquareDashedMousePointer, Gesture::Box),
        (Icon::LassoSelect, Gesture::Lasso),
        (Icon::Pentagon, Gesture::Polygon),
    ] {
        action_button(ui, icon, Action::Use(gesture), gesture == current, actions);
    }
    divide(ui);
    action_button(ui, Icon::Maximize, Action::Fit, false, actions);
    action_button(
        ui,
        Icon::ScanSearch,
        Action::Use(Gesture::ZoomBox),
        current == Gesture::ZoomBox,
        actions,
    );
    icon_menu(ui, Icon::Box, "Standard views", false, |ui| {
        ui.set_min_width(200.0);
        let views: Vec<Action> = StandardView::all()
            .map(Action::LookFrom)
            .chain([Action::TogglePerspective])
            .collect();
        menu::commands(ui, &views, actions);
    });
    icon_menu(ui, Icon::Grid3x3, "Drawing style", false, |ui| {
        for style in Style::all() {
            ui.radio_value(&mut desk.layout.settings_mut().style, style, style.label());
        }
    });
    divide(ui);
    icon_menu(ui, Icon::LayoutGrid, "Layout", true, |ui| {
        ui.reset_style();
        ui.set_width(260.0);
        layout_rows(ui, desk.layout, actions);
    });
    action_button(
        ui,
        Icon::ChartLine,
        Action::TogglePlot,
        desk.layout.views[0].plot.shown,
        actions,
    );
    action_button(
        ui,
        Icon::Table,
        Action::TogglePartTable,
        desk.layout.settings().table.shown,
        actions,
    );
}

fn search_button(ui: &mut Ui, actions: &mut Vec<Action>) {
    let (key, width) = (
        Action::Search.key_name(ui.ctx()),
        (ui.available_width() - 2.0 * style::GAP).min(SEARCH_WIDTH),
    );
    let button = Button::new((
        style::icon(Icon::Search, style::BODY).weak(),
        RichText::new("Search").weak(),
    ))
    .right_text(RichText::new(key).small().weak())
    .fill(ui.visuals().extreme_bg_color)
    .stroke(ui.visuals().window_stroke)
    .min_size(egui::vec2(width, 0.0));
    if ui
        .add(button)
        .accessible_name("Search everything")
        .clicked()
    {
        actions.push(Action::Search);
    }
}
