//! Finds the datasets of a file: what lies between lines that hold `-1`.

use std::fmt::Display;
use std::ops::Range;
use std::sync::Arc;

use fringeview_model::{Bytes, Error, ErrorKind, Result};
use memchr::{memchr, memchr_iter, memmem, memrchr};

use super::binary::Binary;
use crate::source::Source;
use crate::text;

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
/// Delimiters and dataset numbers end by this column; data have ten.
const NUMBER_WIDTH: usize = 6;
const HEAD: u64 = 4096;

#[derive(Clone)]
pub(super) struct Dataset {
    source: Arc<Source>,
    pub number: u32,
    /// This runs from the line after the number to the closing delimiter.
    pub body: Range<usize>,
    pub binary: Option<Binary>,
}

/// Says what is wrong, and at which byte of a dataset's body.
pub(super) struct Fault {
    pub at: usize,
    pub cause: String,
    pub kind: ErrorKind,
}

impl Fault {
    pub fn damage(at: usize, cause: String) -> Self {
        Self {
            at,
            cause,
            kind: ErrorKind::Damaged,
        }
    }

    /// Marks the dataset as sound, but of a sort that is not read.
    pub fn unsupported(self) -> Self {
        Self {
            kind: ErrorKind::Unsupported,
            ..self
        }
    }
}

pub(super) type Parsed<T> = Result<T, Fault>;

impl Dataset {
    pub fn bytes(&self) -> Result<Bytes> {
        self.source
            .bytes(self.body.start as u64, self.body.len() as u64)
    }

    pub fn parse<T>(&self, parse: impl FnOnce(&[u8]) -> Parsed<T>) -> Result<T> {
        parse(&self.bytes()?).map_err(|fault| self.error(fault))
    }

    pub fn error(&self, fault: Fault) -> Error {
        error_at(
            &self.source,
            self.body.start + fault.at,
            format!("dataset {}: {}", self.number, fault.cause),
            fault.kind,
        )
    }
}

fn error_at(source: &Source, offset: usize, cause: impl Display, kind: ErrorKind) -> Error {
    match source.head(offset as u64) {
        Ok(before) => Error::at_line(
            source.path(),
            memchr_iter(b'\n', &before).count() + 1,
            cause,
        )
        .with_kind(kind),
        Err(error) => error,
    }
}

pub(super) struct Index {
    pub datasets: Vec<Dataset>,
    pub damage: Vec<Error>,
}

impl Index {
    pub fn of(source: &Source) -> Result<Self> {
        let mut source = Arc::new(source.clone());
        let mut text = source.all()?;
        if let Some(converted) = plain(&text) {
            source = Arc::new(Source::in_memory(source.path().to_owned(), converted));
            text = source.all()?;
        }
        let mut index = Self {
            datasets: Vec::new(),
            damage: Vec::new(),
        };
        let mut stray_text = None;
        let mut at = delimiter(&text, 0).map_or(text.len(), |line| line.end);
        while at < text.len() {
            let (line, start) = line_at(&text, at);
            if line.iter().all(|&byte| byte <= b' ') || delimiter(line, 0).is_some() {
                at = start;
                continue;
            }
            let Some((number, rest)) = dataset_number(line) else {
                stray_text.get_or_insert(at);
                at = delimiter(&text, start).map_or(text.len(), |line| line.end);
                continue;
            };
            let binary = rest.strip_prefix(b"b").or(rest.strip_prefix(b"B"));
            let binary = binary.and_then(|counts| Binary::find(counts, &text[start..]));
            let data_end = binary
                .as_ref()
                .map_or(start, |binary| start.saturating_add(binary.bytes.end));
            let Some(end) = delimiter(&text, data_end) else {
                index.damage.push(error_at(
                    &source,
                    at,
                    format!("the file ends inside dataset {number}"),
                    ErrorKind::Damaged,
                ));
                break;
            };
            index.datasets.push(Dataset {
                source: source.clone(),
                number,
                body: start..end.start,
                binary,
            });
            at = end.end;
        }
        if let Some(at) = stray_text {
            let cause = "text that belongs to no dataset";
            index
                .damage
                .push(error_at(&source, at, cause, ErrorKind::Damaged));
        }
        Ok(index)
    }
}

/// Returns whether a dataset starts the file, perhaps after a few lines of remarks.
pub(super) fn is_universal(source: &Source) -> bool {
    let Ok(head) = source.head(HEAD) else {
        return false;
    };
    let converted = plain(&head);
    let head = converted.as_deref().unwrap_or(&head);
    delimiter(head, 0).is_some_and(|first| {
        let is_remark = |line: &&[u8]| !line.contains(&0) && text::numbers(line).is_err();
        let filled = |text| {
            <[u8]>::split(text, |&byte| byte == b'\n').filter(|line| !line.trim_ascii().is_empty())
        };
        filled(&head[..first.start])
            .enumerate()
            .all(|(count, line)| count < 4 && is_remark(&line))
            && filled(&head[first.end..])
                .next()
                .and_then(dataset_number)
                .is_some()
    })
}

/// The text in single bytes with line feeds, where it is not so already.
fn plain(bytes: &Bytes) -> Option<Vec<u8>> {
    let is_wide = matches!(
        **bytes,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, _, 0, ..] | [0, _, 0, _, ..]
    );
    let narrow = if is_wide {
        text::narrowed(bytes.clone())
    } else {
        bytes.clone()
    };
    if !narrow[..narrow.len().min(HEAD as usize)].contains(&b'\n') {
        return Some(
            narrow
                .iter()
                .map(|&byte| if byte == b'\r' { b'\n' } else { byte })
                .collect(),
        );
    }
    is_wide.then(|| narrow.to_vec())
}

/// The line that starts here, and the start of the next.
pub(super) fn line_at(text: &[u8], start: usize) -> (&[u8], usize) {
    match memchr(b'\n', &text[start..]) {
        Some(length) => (&text[start..start + length], start + length + 1),
        None => (&text[start..], text.len()),
    }
}

/// The next delimiter line, where `from` counts as the start of a line.
fn delimiter(text: &[u8], from: usize) -> Option<Range<usize>> {
    let text = text.get(from..)?;
    memmem::find_iter(text, b"-1").find_map(|at| {
        if text.get(at + 2).is_some_and(|&next| next > b' ') {
            return None;
        }
        let earliest = at.saturating_sub(NUMBER_WIDTH + BYTE_ORDER_MARK.len());
        let start = earliest + memrchr(b'\n', &text[earliest..at]).map_or(0, |end| end + 1);
        let indent = text[start..at]
            .strip_prefix(BYTE_ORDER_MARK)
            .unwrap_or(&text[start..at]);
        if indent.len() + 2 > NUMBER_WIDTH || !indent.trim_ascii().is_empty() {
            return None;
        }
        // Two share a line where a file without a last line end was joined to another.
        let (rest, end) = line_at(text, at + 2);
        (rest.iter().all(|&byte| byte <= b' ') || rest.trim_ascii_end() == b"    -1")
            .then_some(from + start..from + end)
    })
}

/// The number, and what follows it on its line.
fn dataset_number(line: &[u8]) -> Option<(u32, &[u8])> {
    let word = line.trim_ascii_start();
    let (digits, rest) =
        word.split_at(word.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let in_place = line.len() - rest.len() <= NUMBER_WIDTH || rest.trim_ascii().is_empty();
    let number = std::str::from_utf8(digits).ok()?.parse().ok()?;
    (in_place && matches!(rest.first(), None | Some(..=b' ' | b'b' | b'B' | b'%')))
        .then_some((number, rest))
}
