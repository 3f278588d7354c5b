//! Runs, meshes, values and curves, asked for by name and id.
//!
//! The Rust interface and the Python module are both thin layers over this, so they give the same
//! numbers. Options come as the words that the command line takes, and are checked here.

mod choosing;
mod cracks;
mod curves;
mod forces;
mod geometry;
mod integrals;
pub mod names;
mod opening;
pub mod owners;
pub mod planes;
mod question;
mod rows;
mod sets;
pub mod stored;
#[cfg(test)]
mod tests;
mod typed_id;
mod values;
pub mod words;

pub use choosing::{Choosing, check_names_some, scope_of, selection_of};
pub use cracks::{CrackedPlane, cracks};
pub use curves::{Processing, ReadCurve, file_curve, named_curve, read_sources};
pub use forces::{check_force_axes, forces_in_axes};
pub use geometry::{Geometry, shape_name};
pub use integrals::integral_columns;
pub use opening::{OpenRun, Opening, open_run};
pub use question::{Question, check_axes};
pub use rows::Rows;
pub use sets::{Set, sets};
pub use typed_id::TypedId;
pub use values::{Numbers, Values, description, values};
