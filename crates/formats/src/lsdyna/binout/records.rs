//! Finds the arrays of one LSDA file, which is a header and then records with no padding.
//!
//! There are two ways. The solver writes an index after nearly every output time, and following
//! their chain leaves most of a large file untouched. Where the chain is broken or stops short of
//! the end, as in a file that is being written, the records themselves are walked from the start.

use fringeview_model::{ByteOrder, Error, Progress, Result};

use super::array::{Type, unsigned};
use crate::source::{Scan, Source};

pub(super) const FOLDER: u64 = 2;
pub(super) const ARRAY: u64 = 3;
pub(super) const ENTRY: u64 = 4;
pub(super) const INDEX: u64 = 5;
pub(super) const INDEX_END: u64 = 6;
pub(super) const FIRST_INDEX: u64 = 7;

const LONGEST_PATH: usize = 255;
/// A longer index is not held in memory. The records are walked instead.
const LONGEST_INDEX: u64 = 1 << 28;

/// Gives the widths in bytes of the fields of a record.
#[derive(Debug, Clone, Copy)]
pub(super) struct Header {
    length: usize,
    offset: usize,
    pub order: ByteOrder,
}

impl Header {
    const BYTES: u64 = 8;

    /// Returns `None` for a file that is not LSDA.
    pub fn of(source: &Source) -> Result<Option<Self>> {
        let head = source.head(Self::BYTES)?;
        let [
            8,
            length @ (4 | 8),
            offset @ (4 | 8),
            1,
            1,
            order @ (0 | 1),
            0,
            0,
        ] = head[..]
        else {
            return Ok(None);
        };
        Ok(Some(Self {
            length: length.into(),
            offset: offset.into(),
            order: match order {
                0 => ByteOrder::Big,
                _ => ByteOrder::Little,
            },
        }))
    }

    fn before_body(&self) -> usize {
        self.length + 1
    }

    /// An array's body starts with its type and the length of its name.
    pub fn before_name(&self) -> usize {
        self.before_body() + 2
    }

    /// Returns the length and the kind of the record that `bytes` start with.
    #[inline]
    pub fn record(&self, bytes: &[u8]) -> (u64, u64) {
        let length = unsigned(&bytes[..self.length], self.order);
        (length, bytes[self.length].into())
    }

    /// Returns the type and the length of the name of the array that `bytes` start with.
    pub fn array_start(&self, bytes: &[u8]) -> (Option<Type>, usize) {
        let body = &bytes[self.before_body()..];
        (Type::of_code(body[0].into()), body[1].into())
    }
}

/// Describes an array as it is found.
pub(super) struct Found<'a> {
    pub name: &'a [u8],
    pub offset: u64,
    pub stored: Type,
    pub count: usize,
}

pub(super) trait Visitor {
    /// The arrays that follow are in this folder, whose path has no slash at either end.
    fn folder(&mut self, path: &[u8]);

    fn array(&mut self, found: Found);

    fn has_enough(&self) -> bool {
        false
    }
}

/// Applies a record that changes the folder. Returns false where it makes no sense.
fn change_folder(path: &mut Vec<u8>, change: &[u8]) -> bool {
    if change.starts_with(b"/") {
        path.clear();
    }
    for step in change.split(|&byte| byte == b'/') {
        match step {
            b"" | b"." => {}
            b".." if path.is_empty() => return false,
            b".." => path.truncate(path.iter().rposition(|&byte| byte == b'/').unwrap_or(0)),
            _ => {
                if !path.is_empty() {
                    path.push(b'/');
                }
                path.extend_from_slice(step);
            }
        }
    }
    path.len() <= LONGEST_PATH && !change.iter().any(u8::is_ascii_control)
}

/// Visits all that the indexes list. Returns false where they do not account for the whole file;
/// what was visited must then be forgotten.
pub(super) fn follow_indexes(
    scan: &mut Scan,
    header: Header,
    visitor: &mut impl Visitor,
    progress: &Progress,
) -> Result<bool> {
    let len = scan.source().len();
    let pointer_record = header.before_body() + header.offset;
    let mut covered = Header::BYTES + pointer_record as u64;
    if covered > len {
        return Ok(false);
    }
    let first = scan.bytes(Header::BYTES, pointer_record)?;
    if header.record(first) != (pointer_record as u64, FIRST_INDEX) {
        return Ok(false);
    }
    let mut next = unsigned(&first[header.before_body()..], header.order);
    let mut path = Vec::new();
    while covered < len {
        progress.check()?;
        if next < covered || next > len - header.before_body() as u64 {
            return Ok(false);
        }
        let (length, kind) = header.record(scan.bytes(next, header.before_body())?);
        let shortest = (header.before_body() + pointer_record) as u64;
        if kind != INDEX || length < shortest || length > LONGEST_INDEX.min(len - next) {
            return Ok(false);
        }
        let body = &scan.bytes(next, length as usize)?[header.before_body()..];
        let (entries, end) = body.split_at(body.len() - pointer_record);
        if header.record(end) != (pointer_record as u64, INDEX_END)
            || visit_entries(entries, header, covered..next, &mut path, visitor).is_none()
        {
            return Ok(false);
        }
        covered = next + length;
        next = unsigned(&end[header.before_body()..], header.order);
    }
    Ok(true)
}

/// Visits the arrays of one index, which must lie in `span`. Returns `None` where it is damaged.
fn visit_entries(
    mut entries: &[u8],
    header: Header,
    span: std::ops::Range<u64>,
    path: &mut Vec<u8>,
    visitor: &mut impl Visitor,
) -> Option<()> {
    let mut room = span.end - span.start;
    let mut has_folder = false;
    while !entries.is_empty() {
        let (length, kind) = header.record(entries.get(..header.before_body())?);
        let (record, rest) = entries.split_at_checked(usize::try_from(length).ok()?)?;
        let body = record.get(header.before_body()..)?;
        entries = rest;
        if kind == FOLDER && (has_folder || body.starts_with(b"/")) && change_folder(path, body) {
            has_folder = true;
            visitor.folder(path);
            continue;
        }
        if kind != ENTRY || !has_folder {
            return None;
        }
        let name_length = body.len().checked_sub(1 + header.offset + header.length)?;
        let (name, fields) = body.split_at(name_length);
        let stored = Type::of_code(fields[0].into())?;
        let (offset, count) = fields[1..].split_at(header.offset);
        let (offset, count) = (
            unsigned(offset, header.order),
            unsigned(count, header.order),
        );
        let size = count.checked_mul(stored.size() as u64)?;
        let size = size.checked_add((header.before_name() + name.len()) as u64)?;
        room = room.checked_sub(size)?;
        if name.len() > u8::MAX.into() || offset < span.start || offset > span.end - size {
            return None;
        }
        visitor.array(Found {
            name,
            offset,
            stored,
            count: usize::try_from(count).ok()?,
        });
    }
    Some(())
}

/// Visits the arrays from the start. Returns the fault that ended the walk early, if any.
pub(super) fn walk(
    scan: &mut Scan,
    header: Header,
    visitor: &mut impl Visitor,
    progress: &Progress,
) -> Result<Option<Error>> {
    const CUT: &str = "the file ends within a record, as it is still being written or was cut";
    let source = scan.source();
    let (mut offset, mut path) = (Header::BYTES, Vec::new());
    while offset < source.len() && !visitor.has_enough() {
        progress.check()?;
        let fault = |cause: &str| Ok(Some(Error::at_byte(source.path(), offset, cause)));
        let left = source.len() - offset;
        if left < header.before_body() as u64 {
            return fault(CUT);
        }
        let (length, kind) = header.record(scan.bytes(offset, header.before_body())?);
        if !matches!(kind, FOLDER | ARRAY | INDEX | FIRST_INDEX) {
            return fault(&format!("a record has the unknown kind {kind}"));
        }
        // An index gets its length only once it is whole.
        if length > left || (kind, length) == (INDEX, 0) {
            return fault(CUT);
        }
        if length < header.before_body() as u64 {
            return fault(&format!("a record cannot be {length} bytes long"));
        }
        let start = length.min((header.before_name() + LONGEST_PATH) as u64) as usize;
        if kind == FOLDER {
            let change = &scan.bytes(offset, start)?[header.before_body()..];
            if length > start as u64 || !change_folder(&mut path, change) {
                return fault("a record names no possible folder");
            }
            visitor.folder(&path);
        } else if kind == ARRAY {
            match array_in(scan.bytes(offset, start)?, header, offset, length) {
                Some(found) => visitor.array(found),
                None => return fault("an array's type, name and length do not agree"),
            }
        }
        offset += length;
    }
    Ok(None)
}

/// `start` holds the record at least as far as its name.
fn array_in(start: &[u8], header: Header, offset: u64, length: u64) -> Option<Found<'_>> {
    let (before_name, rest) = start.split_at_checked(header.before_name())?;
    let (stored, name_length) = header.array_start(before_name);
    let (stored, name) = (stored?, rest.get(..name_length)?);
    let bytes = usize::try_from(length).ok()? - before_name.len() - name.len();
    bytes.is_multiple_of(stored.size()).then_some(Found {
        name,
        offset,
        stored,
        count: bytes / stored.size(),
    })
}
