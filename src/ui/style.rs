//! The window's colours, sizes and frames.

use egui::{
    Color32, Context, FontId, Frame, Margin, RichText, Stroke, TextStyle, Ui, Visuals, vec2,
};
use fringeview_view::Theme;
use lucide_icons::Icon;

use crate::render::{icon_font, install_fonts, strong_font};

pub(super) const ACCENT: Color32 = Color32::from_rgb(52, 120, 214);

/// The type scale.
pub(super) const SMALL: f32 = 11.0;
pub(super) const BODY: f32 = 12.5;
pub(super) const TITLE: f32 = 14.0;
pub(super) const HEADING: f32 = 17.0;

/// Every space is a multiple of this.
pub(super) const GAP: f32 = 4.0;
/// The height of a control, and of a row in a list.
pub(super) const ROW: f32 = 22.0;

pub(super) fn title(text: impl Into<String>) -> RichText {
    RichText::new(text).font(strong_font(BODY)).strong()
}

pub(super) fn icon(icon: Icon, size: f32) -> RichText {
    RichText::new(icon.unicode()).font(icon_font(size))
}

/// The colour of a check that passes.
pub(super) fn good(ui: &Ui) -> Color32 {
    if ui.visuals().dark_mode {
        Color32::from_rgb(110, 205, 140)
    } else {
        Color32::from_rgb(22, 124, 62)
    }
}

pub(super) fn install(context: &Context) {
    install_fonts(context);
    context.all_styles_mut(|style| {
        for (text, size) in [
            (TextStyle::Body, BODY),
            (TextStyle::Button, BODY),
            (TextStyle::Small, SMALL),
            (TextStyle::Heading, HEADING),
        ] {
            style.text_styles.insert(text, FontId::proportional(size));
        }
        style.spacing.item_spacing = vec2(GAP, GAP);
        style.spacing.button_padding = vec2(2.0 * GAP, GAP / 2.0);
        style.spacing.interact_size.y = ROW;
        style.spacing.combo_height = 420.0;
        style.spacing.scroll = egui::style::ScrollStyle::thin();
        style.spacing.slider_width = 104.0;
        style.spacing.slider_rail_height = GAP;
        style.interaction.selectable_labels = false;
    });
    let rgb = |[red, green, blue]: [u8; 3]| Color32::from_rgb(red, green, blue);
    let dark = [
        [34, 37, 44],
        [24, 26, 31],
        [50, 55, 64],
        [64, 70, 82],
        [52, 57, 67],
        [216, 221, 229],
        [38, 72, 122],
    ];
    let light = [
        [246, 247, 249],
        [255, 255, 255],
        [229, 232, 237],
        [216, 221, 229],
        [219, 223, 230],
        [24, 28, 35],
        [205, 224, 250],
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
            (&mut widgets.active, hovered),
        ] {
            (state.bg_stroke, state.expansion) = (Stroke::NONE, 0.0);
            (state.bg_fill, state.weak_bg_fill, state.corner_radius) = (fill, fill, 4.into());
        }
        visuals.hyperlink_color = if visuals.dark_mode {
            rgb([120, 172, 246])
        } else {
            ACCENT
        };
        visuals.warn_fg_color = rgb(if visuals.dark_mode {
            [245, 170, 70]
        } else {
            [176, 96, 0]
        });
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
    Frame::side_top_panel(ui.style()).inner_margin(Margin::symmetric(8, 4))
}

pub(super) fn side(ui: &Ui) -> Frame {
    Frame::side_top_panel(ui.style()).inner_margin(Margin::same(8))
}

/// A sunken area for a list.
pub(super) fn well(ui: &Ui) -> Frame {
    Frame::new()
        .fill(ui.visuals().extreme_bg_color)
        .corner_radius(4)
        .inner_margin(2)
}
