//! A curve that the files carry.

use fringeview_reading::ReadCurve;

/// A curve that the files carry, in their units.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// Its owner and its variable, such as `glstat kinetic_energy`.
    pub name: String,
    /// What it runs over, such as `time` or `frequency`.
    pub abscissa: String,
    /// Each is a place on the abscissa, and the value there.
    pub points: Vec<[f64; 2]>,
    /// These say what the points leave out or assume.
    pub notes: Vec<String>,
}

impl Curve {
    pub(super) fn new(ReadCurve { series, .. }: ReadCurve) -> Self {
        Self {
            name: series.name,
            abscissa: series.abscissa,
            points: series.points,
            notes: series.notes,
        }
    }
}
