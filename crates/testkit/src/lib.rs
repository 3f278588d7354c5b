//! What every reader must survive, shared by the tests and the fuzz targets.

#![allow(clippy::unwrap_used)]

pub mod bundle;
mod damage;
pub mod exercise;
mod memory;
pub mod sample;
pub mod stored;

pub use damage::survives_damage;
