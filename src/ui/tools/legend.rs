//! The range of the fringe, and its colours.

use egui::Ui;
use fringeview_view::options::Place;
use fringeview_view::{ColourScale, Conversion, RangeMode, Scale, Settings, Span, short};

use super::by_value::span_fields;
use crate::ui::documents::Contents;
use crate::ui::widgets::{choice, declared_rows, hint, optional_text, row};

#[derive(Default)]
pub(super) struct LegendPanel {
    /// What is wrong with the limits that were last typed.
    mistake: Option<String>,
}

impl LegendPanel {
    pub fn show(&mut self, ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
        if settings.fringe.field.is_none() {
            return hint(
                ui,
                "Choose a field to set its range and colours. Each field keeps its own.",
            );
        }
        let (unit, shown) = (
            contents.unit(),
            contents.scale(settings).as_ref().map(Scale::span),
        );
        ui.add_enabled_ui(settings.colours.limits.is_empty(), |ui| {
            range(ui, &mut settings.fringe.range, shown, &unit)
        });
        row(ui, "Band limits", |ui| {
            self.limits(ui, &mut settings.colours.limits, &unit)
        });
        if let Some(mistake) = &self.mistake {
            ui.colored_label(ui.visuals().error_fg_color, mistake);
        }
        ui.separator();
        declared_rows(ui, settings, contents.model(), Place::Colours);
    }

    fn limits(&mut self, ui: &mut Ui, limits: &mut Vec<f64>, unit: &Conversion) {
        let numbers: Vec<String> = limits
            .iter()
            .map(|limit| short(limit * unit.factor, 9))
            .collect();
        let before = Some(numbers.join(", ")).filter(|text| !text.is_empty());
        let mut typed = before.clone();
        if optional_text(ui, &mut typed, "Band limits", "as in 0, 235, 355, 490").gained_focus() {
            self.mistake = None;
        }
        match typed.as_deref().map_or(Ok(Vec::new()), parse_limits) {
            _ if typed == before => {}
            Ok(numbers) => *limits = numbers.iter().map(|limit| limit / unit.factor).collect(),
            Err(mistake) => self.mistake = Some(format!("Band limits: {mistake}")),
        }
    }
}

fn parse_limits(text: &str) -> Result<Vec<f64>, String> {
    let number = |word: &str| {
        word.parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or(format!("\"{word}\" is no number"))
    };
    let limits: Vec<f64> = text
        .split([',', ';', ' '])
        .filter(|word| !word.is_empty())
        .map(number)
        .collect::<Result<_, _>>()?;
    ColourScale::check_limits(&limits).map(|()| limits)
}

fn range(ui: &mut Ui, mode: &mut RangeMode, shown: Option<Span>, unit: &Conversion) {
    let mut ends = match (*mode, shown) {
        (RangeMode::Fixed(ends), _) => ends,
        (_, Some([low, high])) if low < high => [low, high],
        (_, Some([low, _])) => [low, low + low.abs().max(1.0)],
        (_, None) => [0.0, 1.0],
    };
    let label = |mode| match mode {
        RangeMode::ThisState => "This state",
        RangeMode::AllStates => "All states",
        RangeMode::Fixed(_) => "Fixed",
    };
    choice(
        ui,
        "Range",
        mode,
        [
            RangeMode::ThisState,
            RangeMode::AllStates,
            RangeMode::Fixed(ends),
        ],
        label,
    )
    .on_hover_text("Over the visible parts. Typing a number fixes the range.");
    row(ui, "", |ui| {
        let (before, extent) = (ends, ends[1] - ends[0]);
        span_fields(ui, "Range", &mut ends, extent, unit);
        // An end that passes the other one takes it along.
        match (ends[0] < ends[1], ends[0] == before[0]) {
            (true, _) => {}
            (false, true) => ends[0] = ends[1] - extent.max(1e-3 * ends[1].abs()),
            (false, false) => ends[1] = ends[0] + extent.max(1e-3 * ends[0].abs()),
        }
        if ends != before {
            *mode = RangeMode::Fixed(ends);
        }
    });
}
