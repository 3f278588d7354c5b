//! Gathers the databases of a run's files, so that each is listed once.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use fringeview_model::{Curve, Error, Progress, Result};

use super::{EntityId, Origin};
use crate::file_warning;

pub(crate) const MOST_CURVES: usize = 1 << 21;

/// Reads the curves of one [`Listing`], given by their places in it.
pub(crate) trait Points: Send + Sync {
    fn points(&self, curves: &[usize], progress: &Progress) -> Result<Vec<Vec<[f64; 2]>>>;
}

/// The last two times of a database that is not known to be unfinished.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub before: f64,
    pub last: f64,
}

/// The curves that one pass reads: those of a database of a binout, or of a text file.
pub(crate) struct Listing {
    pub file: PathBuf,
    pub origin: Origin,
    pub span: Option<Span>,
    pub databases: Vec<String>,
    /// Each comes with its database.
    pub entities: Vec<(String, EntityId)>,
    /// The names that the user gave to ids. They may be blank.
    pub legend: HashMap<i64, String>,
    pub curves: Vec<Curve>,
    pub reader: Box<dyn Points>,
}

pub(crate) struct Gathered<'a> {
    pub progress: &'a Progress,
    pub warnings: Vec<String>,
    pub(super) listings: Vec<Listing>,
    /// The databases that are listed so far.
    taken: HashSet<String>,
    /// The first binout that has each database, whether that is read or not.
    in_binouts: HashMap<String, PathBuf>,
    curve_count: usize,
}

impl<'a> Gathered<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self {
            progress,
            warnings: Vec::new(),
            listings: Vec::new(),
            taken: HashSet::new(),
            in_binouts: HashMap::new(),
            curve_count: 0,
        }
    }

    /// Turns a failure into a warning, since the other databases are intact.
    pub fn warn_of<T>(&mut self, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.is_cancelled() => Err(error),
            Err(error) => {
                self.warnings.push(error.to_string());
                Ok(None)
            }
        }
    }

    pub fn has(&self, database: &str) -> bool {
        self.taken.contains(database)
    }

    /// Says whether a binout's database is still wanted. A text file is just a copy, but a second
    /// binout with the same database may hold other numbers, so the user is told.
    pub fn claim_for_binout(&mut self, database: &str, file: &Path) -> bool {
        if let Some(first) = self.in_binouts.get(database) {
            let first = first.file_name().unwrap_or_default().display();
            let cause = format!("its {database} is not read, as {first} has one too");
            self.warnings.push(file_warning(file, cause));
            return false;
        }
        self.in_binouts.insert(database.into(), file.to_owned());
        !self.has(database)
    }

    pub fn check_room(&self, curves: usize, database: &str, file: &Path) -> Result<()> {
        if curves <= MOST_CURVES - self.curve_count {
            return Ok(());
        }
        let cause =
            format!("{database} is not read, as the run would have over {MOST_CURVES} curves");
        Err(Error::unsupported(file, cause))
    }

    pub fn add(&mut self, listing: Listing) {
        if listing.curves.is_empty() {
            return;
        }
        self.taken.extend(listing.databases.iter().cloned());
        self.curve_count += listing.curves.len();
        self.listings.push(listing);
    }
}
