//! EnSight's formats, and those that its manual describes with them: PLOT3D, FAST and Movie.BYU.
//!
//! `gather` sorts the user's files, and has `case` or `result_file` describe them as `dataset`s:
//! series of geometry and variable files. `assemble` makes one model of those, and `reader` reads
//! its states. `stream` hides how a file is encoded, so `geometry` and `values` hold only the
//! grammars.

mod assemble;
mod case;
mod companions;
mod dataset;
mod element;
mod gather;
mod geometry;
mod layout;
mod locate;
mod mesh;
mod meshes;
mod piece;
mod plot3d;
mod reader;
mod result_file;
mod stream;
mod timeline;
mod unended;
mod values;

#[cfg(test)]
mod tests;

use fringeview_model::{Model, Result};
pub(super) use gather::role;

use super::Request;

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    let run = gather::describe(&request.path, &request.companions, true)?;
    run.map(|run| assemble::open(&request.path, run, &request.progress))
        .transpose()
}
