//! Builds the mesh from the sections of a root file.
//!
//! `geometry` decodes the nodes and the elements, which refer to one another by internal numbers,
//! and gives them the user's `ids`. Each solid has eight nodes and each shell four, so `shapes`
//! finds the true shape from the repeated ones, and `higher_order` adds the nodes on edges. Old
//! files need `packing` undone. The result is an `assembly`, to which a `road`, particles and other
//! solvers' domains then add their nodes and elements.

pub(super) mod assembly;
pub(super) mod geometry;
pub(super) mod higher_order;
pub(super) mod ids;
pub(super) mod lookup;
pub(super) mod packing;
pub(super) mod road;
pub(super) mod shapes;
