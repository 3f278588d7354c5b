//! Hands out the lines of a text of any length, holding only a block of it at a time.

use std::ops::ControlFlow;

use fringeview_model::{Progress, Result};

use crate::source::{Scan, Source};
use crate::text;

const FIRST_BLOCK: u64 = 4096;
/// A line that is longer still is handed out in pieces, which no reader takes.
const LARGEST_BLOCK: u64 = 1 << 20;

pub(super) struct Line<'a> {
    /// It counts from 1.
    pub number: usize,
    /// It has no blanks at its end.
    pub text: &'a [u8],
    /// Whether the file ends with no line end after it, so that more of it may be to come.
    pub is_open: bool,
}

/// Returns the same text in bytes that can be parsed: UTF-16 is converted, in memory.
pub(super) fn narrowed(source: &Source) -> Result<Source> {
    let head = source.head(4)?;
    // The byte-order mark of UTF-8 only touches the title.
    if head.starts_with("\u{feff}".as_bytes()) || !text::needs_narrowing(&head) {
        return Ok(source.clone());
    }
    let narrow = text::narrowed(source.all()?);
    Ok(Source::in_memory(source.path().to_owned(), narrow))
}

/// Visits each line that is not blank, however the lines end.
pub(super) fn each_line(
    source: &Source,
    progress: &Progress,
    mut visit: impl FnMut(Line) -> ControlFlow<()>,
) -> Result<()> {
    let mut scan = Scan::new(source);
    let (mut offset, mut size, mut number) = (0, FIRST_BLOCK, 1);
    let mut follows_return = false;
    while offset < source.len() {
        progress.check()?;
        let left = source.len() - offset;
        let block = scan.bytes(offset, size.min(left) as usize)?;
        let mut start = 0;
        let ends = memchr::memchr2_iter(b'\n', b'\r', block);
        for end in ends.chain([block.len()]) {
            let ending = block.get(end).copied();
            let is_too_long = start == 0 && size == LARGEST_BLOCK;
            if ending.is_none() && left > size && !is_too_long {
                break;
            }
            let line = Line {
                number,
                text: trimmed(&block[start..end]),
                is_open: ending.is_none(),
            };
            if !line.text.is_empty() && visit(line).is_break() {
                return scan.finish();
            }
            let ends_pair = follows_return && start == end && ending == Some(b'\n');
            number += usize::from(ending.is_some() && !ends_pair);
            follows_return = ending == Some(b'\r');
            start = (end + 1).min(block.len());
        }
        offset += start as u64;
        size = (2 * size).min(LARGEST_BLOCK);
    }
    scan.finish()
}

/// DOS ends a text with Ctrl-Z.
fn trimmed(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\x1a").unwrap_or(line).trim_ascii_end()
}
