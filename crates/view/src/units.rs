//! Units of measure. Values stay in the file's units; a [`Conversion`] is applied as they are
//! written.

use fringeview_model::{Choice, UnitSystem};
use serde::{Deserialize, Serialize};

use crate::numbers::short;

const INCH: f64 = 0.0254;
const POUND_FORCE: f64 = 4.448_221_615_260_5;
const PSI: f64 = POUND_FORCE / (INCH * INCH);
const STANDARD_GRAVITY: f64 = 9.806_65;

#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr)]
pub enum Quantity {
    Length,
    Time,
    Mass,
    Velocity,
    Acceleration,
    Force,
    Stress,
    Strain,
    Moment,
    Energy,
    Density,
    Frequency,
}

impl Quantity {
    /// Returns each unit's symbol, and its size in SI units.
    #[rustfmt::skip]
    fn table(self) -> &'static [(&'static str, f64)] {
        match self {
            Self::Length => &[("m", 1.0), ("cm", 1e-2), ("mm", 1e-3), ("µm", 1e-6), ("in", INCH)],
            Self::Time => &[("s", 1.0), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)],
            Self::Mass => &[
                ("kg", 1.0), ("t", 1e3), ("gram", 1e-3), ("lb", 0.453_592_37),
                ("lbf·s²/in", POUND_FORCE / INCH),
            ],
            Self::Velocity => &[
                ("m/s", 1.0), ("mm/s", 1e-3), ("mm/ms", 1.0), ("cm/µs", 1e4), ("km/h", 1.0 / 3.6),
                ("in/s", INCH), ("mph", 0.447_04),
            ],
            Self::Acceleration => &[
                ("m/s²", 1.0), ("g", STANDARD_GRAVITY), ("mm/s²", 1e-3), ("mm/ms²", 1e3),
                ("cm/µs²", 1e10), ("in/s²", INCH),
            ],
            Self::Force => &[
                ("N", 1.0), ("kN", 1e3), ("MN", 1e6), ("g·cm/µs²", 1e7), ("lbf", POUND_FORCE),
            ],
            Self::Stress => &[
                ("Pa", 1.0), ("kPa", 1e3), ("MPa", 1e6), ("GPa", 1e9), ("bar", 1e5), ("Mbar", 1e11),
                ("psi", PSI), ("ksi", 1e3 * PSI),
            ],
            Self::Strain => &[("", 1.0), ("%", 1e-2), ("µε", 1e-6)],
            Self::Moment => &[
                ("N·m", 1.0), ("N·mm", 1e-3), ("kN·m", 1e3), ("g·cm²/µs²", 1e5),
                ("lbf·in", POUND_FORCE * INCH),
            ],
            Self::Energy => &[
                ("J", 1.0), ("mJ", 1e-3), ("kJ", 1e3), ("Mbar·cm³", 1e5),
                ("in·lbf", POUND_FORCE * INCH),
            ],
            Self::Density => &[
                ("kg/m³", 1.0), ("g/cm³", 1e3), ("g/mm³", 1e6), ("kg/mm³", 1e9), ("t/mm³", 1e12),
                ("lbf·s²/in⁴", PSI / (INCH * INCH)),
            ],
            Self::Frequency => &[("Hz", 1.0), ("kHz", 1e3), ("MHz", 1e6)],
        }
    }

    /// Returns its powers of length, time and mass.
    fn dimension(self) -> [i32; 3] {
        match self {
            Self::Length => [1, 0, 0],
            Self::Time => [0, 1, 0],
            Self::Mass => [0, 0, 1],
            Self::Velocity => [1, -1, 0],
            Self::Acceleration => [1, -2, 0],
            Self::Force => [1, -2, 1],
            Self::Stress => [-1, -2, 1],
            Self::Strain => [0, 0, 0],
            Self::Moment | Self::Energy => [2, -2, 1],
            Self::Density => [-3, 0, 1],
            Self::Frequency => [0, -1, 0],
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        <Self as strum::VariantArray>::VARIANTS.iter().copied()
    }

    pub fn units(self) -> impl Iterator<Item = Unit> {
        let unit = move |&(symbol, size)| Unit {
            quantity: self,
            symbol,
            size,
        };
        self.table().iter().map(unit)
    }

    /// Returns the unit that follows from a system's three.
    fn unit_in(self, system: UnitSystem) -> Option<Unit> {
        let [length, time, mass]: [f64; 3] = match system {
            UnitSystem::MSKg => [1.0, 1.0, 1.0],
            UnitSystem::MmST => [1e-3, 1.0, 1e3],
            UnitSystem::MmMsKg => [1e-3, 1e-3, 1.0],
            UnitSystem::MmMsG => [1e-3, 1e-3, 1e-3],
            UnitSystem::CmUsG => [1e-2, 1e-6, 1e-3],
            UnitSystem::InSLbf => [INCH, 1.0, POUND_FORCE / INCH],
        };
        let [of_length, of_time, of_mass] = self.dimension();
        let size = length.powi(of_length) * time.powi(of_time) * mass.powi(of_mass);
        self.units()
            .find(|unit| (unit.size / size - 1.0).abs() < 1e-9)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Unit {
    pub quantity: Quantity,
    pub symbol: &'static str,
    size: f64,
}

impl Unit {
    /// Finds a unit by its symbol, which may be typed in plain letters, as in `mm/ms^2` or `us`.
    /// `g` is the acceleration of gravity.
    pub fn named(name: &str) -> Option<Self> {
        let plain = |symbol: &str| {
            let spelt = symbol.replace('²', "2").replace('³', "3").replace('⁴', "4");
            let spelt = spelt.replace(['µ', 'μ'], "u").replace('ε', "e");
            spelt.replace(['·', '*'], " ").replace('^', "")
        };
        let wanted = match plain(name.trim()).as_str() {
            "" => return None,
            "N/m2" => "Pa".into(),
            "N/mm2" => "MPa".into(),
            "kN/mm2" => "GPa".into(),
            "lbf/in2" => "psi".into(),
            other => other.to_owned(),
        };
        let mut units = Quantity::all().flat_map(Quantity::units);
        units.find(|unit| plain(unit.symbol) == wanted)
    }

    /// Returns what a value in this unit is multiplied by, to give one in `other`.
    pub fn to(self, other: Self) -> Conversion {
        Conversion {
            unit: other.symbol.into(),
            factor: self.size / other.size,
        }
    }
}

impl std::str::FromStr for Unit {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::named(name).ok_or_else(|| {
            let symbols = Quantity::all()
                .flat_map(Quantity::units)
                .map(|unit| unit.symbol);
            let known: Vec<&str> = symbols.filter(|symbol| !symbol.is_empty()).collect();
            format!("no unit \"{name}\"; there are {}", known.join(", "))
        })
    }
}

impl Serialize for Unit {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.symbol)
    }
}

impl<'de> Deserialize<'de> for Unit {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(serde::de::Error::custom)
    }
}

/// How the file's numbers for one thing are written.
#[derive(Debug, Clone, PartialEq)]
pub struct Conversion {
    /// It is empty where the unit is unknown, or there is none.
    pub unit: String,
    pub factor: f64,
}

impl Default for Conversion {
    fn default() -> Self {
        Self::labelled("")
    }
}

impl Conversion {
    /// Returns one that names a unit, and changes no number.
    fn labelled(unit: &str) -> Self {
        Self {
            unit: unit.into(),
            factor: 1.0,
        }
    }

    /// Writes one of the file's values, as in `355 MPa`.
    pub fn text(&self, value: f64, digits: usize) -> String {
        self.with_unit(&short(value * self.factor, digits))
    }

    pub fn with_unit(&self, number: &str) -> String {
        format!("{number} {}", self.unit).trim_end().into()
    }

    /// Adds the unit to a name, as in `Stress (MPa)`.
    pub fn heading(&self, name: &str) -> String {
        match self.unit.as_str() {
            "" => name.into(),
            unit => format!("{name} ({unit})"),
        }
    }
}

/// What the user has said about units.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Units {
    /// The system of the file's numbers. It overrides the one that the file states.
    pub system: Option<UnitSystem>,
    /// There is at most one for each quantity. The others are shown as the file has them.
    pub shown: Vec<Unit>,
}

impl Units {
    /// Returns those that show every number as the file has it.
    pub fn as_stored(system: Option<UnitSystem>) -> Self {
        Self {
            system,
            shown: Vec::new(),
        }
    }

    /// Returns them with the file's own system, unless the user has declared one.
    pub fn or_system(&self, of_file: Option<UnitSystem>) -> Self {
        Self {
            system: self.system.or(of_file),
            shown: self.shown.clone(),
        }
    }

    pub fn shown_for(&self, quantity: Quantity) -> Option<Unit> {
        self.shown
            .iter()
            .copied()
            .find(|unit| unit.quantity == quantity)
    }

    /// `None` goes back to the file's unit.
    pub fn show(&mut self, quantity: Quantity, unit: Option<Unit>) {
        self.shown.retain(|known| known.quantity != quantity);
        self.shown
            .extend(unit.filter(|unit| !unit.symbol.is_empty()));
    }

    /// Returns the unit of the file's numbers. A strain needs no system.
    pub fn stored(&self, quantity: Quantity) -> Option<Unit> {
        match quantity {
            Quantity::Strain => quantity.units().next(),
            _ => quantity.unit_in(self.system?),
        }
    }

    pub fn of(&self, quantity: Quantity) -> Conversion {
        self.stored(quantity)
            .map_or_else(Conversion::default, |unit| self.of_unit(unit))
    }

    /// Returns the conversion of numbers whose unit the file spells out.
    pub fn of_stated(&self, stated: &str) -> Conversion {
        // In a file, `g` may as well be a mass.
        match Unit::named(stated).filter(|_| stated.trim() != "g") {
            Some(unit) if self.shown_for(unit.quantity).is_some() => self.of_unit(unit),
            _ => Conversion::labelled(stated),
        }
    }

    fn of_unit(&self, stored: Unit) -> Conversion {
        stored.to(self.shown_for(stored.quantity).unwrap_or(stored))
    }

    /// Names the system and the chosen units, as in `mm-ms-kg → MPa, g`.
    pub fn describe(&self) -> String {
        let shown: Vec<&str> = self.shown.iter().map(|unit| unit.symbol).collect();
        match (self.system, shown.join(", ")) {
            (Some(system), shown) if shown.is_empty() => system.word().into(),
            (Some(system), shown) => format!("{} → {shown}", system.word()),
            (None, shown) => shown,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn units(system: UnitSystem, shown: &[&str]) -> Units {
        let shown = shown.iter().map(|name| name.parse().unwrap()).collect();
        Units {
            system: Some(system),
            shown,
        }
    }

    #[test]
    fn every_system_has_a_name_for_every_quantity() {
        for quantity in Quantity::all() {
            for system in UnitSystem::all() {
                assert!(
                    quantity.unit_in(system).is_some(),
                    "{quantity:?} in {system:?}"
                );
            }
        }
        let stresses = UnitSystem::all().map(|system| units(system, &[]).of(Quantity::Stress).unit);
        assert_eq!(
            Vec::from_iter(stresses),
            ["Pa", "MPa", "GPa", "MPa", "Mbar", "psi"]
        );
    }

    #[test]
    fn crash_units_convert_to_those_of_a_report() {
        let crash = units(UnitSystem::MmMsKg, &["MPa", "g", "%", "km/h", "kJ"]);
        let texts = [
            (Quantity::Stress, 0.355),
            (Quantity::Acceleration, 0.588_399),
            (Quantity::Strain, 0.042),
            (Quantity::Velocity, 15.0),
            (Quantity::Energy, 2500.0),
            (Quantity::Force, 12.0),
        ];
        assert_eq!(
            texts.map(|(quantity, value)| crash.of(quantity).text(value, 5)),
            ["355 MPa", "60 g", "4.2 %", "54 km/h", "2.5 kJ", "12 kN"]
        );
        let inches = units(UnitSystem::InSLbf, &["MPa"]);
        assert_eq!(inches.of(Quantity::Stress).text(1000.0, 5), "6.8948 MPa");
    }

    #[test]
    fn a_stated_unit_wins_over_the_system_and_an_unknown_one_only_labels() {
        let chosen = units(UnitSystem::MmMsKg, &["MPa", "m/s^2"]);
        assert_eq!(chosen.of_stated("N/m²").text(2e6, 4), "2 MPa");
        assert_eq!(chosen.of_stated("K").text(300.0, 4), "300 K");
        assert_eq!(chosen.of_stated("g").text(3.0, 4), "3 g");
        let undeclared = Units {
            system: None,
            ..chosen
        };
        assert_eq!(undeclared.of(Quantity::Stress).text(2e3, 4), "2000");
    }
}
