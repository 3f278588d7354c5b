//! Reads tables of test data: CSV as people save it. The first column is the abscissa.
//!
//! `rows` splits the text, `layout` finds the separator and where the data start, `header` names
//! the columns, and `values` reads them. What could be read in two ways is refused, and whatever
//! is left out gets a warning.
//!
//! A table is read whole when it is opened, so a later edit of it does no harm.

mod cell;
mod curves;
mod header;
mod layout;
mod rows;
#[cfg(test)]
mod tests;
mod units;
mod values;

use std::path::Path;

pub(super) use curves::Table;
use fringeview_model::{Error, Model, Progress, Result};
use header::Header;
use layout::Layout;
use rows::Separator;

use crate::folder::has_extension;
use crate::source::Source;
use crate::{Request, Role, is_keyword_deck, text};

const OWN_EXTENSIONS: [&str; 3] = ["csv", "tsv", "tab"];
/// Many formats are numbers between blanks, so such a table must have one of these extensions.
const TEXT_EXTENSIONS: [&str; 4] = ["txt", "dat", "asc", "prn"];
/// A file of another name must show that it is a table within this many bytes.
const HEAD: u64 = 1 << 16;
const LONGEST_FILE: u64 = 1 << 30;

pub(super) fn open(request: &Request) -> Result<Option<Model>> {
    if !is_table(&request.path) {
        return Ok(None);
    }
    if let Some(companion) = request.companions.first() {
        let cause = "only another table can be added to a table; open the run, and add the table";
        return Err(Error::request_of(companion, cause));
    }
    read(&request.path, &request.progress)?
        .into_model()
        .map(Some)
}

/// Test data often lie beside a run, and never stand for the folder.
pub(super) fn role(_source: &Source) -> Option<Role> {
    None
}

/// Says whether a file is a text whose extension calls it a table.
pub(super) fn is_named_as_table(path: &Path) -> bool {
    has_extension(path, &OWN_EXTENSIONS) && head_of(path).is_some()
}

/// A file of another name is a table only if it has a header above rows of that many numbers.
pub(super) fn is_table(path: &Path) -> bool {
    if has_extension(path, &OWN_EXTENSIONS) {
        return true;
    }
    let Some(head) = head_of(path).filter(|_| !is_keyword_deck(path)) else {
        return false;
    };
    let Ok(layout) = Layout::of(path, &head) else {
        return false;
    };
    (layout.separator != Separator::Blanks || has_extension(path, &TEXT_EXTENSIONS))
        && Header::of(path, &layout).is_ok_and(|header| header.is_convincing(&layout))
}

pub(super) fn read(path: &Path, progress: &Progress) -> Result<Table> {
    let source = Source::open(path)?;
    if source.len() > LONGEST_FILE {
        return Err(Error::unsupported(path, "a table may have at most 1 GiB"));
    }
    let bytes = source.all()?;
    let Some(text) = plain_text(&bytes) else {
        let cause = if bytes.starts_with(b"PK") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            "this is a workbook or an archive, not text; save the sheet as CSV"
        } else {
            "this is not a table: the file is binary"
        };
        return Err(Error::unknown_format(path, cause));
    };
    // Any read checks that the file is still the one that was mapped.
    source.head(1)?;
    let layout = Layout::of(path, &text)?;
    let header = Header::of(path, &layout)?;
    values::read(path, &text, &layout, header, progress)
}

fn head_of(path: &Path) -> Option<String> {
    plain_text(&Source::open(path).ok()?.head(HEAD).ok()?)
}

/// Returns the text with a line feed for each kind of line end; `None` where it is binary.
fn plain_text(bytes: &[u8]) -> Option<String> {
    let text = text::decode(bytes);
    // DOS ends a text with Ctrl-Z.
    let text = text.trim_end_matches('\u{1a}');
    (!text.contains('\0')).then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}
