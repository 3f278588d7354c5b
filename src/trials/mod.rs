//! What every reader must survive, shared by the tests and the fuzz targets.

mod bundle;
mod damage;
mod exercise;
mod memory;

pub(crate) use damage::survives_damage;
