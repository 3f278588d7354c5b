//! The MULTIPLE_CASEFILES section of a server-of-server file, which lists the cases apart from the
//! servers: by a pattern, by their names, or in a file of names.

use std::path::PathBuf;

use super::super::locate::Locator;
use super::super::stream::Place;
use super::super::timeline::fill_wildcards;
use super::lines::Line;
use crate::text;

/// A pattern is given up after this many of its files are missing, as its count may be damaged.
const MOST_MISSING: usize = 100;

#[derive(Default)]
pub(super) struct Casefiles {
    pub paths: Vec<PathBuf>,
    pub declared: Option<i64>,
    /// This is the file of names, if there is one.
    pub list: Option<PathBuf>,
}

pub(super) fn read(lines: &[Line], locator: &Locator) -> Result<Casefiles, String> {
    let line = |key: &str| lines.iter().find(|line| line.key == key);
    let integer = |key: &str| line(key).map(Line::integer).transpose();
    let folder = line("cfiles global path")
        .map(Line::name)
        .unwrap_or_default();
    let locate = |name: &str| locator.locate_in(&folder, name);
    let mut found = Casefiles {
        declared: integer("total number of cfiles")?,
        ..Casefiles::default()
    };
    for names in lines.iter().filter(|line| line.key == "cfiles") {
        found.paths.extend(names.words().into_iter().map(locate));
    }
    if let Some(list) = line("cfiles file") {
        let place = Place::whole(locate(&list.name()));
        let bytes = place.bytes().map_err(|error| error.to_string())?;
        for name in text::lines(&text::decode(&bytes)).map(str::trim) {
            if !name.is_empty() && !name.starts_with('#') {
                found.paths.push(locate(name.trim_matches('"')));
            }
        }
        found.list = Some(place.path);
    }
    let Some(pattern) = line("cfiles pattern").map(Line::name) else {
        return Ok(found);
    };
    if !pattern.contains('*') {
        found.paths.push(locate(&pattern));
        return Ok(found);
    }
    let needed =
        |key: &str| integer(key)?.ok_or(format!("the cfiles pattern needs a \"{key}:\" line"));
    let (count, mut number) = (
        needed("total number of cfiles")?,
        needed("cfiles start number")?,
    );
    let increment = integer("cfiles increment")?.unwrap_or(1);
    let mut missing = 0;
    for _ in 0..count {
        let path = locate(&fill_wildcards(&pattern, number));
        missing += usize::from(!path.exists());
        found.paths.push(path);
        match number.checked_add(increment) {
            Some(next) if next != number && missing < MOST_MISSING => number = next,
            _ => break,
        }
    }
    Ok(found)
}
