//! Fields as functions of space: values anywhere, profiles, integrals, streamlines and gradients.
//!
//! All work in double precision, on the true shape, with each cell's own shape functions.

mod basis;
mod box_tree;
mod cell_field;
mod chains;
mod course;
mod domain;
pub(crate) mod gradient;
mod higher_order;
mod integral;
mod locator;
mod node_cells;
mod node_path;
mod piece;
mod plane;
mod polytope;
mod profile;
mod quadrature;
mod seeds;
mod sides;
mod streamlines;
#[cfg(test)]
mod tests;
mod tracer;

pub use course::{Course, Stretch};
pub(crate) use domain::Domain;
pub use integral::{Integral, Integrals, Region, integrals, share_of_integrals};
pub(crate) use integral::{check_has_places, integral_in};
pub use locator::{Locator, Locators, Spot};
pub use plane::SectionPlane;
pub use profile::{Profile, Station, point_history, profile, values_at};
pub use seeds::Seeds;
pub use sides::{GridSurface, Side, structured_parts};
pub use streamlines::{Direction, StreamPoint, Streamlines, Tracing, streamlines};
