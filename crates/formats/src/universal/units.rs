//! The unit system (164). It only names units: no value is rescaled.

use fringeview_model::UnitSystem;

use super::index::Parsed;
use super::rows::Lines;

/// Says how many of each make a metre, and a newton.
const LENGTHS: [(f64, &str); 5] = [
    (1.0, "m"),
    (100.0, "cm"),
    (1000.0, "mm"),
    (3.28084, "ft"),
    (39.3701, "in"),
];
const FORCES: [(f64, &str); 6] = [
    (1.0, "N"),
    (100.0, "cN"),
    (1000.0, "mN"),
    (0.101972, "kgf"),
    (0.224809, "lbf"),
    (7.23301, "pdl"),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Units {
    length: Option<&'static str>,
    force: Option<&'static str>,
}

impl Units {
    /// Recognises the units by their factors, which also cover systems that the user defined.
    pub fn parse(body: &[u8]) -> Parsed<Self> {
        let mut lines = Lines::new(body);
        lines.mixed()?;
        let factors = lines.numbers(2)?;
        let find = |units: &[(f64, &'static str)], factor: f64| {
            units
                .iter()
                .find(|unit| (factor / unit.0 - 1.0).abs() < 1e-4)
                .map(|unit| unit.1)
        };
        Ok(Self {
            length: find(&LENGTHS, factors[0]),
            force: find(&FORCES, factors[1]),
        })
    }

    pub fn system(self) -> Option<UnitSystem> {
        match (self.length?, self.force?) {
            ("m", "N") => Some(UnitSystem::MSKg),
            ("mm", "N") => Some(UnitSystem::MmST),
            ("in", "lbf") => Some(UnitSystem::InSLbf),
            _ => None,
        }
    }

    /// Returns the unit of a result's specific data type.
    pub fn of(self, quantity: i64) -> Option<String> {
        Some(match quantity {
            8 | 28 => self.length?.into(),
            4 | 9 | 32 => self.force?.into(),
            2 | 13..=15 | 19 | 37 => format!("{}/{}²", self.force?, self.length?),
            7 | 10 => format!("{} {}", self.force?, self.length?),
            11 => format!("{}/s", self.length?),
            12 => format!("{}/s²", self.length?),
            29 => format!("{}²", self.length?),
            30 => format!("{}³", self.length?),
            _ => return None,
        })
    }
}
