//! Chooses the run to open when the user names a folder.

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Progress, Result};

use super::source::Source;

/// Says how good a choice a file is for standing for its folder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// A file of curves alone, opened only where no file has a mesh.
    Curves,
    /// A by-product of a run, opened only where there is no main result.
    Secondary,
    Main,
    /// A file that lists main results as the pieces of one model.
    Collection,
}

/// The one file with the best role. `role` is `None` for a file that no run starts from.
pub(super) fn choose(
    folder: &Path,
    mut role: impl FnMut(&Source) -> Option<Role>,
    progress: &Progress,
) -> Result<PathBuf> {
    let files = files_in(folder)?;
    progress.begin("Looking for results", files.len());
    let mut runs = Vec::new();
    for file in files {
        progress.step()?;
        if let Some(role) = Source::open(&file).ok().as_ref().and_then(&mut role) {
            log::debug!("{} could start a run, as {role:?}", file.display());
            runs.push((role, file));
        }
    }
    let best = runs.iter().map(|run| run.0).max();
    runs.retain(|run| Some(run.0) == best);
    match runs.as_slice() {
        [] => Err(Error::unknown_format(
            folder,
            "this folder holds no result file of a format that fringeview reads",
        )),
        [(_, file)] => Ok(file.clone()),
        _ => {
            let names: Vec<_> = runs
                .iter()
                .filter_map(|run| Some(run.1.file_name()?.to_string_lossy()))
                .collect();
            Err(Error::request_of(
                folder,
                format!(
                    "this folder holds several runs; open one of: {}",
                    fringeview_model::short_list(&names)
                ),
            ))
        }
    }
}

/// The regular files of a folder, by name.
pub(super) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let fault = |cause| Error::io(folder, cause);
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(fault)? {
        let entry = entry.map_err(fault)?;
        // The listing knows each type, so only a link has to be looked up.
        if entry.file_type().is_ok_and(|kind| kind.is_file()) || entry.path().is_file() {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    let own = path.extension().unwrap_or_default();
    extensions
        .iter()
        .any(|known| own.eq_ignore_ascii_case(known))
}
