//! Lists and reads the curves of all the files of a run.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use fringeview_model::{CurveFiles, CurveList, Error, ErrorKind, Progress, Result, read_curves_in};

use super::origin::{self, States};
use super::{Gathered, Points, names};
use crate::file_warning;
use crate::lsdyna::{ascii, binout};
use crate::source::Source;

pub(super) enum Input {
    /// A file is opened only when it is listed, so a running job's is read as far as it has come.
    OnDisk(PathBuf),
    InMemory(Source),
}

/// A reader, with the places of its curves in the list.
type PlacedReader = (Range<usize>, Box<dyn Points>);

pub(super) struct RunCurves {
    /// Of two files with the same database, the earlier is read.
    inputs: Vec<Input>,
    states: Option<States>,
    readers: OnceLock<Vec<PlacedReader>>,
}

impl RunCurves {
    pub fn new(inputs: Vec<Input>, states: Option<States>) -> Self {
        Self {
            inputs,
            states,
            readers: OnceLock::new(),
        }
    }

    fn gather(&self, gathered: &mut Gathered) -> Result<()> {
        let mut sources = Vec::new();
        for input in &self.inputs {
            let source = match input {
                Input::OnDisk(path) => gathered.warn_of(Source::open(path))?,
                Input::InMemory(source) => Some(source.clone()),
            };
            // The solver makes its files some time before it writes to them.
            sources.extend(source.filter(|source| source.len() > 0));
        }
        let is_binout = |source: &Source| {
            binout::is_lsda(source).unwrap_or(false)
                || names::is_named_binout(source.path())
                    && !matches!(ascii::origin(source), Ok(Some(_)))
        };
        let sources: Vec<_> = (sources.into_iter())
            .map(|source| (is_binout(&source), source))
            .collect();
        gathered.progress.begin("Listing the curves", 0);
        for group in sources.chunk_by(|one, other| one.0 && other.0) {
            if let [(false, source)] = group {
                let listed = ascii::list(source, gathered);
                gathered.warn_of(listed)?;
            } else {
                let chains = chains(group.iter().map(|file| &file.1), &mut gathered.warnings);
                binout::list(&chains, gathered)?;
            }
        }
        Ok(())
    }
}

/// Puts each binout with the files that continue it, in their order.
fn chains<'a>(
    sources: impl Iterator<Item = &'a Source>,
    warnings: &mut Vec<String>,
) -> Vec<Vec<Source>> {
    let mut chains: Vec<(PathBuf, Vec<(u32, Source)>)> = Vec::new();
    for source in sources {
        let (first, number) = names::place_in_chain(source.path());
        match chains.iter_mut().find(|chain| chain.0 == first) {
            Some(chain) => chain.1.push((number, source.clone())),
            None => chains.push((first, vec![(number, source.clone())])),
        }
    }
    let mut ordered = Vec::new();
    for (_, mut chain) in chains {
        chain.sort_by_key(|file| file.0);
        if let Some((_, (_, source))) = (0..).zip(&chain).find(|(place, file)| *place != file.0) {
            let cause = "the file that this one continues is missing";
            warnings.push(file_warning(source.path(), cause));
        }
        ordered.push(chain.into_iter().map(|file| file.1).collect());
    }
    ordered
}

impl CurveFiles for RunCurves {
    fn list(&self, progress: &Progress) -> Result<CurveList> {
        let mut gathered = Gathered::new(progress);
        self.gather(&mut gathered)?;
        let mut list = CurveList {
            warnings: origin::warnings(self.states.as_ref(), &gathered.listings, progress)?,
            ..CurveList::default()
        };
        list.warnings.append(&mut gathered.warnings);
        let mut readers = Vec::new();
        for mut listing in gathered.listings {
            for (database, entity) in &listing.entities {
                if let Some(title) = (listing.legend.get(&entity.id)).filter(|it| !it.is_empty()) {
                    list.titles.insert(entity.owner(database), title.clone());
                }
            }
            let start = list.curves.len();
            readers.push((start..start + listing.curves.len(), listing.reader));
            list.curves.append(&mut listing.curves);
        }
        let places: Vec<_> = readers.iter().map(|reader| reader.0.clone()).collect();
        // Two models may share these files, and must then number their curves alike.
        let first = self.readers.get_or_init(|| readers);
        if !first.iter().map(|reader| &reader.0).eq(&places) {
            let cause = "the run has gained or lost curves since it was opened; open it again";
            return Err(Error::new(ErrorKind::FileChanged, cause));
        }
        Ok(list)
    }

    fn points(&self, curves: &[usize], progress: &Progress) -> Result<Vec<Vec<[f64; 2]>>> {
        let readers = self.readers.get().map_or(&[][..], Vec::as_slice);
        let mut points = vec![Vec::new(); curves.len()];
        for (places, reader) in readers {
            read_curves_in(places.clone(), curves, &mut points, |wanted| {
                reader.points(wanted, progress)
            })?;
        }
        Ok(points)
    }
}
