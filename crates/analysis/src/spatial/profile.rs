//! A field's values at points in space, and along a course.

use fringeview_model::{Error, Progress, Result};
use glam::DVec3;
use rayon::prelude::*;

use super::cell_field::CellField;
use super::course::{Course, Stretch};
use super::domain::Domain;
use super::integral::check_has_places;
use super::locator::Locators;
use crate::{FieldQuery, Selected, Selection};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Station {
    /// It runs on from one branch to the next.
    pub distance: f64,
    pub place: DVec3,
    /// It is NaN where there is none.
    pub value: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Profile {
    /// A cut or an edge may fall into several.
    pub branches: Vec<Vec<Station>>,
    pub notes: Vec<String>,
}

/// Returns a value for each point, which is NaN outside the cells that count.
pub fn values_at(
    query: &FieldQuery,
    selected: &Selected,
    points: &[DVec3],
    locators: &Locators,
    progress: &Progress,
) -> Result<Vec<f64>> {
    check_has_places(query.field())?;
    let field = CellField::of_number(query, selected, progress)?;
    interpolated(query, &field, selected, points, locators)
}

fn interpolated(
    query: &FieldQuery,
    field: &CellField,
    selected: &Selected,
    points: &[DVec3],
    locators: &Locators,
) -> Result<Vec<f64>> {
    let (locator, mesh) = (locators.of(query.model(), selected)?, &*selected.mesh);
    query.model().check_files()?;
    let value_at = |point: DVec3| {
        let spot = locator.find(point, |element| field.in_element(mesh, element).is_some())?;
        let values = field.in_element(mesh, spot.element)?;
        Some(field.number(if field.is_stepped() {
            values[0]
        } else {
            locator.interpolate(spot, &values)
        }))
    };
    Ok(points
        .par_iter()
        .map(|&point| value_at(point).unwrap_or(f64::NAN))
        .collect())
}

/// Returns the value in each state at a point that stands still while the mesh moves.
pub fn point_history(
    query: &FieldQuery,
    selection: &Selection,
    point: DVec3,
    locators: &Locators,
    progress: &Progress,
) -> Result<Vec<f64>> {
    let count = query.model().state_count();
    progress.begin("Reading histories", count);
    let in_state = |state: usize| {
        progress.step()?;
        Ok(values_at(
            query,
            &query.selected(selection, state)?,
            &[point],
            locators,
            progress,
        )?[0])
    };
    (1..=count).map(in_state).collect()
}

pub fn profile(
    query: &FieldQuery,
    selected: &Selected,
    course: &Course,
    locators: &Locators,
    progress: &Progress,
) -> Result<Profile> {
    check_has_places(query.field())?;
    let (model, field) = (
        query.model(),
        CellField::of_number(query, selected, progress)?,
    );
    let mut notes = field.notes.clone();
    let branches = if let &Course::Line {
        ends: [from, to],
        points,
    } = course
    {
        if !(2..=Course::MOST_POINTS).contains(&points) {
            return Err(Error::request(format!(
                "a line has 2 to {} points",
                Course::MOST_POINTS
            )));
        }
        let shares = (0..points).map(|point| point as f64 / (points - 1) as f64);
        let place_at = |share: f64| {
            if share == 1.0 {
                to
            } else {
                from + share * (to - from)
            }
        };
        let places: Vec<DVec3> = shares.clone().map(place_at).collect();
        let values = interpolated(query, &field, selected, &places, locators)?;
        if values.iter().all(|value| value.is_nan()) {
            notes.push("the line meets no element that counts and has a value".into());
        }
        let station = |((share, place), value)| Station {
            distance: share * from.distance(to),
            place,
            value,
        };
        vec![shares.zip(places).zip(values).map(station).collect()]
    } else {
        let domain = Domain::new(model, selected.clone())?;
        let mut chains = course.chains(model, &domain, |element| {
            field.in_element(domain.mesh(), element).is_some()
        })?;
        chains.retain(|chain| !chain.is_empty());
        model.check_files()?;
        if chains.is_empty() {
            notes.push(why_empty(course).into());
        }
        let mut distance = 0.0;
        chains
            .iter()
            .map(|chain| stations(&domain, &field, chain, &mut distance))
            .collect()
    };
    Ok(Profile { branches, notes })
}

fn why_empty(course: &Course) -> &'static str {
    match course {
        Course::Edge(_) => "that part has no lines and no free edges that count",
        Course::Grid(_) => "no flat block that counts has that line",
        Course::Nodes(_) => "a path needs two nodes or more",
        Course::Line { .. } | Course::Cut(_) => {
            "the plane cuts nothing that counts and has a value"
        }
    }
}

/// An element with one value has one station, in the middle of its stretch.
fn stations(
    domain: &Domain,
    field: &CellField,
    chain: &[Stretch],
    distance: &mut f64,
) -> Vec<Station> {
    let mut stations: Vec<Station> = Vec::new();
    for stretch in chain {
        let ([from, to], start) = (stretch.places(domain), *distance);
        *distance += from.distance(to);
        let at_nodes = field.in_element(domain.mesh(), stretch.element);
        let [first, last] = stretch.ends.map(|end| {
            at_nodes.as_ref().map_or(f64::NAN, |values| {
                field.number(end.blend(|place| values[place]))
            })
        });
        if field.is_stepped() {
            let value = at_nodes.map_or(f64::NAN, |values| field.number(values[0]));
            stations.push(Station {
                distance: start.midpoint(*distance),
                place: from.midpoint(to),
                value,
            });
            continue;
        }
        if stations
            .last()
            .is_none_or(|before| before.value.to_bits() != first.to_bits())
        {
            stations.push(Station {
                distance: start,
                place: from,
                value: first,
            });
        }
        stations.push(Station {
            distance: *distance,
            place: to,
            value: last,
        });
    }
    stations
}
