//! Any model as an EnSight Gold case, one state at a time.
//!
//! It keeps to what every common reader opens: little-endian, unstructured parts, one section for
//! each element type, one file a step and one time set.

mod case;
mod destination;
mod file;
mod geometry;
mod names;
mod part;
mod plan;
mod replaced;
mod shards;
mod values;

#[cfg(test)]
mod tests;

use std::ops::Range;

use destination::{Destination, Files};
use fringeview_model::{Location, Model, Precision, Progress, Result};
use names::PartLabel;
use parking_lot::Mutex;
use plan::Plan;
use rayon::prelude::*;

pub use crate::Options;
use crate::cracks::with_crack_part;
use crate::notes::{AddIf, Notes};
use crate::steps::Steps;
use crate::variables::{self, Dialect, Variable};
use crate::{Encoding, Format};

const DIALECT: Dialect = Dialect {
    // The file has 11 22 33 12 13 23.
    symmetric_order: [0, 1, 2, 3, 5, 4],
    legal_names: names::variables,
};

const CHANGING_SIZES: &str = "the number of elements changes between states: in ParaView use the \
    standard EnSight reader, as the EnSightGoldCombinedReader plug-in then misreads \
    element values";

/// Gives notes on what was converted. On failure or cancellation the disk is as it was before.
pub fn export(model: &Model, options: &Options, progress: &Progress) -> Result<Vec<String>> {
    if let Some((model, options)) = with_crack_part(model, options)? {
        return export(&model, &options, progress);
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
    /// The names of each variable's files start with one of these.
    stems: Vec<String>,
    /// Whether each step has a geometry file; otherwise only the first has.
    geometry_changes: bool,
}

impl<'a> Contents<'a> {
    fn new(model: &'a Model, options: &'a Options, notes: &mut Notes) -> Result<Self> {
        let Steps {
            states,
            geometry_changes,
        } = Steps::new(model, options, Format::Gold, notes)?;
        notes.add_if(
            options.encoding == Encoding::Ascii,
            "numbers are rounded to the six digits of Gold's ASCII",
        );
        let mut has_partless_nodes = false;
        for state in [states[0], states[states.len() - 1]] {
            has_partless_nodes |=
                plan::has_partless_nodes(&options.selection.in_state(model, state)?, model);
        }
        let parts = options.sorted_parts(model)?;
        let variables = variables::of(model, options, &states, &DIALECT, notes)?;
        let mut fields = variables.iter().map(|variable| variable.field);
        let is_double = |field: usize| model.fields()[field].precision == Precision::Double;
        notes.add_if(
            states != [0] && (is_double(Model::COORDINATES) || fields.any(is_double)),
            "numbers are rounded to single precision, the only one that Gold has",
        );
        // The number keeps `T` from `t` where file names ignore case, and `aux` legal on Windows.
        let stem = |(variable, place): (&Variable, usize)| {
            format!("{place:02}_{}", names::file_stem(&variable.name))
        };
        Ok(Self {
            model,
            options,
            times: case::times(model, &states, notes),
            parts: names::parts(model, &parts, has_partless_nodes, notes),
            stems: variables.iter().zip(1..).map(stem).collect(),
            variables,
            geometry_changes,
            states,
        })
    }

    fn write(&self, files: &Files, steps: Range<usize>, progress: &Progress) -> Result<Notes> {
        let (model, options) = (self.model, self.options);
        let (mut plan, mut notes, mut first_sizes) = (Plan::default(), Notes::new(), None);
        // Kept from state to state: fresh memory costs as much as filling it.
        let spare_buffers: Mutex<Vec<values::Buffers>> = Mutex::default();
        progress.begin("Exporting states", steps.len());
        for step in steps {
            let number = self.states[step];
            let mesh = model.mesh(number)?;
            if !plan.is_of(&mesh) {
                let whole = options.selected_in(model, 0, &mesh)?;
                plan = Plan::new(&whole, model, &self.parts, &mut notes);
            }
            plan.update(&options.selected_in(model, number, &mesh)?, &mut notes);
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
            let write = |variable: Option<usize>| {
                progress.check()?;
                let mut buffers = spare_buffers.lock().pop().unwrap_or_default();
                let stem = variable.map_or(geometry::STEM, |index| &self.stems[index]);
                let mut file =
                    file::GoldFile::create(files.path(stem, step), self.options.encoding)?;
                let notes = match variable {
                    Some(index) => {
                        values::write(&mut file, &state, &self.variables[index], &mut buffers)?
                    }
                    None => {
                        let placing_state = options.placing_state(model, number);
                        geometry::write(&mut file, &state, placing_state, &mut buffers)?;
                        Vec::new()
                    }
                };
                spare_buffers.lock().push(buffers);
                file.finish().map(|()| notes)
            };
            let geometry = (step == 0 || self.geometry_changes).then_some(None);
            let jobs: Vec<Option<usize>> = geometry
                .into_iter()
                .chain((0..self.variables.len()).map(Some))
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
