//! Any model as one transient VTKHDF unstructured grid, one state at a time.
//!
//! Each array is a dataset that grows by a step's rows, and tables under `Steps` say where each
//! step starts. Steps that have the same cells, or the same points, point to the same rows.

mod arrays;
mod file;
#[cfg(test)]
mod tests;
mod topology;

use std::sync::Arc;

use arrays::Buffers;
use file::StepFile;
use fringeview_analysis::Selected;
use fringeview_model::{Location, Model, Precision, Progress, Result};

use crate::cracks::with_crack_part;
use crate::notes::{AddIf, Notes};
use crate::steps::{DELETED_NOTE, NUMBERED_NOTE, Steps, just_after, rising_times};
use crate::variables::{self, Dialect, Variable};
use crate::vtk::Grid;
use crate::{Draft, Format, Options, csv};

const DIALECT: Dialect = Dialect {
    // VTK has xx yy zz xy yz xz, as the model has.
    symmetric_order: [0, 1, 2, 3, 4, 5],
    legal_names: arrays::legal_names,
};

pub(crate) fn export(model: &Model, options: &Options, progress: &Progress) -> Result<Vec<String>> {
    if let Some((model, options)) = with_crack_part(model, options)? {
        return export(&model, &options, progress);
    }
    options.check_spares_inputs(&options.path, model)?;
    let mut notes = Notes::new();
    let steps = Steps::new(model, options, Format::VtkHdf, &mut notes)?;
    options.sorted_parts(model)?;
    let times = times(model, &steps.states, &mut notes);
    let variables = variables::of(model, options, &steps.states, &DIALECT, &mut notes)?;
    let mut draft = Draft::of(&options.path)?;
    let written = StepFile::create(draft.path(), &options.path, times).and_then(|file| {
        let writer = Writer {
            model,
            options,
            steps: &steps,
            variables: &variables,
            file,
            last: None,
            buffers: Buffers::default(),
            notes,
        };
        writer.write(progress)
    });
    if written.is_err() {
        // HDF5 holds on to a file that it failed to close, which would keep the disk full.
        let _ = draft.file().set_len(0);
    }
    let notes = written?;
    draft.commit()?;
    Ok(notes.into_iter().collect())
}

/// Readers look a step up by its time, so the times must increase. They are the numbers that `info`
/// prints. State 0 has none.
fn times(model: &Model, states: &[usize], notes: &mut Notes) -> Vec<f64> {
    let Some(mut times) = rising_times(model, states) else {
        notes.insert(NUMBERED_NOTE.into());
        return states.iter().map(|&state| state as f64).collect();
    };
    let mut previous = f64::NEG_INFINITY;
    for time in &mut times {
        let printed = csv::time(*time, model.summary.precision);
        *time = printed.parse().unwrap_or(*time);
        if *time <= previous {
            notes.insert("equal times are moved apart by a step of single precision".into());
            *time = just_after(previous as f32).into();
        }
        previous = *time;
    }
    times
}

struct Writer<'a> {
    model: &'a Model,
    options: &'a Options,
    steps: &'a Steps,
    variables: &'a [Variable],
    file: StepFile,
    /// The cells that were written last.
    last: Option<(Selected, Arc<Grid>)>,
    buffers: Buffers,
    notes: Notes,
}

impl Writer<'_> {
    fn write(mut self, progress: &Progress) -> Result<Notes> {
        progress.begin("Exporting states", self.steps.states.len());
        for &state in &self.steps.states {
            self.write_state(state, progress)?;
            self.model.check_files()?;
            progress.step()?;
        }
        topology::write_parts(&mut self.file, self.model, self.options)?;
        self.file.finish()?;
        Ok(self.notes)
    }

    fn write_state(&mut self, state: usize, progress: &Progress) -> Result<()> {
        let (model, mesh) = (self.model, self.model.mesh(state)?);
        let selected = self.options.selected_in(model, state, &mesh)?;
        let (grid, is_new) = self.grid_of(selected)?;
        let source = arrays::Source {
            model,
            state,
            mesh: &mesh,
            grid: &grid,
        };
        if is_new || self.steps.geometry_changes {
            let source = arrays::Source {
                state: self.options.placing_state(model, state),
                ..source
            };
            match model.summary.precision {
                Precision::Single => self.buffers.single.write_points(&mut self.file, &source)?,
                Precision::Double => self.buffers.double.write_points(&mut self.file, &source)?,
            }
        }
        for variable in self.variables {
            progress.check()?;
            let (file, buffers) = (&mut self.file, &mut self.buffers);
            let notes = match model.fields()[variable.field].precision {
                Precision::Single => buffers.single.write_variable(file, &source, variable)?,
                Precision::Double => buffers.double.write_variable(file, &source, variable)?,
            };
            self.notes.extend(notes);
        }
        self.file.end_step();
        Ok(())
    }

    /// Writes the cells unless they are those of the step before, and says whether it did.
    fn grid_of(&mut self, selected: Selected) -> Result<(Arc<Grid>, bool)> {
        if let Some((known, grid)) = &self.last
            && Arc::ptr_eq(&known.mesh, &selected.mesh)
            && known.elements() == selected.elements()
        {
            return Ok((grid.clone(), false));
        }
        self.last = None;
        let is_averaged = |variable: &Variable| {
            self.model.fields()[variable.field].location == Location::ElementNode
        };
        let grid = if self.variables.iter().any(is_averaged) {
            Grid::with_parts_apart(&selected)
        } else {
            Grid::new(&selected)
        };
        topology::write(&mut self.file, self.model, &selected.mesh, &grid)?;
        topology::add_notes(&selected.mesh, &grid, &mut self.notes);
        let has_deleted = selected.elements() != selected.with_deleted().elements();
        self.notes.add_if(has_deleted, DELETED_NOTE);
        let grid = Arc::new(grid);
        self.last = Some((selected, grid.clone()));
        Ok((grid, true))
    }
}
