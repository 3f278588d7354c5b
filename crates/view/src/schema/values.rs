//! The view file's own types for values that are more than a number, a word or a list of them.

use std::collections::BTreeMap;

use fringeview_analysis::Expression;
use fringeview_analysis::spatial::Seeds;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::keys::ColoursTable;
use super::spatial::StoredSeeds;
use super::traces::StoredTrace;
use crate::settings::{DeformBy, Look, Plane, RangeMode, Settings, Trace};

/// The form that a setting has in the file.
pub(super) trait Stored<Setting>: Sized {
    /// `None` leaves the key out.
    fn store(setting: &Setting) -> Option<Self>;
    fn restore(self) -> Setting;
}

impl<T: Clone> Stored<T> for T {
    fn store(setting: &T) -> Option<Self> {
        Some(setting.clone())
    }

    fn restore(self) -> T {
        self
    }
}

impl<T: Clone> Stored<Option<T>> for T {
    fn store(setting: &Option<T>) -> Option<Self> {
        setting.clone()
    }

    fn restore(self) -> Option<T> {
        Some(self)
    }
}

/// Stores a list of settings as a list of their stored forms.
macro_rules! stored_lists {
    ($($stored:ty => $setting:ty),*) => {
        $(impl Stored<Vec<$setting>> for Vec<$stored> {
            fn store(settings: &Vec<$setting>) -> Option<Self> {
                settings.iter().map(<$stored>::store).collect()
            }

            fn restore(self) -> Vec<$setting> {
                self.into_iter().map(Stored::restore).collect()
            }
        })*
    };
}

stored_lists!(StoredExpression => Expression, StoredPlane => Plane, StoredTrace => Trace, StoredSeeds => Seeds);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredRange {
    ThisState,
    AllStates,
    Fixed([f64; 2]),
}

impl Stored<RangeMode> for StoredRange {
    fn store(range: &RangeMode) -> Option<Self> {
        Some(match *range {
            RangeMode::ThisState => Self::ThisState,
            RangeMode::AllStates => Self::AllStates,
            RangeMode::Fixed(span) => Self::Fixed(span),
        })
    }

    fn restore(self) -> RangeMode {
        match self {
            Self::ThisState => RangeMode::ThisState,
            Self::AllStates => RangeMode::AllStates,
            Self::Fixed(span) => RangeMode::Fixed(span),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(super) struct StoredLook {
    range: Option<StoredRange>,
    legend_title: Option<String>,
    #[serde(default)]
    colours: ColoursTable,
}

impl Stored<BTreeMap<String, Look>> for BTreeMap<String, StoredLook> {
    fn store(looks: &BTreeMap<String, Look>) -> Option<Self> {
        let stored = |look: &Look| StoredLook {
            range: StoredRange::store(&look.range),
            legend_title: look.legend_title.clone(),
            colours: ColoursTable::of(&Settings {
                colours: look.colours.clone(),
                ..Settings::default()
            }),
        };
        Some(
            looks
                .iter()
                .map(|(name, look)| (name.clone(), stored(look)))
                .collect(),
        )
    }

    fn restore(self) -> BTreeMap<String, Look> {
        let restored = |look: StoredLook| {
            let mut settings = Settings::default();
            look.colours.apply(&mut settings);
            Look {
                range: look.range.map_or(RangeMode::ThisState, Stored::restore),
                legend_title: look.legend_title,
                colours: super::within_limits(settings).colours,
            }
        };
        self.into_iter()
            .map(|(name, look)| (name, restored(look)))
            .collect()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredDeformBy {
    Auto,
    None,
    Field(String),
}

impl Stored<DeformBy> for StoredDeformBy {
    fn store(by: &DeformBy) -> Option<Self> {
        Some(match by {
            DeformBy::Auto => Self::Auto,
            DeformBy::None => Self::None,
            DeformBy::Field(name) => Self::Field(name.clone()),
        })
    }

    fn restore(self) -> DeformBy {
        match self {
            Self::Auto => DeformBy::Auto,
            Self::None => DeformBy::None,
            Self::Field(name) => DeformBy::Field(name),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredExpression {
    name: String,
    formula: String,
}

impl Stored<Expression> for StoredExpression {
    fn store(expression: &Expression) -> Option<Self> {
        let Expression { name, formula } = expression.clone();
        Some(Self { name, formula })
    }

    fn restore(self) -> Expression {
        Expression {
            name: self.name,
            formula: self.formula,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredPlane {
    normal: DVec3,
    offset: f64,
    #[serde(default)]
    flipped: bool,
}

impl Stored<Plane> for StoredPlane {
    fn store(plane: &Plane) -> Option<Self> {
        let Plane {
            normal,
            offset,
            flipped,
        } = *plane;
        Some(Self {
            normal,
            offset,
            flipped,
        })
    }

    fn restore(self) -> Plane {
        Plane {
            normal: self.normal,
            offset: self.offset,
            flipped: self.flipped,
        }
    }
}
