//! The tools that go by the fringe's values: iso-surfaces and the threshold.

use egui::Ui;
use fringeview_view::options::Place;
use fringeview_view::{Conversion, Settings, Span};

use crate::ui::documents::Contents;
use crate::ui::widgets::{declared_rows, hint, measured, removable, rounded};

fn extent([low, high]: Span) -> f64 {
    if high > low { high - low } else { 1.0 }
}

fn round_in(unit: &Conversion, value: f64) -> f64 {
    rounded(value * unit.factor) / unit.factor
}

pub(super) fn iso_surfaces(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let Some(span @ [low, high]) = contents.span(settings) else {
        return hint(
            ui,
            "Choose a field first. An iso-surface is drawn where it has one value.",
        );
    };
    let (unit, mut count) = (contents.unit(), 0);
    settings.iso_levels.retain_mut(|level| {
        count += 1;
        !removable(ui, format!("Level {count}"), |ui| {
            ui.weak(&unit.unit);
            measured(
                ui,
                &format!("Value of level {count}"),
                level,
                extent(span),
                &unit,
            );
        })
    });
    if ui.button("Add a level").clicked() {
        let share = [0.5, 0.75, 0.25][settings.iso_levels.len() % 3];
        settings
            .iso_levels
            .push(round_in(&unit, low + share * (high - low)));
    }
    declared_rows(ui, settings, contents.model(), Place::Transparency);
}

pub(super) fn threshold(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let Some(span @ [low, high]) = contents.span(settings) else {
        return hint(
            ui,
            "Choose a field first. A threshold keeps the elements with values in a span.",
        );
    };
    let (unit, mut is_on) = (contents.unit(), settings.threshold.is_some());
    if ui.checkbox(&mut is_on, "Keep only values").changed() {
        // Twice the span reaches past the peaks of most other states.
        settings.threshold = is_on
            .then(|| [low.midpoint(high), high + extent(span)].map(|end| round_in(&unit, end)));
    }
    if let Some(limits) = &mut settings.threshold {
        ui.horizontal(|ui| span_fields(ui, "Threshold", limits, extent(span), &unit));
    }
}

pub(super) fn span_fields(
    ui: &mut Ui,
    name: &str,
    [least, most]: &mut Span,
    extent: f64,
    unit: &Conversion,
) {
    measured(ui, &format!("{name} minimum"), least, extent, unit);
    ui.weak("to");
    measured(ui, &format!("{name} maximum"), most, extent, unit);
    ui.weak(&unit.unit);
}
