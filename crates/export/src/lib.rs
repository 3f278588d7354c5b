//! From the model to other programs' files.

mod cracks;
pub mod csv;
mod flags;
mod format;
pub mod gold;
mod notes;
mod options;
mod shape;
mod shard;
mod steps;
mod variables;
pub mod vtk;
#[cfg(feature = "erf")]
mod vtkhdf;
mod whole;

pub use format::Format;
pub use options::{Encoding, ExportedField, Geometry, Options};
pub use shard::Shard;
pub use whole::{Draft, check_not_input, write_whole};
