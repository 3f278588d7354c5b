//! Material files. An element has one material, or points into its part's lists of mixtures.

use std::collections::HashMap;

use fringeview_model::{Entities, Error, Location, Result, Slab};

use super::super::layout::Layout;
use super::super::stream::{Place, Stream};
use super::sections;

/// Materials and their fractions.
type Mixture = [(i64, f64)];

/// The material with the greatest fraction; the first of equal ones.
pub(super) fn main_materials(places: &[&Place], layout: &Layout) -> Result<Vec<Slab>> {
    read(places, layout, 1, |mixture, out| {
        let main = mixture
            .iter()
            .min_by(|one, other| other.1.total_cmp(&one.1));
        out.push(main.map_or(f64::NAN, |main| main.0 as f64));
    })
}

pub(super) fn fractions(places: &[&Place], layout: &Layout, numbers: &[i64]) -> Result<Vec<Slab>> {
    read(places, layout, numbers.len(), |mixture, out| {
        let fraction = |number: &i64| {
            mixture
                .iter()
                .filter(|own| own.0 == *number)
                .fold(0.0, |sum, own| sum + own.1)
        };
        out.extend(numbers.iter().map(fraction));
    })
}

/// `push_row` adds the `width` values of one element.
fn read(
    places: &[&Place],
    layout: &Layout,
    width: usize,
    push_row: impl Fn(&Mixture, &mut Vec<f64>),
) -> Result<Vec<Slab>> {
    let ids = lists(places.get(1), layout, "mixed ids", |stream, count| {
        Ok(stream.integers(count)?.to_vec())
    })?;
    let values = lists(places.get(2), layout, "mixed values", |stream, count| {
        Ok(stream.reals(count)?.values().collect())
    })?;
    let mut slabs = Vec::new();
    sections::walk(
        &mut *sections::open(places[0], layout)?,
        Location::Element,
        layout,
        |stream, heading| {
            let (part, mut table) = (heading.part, Vec::new());
            for entry in stream.integers(heading.rows.count)?.to_vec() {
                if entry >= 0 {
                    push_row(&[(entry, 1.0)], &mut table);
                    continue;
                }
                let mixture = ids
                    .get(&part)
                    .zip(values.get(&part))
                    .and_then(|(ids, values)| mixture(entry, ids, values));
                let cause = || {
                    format!(
                        "part {part} has the entry {entry}, which leads to no mixture in \
                         the mixed files"
                    )
                };
                push_row(
                    &mixture.ok_or_else(|| Error::damaged(&places[0].path, cause()))?,
                    &mut table,
                );
            }
            slabs.push(heading.rows.place(Slab::owned(
                Entities::Run(0..heading.rows.count),
                table,
                width,
            )));
            Ok(())
        },
    )?;
    Ok(slabs)
}

/// A negated place from 1 leads to a count, that many materials, and the negated place of their
/// fractions.
fn mixture(entry: i64, ids: &[i64], values: &[f64]) -> Option<Vec<(i64, f64)>> {
    let index = |negated: i64| usize::try_from(negated.checked_neg()? - 1).ok();
    let (count, rest) = ids.get(index(entry)?..)?.split_first()?;
    let (materials, rest) = rest.split_at_checked(usize::try_from(*count).ok()?)?;
    let fractions = values
        .get(index(*rest.first()?)?..)?
        .get(..materials.len())?;
    Some(
        materials
            .iter()
            .copied()
            .zip(fractions.iter().copied())
            .collect(),
    )
}

/// Reads the one counted list of each part.
fn lists<T>(
    place: Option<&&Place>,
    layout: &Layout,
    heading: &str,
    read: impl Fn(&mut dyn Stream, usize) -> Result<Vec<T>>,
) -> Result<HashMap<i64, Vec<T>>> {
    let mut lists = HashMap::new();
    let Some(place) = place else { return Ok(lists) };
    let stream = &mut *sections::open(place, layout)?;
    while let Some(keyword) = stream.keyword()? {
        let part = sections::part_number(stream, &keyword)?;
        if stream.accept(heading) {
            let count = stream.count()?;
            lists.insert(part, read(stream, count)?);
        }
    }
    Ok(lists)
}
