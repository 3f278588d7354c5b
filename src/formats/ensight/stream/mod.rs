//! A geometry or variable file as a sequence of lines and arrays, however it is encoded.

mod ascii;
mod binary;

use std::path::Path;

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::formats::words::{WordFormat, padded_text};
use crate::model::{ByteOrder, Bytes, Column, Entities, Precision, Slab};

/// The length of a line in a binary file.
const LINE: usize = 80;

/// How numbers are held once they are parsed or computed.
const PARSED: WordFormat = WordFormat { precision: Precision::Double, order: ByteOrder::NATIVE };

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Ascii,
    CBinary(ByteOrder),
}

impl Encoding {
    /// What a geometry file may be. Nothing in it gives the byte order, so both are to be tried.
    pub fn candidates(head: &[u8]) -> Result<&'static [Self], &'static str> {
        let says = |start: usize, words: &str| {
            head.get(start..start + LINE).is_some_and(|line| padded_text(line).to_lowercase().starts_with(words))
        };
        if says(0, "c binary") {
            Ok(&[Self::CBinary(ByteOrder::Little), Self::CBinary(ByteOrder::Big)])
        } else if says(4, "fortran binary") || says(8, "fortran binary") {
            Err("EnSight Fortran binary files are not read yet, only C binary and ASCII")
        } else {
            Ok(&[Self::Ascii])
        }
    }

    /// Text may hold more digits than single precision does.
    pub fn precision(self) -> Precision {
        if self == Self::Ascii { Precision::Double } else { Precision::Single }
    }

    pub fn stream(self, path: &Path, bytes: Bytes) -> Box<dyn Stream + '_> {
        match self {
            Self::Ascii => Box::new(ascii::Ascii::new(path, bytes)),
            Self::CBinary(order) => Box::new(binary::CBinary::new(path, bytes, order)),
        }
    }
}

pub(super) trait Stream {
    /// The next line, even a blank one, trimmed.
    fn line(&mut self) -> Result<String>;

    /// Whether only padding is left. In text it also passes over blank lines.
    fn at_end(&mut self) -> Result<bool>;

    /// A number that stands alone: a count, or a part's number.
    fn integer(&mut self) -> Result<i64>;

    fn integers(&mut self, count: usize) -> Result<Integers>;

    fn reals(&mut self, count: usize) -> Result<Reals>;

    /// How many numbers there are before the next keyword, where the encoding can tell.
    fn numbers_left(&mut self) -> Result<Option<usize>> {
        Ok(None)
    }

    /// Passes over the numbers before the next keyword, where the encoding can tell where they end.
    fn skip_numbers(&mut self) -> bool {
        false
    }

    /// An error at what was read last.
    fn fault(&self, cause: &str) -> Error;

    /// The next line in lower case with single blanks; `None` at the end.
    fn keyword(&mut self) -> Result<Option<String>> {
        if self.at_end()? {
            return Ok(None);
        }
        Ok(Some(self.line()?.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()))
    }

    fn count(&mut self) -> Result<usize> {
        let count = self.integer()?;
        usize::try_from(count).map_err(|_| self.fault(&format!("a count of {count} is negative")))
    }

    /// A line that describes the file, of which only the wrapper of a file set has a meaning.
    fn description(&mut self) -> Result<String> {
        match self.line()? {
            line if line.eq_ignore_ascii_case("BEGIN TIME STEP") => {
                Err(self.fault("file sets, with steps wrapped in BEGIN TIME STEP, are not read yet"))
            }
            line => Ok(line),
        }
    }

    fn unexpected(&self, found: &str, wanted: &str) -> Error {
        let found: String = found.chars().take(24).map(|c| if c.is_ascii_graphic() { c } else { ' ' }).collect();
        self.fault(&format!("expected {wanted}, but found \"{}\"", found.trim()))
    }
}

/// Whole numbers that are decoded only when they are needed.
#[derive(Clone)]
pub(super) enum Integers {
    Stored(Bytes, ByteOrder),
    /// As native `f64`.
    Parsed(Bytes),
}

impl Integers {
    pub fn map<T: Send>(&self, convert: impl Fn(i64) -> T + Sync) -> Vec<T> {
        fn each<const SIZE: usize, T: Send>(bytes: &[u8], decode: impl Fn([u8; SIZE]) -> T + Sync) -> Vec<T> {
            bytes.as_chunks().0.par_iter().with_min_len(1 << 16).map(|word| decode(*word)).collect()
        }
        match self {
            Self::Stored(bytes, ByteOrder::Little) => each(bytes, |word| convert(i32::from_le_bytes(word).into())),
            Self::Stored(bytes, ByteOrder::Big) => each(bytes, |word| convert(i32::from_be_bytes(word).into())),
            Self::Parsed(bytes) => each(bytes, |word| convert(f64::from_ne_bytes(word) as i64)),
        }
    }

    /// Numbers that count from 1 among `count` things, as indices from `first` on. The error is the
    /// position and the value of the first that is out of range.
    pub fn indices(&self, first: usize, count: usize) -> Result<Vec<u32>, (usize, i64)> {
        let inside = |number: i64| (1..=count as i64).contains(&number);
        let indices = self.map(|number| if inside(number) { (first + number as usize - 1) as u32 } else { u32::MAX });
        if !indices.contains(&u32::MAX) {
            return Ok(indices);
        }
        Err(self.map(|number| number).into_iter().enumerate().find(|&(_, number)| !inside(number)).unwrap_or_default())
    }
}

#[derive(Clone)]
pub(super) struct Reals {
    bytes: Bytes,
    format: WordFormat,
}

impl Reals {
    pub fn parsed(values: Vec<f64>) -> Self {
        Self { bytes: Bytes::of_numbers(values), format: PARSED }
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = f64> {
        self.format.reals(&self.bytes)
    }

    /// Gold stores one whole component after another; `order` says which of them each column is.
    pub fn into_slab(self, entities: Entities, order: &[usize]) -> Slab {
        let columns = order.iter().map(|stored| Column::At(stored * entities.len())).collect();
        Slab { columns, ..Slab::packed(entities, self.bytes, self.format.number(), self.format.order, 1) }
    }
}
