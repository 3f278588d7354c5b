//! From bytes to the model. Each family has a folder and knows nothing of the others.

mod source;
mod words;

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::model::Model;
use crate::progress::Progress;

/// What the user asked to open.
#[derive(Clone, Default)]
pub(crate) struct Request {
    /// A file, or a folder with one run in it.
    pub path: PathBuf,
    /// Files that belong to it but are not found by name.
    pub companions: Vec<PathBuf>,
    pub progress: Progress,
}

impl Request {
    pub fn new(path: &Path) -> Self {
        Self { path: path.to_owned(), ..Self::default() }
    }
}

/// Opens a file of one family. `Ok(None)` means "not my format"; an error means "mine, but unreadable".
type Opener = fn(&Request) -> Result<Option<Model>>;

const FAMILIES: &[Opener] = &[
    // lsdyna

    // ensight
];

pub(crate) fn open(request: &Request) -> Result<Model> {
    source::Source::open(&request.path)?;
    for family in FAMILIES {
        if let Some(model) = family(request)? {
            return Ok(model);
        }
    }
    Err(Error::in_file(&request.path, "not a result file of a format that fringeview reads"))
}
