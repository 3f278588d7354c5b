//! An array of a binout: where it lies, and how its numbers are stored.

use fringeview_model::{ByteOrder, Error, Result};

use super::records::{ARRAY, Header};
use crate::source::{Scan, Source};
use crate::words::padded_text;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Type {
    Text,
    Signed(u8),
    Unsigned(u8),
    Single,
    Double,
}

impl Type {
    pub fn of_code(code: u64) -> Option<Self> {
        Some(match code {
            1 => Self::Text,
            2..=4 => Self::Signed(1 << (code - 1)),
            5..=8 => Self::Unsigned(1 << (code - 5)),
            9 => Self::Single,
            10 => Self::Double,
            _ => return None,
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::Text => 1,
            Self::Signed(size) | Self::Unsigned(size) => size.into(),
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Self::Signed(_) | Self::Unsigned(_))
    }

    fn integer(self, bits: u64) -> i64 {
        let unused = 64 - 8 * self.size() as u32;
        match self {
            Self::Signed(_) => (bits << unused) as i64 >> unused,
            _ => bits as i64,
        }
    }

    fn real(self, bits: u64) -> f64 {
        match self {
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
            Self::Signed(_) => self.integer(bits) as f64,
            Self::Unsigned(_) | Self::Text => bits as f64,
        }
    }
}

/// Decodes up to eight bytes.
#[inline]
pub(super) fn unsigned(bytes: &[u8], order: ByteOrder) -> u64 {
    let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
    match (order, <[u8; 8]>::try_from(bytes)) {
        (ByteOrder::Little, Ok(word)) => u64::from_le_bytes(word),
        (ByteOrder::Little, Err(_)) => bytes.iter().rev().fold(0, push),
        (ByteOrder::Big, _) => bytes.iter().fold(0, push),
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Array<'a> {
    /// The name in its record, which lacks any folder.
    pub name: &'a [u8],
    pub file: usize,
    /// The offset of its record.
    pub offset: u64,
    pub stored: Type,
    pub count: usize,
}

#[derive(Clone)]
pub(super) struct File {
    pub source: Source,
    pub header: Header,
}

/// Reads arrays from the files of a binout.
pub(super) struct ArrayReader<'a> {
    files: &'a [File],
    scans: Vec<Scan<'a>>,
}

impl<'a> ArrayReader<'a> {
    pub fn new(files: &'a [File]) -> Self {
        let scans = files.iter().map(|file| Scan::new(&file.source)).collect();
        Self { files, scans }
    }

    /// Fails where a file changed while it was read.
    pub fn finish(self) -> Result<()> {
        self.scans.into_iter().try_for_each(Scan::finish)
    }

    /// Returns the offset of an array's values. Its record must be as the index said, or else the
    /// bytes of something else would pass for numbers.
    pub fn locate(&mut self, array: Array) -> Result<u64> {
        let File { source, header } = &self.files[array.file];
        let before_values = header.before_name() + array.name.len();
        let length = before_values as u64 + array.count as u64 * array.stored.size() as u64;
        let bytes = self.scans[array.file].bytes(array.offset, before_values)?;
        let (start, name) = bytes.split_at(header.before_name());
        let is_sound = header.record(start) == (length, ARRAY)
            && header.array_start(start) == (Some(array.stored), name.len())
            && name == array.name;
        if !is_sound {
            let name = padded_text(array.name);
            let cause = format!("the index puts the array {name} here, but its record differs");
            return Err(Error::at_byte(source.path(), array.offset, cause));
        }
        Ok(array.offset + before_values as u64)
    }

    /// Reads one number of an array whose values are at `start`.
    pub fn number_from(&mut self, array: Array, start: u64, index: usize) -> Result<f64> {
        let (size, order) = (array.stored.size(), self.files[array.file].header.order);
        let bytes = self.scans[array.file].bytes(start + index as u64 * size as u64, size)?;
        Ok(array.stored.real(unsigned(bytes, order)))
    }

    pub fn first_number(&mut self, array: Array) -> Result<f64> {
        let start = self.locate(array)?;
        self.number_from(array, start, 0)
    }

    pub fn bytes(&mut self, array: Array) -> Result<&[u8]> {
        let start = self.locate(array)?;
        self.scans[array.file].bytes(start, array.count.saturating_mul(array.stored.size()))
    }

    pub fn integers(&mut self, array: Array) -> Result<Vec<i64>> {
        let order = self.files[array.file].header.order;
        let words = self.bytes(array)?.chunks_exact(array.stored.size());
        Ok(words
            .map(|word| array.stored.integer(unsigned(word, order)))
            .collect())
    }
}
