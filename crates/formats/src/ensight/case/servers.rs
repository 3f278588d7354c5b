//! Server-of-server files. Only their file names are used: no program is started and no host
//! contacted.

use std::path::{Path, PathBuf};

use fringeview_model::{Error, Result};
use rayon::prelude::*;

use super::super::dataset::Run;
use super::super::locate::Locator;
use super::super::stream::Place;
use super::casefiles;
use super::lines::{Line, lines};
use crate::{file_warning, text};

/// `describe` reads one server's file and its companions.
pub(in super::super) fn read(
    path: &Path,
    describe: impl Fn(&Path, &[PathBuf]) -> Result<Run> + Sync,
) -> Result<Run> {
    let all: Vec<Line> = lines(&text::decode(&Place::whole(path).bytes()?)).collect();
    let locator = Locator::beside(path);
    let mut servers: Vec<Vec<PathBuf>> = Vec::new();
    let (mut folder, mut declared) = (String::new(), None);
    for line in &all {
        let name = line.name();
        let locate = || locator.locate_in(&folder, &name);
        match (line.key.as_str(), servers.last_mut()) {
            ("number of servers", _) => declared = line.integer().ok(),
            ("machine id", _) => folder.clear(),
            _ if name.is_empty() => {}
            ("directory" | "data_path", _) => folder = name,
            ("casefile", _) => servers.push(vec![locate()]),
            ("resfile" | "measfile" | "bndfile", Some(files)) => files.push(locate()),
            _ => {}
        }
    }
    let mut run = Run {
        files: vec![path.to_owned()],
        ..Run::default()
    };
    let listed = casefiles::read(&all, &locator).map_err(|cause| Error::damaged(path, cause))?;
    let mut counted = "servers";
    if !listed.paths.is_empty() {
        // The servers then only share out the listed cases.
        servers = listed.paths.into_iter().map(|case| vec![case]).collect();
        (declared, counted) = (listed.declared, "cfiles");
        run.files.extend(listed.list);
    }
    if let Some(declared) = declared.filter(|&declared| declared != servers.len() as i64) {
        let cause = format!(
            "it declares {declared} {counted} but names {} case files",
            servers.len()
        );
        run.warnings.push(file_warning(path, cause));
    }
    // With auto_distribute every server names the same files.
    let mut seen = std::collections::HashSet::new();
    servers.retain(|files| seen.insert(files.clone()));

    let mut first_fault = None;
    for piece in servers
        .par_iter()
        .map(|files| describe(&files[0], &files[1..]))
        .collect::<Vec<_>>()
    {
        match piece {
            Ok(piece) => run.absorb(piece),
            Err(error) => {
                first_fault.get_or_insert_with(|| error.clone());
                run.leave_out("one server's piece of the model", error);
            }
        }
    }
    if run.datasets.is_empty() {
        return Err(first_fault.unwrap_or_else(|| {
            Error::damaged(path, "it has no \"casefile:\" line, and lists no cfiles")
        }));
    }
    Ok(run)
}
