//! FEBio's plot files, of every version.
//!
//! A file is a tree of tagged `chunk`s. `archive` finds the top-level ones, compressed or not, and
//! `assemble` makes a model of them from the `dictionary`, the `parts`, the `geometry` and the
//! `curves`. `reader` reads each `state`.

mod archive;
mod assemble;
mod chunk;
mod curves;
mod dictionary;
mod element;
mod geometry;
mod parts;
mod reader;
mod sets;
mod state;
mod tag;
mod units;

#[cfg(test)]
mod tests;

use archive::Archive;
use fringeview_model::{Model, Result};

use super::Request;
use super::folder::Role;
use super::source::Source;

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    let archive = Archive::recognise(&Source::open(&request.path)?)?;
    archive
        .map(|archive| assemble::open(archive, request))
        .transpose()
}

pub(super) fn role(source: &Source) -> Option<Role> {
    Archive::recognise(source).ok()?.map(|_| Role::Main)
}
