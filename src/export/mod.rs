//! From the model to other programs' files.

pub(crate) mod csv;
pub(crate) mod gold;
mod whole;

pub(crate) use whole::{check_not_input, write_whole};
mod shard;

pub(crate) use shard::Shard;
