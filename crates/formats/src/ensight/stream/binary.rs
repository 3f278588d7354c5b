//! Binary: lines of 80 bytes and arrays of numbers, bare as C writes them or in Fortran's records.
//!
//! Writers group arrays into records as they like, so an array may share a record or span several.

use std::path::Path;

use fringeview_model::{Bytes, Error, Precision, Result};

use super::{END_STEP, Integers, LINE, PARSED, Reals, Stream, as_keyword};
use crate::words::{WordFormat, padded_text};

#[derive(Clone)]
pub(in super::super) struct Binary<'a> {
    path: &'a Path,
    bytes: Bytes,
    /// This is the format of the reals. Integers have 4 bytes.
    format: WordFormat,
    /// Whether the bytes are the numbers of a text, integers among them, already parsed.
    parsed: bool,
    mark: usize,
    last_read: usize,
    position: usize,
    left_in_record: usize,
    first_integer: u32,
}

impl<'a> Binary<'a> {
    /// `mark` is the size of a Fortran record's length, or 0.
    pub fn new(path: &'a Path, bytes: Bytes, format: WordFormat, mark: usize) -> Self {
        Self {
            path,
            bytes,
            format,
            parsed: false,
            mark,
            last_read: 0,
            position: 0,
            left_in_record: 0,
            first_integer: 0,
        }
    }

    pub fn of_text(path: &'a Path, numbers: Vec<f64>) -> Self {
        Self {
            parsed: true,
            ..Self::new(path, Bytes::of_numbers(numbers), PARSED, 0)
        }
    }

    pub fn at(self, position: usize) -> Self {
        Self {
            position: position.min(self.bytes.len()),
            ..self
        }
    }

    pub fn precision(&self) -> Precision {
        self.format.precision
    }

    pub fn is_text(&self) -> bool {
        self.parsed
    }

    pub fn has_records(&self) -> bool {
        self.mark > 0
    }

    pub fn bytes_left(&self) -> usize {
        self.bytes.len() - self.position
    }

    /// Fails inside a record.
    pub fn end_record(&self) -> Result<()> {
        match self.left_in_record {
            0 => Ok(()),
            left => Err(self.fault(&format!(
                "the record is {left} bytes longer than its content should be"
            ))),
        }
    }

    pub fn skip_rest_of_record(&mut self) -> Result<()> {
        self.take(self.left_in_record).map(drop)
    }

    /// The length in the mark at `offset`. It is negative in the pieces of a record of over 2 GB.
    fn record_length(&self, offset: usize) -> Option<usize> {
        let precision = if self.mark == 4 {
            Precision::Single
        } else {
            Precision::Double
        };
        let length = WordFormat {
            precision,
            ..self.format
        }
        .integer(self.bytes.get(offset..)?, 0)?;
        usize::try_from(length.unsigned_abs()).ok()
    }

    fn skip_empty_records(&mut self) {
        while self.has_records() && self.left_in_record == 0 && self.bytes_left() >= 2 * self.mark {
            if self.bytes[self.position..][..2 * self.mark]
                .iter()
                .any(|&byte| byte != 0)
            {
                return;
            }
            self.position += 2 * self.mark;
        }
    }

    fn enter_record(&mut self) -> Result<()> {
        if self.left_in_record > 0 {
            return Ok(());
        }
        self.skip_empty_records();
        self.last_read = self.position;
        let length = self
            .record_length(self.position)
            .filter(|&length| length > 0);
        let closes = |&length: &usize| {
            self.record_length((self.position + self.mark).saturating_add(length)) == Some(length)
        };
        self.left_in_record = length
            .filter(closes)
            .ok_or_else(|| self.fault("a Fortran record is cut short or damaged"))?;
        self.position += self.mark;
        Ok(())
    }

    fn take(&mut self, length: usize) -> Result<Bytes> {
        self.last_read = self.position;
        if length > self.bytes_left() {
            let end = self.bytes.len();
            return Err(self.fault(&format!(
                "{length} bytes are needed here, but the file ends at byte {end}"
            )));
        }
        if !self.has_records() || length == 0 {
            return Ok(self.advance(length));
        }
        let mut joined = Vec::new();
        while joined.len() < length {
            self.enter_record()?;
            let piece = self.advance(self.left_in_record.min(length - joined.len()));
            self.left_in_record -= piece.len();
            self.position += if self.left_in_record == 0 {
                self.mark
            } else {
                0
            };
            if piece.len() == length {
                return Ok(piece);
            }
            joined.extend_from_slice(&piece);
        }
        Ok(Bytes::new(joined))
    }

    /// The caller has checked that there are that many bytes.
    fn advance(&mut self, length: usize) -> Bytes {
        self.position += length;
        self.bytes
            .slice(self.position - length..self.position)
            .unwrap_or_else(|| Bytes::new([]))
    }
}

impl Stream for Binary<'_> {
    fn line(&mut self) -> Result<String> {
        if !self.has_records() {
            return Ok(padded_text(&self.take(LINE)?));
        }
        self.end_record()?;
        self.enter_record()?;
        if self.left_in_record > LINE {
            return Err(self.fault(&format!(
                "expected a line, but found a record of {} bytes",
                self.left_in_record
            )));
        }
        Ok(padded_text(&self.take(self.left_in_record)?))
    }

    fn at_end(&mut self) -> Result<bool> {
        self.skip_empty_records();
        Ok(matches!(
            &self.bytes[self.position..],
            b"" | b"\n" | b"\r\n"
        ))
    }

    fn integer(&mut self) -> Result<i64> {
        let number = self.integers(1)?.to_vec()[0];
        if self.first_integer == 0 {
            self.first_integer = number as u32;
        }
        Ok(number)
    }

    fn integers(&mut self, count: usize) -> Result<Integers> {
        if !self.parsed {
            return Ok(Integers::Stored(
                self.take(count.saturating_mul(4))?,
                self.format.order,
            ));
        }
        Integers::of_parsed(self.reals(count)?.bytes)
            .map_err(|number| self.fault(&format!("{number} is not whole")))
    }

    fn reals(&mut self, count: usize) -> Result<Reals> {
        Ok(Reals {
            bytes: self.take(count.saturating_mul(self.format.size()))?,
            format: self.format,
        })
    }

    fn accept(&mut self, keyword: &str) -> bool {
        let mut ahead = self.clone();
        let found = ahead.line().is_ok_and(|line| as_keyword(&line) == keyword);
        if found {
            *self = ahead;
        }
        found
    }

    fn skip_padding(&mut self) -> usize {
        const DISK_BLOCK: usize = 512;
        let (before, rest) = self.bytes.split_at(self.position);
        let length = rest.iter().take_while(|&&byte| byte == 0).count();
        let is_last = length == rest.len() || rest[length..].starts_with(END_STEP.as_bytes());
        // Zeros that go on from zeros may be the rest of an array that is longer than it should be.
        let is_deliberate = !before.ends_with(&[0; 4])
            || length.is_multiple_of(LINE)
            || self.bytes.len().is_multiple_of(DISK_BLOCK);
        if !is_last || !is_deliberate || self.left_in_record > 0 {
            return 0;
        }
        self.position += length;
        length
    }

    fn first_integer(&self) -> u32 {
        self.first_integer
    }

    fn fault(&self, cause: &str) -> Error {
        if self.parsed {
            Error::damaged(self.path, cause)
        } else {
            Error::at_byte(self.path, self.last_read as u64, cause)
        }
    }
}
