//! Which file holds a geometry or a variable in each step, and which step belongs to each state.

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result};
use memchr::memmem;

use super::stream::{BEGIN_STEP, END_STEP, Place};
use crate::source::{Source, are_maps_enabled};
use crate::text;

/// The steps of one geometry or one variable.
#[derive(Clone, Default)]
pub(super) struct Series {
    pub steps: Vec<Result<Place>>,
    /// There is a time for each step, or none where one step holds for all time.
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

    /// Works like [`Self::steps_at`], but a geometry stays until it is replaced.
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
    let mut source = whole.source()?.clone();
    let is_converted = text::needs_narrowing(&source.head(4)?);
    if is_converted || are_maps_enabled() {
        source = Source::in_memory(path.to_owned(), text::narrowed(source.all()?));
    }
    let len = source.len() as usize;
    let mut starts = find(&source, BEGIN_STEP, 2)?;
    if let [first, second] = starts[..] {
        // Steps usually have one length, and then the file need not be read through.
        starts.clear();
        for start in (first..len).step_by(second - first) {
            let count = BEGIN_STEP.len().min(len - start);
            if *source.bytes(start as u64, count as u64)? != *BEGIN_STEP.as_bytes() {
                break;
            }
            starts.push(start);
        }
        if starts.len() != expected {
            starts = find(&source, BEGIN_STEP, usize::MAX)?;
        }
    }
    if starts.len() != expected {
        check_wrappers(&source, &starts)?;
    }
    if starts.is_empty() {
        return Ok(vec![whole]);
    }
    let mut steps = Vec::new();
    for (index, &start) in starts.iter().enumerate() {
        let end = starts.get(index + 1).copied().unwrap_or(len);
        // Offsets in a converted text are not the file's.
        steps.push(whole.step(start, if is_converted { None } else { Some(end) }));
    }
    Ok(steps)
}

/// Fails where steps do not begin and end in turn, since later ones would be given the wrong times.
fn check_wrappers(source: &Source, starts: &[usize]) -> Result<()> {
    let ends = find(source, END_STEP, usize::MAX)?;
    for (index, &end) in ends.iter().enumerate() {
        let cause = match (starts.get(index), starts.get(index + 1)) {
            (Some(&start), Some(&next)) if start < end && next < end => {
                "begins twice, or has no end"
            }
            (Some(&start), _) if start < end => continue,
            _ => "ends, but has not begun",
        };
        let cause = format!("step {} {cause}", index + 1);
        return Err(Error::damaged(source.path(), cause));
    }
    Ok(())
}

/// Finds the first `most` places of a keyword. It holds only a piece of the file at a time.
fn find(source: &Source, keyword: &str, most: usize) -> Result<Vec<usize>> {
    const PIECE: u64 = 1 << 20;
    let finder = memmem::Finder::new(keyword);
    let mut starts = Vec::new();
    for offset in (0..source.len()).step_by(PIECE as usize) {
        // Pieces overlap, so that a keyword that starts in one is whole in it.
        let count = (PIECE + keyword.len() as u64 - 1).min(source.len() - offset);
        for found in finder.find_iter(&source.bytes(offset, count)?) {
            starts.push(offset as usize + found);
            if starts.len() == most {
                return Ok(starts);
            }
        }
    }
    Ok(starts)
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
