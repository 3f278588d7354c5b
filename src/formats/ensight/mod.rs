//! EnSight Gold: a case file that names geometry and variable files.
//!
//! `case` and `timeline` say which file holds what and when. `stream` hides how a file is encoded,
//! so `geometry` and `variable` hold only Gold's grammar.

mod case;
mod element;
mod geometry;
mod mesh;
mod meshes;
mod reader;
mod stream;
mod timeline;
mod variable;

#[cfg(test)]
mod fixture;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

use super::folder::Role;
use super::source::Source;
use super::{Request, text};
use crate::error::{Error, Result};
use crate::model::Model;
use case::{Case, Dialect};

/// A case file says what it is within this many bytes.
const HEAD: u64 = 1 << 16;

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    let path = &request.path;
    let source = Source::open(path)?;
    let head = source.head(HEAD)?;
    let refuse = |cause| Err(Error::in_file(path, cause));
    match Dialect::of(&text::decode(&head)) {
        Some(Dialect::Gold) => {}
        Some(Dialect::EnSight6) => return refuse("EnSight6 cases are not read yet, only EnSight Gold"),
        Some(Dialect::ServerOfServers) => {
            return refuse("EnSight server-of-server files are not read yet; open one of the cases that it lists");
        }
        None if geometry::is_geometry(&head) => {
            return refuse(
                "this is an EnSight geometry file; open the case file that names it \
                 (EnSight5, which has no case file, is not read yet)",
            );
        }
        None => return Ok(None),
    }
    let mut case = Case::parse(path, &text::decode(&source.all()?))?;
    let unused = |file: &PathBuf| format!("{} is not used: an EnSight case names its own files", file.display());
    case.warnings.extend(request.companions.iter().map(unused));
    reader::open(case, &request.progress).map(Some)
}

pub(super) fn role(source: &Source) -> Option<Role> {
    Dialect::of(&text::decode(&source.head(HEAD).ok()?)).map(|_| Role::Main)
}
