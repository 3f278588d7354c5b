//! The top level of a file: chunks one after another, each plain or a zlib stream of unstated
//! length.

use std::path::Path;

use flate2::{Decompress, FlushDecompress, Status};
use fringeview_model::{ByteOrder, Bytes, Error, ErrorKind, Precision, Result};

use super::chunk::{HEAD, Tree};
use super::tag;
use crate::source::Source;
use crate::words::WordFormat;

/// The first byte of a zlib stream. No plain top-level chunk starts with it.
const ZLIB: u8 = 0x78;
/// Enough of a state to hold its header.
const PREVIEW: usize = 128;
const INFLATE_STEP: usize = 1 << 18;

pub(super) struct Archive {
    source: Source,
    words: WordFormat,
}

/// Says where a top-level chunk lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry {
    pub offset: u64,
    pub end: u64,
    pub compressed: bool,
}

impl Archive {
    pub const FIRST_CHUNK: u64 = 4;

    pub fn recognise(source: &Source) -> Result<Option<Self>> {
        let head = source.head(Self::FIRST_CHUNK)?;
        let formats = [ByteOrder::Little, ByteOrder::Big].map(|order| WordFormat {
            precision: Precision::Single,
            order,
        });
        let words = formats
            .into_iter()
            .find(|words| words.integer(&head, 0) == Some(tag::SIGNATURE.into()));
        Ok(words.map(|words| Self {
            source: source.clone(),
            words,
        }))
    }

    pub fn path(&self) -> &Path {
        self.source.path()
    }

    pub fn words(&self) -> WordFormat {
        self.words
    }

    pub fn len(&self) -> u64 {
        self.source.len()
    }

    /// Finds the end of the chunk at `offset`, and gives its first bytes.
    pub fn preview(&self, offset: u64) -> Result<(Entry, Tree)> {
        let head = self
            .source
            .bytes(offset, (self.len() - offset).min(PREVIEW as u64))?;
        let (entry, head) = if head.first() == Some(&ZLIB) {
            let (head, end) = self.inflate(offset, PREVIEW)?;
            (
                Entry {
                    offset,
                    end,
                    compressed: true,
                },
                head,
            )
        } else {
            let size = self
                .size(&head)
                .filter(|size| offset + size <= self.len())
                .ok_or_else(|| self.cut(offset))?;
            (
                Entry {
                    offset,
                    end: offset + size,
                    compressed: false,
                },
                head.slice(0..size as usize).unwrap_or(head),
            )
        };
        Ok((entry, self.tree(entry, &head)?))
    }

    pub fn load(&self, entry: Entry) -> Result<Tree> {
        let bytes = match entry.compressed {
            true => self.inflate(entry.offset, usize::MAX)?.0,
            false => self.source.bytes(entry.offset, entry.end - entry.offset)?,
        };
        self.tree(entry, &bytes)
    }

    fn tree(&self, entry: Entry, bytes: &Bytes) -> Result<Tree> {
        let (tag, payload) = self
            .words
            .integer(bytes, 0)
            .zip(bytes.slice(HEAD..bytes.len()))
            .ok_or_else(|| self.cut(entry.offset))?;
        let (path, words) = (self.path().into(), self.words);
        Ok(Tree {
            path,
            words,
            tag: tag as u32,
            payload,
            offset: entry.offset,
            inflated: entry.compressed,
        })
    }

    /// Returns the size of the chunk that starts with these bytes, its tag and size included.
    fn size(&self, head: &[u8]) -> Option<u64> {
        self.words
            .integer(head, 1)
            .map(|size| u64::from(size as u32) + HEAD as u64)
    }

    /// The first `keep` bytes of a stream, and where it ends. Memory grows with what is really
    /// inflated, and never beyond the size that the chunk declares.
    fn inflate(&self, offset: u64, keep: usize) -> Result<(Bytes, u64)> {
        let damaged = |cause: &str| {
            Error::at_byte(self.path(), offset, format!("a compressed chunk {cause}"))
        };
        let (mut inflater, mut buffer, mut kept) =
            (Decompress::new(true), vec![0; INFLATE_STEP], Vec::new());
        loop {
            let (read, written) = (inflater.total_in(), inflater.total_out());
            let input = self.source.bytes(
                offset + read,
                (self.len() - offset - read).min(INFLATE_STEP as u64),
            )?;
            let status = inflater.decompress(&input, &mut buffer, FlushDecompress::None);
            let ended = status.map_err(|_| damaged("is damaged"))? == Status::StreamEnd;
            let fresh = ((inflater.total_out() - written) as usize).min(keep - kept.len());
            kept.try_reserve(fresh)
                .map_err(|_| damaged("does not fit in memory").with_kind(ErrorKind::Unsupported))?;
            kept.extend_from_slice(&buffer[..fresh]);
            let (size, total) = (self.size(&kept), inflater.total_out());
            if size.is_some_and(|size| total > size) || ended && size != Some(total) {
                return Err(damaged("does not inflate to the size that it declares"));
            } else if ended {
                return Ok((Bytes::new(kept), offset + inflater.total_in()));
            } else if (inflater.total_in(), total) == (read, written) {
                return Err(self.cut(offset));
            }
        }
    }

    fn cut(&self, offset: u64) -> Error {
        Error::at_byte(
            self.path(),
            offset,
            "the file ends inside the chunk that starts here",
        )
    }
}
