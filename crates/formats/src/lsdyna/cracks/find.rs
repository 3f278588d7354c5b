//! Pairs a crack file with its d3plot.

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result, folder_of};

use super::file::has_cracks;
use crate::Role;
use crate::any_case::AnyCase;
use crate::folder::files_in;
use crate::lsdyna::files::family::member_name;
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::role;
use crate::source::Source;

const NAMES: [&str; 2] = ["d3crck", "d3crack"];

fn name_of(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

fn has_usual_name(path: &Path) -> bool {
    NAMES
        .iter()
        .any(|name| name_of(path).to_lowercase().ends_with(name))
}

/// Returns whether the names go together, as `beam.d3crck` or `beam.crk` does with `beam.d3plot`.
fn are_namesakes(cracks: &Path, root: &Path) -> bool {
    let [cracks_name, root_name] = [cracks, root].map(|path| name_of(path).to_lowercase());
    NAMES
        .iter()
        .any(|name| root_name.replace("d3plot", name) == cracks_name)
        || Path::new(&cracks_name).file_stem() == Path::new(&root_name).file_stem()
}

pub(crate) fn is_crack_file(source: &Source) -> bool {
    has_usual_name(source.path()) || has_cracks(&Volume::new(source, &[]))
}

fn main_roots(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_main =
        |file: &PathBuf| Source::open(file).is_ok_and(|source| role(&source) == Some(Role::Main));
    Ok(files_in(folder)?.into_iter().filter(is_main).collect())
}

/// Returns the d3plot that a crack file is drawn on.
pub(crate) fn root_for(cracks: &Path) -> Result<PathBuf> {
    let mut roots = main_roots(folder_of(cracks))?;
    if roots.iter().any(|root| are_namesakes(cracks, root)) {
        roots.retain(|root| are_namesakes(cracks, root));
    }
    let found = match roots.as_slice() {
        [root] => return Ok(cracks.with_file_name(root.file_name().unwrap_or_default())),
        [] => "there is no d3plot beside it",
        _ => "there are several d3plots beside it",
    };
    let cause = format!(
        "a crack file has no mesh, and {found}; open its d3plot and add this file with --with"
    );
    Err(Error::request_of(cracks, cause))
}

/// Returns the crack file beside a run, whose own `files` start with its root.
pub(super) fn beside(files: &[PathBuf], warnings: &mut Vec<String>) -> Result<Option<PathBuf>> {
    let root = &files[0];
    let own: std::collections::HashSet<_> = files.iter().map(|file| file.file_name()).collect();
    let mut found = files_in(folder_of(root))?;
    found.retain(|file| {
        !own.contains(&file.file_name())
            && Source::open(file).is_ok_and(|file| is_crack_file(&file))
    });
    let names: Vec<String> = found.iter().map(|file| name_of(file)).collect();
    let is_member = |name: String| {
        let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
        name.len() >= stem.len() + 2 && names.iter().any(|other| other.eq_ignore_ascii_case(stem))
    };
    found.retain(|file| !is_member(name_of(file)));
    if found.is_empty() {
        return Ok(None);
    }
    let mut others = main_roots(folder_of(root))?;
    others.retain(|other| other.file_name() != root.file_name());
    let is_named = found.iter().any(|file| are_namesakes(file, root));
    found.retain(|file| {
        if is_named {
            are_namesakes(file, root)
        } else {
            !others.iter().any(|other| are_namesakes(file, other))
        }
    });
    match found.as_slice() {
        [] => {}
        [file] if is_named || others.is_empty() => {
            return Ok(Some(root.with_file_name(name_of(file))));
        }
        _ => {
            let names: Vec<_> = found.iter().map(|file| name_of(file)).collect();
            let names = fringeview_model::short_list(&names);
            warnings.push(format!(
                "it is not clear which crack file belongs to this run ({names}); name \
                     it with --with"
            ));
        }
    }
    Ok(None)
}

/// Returns the file with any numbered members that continue it.
pub(super) fn volume(path: &Path) -> Result<Volume> {
    let files = AnyCase::default();
    let member =
        |number| Source::open(&files.beside(path, member_name(&name_of(path), number))).ok();
    Ok(Volume::new(
        &Source::open(path)?,
        &(1..).map_while(member).collect::<Vec<_>>(),
    ))
}
