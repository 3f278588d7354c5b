//! Arrows and principal directions.

use egui::Ui;
use fringeview_model::{Model, ValueType};
use fringeview_scene::glyph_fields;
use fringeview_view::{Glyphs, Settings};

use crate::ui::widgets::{choice, declared_rows_of, hint};

pub(super) fn show(ui: &mut Ui, model: &Model, settings: &mut Settings) {
    glyphs(
        ui,
        "Vectors",
        model,
        &ValueType::Vector,
        &mut settings.arrows,
    );
    glyphs(
        ui,
        "Directions",
        model,
        &ValueType::SymmetricTensor,
        &mut settings.directions,
    );
    hint(
        ui,
        "A vector field is drawn as arrows, and a symmetric tensor as its principal directions.",
    );
}

fn glyphs(ui: &mut Ui, caption: &str, model: &Model, value_type: &ValueType, glyphs: &mut Glyphs) {
    let names: Vec<Option<String>> = glyph_fields(model, value_type)
        .map(|(_, field)| Some(field.name.clone()))
        .collect();
    if names.is_empty() && glyphs.field.is_none() {
        return;
    }
    let label = |name: Option<String>| name.map_or("None".into(), |name| format!("of {name}"));
    choice(
        ui,
        caption,
        &mut glyphs.field,
        [None].into_iter().chain(names),
        label,
    );
    if glyphs.field.is_some() {
        declared_rows_of(ui, glyphs);
    }
}
