//! A family's root file: its control words, where its mesh ends, and what follows that.

use fringeview_model::Result;

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::files::family::Family;
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::header::control::Control;
use crate::lsdyna::header::sections::Sections;
use crate::lsdyna::header::titles::Titles;
use crate::lsdyna::state::index::{Start, StateLength};

/// Returns the root, with the members that a mesh too large for one file runs on into.
pub(crate) fn volume(family: &Family, control: &Control) -> Result<Volume> {
    let alone = Volume::new(&family.root, &[]);
    let ends_with_marker =
        |volume: &Volume| Cursor::new(volume, control.format, 0).ends_with_marker();
    let mesh_end = |volume| {
        Sections::find(
            Cursor::new(volume, control.format, control.words.len()),
            control,
        )
        .map(|found| found.end)
    };
    if ends_with_marker(&alone)? || mesh_end(&alone).is_ok() {
        return Ok(alone);
    }
    let mut rest = Vec::new();
    for (member, number) in family.members.iter().zip(1..) {
        if member.number != number {
            break;
        }
        rest.push(member.source.clone());
        if ends_with_marker(&Volume::new(&member.source, &[]))? {
            break;
        }
    }
    let joined = Volume::new(&family.root, &rest);
    let is_whole = mesh_end(&joined)
        .and_then(|end| end.is_at_marker())
        .unwrap_or(false);
    Ok(if is_whole { joined } else { alone })
}

/// Reads what follows the mesh: the titles, and where the states of each file begin.
/// The solver's marker comes at once, but other writers put states before it or after the titles.
pub(crate) fn read_tail(
    family: &Family,
    control: &Control,
    mesh_end: Cursor,
    state_length: StateLength,
    warnings: &mut Vec<String>,
) -> Result<(Titles, Vec<Start>)> {
    let first = state_length.scan(mesh_end, true)?;
    let mut cursor = mesh_end.ahead(first.length);
    let mut titles = Titles::default();
    if let Err(fault) = titles.read(&mut cursor, control.wide_ids) {
        warnings.push(format!("part names may be missing: {fault}"));
        cursor = cursor.ahead(cursor.remaining());
    }
    let own_states = if !first.is_blank() {
        Some(mesh_end)
    } else if cursor.is_at_marker()? && cursor.remaining() > state_length.least_words() {
        (!state_length.scan(cursor.ahead(1), true)?.is_blank()).then_some(cursor.ahead(1))
    } else {
        None
    };
    let joined = mesh_end.source.files().len() - 1;
    let own = own_states.map(|start| Start {
        number: joined as u32,
        volume: start.source.clone(),
        word: start.position,
    });
    let members = family.members[joined..].iter();
    let members = members.map(|member| Start {
        number: member.number,
        volume: Volume::new(&member.source, &[]),
        word: 0,
    });
    Ok((titles, own.into_iter().chain(members).collect()))
}
