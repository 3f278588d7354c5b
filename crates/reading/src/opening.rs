//! Opens a run as the window and the command line have it: with the derived fields, and its deck.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use fringeview_analysis::{Comparison, Expression, with_derived_fields};
use fringeview_formats::{self as formats, Request};
use fringeview_model::{CurveList, Model, Progress, Result, UnitSystem};
use fringeview_scene::Run;
use fringeview_view::Units;
use parking_lot::Mutex;

use crate::words::optional_choice;

/// A deck that is among the companions is always read; one beside the run only if it is sought.
pub fn open_run(request: &Request, seeks_deck: bool) -> Result<Model> {
    Ok(stored_and_completed(request, seeks_deck)?.1)
}

fn stored_and_completed(request: &Request, seeks_deck: bool) -> Result<(Model, Model)> {
    let mut request = request.clone();
    let named = request
        .companions
        .iter()
        .position(|path| formats::is_keyword_deck(path));
    let named = named.map(|index| request.companions.remove(index));
    let stored = formats::open(&request)?;
    let model = with_derived_fields(stored.duplicate());
    if named.is_none() && !seeks_deck {
        return Ok((stored, model));
    }
    let with_deck = formats::with_deck(&model, named.as_deref(), &request.progress)?;
    Ok((stored, with_deck.unwrap_or(model)))
}

/// All that is needed to open a run, or to open it again in another process.
#[derive(Debug, Clone, Default)]
pub struct Opening {
    pub path: PathBuf,
    pub companions: Vec<PathBuf>,
    pub crack_ids: Option<String>,
    pub units: Option<String>,
    /// Each is a name and its formula.
    pub definitions: Vec<(String, String)>,
}

/// A run that a program reads from. Its deck and its curve files are read when they are needed.
pub struct OpenRun {
    /// The model as its file has it, with no computed field.
    pub stored: Model,
    /// It has the deck only if that was named.
    pub run: Run,
    /// They label numbers, and convert none.
    pub units: Units,
    with_deck: Mutex<Option<Run>>,
    as_baseline: OnceLock<Arc<Comparison>>,
    later_warnings: Mutex<Vec<String>>,
}

impl Opening {
    pub fn open(&self, progress: &Progress) -> Result<OpenRun> {
        let system: Option<UnitSystem> = optional_choice("units", &self.units)?;
        let request = Request {
            companions: self.companions.clone(),
            crack_ids: optional_choice("crack_ids", &self.crack_ids)?,
            progress: progress.clone(),
            ..Request::new(&self.path)
        };
        let (stored, mut model) = stored_and_completed(&request, false)?;
        for (name, formula) in self.definitions.iter().cloned() {
            model = Expression { name, formula }.added_to(&model)?;
        }
        Ok(OpenRun::new(stored, model, system))
    }
}

impl OpenRun {
    pub(crate) fn new(stored: Model, model: Model, system: Option<UnitSystem>) -> Self {
        Self {
            stored,
            units: Units::as_stored(system.or(model.summary.units)),
            run: Run::new(Arc::new(model), None),
            with_deck: Mutex::default(),
            as_baseline: OnceLock::new(),
            later_warnings: Mutex::default(),
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.run.model
    }

    /// Returns the run with the keyword deck that lies beside it, if there is one.
    pub fn with_deck(&self, progress: &Progress) -> Result<Run> {
        let mut known = self.with_deck.lock();
        if let Some(run) = &*known {
            return Ok(run.clone());
        }
        let found = match self.model().summary.deck {
            Some(_) => None,
            None => formats::with_deck(self.model(), None, progress)?,
        };
        let run = found.map_or_else(|| self.run.clone(), |model| Run::new(model.into(), None));
        self.note_warnings(run.model.warnings());
        Ok(known.insert(run).clone())
    }

    pub fn curve_list(&self, progress: &Progress) -> Result<Arc<CurveList>> {
        let list = self.model().curve_list(progress)?;
        self.note_warnings(&list.warnings);
        Ok(list)
    }

    /// Returns what was wrong with the deck and the curve files, as far as they have been read.
    pub fn later_warnings(&self) -> Vec<String> {
        self.later_warnings.lock().clone()
    }

    /// It is kept, since matching the ids of two meshes takes longer than reading a state.
    pub(crate) fn as_baseline(&self) -> Arc<Comparison> {
        let compare = || Arc::new(Comparison::new(self.model().clone()));
        self.as_baseline.get_or_init(compare).clone()
    }

    fn note_warnings(&self, warnings: &[String]) {
        let mut known = self.later_warnings.lock();
        for warning in warnings {
            if !known.contains(warning) && !self.model().warnings().contains(warning) {
                known.push(warning.clone());
            }
        }
    }
}
