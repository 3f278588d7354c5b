//! What the reader asks of HDF5, and how questions and answers cross a pipe.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A request stands on its own, so that a fresh helper can take over from one that died.
#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    /// Requests with the same number share one open file.
    pub session: u64,
    pub file: OsString,
    /// This is the path of a group or a dataset, through hard links alone.
    pub path: String,
    pub question: Question,
    /// The size of the values that it is about, which lengthens its allowance.
    pub bytes: u64,
}

/// Each says what the facts of its answer are.
#[derive(Serialize, Deserialize)]
pub(super) enum Question {
    /// The file's length, and whether it is shorter than it says.
    Open,
    Close,
    /// The answer is a [`Listing`].
    Members,
    /// A text that is the same for every path to one group; `None` for what is no group.
    Identity,
    /// The path that this soft link names.
    LinkTarget(String),
    /// The answer is as for `Values`, but of this attribute.
    Attribute(String, Reading),
    /// The answer is a [`Description`].
    Describe,
    /// The length of each string, or nothing for numbers; the values follow. A range for each axis
    /// selects a part.
    Values(Reading, Option<Vec<Range<usize>>>),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(in super::super) enum Reading {
    Integers,
    Reals,
    Strings,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Link {
    Hard,
    Soft,
    External,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Listing {
    /// They are sorted by name.
    pub links: Vec<(String, Link)>,
    /// Says why the list is incomplete.
    pub fault: Option<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Description {
    pub shape: Vec<usize>,
    pub bytes: u64,
    pub is_single_precision: bool,
}

/// A few facts as JSON, and the bulk as it lies in memory.
pub(super) struct Message {
    pub facts: Vec<u8>,
    pub words: Vec<u64>,
}

impl Message {
    pub fn new(facts: &impl Serialize, words: Vec<u64>) -> Self {
        Self {
            facts: serde_json::to_vec(facts).expect("facts are plain data"),
            words,
        }
    }

    pub fn send(&self, pipe: &mut impl Write) -> io::Result<()> {
        pipe.write_all(bytemuck::bytes_of(&[self.facts.len(), self.words.len()]))?;
        pipe.write_all(&self.facts)?;
        pipe.write_all(bytemuck::cast_slice(&self.words))?;
        pipe.flush()
    }

    pub fn receive(pipe: &mut impl Read) -> io::Result<Self> {
        fn take<T: bytemuck::Pod>(pipe: &mut impl Read, count: usize) -> io::Result<Vec<T>> {
            let mut items =
                bytemuck::try_zeroed_vec(count).map_err(|()| io::ErrorKind::OutOfMemory)?;
            pipe.read_exact(bytemuck::cast_slice_mut(&mut items))?;
            Ok(items)
        }
        let counts: Vec<usize> = take(pipe, 2)?;
        Ok(Self {
            facts: take(pipe, counts[0])?,
            words: take(pipe, counts[1])?,
        })
    }
}
