//! Which layer or integration point a value is taken from.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use fringeview_model::{Error, Field, Result, Slab, Surface, ValueType};

use crate::Component;
use crate::component::Derived;

/// `Max`, `Min`, `AbsMax` and `Mean` combine the scalar of each layer, not the tensors.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, Hash, Default, serde::Serialize, serde::Deserialize,
)]
#[serde(into = "String", try_from = "String")]
pub enum Layer {
    /// Layers count from 1, in the file's order.
    Number(usize),
    Surface(Surface),
    #[default]
    Max,
    Min,
    /// The value with the largest magnitude, with its sign.
    AbsMax,
    Mean,
}

impl Layer {
    const COMBINED: [Self; 4] = [Self::Max, Self::Min, Self::AbsMax, Self::Mean];

    /// Returns the choice that hides no peak of the component.
    pub fn worst_for(field: &Field, component: Component) -> Self {
        let only_grows = field.value_type == ValueType::Scalar && field.name.contains("plastic");
        match component {
            _ if only_grows => Self::Max,
            Component::Derived(Derived::Principal3) => Self::Min,
            Component::Stored(_) | Component::Derived(Derived::Pressure | Derived::Principal2) => {
                Self::AbsMax
            }
            Component::Derived(_) => Self::Max,
        }
    }

    /// Whether it takes each element's most extreme layer, in one sense or another.
    pub fn is_extreme(self) -> bool {
        matches!(self, Self::Max | Self::Min | Self::AbsMax)
    }

    /// Whether it is worked out from all layers.
    pub fn is_combined(self) -> bool {
        Self::COMBINED.contains(&self)
    }

    /// The choices worth offering for a field with layers.
    pub fn all(field: &Field) -> Vec<Self> {
        let named = field.surfaces.iter().copied().map(Self::Surface);
        let numbers = if field.surfaces.len() == field.layers {
            0
        } else {
            field.layers
        };
        Self::COMBINED
            .into_iter()
            .chain(named)
            .chain((1..=numbers).map(Self::Number))
            .collect()
    }

    /// Fails where no element of the field has this layer.
    pub fn check(self, field: &Field) -> Result<()> {
        let exists = match self {
            Self::Number(number) => (1..=field.layers).contains(&number),
            Self::Surface(surface) => field.layers == 1 || field.surfaces.contains(&surface),
            Self::Max | Self::Min | Self::AbsMax | Self::Mean => true,
        };
        if exists {
            return Ok(());
        }
        let numbers = (1..=field.layers).map(Self::Number);
        let names = Self::all(field)
            .into_iter()
            .filter(|layer| !matches!(layer, Self::Number(_)));
        Err(Error::unknown(
            &format!("{} layer", field.name),
            self,
            numbers.chain(names),
        ))
    }

    /// The slab's layers that contribute; none where it lacks this one.
    pub(super) fn within(self, slab: &Slab) -> Range<usize> {
        let count = slab.layers.len();
        let only = |layer: Option<usize>| {
            layer
                .filter(|&layer| layer < count)
                .map_or(0..0, |layer| layer..layer + 1)
        };
        match self {
            Self::Number(number) => only(number.checked_sub(1)),
            Self::Surface(_) if count == 1 => 0..1,
            Self::Surface(surface) => {
                only(slab.surfaces.iter().position(|&stored| stored == surface))
            }
            Self::Max | Self::Min | Self::AbsMax | Self::Mean => 0..count,
        }
    }

    /// Returns the name that the window and the legend use.
    pub fn label(self) -> String {
        match self {
            Self::Number(number) => format!("point {number}"),
            Self::Surface(surface) => format!("{} surface", surface.name()),
            Self::Max => "maximum over layers".into(),
            Self::Min => "minimum over layers".into(),
            Self::AbsMax => "largest magnitude over layers".into(),
            Self::Mean => "mean over layers".into(),
        }
    }
}

impl fmt::Display for Layer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(formatter, "{number}"),
            Self::Surface(surface) => formatter.write_str(surface.name()),
            Self::Max => formatter.write_str("max"),
            Self::Min => formatter.write_str("min"),
            Self::AbsMax => formatter.write_str("abs-max"),
            Self::Mean => formatter.write_str("mean"),
        }
    }
}

impl FromStr for Layer {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let surfaces = [Surface::Mid, Surface::Inner, Surface::Outer].map(Self::Surface);
        let mut named = surfaces.into_iter().chain(Self::COMBINED);
        named
            .find(|layer| layer.to_string().eq_ignore_ascii_case(text))
            .or_else(|| {
                text.parse()
                    .ok()
                    .filter(|&number| number > 0)
                    .map(Self::Number)
            })
            .ok_or_else(|| {
                "expected a number from 1, or mid, inner, outer, max, min, abs-max or mean".into()
            })
    }
}

impl From<Layer> for String {
    fn from(layer: Layer) -> Self {
        layer.to_string()
    }
}

impl TryFrom<String> for Layer {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
