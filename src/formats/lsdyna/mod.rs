//! LS-DYNA's state databases: d3plot, d3part and d3drlf.
//!
//! The control words give the sections of the root file and the layout of a state. Opening decodes
//! the mesh and finds where each state lies; values are mapped on request.

mod control;
mod cracks;
mod cursor;
mod demo;
mod family;
mod fields;
#[cfg(test)]
mod fixture;
mod geometry;
mod ids;
mod layout;
mod lookup;
mod reader;
mod records;
mod sections;
mod shapes;
mod states;
#[cfg(test)]
mod tests;
mod titles;
mod volume;
mod writer;

use std::sync::Arc;

use super::source::Source;
use super::{Request, Role};
use crate::error::Result;
use crate::model::{Model, State, Summary};
use crate::progress::Progress;
use control::{Control, Signature};
use cursor::Cursor;
pub(crate) use demo::{demo, write_demo};
use family::Family;
use ids::UserIds;
use layout::Layout;
use reader::StateReader;
use sections::Sections;
use states::Scan;
use titles::Titles;

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    if let Some(family) = Family::find(&request.path)? {
        let (summary, reader) = read(family, &request.progress)?;
        return cracks::model(summary, reader, request).map(Some);
    }
    if cracks::is_crack_file(&Source::open(&request.path)?) {
        let companions = vec![request.path.clone()];
        return open(&Request { path: cracks::root_for(&request.path)?, companions, ..request.clone() });
    }
    Ok(None)
}

pub(super) fn role(source: &Source) -> Option<Role> {
    let signature = Signature::of(source).ok()??;
    let is_main = signature.database() == "d3plot" && !signature.compressed && !family::is_adapted(source.path());
    Some(if is_main { Role::Main } else { Role::Secondary })
}

fn read(family: Family, progress: &Progress) -> Result<(Summary, StateReader)> {
    let Family { root, signature, members, mut warnings } = family;
    let control = Control::read(&root, signature)?;
    let sections = Sections::find(&root, &control, &mut warnings)?;
    let ids = UserIds::find(&control, sections.ids)?;
    let mesh = geometry::read_mesh(&control, &sections, &ids, progress)?;
    // A d3part has records for rigid shells even where its d3plot has none.
    let rigid_parts = if signature.database() == "d3part" { &[] } else { sections.rigid_parts.as_slice() };
    let layout = Layout::new(&control, &mesh, rigid_parts, sections.trailing_state_words);

    let (titles, root_states) = read_root_tail(sections.end, layout.state_words, &mut warnings)?;
    let starts = members.iter().map(|member| Cursor::new(member, control.format, 0));
    let starts: Vec<_> = root_states.map(|start| (0, start)).into_iter().chain((1..).zip(starts)).collect();
    let places = match Layout::obstacle(&control) {
        None => states::locate(&starts, layout.state_words, progress, &mut warnings)?,
        Some(obstacle) => {
            warnings.push(format!("fringeview does not read {obstacle}, so only the structural mesh is shown"));
            Vec::new()
        }
    };
    let has_states = !places.is_empty();
    let catalogue = if has_states { fields::catalogue(&control, &layout, &mut warnings) } else { Vec::new() };
    let (fields, origins) = catalogue.into_iter().unzip();

    let title = if titles.model.is_empty() { &control.title } else { &titles.model }.clone();
    let mut parts = ids.parts()?;
    titles.name(&mut parts);
    let mut summary = Summary {
        title,
        parts,
        states: places.iter().map(|place| State::at(place.time)).collect(),
        fields,
        geometry_moves: has_states && layout.motion.is_some(),
        elements_can_be_deleted: has_states && layout.deletion.is_some(),
        warnings,
        ..Summary::new(signature.database(), root.path().to_owned(), control.format.precision)
    };
    summary.files.extend(members.iter().map(|member| member.path().to_owned()));
    let files = std::iter::once(root).chain(members).collect();
    Ok((summary, StateReader { control, layout, mesh: Arc::new(mesh), files, places, origins }))
}

/// Reads what follows the mesh: the titles, and where the root's own states begin if it has any.
/// The solver's marker comes at once, but other writers put states before it or after the titles.
fn read_root_tail<'a>(
    mesh_end: Cursor<'a>,
    state_words: usize,
    warnings: &mut Vec<String>,
) -> Result<(Titles, Option<Cursor<'a>>)> {
    let states_from = |start: Cursor<'a>| Scan::of(start, state_words).map(|scan| (!scan.is_blank()).then_some(start));
    let mut cursor = mesh_end.ahead(Scan::of(mesh_end, state_words)?.length());
    let mut titles = Titles::default();
    if let Err(fault) = titles.read(&mut cursor) {
        warnings.push(format!("part names may be missing: {fault}"));
        cursor = cursor.ahead(cursor.remaining());
    }
    let states = match states_from(mesh_end)? {
        None if cursor.is_at_marker()? && cursor.remaining() > state_words => states_from(cursor.ahead(1))?,
        states => states,
    };
    Ok((titles, states))
}
