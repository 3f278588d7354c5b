//! The range of the fringe, and its colours.

use egui::Ui;
use fringeview_view::options::Place;
use fringeview_view::{RangeMode, Settings};

use crate::ui::documents::Contents;
use crate::ui::widgets::{choice, declared_rows, hint, number, rounded, row};

pub(in crate::ui) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    if settings.fringe.field.is_none() {
        return hint(ui, "Choose a field to set its range and colours.");
    }
    let shown = contents.span(settings);
    range(ui, &mut settings.fringe.range, shown);
    declared_rows(ui, settings, contents.model(), Place::Colours);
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
