//! Packs the files of a run into one string of bytes, which is what a fuzzer changes.
//!
//! Each file follows a line `==> name`. The first file is the one to open, and those whose names
//! start with `+` are its companions.

use std::fs;
use std::path::{Path, PathBuf};

use crate::RunFiles;

const MARK: &[u8] = b"\n==> ";

/// One file of a bundle.
pub struct File {
    pub name: String,
    pub content: Vec<u8>,
    pub is_companion: bool,
}

pub fn pack(files: &[File]) -> Vec<u8> {
    let mut bundle = Vec::new();
    for file in files {
        bundle.extend(MARK);
        if file.is_companion {
            bundle.push(b'+');
        }
        bundle.extend(file.name.as_bytes());
        bundle.push(b'\n');
        bundle.extend(&file.content);
    }
    bundle
}

/// Writes a bundle's files into `folder`. Bytes that are no bundle become the one file `plain`.
pub fn unpack(bundle: &[u8], folder: &Path, plain: &str) -> Option<RunFiles> {
    if !bundle.starts_with(MARK) {
        return Some(RunFiles {
            path: write_inside(folder, plain, bundle)?,
            companions: Vec::new(),
        });
    }
    let mut bounds: Vec<usize> = memchr::memmem::find_iter(bundle, MARK).collect();
    bounds.push(bundle.len());
    let mut first = None;
    let mut companions = Vec::new();
    for ends in bounds.windows(2) {
        let entry = &bundle[ends[0] + MARK.len()..ends[1]];
        let name_end = memchr::memchr(b'\n', entry)?;
        let name = std::str::from_utf8(&entry[..name_end]).ok()?;
        let path = write_inside(folder, name.trim_start_matches('+'), &entry[name_end + 1..])?;
        if first.is_none() {
            first = Some(path);
        } else if name.starts_with('+') {
            companions.push(path);
        }
    }
    Some(RunFiles {
        path: first?,
        companions,
    })
}

/// Writes one file, unless its name could lead out of `folder`.
fn write_inside(folder: &Path, name: &str, content: &[u8]) -> Option<PathBuf> {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || " ._-%".contains(letter);
    let is_safe = |step: &str| step.chars().all(is_plain) && step.contains(char::is_alphanumeric);
    if !name.split('/').all(is_safe) {
        return None;
    }
    let path = folder.join(name);
    fs::create_dir_all(path.parent()?).ok()?;
    fs::write(&path, content).ok()?;
    Some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(name: &str, content: &str, is_companion: bool) -> File {
        File {
            name: name.into(),
            content: content.into(),
            is_companion,
        }
    }

    #[test]
    fn a_bundle_unpacks_to_its_files() {
        let folder = tempfile::tempdir().unwrap();
        let files = [
            file("a.case", "one\n", false),
            file("b", "", true),
            file("step 1/c", "\0three", false),
        ];
        assert_eq!(
            unpack(&pack(&files), folder.path(), "plain"),
            Some(RunFiles::in_folder(folder.path(), &["a.case", "b"]))
        );
        for file in files {
            assert_eq!(
                fs::read(folder.path().join(file.name)).unwrap(),
                file.content
            );
        }
    }

    #[test]
    fn nothing_lands_outside_the_folder() {
        let folder = tempfile::tempdir().unwrap();
        let outside = folder.path().join("out");
        for name in ["../out", outside.to_str().unwrap()] {
            let bundle = pack(&[file(name, "", false)]);
            assert_eq!(unpack(&bundle, &folder.path().join("inner"), "plain"), None);
            assert!(!outside.exists());
        }
    }
}
