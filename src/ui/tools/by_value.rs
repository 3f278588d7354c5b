//! The tools that go by the fringe's values: iso-surfaces and the threshold.

use egui::Ui;
use fringeview_analysis::{Component, Evaluator, FieldQuery, Selection};
use fringeview_model::{Model, Progress, Result};
use fringeview_scene::Dimension;
use fringeview_view::{Conversion, Settings, Span};

use super::walls;
use crate::ui::documents::{Answer, Contents};
use crate::ui::widgets::{choice, hint, measured, removable, rounded};

fn extent([low, high]: Span) -> f64 {
    if high > low { high - low } else { 1.0 }
}

fn round_in(unit: &Conversion, value: f64) -> f64 {
    rounded(value * unit.factor) / unit.factor
}

#[derive(Default)]
pub(super) struct IsoPanel {
    /// The span of the levels' own field, where they have one.
    span: Answer<(FieldQuery, Selection, usize), Option<Span>>,
}

impl IsoPanel {
    pub fn show(&mut self, ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
        field_rows(ui, contents.model(), settings);
        let Some(request) = settings.iso_request() else {
            return match contents.span(settings) {
                Some(span) => levels(ui, contents, settings, span, &contents.unit()),
                None => hint(
                    ui,
                    "Choose a field first. An iso-surface is drawn where it has one value.",
                ),
            };
        };
        let Ok(query) = contents.run().query(&request) else {
            return;
        };
        let unit = Dimension::of_query(&query, settings.state)
            .conversion(&settings.units.or_system(query.model().summary.units));
        self.span.ask(
            ui.ctx(),
            (
                query.at_phase(0.0),
                settings.selection(contents.model()),
                settings.state,
            ),
            span_of,
        );
        ui.add_enabled_ui(self.span.current().is_some(), |ui| {
            match self.span.latest() {
                Some(&Ok(Some(span))) => {
                    levels(ui, contents, settings, span, &unit);
                    hint(
                        ui,
                        &format!(
                            "Its values run from {} to {}. The fringe colours the surfaces.",
                            unit.text(span[0], 4),
                            unit.text(span[1], 4)
                        ),
                    );
                }
                Some(_) => hint(ui, "It has no values here."),
                None => {}
            }
        });
    }
}

fn span_of(
    (query, selection, state): (FieldQuery, Selection, usize),
    progress: &Progress,
) -> Result<Option<Span>> {
    let (selected, mut evaluator) = (
        selection.in_state(query.model(), state)?,
        Evaluator::<f32>::default(),
    );
    let found = evaluator.evaluate(&query, &selected, progress)?.extremes();
    Ok(found.map(|found| [found.min.value, found.max.value]))
}

fn field_rows(ui: &mut Ui, model: &Model, settings: &mut Settings) {
    let before = (settings.iso_field.clone(), settings.iso_component.clone());
    let fields = model
        .fields()
        .iter()
        .filter(|field| !field.is_of_parts())
        .map(|field| Some(field.name.clone()));
    choice(
        ui,
        "Levels of",
        &mut settings.iso_field,
        [None].into_iter().chain(fields),
        |name| name.unwrap_or("The fringe".into()),
    );
    if settings.iso_field != before.0 {
        settings.iso_component = None;
    }
    let mut fields = model
        .fields()
        .iter()
        .filter(|field| field.components().len() > 1);
    if let Some(field) = fields.find(|field| Some(&field.name) == settings.iso_field.as_ref())
        && let Ok(present) = Component::find(field, settings.iso_component.as_deref())
    {
        let mut chosen = present;
        choice(
            ui,
            "Which",
            &mut chosen,
            Component::all(field),
            |component| component.label(field),
        );
        if chosen != present {
            settings.iso_component = Some(chosen.name(field).into());
        }
    }
    if (&settings.iso_field, &settings.iso_component) != (&before.0, &before.1) {
        settings.iso_levels.clear();
    }
}

fn levels(
    ui: &mut Ui,
    contents: &Contents,
    settings: &mut Settings,
    span @ [low, high]: Span,
    unit: &Conversion,
) {
    let mut count = 0;
    settings.iso_levels.retain_mut(|level| {
        count += 1;
        !removable(ui, format!("Level {count}"), |ui| {
            ui.weak(&unit.unit);
            measured(
                ui,
                &format!("Value of level {count}"),
                level,
                extent(span),
                unit,
            );
        })
    });
    if ui.button("Add a level").clicked() {
        let share = [0.5, 0.75, 0.25][settings.iso_levels.len() % 3];
        settings
            .iso_levels
            .push(round_in(unit, low + share * (high - low)));
    }
    walls::show(ui, contents, settings);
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
