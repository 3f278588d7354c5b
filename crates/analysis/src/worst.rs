//! Whether a search is for the highest values or for the lowest.

use crate::{FieldQuery, Layer};

/// Which end of the values is sought.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Worst {
    #[default]
    Highest,
    Lowest,
}

impl Worst {
    pub fn lowest_if(seeks_lowest: bool) -> Self {
        if seeks_lowest {
            Self::Lowest
        } else {
            Self::Highest
        }
    }

    /// Returns the choice of layer that cannot hide the worst value.
    pub fn layer(self) -> Layer {
        match self {
            Self::Highest => Layer::Max,
            Self::Lowest => Layer::Min,
        }
    }

    /// Returns the fringe's number, but in the layer that is worst for the search, unless the user
    /// has chosen a single one or the mean.
    pub fn sought(self, fringed: &FieldQuery) -> FieldQuery {
        let query = fringed.at_phase(0.0);
        if query.choice().layer.is_extreme() && query.field().layers > 1 {
            query.in_layer(self.layer())
        } else {
            query
        }
    }

    /// Returns a number that is the greater the worse the value is.
    pub(crate) fn severity(self, value: f64) -> f64 {
        match self {
            Self::Highest => value,
            Self::Lowest => -value,
        }
    }
}
