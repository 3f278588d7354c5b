//! A family's root file: its control words, where its mesh ends, and what follows that.

use fringeview_model::Result;

use super::control::Control;
use super::cursor::Cursor;
use super::family::Family;
use super::sections::Sections;
use super::states::{Ruler, Start};
use super::titles::Titles;
use super::volume::Volume;

/// The root, with the members that a mesh too large for one file runs on into.
pub(super) fn volume(family: &Family, control: &Control) -> Result<Volume> {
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
    for ((_, member), _) in family
        .members
        .iter()
        .zip(1..)
        .take_while(|(member, number)| member.0 == *number)
    {
        rest.push(member.clone());
        if ends_with_marker(&Volume::new(member, &[]))? {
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
pub(super) fn read_tail(
    family: &Family,
    control: &Control,
    mesh_end: Cursor,
    ruler: Ruler,
    warnings: &mut Vec<String>,
) -> Result<(Titles, Vec<Start>)> {
    let first = ruler.scan(mesh_end, true)?;
    let mut cursor = mesh_end.ahead(first.length);
    let mut titles = Titles::default();
    if let Err(fault) = titles.read(&mut cursor, control.wide_ids) {
        warnings.push(format!("part names may be missing: {fault}"));
        cursor = cursor.ahead(cursor.remaining());
    }
    let own_states = if !first.is_blank() {
        Some(mesh_end)
    } else if cursor.is_at_marker()? && cursor.remaining() > ruler.least_words() {
        (!ruler.scan(cursor.ahead(1), true)?.is_blank()).then_some(cursor.ahead(1))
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
    let members = members.map(|(number, file)| Start {
        number: *number,
        volume: Volume::new(file, &[]),
        word: 0,
    });
    Ok((titles, own.into_iter().chain(members).collect()))
}
