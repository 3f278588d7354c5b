//! The window's colours, sizes and frames.

use egui::{Color32, Context, FontId, Frame, Margin, Stroke, TextStyle, Ui, Visuals, vec2};
use fringeview_view::Theme;

pub(super) const ACCENT: Color32 = Color32::from_rgb(52, 120, 214);

pub(super) fn install(context: &Context) {
    context.all_styles_mut(|style| {
        for (text, size) in [
            (TextStyle::Body, 13.5),
            (TextStyle::Button, 13.5),
            (TextStyle::Small, 11.5),
            (TextStyle::Heading, 17.0),
        ] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(6.0, 5.0);
        style.spacing.button_padding = vec2(7.0, 2.0);
        style.spacing.interact_size.y = 21.0;
        style.spacing.combo_height = 420.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();
        style.interaction.selectable_labels = false;
    });
    let rgb = |[red, green, blue]: [u8; 3]| Color32::from_rgb(red, green, blue);
    let dark = [
        [37, 41, 48],
        [24, 27, 32],
        [57, 63, 73],
        [72, 80, 93],
        [58, 64, 74],
        [216, 221, 229],
        [41, 92, 160],
    ];
    let light = [
        [243, 244, 247],
        [255, 255, 255],
        [223, 227, 233],
        [208, 214, 223],
        [205, 210, 218],
        [24, 28, 35],
        [176, 208, 250],
    ];
    for (theme, mut visuals, colours) in [
        (egui::Theme::Dark, Visuals::dark(), dark),
        (egui::Theme::Light, Visuals::light(), light),
    ] {
        let [panel, well, button, hovered, line, text, selected] = colours.map(rgb);
        (
            visuals.panel_fill,
            visuals.window_fill,
            visuals.extreme_bg_color,
        ) = (panel, panel, well);
        visuals.window_stroke = Stroke::new(1.0, line);
        visuals.selection.bg_fill = selected;
        visuals.selection.stroke.color = if visuals.dark_mode {
            Color32::WHITE
        } else {
            rgb([8, 44, 96])
        };
        visuals.error_fg_color = rgb(if visuals.dark_mode {
            [255, 138, 128]
        } else {
            [190, 24, 24]
        });
        visuals.slider_trailing_fill = true;
        visuals.weak_text_alpha = 0.68;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = line;
        (
            widgets.noninteractive.fg_stroke.color,
            widgets.inactive.fg_stroke.color,
        ) = (text, text);
        for (state, fill) in [
            (&mut widgets.inactive, button),
            (&mut widgets.hovered, hovered),
            (&mut widgets.open, hovered),
        ] {
            (state.bg_fill, state.weak_bg_fill, state.corner_radius) = (fill, fill, 4.into());
        }
        context.set_visuals_of(theme, visuals);
    }
}

pub(super) fn apply(ui: &mut Ui, theme: Theme) {
    let wanted = egui::Theme::from_dark_mode(theme == Theme::Dark);
    if ui.ctx().options(|options| options.theme_preference) != wanted.into() {
        ui.ctx().set_theme(wanted);
        ui.reset_style();
    }
}

pub(super) fn bar(ui: &Ui) -> Frame {
    Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(10, 5))
}

pub(super) fn side(ui: &Ui) -> Frame {
    Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(10, 8))
}

/// A sunken area for a list.
pub(super) fn well(ui: &Ui) -> Frame {
    Frame::new()
        .fill(ui.visuals().extreme_bg_color)
        .corner_radius(4)
        .inner_margin(3)
}
