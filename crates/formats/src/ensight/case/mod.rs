//! The case file of Gold and EnSight6: which files there are, and at which times.

mod lines;
mod servers;
mod sets;
mod variables;

use std::path::Path;

use fringeview_model::{Error, Result};
use lines::{Line, lines, set_numbers};
pub(super) use servers::read as read_servers;
use sets::Sets;

use super::dataset::{Dataset, Run};
use super::locate::Locator;
use super::stream::Place;
use crate::{file_warning, text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Gold or EnSight6; the geometry file says which.
    Case,
    ServerOfServers,
}

impl Dialect {
    /// Returns `None` where the text is no case file.
    pub fn of(text: &str) -> Option<Self> {
        let mut lines = lines(text).skip_while(|line| line.key != "format");
        let kind = lines.find(|line| line.key == "type")?.value.to_lowercase();
        match kind.split_whitespace().next()? {
            "ensight" | "ensight6" => Some(Self::Case),
            "master_server" => Some(Self::ServerOfServers),
            _ => None,
        }
    }
}

fn is_section(key: &str) -> bool {
    [
        "format",
        "geometry",
        "variable",
        "time",
        "file",
        "material",
        "scripts",
        "block_continuation",
    ]
    .contains(&key)
}

pub(super) fn read(path: &Path) -> Result<Run> {
    let mut run = Run {
        files: vec![path.to_owned()],
        ..Run::default()
    };
    let fault = |line: &Line, cause: String| Error::at_line(path, line.number, cause);
    // Sections come in any order, and the sets are needed first.
    let (mut sets, mut others, mut section) =
        (Sets::new(Locator::beside(path)), Vec::new(), String::new());
    for line in lines(&text::decode(&Place::whole(path).bytes()?)) {
        let understood = match section.as_str() {
            _ if is_section(&line.key) => {
                section.clone_from(&line.key);
                Ok(section != "block_continuation")
            }
            "scripts" | "block_continuation" => Ok(true),
            "format" if line.key == "type" => Ok(true),
            "time" if !line.key.contains(" per ") && line.key != "model" => sets.read_time(&line),
            "file" if !line.key.contains(" per ") && line.key != "model" => sets.read_file(&line),
            _ => {
                others.push(line);
                continue;
            }
        };
        if !understood.map_err(|cause| fault(&line, cause))? {
            run.warnings
                .push(fault(&line, line.not_understood()).to_string());
        }
    }
    run.warnings.extend(
        sets.check_step_counts()
            .into_iter()
            .map(|cause| file_warning(path, cause)),
    );
    run.still_times = sets.first_times().unwrap_or(&[0.0]).into();

    let (mut model, mut measured) = (
        Dataset::default(),
        Dataset {
            is_extra: true,
            ..Dataset::default()
        },
    );
    let mut materials = Vec::new();
    for line in &others {
        let read = match line.key.as_str() {
            "model" => {
                Ok(read_geometry(line, &sets, &mut model).map_err(|cause| fault(line, cause))?)
            }
            "measured" => read_geometry(line, &sets, &mut measured),
            "match" | "boundary" => {
                let file = if line.key == "match" {
                    &mut model.match_file
                } else {
                    &mut model.boundary_file
                };
                *file = Some(sets.locator.locate(&line.name()));
                Ok(())
            }
            key if key.starts_with("material ") => {
                materials.push(line);
                Ok(())
            }
            key => {
                let owner = if key.ends_with("measured node") {
                    &mut measured
                } else {
                    &mut model
                };
                variables::read(line, &mut sets).map(|variable| owner.variables.push(variable))
            }
        };
        if let Err(cause) = read {
            run.warnings.push(fault(line, cause).to_string());
        }
    }
    for set in materials.chunk_by(|_, next| next.key != "material set number") {
        match variables::materials(set, &sets) {
            Ok(variables) => model.variables.extend(variables),
            Err(cause) => run.leave_out("a material set", fault(set[0], cause)),
        }
    }
    if measured.geometry.steps.is_empty() && !measured.variables.is_empty() {
        run.leave_out(
            "every measured variable",
            Error::damaged(path, "the case has no measured geometry"),
        );
    }
    measured.is_extra = !model.geometry.steps.is_empty();
    run.datasets.extend(
        [model, measured]
            .into_iter()
            .filter(|dataset| !dataset.geometry.steps.is_empty()),
    );
    if run.datasets.is_empty() {
        return Err(Error::damaged(
            path,
            "the case has no \"model:\" line that names its geometry",
        ));
    }
    run.files.append(&mut sets.lists);
    Ok(run)
}

fn read_geometry(line: &Line, sets: &Sets, dataset: &mut Dataset) -> Result<(), String> {
    let mut words = line.words();
    // The geometry file says for each part what changes.
    words.retain(|word| !word.eq_ignore_ascii_case("changing_geometry_per_part"));
    let option = words
        .iter()
        .position(|word| word.eq_ignore_ascii_case("change_coords_only"));
    dataset.elements_in_step = match option.map(|at| words.split_off(at)).as_deref() {
        None => None,
        // Particles have no elements to leave out, and their number may change all the same.
        Some(_) if line.key == "measured" => None,
        Some([_, step, ..]) => Some(
            step.parse()
                .map_err(|_| format!("\"{step}\" is not a step's number"))?,
        ),
        Some(_) => Some(0),
    };
    let (numbers, name) = set_numbers(&words, 1);
    if name.is_empty() {
        return Err(format!("the {} line names no file", line.key));
    }
    dataset.geometry = sets.series(numbers, &name.join(" "))?;
    Ok(())
}
