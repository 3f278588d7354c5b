//! Files that are read as one, because data runs on from each into the next.

use std::path::Path;

use fringeview_model::{Bytes, Error, Result};

use crate::source::Source;

/// A [`Window`] reads at least this many bytes at a time.
const WINDOW: u64 = 4096;

#[derive(Clone)]
pub(crate) struct Volume {
    /// There is always at least one file.
    files: Vec<Source>,
    len: u64,
}

impl Volume {
    pub fn new(first: &Source, rest: &[Source]) -> Self {
        let files: Vec<Source> = std::iter::once(first).chain(rest).cloned().collect();
        Self {
            len: files.iter().map(Source::len).sum(),
            files,
        }
    }

    /// Returns the path of the first file.
    pub fn path(&self) -> &Path {
        self.files[0].path()
    }

    pub fn files(&self) -> &[Source] {
        &self.files
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Only a range that crosses from one file to another is copied.
    pub fn bytes(&self, offset: u64, count: u64) -> Result<Bytes> {
        let (first, mut offset) = self.locate(offset);
        if count <= self.files[first].len().saturating_sub(offset) || first + 1 == self.files.len()
        {
            return self.files[first].bytes(offset, count);
        }
        let mut joined = Vec::new();
        for (index, file) in self.files.iter().enumerate().skip(first) {
            let wanted = count - joined.len() as u64;
            let here = if index + 1 == self.files.len() {
                wanted
            } else {
                wanted.min(file.len() - offset)
            };
            if here > 0 {
                joined.extend_from_slice(&file.bytes(offset, here)?);
            }
            offset = 0;
        }
        Ok(Bytes::new(joined))
    }

    /// As [`Self::bytes`], for the numbers of a slab.
    pub fn table(&self, offset: u64, count: u64) -> Result<Bytes> {
        let (file, within) = self.locate(offset);
        if count <= self.files[file].len().saturating_sub(within) {
            return self.files[file].table(within, count);
        }
        self.bytes(offset, count)
    }

    pub fn error(&self, offset: u64, cause: impl std::fmt::Display) -> Error {
        let (file, offset) = self.locate(offset);
        Error::at_byte(self.files[file].path(), offset, cause)
    }

    fn locate(&self, mut offset: u64) -> (usize, u64) {
        let mut file = 0;
        while file + 1 < self.files.len() && offset >= self.files[file].len() {
            offset -= self.files[file].len();
            file += 1;
        }
        (file, offset)
    }
}

/// Serves many small reads from few, in constant memory.
pub(crate) struct Window<'a> {
    pub volume: &'a Volume,
    start: u64,
    held: Bytes,
}

impl<'a> Window<'a> {
    pub fn new(volume: &'a Volume) -> Self {
        Self {
            volume,
            start: 0,
            held: Bytes::new([]),
        }
    }

    pub fn get(&mut self, offset: u64, count: usize) -> Result<&[u8]> {
        if offset < self.start || offset + count as u64 > self.start + self.held.len() as u64 {
            let available = self.volume.len().saturating_sub(offset);
            self.held = self
                .volume
                .bytes(offset, WINDOW.min(available).max(count as u64))?;
            self.start = offset;
        }
        Ok(&self.held[(offset - self.start) as usize..][..count])
    }
}
