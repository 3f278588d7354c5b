//! From the model to other programs' files.

pub(crate) mod csv;
pub(crate) mod gold;
