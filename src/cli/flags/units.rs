//! The flags that declare a file's units, and choose those of a picture.

use clap::Args;
use fringeview_analysis::FieldQuery;
use fringeview_model::{Model, Result, UnitSystem};
use fringeview_scene::Dimension;
use fringeview_view::{Quantity, Unit, Units};

use super::choice::one_of;
use super::without_effect;
use crate::cli::outcome::tell;

#[derive(Args)]
pub(in crate::cli) struct UnitsFlag {
    /// The file's system of units. It labels numbers, and converts no table
    #[arg(long, value_name = "SYSTEM", value_parser = one_of::<UnitSystem>())]
    pub units: Option<UnitSystem>,
}

impl UnitsFlag {
    /// A table's columns are promised, so their units are told beside it.
    pub fn label_table(&self, query: &FieldQuery, state: usize) {
        if self.units.is_none() {
            return;
        }
        let units = Units::as_stored(self.units);
        let (name, dimension) = (&query.field().name, Dimension::of_query(query, state));
        let mut note = match dimension.conversion(&units).unit.as_str() {
            _ if dimension == Dimension::Unknown => format!("the unit of {name} is not known"),
            "" => format!("{name} has no unit"),
            unit => format!("{name} is in {unit}"),
        };
        let measure = query.model().measure();
        let unit = Dimension::of_abscissa(&measure).conversion(&units).unit;
        if !unit.is_empty() {
            note += &format!("; {measure} is in {unit}");
        }
        tell("note", note);
    }
}

#[derive(Args)]
pub(in crate::cli) struct ShownUnitsFlags {
    #[command(flatten)]
    pub file: UnitsFlag,
    /// The units that a picture shows, as in MPa,kN,g,ms,%
    #[arg(long, value_name = "UNITS", value_delimiter = ',')]
    pub show_units: Vec<Unit>,
}

impl ShownUnitsFlags {
    pub fn apply(&self, model: &Model, units: &mut Units) -> Result<()> {
        units.system = self.file.units.or(units.system);
        for &unit in &self.show_units {
            let mut stated = model
                .fields()
                .iter()
                .filter_map(|field| Unit::named(field.unit.as_ref()?));
            let is_known = units.system.or(model.summary.units).is_some()
                || unit.quantity == Quantity::Strain
                || stated.any(|own| own.quantity == unit.quantity);
            if !is_known {
                return Err(without_effect(
                    "show-units",
                    "the file's own are not known; --units declares them",
                ));
            }
            units.show(unit.quantity, Some(unit));
        }
        Ok(())
    }
}
