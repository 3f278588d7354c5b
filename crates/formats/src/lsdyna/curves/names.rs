//! Finds the files of one job by their names, with no look into them.
//!
//! The solver names a file for what it is, and a job's name may go before that: `HAT.d3plot`,
//! `HAT.binout0000`, `HAT.glstat`. Files belong together where all that surrounds the solver's
//! part of their names is the same. Letter case counts only where it tells two files apart.

use std::path::{Path, PathBuf};

use fringeview_model::{Result, folder_of};

use crate::any_case::AnyCase;
use crate::folder::files_in;

const STATE_FILES: [&str; 3] = ["d3plot", "d3part", "d3thdt"];
const BINOUT: &str = "binout";
const TEXT_FILES: [&str; 10] = [
    "glstat", "matsum", "nodout", "elout", "rcforc", "rwforc", "secforc", "sleout", "spcforc",
    "swforc",
];

/// What surrounds the solver's part of a file's name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Job {
    before: String,
    after: String,
}

/// A name taken apart.
pub(super) struct Name {
    job: Job,
    stem: &'static str,
    /// The digits of the MPP process that wrote a binout; empty for SMP.
    process: String,
    /// The 1 of `binout0000%001`; 0 for a file that continues no other.
    continuation: u32,
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

impl Name {
    /// Returns `None` where the name has no part of the solver's.
    fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy();
        let lower = name.to_ascii_lowercase();
        let stems = STATE_FILES.iter().chain(&[BINOUT]).chain(&TEXT_FILES);
        let found = stems.filter_map(|&stem| Some((lower.rfind(stem)?, stem)));
        // A job's own name may hold a stem, but so may what a user adds to `binout`.
        let (start, stem) = found.max_by_key(|&(start, _)| {
            let follows_dot = lower[..start].ends_with('.');
            (follows_dot.then_some(start), std::cmp::Reverse(start))
        })?;
        let mut after = &name[start + stem.len()..];
        let (mut process, mut continuation) = ("", 0);
        if stem == BINOUT {
            if split_digits(after).0.len() >= 4 {
                (process, after) = split_digits(after);
            }
            (after, continuation) = split_continuation(after);
        }
        Some(Self {
            job: Job {
                before: name[..start].into(),
                after: after.into(),
            },
            stem,
            process: process.into(),
            continuation,
        })
    }

    fn solvers_part(&self) -> (&str, &str, u32) {
        (self.stem, &self.process, self.continuation)
    }
}

fn split_continuation(name: &str) -> (&str, u32) {
    let split = name.rsplit_once('%');
    split
        .and_then(|(first, number)| Some((first, number.parse().ok()?)))
        .unwrap_or((name, 0))
}

/// Returns the name of the first file of a binout's chain, and the file's own place in that.
pub(super) fn place_in_chain(path: &Path) -> (PathBuf, u32) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    match split_continuation(&name) {
        (_, 0) => (path.to_owned(), 0),
        (first, number) => (AnyCase::default().beside(path, first), number),
    }
}

/// Returns which of the text files that are read a name stands for.
pub(crate) fn text_file_named(path: &Path) -> Option<&'static str> {
    let stem = Name::of(path)?.stem;
    TEXT_FILES.contains(&stem).then_some(stem)
}

pub(super) fn is_named_binout(path: &Path) -> bool {
    Name::of(path).is_some_and(|name| name.stem == BINOUT)
}

impl Job {
    /// A file of another name, such as `beam.ptf`, goes with `beam.binout`.
    pub fn of(path: &Path) -> Self {
        Name::of(path).map_or_else(
            || Self {
                before: format!("{}.", path.file_stem().unwrap_or_default().display()),
                after: String::new(),
            },
            |name| name.job,
        )
    }

    /// Returns the name that one of the solver's files has in this job.
    pub fn file_name(&self, stem: &str) -> String {
        format!("{}{stem}{}", self.before, self.after)
    }

    fn is_like(&self, other: &Self) -> bool {
        self.before.to_lowercase() == other.before.to_lowercase()
            && self.after.to_lowercase() == other.after.to_lowercase()
    }
}

/// Returns the curve files of the job that `file` is of, which may be among them. The binouts are
/// first, in the order of their numbers.
pub(super) fn curve_files_beside(file: &Path) -> Result<Vec<PathBuf>> {
    let (job, chain) = (Job::of(file), place_in_chain(file).0);
    let mut found = Vec::new();
    let files = files_in(folder_of(file))?;
    let alike = files.iter().filter_map(|path| Name::of(path));
    let alike: Vec<Name> = alike.filter(|name| name.job.is_like(&job)).collect();
    // Another spelling of the job is another job if both have a file for the same thing.
    let is_this_job = |other: &Job| {
        let ours = || alike.iter().filter(|name| name.job == job);
        let mut theirs = alike.iter().filter(|name| name.job == *other);
        let has_twin = |name: &Name| ours().any(|own| own.solvers_part() == name.solvers_part());
        *other == job || other.is_like(&job) && !theirs.any(has_twin)
    };
    for listed in &files {
        let path = file.with_file_name(listed.file_name().unwrap_or_default());
        let (first, continuation) = place_in_chain(&path);
        let order = match Name::of(&path) {
            Some(name) if !STATE_FILES.contains(&name.stem) && is_this_job(&name.job) => {
                let text = TEXT_FILES.iter().position(|&stem| stem == name.stem);
                (text, name.process, name.continuation)
            }
            _ if first == chain && path != file => (None, String::new(), continuation),
            _ => continue,
        };
        found.push((order, path));
    }
    found.sort();
    Ok(found.into_iter().map(|(_, path)| path).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found_beside(file: &str, names: &[&str]) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        for name in names.iter().chain([&file]) {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        let found = curve_files_beside(&folder.path().join(file)).unwrap();
        let name_of = |path: &PathBuf| path.file_name().unwrap().display().to_string();
        found.iter().map(name_of).collect()
    }

    #[test]
    fn a_jobs_files_match_whatever_their_letter_case() {
        let names = ["HAT.BINOUT", "hat.glstat", "cap.glstat"];
        assert_eq!(found_beside("Hat.d3plot", &names), names[..2]);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn two_jobs_that_differ_only_in_case_keep_their_own_files() {
        let names = ["a.binout", "A.d3plot", "A.glstat"];
        assert_eq!(found_beside("a.d3plot", &names), ["a.binout"]);
    }
}
