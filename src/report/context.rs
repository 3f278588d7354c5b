//! What a section is made from, and how it deals with a run that lacks something.

use std::cell::RefCell;
use std::fmt::Display;

use fringeview_analysis::{FieldQuery, HotSpot, Selection, Worst, hot_spots};
use fringeview_model::{Error, ErrorKind, Progress, Result, short_list};
use fringeview_scene::{Dimension, Run, Runs};
use fringeview_view::{Conversion, Entry, Settings, Units};

use super::page::{Cell, Headline, Section};
use crate::render::Offscreen;

/// Numbers have as many digits as in the window's tables.
pub(super) const DIGITS: usize = 5;

type Search = (FieldQuery, Selection, Worst);

/// What is kept from section to section.
#[derive(Default)]
pub(super) struct Shared {
    /// A report of tables and charts needs no graphics driver, so it is opened when first wanted.
    offscreen: RefCell<Option<Offscreen>>,
    peaks: RefCell<Vec<(Search, Option<HotSpot>)>>,
}

impl Shared {
    pub fn with_offscreen<T>(&self, draw: impl FnOnce(&mut Offscreen) -> Result<T>) -> Result<T> {
        let mut slot = self.offscreen.borrow_mut();
        match &mut *slot {
            Some(offscreen) => draw(offscreen),
            None => draw(slot.insert(Offscreen::open()?)),
        }
    }

    /// Returns the worst value of all states, in the first state that has it.
    pub fn peak(&self, search: Search, progress: &Progress) -> Result<Option<HotSpot>> {
        let mut peaks = self.peaks.borrow_mut();
        if let Some((_, peak)) = peaks.iter().find(|(known, _)| *known == search) {
            return Ok(*peak);
        }
        let (query, selection, worst) = &search;
        let peak = hot_spots(query, selection, *worst, 1, progress)?.pop();
        peaks.push((search, peak));
        Ok(peak)
    }
}

pub(super) struct SectionContext<'a> {
    pub entry: &'a Entry,
    /// They have the entry's formulas.
    pub runs: &'a Runs,
    pub shared: &'a Shared,
    pub progress: &'a Progress,
}

impl SectionContext<'_> {
    pub fn settings(&self) -> &Settings {
        self.entry.settings()
    }

    pub fn units(&self, run: &Run) -> Units {
        self.settings().units.or_system(run.model.summary.units)
    }

    pub fn has_several_runs(&self) -> bool {
        self.runs.all().len() > 1
    }

    /// Returns a caption's first line, which is empty where there is only one run.
    pub fn run_title(&self, run: usize) -> String {
        if !self.has_several_runs() {
            return String::new();
        }
        format!("{}: {}", run_label(run), self.runs.all()[run].facts.name)
    }

    /// Heads a column that each run has once.
    pub fn heading(&self, name: &str, run: usize) -> Cell {
        match (self.has_several_runs(), name) {
            (false, _) => name.into(),
            (true, "") => run_label(run).into(),
            (true, _) => Cell::from(name).with(run_label(run)),
        }
    }

    pub fn note(&self, section: &mut Section, run: usize, note: impl Display) {
        section.add_note(of_run(self.runs, run, note));
    }

    pub fn gap(&self, section: &mut Section, run: usize, gap: impl Display) {
        section.add_gap(of_run(self.runs, run, gap));
    }

    /// Turns a failure that is one run's own into a gap.
    pub fn attempt<T>(
        &self,
        section: &mut Section,
        run: usize,
        outcome: Result<T>,
    ) -> Result<Option<T>> {
        match outcome {
            Ok(found) => Ok(Some(found)),
            Err(fault) if is_fatal(&fault) => Err(fault),
            Err(fault) => {
                // The run is named already, and its path is nothing to the report's reader.
                let path = self.runs.get(run).map(|run| run.model.path().display());
                let (cause, path) = (fault.to_string(), path.map(|path| format!("{path}: ")));
                let bare = path.ok().and_then(|path| cause.strip_prefix(&path));
                self.gap(section, run, bare.unwrap_or(&cause));
                Ok(None)
            }
        }
    }

    /// Returns what is read from each run, or `None` for one that has left a gap.
    pub fn each_run<T>(
        &self,
        section: &mut Section,
        mut read: impl FnMut(&Run) -> Result<T>,
    ) -> Result<Vec<Option<T>>> {
        let mut found = Vec::new();
        for (index, run) in self.runs.all().iter().enumerate() {
            found.push(self.attempt(section, index, read(run))?);
        }
        Ok(found)
    }

    /// Returns the fringe's number as a search for the worst takes it: unaveraged, and in the layer
    /// that hides nothing.
    pub fn sought(&self, run: &Run, worst: Worst) -> Result<FieldQuery> {
        let request = self.settings().fringe.request(0.0);
        let request = request.ok_or_else(|| Error::request("no field is chosen"))?;
        Ok(worst.sought(&run.query(&request)?.per_state()))
    }

    pub fn unit(&self, run: &Run, query: &FieldQuery, state: usize) -> Conversion {
        Dimension::of_query(query, state).conversion(&self.units(run))
    }

    /// Gives the first page a run's figure. `subject` says which number it is.
    pub fn headline(&self, section: &mut Section, subject: String, run: usize, mut cell: Cell) {
        cell.details
            .extend(self.scope(run).map(|kept| format!("only {kept}")));
        let headline = section.headline.get_or_insert_with(|| Headline {
            subject: subject.clone(),
            cells: vec![None; self.runs.all().len()],
        });
        if headline.subject != subject {
            cell = cell.with(subject);
        }
        headline.cells[run].get_or_insert(cell);
    }

    fn scope(&self, run: usize) -> Option<String> {
        let model = &self.runs.all()[run].model;
        let mesh = model.mesh(model.state_count()).ok()?;
        self.settings().selection(model).describe(&mesh)
    }

    /// Says what counts, where that is not the whole model, and which chosen parts a run lacks.
    pub fn note_scope(&self, section: &mut Section, run: usize) {
        let (settings, model) = (self.settings(), &self.runs.all()[run].model);
        if let Some(kept) = self.scope(run) {
            self.note(section, run, format!("it keeps to {kept}"));
        }
        let chosen = settings.parts.only.iter().flatten();
        let lacking: Vec<String> = chosen
            .filter(|&&id| model.parts().iter().all(|part| part.id != id))
            .map(i64::to_string)
            .collect();
        if !lacking.is_empty() {
            let gap = format!("there is no part {}", short_list(&lacking));
            self.gap(section, run, gap);
        }
    }

    /// A note that holds for every run is given once.
    pub fn merge_notes(&self, section: &mut Section) {
        let (notes, runs) = (std::mem::take(&mut section.notes), 0..self.runs.all().len());
        for note in &notes {
            let mut own = runs
                .clone()
                .filter_map(|run| note.strip_prefix(&of_run(self.runs, run, "")));
            let common = own.find(|sentence| {
                let mut of_each = runs.clone().map(|run| of_run(self.runs, run, sentence));
                of_each.all(|wanted| notes.contains(&wanted))
            });
            section.add_note(common.unwrap_or(note));
        }
    }

    /// A formula that a run cannot work out shows only as an unknown field, so its cause is added.
    pub fn explain_formulas(&self, section: &mut Section) {
        for (run, source) in self.runs.sources().iter().enumerate() {
            let mut model = source.duplicate();
            for expression in &self.settings().expressions {
                match expression.added_to(&model) {
                    Ok(extended) => model = extended,
                    Err(fault) => self.note(section, run, fault),
                }
            }
        }
    }
}

/// Whether a failure spoils the whole report, and not just what one run has to show.
pub(super) fn is_fatal(fault: &Error) -> bool {
    match fault.kind() {
        ErrorKind::Cancelled
        | ErrorKind::Graphics
        | ErrorKind::FileChanged
        | ErrorKind::Internal => true,
        ErrorKind::Io
        | ErrorKind::UnknownFormat
        | ErrorKind::Unsupported
        | ErrorKind::Damaged
        | ErrorKind::Request => false,
    }
}

pub(super) fn run_label(run: usize) -> String {
    format!("Run {}", run.saturating_add(1))
}

/// Says which run a sentence is about, where there are several.
pub(super) fn of_run(runs: &Runs, run: usize, sentence: impl Display) -> String {
    match runs.all().len() {
        1 => sentence.to_string(),
        _ => format!("{}: {sentence}", run_label(run)),
    }
}
