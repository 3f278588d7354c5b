//! The typeface, the icons, and the system's fonts for characters that those lack.

use std::sync::{Arc, LazyLock};

use egui::epaint::text::{FontInsert, VariationCoords};
use egui::{
    FallbackRequest, FontData, FontDefinitions, FontFamily, FontId, FontProvider, FontTweak,
};
use egui_system_font_provider::SystemFontProvider;

use crate::panics::catch_panic;

/// Listing the fonts is slow, so it waits for a character that needs them.
static SYSTEM: LazyLock<SystemFontProvider> = LazyLock::new(SystemFontProvider::new);

struct SystemFonts;

impl FontProvider for SystemFonts {
    fn font_for(&self, request: &FallbackRequest<'_>) -> Option<FontInsert> {
        // It panics where no font at all is installed, as on a cluster node. The character is then
        // drawn as a box.
        catch_panic(|| SYSTEM.font_for(request)).ok()?
    }
}

pub(crate) fn add_system_fonts(context: &egui::Context) {
    context.add_font_provider(Arc::new(SystemFonts));
}

const STRONG: &str = "strong";
const ICONS: &str = "icons";

pub(crate) fn install_fonts(context: &egui::Context) {
    let inter = |weight: f32| {
        let tweak = FontTweak {
            coords: VariationCoords::new([(b"wght", weight)]),
            ..Default::default()
        };
        FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak)
    };
    let mut fonts = FontDefinitions::default();
    let others = fonts.families[&FontFamily::Proportional].clone();
    for (family, name, font) in [
        (FontFamily::Proportional, "regular", inter(400.0)),
        (FontFamily::Name(STRONG.into()), STRONG, inter(600.0)),
        (
            FontFamily::Name(ICONS.into()),
            ICONS,
            FontData::from_static(lucide_icons::LUCIDE_FONT_BYTES).tweak(FontTweak {
                y_offset_factor: 0.05,
                ..Default::default()
            }),
        ),
    ] {
        fonts.font_data.insert(name.into(), Arc::new(font));
        fonts
            .families
            .insert(family, [vec![name.into()], others.clone()].concat());
    }
    context.set_fonts(fonts);
}

pub(crate) fn strong_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

pub(crate) fn icon_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(ICONS.into()))
}

/// Returns a context for text that is laid out without a window.
pub(super) fn context_with_fonts() -> egui::Context {
    let context = egui::Context::default();
    install_fonts(&context);
    add_system_fonts(&context);
    context
}
