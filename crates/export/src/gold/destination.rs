//! Where an export goes, so that it appears whole or not at all.
//!
//! The data files go into a folder that did not exist before. The case file comes last, in one
//! rename, so until then an older case of that name is whole, and from then on the new one is.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result, folder_of, real_path};

use super::names;
use super::replaced::ReplacedData;
use crate::whole::{follow_links, write_whole};

/// The names of the data files in one folder.
pub(super) struct Files {
    parent: PathBuf,
    folder: String,
    digits: usize,
}

impl Files {
    pub fn new(parent: &Path, folder: String, steps: usize) -> Self {
        Self {
            parent: parent.to_owned(),
            folder,
            digits: steps.to_string().len().max(4),
        }
    }

    pub fn folder(&self) -> PathBuf {
        self.parent.join(&self.folder)
    }

    /// A step's file as the case file names it. Steps count from 0 here, and from 1 in names.
    pub fn name(&self, stem: &str, step: usize) -> String {
        format!(
            "{}/{stem}.{:0digits$}",
            self.folder,
            step + 1,
            digits = self.digits
        )
    }

    pub fn wildcard_name(&self, stem: &str) -> String {
        format!("{}/{stem}.{}", self.folder, "*".repeat(self.digits))
    }

    pub fn path(&self, stem: &str, step: usize) -> PathBuf {
        self.parent.join(self.name(stem, step))
    }
}

pub(super) struct Destination {
    case: PathBuf,
    /// Their folder is removed on drop unless the export was committed.
    pub files: Files,
    committed: bool,
}

impl Destination {
    /// Fails where `case` is no name for an export.
    pub fn check(case: &Path, inputs: &[PathBuf]) -> Result<()> {
        let refuse = |cause| Err(Error::request_of(case, cause));
        if let Ok(existing) = real_path(case) {
            if inputs
                .iter()
                .any(|input| real_path(input).is_ok_and(|input| input == existing))
            {
                return refuse("the model is read from this file; export it under another name");
            } else if !existing.is_file() {
                return refuse("not a regular file; name the case file to write");
            }
        }
        if !case
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("case"))
        {
            return refuse("the name of an EnSight case must end in .case");
        }
        Ok(())
    }

    pub fn reserve(case: &Path, inputs: &[PathBuf], steps: usize) -> Result<Self> {
        Self::check(case, inputs)?;
        let target = follow_links(case)?;
        let parent = folder_of(&target);
        let stem = names::file_stem(&target.file_stem().unwrap_or_default().to_string_lossy());
        let mut attempt = 1;
        let folder = loop {
            let folder = if attempt == 1 {
                format!("{stem}_data")
            } else {
                format!("{stem}_data{attempt}")
            };
            // Opened through a link, the case would find a folder of that name beside the link.
            if folder_of(case).join(&folder).exists() {
                attempt += 1;
                continue;
            }
            match fs::create_dir(parent.join(&folder)) {
                Ok(()) => break folder,
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => attempt += 1,
                Err(cause) => {
                    return Err(Error::io(
                        case,
                        format!("cannot write in its folder: {cause}"),
                    ));
                }
            }
        };
        Ok(Self {
            case: case.to_owned(),
            files: Files::new(parent, folder, steps),
            committed: false,
        })
    }

    pub fn commit(mut self, text: &str, inputs: &[PathBuf]) -> Result<()> {
        let replaced = ReplacedData::of(&self.case, &self.files.parent)
            .filter(|replaced| replaced.folder() != self.files.folder());
        if let Some(replaced) = &replaced {
            replaced.hand_access_to(&self.files.folder());
        }
        write_whole(&self.case, |file| file.write_all(text.as_bytes()))?;
        self.committed = true;
        if let Some(replaced) = replaced {
            replaced.remove_unless_used(inputs);
        }
        Ok(())
    }

    /// Returns a note where `case` is a link into another folder.
    pub fn note_on_link(case: &Path) -> Option<String> {
        let target = follow_links(case).ok()?;
        let [here, there] = [case, &target].map(|file| real_path(folder_of(file)).ok());
        (here != there).then(|| {
            format!(
                "{} is a link, so the data is beside {}; open the case under that name",
                case.display(),
                target.display()
            )
        })
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if !self.committed {
            let _ = fs::remove_dir_all(self.files.folder());
        }
    }
}
