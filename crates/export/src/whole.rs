//! Writes a file so that it appears under its name only once it is whole.

use std::fs::File;
use std::io;
use std::path::Path;

use fringeview_model::{Error, Model, Result};

/// A failure leaves an older file of that name as it was.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let mut draft = draft_of(path)?;
    write(draft.as_file_mut()).map_err(|cause| Error::io(path, cause))?;
    draft
        .persist(path)
        .map(drop)
        .map_err(|cause| Error::io(path, cause.error))
}

/// A hidden file beside `path`, removed when dropped.
pub fn draft_of(path: &Path) -> Result<tempfile::NamedTempFile> {
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return Err(Error::request_of(path, "exists and is not a regular file"));
    }
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    // Opened the ordinary way, so that the file gets the ordinary permissions.
    let draft = tempfile::Builder::new()
        .prefix(".fringeview-")
        .make_in(folder, |name| File::create_new(name));
    draft.map_err(|cause| Error::io(path, format!("cannot be written: {}", cause.kind())))
}

/// Fails where `path` is one of the model's own files.
pub fn check_not_input(path: &Path, model: &Model) -> Result<()> {
    let Ok(target) = path.canonicalize() else {
        return Ok(());
    };
    let is_input = model
        .summary
        .files
        .iter()
        .any(|file| file.canonicalize().is_ok_and(|file| file == target));
    if is_input {
        Err(Error::request_of(
            path,
            "is one of the model's own files; choose another name",
        ))
    } else {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::ErrorKind;

    use super::*;

    #[test]
    fn a_failed_write_is_told_from_a_bad_name() {
        let folder = tempfile::tempdir().unwrap();
        let full_disk = write_whole(&folder.path().join("table.csv"), |_| {
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(full_disk.unwrap_err().kind(), ErrorKind::Io);
        let over_a_folder = write_whole(folder.path(), |_| Ok(()));
        assert_eq!(over_a_folder.unwrap_err().kind(), ErrorKind::Request);
    }
}
