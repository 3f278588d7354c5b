//! The data of an earlier export whose case file is replaced. It is removed unless something still
//! uses it.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use fringeview_model::{folder_of, real_path};
use rayon::prelude::*;

use super::case;
use crate::whole::copy_access;

/// A case file says what it is within this many bytes.
const HEAD: u64 = 1 << 14;
const LONGEST_CASE: u64 = 1 << 24;

pub(super) struct ReplacedData {
    folder: PathBuf,
    /// The stems of the files that the export wrote. Other files in the folder are the user's.
    stems: Vec<String>,
}

impl ReplacedData {
    /// Returns `None` unless `case` is of our own writing. Its data is looked for in `parent`.
    pub fn of(case: &Path, parent: &Path) -> Option<Self> {
        let text = String::from_utf8(read_start(case, LONGEST_CASE).ok()?).ok()?;
        let (name, stems) = case::exported_files(&text)?;
        Some(Self {
            folder: parent.join(name),
            stems: stems.into_iter().map(String::from).collect(),
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Opens the folder that takes this one's place to the same people.
    pub fn hand_access_to(&self, folder: &Path) {
        if let Ok(older) = self.folder.metadata() {
            copy_access(&older, folder, 0o700);
        }
    }

    /// What cannot be removed stays: the new case is complete either way.
    pub fn remove_unless_used(&self, inputs: &[PathBuf]) {
        if self.is_used(inputs).is_ok_and(|is_used| !is_used) {
            let _ = self.remove();
        }
    }

    fn is_used(&self, inputs: &[PathBuf]) -> io::Result<bool> {
        let real_folder = real_path(&self.folder)?;
        let lies_inside =
            |input: &PathBuf| real_path(input).is_ok_and(|path| path.starts_with(&real_folder));
        // Data that was moved away and linked back belongs to whatever lies beside it there.
        if self.folder.is_symlink() || inputs.iter().any(lies_inside) {
            return Ok(true);
        }
        let name = plain(
            self.folder
                .file_name()
                .unwrap_or_default()
                .as_encoded_bytes(),
        ) + "/";
        for entry in folder_of(&self.folder).read_dir()? {
            if is_case_that_names(&entry?.path(), &name) {
                return Ok(true);
            }
        }
        // A case among the data names its files without the folder.
        for entry in self.folder.read_dir()? {
            let path = entry?.path();
            if !self.was_exported(&path) && is_case_that_names(&path, "") {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn was_exported(&self, file: &Path) -> bool {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        name.rsplit_once('.').is_some_and(|(stem, step)| {
            self.stems.iter().any(|known| known == stem)
                && step.len() >= 4
                && step.bytes().all(|byte| byte.is_ascii_digit())
        })
    }

    fn remove(&self) -> io::Result<()> {
        let mut files = Vec::new();
        for entry in self.folder.read_dir()? {
            files.push(entry?.path());
        }
        files.retain(|file| self.was_exported(file));
        // A folder lists its files in no order. In that of their writing they lie side by side on
        // the disk, and go far sooner.
        files.sort_by(|one, other| one.extension().cmp(&other.extension()));
        files.par_iter().try_for_each(fs::remove_file)?;
        fs::remove_dir(&self.folder)
    }
}

/// A copy of a case may have any name, so its content decides.
fn is_case_that_names(path: &Path, name: &str) -> bool {
    if !path.is_file() {
        return false;
    }
    let Ok(head) = read_start(path, HEAD).map(|head| plain(&head)) else {
        // One that is closed to us may well be a colleague's copy.
        return plain(path.extension().unwrap_or_default().as_encoded_bytes()).contains("cas");
    };
    let is_case = head.contains("ensight") || head.contains(&plain(case::SIGNATURE.as_bytes()));
    is_case && read_start(path, LONGEST_CASE).map_or(true, |text| plain(&text).contains(name))
}

fn read_start(path: &Path, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Undoes what an editor or another system may have done: UTF-16, capitals and backslashes.
fn plain(text: &[u8]) -> String {
    let letters = text
        .iter()
        .filter(|&&byte| byte != 0)
        .map(|byte| match byte {
            b'\\' => '/',
            _ => char::from(byte.to_ascii_lowercase()),
        });
    letters.collect()
}
