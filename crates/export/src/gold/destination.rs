//! Where an export goes, so that it appears whole or not at all.
//!
//! The data files go into a folder that did not exist before. The case file comes last, in one
//! rename, so until then an older case of that name is whole, and from then on the new one is.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result};

use super::{case, names};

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
        if let Ok(existing) = case.canonicalize() {
            if inputs
                .iter()
                .any(|input| input.canonicalize().is_ok_and(|input| input == existing))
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
        let parent = case
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let stem = names::file_stem(&case.file_stem().unwrap_or_default().to_string_lossy());
        let mut attempt = 1;
        let folder = loop {
            let folder = if attempt == 1 {
                format!("{stem}_data")
            } else {
                format!("{stem}_data{attempt}")
            };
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
        let older = read_case(&self.case);
        let draft = self.files.folder().join("case");
        let written =
            fs::File::create_new(&draft).and_then(|mut file| file.write_all(text.as_bytes()));
        written
            .and_then(|()| fs::rename(&draft, &self.case))
            .map_err(|cause| Error::io(&self.case, cause))?;
        self.committed = true;
        self.remove_replaced_data(&older.unwrap_or_default(), inputs);
        Ok(())
    }

    /// Removes the files that an export wrote for the case now replaced, unless something still
    /// uses them. What cannot be removed stays: the new case is complete either way.
    fn remove_replaced_data(&self, older_case: &str, inputs: &[PathBuf]) -> Option<()> {
        let (name, stems) =
            case::exported_files(older_case).filter(|(name, _)| *name != self.files.folder)?;
        let folder = self.files.parent.join(name);
        let real_folder = folder.canonicalize().ok()?;
        let is_input = inputs.iter().any(|input| {
            input
                .canonicalize()
                .is_ok_and(|path| path.starts_with(&real_folder))
        });
        let neighbours = self
            .files
            .parent
            .read_dir()
            .ok()?
            .flatten()
            .map(|entry| entry.path());
        let is_shared = neighbours
            .filter_map(|path| read_case(&path))
            .any(|text| text.contains(&format!("{name}/")));
        if is_input || is_shared {
            return None;
        }
        for entry in folder.read_dir().ok()?.flatten() {
            let name = entry.file_name();
            let was_exported = name
                .to_str()
                .and_then(|name| name.rsplit_once('.'))
                .is_some_and(|(stem, step)| {
                    stems.contains(&stem)
                        && step.len() >= 4
                        && step.bytes().all(|byte| byte.is_ascii_digit())
                });
            if was_exported {
                fs::remove_file(entry.path()).ok()?;
            }
        }
        fs::remove_dir(folder).ok()
    }
}

impl Drop for Destination {
    fn drop(&mut self) {
        if !self.committed {
            let _ = fs::remove_dir_all(self.files.folder());
        }
    }
}

/// The text of a file that is named and sized like a case file.
fn read_case(path: &Path) -> Option<String> {
    const LARGEST: u64 = 1 << 24;
    let named_so = path
        .file_name()?
        .to_string_lossy()
        .to_lowercase()
        .contains(".case");
    path.metadata()
        .ok()
        .filter(|metadata| named_so && metadata.is_file() && metadata.len() <= LARGEST)?;
    Some(String::from_utf8_lossy(&fs::read(path).ok()?).into_owned())
}
