//! Reads binout, in which LS-DYNA keeps its time histories.
//!
//! The container, LSDA, is a small file system of typed arrays, which `records` finds and `tree`
//! sorts into databases and states. A curve is one place in one array, taken from each state in
//! turn. `scheme` says whose values an array holds, `catalogue` lists the curves, and `points`
//! reads them. The demo and the tests use the `writer`.

mod array;
mod catalogue;
mod points;
mod records;
mod scheme;
#[cfg(test)]
mod tests;
mod tree;
mod writer;

use std::collections::HashMap;
use std::sync::Arc;

use array::{ArrayReader, File, Type};
use catalogue::{Catalogue, MOST_VARIABLES};
use fringeview_model::{Error, Progress, Result};
use points::{DatabaseReader, abscissa_of};
use records::{Found, Header, Visitor};
use tree::{Database, Tree, Within};
pub(super) use writer::Writer;

use super::curves::{Gathered, Listing, Origin, Span};
use crate::file_warning;
use crate::source::{Scan, Source};
use crate::words::padded_text;

pub(super) fn is_lsda(source: &Source) -> Result<bool> {
    Ok(Header::of(source)?.is_some())
}

/// Looks at the first records, where a binout has the metadata of its first database.
struct Start {
    tree: Tree,
    has_database: bool,
    records: usize,
}

impl Visitor for Start {
    fn folder(&mut self, path: &[u8]) {
        self.records += 1;
        self.has_database |= Within::of(path).is_some();
        self.tree.folder(path);
    }

    fn array(&mut self, found: Found) {
        self.records += 1;
        self.tree.array(found);
    }

    fn has_enough(&self) -> bool {
        self.records > if self.has_database { 64 } else { 4096 }
    }
}

/// Says what wrote a binout. It fails for another LSDA file, such as `dyna.lsda`.
pub(super) fn origin(source: &Source) -> Result<Origin> {
    let files = [file(source)?];
    let mut start = Start {
        tree: Tree::new(0),
        has_database: false,
        records: 0,
    };
    let mut scan = Scan::new(source);
    let fault = records::walk(&mut scan, files[0].header, &mut start, &Progress::default())?;
    match (start.tree.into_databases().first(), fault) {
        (Some(database), _) => origin_of(database, &mut ArrayReader::new(&files)),
        (None, Some(fault)) => Err(fault),
        (None, None) => Err(Error::unsupported(
            source.path(),
            "this LSDA file holds no database of a binout, or none yet",
        )),
    }
}

fn file(source: &Source) -> Result<File> {
    let header = Header::of(source)?
        .ok_or_else(|| Error::at_byte(source.path(), 0, "this is not the header of a binout"))?;
    let source = source.clone();
    Ok(File { source, header })
}

fn origin_of(database: &Database, reader: &mut ArrayReader) -> Result<Origin> {
    let mut text = |name| match database.in_metadata(None, name) {
        Some(array) if array.stored == Type::Text => reader.bytes(array).map(padded_text),
        _ => Ok(String::new()),
    };
    Ok(Origin {
        title: text("title")?,
        version: text("version")?,
        date: text("date")?,
    })
}

/// The databases of one or more files.
#[derive(Default)]
struct Contents {
    databases: Vec<Database>,
    numbers: HashMap<String, usize>,
    /// Whether a file stops short of its last index, as one of a running job may.
    is_unfinished: bool,
}

impl Contents {
    /// Adds a database, as part of one of its name if `continues` says so.
    fn add(&mut self, database: Database, continues: impl Fn(&Database, &Database) -> bool) {
        let next = self.databases.len();
        let number = *self.numbers.entry(database.name.clone()).or_insert(next);
        match self.databases.get_mut(number) {
            Some(known) if continues(known, &database) => known.append(database),
            _ => self.databases.push(database),
        }
    }

    /// Adds the databases of a file that continues those so far.
    fn add_file(&mut self, file: &File, number: usize, gathered: &mut Gathered) -> Result<()> {
        let progress = gathered.progress;
        let (mut scan, mut tree) = (Scan::new(&file.source), Tree::new(number));
        let mut fault = None;
        if !records::follow_indexes(&mut scan, file.header, &mut tree, progress)? {
            log::debug!("{:?} is read without its indexes", file.source);
            tree = Tree::new(number);
            fault = records::walk(&mut scan, file.header, &mut tree, progress)?;
            self.is_unfinished = true;
        }
        scan.finish()?;
        let warning = fault.map(|fault| format!("{fault}; the curves end before this"));
        gathered.warnings.extend(warning);
        for database in tree.into_databases() {
            self.add(database, |_, _| true);
        }
        Ok(())
    }
}

/// Lists the databases of a set of files. Each chain is a file followed by those that continue it.
pub(super) fn list(chains: &[Vec<Source>], gathered: &mut Gathered) -> Result<()> {
    let (mut files, mut all) = (Vec::new(), Contents::default());
    for chain in chains {
        let mut contents = Contents::default();
        for source in chain {
            let added = file(source).and_then(|file| {
                contents.add_file(&file, files.len(), gathered)?;
                files.push(file);
                Ok(())
            });
            gathered.warn_of(added)?;
        }
        all.is_unfinished |= contents.is_unfinished;
        for mut database in contents.databases {
            if contents.is_unfinished {
                database.drop_unfinished_state();
            }
            all.add(database, |known, new| !known.shares_a_state_with(new));
        }
    }
    let files: Arc<[File]> = files.into();
    for database in all.databases {
        let listed = list_database(database, &files, all.is_unfinished, gathered);
        gathered.warn_of(listed)?;
    }
    Ok(())
}

fn list_database(
    database: Database,
    files: &Arc<[File]>,
    is_unfinished: bool,
    gathered: &mut Gathered,
) -> Result<()> {
    let Some(first) = database.states().next() else {
        return Ok(());
    };
    let (name, path) = (database.name.clone(), files[first[0].file].source.path());
    if !gathered.claim_for_binout(&name, path) {
        return Ok(());
    }
    let is_there = |name: &&str| {
        let mut states = database.states();
        states.any(|state| database.in_state(state, name).is_some())
    };
    let Some(abscissa) = ["time", "frequency"].into_iter().find(is_there) else {
        let cause = format!("{name} is not read, as its states have no time or frequency");
        return Err(Error::unsupported(path, cause));
    };
    let mut reader = ArrayReader::new(files);
    let catalogue = Catalogue::of(&database, abscissa, &mut reader, gathered.progress)?;
    if catalogue.has_too_many_variables {
        let cause = format!("{name} is not read, as it has over {MOST_VARIABLES} variables");
        return Err(Error::unsupported(path, cause));
    }
    gathered.check_room(catalogue.curve_count(), &name, path)?;
    let mut faults = Vec::from_iter(missing_states(&database, abscissa));
    if let Some((state, variable)) = &catalogue.misfit {
        faults.push(format!(
            "{name}/d{state:06}/{variable} does not fit its ids, so such states are left out"
        ));
    }
    let warnings = faults.iter().map(|cause| file_warning(path, cause));
    gathered.warnings.extend(warnings);

    let legend = gathered.warn_of(catalogue::legend(&database, &mut reader))?;
    let origin = gathered.warn_of(origin_of(&database, &mut reader))?;
    let mut last_times = Vec::new();
    for state in database.states().rev().take(2) {
        let time = abscissa_of(&database, state, abscissa, &mut reader);
        last_times.extend(time.ok().flatten());
    }
    reader.finish()?;
    let span = match last_times[..] {
        [last, before] if abscissa == "time" && !is_unfinished => Some(Span { before, last }),
        _ => None,
    };
    let (curves, channels) = catalogue.curves(&name, abscissa);
    gathered.add(Listing {
        file: path.to_owned(),
        origin: origin.unwrap_or_default(),
        span,
        entities: catalogue.entities().map(|id| (name.clone(), id)).collect(),
        legend: legend.unwrap_or_default(),
        databases: vec![name],
        curves,
        reader: Box::new(DatabaseReader {
            files: files.clone(),
            database,
            abscissa,
            variables: catalogue.variables,
            channels,
        }),
    });
    Ok(())
}

/// Describes the first gap in a database's states, which count from 1.
fn missing_states(database: &Database, abscissa: &str) -> Option<String> {
    let name = &database.name;
    let mut expected = 1;
    for state in database.states() {
        let number = state[0].number;
        if number > expected {
            return Some(format!(
                "{name} has no state {expected}, and goes on with state {number}"
            ));
        }
        if database.in_state(state, abscissa).map(|array| array.count) != Some(1) {
            return Some(format!(
                "state {number} of {name} has no {abscissa}, so it is left out"
            ));
        }
        expected = number + 1;
    }
    None
}
