//! Follows a vector field from one seed, by Dormand and Prince's Runge-Kutta pair.
//!
//! It steps along the line's length, and measures steps and their errors in the cell that it is
//! in. So a boundary layer and a far field are followed equally well.

use glam::{DMat3, DVec3, DVec4};

use super::cell_field::CellField;
use super::locator::{Locator, Slack, Spot};
use super::piece::{AtNodes, Piece, interpolate};
use super::plane::SectionPlane;
use super::streamlines::StreamPoint;

/// These are all in cells.
const LONGEST_STEP: f64 = 0.7;
const SHORTEST_STEP: f64 = 1e-4;
const MOST_ERROR: f64 = 2e-5;
/// The faces of two blocks need not match, so a line leaps a gap that is this wide.
const WIDEST_GAP: f64 = 0.05;
/// A line is closed if it passes its seed as closely as this.
const CLOSED_WITHIN: f64 = 0.03;
/// A step turns by no more than this, in radians, so that straight pieces can stand for the line.
const SHARPEST_TURN: f64 = 0.1;
/// After so many of the shortest steps in a row, a line has run into a sink.
const MOST_SHORTEST_STEPS: usize = 30;

#[rustfmt::skip]
const STAGES: [&[f64]; 6] = [
    &[1.0 / 5.0],
    &[3.0 / 40.0, 9.0 / 40.0],
    &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
    &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
#[rustfmt::skip]
const ERROR: [f64; 7] = [
    71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339_200.0, 22.0 / 525.0, -0.025,
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    Outside,
    StillAtSeed,
    /// It has left the mesh, come to rest or reached its length.
    Natural,
    Closed,
    TooManySteps,
}

pub(super) struct Tracer<'a> {
    locator: &'a Locator,
    vector: &'a CellField,
    dimension: usize,
    slice: Option<SectionPlane>,
    most_steps: usize,
    last: Option<Visited<'a>>,
}

/// The piece that the last point was in, which most likely holds the next too.
struct Visited<'a> {
    spot: Spot,
    piece: Piece<'a>,
    vectors: AtNodes,
    slack: Slack,
}

/// The flow at one point.
#[derive(Clone, Copy)]
struct Flow {
    point: StreamPoint,
    /// The line's unit direction, and in `w` the time that a unit of length takes. It is not
    /// finite where nothing flows.
    slope: DVec4,
    /// It takes a step in space to one in cells.
    to_cells: DMat3,
}

impl Flow {
    fn direction(&self) -> DVec3 {
        self.slope.truncate()
    }

    fn in_cells(&self, step: DVec3) -> f64 {
        (self.to_cells * step).abs().max_element()
    }

    fn cell_length(&self) -> f64 {
        1.0 / self.in_cells(self.direction())
    }

    fn is_moving(&self) -> bool {
        self.slope.is_finite() && self.cell_length().is_normal()
    }
}

impl<'a> Tracer<'a> {
    pub fn new(
        locator: &'a Locator,
        vector: &'a CellField,
        dimension: usize,
        slice: Option<SectionPlane>,
        most_steps: usize,
    ) -> Self {
        Self {
            locator,
            vector,
            dimension,
            slice,
            most_steps,
            last: None,
        }
    }

    /// `sense` is 1 with the flow, and -1 against it.
    pub fn follow(
        &mut self,
        seed: DVec3,
        sense: f64,
        mut length: f64,
        closes: bool,
    ) -> (Vec<StreamPoint>, End) {
        let seed = self.slice.map_or(seed, |slice| slice.foot_of(seed));
        let Some(start) = self.flow_at(seed.extend(0.0), sense) else {
            return (Vec::new(), End::Outside);
        };
        let mut line = vec![start.point];
        if !start.is_moving() {
            return (line, End::StillAtSeed);
        }
        let (mut here, mut step, mut crawled) = (start, 0.1 * start.cell_length(), 0);
        while line.len() <= self.most_steps {
            step = step.min(LONGEST_STEP * here.cell_length()).min(length);
            let is_shortest = step <= SHORTEST_STEP * here.cell_length();
            let (next, excess) = match self.step(&here, step, sense) {
                Some((next, excess)) if excess <= 1.0 || is_shortest => (next, excess),
                None if is_shortest => {
                    step = (WIDEST_GAP * here.cell_length()).min(length);
                    let beyond = here.point.place.extend(here.point.time) + step * here.slope;
                    match self.flow_at(beyond, sense).filter(Flow::is_moving) {
                        Some(next) => (next, 1.0),
                        None => return (line, End::Natural),
                    }
                }
                failed => {
                    step *= failed.map_or(0.5, |(_, excess)| (0.9 / excess).max(0.2));
                    continue;
                }
            };
            if let Some(share) = passes(&start, &here, &next).filter(|_| closes) {
                let time = here.point.time + share * (next.point.time - here.point.time);
                line.push(StreamPoint {
                    time,
                    ..start.point
                });
                return (line, End::Closed);
            }
            crawled = if is_shortest { crawled + 1 } else { 0 };
            if crawled > MOST_SHORTEST_STEPS
                || is_shortest && next.direction().dot(here.direction()) < -0.5
            {
                return (line, End::Natural);
            }
            line.push(next.point);
            length -= step;
            if length <= 0.0 {
                return (line, End::Natural);
            }
            (here, step) = (next, step * (0.9 / excess).clamp(1.0, 4.0));
        }
        (line, End::TooManySteps)
    }

    /// Returns where a step leads, and by what factor it is too long. It fails outside the flow.
    fn step(&mut self, from: &Flow, length: f64, sense: f64) -> Option<(Flow, f64)> {
        let (mut slopes, mut last) = ([from.slope; 7], *from);
        let blend = |shares: &[f64], slopes: &[DVec4]| -> DVec4 {
            shares
                .iter()
                .zip(slopes)
                .map(|(&share, &slope)| length * share * slope)
                .sum()
        };
        for (stage, shares) in STAGES.into_iter().enumerate() {
            let at = from.point.place.extend(from.point.time) + blend(shares, &slopes);
            last = self.flow_at(at, sense).filter(Flow::is_moving)?;
            slopes[stage + 1] = last.slope;
        }
        let error = from.in_cells(blend(&ERROR, &slopes).truncate());
        let turn = from.direction().distance(last.direction());
        Some((
            last,
            (error / MOST_ERROR).powf(0.25).max(turn / SHARPEST_TURN),
        ))
    }

    /// `at` has the time in `w`.
    fn flow_at(&mut self, at: DVec4, sense: f64) -> Option<Flow> {
        let (mut place, dimension, slice) = (at.truncate(), self.dimension, self.slice);
        let Visited {
            spot,
            piece,
            vectors,
            ..
        } = self.visit(place)?;
        let weights = piece.basis.at(spot.reference);
        let (mut vector, jacobian) = (interpolate(&weights, vectors), piece.jacobian(&weights));
        if let Some(slice) = slice {
            vector = vector.reject_from_normalized(slice.normal);
        }
        if dimension == 2 {
            vector = vector.reject_from_normalized(jacobian.z_axis);
            place = interpolate(&weights, &piece.places);
        }
        // A collapsed cell has no size at its collapsed edge.
        let inverse = jacobian
            .try_inverse()
            .or_else(|| piece.jacobian(&piece.basis.at_centre).try_inverse())?;
        Some(Flow {
            point: StreamPoint {
                time: at.w,
                place,
                spot: *spot,
            },
            slope: sense * vector.extend(1.0) / vector.length(),
            to_cells: DMat3::from_diagonal(piece.own_axes()) * inverse,
        })
    }

    fn visit(&mut self, place: DVec3) -> Option<&Visited<'a>> {
        if let Some(last) = &mut self.last
            && let Some(nearest) = last.piece.nearest(place, Some(last.spot.reference))
            && last.slack.surely_holds(&nearest)
        {
            last.spot.reference = nearest.reference;
            return self.last.as_ref();
        }
        let (domain, vector) = (&self.locator.domain, self.vector);
        let spot = self.locator.find_among(self.dimension, place, |element| {
            vector.in_element(domain.mesh(), element).is_some()
        })?;
        let piece = domain
            .pieces(&domain.cell(spot.element))
            .swap_remove(spot.piece);
        let vectors = piece.share_of(&vector.in_element(domain.mesh(), spot.element)?);
        Some(self.last.insert(Visited {
            spot,
            vectors,
            slack: Slack::of(&piece.places),
            piece,
        }))
    }
}

/// Returns how far along a step it passes through the seed from behind, if it does.
fn passes(seed: &Flow, from: &Flow, to: &Flow) -> Option<f64> {
    let [before, after] = [from, to].map(|flow| flow.point.place - seed.point.place);
    let [behind, ahead] = [before, after].map(|offset| offset.dot(seed.direction()));
    let share = behind / (behind - ahead);
    (behind < 0.0 && ahead >= 0.0 && seed.in_cells(before.lerp(after, share)) < CLOSED_WITHIN)
        .then_some(share)
}
