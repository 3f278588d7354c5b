//! What a number measures, and what a reader calls it.
//!
//! A wrong unit is worse than none, so only names that can mean one thing are listed. OpenFOAM's
//! `p` may be a pressure over a density, and a shell's resultants are per unit of width.

use fringeview_analysis::signal::{Calculus, TimeUnit};
use fringeview_analysis::{Component, DELETION_TIME, Envelope, FieldQuery};
use fringeview_model::{Choice, Curve, Field, Model, ValueType, plain_name};
use fringeview_view::{Along, Conversion, Quantity, Unit, Units};

fn quantity_named(name: &str) -> Option<Quantity> {
    Some(match name {
        "coordinates" | "displacement" | "displacements" | "thickness" | "shell thickness"
        | "radius" | "crack width" | "contact gap" => Quantity::Length,
        "velocity" => Quantity::Velocity,
        "acceleration" => Quantity::Acceleration,
        "stress" | "pressure" | "contact pressure" | "fluid pressure" | "von mises stress"
        | "cauchy stress" | "nodal stress" => Quantity::Stress,
        "force" | "axial force" | "reaction force" | "reaction forces" | "contact force" => {
            Quantity::Force
        }
        "torsional moment" => Quantity::Moment,
        "mass" => Quantity::Mass,
        "density" => Quantity::Density,
        "strain"
        | "plastic strain"
        | "lagrange strain"
        | "plastic strain tensor"
        | "effective plastic strain"
        | "thermal strain" => Quantity::Strain,
        _ => return None,
    })
}

/// Writes a name as a heading. A symbol, or a word with capitals or digits, keeps its spelling.
pub fn readable(name: &str) -> String {
    let first_word = name.split(['_', ' ']).next().unwrap_or_default();
    if first_word.chars().count() < 4 && !matches!(first_word, "max" | "min" | "von") {
        return name.into();
    }
    let name = name.replace('_', " ");
    if first_word
        .chars()
        .any(|letter| letter.is_uppercase() || letter.is_numeric())
    {
        return name;
    }
    let mut letters = name.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// Returns what a reader calls the field. Its own name stays the key.
pub fn field_heading(field: &Field) -> String {
    match (field.name.as_str(), &field.value_type) {
        ("plastic_strain", ValueType::Scalar) => "Effective plastic strain".into(),
        (name, _) => readable(name),
    }
}

/// Names the field and the component, as in `Stress, von Mises`.
pub fn query_heading(query: &FieldQuery) -> String {
    let (field, component) = (query.field(), query.choice().component);
    let (name, label) = (field_heading(field), component.label(field));
    match component {
        _ if field.value_type == ValueType::Scalar => name,
        Component::Stored(_)
            if label.parse::<u32>().is_ok() && field.name.starts_with("crack_") =>
        {
            format!("{name}, plane {label}")
        }
        _ => format!("{name}, {label}"),
    }
}

/// The same heading, followed by all else that says which number it is, such as its layer.
pub fn query_description(query: &FieldQuery) -> String {
    query
        .describe()
        .replacen(&query.label(), &query_heading(query), 1)
}

/// Writes `(m/s²)/(N)` as `(m/s²)/N`.
fn without_idle_brackets(unit: &str) -> String {
    let quotient = unit
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')')?.split_once(")/("));
    let bare = |side: &str| {
        if side.chars().all(char::is_alphabetic) {
            side.into()
        } else {
            format!("({side})")
        }
    };
    quotient.map_or(unit.into(), |(above, below)| {
        format!("{}/{}", bare(above), bare(below))
    })
}

pub(crate) fn is_profile(abscissa: &str) -> bool {
    Along::from_word(abscissa).is_some()
}

/// What is known of the unit of some numbers.
#[derive(Debug, Clone, PartialEq)]
pub enum Dimension {
    Unknown,
    Of(Quantity),
    /// The file spells the unit out.
    Stated(String),
}

impl Dimension {
    /// A mode's shape has no size, and the user's own fields have no known unit.
    pub fn of_field(model: &Model, index: usize, state: usize) -> Self {
        let field = &model.fields()[index];
        let is_shape = model.axis_at(state) == fringeview_model::Axis::Mode
            && fringeview_analysis::swings_in_modes(model, index);
        match &field.unit {
            None if field.is_derived && field.name.starts_with(DELETION_TIME) => {
                Self::of_abscissa(&model.measure())
            }
            _ if is_shape || index >= model.own_fields().end && !field.is_derived => Self::Unknown,
            Some(unit) => Self::Stated(unit.clone()),
            None => quantity_named(&plain_name(&field.name)).map_or(Self::Unknown, Self::Of),
        }
    }

    pub fn of_query(query: &FieldQuery, state: usize) -> Self {
        if query.envelope().is_some_and(Envelope::is_time) {
            Self::of_abscissa(&query.model().measure())
        } else if query.keeps_unit() {
            Self::of_field(query.model(), query.field_index(), state)
        } else {
            Self::Unknown
        }
    }

    pub fn of_curve(curve: &Curve) -> Self {
        if let Some(unit) = &curve.unit {
            return Self::Stated(without_idle_brackets(unit));
        }
        let name = plain_name(&curve.name);
        let mut words: Vec<&str> = name.split(' ').collect();
        words.retain(|word| !matches!(*word, "x" | "y" | "z" | "resultant" | "total"));
        match words[..] {
            [.., "energy"] | ["external", "work"] => Self::Of(Quantity::Energy),
            ["coordinate"] => Self::Of(Quantity::Length),
            ["rbvelocity"] => Self::Of(Quantity::Velocity),
            ["normal", "force"] => Self::Of(Quantity::Force),
            ["moment"] => Self::Of(Quantity::Moment),
            ["sig", _] | ["effsg"] => Self::Of(Quantity::Stress),
            ["added", "mass"] => Self::Of(Quantity::Mass),
            ["time", "step"] => Self::Of(Quantity::Time),
            _ => quantity_named(&words.join(" ")).map_or(Self::Unknown, Self::Of),
        }
    }

    pub fn of_abscissa(name: &str) -> Self {
        match name {
            "time" => Self::Of(Quantity::Time),
            "frequency" => Self::Of(Quantity::Frequency),
            _ if is_profile(name) => Self::Of(Quantity::Length),
            _ => Self::Unknown,
        }
    }

    /// Returns it for the derivative or the integral of a curve that runs over `abscissa`.
    pub(crate) fn after(self, calculus: Calculus, abscissa: &str, units: &Units) -> Self {
        use Calculus::{Derivative, Integral};
        use Quantity::{Acceleration, Length, Time, Velocity};
        let stored = Units::as_stored(units.system);
        let is_over_time = abscissa.eq_ignore_ascii_case("time");
        let step = match TimeUnit::stated_by(abscissa) {
            Some(stated) => stated.word().into(),
            None if is_over_time => stored.of(Time).unit,
            None if is_profile(abscissa) => stored.of(Length).unit,
            None => format!("unit of {abscissa}"),
        };
        let unit = self.conversion(&stored).unit;
        match (self, calculus) {
            (Self::Of(Length), Derivative) | (Self::Of(Acceleration), Integral) if is_over_time => {
                Self::Of(Velocity)
            }
            (Self::Of(Velocity), Derivative) if is_over_time => Self::Of(Acceleration),
            (Self::Of(Velocity), Integral) if is_over_time => Self::Of(Length),
            _ if unit.is_empty() || step.is_empty() => Self::Unknown,
            (_, Derivative) => Self::Stated(format!("{unit} per {step}")),
            (_, Integral) => Self::Stated(format!("{unit}·{step}")),
        }
    }

    /// Returns the unit that the values are in, where that is known.
    pub(crate) fn stored_unit(&self, units: &Units) -> Option<Unit> {
        match self {
            Self::Unknown => None,
            Self::Of(quantity) => units.stored(*quantity),
            // Test data often writes gravity as G. In other units, case matters.
            Self::Stated(unit) => Unit::named(if unit == "G" { "g" } else { unit }),
        }
    }

    pub fn conversion(&self, units: &Units) -> Conversion {
        match self {
            Self::Unknown => Conversion::default(),
            Self::Of(quantity) => units.of(*quantity),
            Self::Stated(unit) => units.of_stated(unit),
        }
    }
}
