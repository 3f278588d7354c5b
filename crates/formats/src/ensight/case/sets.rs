//! A case's time sets and file sets, which turn a file name into a series of steps.

use std::path::PathBuf;

use fringeview_model::Error;

use super::super::locate::Locator;
use super::super::timeline::{self, Series, fill_wildcards};
use super::lines::{Line, list};
use crate::last_number::{self, LastNumber};
use crate::source::Source;
use crate::text;

#[derive(Default)]
struct TimeSet {
    id: i64,
    times: Vec<f64>,
    declared_steps: Option<usize>,
    numbers: Vec<f64>,
    start: Option<i64>,
    increment: Option<i64>,
}

impl TimeSet {
    /// Returns what stands for the wildcards in a step.
    fn file_number(&self, step: usize) -> Option<i64> {
        if self.numbers.is_empty() {
            return self
                .start?
                .checked_add(self.increment.unwrap_or(1).checked_mul(step as i64)?);
        }
        self.numbers
            .get(step)
            .filter(|number| number.fract() == 0.0)
            .map(|&number| number as i64)
    }

    /// Says how the set contradicts itself, as it does where a line is lost or doubled.
    fn inconsistency(&self) -> Option<String> {
        let (times, numbers) = (self.times.len(), self.numbers.len());
        match self.declared_steps {
            Some(declared) if declared != times => {
                Some(format!("has {declared} steps but {times} time values"))
            }
            _ if numbers > times => {
                Some(format!("has {times} steps but {numbers} filename numbers"))
            }
            Some(2..) if numbers == 0 && self.start.is_some() && self.increment.is_none() => {
                Some("has no filename increment, which is taken as 1".into())
            }
            _ => None,
        }
    }
}

struct FileSet {
    id: i64,
    /// Lists what stands for the wildcards in each file, and its number of steps.
    files: Vec<(Option<i64>, usize)>,
}

pub(super) struct Sets {
    pub locator: Locator,
    time_sets: Vec<TimeSet>,
    file_sets: Vec<FileSet>,
    /// Files that hold lists of numbers.
    pub lists: Vec<PathBuf>,
    /// Says where counts and lists disagree.
    pub warnings: Vec<String>,
}

impl Sets {
    pub fn new(locator: Locator) -> Self {
        Self {
            locator,
            time_sets: Vec::new(),
            file_sets: Vec::new(),
            lists: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Reads a line of the TIME section; `Ok(false)` where it is not understood.
    pub fn read_time(&mut self, line: &Line) -> Result<bool, String> {
        if line.key == "time set" {
            let id = line.integer()?;
            if self.time_sets.iter().any(|set| set.id == id) {
                return Err(format!("time set {id} is given twice"));
            }
            self.time_sets.push(TimeSet {
                id,
                ..TimeSet::default()
            });
            return Ok(true);
        }
        let mut set = self.time_sets.pop().unwrap_or(TimeSet {
            id: 1,
            ..TimeSet::default()
        });
        let mut understood = true;
        match line.key.as_str() {
            "number of steps" if set.declared_steps.is_some() && !set.times.is_empty() => {
                let id = set.id;
                return Err(format!(
                    "time set {id} has its steps; is a \"time set\" line lost?"
                ));
            }
            "number of steps" => set.declared_steps = usize::try_from(line.integer()?).ok(),
            "filename start number" => set.start = Some(line.integer()?),
            "filename increment" => set.increment = Some(line.integer()?),
            "filename numbers" => set.numbers = list(&line.value)?,
            "time values" => set.times = list(&line.value)?,
            "filename numbers file" => set.numbers = self.list_in_file(&line.name())?,
            "time values file" => set.times = self.list_in_file(&line.name())?,
            key => understood = key == "maximum time steps",
        }
        self.time_sets.push(set);
        Ok(understood)
    }

    /// Works like [`Self::read_time`], for the FILE section.
    pub fn read_file(&mut self, line: &Line) -> Result<bool, String> {
        match (line.key.as_str(), self.file_sets.last_mut()) {
            ("file set", _) => self.file_sets.push(FileSet {
                id: line.integer()?,
                files: Vec::new(),
            }),
            ("filename index", Some(set)) => {
                let file = (Some(line.integer()?), 0);
                set.files.pop_if(|last| *last == file);
                set.files.push(file);
            }
            ("number of steps", Some(set)) => {
                let steps = usize::try_from(line.integer()?)
                    .map_err(|_| "the number of steps is negative")?;
                let index = set.files.pop_if(|file| file.1 == 0).and_then(|file| file.0);
                set.files.push((index, steps));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn list_in_file(&mut self, name: &str) -> Result<Vec<f64>, String> {
        let path = self.locator.locate(name);
        let bytes = Source::open(&path)
            .and_then(|source| source.all())
            .map_err(|error| error.to_string())?;
        let numbers = match LastNumber::of(&bytes) {
            LastNumber::Cut => Err(last_number::CUT.into()),
            _ => list(&text::decode(&bytes)),
        };
        let numbers = numbers.map_err(|cause| format!("{}: {cause}", path.display()));
        self.lists.push(path);
        numbers
    }

    /// Cuts each time set to its declared length, and notes the counts that disagree.
    pub fn check_step_counts(&mut self) {
        for set in &mut self.time_sets {
            if let Some(cause) = set.inconsistency() {
                self.warnings.push(format!("time set {} {cause}", set.id));
            }
            set.times.truncate(set.declared_steps.unwrap_or(usize::MAX));
        }
        for set in &self.file_sets {
            if set.files.is_empty() || set.files.iter().any(|&(_, steps)| steps == 0) {
                let id = set.id;
                self.warnings
                    .push(format!("file set {id} has a file with no number of steps"));
            }
        }
    }

    pub fn first_times(&self) -> Option<&[f64]> {
        self.time_sets
            .iter()
            .map(|set| &set.times[..])
            .find(|times| !times.is_empty())
    }

    fn time_set(&self, id: Option<i64>) -> Result<&TimeSet, String> {
        let id = id.unwrap_or(if let [only] = &self.time_sets[..] {
            only.id
        } else {
            1
        });
        let set = self
            .time_sets
            .iter()
            .find(|set| set.id == id && !set.times.is_empty());
        set.ok_or_else(|| format!("time set {id} has no steps"))
    }

    pub fn times(&self, time_set: Option<i64>) -> Result<&[f64], String> {
        Ok(&self.time_set(time_set)?.times)
    }

    pub fn series(
        &self,
        [time_set, file_set]: [Option<i64>; 2],
        name: &str,
    ) -> Result<Series, String> {
        let has_wildcards = name.contains('*');
        match self
            .file_sets
            .iter()
            .find(|set| Some(set.id) == file_set && !set.files.is_empty())
        {
            Some(set) if !has_wildcards || set.files[0].0.is_some() => {
                self.wrapped(time_set, name, &set.files)
            }
            _ if has_wildcards => {
                let set = self
                    .time_set(time_set)
                    .map_err(|cause| format!("{name} has wildcards, but {cause}"))?;
                let path = |step| match set.file_number(step) {
                    Some(number) => Ok(self.locator.locate(&fill_wildcards(name, number))),
                    None => Err(format!(
                        "time set {} gives no file number for step {}",
                        set.id,
                        step + 1
                    )),
                };
                Ok(Series::of_files(
                    (0..set.times.len())
                        .map(path)
                        .collect::<Result<Vec<_>, _>>()?,
                    &set.times,
                ))
            }
            // A line may leave out its file set, though its file holds several steps.
            _ => {
                let path = self.locator.locate(name);
                let count = self.times(time_set).map_or(0, <[f64]>::len);
                let may_wrap = count > 1 && (file_set.is_some() || !self.file_sets.is_empty());
                if may_wrap
                    && timeline::steps_in_file(&path, count).is_ok_and(|steps| steps.len() > 1)
                {
                    return self.wrapped(time_set, name, &[(None, count)]);
                }
                Ok(Series::still(path))
            }
        }
    }

    fn wrapped(
        &self,
        time_set: Option<i64>,
        name: &str,
        files: &[(Option<i64>, usize)],
    ) -> Result<Series, String> {
        let times = self.times(time_set);
        let (mut steps, most) = (Vec::new(), times.as_ref().map_or(1, |times| times.len()));
        for &(index, count) in files {
            let path = self
                .locator
                .locate(&index.map_or(name.into(), |index| fill_wildcards(name, index)));
            let found = timeline::steps_in_file(&path, count);
            let step = |step: usize| {
                let missing =
                    || Error::damaged(&path, format!("the file ends before its step {}", step + 1));
                found
                    .as_ref()
                    .map_err(Error::clone)?
                    .get(step)
                    .cloned()
                    .ok_or_else(missing)
            };
            steps.extend((0..count.min(most - steps.len())).map(step));
        }
        match (&steps[..], files) {
            ([], _) => Err(format!("the file set of {name} has no steps")),
            // A file set of one step is how such a case stores what does not change.
            ([_], [(_, 1)]) if most > 1 || times.is_err() => Ok(Series {
                steps,
                times: Vec::new(),
            }),
            _ => Ok(Series {
                times: times?[..steps.len()].into(),
                steps,
            }),
        }
    }
}
