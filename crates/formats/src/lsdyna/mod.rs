//! LS-DYNA's binary databases.
//!
//! The control words give the sections of the root file and the layout of a state. Opening decodes
//! the mesh and finds where each state lies; values are mapped on request.

mod adaptive;
mod assembly;
mod control;
mod cracks;
mod cursor;
mod database;
mod demo;
mod domains;
mod dynain;
mod family;
mod fields;
#[cfg(test)]
mod fixture;
mod geometry;
mod globals;
mod higher_order;
mod history;
mod ids;
mod interface;
mod layout;
mod lookup;
mod packing;
mod particles;
mod reader;
mod records;
mod refusals;
mod rigid;
mod road;
mod root;
mod sections;
mod shapes;
mod signature;
mod states;
#[cfg(test)]
mod tests;
mod titles;
mod volume;
mod writer;

pub use demo::{demo, write_demo};
use family::Family;
use fringeview_model::{Error, Model, Result};
use signature::Signature;

use super::source::Source;
use super::{Request, Role};

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    if let Some(family) = Family::find(&request.path)? {
        return read(family, request).map(Some);
    }
    let source = Source::open(&request.path)?;
    if cracks::is_crack_file(&source) {
        let companions = vec![request.path.clone()];
        return open(&Request {
            path: cracks::root_for(&request.path)?,
            companions,
            ..request.clone()
        });
    }
    if let Some(cause) = refusals::explain(&source)? {
        return Err(Error::damaged(&request.path, cause));
    }
    dynain::Header::of(&source)
        .map(|header| header.read(&source))
        .transpose()
}

pub(super) fn role(source: &Source) -> Option<Role> {
    let Some(signature) = Signature::of(source).ok()? else {
        return dynain::Header::of(source).map(|_| Role::Secondary);
    };
    let is_main = signature.database() == "d3plot" && !signature.compressed;
    // An adapted mesh is opened with the first.
    (!family::is_adapted(source.path())).then_some(if is_main {
        Role::Main
    } else {
        Role::Secondary
    })
}

fn read(family: Family, request: &Request) -> Result<Model> {
    if family.signature.database() == "d3thdt" {
        history::read(family, &request.progress)
    } else if family.adapted.is_empty() {
        let (summary, reader) = match &request.only_field {
            Some(field) => database::read_for(field, family, &request.progress)?,
            None => database::read(family, &request.progress)?,
        };
        cracks::model(summary, reader, request)
    } else {
        let (summary, reader) = adaptive::read(family, &request.progress)?;
        cracks::model(summary, reader, request)
    }
}
