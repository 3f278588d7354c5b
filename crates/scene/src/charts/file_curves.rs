//! The curves that a run's files carry, and the resultants of their channels.

use fringeview_analysis::Series;
use fringeview_analysis::signal::Filter;
use fringeview_model::{Curve, Error, Model, Progress, Result};

use super::filtering::filtered;

const RESULTANT: &str = "resultant_";

/// Returns the name of the resultant that a channel such as `x_force` or `velocity_x` is the first
/// of, with the names of all three.
pub fn resultant_of(channel: &str) -> Option<(String, [String; 3])> {
    let (base, is_prefixed) = match channel.strip_prefix("x_") {
        Some(base) => (base, true),
        None => (channel.strip_suffix("_x")?, false),
    };
    // The length of a place depends on where the origin happens to be.
    if matches!(base, "coordinate" | "coordinates" | "centroid") {
        return None;
    }
    let name = |axis| {
        if is_prefixed {
            format!("{axis}_{base}")
        } else {
            format!("{base}_{axis}")
        }
    };
    Some((format!("{RESULTANT}{base}"), ["x", "y", "z"].map(name)))
}

/// Returns the curve with a label, and the places in the model's list of its one channel or three.
pub fn find_file_curve(
    model: &Model,
    label: &str,
    progress: &Progress,
) -> Result<Option<(Curve, Vec<usize>)>> {
    if let Some((owner, base)) = label.split_once(&format!(" {RESULTANT}")) {
        for first in [format!("x_{base}"), format!("{base}_x")] {
            let Some((name, channels)) = resultant_of(&first) else {
                continue;
            };
            let mut found = Vec::new();
            for channel in channels {
                found.extend(model.find_curve(&Curve::label_of(owner, &channel), progress)?);
            }
            // Its channels can be filtered, which a resultant that the file has cannot.
            if let [(x, curve), (y, _), (z, _)] = &found[..] {
                return Ok(Some((
                    Curve {
                        name,
                        ..curve.clone()
                    },
                    vec![*x, *y, *z],
                )));
            }
        }
    }
    Ok(model
        .find_curve(label, progress)?
        .map(|(index, curve)| (curve, vec![index])))
}

/// Reads them in one pass. Channels are filtered before their resultant is taken.
pub(super) fn read_file_curves(
    model: &Model,
    labels: &[String],
    filter: Option<Filter>,
    progress: &Progress,
) -> Result<Vec<Result<Series>>> {
    let mut found = Vec::new();
    for label in labels {
        found.push(find_file_curve(model, label, progress)?);
    }
    let wanted: Vec<usize> = found
        .iter()
        .flatten()
        .flat_map(|(_, channels)| channels.clone())
        .collect();
    let mut read = model.curves(&wanted, progress)?.into_iter();
    let mut curves = Vec::new();
    for (label, found) in labels.iter().zip(found) {
        let Some((curve, channels)) = found else {
            curves.push(Err(Error::request_of(
                model.path(),
                format!("no curve \"{label}\""),
            )));
            continue;
        };
        let is_named = |unit: &String| {
            label.trim_end_matches([']', ')']).ends_with(unit) && label.ends_with([']', ')'])
        };
        let unit = curve
            .unit
            .filter(|unit| !is_named(unit))
            .map_or(String::new(), |unit| format!(" [{unit}]"));
        let series = |points| Series {
            name: format!("{label}{unit}"),
            abscissa: curve.abscissa.clone(),
            points,
            notes: Vec::new(),
        };
        let channels: Vec<Series> = read.by_ref().take(channels.len()).map(series).collect();
        let channels: Result<Vec<Series>> = channels
            .into_iter()
            .map(|channel| filtered(channel, filter))
            .collect();
        curves.push(channels.map(|mut channels| {
            if channels.len() == 1 {
                channels.remove(0)
            } else {
                magnitude(channels)
            }
        }));
    }
    Ok(curves)
}

/// Returns the resultant, with the name and the times of the first channel.
pub(super) fn magnitude(mut channels: Vec<Series>) -> Series {
    let mut resultant = channels.remove(0);
    for (index, [time, value]) in resultant.points.iter_mut().enumerate() {
        for channel in &channels {
            *value = match channel.points.get(index) {
                Some(&[at, other]) if at == *time => (value.powi(2) + other.powi(2)).sqrt(),
                _ => (value.powi(2) + channel.at(*time).powi(2)).sqrt(),
            };
        }
    }
    resultant
}
