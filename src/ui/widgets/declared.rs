//! The controls of the declared options. They are made from the declarations, so none is named
//! here.

use egui::{DragValue, Response, Slider, Ui};
use fringeview_model::Model;
use fringeview_view::Settings;
use fringeview_view::options::{AnyChoice, Declared, Options, Place, Spec, Value};

use super::controls::{drop_down, number, row};
use super::text::optional_text;

struct Control<'a> {
    option: Declared<'a>,
    is_enabled: bool,
}

/// Shows the options that are declared for a place.
pub(in crate::ui) fn declared_rows(
    ui: &mut Ui,
    settings: &mut Settings,
    model: &Model,
    place: Place,
) {
    declared_rows_of_extent(ui, settings, model, place, 1.0);
}

/// As [`declared_rows`]. A number that has no upper limit is dragged in hundredths of `extent`.
pub(in crate::ui) fn declared_rows_of_extent(
    ui: &mut Ui,
    settings: &mut Settings,
    model: &Model,
    place: Place,
    extent: f64,
) {
    // The conditions read all the settings, so they are judged before any is lent to a control.
    let specs: Vec<Spec> = settings
        .options()
        .into_iter()
        .map(|option| option.spec)
        .collect();
    let judge = |spec: &Spec| {
        let is_shown = spec.place == Some(place) && spec.is_shown(settings, model);
        is_shown.then(|| (spec.enabled_if)(settings, model))
    };
    let judged: Vec<Option<bool>> = specs.iter().map(judge).collect();
    let mut controls = Vec::new();
    for (option, judged) in settings.options().into_iter().zip(judged) {
        if let Some(is_enabled) = judged {
            controls.push(Control { option, is_enabled });
        }
    }
    show_rows(ui, controls, extent);
}

/// Shows all the options of one part of the settings, whatever their place.
pub(in crate::ui) fn declared_rows_of(ui: &mut Ui, options: &mut impl Options) {
    let controls = options.options().into_iter().map(|option| Control {
        option,
        is_enabled: true,
    });
    show_rows(ui, controls.collect(), 1.0);
}

fn show_rows(ui: &mut Ui, mut controls: Vec<Control>, extent: f64) {
    for controls in controls.chunk_by_mut(|_, next| next.option.spec.shares_row) {
        let first = &controls[0].option;
        let caption = match first.value {
            // A checkbox has its label beside it.
            Value::Switch(_) => first.spec.caption,
            _ => first.spec.caption.or(Some(first.spec.label)),
        };
        let show_all = |ui: &mut Ui| {
            for Control { option, is_enabled } in controls.iter_mut() {
                ui.add_enabled_ui(*is_enabled, |ui| show(ui, option, extent));
            }
        };
        match caption {
            Some(caption) => row(ui, caption, show_all),
            None => ui.horizontal(show_all).inner,
        }
    }
}

fn show(ui: &mut Ui, option: &mut Declared, extent: f64) {
    let spec = &option.spec;
    let response = match &mut option.value {
        Value::Switch(is_on) => ui.checkbox(is_on, spec.label),
        Value::Number(value) => number_control(ui, spec, value, extent),
        Value::Count(count) => ui.add(
            DragValue::new(*count)
                .range(limits(spec))
                .speed(0.1)
                .suffix(spec.unit),
        ),
        Value::Choice(choice) => choice_control(ui, spec, &mut **choice),
        Value::Text(text) => optional_text(ui, text, spec.label, "automatic"),
        Value::Colour(colour) => ui.color_edit_button_srgb(colour),
        // These need the model's values or parts, so their panels draw them.
        Value::Numbers(_) | Value::Span(_) | Value::PartIds(_) => return,
    };
    let response = response.accessible_name(spec.label);
    if !option.help.is_empty() {
        response.on_hover_text(option.help);
    }
    option.keep_within_limits();
}

fn limits(spec: &Spec) -> std::ops::RangeInclusive<f64> {
    spec.limits
        .clone()
        .unwrap_or(f64::NEG_INFINITY..=f64::INFINITY)
}

fn number_control(ui: &mut Ui, spec: &Spec, value: &mut f64, extent: f64) -> Response {
    if let Some(slider) = &spec.slider {
        let control = Slider::new(value, slider.range.clone()).logarithmic(slider.is_logarithmic);
        return ui.add(control.suffix(spec.unit).max_decimals(2));
    }
    let limits = limits(spec);
    let width = limits.end() - limits.start();
    if !width.is_finite() {
        return number(ui, spec.label, value, extent);
    }
    let control = DragValue::new(value).range(limits).speed(width / 200.0);
    ui.add(control.suffix(spec.unit).max_decimals(2))
}

fn choice_control(ui: &mut Ui, spec: &Spec, choice: &mut dyn AnyChoice) -> Response {
    let variants = choice.variants();
    let mut chosen = choice.chosen();
    let current = chosen.map_or(spec.unset_label, |chosen| variants[chosen].label);
    let response = drop_down(ui, spec.label, current, |ui| {
        if choice.is_optional() {
            ui.selectable_value(&mut chosen, None, spec.unset_label);
        }
        for (index, variant) in variants.iter().enumerate() {
            ui.selectable_value(&mut chosen, Some(index), variant.label);
        }
    });
    choice.choose(chosen);
    response
}
