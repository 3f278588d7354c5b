//! Unpacks connectivity that has three numbers to a word.
//!
//! The manual gives neither their width nor their order. Each possibility is tried, and the file
//! is read only if exactly one names nodes and parts that all exist.

use fringeview_model::{ErrorKind, Result};

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::header::control::{Class, Control};
use crate::words::WordFormat;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Packing {
    bits: usize,
    high_first: bool,
}

impl Packing {
    /// Returns the one reading under which every node and part exists; `None` for plain words.
    pub fn detect(start: Cursor, control: &Control) -> Result<Option<Self>> {
        if Self::fits(None, start, control) {
            return Ok(None);
        }
        let widths: &[usize] = if control.format.size() == 4 {
            &[10]
        } else {
            &[16, 20, 21]
        };
        let all = widths
            .iter()
            .flat_map(|&bits| [true, false].map(|high_first| Some(Self { bits, high_first })));
        match all
            .filter(|&packing| Self::fits(packing, start, control))
            .collect::<Vec<_>>()[..]
        {
            [only] => Ok(only),
            _ => Err(start.error(
                "the connectivity is packed (NDIM = 2 or 3) in a way that cannot be established",
            ).with_kind(ErrorKind::Unsupported)),
        }
    }

    /// Returns the number of words that one element takes.
    pub fn words(packing: Option<Self>, class: Class) -> usize {
        class
            .connectivity_words()
            .div_ceil(if packing.is_some() { 3 } else { 1 })
    }

    /// Returns the numbers of whole elements, as plain words would give them.
    pub fn unpack(
        self,
        format: WordFormat,
        bytes: &[u8],
        class: Class,
    ) -> impl Iterator<Item = i64> {
        bytes
            .chunks(Self::words(Some(self), class) * format.size())
            .flat_map(move |record| {
                (0..class.connectivity_words()).map(move |number| {
                    let place = if self.high_first {
                        2 - number % 3
                    } else {
                        number % 3
                    };
                    (format.integer(record, number / 3).unwrap_or_default() >> (place * self.bits))
                        & ((1 << self.bits) - 1)
                })
            })
    }

    fn fits(packing: Option<Self>, mut cursor: Cursor, control: &Control) -> bool {
        Class::RECORD_ORDER.into_iter().all(|class| {
            let Ok(bytes) = cursor.take(
                control.elements(class).count * Self::words(packing, class),
                "",
            ) else {
                return false;
            };
            let numbers: Vec<i64> = match packing {
                Some(packing) => packing.unpack(control.format, &bytes, class).collect(),
                None => control.format.integers(&bytes).collect(),
            };
            let last = class.connectivity_words() - 1;
            let nodes = if class == Class::Beam { 1 } else { last };
            numbers.chunks(last + 1).all(|record| {
                (1..=control.parts as i64).contains(&record[last])
                    && record[..nodes]
                        .iter()
                        .all(|node| (1..=control.nodes as i64).contains(node))
                    && (0..=control.nodes as i64).contains(&record[1])
            })
        })
    }
}
