//! What readers and writers alike need to know of a path.

use std::ffi::OsString;
use std::io;
use std::path::{Component, Path, PathBuf, Prefix};

/// Returns the folder that a file is in, also where its path is a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Returns a path that is the same for all names of one file, which must exist.
///
/// Some drives on Windows, such as RAM disks, cannot tell a file's own name. Their paths are only
/// made absolute.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    match path.canonicalize() {
        Err(_) if cfg!(windows) && path.exists() => std::path::absolute(path).map(verbatim),
        outcome => outcome,
    }
}

/// Returns the path to give to a library in C, which on Windows opens one of over 260 characters
/// only in its verbatim form.
pub fn path_for_c(path: &Path) -> PathBuf {
    match std::path::absolute(path) {
        Ok(absolute) if cfg!(windows) => verbatim(absolute),
        _ => path.to_owned(),
    }
}

/// Puts `\\?\` before an absolute path on Windows.
fn verbatim(path: PathBuf) -> PathBuf {
    let Some(Component::Prefix(prefix)) = path.components().next() else {
        return path;
    };
    let mut start = OsString::new();
    match prefix.kind() {
        Prefix::Disk(letter) => start.push(format!(r"\\?\{}:", char::from(letter))),
        Prefix::UNC(server, share) => {
            start.extend([r"\\?\UNC\".as_ref(), server, r"\".as_ref(), share]);
        }
        _ => return path,
    }
    let mut verbatim = PathBuf::from(start);
    verbatim.extend(path.components().skip(1));
    verbatim
}
