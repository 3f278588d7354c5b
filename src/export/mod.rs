//! From the model to other programs' files.

mod cracks;
pub(crate) mod csv;
pub(crate) mod gold;
mod shard;
mod whole;

pub(crate) use shard::Shard;
pub(crate) use whole::{check_not_input, draft_of, write_whole};
