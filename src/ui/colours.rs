//! The range of the fringe, and its colours.

use egui::Ui;
use fringeview_model::Choice;
use fringeview_scene::{ColourMap, ColourScale, RangeMode};

use super::document::Document;
use super::widgets::{choice, number, rounded, row};

pub(super) fn show(ui: &mut Ui, document: &mut Document) {
    let shown = document.span();
    range(ui, &mut document.settings.fringe.range, shown);
    let colours = &mut document.settings.colours;
    if matches!(document.settings.fringe.range, RangeMode::Fixed(_)) {
        row(ui, "Outside", |ui| {
            ui.checkbox(&mut colours.mark_outside, "Mark")
                .on_hover_text("Give values outside the range colours of their own");
            ui.add_enabled_ui(colours.mark_outside, |ui| {
                ui.color_edit_button_srgb(&mut colours.below)
                    .on_hover_text("Below the range");
                ui.color_edit_button_srgb(&mut colours.above)
                    .on_hover_text("Above the range");
            });
        });
    }
    choice(
        ui,
        "Colour map",
        &mut colours.map,
        ColourMap::all(),
        ColourMap::label,
    );
    row(ui, "Bands", |ui| {
        let bands = egui::DragValue::new(&mut colours.bands)
            .range(2..=ColourScale::MOST_BANDS)
            .speed(0.1);
        ui.add_enabled(!colours.smooth, bands)
            .accessible_name("Bands");
        ui.checkbox(&mut colours.smooth, "Smooth");
        ui.checkbox(&mut colours.reversed, "Flip");
    });
}

fn range(ui: &mut Ui, mode: &mut RangeMode, shown: Option<[f64; 2]>) {
    let mut ends = match (*mode, shown.map(|span| span.map(rounded))) {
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
        number(ui, "Range minimum", &mut ends[0], extent);
        ui.weak("to");
        number(ui, "Range maximum", &mut ends[1], extent);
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
