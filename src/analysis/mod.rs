//! Pure functions of the model: components, layers, averaging, ranges and the skin.

mod component;
mod extremes;
mod layer;
mod scalar;
mod selection;
mod tensor;

pub(crate) use component::{Component, Derived};
pub(crate) use extremes::{Extreme, Extremes, extremes};
pub(crate) use layer::Layer;
pub(crate) use scalar::{Pick, scalar, scalar_into, vectors};
pub(crate) use selection::{entities_of, shown_elements};
