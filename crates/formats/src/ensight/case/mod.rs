//! The case file of Gold and EnSight6: which files there are, and at which times.

mod casefiles;
mod clouds;
mod lines;
mod servers;
mod sets;
mod variables;

use std::path::Path;

use clouds::Clouds;
use fringeview_model::{Error, Result};
use lines::{Line, lines, set_numbers};
pub(super) use servers::read as read_servers;
use sets::Sets;

use super::dataset::{Dataset, Run};
use super::locate::Locator;
use super::stream::Place;
use crate::last_number::{self, LastNumber};
use crate::{file_warning, text};

/// Our export writes this, and then what the times are, such as `frequency`.
const COMMENT_ON_MODES: &str = "# The steps are modes, each at its ";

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
    let text = text::decode(&Place::whole(path).bytes()?).into_owned();
    if LastNumber::of(text.as_bytes()) == LastNumber::Cut {
        run.warnings.push(file_warning(path, last_number::CUT));
    }
    let of_modes = |line: &str| Some(line.strip_prefix(COMMENT_ON_MODES)?.trim().to_owned());
    run.measure_of_modes = text::lines(&text).find_map(of_modes);
    for line in lines(&text) {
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
    sets.check_step_counts();
    run.still_times = sets.first_times().unwrap_or(&[0.0]).into();

    let (mut model, mut clouds) = (Dataset::default(), Clouds::default());
    let (mut materials, mut measured_variables) = (Vec::new(), Vec::new());
    for line in &others {
        let read = match line.key.as_str() {
            "model" => {
                Ok(read_geometry(line, &sets, &mut model).map_err(|cause| fault(line, cause))?)
            }
            "measured" => {
                let mut cloud = Dataset::default();
                read_geometry(line, &sets, &mut cloud).map(|()| clouds.add(cloud))
            }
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
            key if key.ends_with("measured node") => variables::read(line, &mut sets)
                .map(|variable| measured_variables.push((line, variable))),
            _ => variables::read(line, &mut sets).map(|variable| model.variables.push(variable)),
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
    if clouds.is_empty() && !measured_variables.is_empty() {
        run.leave_out(
            "every measured variable",
            Error::damaged(path, "the case has no measured geometry"),
        );
        measured_variables.clear();
    }
    for (line, variable) in measured_variables {
        if let Err(cause) = clouds.add_variable(variable) {
            run.warnings.push(fault(line, cause).to_string());
        }
    }
    let has_model = !model.geometry.steps.is_empty();
    if has_model {
        run.datasets.push(model);
    } else if !model.variables.is_empty() {
        run.leave_out(
            "every variable of the model",
            Error::damaged(path, "the case has no \"model:\" line"),
        );
    }
    for cloud in clouds.into_datasets() {
        run.datasets.push(Dataset {
            is_extra: has_model,
            ..cloud
        });
    }
    if run.datasets.is_empty() {
        return Err(Error::damaged(
            path,
            "the case has no \"model:\" line that names its geometry",
        ));
    }
    run.files.append(&mut sets.lists);
    let causes = sets.warnings.iter();
    run.warnings
        .extend(causes.map(|cause| file_warning(path, cause)));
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
