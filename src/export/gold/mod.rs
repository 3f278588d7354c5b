//! Any model as an EnSight Gold case in C binary, one state at a time.
//!
//! It keeps to what every common reader opens: little-endian, unstructured parts, one section for each
//! element type, one file a step and one time set.

mod case;
mod destination;
mod file;
mod geometry;
mod names;
mod plan;
mod values;
mod variables;

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::PathBuf;

use parking_lot::Mutex;
use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::model::{Location, Model, Shape};
use crate::progress::Progress;
use destination::Destination;
use plan::Plan;
use variables::Variable;

const CHANGING_SIZES: &str = "the number of elements changes between states: in ParaView use the standard EnSight \
    reader, as the EnSightGoldCombinedReader plug-in then misreads element values";

/// What to export, and where.
#[derive(Debug, Clone)]
pub(crate) struct Options {
    /// The case file, ending in `.case`. Its other files go into a folder beside it.
    pub path: PathBuf,
    /// Written in the model's order, each once. State 0, the undeformed mesh, has no time and must be alone.
    pub states: Vec<usize>,
}

impl Options {
    /// Every state, or the mesh of a model that has none.
    pub fn all(model: &Model, path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), states: model.all_states() }
    }
}

/// What had to be converted or left out, in words for the user.
type Notes = BTreeSet<String>;

/// Gives notes on what was converted. On failure or cancellation the disk is as it was before.
pub(crate) fn export(model: &Model, options: &Options, progress: &Progress) -> Result<Vec<String>> {
    let states = sorted_states(model, options)?;
    let mut notes = Notes::new();
    let variables = if states == [0] { Vec::new() } else { variables::of(model, &mut notes) };
    let parts = names::parts(model, &mut notes);
    let times = case::times(model, &states, &mut notes);
    if parts.is_empty() {
        return Err(Error::in_file(model.path(), "there is no mesh to export"));
    }
    let destination = Destination::reserve(&options.path, &model.summary.files, states.len())?;
    let mut writer = Writer {
        model,
        destination: &destination,
        progress,
        parts: &parts,
        variables: &variables,
        plan: Plan::default(),
        first_sizes: Vec::new(),
        geometry_changes: model.summary.geometry_moves && states != [0],
        spare_buffers: Mutex::default(),
    };
    progress.begin("Exporting states", states.len());
    for (step, &state) in states.iter().enumerate() {
        writer.write_state(step, state, &mut notes)?;
        progress.step()?;
    }
    let text = case::text(model, &destination, &parts, &variables, &times, writer.geometry_changes);
    destination.commit(&text, &model.summary.files)?;
    Ok(notes.into_iter().collect())
}

fn sorted_states(model: &Model, options: &Options) -> Result<Vec<usize>> {
    let states: Vec<usize> = options.states.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
    match states[..] {
        [] => Err(Error::new("no state is chosen for export")),
        [0, _, ..] => Err(Error::new("state 0, the undeformed mesh, has no time; export it alone")),
        [.., last] => model.check_state(last).map(|()| states),
    }
}

struct Writer<'a> {
    model: &'a Model,
    destination: &'a Destination,
    progress: &'a Progress,
    parts: &'a [names::PartLabel],
    variables: &'a [Variable],
    plan: Plan,
    first_sizes: Vec<(usize, Shape, usize)>,
    /// Whether each step so far has a geometry file; otherwise only the first has.
    geometry_changes: bool,
    /// Kept from state to state: fresh memory costs as much as filling it.
    spare_buffers: Mutex<Vec<values::Buffers>>,
}

impl Writer<'_> {
    fn write_state(&mut self, step: usize, state: usize, notes: &mut Notes) -> Result<()> {
        let (model, destination) = (self.model, self.destination);
        let mesh = model.mesh(state)?;
        let changed = self.plan.update(&mesh, model.alive(state, &mesh)?, self.parts.len(), notes);
        let sizes = self.plan.section_sizes();
        if step == 0 {
            self.first_sizes = sizes;
        } else if sizes != self.first_sizes && self.variables.iter().any(|known| known.location == Location::Element) {
            notes.insert(CHANGING_SIZES.into());
        }
        if changed && step > 0 && !self.geometry_changes {
            (1..step).try_for_each(|earlier| destination.copy(geometry::STEM, 0, earlier))?;
            self.geometry_changes = true;
        }
        let geometry = (step == 0 || self.geometry_changes).then_some(None);
        let files: Vec<Option<&Variable>> = geometry.into_iter().chain(self.variables.iter().map(Some)).collect();
        files.into_par_iter().with_max_len(1).try_for_each(|variable| {
            self.progress.check()?;
            let mut buffers = self.spare_buffers.lock().pop().unwrap_or_default();
            let mut file = destination.create(variable.map_or(geometry::STEM, |variable| &variable.stem), step)?;
            let state = values::State { model, state, mesh: &mesh, plan: &self.plan, parts: self.parts };
            match variable {
                Some(variable) => values::write(&mut file, &state, variable, &mut buffers)?,
                None => geometry::write(&mut file, &state, &mut buffers)?,
            }
            self.spare_buffers.lock().push(buffers);
            file.finish()
        })
    }
}
