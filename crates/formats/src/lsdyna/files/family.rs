//! Which files make up a run: a root of any name, and members that add a number to it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result};

use crate::folder::{files_in, folder_of};
use crate::lsdyna::header::signature::Signature;
use crate::source::Source;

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
        let Some((root, signature)) = find_root(path)? else {
            return Ok(None);
        };
        let name = root.path().file_name().unwrap_or_default().to_owned();
        let mut family = Self {
            root,
            signature,
            members: Vec::new(),
            adapted: Vec::new(),
            warnings: Vec::new(),
        };
        let mut numbered = Vec::new();
        for file in files_in(folder_of(family.root.path()))? {
            let Some(suffix) = suffix_after(&file, &name) else {
                continue;
            };
            let continues =
                suffix == "aa" || is_adaptive_suffix(suffix) && !family.adapted.is_empty();
            if continues
                && as_root(&file).is_some_and(|root| root.1.database() == signature.database())
            {
                family.adapted.push(
                    family
                        .root
                        .path()
                        .with_file_name(file.file_name().unwrap_or_default()),
                );
            }
            // Beside the root "run1", "run1101" may be member 1 of "run11", or a root itself.
            let has_other_root = || {
                find_root(&file).is_ok_and(|root| {
                    root.is_some_and(|root| root.0.path().file_name() != Some(&name))
                })
            };
            if let Some(number) = member_number(suffix)
                && !has_other_root()
            {
                numbered.push((
                    number,
                    family
                        .root
                        .path()
                        .with_file_name(file.file_name().unwrap_or_default()),
                ));
            }
        }
        numbered.sort();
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
                gaps.join(", ")
            ));
        }
    }
}

/// Returns whether a root is one of those that an adaptive run adds to its first: d3plotaa,
/// d3plotab and so on.
pub(crate) fn is_adapted(root: &Path) -> bool {
    let name = root.file_name().and_then(OsStr::to_str).unwrap_or_default();
    name.split_at_checked(name.len().saturating_sub(2))
        .is_some_and(|(stem, suffix)| {
            is_adaptive_suffix(suffix)
                && [stem, &format!("{stem}aa")]
                    .iter()
                    .all(|name| as_root(&root.with_file_name(name)).is_some())
        })
}

fn is_adaptive_suffix(suffix: &str) -> bool {
    suffix.len() == 2 && suffix.bytes().all(|letter| letter.is_ascii_lowercase())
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

fn suffix_after<'a>(file: &'a Path, root: &OsStr) -> Option<&'a str> {
    std::str::from_utf8(
        file.file_name()?
            .as_encoded_bytes()
            .strip_prefix(root.as_encoded_bytes())?,
    )
    .ok()
}

fn as_root(path: &Path) -> Option<(Source, Signature)> {
    let source = Source::open(path).ok()?;
    Signature::of(&source)
        .ok()?
        .map(|signature| (source, signature))
}

fn find_root(path: &Path) -> Result<Option<(Source, Signature)>> {
    let source = Source::open(path)?;
    if let Some(signature) = Signature::of(&source)? {
        return Ok(Some((source, signature)));
    }
    let name = path.file_name().and_then(OsStr::to_str).unwrap_or_default();
    let digits = name.bytes().rev().take_while(u8::is_ascii_digit).count();
    let stems = (2..=digits).map(|digits| name.split_at(name.len() - digits));
    let mut stems =
        stems.filter(|(stem, suffix)| !stem.is_empty() && member_number(suffix).is_some());
    if let Some(root) = stems
        .clone()
        .find_map(|(stem, _)| as_root(&path.with_file_name(stem)))
    {
        return Ok(Some(root));
    }
    match stems.find(|(stem, _)| stem.ends_with("d3plot")) {
        Some((stem, _)) => {
            let cause = format!(
                "this file holds only states; their mesh is in {stem}, which is missing or damaged"
            );
            Err(Error::damaged(path, cause))
        }
        None => Ok(None),
    }
}
