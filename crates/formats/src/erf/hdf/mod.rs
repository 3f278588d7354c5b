//! Checked access to an HDF5 file: nothing outside it is opened, and nothing is read that it does
//! not hold.
//!
//! Each step is a `message` to the `library`. HDF5 can crash or spin on a damaged file, so the
//! program runs it in a `helper` process, under a `watchdog`.

mod helper;
mod library;
mod message;
mod native;
mod number;
mod pipe;
mod storage;
mod watchdog;

use std::fmt::Display;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use fringeview_model::{Error, ErrorKind, Precision, Result};
use helper::Session;
pub use helper::{SERVE_HDF5, isolate_hdf5, serve_hdf5};
use message::{Description, Link, Listing, Question, Reading};
use number::Number;
use serde::de::DeserializeOwned;

use crate::words::padded_text;

const MOST_SOFT_LINKS: usize = 16;

/// Open only while a request is served: HDF5 shares its cache among the handles on a file, so one
/// that stayed open would hide what a running job has added since.
#[derive(Clone)]
pub(super) struct File {
    pub path: Arc<Path>,
    pub len: u64,
    /// Says whether the file is shorter than its own header claims.
    pub is_cut: bool,
    session: Arc<Session>,
}

impl File {
    pub fn open(path: &Arc<Path>) -> Result<Self> {
        let session = Arc::new(Session::new(path));
        let ((len, is_cut), _) = session
            .ask("", Question::Open, 0)
            .map_err(|cause| error_at(path, "/", cause))?;
        Ok(Self {
            path: path.clone(),
            len,
            is_cut,
            session,
        })
    }

    fn ask<T: DeserializeOwned>(&self, path: &str, question: Question) -> Result<T, String> {
        Ok(self.session.ask(path, question, 0)?.0)
    }

    /// `path` is made of hard links, as those are that [`Node::target`] gives. The root's is empty.
    pub fn node(&self, path: &str) -> Result<Node> {
        let failed = |cause| error_at(&self.path, if path.is_empty() { "/" } else { path }, cause);
        let Listing { links, fault } = self.ask(path, Question::Members).map_err(failed)?;
        Ok(Node {
            file: self.clone(),
            path: path.into(),
            links,
            fault: fault.map(failed),
        })
    }

    /// The same for every path to one group; `None` for what is no group.
    pub fn group_identity(&self, path: &str) -> Result<Option<String>> {
        self.ask(path, Question::Identity)
            .map_err(|cause| error_at(&self.path, path, cause))
    }
}

pub(super) fn error_at(file: &Path, path: &str, cause: impl Display) -> Error {
    Error::new(
        ErrorKind::Damaged,
        format!("{}, {path}: {cause}", file.display()),
    )
}

/// Words a request about a dataset that HDF5 did not answer. Only a text crosses the pipe, so the
/// causes that are no damage are told by their text.
fn dataset_error(file: &Path, path: &str, cause: &str) -> Error {
    let error = error_at(file, path, cause);
    match cause {
        storage::KEPT_ELSEWHERE | helper::NO_MEMORY => error.with_kind(ErrorKind::Unsupported),
        _ => error,
    }
}

/// A group, with the names of its members.
pub(super) struct Node {
    pub file: File,
    pub path: String,
    /// Says why the list of members is incomplete.
    pub fault: Option<Error>,
    links: Vec<(String, Link)>,
}

impl Node {
    pub fn error(&self, cause: impl Display) -> Error {
        error_at(&self.file.path, &self.path, cause)
    }

    fn member_error(&self, name: &str, cause: impl Display) -> Error {
        error_at(&self.file.path, &format!("{}/{name}", self.path), cause)
    }

    pub fn members(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.links.iter().map(|link| link.0.as_str())
    }

    fn link(&self, name: &str) -> Option<Link> {
        self.links
            .binary_search_by(|link| link.0.as_str().cmp(name))
            .ok()
            .map(|found| self.links[found].1)
    }

    pub fn has(&self, name: &str) -> bool {
        self.link(name).is_some()
    }

    /// The path of a member. Soft links are followed here, step by step, since HDF5 would follow
    /// one out of the file.
    pub fn target(&self, name: &str) -> Result<String> {
        self.follow(name, &mut { MOST_SOFT_LINKS })
    }

    fn follow(&self, name: &str, links_left: &mut usize) -> Result<String> {
        let failed = |cause: &dyn Display| self.member_error(name, cause);
        match self.link(name) {
            None => Err(failed(&"it is missing")),
            Some(_) if name.is_empty() || name.contains('/') => Err(failed(&"the name is damaged")),
            Some(Link::Hard) => Ok(format!("{}/{name}", self.path)),
            Some(Link::External) => {
                Err(failed(&"a link that leads out of the file is not followed")
                    .with_kind(ErrorKind::Unsupported))
            }
            Some(Link::Soft) => {
                *links_left = links_left
                    .checked_sub(1)
                    .ok_or_else(|| failed(&"its links go round in a circle"))?;
                let target = self
                    .file
                    .ask::<String>(&self.path, Question::LinkTarget(name.into()))
                    .map_err(|cause| failed(&cause))?;
                let start = if target.starts_with('/') {
                    String::new()
                } else {
                    self.path.clone()
                };
                let mut steps = target.split('/').filter(|step| !matches!(*step, "" | "."));
                steps.try_fold(start, |path, step| {
                    self.file.node(&path)?.follow(step, links_left)
                })
            }
        }
    }

    /// An attribute that is absent has no values.
    fn attribute(&self, name: &str, reading: Reading) -> Result<Values> {
        let answer =
            self.file
                .session
                .ask(&self.path, Question::Attribute(name.into(), reading), 0);
        let (lengths, words) =
            answer.map_err(|cause| self.error(format!("the attribute {name}: {cause}")))?;
        Ok(Values { lengths, words })
    }

    pub fn integer(&self, name: &str) -> Result<Option<i64>> {
        Ok(
            i64::from_words(self.attribute(name, Reading::Integers)?.words)
                .first()
                .copied(),
        )
    }

    pub fn count(&self, name: &str) -> Result<Option<usize>> {
        let checked =
            |count| u32::try_from(count).map_err(|_| self.error(format!("{name} is {count}")));
        self.integer(name)?
            .map(|count| Ok(checked(count)? as usize))
            .transpose()
    }

    pub fn required_count(&self, name: &str) -> Result<usize> {
        self.count(name)?
            .ok_or_else(|| self.error(format!("the attribute {name} is missing")))
    }

    /// The first of these attributes that is not blank; empty where there is none.
    pub fn text(&self, names: &[&str]) -> Result<String> {
        for name in names {
            let text = padded_text(&strings(self.attribute(name, Reading::Strings)?).concat());
            if !text.is_empty() {
                return Ok(text);
            }
        }
        Ok(String::new())
    }

    pub fn array(&self, name: &str) -> Result<Array> {
        let path = self.target(name)?;
        let Description {
            shape,
            bytes,
            is_single_precision,
        } = self
            .file
            .ask(&path, Question::Describe)
            .map_err(|cause| dataset_error(&self.file.path, &path, &cause))?;
        Ok(Array {
            shape,
            file: self.file.clone(),
            path,
            bytes,
            is_single_precision,
        })
    }

    pub fn numbers<T: Number>(&self, name: &str) -> Result<Vec<T>> {
        Ok(T::from_words(
            self.array(name)?.values(T::READING, None)?.words,
        ))
    }

    /// A dataset of no numbers need not be there.
    pub fn exactly<T: Number>(&self, name: &str, count: usize) -> Result<Vec<T>> {
        let numbers = if count == 0 {
            Vec::new()
        } else {
            self.numbers(name)?
        };
        self.counted(name, numbers, count)
    }

    /// Reads as many ids as the attribute `counter` says, where there is one.
    pub fn ids(&self, name: &str, counter: &str) -> Result<Vec<i64>> {
        self.count(counter)?
            .map_or_else(|| self.numbers(name), |count| self.exactly(name, count))
    }

    pub fn texts(&self, name: &str, count: usize) -> Result<Vec<String>> {
        let strings = if count == 0 {
            Vec::new()
        } else {
            self.array(name)?.strings()?
        };
        self.counted(
            name,
            strings.iter().map(|bytes| padded_text(bytes)).collect(),
            count,
        )
    }

    fn counted<T>(&self, name: &str, values: Vec<T>, count: usize) -> Result<Vec<T>> {
        match values.len() {
            found if found == count => Ok(values),
            found => Err(self.member_error(
                name,
                format!("there are {found} values, but there should be {count}"),
            )),
        }
    }
}

/// The length that an axis of a dataset must have, and the range to read along it.
pub(super) struct AxisRange {
    pub length: usize,
    pub range: Range<usize>,
}

impl AxisRange {
    pub fn whole(length: usize) -> Self {
        Self {
            length,
            range: 0..length,
        }
    }

    pub fn one(length: usize, index: usize) -> Self {
        Self {
            length,
            range: index..index + 1,
        }
    }
}

/// A dataset whose values are all in the file.
pub(super) struct Array {
    pub shape: Vec<usize>,
    file: File,
    path: String,
    bytes: u64,
    is_single_precision: bool,
}

impl Array {
    fn error(&self, cause: impl Display) -> Error {
        error_at(&self.file.path, &self.path, cause)
    }

    pub fn precision(&self) -> Precision {
        if self.is_single_precision {
            Precision::Single
        } else {
            Precision::Double
        }
    }

    fn values(&self, reading: Reading, ranges: Option<Vec<Range<usize>>>) -> Result<Values> {
        if self.shape.contains(&0) {
            return Ok(Values::default());
        }
        let answer =
            self.file
                .session
                .ask(&self.path, Question::Values(reading, ranges), self.bytes);
        let (lengths, words) =
            answer.map_err(|cause| dataset_error(&self.file.path, &self.path, &cause))?;
        Ok(Values { lengths, words })
    }

    pub fn strings(&self) -> Result<Vec<Vec<u8>>> {
        self.values(Reading::Strings, None).map(strings)
    }

    /// Reads a range along each axis. An axis of length 1 may be absent from the dataset.
    pub fn slice(&self, axes: &[AxisRange]) -> Result<Vec<f64>> {
        let mut stored = self.shape.iter().peekable();
        let (mut selection, mut fits) = (Vec::new(), true);
        for AxisRange { length, range } in axes {
            match stored.next_if_eq(&length) {
                Some(_) => selection.push(range.clone()),
                None => fits &= *length == 1,
            }
        }
        if !fits || stored.next().is_some() {
            let wanted: Vec<usize> = axes.iter().map(|axis| axis.length).collect();
            return Err(self.error(format!(
                "the shape is {:?}, but should be {wanted:?}",
                self.shape
            )));
        }
        if axes.iter().any(|axis| axis.range.is_empty()) {
            return Ok(Vec::new());
        }
        let is_part = axes.iter().any(|axis| axis.range.len() != axis.length);
        Ok(f64::from_words(
            self.values(Reading::Reals, is_part.then_some(selection))?
                .words,
        ))
    }
}

/// The lengths of strings, and the words that hold them or the numbers.
#[derive(Default)]
struct Values {
    lengths: Vec<usize>,
    words: Vec<u64>,
}

fn strings(Values { lengths, words }: Values) -> Vec<Vec<u8>> {
    let mut bytes: &[u8] = bytemuck::cast_slice(&words);
    lengths
        .into_iter()
        .map_while(|length| bytes.split_off(..length).map(Vec::from))
        .collect()
}
