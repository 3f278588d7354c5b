//! Small text files that add to a model: boundaries, periodic copies and curves.

mod boundary;
mod curves;
mod periodic;

use std::path::Path;

pub(super) use boundary::Boundaries;
pub(super) use curves::{Points, is_curve_file, read as read_curves};
use fringeview_model::{Error, Result};
pub(super) use periodic::{is_match_file, read as read_match_file};

use super::stream::Place;
use crate::last_number::{self, LastNumber};
use crate::text;

fn read_text(path: &Path) -> Result<String> {
    let text = text::decode(&Place::whole(path).bytes()?).into_owned();
    match LastNumber::of(text.as_bytes()) {
        LastNumber::Cut => Err(Error::damaged(path, last_number::CUT)),
        _ => Ok(text),
    }
}

/// Returns each line with its number from 1, without blank lines and comments.
fn content_lines(text: &str) -> impl Iterator<Item = (&str, usize)> + Clone {
    text::lines(text)
        .map(str::trim)
        .zip(1..)
        .filter(|(line, _)| !line.is_empty() && !line.starts_with('#'))
}
