//! Any model as an EnSight Gold case, one state at a time.
//!
//! It keeps to what every common reader opens: little-endian, unstructured parts, one section for
//! each element type, one file a step and one time set.

mod case;
mod destination;
mod file;
mod geometry;
mod names;
mod options;
mod part;
mod plan;
mod replaced;
mod shards;
mod values;
mod variables;

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use destination::{Destination, Files};
use fringeview_model::{Axis, Error, Location, Mesh, Model, Progress, Result};
use names::PartLabel;
pub use options::{Encoding, ExportedField, Geometry, Options};
use parking_lot::Mutex;
use plan::Plan;
use rayon::prelude::*;
use variables::Variable;

const CHANGING_SIZES: &str = "the number of elements changes between states: in ParaView use the \
    standard EnSight reader, as the EnSightGoldCombinedReader plug-in then misreads \
    element values";

/// What had to be converted or left out, in words for the user.
type Notes = BTreeSet<String>;

/// Gives notes on what was converted. On failure or cancellation the disk is as it was before.
pub fn export(model: &Model, options: &Options, progress: &Progress) -> Result<Vec<String>> {
    if model.summary.cracks.is_some()
        && options.geometry == Geometry::Moving
        && options.states.iter().all(|&state| state > 0)
    {
        options.sorted_parts(model)?;
        let cracked = super::cracks::with_crack_lines(model, options.selection.clone());
        let mut options = options.clone();
        options
            .fields
            .extend((model.fields().len()..cracked.fields().len()).map(ExportedField::whole));
        return export(&cracked, &options, progress);
    }
    let mut notes = Notes::new();
    let contents = Contents::new(model, options, &mut notes)?;
    let mut inputs = model.summary.files.clone();
    if let Some(minus) = &options.baseline {
        inputs.extend_from_slice(&minus.baseline().summary.files);
    }
    let (inputs, steps) = (&inputs, contents.states.len());
    let write = |files: &Files, steps: Range<usize>| {
        // From inside the pool, a small state's files start without waking a thread.
        rayon::scope(|_| contents.write(files, steps, progress))
    };
    let commit = |destination: Destination| {
        let text = case::text(&contents, &destination.files);
        destination.commit(&text, inputs)
    };
    notes.extend(Destination::note_on_link(&options.path));
    match options.shard {
        Some(shard) => notes.append(&mut shards::export(&contents, shard, write, commit)?),
        None => {
            let destination = Destination::reserve(&options.path, inputs, steps)?;
            notes.append(&mut write(&destination.files, 0..steps)?);
            commit(destination)?;
        }
    }
    Ok(notes.into_iter().collect())
}

/// What the case will hold. It is settled before any state is written, so that all shards agree on
/// it.
struct Contents<'a> {
    model: &'a Model,
    options: &'a Options,
    /// The model's state for each step.
    states: Vec<usize>,
    times: Vec<String>,
    parts: Vec<PartLabel>,
    variables: Vec<Variable>,
    /// Whether each step has a geometry file; otherwise only the first has.
    geometry_changes: bool,
}

impl<'a> Contents<'a> {
    fn new(model: &'a Model, options: &'a Options, notes: &mut Notes) -> Result<Self> {
        let states = options.sorted_states(model)?;
        let first = model.mesh(states[0])?;
        if first.nodes.is_empty() && (states.len() == 1 || !model.summary.geometry_moves) {
            return Err(Error::request_of(
                model.path(),
                "it has no mesh, so it cannot be exported as an EnSight case",
            ));
        }
        let summary = &model.summary;
        let is_constant = options.geometry == Geometry::Constant;
        let has_vibrations = states.iter().any(|&state| model.is_vibration(state));
        let moves =
            summary.geometry_moves && !states.iter().all(|&state| model.is_vibration(state));
        let geometry_changes = if !is_constant && (moves || summary.elements_can_be_deleted) {
            states != [0]
        } else {
            match first_other_mesh(model, &states, &first)? {
                Some(state) if is_constant => {
                    let cause = format!(
                        "state {state} has another mesh, so the geometry cannot be written as \
                            constant"
                    );
                    return Err(Error::request_of(model.path(), cause));
                }
                other => other.is_some(),
            }
        };
        let findings = [
            (
                options.encoding == Encoding::Ascii,
                "numbers are rounded to the six digits of Gold's ASCII",
            ),
            (
                summary.axis != Axis::Time && states != [0],
                "frequencies are written as times",
            ),
            (
                has_vibrations && summary.geometry_moves,
                "modes and frequency responses leave the geometry undeformed: warp it by their \
                    displacement, at a scale of your choice",
            ),
            (
                !summary.periodic_copies.is_empty(),
                "periodic copies are left out",
            ),
            (
                summary.cracks.is_some() && is_constant,
                "crack lines are left out, since they change the geometry",
            ),
            (model.has_curves(), "curves are left out"),
        ];
        notes.extend(
            findings
                .into_iter()
                .filter(|finding| finding.0)
                .map(|finding| finding.1.into()),
        );
        if let Some(kept) = options
            .selection
            .group()
            .and(options.selection.describe(&first))
        {
            notes.insert(format!("only {kept} is written"));
        }
        let mut has_partless_nodes = false;
        for state in [states[0], states[states.len() - 1]] {
            has_partless_nodes |=
                plan::has_partless_nodes(&options.selection.in_state(model, state)?, model);
        }
        Ok(Self {
            model,
            options,
            times: case::times(model, &states, notes),
            parts: names::parts(
                model,
                &options.sorted_parts(model)?,
                has_partless_nodes,
                notes,
            ),
            variables: variables::of(model, options, &states, notes)?,
            geometry_changes,
            states,
        })
    }

    fn write(&self, files: &Files, steps: Range<usize>, progress: &Progress) -> Result<Notes> {
        let (model, is_constant) = (self.model, self.options.geometry == Geometry::Constant);
        let (mut plan, mut notes, mut first_sizes) = (Plan::default(), Notes::new(), None);
        // Kept from state to state: fresh memory costs as much as filling it.
        let spare_buffers: Mutex<Vec<values::Buffers>> = Mutex::default();
        progress.begin("Exporting states", steps.len());
        for step in steps {
            let number = self.states[step];
            let mesh = model.mesh(number)?;
            // A constant geometry is that of state 0, in which nothing is deleted.
            let deleted_by = if is_constant { 0 } else { number };
            let select = |state| {
                self.options
                    .selection
                    .in_state_of_mesh(model, state, mesh.clone())
            };
            if !plan.is_of(&mesh) {
                plan = Plan::new(&select(0)?, model, &self.parts, &mut notes);
            }
            plan.update(&select(deleted_by)?, &mut notes);
            let sizes = plan.section_sizes();
            let has_element_values = self
                .variables
                .iter()
                .any(|known| known.location == Location::Element);
            if *first_sizes.get_or_insert_with(|| sizes.clone()) != sizes && has_element_values {
                notes.insert(CHANGING_SIZES.into());
            }
            let state = values::State {
                model,
                state: number,
                mesh: &mesh,
                plan: &plan,
                parts: &self.parts,
            };
            let write = |variable: Option<&Variable>| {
                progress.check()?;
                let mut buffers = spare_buffers.lock().pop().unwrap_or_default();
                let stem = variable.map_or(geometry::STEM, |variable| &variable.stem);
                let mut file =
                    file::GoldFile::create(files.path(stem, step), self.options.encoding)?;
                let notes = match variable {
                    Some(variable) => values::write(&mut file, &state, variable, &mut buffers)?,
                    None => {
                        let undeformed = is_constant || model.is_vibration(number);
                        geometry::write(&mut file, &state, undeformed, &mut buffers)?;
                        Vec::new()
                    }
                };
                spare_buffers.lock().push(buffers);
                file.finish().map(|()| notes)
            };
            let geometry = (step == 0 || self.geometry_changes).then_some(None);
            let jobs: Vec<Option<&Variable>> = geometry
                .into_iter()
                .chain(self.variables.iter().map(Some))
                .collect();
            notes.extend(
                jobs.into_par_iter()
                    .with_max_len(1)
                    .map(write)
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .flatten(),
            );
            model.check_files()?;
            progress.step()?;
        }
        Ok(notes)
    }
}

fn first_other_mesh(model: &Model, states: &[usize], first: &Arc<Mesh>) -> Result<Option<usize>> {
    for &state in states {
        let mesh = model.mesh(state)?;
        if !Arc::ptr_eq(&mesh, first) && mesh != *first {
            return Ok(Some(state));
        }
    }
    Ok(None)
}
