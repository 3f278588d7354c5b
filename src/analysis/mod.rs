//! Pure functions of the model: components, layers, averaging, ranges and the skin.

mod adjacency;
mod averaging;
mod component;
mod edges;
mod extremes;
mod facets;
mod layer;
mod scalar;
mod selection;
mod skin;
mod tensor;

pub(crate) use adjacency::Adjacency;
pub(crate) use averaging::{Averaging, average};
pub(crate) use component::Component;
pub(crate) use edges::{Edge, Edges, edges};
pub(crate) use extremes::{Extreme, Extremes, extremes};
pub(crate) use layer::Layer;
pub(crate) use scalar::{Pick, scalar, scalar_into, vectors};
pub(crate) use selection::{entities_of, shown_elements};
pub(crate) use skin::{Patch, Primitive, solid_patches, thin_patches};
