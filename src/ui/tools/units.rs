//! The file's system of units, and the units that are shown.

use egui::Ui;
use fringeview_model::{Choice, Model, UnitSystem};
use fringeview_view::{Quantity, Unit, Units};

use crate::ui::widgets::{choice, hint, subheading};

pub(super) fn system_row(ui: &mut Ui, model: &Model, units: &mut Units) {
    let of_file = model.summary.units;
    let label = |system: Option<UnitSystem>| match (system, of_file) {
        (Some(system), _) => system.word().into(),
        (None, Some(own)) => format!("{}, as the file says", own.word()),
        (None, None) => "Not declared".to_owned(),
    };
    choice(
        ui,
        "File is in",
        &mut units.system,
        [None].into_iter().chain(UnitSystem::all().map(Some)),
        label,
    );
}

pub(super) fn show(ui: &mut Ui, model: &Model, units: &mut Units) {
    let of_file = model.summary.units;
    system_row(ui, model, units);
    hint(
        ui,
        "Pictures and charts then name their units. Tables and exports keep the file's numbers.",
    );
    subheading(ui, "Shown in");
    for quantity in Quantity::all() {
        let Some(stored) = units.or_system(of_file).stored(quantity) else {
            continue;
        };
        let label = |unit: Option<Unit>| match (unit, quantity) {
            (Some(unit), _) => unit.symbol.into(),
            (None, Quantity::Time) => "automatic".into(),
            (None, Quantity::Strain) => "as a ratio".into(),
            (None, _) => format!("{}, as stored", stored.symbol),
        };
        let others = quantity
            .units()
            .filter(|unit| *unit != stored || quantity == Quantity::Time);
        let (before, mut shown) = (units.shown_for(quantity), units.shown_for(quantity));
        choice(
            ui,
            quantity.into(),
            &mut shown,
            [None].into_iter().chain(others.map(Some)),
            label,
        );
        if shown != before {
            units.show(quantity, shown);
        }
    }
}
