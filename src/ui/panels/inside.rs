//! Looking inside and drawing on top: iso-surfaces, a threshold, arrows and principal directions.

use egui::Ui;
use fringeview_model::{Model, ValueType};
use fringeview_scene::glyph_fields;
use fringeview_view::{Glyphs, Settings, Span};

use crate::ui::documents::Contents;
use crate::ui::widgets::{choice, declared_rows_of, hint, number, removable, rounded, row};

pub(in crate::ui) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    match contents.span(settings) {
        Some(span) => by_value(ui, settings, span),
        None => hint(ui, "Iso-surfaces and thresholds need a fringe."),
    }
    let model = contents.model();
    glyphs(
        ui,
        "Arrows",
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
}

fn by_value(ui: &mut Ui, settings: &mut Settings, [low, high]: Span) {
    let extent = if high > low { high - low } else { 1.0 };
    if row(ui, "Iso-surface", |ui| ui.button("Add a level").clicked()) {
        let share = [0.5, 0.75, 0.25][settings.iso_levels.len() % 3];
        settings
            .iso_levels
            .push(rounded(low + share * (high - low)));
    }
    let mut count = 0;
    settings.iso_levels.retain_mut(|level| {
        count += 1;
        let name = format!("Level {count}");
        !removable(ui, &name, |ui| {
            _ = number(ui, &format!("Value of level {count}"), level, extent)
        })
    });
    let mut is_on = settings.threshold.is_some();
    if row(ui, "Threshold", |ui| {
        ui.checkbox(&mut is_on, "Keep only values").changed()
    }) {
        // Twice the span reaches past the peaks of most other states.
        settings.threshold = is_on.then(|| [low.midpoint(high), high + extent].map(rounded));
    }
    if let Some([least, most]) = &mut settings.threshold {
        row(ui, "", |ui| {
            number(ui, "Threshold minimum", least, extent);
            ui.weak("to");
            number(ui, "Threshold maximum", most, extent);
        });
    }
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
