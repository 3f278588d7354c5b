//! A geometry or variable file as a sequence of lines and arrays, however it is encoded.

mod ascii;
mod binary;

use std::path::PathBuf;

pub(super) use binary::Binary;
use fringeview_model::{ByteOrder, Bytes, Column, Entities, Error, Precision, Result, Slab};
use rayon::prelude::*;

use crate::source::Source;
use crate::words::{WordFormat, padded_text};

/// The length of a line in a binary file.
pub(super) const LINE: usize = 80;

/// Says how numbers are held once they are parsed or computed.
const PARSED: WordFormat = WordFormat {
    precision: Precision::Double,
    order: ByteOrder::NATIVE,
};

pub(super) const BEGIN_STEP: &str = "BEGIN TIME STEP";
pub(super) const END_STEP: &str = "END TIME STEP";

/// Says where one step of a geometry or a variable is.
#[derive(Debug, Clone)]
pub(super) struct Place {
    pub path: PathBuf,
    /// In a file with several steps, this is the offset of the step's [`BEGIN_STEP`].
    pub start: Option<usize>,
    /// Where the next step starts, if the file's bytes are parsed as they are stored.
    end: Option<usize>,
    /// The file as it was when the case was read.
    source: Result<Source>,
}

impl Place {
    pub fn whole(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self {
            source: Source::open(&path),
            path,
            start: None,
            end: None,
        }
    }

    pub fn step(&self, start: usize, end: Option<usize>) -> Self {
        Self {
            start: Some(start),
            end,
            ..self.clone()
        }
    }

    pub fn source(&self) -> Result<&Source> {
        self.source.as_ref().map_err(Clone::clone)
    }

    /// Returns the file's bytes. Other steps than this one may be left out, and read as zeros.
    pub fn bytes(&self) -> Result<Bytes> {
        /// This is enough for the lines that tell the encoding, and for those around a step.
        const MARGIN: usize = 1 << 12;
        let source = self.source()?;
        match (self.start, self.end) {
            (Some(start), Some(end)) => {
                source.sparse(&[0..MARGIN, start.saturating_sub(MARGIN)..end + MARGIN])
            }
            _ => source.all(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Ascii,
    /// `mark` is the size of the length before and after each Fortran record, and 0 in C binary.
    Binary {
        order: ByteOrder,
        mark: usize,
    },
}

impl Encoding {
    /// What a geometry file may be. Nothing in C binary gives the byte order, so both are to be
    /// tried.
    pub fn candidates(head: &[u8]) -> Vec<Self> {
        let says = |start: usize, words: &str| {
            head.get(start..start + LINE)
                .is_some_and(|line| padded_text(line).to_lowercase().starts_with(words))
        };
        if says(0, "c binary") {
            return [ByteOrder::Little, ByteOrder::Big]
                .map(|order| Self::Binary { order, mark: 0 })
                .into();
        }
        let order = if head.first() == Some(&0) {
            ByteOrder::Big
        } else {
            ByteOrder::Little
        };
        let mark = [4, 8]
            .into_iter()
            .find(|&mark| says(mark, "fortran binary"));
        vec![mark.map_or(Self::Ascii, |mark| Self::Binary { order, mark })]
    }

    /// Text may hold more digits than single precision does.
    pub fn precision(self) -> Precision {
        if self == Self::Ascii {
            Precision::Double
        } else {
            Precision::Single
        }
    }

    /// `bytes` is the whole file.
    pub fn stream(self, place: &Place, bytes: Bytes) -> Box<dyn Stream + '_> {
        let start = place.start.unwrap_or(0);
        match self {
            Self::Ascii => Box::new(ascii::Ascii::new(place, bytes, start)),
            Self::Binary { order, mark } => {
                let format = WordFormat {
                    precision: Precision::Single,
                    order,
                };
                Box::new(
                    Binary::new(&place.path, bytes, format, mark).at(start.saturating_sub(mark)),
                )
            }
        }
    }
}

pub(super) trait Stream {
    /// The next line, even a blank one, trimmed.
    fn line(&mut self) -> Result<String>;

    /// Returns whether only padding is left. In text it also passes over blank lines.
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

    /// Passes over zero bytes that fill the rest of a binary file or step, and counts them.
    fn skip_padding(&mut self) -> usize {
        0
    }

    /// An error at what was read last.
    fn fault(&self, cause: &str) -> Error;

    /// Reads the next line only if it is this keyword.
    fn accept(&mut self, keyword: &str) -> bool;

    /// The first count or number that was not 0. In the right byte order it is small.
    fn first_integer(&self) -> u32 {
        0
    }

    /// The next line in lower case with single blanks; `None` at the end of the file or the step.
    fn keyword(&mut self) -> Result<Option<String>> {
        if self.at_end()? {
            return Ok(None);
        }
        Ok(Some(as_keyword(&self.line()?)).filter(|keyword| keyword != "end time step"))
    }

    fn count(&mut self) -> Result<usize> {
        let count = self.integer()?;
        usize::try_from(count).map_err(|_| self.fault(&format!("a count of {count} is negative")))
    }

    /// The first line that describes the file or the step, after any that say how it is stored.
    fn description(&mut self) -> Result<String> {
        for wrapper in ["c binary", "fortran binary", "begin time step"] {
            self.accept(wrapper);
        }
        self.line()
    }

    fn unexpected(&self, found: &str, wanted: &str) -> Error {
        let found: String = found
            .chars()
            .take(24)
            .map(|c| if c.is_ascii_graphic() { c } else { ' ' })
            .collect();
        self.fault(&format!(
            "expected {wanted}, but found \"{}\"",
            found.trim()
        ))
    }
}

/// Puts a line in lower case with single blanks, and drops its comment.
pub(super) fn as_keyword(line: &str) -> String {
    line.split('#')
        .next()
        .unwrap_or_default()
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_lowercase()
}

/// Whole numbers that are decoded only when they are needed.
#[derive(Clone)]
pub(super) enum Integers {
    Stored(Bytes, ByteOrder),
    /// The numbers are held as native `f64`.
    Parsed(Bytes),
}

impl Integers {
    pub fn listed(numbers: impl IntoIterator<Item = i64>) -> Self {
        Self::Parsed(Bytes::of_numbers(
            numbers.into_iter().map(|number| number as f64).collect(),
        ))
    }

    /// The error is a number that is not whole.
    fn of_parsed(numbers: Bytes) -> Result<Self, f64> {
        let words = numbers.as_chunks().0.par_iter().with_min_len(1 << 16);
        match words
            .map(|word| f64::from_ne_bytes(*word))
            .find_first(|&number| number as i64 as f64 != number)
        {
            Some(number) => Err(number),
            None => Ok(Self::Parsed(numbers)),
        }
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Stored(bytes, _) => bytes.len() / 4,
            Self::Parsed(bytes) => bytes.len() / 8,
        }
    }

    pub fn to_vec(&self) -> Vec<i64> {
        self.map(|number| number)
    }

    pub fn map<T: Send>(&self, convert: impl Fn(i64) -> T + Sync) -> Vec<T> {
        fn each<const SIZE: usize, T: Send>(
            bytes: &[u8],
            decode: impl Fn([u8; SIZE]) -> T + Sync,
        ) -> Vec<T> {
            bytes
                .as_chunks()
                .0
                .par_iter()
                .with_min_len(1 << 16)
                .map(|word| decode(*word))
                .collect()
        }
        match self {
            Self::Stored(bytes, ByteOrder::Little) => {
                each(bytes, |word| convert(i32::from_le_bytes(word).into()))
            }
            Self::Stored(bytes, ByteOrder::Big) => {
                each(bytes, |word| convert(i32::from_be_bytes(word).into()))
            }
            Self::Parsed(bytes) => each(bytes, |word| convert(f64::from_ne_bytes(word) as i64)),
        }
    }

    /// Numbers that count from 1 among `count` things, as indices from `first` on. The error is the
    /// position and the value of the first that is out of range.
    pub fn indices(&self, first: usize, count: usize) -> Result<Vec<u32>, (usize, i64)> {
        let inside = |number: i64| (1..=count as i64).contains(&number);
        let indices = self.map(|number| {
            if inside(number) {
                (first + number as usize - 1) as u32
            } else {
                u32::MAX
            }
        });
        if !indices
            .par_chunks(1 << 16)
            .any(|indices| indices.contains(&u32::MAX))
        {
            return Ok(indices);
        }
        Err(self
            .to_vec()
            .into_iter()
            .enumerate()
            .find(|&(_, number)| !inside(number))
            .unwrap_or_default())
    }
}

#[derive(Clone)]
pub(super) struct Reals {
    bytes: Bytes,
    format: WordFormat,
}

impl Reals {
    pub fn parsed(values: Vec<f64>) -> Self {
        Self {
            bytes: Bytes::of_numbers(values),
            format: PARSED,
        }
    }

    pub fn values(&self) -> impl ExactSizeIterator<Item = f64> {
        self.format.reals(&self.bytes)
    }

    /// One whole component after another; `order` says which of them each column is.
    pub fn planar(self, rows: usize, order: &[usize]) -> Slab {
        self.table(rows, 1, order.iter().map(|stored| stored * rows))
    }

    /// Rows of `width` adjacent numbers; `order` says which of them each column is.
    pub fn interleaved(self, rows: usize, width: usize, order: &[usize]) -> Slab {
        self.table(rows, width, order.iter().copied())
    }

    fn table(self, rows: usize, stride: usize, columns: impl Iterator<Item = usize>) -> Slab {
        let packed = Slab::packed(
            Entities::Run(0..rows),
            self.bytes,
            self.format.number(),
            self.format.order,
            stride,
        );
        Slab {
            columns: columns.map(Column::At).collect(),
            ..packed
        }
    }
}
