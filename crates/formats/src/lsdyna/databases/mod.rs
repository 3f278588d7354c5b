//! Opens each kind of database that LS-DYNA writes.
//!
//! `d3plot` puts the header, the mesh and the states together as a model. It also serves every
//! database that is laid out alike, such as d3part and d3eigv, and `interface` names the values of
//! those that hold contact surfaces. An `adaptive` run is a series of d3plot families. `d3thdt`
//! holds curves in place of fields, and `dynain` only a mesh.

pub(super) mod adaptive;
pub(super) mod d3plot;
pub(super) mod d3thdt;
pub(super) mod dynain;
pub(super) mod interface;
