//! The consistent systems of units that solvers are run in.

use serde::{Deserialize, Serialize};
use strum::{EnumMessage, IntoStaticStr, VariantArray};

use crate::Choice;

/// Each is named by its units of length, of time, and of mass or force.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    VariantArray,
    IntoStaticStr,
    EnumMessage,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum UnitSystem {
    /// N and Pa
    #[strum(serialize = "m-s-kg")]
    #[serde(rename = "m-s-kg")]
    MSKg,
    /// N and MPa
    #[strum(serialize = "mm-s-t")]
    #[serde(rename = "mm-s-t")]
    MmST,
    /// kN and GPa
    MmMsKg,
    /// N and MPa
    MmMsG,
    /// Mbar
    CmUsG,
    /// lbf and psi
    InSLbf,
}

impl Choice for UnitSystem {
    fn label(self) -> &'static str {
        match self {
            Self::MSKg => "m, s, kg (N, Pa)",
            Self::MmST => "mm, s, t (N, MPa)",
            Self::MmMsKg => "mm, ms, kg (kN, GPa)",
            Self::MmMsG => "mm, ms, g (N, MPa)",
            Self::CmUsG => "cm, µs, g (Mbar)",
            Self::InSLbf => "in, s, lbf (psi)",
        }
    }
}

impl UnitSystem {
    /// Returns the system whose three units are all among these names.
    pub fn with_units(names: &[&str]) -> Option<Self> {
        let has = |unit: &str| names.iter().any(|name| name.eq_ignore_ascii_case(unit));
        Self::all().find(|system| system.word().split('-').all(has))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_are_those_of_the_flag_and_name_the_units() {
        let words: Vec<&str> = UnitSystem::all().map(Choice::word).collect();
        assert_eq!(
            words,
            [
                "m-s-kg", "mm-s-t", "mm-ms-kg", "mm-ms-g", "cm-us-g", "in-s-lbf"
            ]
        );
        assert_eq!(
            UnitSystem::with_units(&["mm", "KG", "ms", "K"]),
            Some(UnitSystem::MmMsKg)
        );
        assert_eq!(UnitSystem::with_units(&["mm", "kg", "s"]), None);
    }
}
