//! C binary: lines of 80 bytes and numbers of 4, with nothing between them.

use std::path::Path;

use super::{Integers, LINE, Reals, Stream};
use crate::error::{Error, Result};
use crate::formats::words::{WordFormat, padded_text};
use crate::model::{ByteOrder, Bytes, Precision};

pub(super) struct CBinary<'a> {
    path: &'a Path,
    bytes: Bytes,
    format: WordFormat,
    last_read: usize,
    position: usize,
}

impl<'a> CBinary<'a> {
    pub fn new(path: &'a Path, bytes: Bytes, order: ByteOrder) -> Self {
        Self { path, bytes, format: WordFormat { precision: Precision::Single, order }, last_read: 0, position: 0 }
    }

    fn take(&mut self, length: usize) -> Result<Bytes> {
        self.last_read = self.position;
        let taken = self.bytes.slice(self.position..self.position.saturating_add(length)).ok_or_else(|| {
            self.fault(&format!("{length} bytes are needed here, but the file ends at byte {}", self.bytes.len()))
        })?;
        self.position += length;
        Ok(taken)
    }

    fn words(&mut self, count: usize) -> Result<Bytes> {
        self.take(count.saturating_mul(self.format.size()))
    }
}

impl Stream for CBinary<'_> {
    fn line(&mut self) -> Result<String> {
        Ok(padded_text(&self.take(LINE)?))
    }

    fn at_end(&mut self) -> Result<bool> {
        Ok(matches!(&self.bytes[self.position..], b"" | b"\n" | b"\r\n"))
    }

    fn integer(&mut self) -> Result<i64> {
        let word = self.words(1)?;
        Ok(self.format.integer(&word, 0).unwrap_or_default())
    }

    fn integers(&mut self, count: usize) -> Result<Integers> {
        Ok(Integers::Stored(self.words(count)?, self.format.order))
    }

    fn reals(&mut self, count: usize) -> Result<Reals> {
        Ok(Reals { bytes: self.words(count)?, format: self.format })
    }

    fn fault(&self, cause: &str) -> Error {
        Error::at_byte(self.path, self.last_read as u64, cause)
    }
}
