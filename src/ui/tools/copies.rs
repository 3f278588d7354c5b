//! Placing the model: mirrors, periodic copies and the exploded view.

use egui::Ui;
use fringeview_view::options::Place;
use fringeview_view::{Frame, Settings};

use crate::ui::documents::Contents;
use crate::ui::widgets::{declared_rows, measured, row};

pub(super) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let Some(frame) = contents.frame() else {
        return;
    };
    for (axis, place) in settings.copies.mirrors.iter_mut().enumerate() {
        let caption = if axis == 0 { "Mirror" } else { "" };
        row(ui, caption, |ui| mirror(ui, frame, axis, place));
    }
    declared_rows(ui, settings, contents.model(), Place::Arrange);
}

fn mirror(ui: &mut Ui, frame: &Frame, axis: usize, place: &mut Option<f64>) {
    let name = ["x", "y", "z"][axis];
    let mut is_on = place.is_some();
    if ui.checkbox(&mut is_on, format!("in {name}")).changed() {
        // A half model is usually cut at its end nearer to zero.
        let [low, high] = frame.bounds.map(|corner| corner[axis]);
        let end = if low.abs() <= high.abs() { low } else { high };
        let is_at_zero = end.abs() < 1e-6 * frame.size();
        *place = is_on.then_some(if is_at_zero { 0.0 } else { end });
    }
    if let Some(place) = place {
        measured(
            ui,
            &format!("Mirror plane {name}"),
            place,
            frame.size(),
            &frame.length_unit,
        );
        ui.weak(&frame.length_unit.unit);
    }
}
