//! The files of a run as one string of bytes, which is what a fuzzer changes.
//!
//! Each file follows a line `==> name`. The first is opened, with those whose names start with `+`.

use std::path::{Path, PathBuf};

use fringeview_formats::Request;

const MARK: &[u8] = b"\n==> ";

/// `files` are names and contents, of which the first `opened` are given to the reader.
pub fn pack(files: &[(String, Vec<u8>)], opened: usize) -> Vec<u8> {
    let entry = |(at, (name, content)): (usize, &(String, Vec<u8>))| {
        let sign: &[u8] = if (1..opened).contains(&at) { b"+" } else { b"" };
        [MARK, sign, name.as_bytes(), b"\n", content].concat()
    };
    files.iter().enumerate().flat_map(entry).collect()
}

/// Writes the files, never outside `folder`. Bytes that are no bundle are one file, named `plain`.
pub fn unpack(bundle: &[u8], folder: &Path, plain: &str) -> Option<Request> {
    let write = |name: &str, content: &[u8]| -> Option<PathBuf> {
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || " ._-".contains(letter);
        let is_safe =
            |step: &str| step.chars().all(is_plain) && step.contains(char::is_alphanumeric);
        let path = name.split('/').all(is_safe).then(|| folder.join(name))?;
        std::fs::create_dir_all(path.parent()?)
            .and_then(|()| std::fs::write(&path, content))
            .ok()?;
        Some(path)
    };
    if !bundle.starts_with(MARK) {
        return Some(Request::new(&write(plain, bundle)?));
    }
    let bounds: Vec<usize> = memchr::memmem::find_iter(bundle, MARK)
        .chain([bundle.len()])
        .collect();
    let mut request: Option<Request> = None;
    for entry in bounds
        .windows(2)
        .map(|ends| &bundle[ends[0] + MARK.len()..ends[1]])
    {
        let end = memchr::memchr(b'\n', entry)?;
        let name = std::str::from_utf8(&entry[..end]).ok()?;
        let path = write(name.trim_start_matches('+'), &entry[end + 1..])?;
        match &mut request {
            None => request = Some(Request::new(&path)),
            Some(request) => request
                .companions
                .extend(name.starts_with('+').then_some(path)),
        }
    }
    request
}
