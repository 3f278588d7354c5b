//! Tells where files that lie together do not seem to be of one run.
//!
//! No file names its run, so this weighs signs. Each is one that a true pair cannot show, even
//! while the job runs or after members of the d3plot family were thrown away.

use std::collections::HashSet;
use std::path::Path;

use fringeview_model::{Model, Precision, Progress, Result};

use super::Listing;
use crate::file_warning;

/// Two times are one instant within this fraction, which allows for the digits of a text file.
const SAME_TIME: f64 = 2e-5;
/// Eroded elements and rigid walls count differently in the two files, but not by this factor.
const OTHER_ENERGY: f64 = 2.0;

/// What a file says of the run that wrote it. Any of it may be empty.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Origin {
    pub title: String,
    /// Such as `mpp s R11.1.`, cut at any length.
    pub version: String,
    /// The day on which the solver was built.
    pub date: String,
}

impl Origin {
    pub fn precision(&self) -> Option<Precision> {
        self.version.split_whitespace().find_map(|word| match word {
            "s" => Some(Precision::Single),
            "d" => Some(Precision::Double),
            _ => None,
        })
    }

    /// Returns the 11 of `R11.1.`, or the 111 of a d3plot's `R111`.
    fn release(&self) -> Option<&str> {
        self.version.split_whitespace().find_map(|word| {
            let rest = word.strip_prefix('R')?;
            let digits = rest.bytes().take_while(u8::is_ascii_digit).count();
            Some(&rest[..digits]).filter(|digits| !digits.is_empty())
        })
    }

    fn differences(&self, other: &Self) -> Vec<String> {
        // Each kind of file cuts a text at its own length.
        let differ = |one: &str, other: &str| !one.starts_with(other) && !other.starts_with(one);
        let letters = |title: &str| title.replace(|letter: char| !letter.is_ascii_graphic(), "");
        let mut signs = Vec::new();
        if differ(&letters(&self.title), &letters(&other.title)) {
            let (own, other) = (&self.title, &other.title);
            signs.push(format!("its title is \"{own}\", not \"{other}\""));
        }
        let releases = self.release().zip(other.release());
        let precisions = self.precision().zip(other.precision());
        if releases.is_some_and(|(one, other)| differ(one, other))
            || precisions.is_some_and(|(one, other)| one != other)
        {
            let (own, other) = (&self.version, &other.version);
            signs.push(format!("its solver is {own}, not {other}"));
        } else if differ(&self.date, &other.date) {
            let (own, other) = (&self.date, &other.date);
            signs.push(format!("its solver was built on {own}, not {other}"));
        }
        signs
    }
}

/// The state database that the curve files were found beside.
pub(super) struct States {
    pub model: Model,
    pub release: String,
}

impl States {
    fn differences(&self, listings: &[&Listing], progress: &Progress) -> Result<Vec<String>> {
        let own = Origin {
            title: self.model.title().into(),
            version: self.release.clone(),
            date: String::new(),
        };
        let origin = origin_among(listings);
        let mut signs = origin.differences(&own);
        // A double-precision solver may write its d3plot in single precision.
        if origin.precision() == Some(Precision::Single)
            && self.model.summary.precision == Precision::Double
        {
            signs.push("it is from a single-precision solver".into());
        }
        signs.extend(self.early_end(listings));
        for listing in listings {
            signs.extend(self.other_parts(listing));
            signs.extend(self.other_energies(listing, progress)?);
        }
        Ok(signs)
    }

    /// Curves that go on for longer are no sign: the states may be fewer than the run wrote.
    fn early_end(&self, listings: &[&Listing]) -> Option<String> {
        let end = self.model.summary.states.last()?.time;
        let mut latest = f64::NEG_INFINITY;
        for listing in listings {
            let span = listing.span?;
            if span.last + 3.0 * (span.last - span.before) >= end / 2.0 {
                return None;
            }
            latest = latest.max(span.last);
        }
        let (latest, end) = (latest as f32, end as f32);
        Some(format!("it ends at time {latest}, and the states at {end}"))
    }

    /// Either file may have parts that the other lacks, such as springs or a wall's display.
    fn other_parts(&self, listing: &Listing) -> Option<String> {
        let parts = self.model.parts();
        // A d3plot without the user's ids just counts its parts.
        let are_counted = (1..).zip(parts).all(|(number, part)| part.id == number);
        let ids: HashSet<i64> = parts.iter().map(|part| part.id).collect();
        let entities = listing.entities.iter();
        let listed: Vec<_> = entities.filter(|entity| entity.0 == "matsum").collect();
        let shared = listed.iter().filter(|entity| ids.contains(&entity.1.id));
        let are_other = !are_counted && 2 * shared.count() < listed.len().min(ids.len());
        are_other.then(|| "its parts have other ids".into())
    }

    fn other_energies(&self, listing: &Listing, progress: &Progress) -> Result<Option<String>> {
        for name in ["kinetic_energy", "internal_energy"] {
            let place = |curves: &[fringeview_model::Curve], owner: &str| {
                let mut curves = curves.iter();
                curves.position(|curve| curve.owner == owner && curve.name == name)
            };
            let own = place(&self.model.summary.curves, "global");
            let is_glstat = listing.databases == ["glstat"];
            let listed = is_glstat.then(|| place(&listing.curves, "glstat"));
            let (Some(own), Some(listed)) = (own, listed.flatten()) else {
                return Ok(None);
            };
            let own = self.model.curve(own, progress);
            let listed = listing.reader.points(&[listed], progress);
            progress.check()?;
            // Whoever asks for a curve that cannot be read is told why.
            match (own, listed) {
                (Ok(own), Ok(listed)) if are_unlike(&own, &listed[0]) => {}
                _ => return Ok(None),
            }
        }
        Ok(Some("its kinetic and internal energies differ".into()))
    }
}

/// Says whether two energies differ widely at all the times that they share, if there are any.
fn are_unlike(states: &[[f64; 2]], listed: &[[f64; 2]]) -> bool {
    let mut compared = 0;
    for &[time, own] in states.iter().filter(|point| point[0] > 0.0) {
        let near = listed.partition_point(|point| point[0] < time * (1.0 - SAME_TIME));
        let Some(&[_, other]) = (listed.get(near)).filter(|at| at[0] <= time * (1.0 + SAME_TIME))
        else {
            continue;
        };
        let (low, high) = (own.abs().min(other.abs()), own.abs().max(other.abs()));
        // Some solvers leave a d3plot's energies at zero.
        if own == 0.0 || high <= OTHER_ENERGY * low {
            return false;
        }
        compared += 1;
    }
    compared > 0
}

/// Some databases have no metadata.
fn origin_among(listings: &[&Listing]) -> Origin {
    let mut origins = listings.iter().map(|listing| &listing.origin);
    let told = origins.find(|origin| **origin != Origin::default());
    told.cloned().unwrap_or_default()
}

/// Holds each file against the states, or where there are none against the first file.
pub(super) fn warnings(
    states: Option<&States>,
    listings: &[Listing],
    progress: &Progress,
) -> Result<Vec<String>> {
    let mut files: Vec<(&Path, Vec<&Listing>)> = Vec::new();
    for listing in listings {
        match files.iter_mut().find(|file| file.0 == listing.file) {
            Some(file) => file.1.push(listing),
            None => files.push((&listing.file, vec![listing])),
        }
    }
    let mut warnings = Vec::new();
    for (file, listings) in &files {
        let (reference, signs) = match states {
            Some(states) => (states.model.path(), states.differences(listings, progress)?),
            None => {
                let (first, of_first) = &files[0];
                let first_origin = origin_among(of_first);
                (*first, origin_among(listings).differences(&first_origin))
            }
        };
        if !signs.is_empty() {
            let reference = reference.file_name().unwrap_or_default().display();
            let signs = signs.join("; ");
            let cause =
                format!("this does not seem to be from the same run as {reference}: {signs}");
            warnings.push(file_warning(file, cause));
        }
    }
    Ok(warnings)
}
