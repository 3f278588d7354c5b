//! The case file's text.

use fringeview_model::{Axis, Model, Precision};

use super::destination::Files;
use super::{Contents, Notes, geometry, names};
use crate::csv;
use crate::steps::{NUMBERED_NOTE, just_after, rising_times};

/// The first line, by which a later export knows files that it may replace.
pub(super) const SIGNATURE: &str = "# Written by fringeview";

/// The time of each step, as text. Readers hold times in single precision and look steps up by
/// them, so they must increase in that precision.
pub(super) fn times(model: &Model, states: &[usize], notes: &mut Notes) -> Vec<String> {
    let Some(times) = rising_times(model, states) else {
        notes.insert(NUMBERED_NOTE.into());
        return states.iter().map(usize::to_string).collect();
    };
    let mut previous = f32::NEG_INFINITY;
    let text = |time: f64| {
        if time as f32 > previous {
            previous = time as f32;
            return csv::time(time, model.summary.precision);
        }
        notes.insert(
            "times that are equal in single precision are moved apart by its smallest step".into(),
        );
        previous = just_after(previous);
        csv::number(previous.into(), Precision::Single)
    };
    times.into_iter().map(text).collect()
}

/// Gold knows only times. This lets our reader scale the shapes again, and not take them for
/// displacements of their stored size.
fn comment_on_modes(model: &Model, states: &[usize]) -> Option<String> {
    let is_mode = |&state: &usize| state > 0 && model.axis_at(state) == Axis::Mode;
    let measure = match rising_times(model, states) {
        _ if !states.iter().all(is_mode) => return None,
        Some(_) => model.measure_at(states[0]),
        None => "number",
    };
    Some(format!("# The steps are modes, each at its {measure}"))
}

pub(super) fn text(contents: &Contents, files: &Files) -> String {
    let Contents {
        parts,
        variables,
        stems,
        times,
        geometry_changes,
        ..
    } = contents;
    let mut lines = vec![SIGNATURE.to_owned()];
    lines.extend(comment_on_modes(contents.model, &contents.states));
    let renumbered = parts.iter().filter(|label| label.number as i64 != label.id);
    lines
        .extend(renumbered.map(|label| format!("# Part {} has the id {}", label.number, label.id)));
    lines.push("FORMAT\ntype: ensight gold\n\nGEOMETRY".into());
    lines.push(if *geometry_changes {
        format!("model: 1 {}", files.wildcard_name(geometry::STEM))
    } else {
        format!("model: {}", files.name(geometry::STEM, 0))
    });
    if !variables.is_empty() {
        lines.push("\nVARIABLE".into());
    }
    for (variable, stem) in variables.iter().zip(stems) {
        let (place, name) = (variable.location.name(), files.wildcard_name(stem));
        let kind = match variable.components.len() {
            1 => "scalar",
            3 => "vector",
            6 => "tensor symm",
            _ => "tensor asym",
        };
        lines.push(format!("{kind} per {place}: 1 {} {name}", variable.name));
    }
    if !times.is_empty() {
        lines.push(format!(
            "\nTIME\ntime set: 1\nnumber of steps: {}",
            times.len()
        ));
        lines.push("filename start number: 1\nfilename increment: 1\ntime values:".into());
        lines.extend_from_slice(times);
    }
    lines.join("\n") + "\n"
}

/// The data folder and the stems of its files, where `text` is a case file of our own writing.
pub(super) fn exported_files(text: &str) -> Option<(&str, Vec<&str>)> {
    let named = text
        .strip_prefix(SIGNATURE)?
        .lines()
        .filter_map(|line| line.rsplit(' ').next()?.split_once('/'));
    let files: Vec<(&str, &str)> = named.collect();
    let folder = files.first()?.0;
    let stems = files
        .iter()
        .filter(|file| file.0 == folder)
        .filter_map(|file| Some(file.1.rsplit_once('.')?.0));
    (!folder.is_empty() && folder.chars().all(names::is_safe_in_file_name))
        .then(|| (folder, stems.collect()))
}
