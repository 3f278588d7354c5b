//! One dataset, opened: its meshes, and the variables that can be read.

use std::collections::HashSet;

use fringeview_model::{Error, Location, Part, Progress, Result, Slab};
use rayon::prelude::*;

use super::dataset::{Dataset, Variable};
use super::geometry::{self, Geometry};
use super::meshes::Meshes;
use super::stream::{Encoding, Place};
use super::values;
use crate::file_warning;

/// Describes what all the steps of a geometry hold.
pub(super) struct GeometryScan {
    pub base: Geometry,
    pub base_step: usize,
    pub parts: Vec<Part>,
    /// A flag for each step.
    pub readable: Vec<bool>,
    pub warnings: Vec<String>,
}

impl GeometryScan {
    pub fn of(dataset: &mut Dataset, progress: &Progress) -> Result<Self> {
        let steps = &dataset.geometry.steps;
        let mut readable = vec![true; steps.len()];
        let (mut parts, mut ids, mut first_fault) = (Vec::new(), HashSet::new(), None);
        if steps.len() > 1 {
            // A part may appear in any step. Batches bound the memory that their lists take.
            const BATCH: usize = 64;
            for (steps, readable) in steps.chunks(BATCH).zip(readable.chunks_mut(BATCH)) {
                let scan = |step: &Result<Place>| {
                    progress
                        .step()
                        .map(|()| geometry::read_parts(&step.clone()?))
                };
                for (found, readable) in steps
                    .par_iter()
                    .map(scan)
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .zip(readable)
                {
                    *readable = found.is_ok();
                    match found {
                        Ok(found) => {
                            parts.extend(found.into_iter().filter(|part| ids.insert(part.id)))
                        }
                        Err(error) => first_fault = first_fault.or(Some(error)),
                    }
                }
            }
        }
        dataset.elements_in_step = dataset
            .elements_in_step
            .filter(|_| dataset.geometry.is_transient());
        let base_step = dataset
            .elements_in_step
            .or(readable.iter().position(|&readable| readable))
            .unwrap_or(0);
        if base_step >= steps.len() {
            return Err(Error::damaged(
                &dataset.geometry.place(0)?.path,
                format!("change_coords_only names step {base_step}: too high"),
            ));
        }
        let place = dataset.geometry.place(base_step)?;
        let base = dataset
            .first_step
            .take()
            .filter(|read| read.path == place.path)
            .map_or_else(|| geometry::read(place), Ok)?;
        parts.extend(
            base.parts
                .iter()
                .map(|part| part.part.clone())
                .filter(|part| ids.insert(part.id)),
        );
        let lost = readable.iter().filter(|&&readable| !readable).count();
        let mut warnings = Vec::from_iter(first_fault.map(|error| {
            format!(
                "{lost} of {} geometry steps are left out: {error}",
                steps.len()
            )
        }));
        if base.lacks_ids {
            let cause =
                "the header promises ids that are not there; nodes and elements are counted from 1";
            warnings.push(file_warning(&place.path, cause));
        }
        if let Some(id) = base.moved_repeat {
            let cause = format!("part {id} is given again in another place, and keeps the first");
            warnings.push(file_warning(&place.path, cause));
        }
        Ok(Self {
            base,
            base_step,
            parts,
            readable,
            warnings,
        })
    }
}

pub(super) struct Piece {
    /// Whether it is particles beside the model.
    pub is_cloud: bool,
    pub meshes: Meshes,
    /// The geometry's step in each state; `None` where the piece is absent.
    pub steps: Vec<Option<usize>>,
    pub encoding: Encoding,
}

/// A variable with its step in each state in which it has values.
pub(super) struct TimedVariable {
    pub variable: Variable,
    pub steps: Vec<Option<usize>>,
}

/// Says why a variable cannot be read in the state with this index.
pub(super) struct StateFault {
    pub index: usize,
    pub error: Error,
}

impl Piece {
    pub fn read(&self, timed: &TimedVariable, index: usize) -> Result<Vec<Slab>> {
        let (Some(step), Some(geometry_step)) = (timed.steps[index], self.steps[index]) else {
            return Ok(Vec::new());
        };
        values::read(
            &timed.variable,
            step,
            &*self.meshes.layout(geometry_step)?,
            &self.meshes.builder.part_indices,
        )
    }

    /// Forgets the steps whose files are missing or damaged, and gives their states and faults.
    ///
    /// Reading every file would make opening slow. The first is read, then those whose length is
    /// suspect, and the last where lengths say little; damage in another is an error when its state
    /// is asked for.
    pub fn drop_unreadable(
        &self,
        timed: &mut TimedVariable,
        progress: &Progress,
    ) -> Result<Vec<StateFault>> {
        let lengths = |step: usize| -> Result<Vec<u64>> {
            let filed = timed
                .variable
                .series
                .iter()
                .filter(|series| !series.steps.is_empty());
            filed
                .map(|series| {
                    Ok(series
                        .place(step.min(series.steps.len() - 1))?
                        .source()?
                        .len())
                })
                .collect()
        };
        let states = timed
            .steps
            .iter()
            .enumerate()
            .filter(|&(index, _)| self.steps[index].is_some());
        let states: Vec<_> = states
            .filter_map(|(index, &step)| Some((index, step?, lengths(step?))))
            .collect();
        let last = states
            .iter()
            .rfind(|(.., lengths)| lengths.is_ok())
            .map(|&(index, ..)| index);
        let mesh_is_fixed = !self.meshes.can_change() || timed.variable.location == Location::Part;
        let is_wrapped = timed.variable.series[0]
            .steps
            .iter()
            .flatten()
            .any(|place| place.start.is_some());
        let (mut sound, mut faults) = (None::<(usize, Vec<u64>)>, Vec::new());
        for (index, step, lengths) in states {
            progress.check()?;
            let checked = lengths.and_then(|lengths| {
                let trusted =
                    sound
                        .as_ref()
                        .is_some_and(|(sound_step, sound_lengths)| match mesh_is_fixed {
                            true if step == *sound_step => true,
                            true if !is_wrapped && lengths == *sound_lengths => true,
                            true if !is_wrapped && self.encoding != Encoding::Ascii => false,
                            _ => !lengths.contains(&0) && Some(index) != last,
                        });
                if !trusted {
                    self.read(timed, index)?;
                    sound = Some((step, lengths));
                }
                Ok(())
            });
            if let Err(error) = checked {
                faults.push(StateFault { index, error });
            }
        }
        for &StateFault { index, .. } in &faults {
            timed.steps[index] = None;
        }
        Ok(faults)
    }
}
