//! From the model to other programs' files.

mod cracks;
pub mod csv;
pub mod gold;
mod shard;
mod whole;

pub use shard::Shard;
pub use whole::{check_not_input, draft_of, write_whole};
