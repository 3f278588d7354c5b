//! A tag, a size, and that many bytes: numbers, text or further chunks.

use std::fmt::Display;
use std::path::Path;

use fringeview_model::{Bytes, Error, Result};

use super::tag::Section;
use crate::words::{WordFormat, padded_text};

/// The size of a tag and a size.
pub(super) const HEAD: usize = 8;

/// A top-level chunk in memory.
#[derive(Clone)]
pub(super) struct Tree {
    pub path: std::sync::Arc<Path>,
    pub words: WordFormat,
    pub tag: u32,
    pub payload: Bytes,
    /// This is the offset in the file of the tag, or of the compressed stream.
    pub offset: u64,
    pub inflated: bool,
}

impl Tree {
    pub fn top(&self) -> Chunk<'_> {
        Chunk {
            tree: self,
            tag: self.tag,
            start: 0,
            data: &self.payload,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    tree: &'a Tree,
    pub tag: u32,
    /// This is where the data start within the tree's payload.
    start: usize,
    pub data: &'a [u8],
}

impl<'a> Chunk<'a> {
    pub fn error(self, cause: impl Display) -> Error {
        let Tree {
            path,
            offset,
            inflated,
            ..
        } = self.tree;
        if *inflated {
            return Error::at_byte(
                path,
                *offset,
                format!("{cause} (at byte {} once inflated)", self.start),
            );
        }
        Error::at_byte(path, offset + self.start as u64, cause)
    }

    pub fn format(self) -> WordFormat {
        self.tree.words
    }

    /// The data, sharing the tree's memory.
    pub fn bytes(self) -> Bytes {
        self.tree
            .payload
            .slice(self.start..self.start + self.data.len())
            .unwrap_or_else(|| Bytes::new([]))
    }

    /// Ends after the first error.
    pub fn children(self) -> impl Iterator<Item = Result<Chunk<'a>>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            let rest = self.data.get(next..).filter(|rest| !rest.is_empty())?;
            let start = self.start + next + HEAD;
            let word = |index| self.tree.words.integer(rest, index).map(|word| word as u32);
            let child = word(0).zip(word(1)).and_then(|(tag, size)| {
                Some(Chunk {
                    tag,
                    start,
                    data: rest[HEAD..].get(..size as usize)?,
                    ..self
                })
            });
            next = child.map_or(self.data.len(), |child| next + HEAD + child.data.len());
            Some(child.ok_or_else(|| {
                Chunk { start, ..self }.error("a chunk is longer than the one that holds it")
            }))
        })
    }

    pub fn all(self, tag: u32) -> impl Iterator<Item = Result<Chunk<'a>>> {
        self.children()
            .filter(move |child| child.as_ref().map_or(true, |child| child.tag == tag))
    }

    pub fn find(self, tag: u32) -> Result<Option<Self>> {
        self.all(tag).next().transpose()
    }

    /// The first chunk with each tag in turn, each inside the one before.
    pub fn descend(self, tags: &[u32]) -> Result<Option<Self>> {
        tags.iter().try_fold(Some(self), |parent, &tag| {
            parent.map_or(Ok(None), |parent| parent.find(tag))
        })
    }

    /// The chunks tagged `tag` in the optional list at `path`.
    pub fn listed(self, path: &[u32], tag: u32) -> Result<Vec<Self>> {
        self.descend(path)?
            .into_iter()
            .flat_map(|list| list.all(tag))
            .collect()
    }

    pub fn entries(self, section: Section) -> Result<Vec<Self>> {
        self.listed(&[section.tag], section.entry())
    }

    pub fn require(self, tag: u32, what: &str) -> Result<Self> {
        self.find(tag)?
            .ok_or_else(|| self.error(format!("{what} is missing")))
    }

    pub fn words(self) -> impl ExactSizeIterator<Item = u32> + use<'a> {
        self.tree.words.integers(self.data).map(|word| word as u32)
    }

    pub fn reals(self) -> impl ExactSizeIterator<Item = f64> + use<'a> {
        self.tree.words.reals(self.data)
    }

    pub fn optional_word(self, tag: u32) -> Result<Option<u32>> {
        Ok(self.find(tag)?.and_then(|child| child.words().next()))
    }

    pub fn word(self, tag: u32, what: &str) -> Result<u32> {
        self.optional_word(tag)?
            .ok_or_else(|| self.error(format!("{what} is missing")))
    }

    /// Text comes either after its length or padded.
    pub fn as_text(self) -> String {
        let counted = self
            .words()
            .next()
            .is_some_and(|length| length as usize == self.data.len() - 4);
        padded_text(&self.data[if counted { 4 } else { 0 }..])
    }

    /// Returns the text of the child with this tag, or an empty one where there is none.
    pub fn text(self, tag: u32) -> Result<String> {
        Ok(self.find(tag)?.map(Self::as_text).unwrap_or_default())
    }

    /// The name in the header of one of a section's entries; empty where there is none.
    pub fn entry_name(self, section: Section) -> Result<String> {
        Ok(self
            .descend(&[section.header(), section.name])?
            .map(Self::as_text)
            .unwrap_or_default())
    }

    pub fn expect_words(self, count: u64, what: &str) -> Result<()> {
        match self.data.len() as u64 {
            size if Some(size) == count.checked_mul(4) => Ok(()),
            size => Err(self.error(format!(
                "{what} should be {count} numbers, but there are {size} bytes"
            ))),
        }
    }
}
