//! The scalars that can be taken from a field: its stored components and those derived from them.

use fringeview_model::{Error, Field, Result, ValueType};

use super::{principal, tensor};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Component {
    Stored(usize),
    Derived(Derived),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Derived {
    Magnitude,
    VonMises,
    Pressure,
    Principal1,
    Principal2,
    Principal3,
    MaxShear,
    Tresca,
    Triaxiality,
    EffectiveStrain,
    Widest,
}

/// What the command line and the window call a derived component, and how it is defined.
struct Words {
    name: &'static str,
    label: &'static str,
    formula: &'static str,
}

impl Derived {
    pub fn of(value_type: &ValueType) -> &'static [Self] {
        match value_type {
            ValueType::Scalar | ValueType::Tuple(_) => &[],
            ValueType::Vector => &[Self::Magnitude],
            ValueType::SymmetricTensor | ValueType::Tensor => &[
                Self::VonMises,
                Self::Pressure,
                Self::Principal1,
                Self::Principal2,
                Self::Principal3,
                Self::MaxShear,
                Self::Tresca,
                Self::Triaxiality,
                Self::EffectiveStrain,
            ],
        }
    }

    fn words(self) -> Words {
        match self {
            Self::Magnitude => Words {
                name: "magnitude",
                label: "magnitude",
                formula: "√(x² + y² + z²)",
            },
            Self::VonMises => Words {
                name: "von-mises",
                label: "von Mises",
                formula: "√(3/2 d:d), where d is the deviator",
            },
            Self::Pressure => Words {
                name: "pressure",
                label: "pressure",
                formula: "−(xx + yy + zz) / 3, positive in compression",
            },
            Self::Principal1 => Words {
                name: "principal-1",
                label: "1st principal",
                formula: "s1, the greatest principal value",
            },
            Self::Principal2 => Words {
                name: "principal-2",
                label: "2nd principal",
                formula: "s2, the middle principal value",
            },
            Self::Principal3 => Words {
                name: "principal-3",
                label: "3rd principal",
                formula: "s3, the least principal value",
            },
            Self::MaxShear => Words {
                name: "max-shear",
                label: "maximum shear",
                formula: "(s1 − s3) / 2",
            },
            Self::Tresca => Words {
                name: "tresca",
                label: "Tresca",
                formula: "s1 − s3",
            },
            Self::Triaxiality => Words {
                name: "triaxiality",
                label: "triaxiality",
                formula: "−pressure / von Mises; no value where von Mises is 0",
            },
            Self::EffectiveStrain => Words {
                name: "effective-strain",
                label: "effective strain",
                formula: "√(2/3 d:d), where d is the deviator. FEBio Studio's \"effective\" strain \
                    is the von Mises form, 1.5 times this",
            },
            Self::Widest => Words {
                name: "widest",
                label: "widest plane",
                formula: "the greatest width among the element's three planes",
            },
        }
    }

    pub fn formula(self) -> &'static str {
        self.words().formula
    }

    /// Derives one value a row from the columns of a vector or a symmetric tensor.
    pub(super) fn apply(self, columns: [&[f64]; 6], out: &mut [f64]) {
        apply_vectorised(self, columns, out);
    }
}

#[multiversion::multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn apply_vectorised(derived: Derived, columns: [&[f64]; 6], out: &mut [f64]) {
    // A closure would be compiled outside this function's instruction set.
    macro_rules! each_row {
        ($row:pat => $value:expr) => {{
            let [a, b, c, d, e, f] = columns;
            let rows = out.len();
            let (a, b, c, d, e, f) = (
                &a[..rows],
                &b[..rows],
                &c[..rows],
                &d[..rows],
                &e[..rows],
                &f[..rows],
            );
            for row in 0..rows {
                let $row = [a[row], b[row], c[row], d[row], e[row], f[row]];
                out[row] = $value;
            }
        }};
    }
    match derived {
        Derived::Magnitude => each_row!([x, y, z, ..] => (x * x + y * y + z * z).sqrt()),
        Derived::Widest => each_row!([a, b, c, ..] => a.max(b).max(c)),
        Derived::VonMises => each_row!(t => tensor::von_mises(t)),
        Derived::Pressure => each_row!(t => tensor::pressure(t)),
        Derived::Principal1 => principal::of_rows(columns, out, |[first, ..]| first),
        Derived::Principal2 => principal::of_rows(columns, out, |[_, second, _]| second),
        Derived::Principal3 => principal::of_rows(columns, out, |[.., third]| third),
        Derived::MaxShear => {
            principal::of_rows(columns, out, |[first, _, third]| (first - third) / 2.0)
        }
        Derived::Tresca => principal::of_rows(columns, out, |[first, _, third]| first - third),
        Derived::Triaxiality => each_row!(t => tensor::triaxiality(t)),
        Derived::EffectiveStrain => each_row!(t => tensor::effective_strain(t)),
    }
}

impl Component {
    /// Derived components first, as analysts reach for them first.
    pub fn all(field: &Field) -> Vec<Self> {
        let derived = Derived::of(&field.value_type)
            .iter()
            .copied()
            .chain(field.holds_widths.then_some(Derived::Widest))
            .map(Self::Derived);
        derived
            .chain((0..field.components().len()).map(Self::Stored))
            .collect()
    }

    /// What is shown when the user names only the field.
    pub fn default_for(field: &Field) -> Self {
        let name = field.name.to_lowercase();
        match Derived::of(&field.value_type).first() {
            Some(Derived::VonMises) if name.contains("strain") && !name.contains("stress") => {
                Self::Derived(Derived::EffectiveStrain)
            }
            Some(&derived) => Self::Derived(derived),
            None => Self::Stored(0),
        }
    }

    /// Returns the name of what a new fringe starts on, where that is not the default. A table's
    /// default stays the first plane, which scripts rely on.
    pub fn first_fringed(field: &Field) -> Option<String> {
        field
            .holds_widths
            .then(|| Derived::Widest.words().name.into())
    }

    /// The component of that name, or the default without one. `von_mises` is `von-mises`.
    pub fn find(field: &Field, name: Option<&str>) -> Result<Self> {
        let Some(name) = name else {
            return Ok(Self::default_for(field));
        };
        let loosely = |name: &str| name.to_lowercase().replace(['_', ' '], "-");
        let all = Self::all(field);
        let exact = all.iter().find(|component| component.name(field) == name);
        exact
            .or_else(|| {
                all.iter()
                    .find(|component| loosely(component.name(field)) == loosely(name))
            })
            .copied()
            .ok_or_else(|| {
                Error::unknown(
                    &format!("{} component", field.name),
                    name,
                    all.iter().map(|known| known.name(field)),
                )
            })
    }

    /// Returns the name that the command line uses.
    pub fn name(self, field: &Field) -> &str {
        match self {
            Self::Stored(index) => field.components()[index],
            Self::Derived(derived) => derived.words().name,
        }
    }

    /// Returns the name that the window and the legend use.
    pub fn label(self, field: &Field) -> &str {
        match self {
            Self::Stored(_) => self.name(field),
            Self::Derived(derived) => derived.words().label,
        }
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::{Location, Precision};

    use super::*;

    #[test]
    fn vector_instructions_give_what_the_plain_formulas_give() {
        let mut random = fastrand::Rng::with_seed(1);
        let columns: [Vec<f64>; 6] =
            std::array::from_fn(|_| (0..101).map(|_| random.f64() * 200.0 - 100.0).collect());
        fn alone(tensor: [f64; 6], pick: fn([f64; 3]) -> f64) -> f64 {
            let mut out = [0.0];
            principal::of_rows(tensor.each_ref().map(std::slice::from_ref), &mut out, pick);
            out[0]
        }
        type Formula = fn([f64; 6]) -> f64;
        let plain: [(Derived, Formula); 4] = [
            (Derived::VonMises, tensor::von_mises),
            (Derived::Principal2, |t| alone(t, |values| values[1])),
            (Derived::MaxShear, |t| {
                alone(t, |values| (values[0] - values[2]) / 2.0)
            }),
            (Derived::Triaxiality, tensor::triaxiality),
        ];
        for (derived, formula) in plain {
            let mut out = vec![0.0; 101];
            derived.apply(columns.each_ref().map(Vec::as_slice), &mut out);
            for (row, value) in out.into_iter().enumerate() {
                assert_eq!(
                    value,
                    formula(columns.each_ref().map(|column| column[row])),
                    "{derived:?}"
                );
            }
        }
    }

    #[test]
    fn names_are_found_loosely_and_listed_when_unknown() {
        let field = Field::new(
            "strain",
            Location::Element,
            ValueType::SymmetricTensor,
            Precision::Single,
        );
        assert_eq!(
            Component::find(&field, Some("Von_Mises")),
            Ok(Component::Derived(Derived::VonMises))
        );
        assert_eq!(
            Component::find(&field, Some("zx")),
            Ok(Component::Stored(5))
        );
        assert_eq!(
            Component::find(&field, None),
            Ok(Component::Derived(Derived::EffectiveStrain))
        );
        let message = Component::find(&field, Some("magnitude"))
            .unwrap_err()
            .to_string();
        assert!(
            message.contains("von-mises") && message.ends_with("yz, zx"),
            "{message}"
        );
    }
}
