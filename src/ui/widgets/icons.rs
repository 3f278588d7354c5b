//! Buttons that are an icon, with their name and their key in a tooltip.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, PopupCloseBehavior, Response, Ui, Vec2};
use lucide_icons::Icon;

use crate::ui::action::Action;
use crate::ui::style;

const SIDE: f32 = 28.0;
const GLYPH: f32 = 16.0;

fn button(icon: Icon, is_on: bool) -> Button<'static> {
    Button::selectable(
        is_on,
        (
            egui::Atom::grow(),
            style::icon(icon, GLYPH),
            egui::Atom::grow(),
        ),
    )
    .gap(0.0)
    .min_size(Vec2::splat(SIDE))
}

fn without_padding<T>(ui: &mut Ui, add: impl FnOnce(&mut Ui) -> T) -> T {
    let padding = std::mem::take(&mut ui.spacing_mut().button_padding);
    let added = add(ui);
    ui.spacing_mut().button_padding = padding;
    added
}

/// `key` may be empty.
pub(in crate::ui) fn icon_button(
    ui: &mut Ui,
    icon: Icon,
    name: &str,
    key: &str,
    is_on: bool,
) -> Response {
    let response = without_padding(ui, |ui| ui.add(button(icon, is_on))).accessible_name(name);
    response.on_hover_ui(|ui| {
        ui.horizontal(|ui| {
            ui.label(name);
            if !key.is_empty() {
                ui.weak(key);
            }
        });
    })
}

pub(in crate::ui) fn action_button(
    ui: &mut Ui,
    icon: Icon,
    action: Action,
    is_on: bool,
    actions: &mut Vec<Action>,
) {
    let key = action.key_name(ui.ctx());
    if icon_button(ui, icon, action.name(), &key, is_on).clicked() {
        actions.push(action);
    }
}

fn small_button(icon: Icon) -> Button<'static> {
    let atoms = (
        egui::Atom::grow(),
        style::icon(icon, style::BODY),
        egui::Atom::grow(),
    );
    Button::new(atoms)
        .gap(0.0)
        .frame_when_inactive(false)
        .min_size(Vec2::splat(style::ROW))
}

/// It fits into a row of a list.
pub(in crate::ui) fn small_icon(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    without_padding(ui, |ui| ui.add(small_button(icon)))
        .accessible_name(name)
        .on_hover_text(name)
}

/// It fits into a row of a list, and closes at a click.
pub(in crate::ui) fn small_menu(
    ui: &mut Ui,
    icon: Icon,
    name: &str,
    content: impl FnOnce(&mut Ui),
) {
    let menu = MenuButton::from_button(small_button(icon));
    let (response, _) = without_padding(ui, |ui| menu.ui(ui, content));
    response.accessible_name(name).on_hover_text(name);
}

/// A menu of settings stays open while they are changed; one of commands closes at a click.
pub(in crate::ui) fn icon_menu(
    ui: &mut Ui,
    icon: Icon,
    name: &str,
    stays_open: bool,
    content: impl FnOnce(&mut Ui),
) {
    let behaviour = if stays_open {
        PopupCloseBehavior::CloseOnClickOutside
    } else {
        PopupCloseBehavior::CloseOnClick
    };
    let menu = MenuButton::from_button(button(icon, false))
        .config(MenuConfig::new().close_behavior(behaviour));
    let (response, _) = without_padding(ui, |ui| menu.ui(ui, content));
    response.accessible_name(name).on_hover_text(name);
}
