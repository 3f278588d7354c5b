//! Which file holds a geometry or a variable in each step, and which step belongs to each state.

use std::path::PathBuf;

use super::case::{Case, Files};
use crate::error::{Error, Result};

/// The files of one line of the case file.
pub(super) struct Series {
    /// One for each step.
    pub paths: Vec<PathBuf>,
    /// One for each step; empty where one file holds for all time.
    pub times: Vec<f64>,
}

impl Series {
    pub fn new(case: &Case, files: &Files) -> Result<Self> {
        let fault = |cause: String| Error::at_line(&case.path, files.line, cause);
        if files.file_set.is_some() {
            return Err(fault("file sets, with several steps in one file, are not read yet".into()));
        }
        if !files.name.contains('*') {
            return Ok(Self { paths: vec![case.locate(&files.name)], times: Vec::new() });
        }
        let id = files.time_set.unwrap_or(if let [only] = &case.time_sets[..] { only.id } else { 1 });
        let set = case.time_sets.iter().find(|set| set.id == id && !set.times.is_empty());
        let set = set.ok_or_else(|| fault(format!("{} has wildcards, but time set {id} has no steps", files.name)))?;
        let path = |step| match set.file_number(step) {
            Some(number) => Ok(case.locate(&fill_wildcards(&files.name, number))),
            None => Err(fault(format!("time set {id} gives no file number for step {}", step + 1))),
        };
        Ok(Self { paths: (0..set.times.len()).map(path).collect::<Result<_>>()?, times: set.times.clone() })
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
        states.iter().map(|time| if self.is_transient() { step(time) } else { Some(0) }).collect()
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

/// The time of each state: every time at which something was written.
pub(super) fn state_times<'a>(case: &Case, series: impl Iterator<Item = &'a Series>) -> Vec<f64> {
    let mut sets: Vec<&[f64]> = series.filter(|series| series.is_transient()).map(|series| &series.times[..]).collect();
    sets.dedup();
    match sets[..] {
        [] => match case.time_sets.iter().find(|set| !set.times.is_empty()) {
            Some(set) => set.times.clone(),
            None => vec![0.0],
        },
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
fn fill_wildcards(mut name: &str, number: i64) -> String {
    let mut filled = String::new();
    while let Some(start) = name.find('*') {
        let rest = name[start..].trim_start_matches('*');
        let width = name.len() - start - rest.len();
        filled += &format!("{}{number:0width$}", &name[..start], width = width.min(255));
        name = rest;
    }
    filled + name
}
