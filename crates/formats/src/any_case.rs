//! Finds files whatever the letter case of their names.
//!
//! A run that has been through Windows, a memory stick or an archive may have names in mixed case.
//! A name as it is written always wins, and two files that differ only in case match no other.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::path::{Component, Path, PathBuf};

use fringeview_model::{folder_of, real_path};
use parking_lot::Mutex;

/// Where a file opens under any spelling, only its folder can give it one name, by which a file
/// that is named twice is known.
const OPENS_ANY_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// A folder's entries, by their names in lower case.
type Listing = HashMap<String, Vec<OsString>>;

/// Lists each folder at most once.
#[derive(Default)]
pub(crate) struct AnyCase(Mutex<HashMap<PathBuf, Listing>>);

impl AnyCase {
    /// Follows `name` from `base`, step by step.
    pub fn follow(&self, base: &Path, name: &Path) -> Option<PathBuf> {
        let mut path = base.to_owned();
        for step in name.components().filter(|&step| step != Component::CurDir) {
            match step {
                Component::Normal(name) if OPENS_ANY_CASE || !path.join(name).exists() => {
                    let as_written = || path.join(name).exists().then(|| name.to_owned());
                    let found = self.listed(&path, name).or_else(as_written)?;
                    path.push(found);
                }
                _ => path.push(step),
            }
        }
        Some(path)
    }

    /// Returns the file of that name beside `file`, spelt as its folder has it. A name that is not
    /// found stays as it is.
    pub fn beside(&self, file: &Path, name: impl AsRef<OsStr>) -> PathBuf {
        let name = name.as_ref();
        let listed = self.listed(folder_of(file), name);
        file.with_file_name(listed.as_deref().unwrap_or(name))
    }

    fn listed(&self, folder: &Path, name: &OsStr) -> Option<OsString> {
        let mut listings = self.0.lock();
        let listing = listings
            .entry(folder.to_owned())
            .or_insert_with(|| list(folder));
        match &listing.get(&lower_case(name))?[..] {
            [only] => Some(only.clone()),
            several => several.iter().find(|&listed| listed == name).cloned(),
        }
    }
}

fn list(folder: &Path) -> Listing {
    let mut listing = Listing::new();
    let entries = Path::new(".").join(folder).read_dir();
    for entry in entries.into_iter().flatten().flatten() {
        let name = entry.file_name();
        listing.entry(lower_case(&name)).or_default().push(name);
    }
    listing
}

/// Bytes that are no Unicode are spelt out, so that two such names stay apart.
fn lower_case(name: &OsStr) -> String {
    match name.to_str() {
        Some(name) => name.to_lowercase(),
        None => name
            .to_ascii_lowercase()
            .as_encoded_bytes()
            .escape_ascii()
            .to_string(),
    }
}

/// Returns the path with the file's real name. Windows also opens a file by its name in another
/// case, and Explorer hands on a long path as `BEAM~1.D3P`, beside which no family would be found.
pub(crate) fn with_real_name(path: &Path) -> PathBuf {
    if cfg!(windows)
        && path.is_file()
        && !path.is_symlink()
        && let Ok(real) = real_path(path)
        && let Some(name) = real.file_name()
    {
        return path.with_file_name(name);
    }
    path.to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_in_any_case_and_spelt_as_it_is_listed() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        std::fs::create_dir(at("Mesh")).unwrap();
        for name in ["BÉTON.K", "Mesh/Nodes.k"] {
            std::fs::write(at(name), "").unwrap();
        }
        let files = AnyCase::default();
        assert_eq!(files.beside(&at("d3plot"), "béton.k"), at("BÉTON.K"));
        assert_eq!(files.beside(&at("d3plot"), "other.k"), at("other.k"));
        let follow = |name: &str| files.follow(folder.path(), name.as_ref());
        assert_eq!(follow("./mesh/NODES.K"), Some(at("Mesh/Nodes.k")));
        assert_eq!(follow("mesh/other.k"), None);
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn of_two_names_that_differ_in_case_only_the_written_one_is_found() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| folder.path().join(name);
        for name in ["a.k", "A.K"] {
            std::fs::write(at(name), "").unwrap();
        }
        let files = AnyCase::default();
        assert_eq!(files.beside(&at("d3plot"), "A.K"), at("A.K"));
        assert_eq!(files.follow(folder.path(), "A.k".as_ref()), None);
    }
}
