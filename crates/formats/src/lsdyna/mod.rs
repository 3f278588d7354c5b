//! Reads LS-DYNA's databases.
//!
//! Opening a run finds its `files`, parses the root's `header`, decodes the `mesh`, and works out
//! where each `state` lies. Values are read only on request. `databases` does those steps for each
//! kind of database.
//!
//! `particles` and the other solvers' `domains` each add to both the mesh and the states. `cracks`
//! come in a file of their own. The `demo` writes a small run, and the tests use its writer.
//!
//! Time histories come in a `binout` or in `ascii` files, which `curves` finds and joins.

mod ascii;
mod binout;
mod cracks;
mod curves;
mod databases;
mod demo;
mod domains;
mod files;
mod header;
mod mesh;
mod mesh_only;
mod particles;
mod state;
#[cfg(test)]
pub(crate) mod tests;

use databases::{adaptive, d3plot, d3thdt, dynain};
pub use demo::{demo, write_demo};
pub(super) use files::family::Roots;
use files::family::{self, Family};
use files::volume::Volume;
use fringeview_model::{Model, Result};
use header::control::Control;
use header::signature::Signature;

use super::source::Source;
use super::{Request, Role};

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    if let Some(family) = Family::find(&request.path)? {
        let (rest, curve_files) = curves::split_companions(request);
        let release = release_of(&family);
        return curves::attach(read(family, &rest)?, release, &curve_files).map(Some);
    }
    let source = Source::open(&request.path)?;
    if curves::is_curve_file(&source)? {
        return curves::open(&source, request).map(Some);
    }
    if cracks::is_crack_file(&source) {
        let (_, mut companions) = curves::split_companions(request);
        companions.push(request.path.clone());
        return open(&Request {
            path: cracks::root_for(&request.path)?,
            companions,
            ..request.clone()
        });
    }
    dynain::Header::of(&source)
        .map(|header| header.read(&source))
        .transpose()
}

pub(super) fn role(source: &Source) -> Option<Role> {
    let Some(signature) = Signature::of(source).ok()? else {
        if curves::stands_for_its_job(source) {
            return Some(Role::Curves);
        }
        return dynain::Header::of(source).map(|_| Role::Secondary);
    };
    let is_main = signature.database() == "d3plot" && !signature.compressed;
    if family::is_adapted(source.path()) {
        // An adapted mesh is opened with the first.
        None
    } else if is_main {
        Some(Role::Main)
    } else {
        Some(Role::Secondary)
    }
}

/// Whoever reads the family reports a header that is damaged.
fn release_of(family: &Family) -> String {
    let control = Control::read(&Volume::new(&family.root, &[]), family.signature);
    control.map(|control| control.release).unwrap_or_default()
}

fn read(family: Family, request: &Request) -> Result<Model> {
    if family.signature.database() == "d3thdt" {
        d3thdt::read(family, &request.progress)
    } else if family.adapted.is_empty() {
        let (summary, reader) = match &request.only_field {
            Some(field) => d3plot::read_for(field, family, &request.progress)?,
            None => d3plot::read(family, &request.progress)?,
        };
        cracks::model(summary, reader, request)
    } else {
        let (summary, reader) = adaptive::read(family, &request.progress)?;
        cracks::model(summary, reader, request)
    }
}
