//! Writes a file so that it appears under its name only once it is whole.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use fringeview_model::{Error, Model, Result, folder_of, real_path};
use tempfile::NamedTempFile;

/// A failure leaves an older file of that name as it was.
pub fn write_whole(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> Result<()> {
    let mut draft = Draft::of(path)?;
    write(draft.file()).map_err(|cause| Error::io(path, cause))?;
    draft.commit()
}

/// A hidden file beside the one that it is to become. It is removed unless it is committed.
///
/// It takes an older file's place as if that had been written over: with its mode and, where the
/// system allows, its owner and group. A symbolic link stays, and its target is replaced.
pub struct Draft {
    file: NamedTempFile,
    /// The name that the user gave, for messages.
    name: PathBuf,
    target: PathBuf,
    older: Option<Metadata>,
}

impl Draft {
    pub fn of(path: &Path) -> Result<Self> {
        let older = path.metadata().ok();
        if older.as_ref().is_some_and(|found| !found.is_file()) {
            return Err(Error::request_of(path, "exists and is not a regular file"));
        }
        let target = follow_links(path)?;
        // Opened the ordinary way, so that a new file gets the ordinary permissions.
        let file = tempfile::Builder::new()
            .prefix(".fringeview-")
            .make_in(folder_of(&target), |name| File::create_new(name))
            .map_err(|cause| Error::io(path, format!("cannot be written: {}", cause.kind())))?;
        if let Some(older) = &older {
            // A private file is private from its first byte, yet ffmpeg must be able to open it.
            copy_access(older, file.path(), 0o600);
        }
        Ok(Self {
            file,
            name: path.to_owned(),
            target,
            older,
        })
    }

    pub fn file(&mut self) -> &mut File {
        self.file.as_file_mut()
    }

    /// Returns the hidden name, for another program to write to.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn commit(self) -> Result<()> {
        if let Some(older) = &self.older {
            copy_access(older, self.file.path(), 0);
        }
        // The crate's own `persist` fails on Windows for a path of over 260 characters.
        let mut hidden = self.file.into_temp_path();
        std::fs::rename(&hidden, &self.target).map_err(|cause| Error::io(&self.name, cause))?;
        hidden.disable_cleanup(true);
        Ok(())
    }
}

/// Returns the file that a write to `path` would reach, which need not exist.
pub(crate) fn follow_links(path: &Path) -> Result<PathBuf> {
    let mut target = path.to_owned();
    while let Ok(next) = target.read_link() {
        // The system refuses a ring of links, and one that another user has planted.
        if let Err(cause) = target.metadata()
            && cause.kind() != io::ErrorKind::NotFound
        {
            return Err(Error::io(path, format!("cannot be written: {cause}")));
        }
        target = folder_of(&target).join(next);
    }
    Ok(target)
}

/// Gives `path` the owner, group and mode of an older file, with `added_mode`. Some file systems
/// have none of these, and only root may give a file away, so a refusal is no error.
#[cfg(unix)]
pub(crate) fn copy_access(older: &Metadata, path: &Path, added_mode: u32) {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown};
    let _ = lchown(path, None, Some(older.gid()));
    // A folder hands its group down by the set-group-id bit.
    let kept = if older.is_dir() { 0o3777 } else { 0o777 };
    let mode = (older.mode() & kept) | added_mode;
    let _ = std::fs::set_permissions(path, PermissionsExt::from_mode(mode));
    let _ = lchown(path, Some(older.uid()), None);
}

/// A new file takes its rights from its folder, as the older one did.
#[cfg(not(unix))]
pub(crate) fn copy_access(_older: &Metadata, _path: &Path, _added_mode: u32) {}

/// Fails where `path` is one of the model's own files.
pub fn check_not_input(path: &Path, model: &Model) -> Result<()> {
    let Ok(target) = real_path(path) else {
        return Ok(());
    };
    let is_input = model
        .summary
        .files
        .iter()
        .any(|file| real_path(file).is_ok_and(|file| file == target));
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

    #[cfg(unix)]
    fn write_new(path: &Path) -> Result<()> {
        write_whole(path, |file| io::Write::write_all(file, b"new"))
    }

    #[test]
    #[cfg(unix)]
    fn a_replaced_file_keeps_its_mode_and_its_draft_is_no_more_public() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("table.csv");
        let mode_of = |path: &Path| path.metadata().unwrap().permissions().mode() & 0o777;
        std::fs::write(&path, "old").unwrap();
        for mode in [0o600, 0o666, 0o440] {
            std::fs::set_permissions(&path, PermissionsExt::from_mode(mode)).unwrap();
            assert_eq!(mode_of(Draft::of(&path).unwrap().path()), mode | 0o600);
            write_new(&path).unwrap();
            assert_eq!(mode_of(&path), mode);
        }
        assert_eq!(std::fs::read(&path).unwrap(), b"new");
    }

    #[test]
    #[cfg(unix)]
    fn links_are_followed_also_to_a_new_file_but_not_round_a_ring() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        std::fs::create_dir(at("inner")).unwrap();
        for (link, target) in [("a", "inner/b"), ("inner/b", "c"), ("ring", "ring")] {
            std::os::unix::fs::symlink(target, at(link)).unwrap();
        }
        write_new(&at("a")).unwrap();
        assert_eq!(std::fs::read(at("inner/c")).unwrap(), b"new");
        assert!(write_new(&at("ring")).is_err());
        assert!(
            ["a", "inner/b", "ring"]
                .iter()
                .all(|link| at(link).is_symlink())
        );
    }
}
