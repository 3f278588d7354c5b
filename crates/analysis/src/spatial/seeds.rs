//! Where streamlines start.

use fringeview_model::{Model, Result};
use glam::DVec3;

use super::domain::Domain;
use super::plane::SectionPlane;
use crate::is_valid_place;

/// Seeds are chosen among at most so many cells.
const MOST_CANDIDATES: usize = 20_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Seeds {
    Point(DVec3),
    /// They are evenly spaced, and include both ends.
    Line([DVec3; 2]),
    /// They are spread over where the plane cuts the cells.
    Plane(SectionPlane),
    /// They are spread over the part with this id, which need not be shown.
    Part(i64),
}

impl Seeds {
    /// A plane or a part gives at most one seed for each of its cells.
    pub(super) fn points(
        self,
        count: usize,
        model: &Model,
        domain: &Domain,
        dimension: usize,
    ) -> Result<Vec<DVec3>> {
        let mut candidates = Vec::new();
        match self {
            Self::Point(point) => return Ok(vec![point]),
            Self::Line([from, to]) if count == 1 => return Ok(vec![from.midpoint(to)]),
            Self::Line([from, to]) => {
                return Ok((0..count)
                    .map(|seed| from.lerp(to, seed as f64 / (count - 1) as f64))
                    .collect());
            }
            Self::Plane(plane) => {
                let cells = domain.elements_of(dimension);
                for plane in plane.either_way() {
                    if candidates.is_empty() {
                        candidates.extend(
                            thinned(domain.cut_by(plane, &cells))
                                .map(|element| middle_of_cut(domain, element, plane)),
                        );
                    }
                }
            }
            Self::Part(id) => {
                let (part, mesh) = (model.find_part(id)?, domain.mesh());
                let elements = (0..mesh.element_count() as u32)
                    .filter(|&element| mesh.element(element as usize).part() == part);
                candidates.extend(thinned(elements.collect()).map(|element| {
                    let places = domain.places_of(&domain.cell(element));
                    places.iter().sum::<DVec3>() / places.len() as f64
                }));
            }
        }
        candidates.retain(|&place| is_valid_place(place));
        Ok(spread_out(&candidates, count))
    }
}

fn thinned(elements: Vec<u32>) -> impl Iterator<Item = u32> {
    // An even step would leave stripes on a regular mesh.
    let step = (elements.len() / MOST_CANDIDATES) | 1;
    elements.into_iter().step_by(step)
}

fn middle_of_cut(domain: &Domain, element: u32, plane: SectionPlane) -> DVec3 {
    let (mut moment, mut size) = (DVec3::ZERO, 0.0);
    for piece in domain.pieces(&domain.cell(element)) {
        piece.sample_cut(plane, |sample| {
            moment += sample.size * sample.place;
            size += sample.size;
        });
    }
    moment / size
}

/// Starts in the middle, and then takes each time the point that is furthest from all so far.
fn spread_out(points: &[DVec3], count: usize) -> Vec<DVec3> {
    let middle = points.iter().sum::<DVec3>() / points.len() as f64;
    let mut next = points
        .iter()
        .min_by(|one, other| one.distance(middle).total_cmp(&other.distance(middle)));
    let (mut chosen, mut clearances) = (Vec::new(), vec![f64::INFINITY; points.len()]);
    while let Some(&point) = next.filter(|_| chosen.len() < count) {
        chosen.push(point);
        for (clearance, other) in clearances.iter_mut().zip(points) {
            *clearance = clearance.min(other.distance_squared(point));
        }
        let furthest = clearances
            .iter()
            .zip(points)
            .max_by(|one, other| one.0.total_cmp(other.0));
        next = furthest
            .filter(|(clearance, _)| **clearance > 0.0)
            .map(|(_, point)| point);
    }
    chosen
}
