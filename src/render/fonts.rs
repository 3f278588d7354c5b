//! The system's fonts, for characters that the built-in ones lack.

use std::sync::{Arc, LazyLock};

use egui::epaint::text::FontInsert;
use egui::{FallbackRequest, FontProvider};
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
