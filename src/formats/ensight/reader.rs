//! Puts a case together: its states, the parts of all steps, and the variables that can be read.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;

use super::case::Case;
use super::meshes::Meshes;
use super::stream::Encoding;
use super::timeline::{self, Series};
use super::{geometry, variable};
use crate::error::{Error, Result};
use crate::formats::source::Source;
use crate::model::{Field, Mesh, Model, Reader, Slab, State, Summary};
use crate::progress::Progress;

struct Gold {
    meshes: Meshes,
    /// The geometry's step in each state.
    steps: Vec<usize>,
    variables: Vec<Variable>,
}

struct Variable {
    field: Field,
    /// For each state, where it has values.
    paths: Vec<Option<PathBuf>>,
}

impl Reader for Gold {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        self.meshes.mesh(self.steps[index])
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        self.meshes.coordinates(self.steps[index])
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        self.read(&self.variables[field], index)
    }
}

pub(super) fn open(mut case: Case, progress: &Progress) -> Result<Model> {
    let Some(model_line) = case.geometry.take() else {
        return Err(Error::in_file(&case.path, "the case has no \"model:\" line that names its geometry"));
    };
    let geometries = Series::new(&case, &model_line.files)?;
    let mut summary = Summary::new("ensight-gold", case.path.clone(), Encoding::Ascii.precision());
    summary.warnings = std::mem::take(&mut case.warnings);
    summary.files.extend(case.lists.iter().chain(&geometries.paths).cloned());
    summary.geometry_moves = geometries.is_transient();

    let mut declared = Vec::new();
    for variable in &case.variables {
        match Series::new(&case, &variable.files) {
            Ok(series) => declared.push((variable, series)),
            Err(error) => summary.warnings.push(format!("\"{}\" is left out: {error}", variable.name)),
        }
    }
    let times = timeline::state_times(&case, declared.iter().map(|(_, series)| series).chain([&geometries]));

    let elements_in_step = model_line.elements_in_step.filter(|_| geometries.is_transient());
    let (meshes, readable, encoding) = open_geometry(&geometries, elements_in_step, &mut summary, progress)?;
    let steps = geometries.steps_held_at(&times);
    let kept: Vec<usize> = (0..times.len()).filter(|&state| readable[steps[state]]).collect();
    if kept.is_empty() {
        return Err(Error::in_file(&case.path, "no state has a geometry that can be read"));
    }
    summary.states = kept.iter().map(|&state| State::at(times[state])).collect();
    let mut gold = Gold { meshes, steps: kept.iter().map(|&state| steps[state]).collect(), variables: Vec::new() };

    progress.begin("Checking variables", declared.len());
    let check = |(declared, series): &(&super::case::Variable, Series)| {
        let steps = series.steps_at(&times);
        let mut variable = Variable {
            field: Field::new(&declared.name, declared.location, declared.value_type.clone(), encoding.precision()),
            paths: kept.iter().map(|&state| steps[state].map(|step| series.paths[step].clone())).collect(),
        };
        let faults = gold.drop_unreadable(&mut variable, encoding, progress)?;
        progress.step().map(|()| (variable, faults))
    };
    for (variable, faults) in declared.par_iter().map(check).collect::<Result<Vec<_>>>()? {
        let (name, usable) = (&variable.field.name, variable.paths.iter().any(Option::is_some));
        summary.warnings.extend(faults.first().map(|(index, error)| match (usable, faults.len() - 1) {
            (false, _) => format!("\"{name}\" is left out: {error}"),
            (true, 0) => format!("\"{name}\" has no values in state {}: {error}", index + 1),
            (true, more) => format!("\"{name}\" has no values in state {} and {more} more: {error}", index + 1),
        }));
        if usable {
            summary.fields.push(variable.field.clone());
            gold.variables.push(variable);
        }
    }
    summary.files.extend(declared.into_iter().flat_map(|(_, series)| series.paths));
    Ok(Model::new(summary, gold))
}

/// Fills in the summary's title and parts, and also says which steps can be read.
fn open_geometry(
    series: &Series,
    elements_in_step: Option<usize>,
    summary: &mut Summary,
    progress: &Progress,
) -> Result<(Meshes, Vec<bool>, Encoding)> {
    let paths = &series.paths;
    let mut readable = vec![true; paths.len()];
    let (mut ids, mut first_fault) = (HashSet::new(), None);
    progress.begin("Reading geometry", paths.len());
    if paths.len() > 1 {
        // A part may appear in any step. Batches bound the memory that their lists take.
        const BATCH: usize = 64;
        for (paths, readable) in paths.chunks(BATCH).zip(readable.chunks_mut(BATCH)) {
            let surveys = paths.par_iter().map(|path| progress.step().map(|()| geometry::read_parts(path)));
            for (survey, readable) in surveys.collect::<Result<Vec<_>>>()?.into_iter().zip(readable) {
                *readable = survey.is_ok();
                match survey {
                    Ok(parts) => summary.parts.extend(parts.into_iter().filter(|part| ids.insert(part.id))),
                    Err(error) => first_fault = first_fault.or(Some(error)),
                }
            }
        }
    }
    let base_step = elements_in_step.or(readable.iter().position(|&readable| readable)).unwrap_or(0);
    let Some(base_path) = paths.get(base_step) else {
        return Err(Error::in_file(&summary.files[0], format!("change_coords_only names step {base_step}: too high")));
    };
    let base = geometry::read(base_path)?;
    summary.parts.extend(base.parts.iter().map(|part| part.part.clone()).filter(|part| ids.insert(part.id)));
    if summary.parts.is_empty() {
        return Err(Error::in_file(base_path, "the geometry has no parts"));
    }
    if let Some(error) = first_fault {
        let lost = readable.iter().filter(|&&readable| !readable).count();
        summary.warnings.push(format!("{lost} of {} geometry steps are left out: {error}", paths.len()));
    }
    if base.lacks_ids {
        let cause = "the header promises ids that are not there; nodes and elements are counted from 1";
        summary.warnings.push(Error::in_file(base_path, cause).to_string());
    }
    summary.title = base.title.clone();
    summary.precision = base.encoding.precision();
    let meshes = Meshes::new(paths.clone(), &summary.parts, base_step, &base, elements_in_step.is_some())?;
    Ok((meshes, readable, base.encoding))
}

impl Gold {
    fn read(&self, variable: &Variable, index: usize) -> Result<Vec<Slab>> {
        let Some(path) = &variable.paths[index] else { return Ok(Vec::new()) };
        variable::read(path, &variable.field, &*self.meshes.layout(self.steps[index])?)
    }

    /// Forgets the files that are missing or damaged, and gives their states and faults.
    ///
    /// Reading every file would make opening slow. The first and the last are read, and between them
    /// those whose length is suspect; damage in another is an error when its state is asked for.
    fn drop_unreadable(
        &self,
        variable: &mut Variable,
        encoding: Encoding,
        progress: &Progress,
    ) -> Result<Vec<(usize, Error)>> {
        let files = variable.paths.iter().enumerate();
        let files: Vec<_> = files.filter_map(|(index, path)| Some((index, Source::open(path.as_ref()?)))).collect();
        let last = files.iter().rfind(|(_, source)| source.is_ok()).map(|&(index, _)| index);
        let lengths_are_fixed = encoding != Encoding::Ascii && !self.meshes.can_change();
        let (mut sound, mut faults) = (None::<Source>, Vec::new());
        for (index, source) in files {
            progress.check()?;
            let checked = source.and_then(|source| {
                let trusted = sound.as_ref().is_some_and(|sound| match source.len() {
                    _ if source.path() == sound.path() && !self.meshes.can_change() => true,
                    length if lengths_are_fixed => length == sound.len(),
                    length => length > 0 && Some(index) != last,
                });
                if !trusted {
                    self.read(variable, index)?;
                    sound = Some(source);
                }
                Ok(())
            });
            if let Err(error) = checked {
                variable.paths[index] = None;
                faults.push((index, error));
            }
        }
        Ok(faults)
    }
}
