//! Warns of a text file that may have been cut inside its last number, where nothing can tell.

use std::path::PathBuf;

use super::dataset::Dataset;
use super::stream::Place;
use crate::file_warning;
use crate::last_number::{LastNumber, TAIL};

/// Returns `None` for a file that is not text, or cannot be read.
fn last_number(place: &Place) -> Option<LastNumber> {
    let source = place.source().ok()?;
    let length = source.len().min(TAIL as u64);
    let tail = source.bytes(source.len() - length, length).ok()?;
    (!tail.contains(&0)).then(|| LastNumber::of(&tail))
}

/// Looks at the files of the datasets, and at the `others`.
pub(super) fn warning<'a>(
    datasets: impl Iterator<Item = &'a Dataset>,
    others: &[PathBuf],
) -> Option<String> {
    let mut places: Vec<&Place> = Vec::new();
    for dataset in datasets {
        let variables = dataset.variables.iter().flat_map(|one| &one.series);
        for series in variables.chain([&dataset.geometry]) {
            places.extend(series.steps.iter().flatten());
        }
    }
    let others: Vec<Place> = others.iter().map(Place::whole).collect();
    places.extend(&others);
    places.sort_by_key(|&place| &place.path);
    places.dedup_by_key(|place| &place.path);

    let (mut doubtful, mut closed, mut unended) = (Vec::new(), 0, 0);
    for place in places {
        match last_number(place) {
            None => {}
            Some(LastNumber::Closed) => closed += 1,
            Some(found) => {
                unended += 1;
                doubtful.extend((found == LastNumber::Doubtful).then_some(&place.path));
            }
        }
    }
    // Some writers never end their last line.
    let is_habit = closed == 0 && unended > 1;
    let first = doubtful.first().filter(|_| !is_habit)?;
    let mut cause =
        "no line end follows its last number, which is wrong if the file was cut".into();
    if doubtful.len() > 1 {
        cause = format!("{cause}; {} more files end so", doubtful.len() - 1);
    }
    Some(file_warning(first, cause))
}
