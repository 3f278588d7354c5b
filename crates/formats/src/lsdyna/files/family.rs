//! Which files make up a run: a root of any name, and members that add a number to it.
//!
//! Letter case counts only where the folder has two names that differ in nothing else.

use std::collections::{BTreeSet, HashSet};
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result, folder_of};

use crate::any_case::AnyCase;
use crate::folder::files_in;
use crate::lsdyna::header::signature::Signature;
use crate::source::Source;

const LETTERS: usize = 26;

#[derive(Clone)]
pub(crate) struct Family {
    pub root: Source,
    pub signature: Signature,
    /// They are in the order of their numbers.
    pub members: Vec<Member>,
    /// The roots that an adaptive run adds, in order.
    pub adapted: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

/// A file whose name adds a number to the root's.
#[derive(Clone)]
pub(crate) struct Member {
    pub number: u32,
    pub source: Source,
}

impl Family {
    /// Returns `None` where `root` does not start with control words.
    pub fn of(root: Source, members: Vec<Source>) -> Result<Option<Self>> {
        let members = (1..)
            .zip(members)
            .map(|(number, source)| Member { number, source })
            .collect();
        Ok(Signature::of(&root)?.map(|signature| Self {
            root,
            signature,
            members,
            adapted: Vec::new(),
            warnings: Vec::new(),
        }))
    }

    /// Returns the family that `path` is the root or a member of; `None` where it is neither.
    pub fn find(path: &Path) -> Result<Option<Self>> {
        let files = AnyCase::default();
        let Some((root, signature)) = find_root(path, &files)? else {
            return Ok(None);
        };
        let listed = files.beside(root.path(), name_of(root.path()));
        let mut family = Self {
            root,
            signature,
            members: Vec::new(),
            adapted: Vec::new(),
            warnings: Vec::new(),
        };
        let (mut numbered, mut pairs) = (Vec::new(), BTreeSet::new());
        for file in files_in(folder_of(&listed))? {
            let file = listed.with_file_name(name_of(&file));
            let Some(suffix) = suffix_after(&file, &listed, &files) else {
                continue;
            };
            pairs.extend(adaptive_pair(suffix));
            // Beside the root "run1", "run1101" may be member 1 of "run11", or a root itself.
            let has_other_root = || {
                find_root(&file, &files)
                    .is_ok_and(|root| root.is_some_and(|root| root.0.path() != listed))
            };
            let Some(number) = member_number(suffix).filter(|_| !has_other_root()) else {
                continue;
            };
            if files.beside(&listed, extended(&listed, suffix)) == file {
                numbered.push((number, file));
            } else {
                family.warnings.push(format!(
                    "{} is not read, as another file has its name in other letter case",
                    file.display()
                ));
            }
        }
        numbered.sort();
        family.add_adapted(&pairs, &files);
        log::debug!(
            "the LS-DYNA root {} has {} members and {} adapted meshes",
            family.root.path().display(),
            numbered.len(),
            family.adapted.len()
        );
        let mut members = Vec::new();
        for (number, path) in numbered {
            members.push(Member {
                number,
                source: Source::open(&path)?,
            });
        }
        family.warn_of_gaps(&members);
        family.members = members;
        Ok(Some(family))
    }

    /// Returns the bytes of the root and its members together.
    pub fn len(&self) -> u64 {
        self.root.len()
            + self
                .members
                .iter()
                .map(|member| member.source.len())
                .sum::<u64>()
    }

    /// Adds the roots of an adaptive run. `pairs` are the letters that some file adds to the root's
    /// name.
    fn add_adapted(&mut self, pairs: &BTreeSet<String>, files: &AnyCase) {
        let root = self.root.path();
        let path_of = |suffix: &str| files.beside(root, extended(root, suffix));
        let (mut adapted, mut missing, mut next) = (Vec::new(), Vec::new(), 0);
        for pair in pairs {
            let (path, place) = (path_of(pair), place_of_pair(pair));
            let is_root =
                as_root(&path).is_some_and(|root| root.1.database() == self.signature.database());
            // Further off, the letters are more likely a user's, as in d3plotbk.
            let is_near = place < next + LETTERS;
            if is_near && (is_root || path_of(&member_name(pair, 1)).is_file()) {
                missing.extend((next..place + usize::from(!is_root)).map(pair_at));
                adapted.extend(is_root.then_some(path));
                next = place + 1;
            } else if is_root {
                self.warnings.push(format!(
                    "{} is not read as a mesh of this run, as so many before it would be missing",
                    path.display()
                ));
            }
        }
        if !missing.is_empty() {
            self.warnings.push(format!(
                "the adaptive family has no readable root that ends in {}, so \
                     states may be missing",
                missing.join(", ")
            ));
        }
        self.adapted = adapted;
    }

    fn warn_of_gaps(&mut self, members: &[Member]) {
        let numbers = || members.iter().map(|member| member.number);
        let gaps: Vec<String> = std::iter::once(0)
            .chain(numbers())
            .zip(numbers())
            .filter(|&(before, after)| after > before + 1)
            .map(|(before, after)| match after - before {
                2 => format!("{:02}", before + 1),
                _ => format!("{:02} to {:02}", before + 1, after - 1),
            })
            .collect();
        if !gaps.is_empty() {
            self.warnings.push(format!(
                "the family has no file numbered {}, so states may be missing",
                fringeview_model::short_list(&gaps)
            ));
        }
    }
}

/// Knows the roots among a folder's files, which it must be shown in the order of their names.
#[derive(Default)]
pub(crate) struct Roots(HashSet<String>);

impl Roots {
    /// Says whether the file's name is that of a root so far, with a member's number after it.
    pub fn name_a_member(&mut self, file: &Source) -> bool {
        let name = file
            .path()
            .file_name()
            .unwrap_or_default()
            .to_string_lossy();
        let is_member = stems_of(&name).any(|stem| self.0.contains(stem));
        if !is_member && matches!(Signature::of(file), Ok(Some(_))) {
            self.0.insert(name.into_owned());
        }
        is_member
    }
}

/// Returns the names of the roots that a file could be a member of, the longest first.
fn stems_of(name: &str) -> impl Iterator<Item = &str> + Clone {
    let digits = name.bytes().rev().take_while(u8::is_ascii_digit).count();
    (2..=digits)
        .map(|digits| name.split_at(name.len() - digits))
        .filter(|(stem, suffix)| !stem.is_empty() && member_number(suffix).is_some())
        .map(|(stem, _)| stem)
}

/// Returns whether a root is one of those that an adaptive run adds to its first: d3plotaa,
/// d3plotab and so on.
pub(crate) fn is_adapted(root: &Path) -> bool {
    let (name, files) = (
        name_of(root).to_str().unwrap_or_default(),
        AnyCase::default(),
    );
    name.split_at_checked(name.len().saturating_sub(2))
        .is_some_and(|(stem, suffix)| {
            let is_root = |name: &str| as_root(&files.beside(root, name)).is_some();
            let follows_another = |place: usize| {
                let mut before = place.saturating_sub(LETTERS)..place;
                place < LETTERS || before.any(|place| is_root(&format!("{stem}{}", pair_at(place))))
            };
            adaptive_pair(suffix)
                .is_some_and(|pair| is_root(stem) && follows_another(place_of_pair(&pair)))
        })
}

/// Returns the two letters of a suffix such as `ab` or `AB01`, in lower case.
fn adaptive_pair(suffix: &str) -> Option<String> {
    let (pair, number) = suffix.split_at_checked(2)?;
    let are_letters = pair.bytes().all(|letter| letter.is_ascii_alphabetic());
    (are_letters && (number.is_empty() || member_number(number).is_some()))
        .then(|| pair.to_ascii_lowercase())
}

/// Counts `aa` as 0, `ab` as 1 and `ba` as 26.
fn place_of_pair(pair: &str) -> usize {
    pair.bytes().fold(0, |place, letter| {
        place * LETTERS + usize::from(letter - b'a')
    })
}

fn pair_at(place: usize) -> String {
    let letters = [place / LETTERS, place % LETTERS];
    letters
        .map(|letter| char::from(b'a' + letter as u8))
        .iter()
        .collect()
}

pub(crate) fn member_name(root: &str, number: usize) -> String {
    format!("{root}{number:02}")
}

/// Members count 01 to 99, then 100 and on.
fn member_number(suffix: &str) -> Option<u32> {
    suffix
        .parse()
        .ok()
        .filter(|&number| number > 0 && member_name("", number as usize) == suffix)
}

fn name_of(path: &Path) -> &OsStr {
    path.file_name().unwrap_or_default()
}

fn extended(root: &Path, suffix: &str) -> OsString {
    let mut name = name_of(root).to_owned();
    name.push(suffix);
    name
}

/// Returns what a file's name adds to the root's.
fn suffix_after<'a>(file: &'a Path, root: &Path, files: &AnyCase) -> Option<&'a str> {
    let root_name = name_of(root).as_encoded_bytes();
    let (stem, suffix) = name_of(file)
        .as_encoded_bytes()
        .split_at_checked(root_name.len())?;
    let is_the_roots = stem == root_name
        || str::from_utf8(stem).is_ok_and(|stem| files.beside(root, stem) == root);
    str::from_utf8(suffix).ok().filter(|_| is_the_roots)
}

fn as_root(path: &Path) -> Option<(Source, Signature)> {
    let source = Source::open(path).ok()?;
    Signature::of(&source)
        .ok()?
        .map(|signature| (source, signature))
}

fn find_root(path: &Path, files: &AnyCase) -> Result<Option<(Source, Signature)>> {
    let source = Source::open(path)?;
    if let Some(signature) = Signature::of(&source)? {
        return Ok(Some((source, signature)));
    }
    let name = name_of(path).to_str().unwrap_or_default();
    let mut stems = stems_of(name);
    if let Some(root) = stems
        .clone()
        .find_map(|stem| as_root(&files.beside(path, stem)))
    {
        return Ok(Some(root));
    }
    match stems.find(|stem| stem.to_lowercase().ends_with("d3plot")) {
        Some(stem) => {
            let cause = format!(
                "this file holds only states; their mesh is in {stem}, which is missing or damaged"
            );
            Err(Error::damaged(path, cause))
        }
        None => Ok(None),
    }
}
