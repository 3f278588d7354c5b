//! Small controls that several panels share.

use egui::{Align, ComboBox, DragValue, Layout, Response, RichText, Ui};
use fringeview_model::Progress;
use fringeview_view::{Conversion, Frame, short};
use glam::DVec3;
use lucide_icons::Icon;

use super::icons::small_icon;

use crate::ui::style;

pub(in crate::ui) fn primary(text: &str) -> egui::Button<'static> {
    egui::Button::new(RichText::new(text).color(egui::Color32::WHITE))
        .fill(style::ACCENT)
        .min_size(egui::vec2(80.0, 26.0))
}

/// Names an area that is painted by hand, for screen readers.
pub(in crate::ui) fn named(response: Response, name: &str) -> Response {
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Canvas, true, name));
    response
}

/// A line of advice.
pub(in crate::ui) fn hint(ui: &mut Ui, text: &str) {
    ui.add(egui::Label::new(RichText::new(text).small().weak()).wrap());
}

/// A warning or an error, under what it is about.
pub(in crate::ui) fn remark(ui: &mut Ui, text: &str, colour: egui::Color32) {
    ui.add(egui::Label::new(RichText::new(text).small().color(colour)).wrap());
}

/// Small names with their values beside them, which can be copied.
pub(in crate::ui) fn figures(
    ui: &mut Ui,
    id: impl egui::AsIdSalt + Copy,
    rows: Vec<(String, String)>,
) {
    ui.indent(id, |ui| {
        let grid = egui::Grid::new(id)
            .min_row_height(0.0)
            .min_col_width(96.0)
            .spacing([8.0, 1.0]);
        grid.show(ui, |ui| {
            for (name, value) in rows {
                ui.label(RichText::new(name).small().weak());
                ui.add(egui::Label::new(RichText::new(value).small()).selectable(true));
                ui.end_row();
            }
        });
    });
}

/// An entry of a list, with `controls` laid out from the right. Returns whether its cross was
/// clicked.
pub(in crate::ui) fn removable(
    ui: &mut Ui,
    name: impl Into<RichText>,
    controls: impl FnOnce(&mut Ui),
) -> bool {
    let name = name.into();
    let row = |ui: &mut Ui| {
        let removed = small_icon(ui, Icon::X, &format!("Remove {}", name.text())).clicked();
        controls(ui);
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            ui.add(egui::Label::new(name).truncate())
        });
        removed
    };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), row)
            .inner
    })
    .inner
}

/// To four digits, as a first value for a field that the user goes on to edit.
pub(in crate::ui) fn rounded(value: f64) -> f64 {
    short(value, 4).parse().unwrap_or(value)
}

/// A caption, with its controls to the right of it.
pub(in crate::ui) fn row<T>(ui: &mut Ui, caption: &str, controls: impl FnOnce(&mut Ui) -> T) -> T {
    let row = |ui: &mut Ui| {
        let (place, _) = ui.allocate_exact_size(
            egui::vec2(76.0, ui.spacing().interact_size.y),
            egui::Sense::hover(),
        );
        let font = egui::TextStyle::Body.resolve(ui.style());
        ui.painter().text(
            place.left_center(),
            egui::Align2::LEFT_CENTER,
            caption,
            font,
            ui.visuals().weak_text_color(),
        );
        controls(ui)
    };
    ui.horizontal(row).inner
}

/// A drop-down list that fills the rest of its row.
pub(in crate::ui) fn drop_down(
    ui: &mut Ui,
    name: &str,
    current: &str,
    entries: impl FnOnce(&mut Ui),
) -> Response {
    let list = ComboBox::from_id_salt(name)
        .selected_text(current)
        .width(ui.available_width())
        .truncate();
    list.show_ui(ui, entries).response.accessible_name(name)
}

/// A row that chooses one of `options`.
pub(in crate::ui) fn choice<T: PartialEq + Clone, Label: AsRef<str>>(
    ui: &mut Ui,
    caption: &str,
    value: &mut T,
    options: impl IntoIterator<Item = T>,
    label: impl Fn(T) -> Label,
) -> Response {
    let current = label(value.clone());
    row(ui, caption, |ui| {
        drop_down(ui, caption, current.as_ref(), |ui| {
            for option in options {
                ui.selectable_value(value, option.clone(), label(option).as_ref());
            }
        })
    })
}

/// A number of any size, typed or dragged in steps of a hundredth of `extent`.
pub(in crate::ui) fn number(ui: &mut Ui, name: &str, value: &mut f64, extent: f64) -> Response {
    let before = *value;
    let decimals = (3.0 - extent.abs().log10().floor()).clamp(0.0, 15.0) as usize;
    let field = DragValue::new(value)
        .speed(extent.abs() / 100.0)
        .max_decimals(decimals)
        .update_while_editing(false);
    let response = ui
        .add(field.custom_formatter(|value, _| short(value, 6)))
        .accessible_name(name);
    if !value.is_finite() {
        *value = before;
    }
    response
}

/// As [`number`], for one of the file's values. It is shown and typed in the user's unit.
pub(in crate::ui) fn measured(
    ui: &mut Ui,
    name: &str,
    value: &mut f64,
    extent: f64,
    unit: &Conversion,
) -> Response {
    let mut shown = *value * unit.factor;
    let response = number(ui, name, &mut shown, extent * unit.factor);
    if response.changed() {
        *value = shown / unit.factor;
    }
    response
}

/// A row for a place in the model, in the user's unit of length.
pub(in crate::ui) fn point_row(
    ui: &mut Ui,
    caption: &str,
    name: &str,
    point: &mut DVec3,
    frame: &Frame,
) {
    row(ui, caption, |ui| {
        // Three numbers with all their digits would not fit.
        ui.spacing_mut().button_padding.x = 2.0;
        for (along, axis) in point.as_mut().iter_mut().zip(["x", "y", "z"]) {
            let mut shown = *along * frame.length_unit.factor;
            let speed = frame.size() * frame.length_unit.factor / 400.0;
            // A field that is left takes its text for its value, so that must not be rounded.
            let (context, id) = (ui.ctx().clone(), ui.next_auto_id());
            let text = move |value, _| {
                let is_edited = context.memory(|memory| memory.has_focus(id));
                short(value, if is_edited { 9 } else { 4 })
            };
            let field = DragValue::new(&mut shown)
                .speed(speed)
                .update_while_editing(false)
                .custom_formatter(text);
            if ui
                .add(field)
                .accessible_name(format!("{name} {axis}"))
                .changed()
                && shown.is_finite()
            {
                *along = shown / frame.length_unit.factor;
            }
        }
    });
}

/// Starts a group of controls.
pub(in crate::ui) fn subheading(ui: &mut Ui, text: &str) {
    ui.add_space(2.0 * style::GAP);
    ui.label(RichText::new(text.to_uppercase()).small().weak());
}

/// Buttons side by side, of which one is chosen. Returns whether another now is.
pub(in crate::ui) fn segments<T: PartialEq + Copy>(
    ui: &mut Ui,
    value: &mut T,
    options: &[(T, &str)],
) -> bool {
    let (before, gap) = (*value, style::GAP / 2.0);
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = gap;
        ui.spacing_mut().button_padding.x = 0.0;
        let width = ((ui.available_width() + gap) / options.len() as f32 - gap).floor();
        for &(option, name) in options {
            if ui
                .add_sized(
                    [width, style::ROW],
                    egui::Button::new(name).selected(option == before),
                )
                .clicked()
            {
                *value = option;
            }
        }
    });
    *value != before
}

/// The headings of a panel's pages, with a line under the chosen one.
pub(in crate::ui) fn tabs<T: PartialEq + Copy>(ui: &mut Ui, value: &mut T, options: &[(T, &str)]) {
    for &(option, name) in options {
        let text = if option == *value {
            style::title(name)
        } else {
            style::title(name).color(ui.visuals().weak_text_color())
        };
        let response = ui
            .add(egui::Button::new(text).frame_when_inactive(false))
            .accessible_name(format!("{name} tab"));
        if option == *value {
            let rect = response.rect.shrink2(egui::vec2(style::GAP, 0.0));
            ui.painter().hline(
                rect.x_range(),
                rect.bottom(),
                egui::Stroke::new(2.0, style::ACCENT),
            );
        }
        if response.clicked() {
            *value = option;
        }
    }
}

/// Keeps the window repainting while it is shown.
pub(in crate::ui) fn progress_bar(ui: &mut Ui, progress: &Progress, width: f32) {
    let creeping = || (ui.input(|input| input.time) / 2.0).fract() as f32;
    let bar = egui::ProgressBar::new(progress.fraction().unwrap_or_else(creeping));
    ui.add(
        bar.desired_width(width)
            .desired_height(8.0)
            .fill(style::ACCENT),
    );
    ui.ctx().request_repaint_after_secs(0.1);
}
