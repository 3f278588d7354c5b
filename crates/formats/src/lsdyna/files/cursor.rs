//! Walks through a file word by word, with every length checked against the file.

use std::fmt::Display;

use fringeview_model::{Bytes, Error, Precision, Result};

use crate::lsdyna::files::volume::Volume;
use crate::words::WordFormat;

/// The real that ends a file's data, and the mesh within a root file.
pub(crate) const END_MARKER: f64 = -999_999.0;
/// Files are padded with zeros to a multiple of this many words.
pub(crate) const BLOCK_WORDS: usize = 512;
/// The largest count that a file may give.
pub(crate) const MOST_ENTITIES: usize = i32::MAX as usize;
/// The most words that one entity may have in a state. With [`MOST_ENTITIES`] it keeps offsets from
/// overflowing.
pub(crate) const MOST_VALUES: usize = 1 << 20;

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub source: &'a Volume,
    pub format: WordFormat,
    /// This counts words from the start of the volume.
    pub position: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(source: &'a Volume, format: WordFormat, position: usize) -> Self {
        Self {
            source,
            format,
            position,
        }
    }

    /// Returns the number of words from here to the end.
    pub fn remaining(&self) -> usize {
        (self.source.len() as usize / self.format.size()).saturating_sub(self.position)
    }

    pub fn ahead(self, words: usize) -> Self {
        Self {
            position: self.position + words,
            ..self
        }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.source.error(self.byte(), cause)
    }

    /// Steps over `words` words of `what`, and returns a cursor at their start.
    pub fn skip(&mut self, words: usize, what: &str) -> Result<Self> {
        if words > self.remaining() {
            let left = self.remaining();
            return Err(self.error(format!(
                "the file ends within {what}: {words} words are needed, {left} are left"
            )));
        }
        Ok(std::mem::replace(self, self.ahead(words)))
    }

    pub fn take(&mut self, words: usize, what: &str) -> Result<Bytes> {
        self.skip(words, what)?.peek(words)
    }

    pub fn peek(&self, words: usize) -> Result<Bytes> {
        self.source
            .bytes(self.byte(), (words * self.format.size()) as u64)
    }

    /// As [`Self::peek`], for the numbers of a slab.
    pub fn table(&self, words: usize) -> Result<Bytes> {
        self.source
            .table(self.byte(), (words * self.format.size()) as u64)
    }

    pub fn integers(&mut self, words: usize, what: &str) -> Result<Vec<i64>> {
        Ok(self.format.integers(&self.take(words, what)?).collect())
    }

    pub fn integer(&mut self, what: &str) -> Result<i64> {
        Ok(self.integers(1, what)?[0])
    }

    pub fn reals(&mut self, words: usize, what: &str) -> Result<Vec<f64>> {
        Ok(self.format.reals(&self.take(words, what)?).collect())
    }

    /// Reads integers of 8 bytes, whatever the word size.
    pub fn wide_integers(&mut self, count: usize, what: &str) -> Result<Vec<i64>> {
        let wide = WordFormat {
            precision: Precision::Double,
            ..self.format
        };
        Ok(wide
            .integers(&self.take(count * 8 / self.format.size(), what)?)
            .collect())
    }

    pub fn points(&mut self, count: usize, what: &str) -> Result<Vec<[f64; 3]>> {
        Ok(self.reals(3 * count, what)?.as_chunks().0.to_vec())
    }

    pub fn counts<const N: usize>(&mut self, what: &str) -> Result<[usize; N]> {
        let mut counts = [0; N];
        for count in &mut counts {
            *count = self.count(MOST_ENTITIES, what)?;
        }
        Ok(counts)
    }

    /// Reads an integer from 0 to `most`.
    pub fn count(&mut self, most: usize, what: &str) -> Result<usize> {
        let start = *self;
        let value = self.integer(what)?;
        let count = usize::try_from(value).ok().filter(|&count| count <= most);
        count.ok_or_else(|| {
            start.error(format!(
                "{value} cannot be a count in {what}; the file is damaged"
            ))
        })
    }

    pub fn is_at_marker(&self) -> Result<bool> {
        Ok(self.remaining() > 0 && self.format.real(&self.peek(1)?, 0) == Some(END_MARKER))
    }

    /// Counts the words from here to the last that is not zero.
    pub fn written(&self) -> Result<usize> {
        let (mut end, mut step) = (self.remaining(), BLOCK_WORDS);
        while end > 0 {
            let start = end.saturating_sub(step);
            if let Some(byte) = self
                .ahead(start)
                .peek(end - start)?
                .iter()
                .rposition(|&byte| byte != 0)
            {
                return Ok(start + byte / self.format.size() + 1);
            }
            (end, step) = (start, MOST_VALUES.min(2 * step));
        }
        Ok(0)
    }

    /// Returns whether nothing but padding follows an end marker.
    pub fn ends_with_marker(&self) -> Result<bool> {
        self.written()?
            .checked_sub(1)
            .map_or(Ok(false), |last| self.ahead(last).is_at_marker())
    }

    pub fn byte(&self) -> u64 {
        (self.position * self.format.size()) as u64
    }
}
