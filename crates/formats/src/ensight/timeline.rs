//! Which file holds a geometry or a variable in each step, and which step belongs to each state.

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result};
use memchr::memmem;

use super::stream::{BEGIN_STEP, Place};
use crate::text;

/// The steps of one geometry or one variable.
#[derive(Clone, Default)]
pub(super) struct Series {
    pub steps: Vec<Result<Place>>,
    /// One for each step; empty where one step holds for all time.
    pub times: Vec<f64>,
}

impl Series {
    pub fn still(path: impl Into<PathBuf>) -> Self {
        Self {
            steps: vec![Ok(Place::whole(path))],
            times: Vec::new(),
        }
    }

    /// A file for each time.
    pub fn of_files(paths: impl IntoIterator<Item = PathBuf>, times: &[f64]) -> Self {
        Self {
            steps: paths
                .into_iter()
                .map(|path| Ok(Place::whole(path)))
                .collect(),
            times: times.into(),
        }
    }

    pub fn place(&self, step: usize) -> Result<&Place> {
        self.steps[step].as_ref().map_err(Error::clone)
    }

    pub fn paths(&self) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = self
            .steps
            .iter()
            .flatten()
            .map(|place| place.path.clone())
            .collect();
        paths.dedup();
        paths
    }

    pub fn is_transient(&self) -> bool {
        !self.times.is_empty()
    }

    /// The step that was written at each state's time, if one was.
    pub fn steps_at(&self, states: &[f64]) -> Vec<Option<usize>> {
        if self.times == states {
            return (0..states.len()).map(Some).collect();
        }
        let step = |&time: &f64| self.times.iter().rposition(|&own| same_time(own, time));
        states
            .iter()
            .map(|time| {
                if self.is_transient() {
                    step(time)
                } else {
                    Some(0)
                }
            })
            .collect()
    }

    /// Like [`Self::steps_at`], for geometry: it stays until it is replaced.
    pub fn steps_held_at(&self, states: &[f64]) -> Vec<usize> {
        let latest = |time: f64| self.times.iter().rposition(|&own| own < time).unwrap_or(0);
        self.steps_at(states)
            .into_iter()
            .zip(states)
            .map(|(step, &time)| step.unwrap_or_else(|| latest(time)))
            .collect()
    }
}

/// The steps of a file that wraps each in `BEGIN TIME STEP`, of which it should have `expected`.
pub(super) fn steps_in_file(path: &Path, expected: usize) -> Result<Vec<Place>> {
    let whole = Place::whole(path);
    let bytes = text::narrowed(whole.bytes()?);
    let finder = memmem::Finder::new(BEGIN_STEP);
    let mut starts: Vec<usize> = finder.find_iter(&bytes).take(2).collect();
    if let [first, second] = starts[..] {
        // Steps usually have one length, and then the file need not be read through.
        let starts_step = |&start: &usize| bytes[start..].starts_with(BEGIN_STEP.as_bytes());
        starts = (first..bytes.len())
            .step_by(second - first)
            .take_while(starts_step)
            .collect();
        if starts.len() != expected {
            starts = finder.find_iter(&bytes).collect();
        }
    }
    if starts.is_empty() {
        return Ok(vec![whole]);
    }
    Ok(starts
        .into_iter()
        .map(|start| whole.starting_at(start))
        .collect())
}

/// The time of each state: every time at which something was written, or else `otherwise`.
pub(super) fn state_times<'a>(
    series: impl Iterator<Item = &'a Series>,
    otherwise: &[f64],
) -> Vec<f64> {
    let mut sets: Vec<&[f64]> = series
        .filter(|series| series.is_transient())
        .map(|series| &series.times[..])
        .collect();
    sets.dedup();
    match sets[..] {
        [] => otherwise.to_vec(),
        [only] => only.to_vec(),
        _ => {
            let mut times = sets.concat();
            times.sort_by(f64::total_cmp);
            times.dedup_by(|one, other| same_time(*one, *other));
            times
        }
    }
}

/// Two time sets may print one time with different digits.
fn same_time(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-12 * one.abs()
}

/// Each run of stars becomes the number, padded with zeros to the run's length.
pub(super) fn fill_wildcards(mut name: &str, number: i64) -> String {
    let mut filled = String::new();
    while let Some(start) = name.find('*') {
        let rest = name[start..].trim_start_matches('*');
        let width = name.len() - start - rest.len();
        filled += &format!("{}{number:0width$}", &name[..start], width = width.min(255));
        name = rest;
    }
    filled + name
}
