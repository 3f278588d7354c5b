//! FEBio gives a variable's dimension, such as `F/L^2`, and the model's unit system apart.

use fringeview_model::UnitSystem;

/// Length, mass, force, pressure, energy and power.
const SCALED: &str = "LMFPEW";
/// With those that are the same in every system, and the electrical and chemical ones.
const SYMBOLS: &str = "LMFPEWtTrdRInVc";

const SYSTEMS: [(&str, [&str; 6]); 7] = [
    ("SI", ["m", "kg", "N", "Pa", "J", "W"]),
    ("mm-N-s", ["mm", "t", "N", "MPa", "mJ", "mW"]),
    ("mm-kg-s", ["mm", "kg", "mN", "kPa", "µJ", "µW"]),
    ("mm-g-s", ["mm", "g", "µN", "Pa", "nJ", "nW"]),
    ("mm-mg-s", ["mm", "mg", "nN", "mPa", "pJ", "pW"]),
    ("um-nN-s", ["µm", "g", "nN", "kPa", "fJ", "fW"]),
    ("CGS", ["cm", "g", "dyn", "Ba", "erg", "(erg/s)"]),
];

pub(super) fn system(name: &str) -> Option<UnitSystem> {
    match name {
        "SI" => Some(UnitSystem::MSKg),
        "mm-N-s" => Some(UnitSystem::MmST),
        _ => None,
    }
}

/// Returns `None` where the file does not say enough: a dimension alone is no unit.
pub(super) fn spell(dimension: &str, system: &str) -> Option<String> {
    let mut words = dimension.split(|letter: char| !letter.is_alphabetic());
    if !words.all(|word| word.len() <= 1 && SYMBOLS.contains(word)) {
        return Some(dimension.into());
    } else if dimension.is_empty() || system.is_empty() {
        return None;
    }
    let units = SYSTEMS
        .iter()
        .find(|known| known.0 == system)
        .map(|known| known.1);
    let spelled = dimension.chars().map(|symbol| match symbol {
        't' => units.map(|_| "s".into()),
        'T' => units.map(|_| "K".into()),
        'r' => Some("rad".into()),
        'd' => Some("deg".into()),
        _ if symbol.is_alphabetic() => Some(units?[SCALED.find(symbol)?].into()),
        _ => Some(symbol.to_string()),
    });
    Some(
        spelled
            .collect::<Option<String>>()
            .unwrap_or_else(|| format!("{dimension} of {system}")),
    )
}
