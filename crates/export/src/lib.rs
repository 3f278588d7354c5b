//! From the model to other programs' files.

mod cracks;
pub mod csv;
pub mod gold;
mod shard;
pub mod vtk;
mod whole;

pub use shard::Shard;
pub use whole::{Draft, check_not_input, write_whole};
