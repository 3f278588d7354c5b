//! I-DEAS universal files.
//!
//! `index` finds the datasets of each file and `contents` sorts them, reading all but the results'
//! values. `mesh` joins nodes, elements and sets, with `shapes` and `node_order`; `states`,
//! `titles` and `fields` arrange the results; `assemble` makes the model of those, and `reader`
//! parses a result's `records` on request.

mod assemble;
mod binary;
mod contents;
mod elements;
mod fields;
mod frames;
mod function;
mod header;
mod index;
mod labels;
mod mesh;
mod nodal_axes;
mod node_order;
mod reader;
mod records;
mod rows;
mod sets;
mod shapes;
mod states;
mod titles;
mod units;

#[cfg(test)]
mod tests;

use contents::Contents;
use fringeview_model::{Error, Model, Progress, Result, real_path};

use super::Request;
use super::folder::Role;
use super::source::Source;

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    let mut sources = vec![Source::open(&request.path)?];
    if !index::is_universal(&sources[0]) {
        return Ok(None);
    }
    for path in &request.companions {
        let source = Source::open(path)?;
        if !index::is_universal(&source) {
            return Err(Error::request_of(
                path,
                "not a universal file, so it cannot be joined to one",
            ));
        }
        if !sources
            .iter()
            .any(|known| real_path(known.path()).ok() == real_path(path).ok())
        {
            sources.push(source);
        }
    }
    read(&sources, &request.progress).map(Some)
}

fn read(sources: &[Source], progress: &Progress) -> Result<Model> {
    let mut contents = Contents::default();
    for source in sources {
        contents.add_file(source, progress)?;
    }
    assemble::model(
        contents,
        sources
            .iter()
            .map(|source| source.path().to_owned())
            .collect(),
        progress,
    )
}

pub(super) fn role(source: &Source) -> Option<Role> {
    if !index::is_universal(source) {
        return None;
    }
    let datasets = index::Index::of(source).ok()?.datasets;
    let has_results = datasets
        .iter()
        .any(|dataset| header::RESULTS.contains(&dataset.number));
    Some(if has_results {
        Role::Main
    } else {
        Role::Secondary
    })
}
