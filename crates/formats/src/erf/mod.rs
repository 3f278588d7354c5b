//! ESI's ERF-HDF5 files.
//!
//! `walk` finds each `block` of the `hdf` tree, and the `catalog` sorts them by `index` into
//! `track`s. `assemble` makes a model of those: the `geometry`, the `fields`, the `curves` and the
//! `attachments`. `reader` reads them on request.

mod activation;
mod assemble;
mod attachments;
mod block;
mod catalog;
mod collectors;
mod curves;
mod element;
mod fields;
mod frames;
mod geometry;
mod hdf;
mod index;
mod lookup;
mod matrix;
mod names;
mod reader;
mod table;
mod track;
mod units;
mod variables;
mod walk;

#[cfg(test)]
mod tests;

use fringeview_model::{Model, Result};
pub use hdf::{SERVE_HDF5, isolate_hdf5, serve_hdf5};

use super::Request;
use super::folder::Role;
use super::hdf5_signature::is_hdf5;
use super::source::Source;

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    if !is_hdf5(&Source::open(&request.path)?) {
        return Ok(None);
    }
    assemble::open(request).map(Some)
}

pub(super) fn role(source: &Source) -> Option<Role> {
    (is_hdf5(source) && walk::is_erf(source.path())).then_some(Role::Main)
}
