//! Finds the cell that holds a point.

use std::sync::Arc;

use fringeview_model::{Cell, Model, Result};
use glam::DVec3;
use parking_lot::Mutex;

use super::box_tree::BoxTree;
use super::domain::Domain;
use super::piece::{Nearest, Piece, interpolate};
use crate::places::nodes_move;
use crate::{Extent, Selected, is_valid_place};

/// Files round their coordinates, and users type fewer digits still. So a point is on the boundary
/// if it misses it by this share of its coordinates and its cell's size.
const ROUNDING: f64 = 1e-6;
/// A point that misses a cell by less than this share of that slack is surely in no other.
const SURELY_INSIDE: f64 = 1e-6;
/// A point is on a shell or a beam within this share of its size, since those stand for curves.
const OFF_SURFACE: f64 = 0.02;
/// A curved cell can reach beyond its nodes by this share of its size.
const BULGE: f64 = 0.15;

pub struct Locator {
    pub(super) domain: Domain,
    /// There is one for solids, then shells, then beams.
    trees: [BoxTree; 3],
}

/// A point in a cell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spot {
    pub element: u32,
    pub(super) piece: usize,
    pub(super) reference: DVec3,
}

/// How far a point may miss a cell.
#[derive(Clone, Copy)]
pub(super) struct Slack {
    beyond: f64,
    off: f64,
}

impl Slack {
    #[inline]
    pub fn of(places: &[DVec3]) -> Self {
        Self::of_box(box_around(places.iter().copied()))
    }

    #[inline]
    fn of_box([low, high]: [DVec3; 2]) -> Self {
        let size = low.distance(high);
        Self {
            beyond: ROUNDING * (size + low.abs().max_element()),
            off: OFF_SURFACE * size,
        }
    }

    fn allows(self, nearest: &Nearest) -> bool {
        nearest.beyond <= self.beyond && nearest.off <= self.off.max(self.beyond)
    }

    pub fn surely_holds(self, nearest: &Nearest) -> bool {
        nearest.beyond <= SURELY_INSIDE * self.beyond && nearest.off <= self.off
    }
}

#[inline]
fn box_around(places: impl Iterator<Item = DVec3>) -> [DVec3; 2] {
    places.fold(
        [DVec3::INFINITY, DVec3::NEG_INFINITY],
        |[low, high], place| [low.min(place), high.max(place)],
    )
}

impl Locator {
    pub fn new(model: &Model, selected: Selected) -> Result<Self> {
        let domain = Domain::new(model, selected)?;
        let tree = |dimension| {
            BoxTree::new(&domain.elements_of(dimension), |element| {
                extent_of(&domain, &domain.cell(element))
            })
        };
        Ok(Self {
            trees: [3, 2, 1].map(tree),
            domain,
        })
    }

    /// Returns the highest dimension that there are cells of, with a box around those.
    pub(super) fn main_cells(&self) -> Option<(usize, [DVec3; 2])> {
        let mut trees = [3, 2, 1].into_iter().zip(&self.trees);
        trees.find_map(|(dimension, tree)| Some((dimension, tree.bounds()?)))
    }

    /// Solids come before shells, and shells before beams. Only `suitable` elements are taken.
    pub fn find(&self, point: DVec3, suitable: impl Fn(u32) -> bool) -> Option<Spot> {
        [3, 2, 1]
            .into_iter()
            .find_map(|dimension| self.find_among(dimension, point, &suitable))
    }

    pub(super) fn find_among(
        &self,
        dimension: usize,
        point: DVec3,
        suitable: impl Fn(u32) -> bool,
    ) -> Option<Spot> {
        let mut best: Option<(f64, Spot)> = None;
        self.trees[3 - dimension].search(point, |element| {
            let pieces = self.domain.pieces(&self.domain.cell(element));
            let Some((piece, nearest, slack)) =
                locate_in(&pieces, point).filter(|_| suitable(element))
            else {
                return false;
            };
            let miss = nearest.beyond + nearest.off;
            if best.is_none_or(|(least, _)| miss < least) {
                best = Some((
                    miss,
                    Spot {
                        element,
                        piece,
                        reference: nearest.reference,
                    },
                ));
            }
            miss <= SURELY_INSIDE * slack.beyond
        });
        best.map(|(_, spot)| spot)
    }

    /// Returns each node of a spot's element with its share of a value there.
    pub fn node_shares(&self, spot: Spot) -> Vec<(u32, f64)> {
        let cell = self.domain.cell(spot.element);
        let piece = &self.domain.pieces(&cell)[spot.piece];
        let mut shares: Vec<(u32, f64)> = cell.nodes.iter().map(|&node| (node, 0.0)).collect();
        for (corner, weight) in (0..).zip(piece.basis.at(spot.reference)) {
            let run = piece
                .runs
                .get(corner as usize)
                .cloned()
                .unwrap_or(corner..corner + 1);
            for place in run.clone() {
                shares[place as usize].1 += weight.w / run.len() as f64;
            }
        }
        shares
    }

    pub(super) fn interpolate(&self, spot: Spot, at_nodes: &[DVec3]) -> DVec3 {
        let piece = &self.domain.pieces(&self.domain.cell(spot.element))[spot.piece];
        interpolate(&piece.basis.at(spot.reference), &piece.share_of(at_nodes))
    }
}

/// Returns the piece of a cell that holds the point.
fn locate_in(pieces: &[Piece], point: DVec3) -> Option<(usize, Nearest, Slack)> {
    let (mut best, mut coverings): (Option<(usize, Nearest, Slack)>, f64) = (None, 0.0);
    for (index, piece) in pieces.iter().enumerate() {
        let [low, high] = box_around(piece.places.iter().copied());
        let slack = Slack::of_box([low, high]);
        if pieces.len() > 1 && point.clamp(low, high).distance(point) > slack.off + slack.beyond {
            continue;
        }
        let Some(nearest) = piece
            .nearest(point, None)
            .filter(|nearest| slack.allows(nearest))
        else {
            continue;
        };
        coverings += piece.sign;
        if piece.sign > 0.0 && best.is_none_or(|(_, least, _)| nearest.beyond < least.beyond) {
            best = Some((index, nearest, slack));
        }
    }
    // In a hollow of the cell, as many pieces are taken away as added.
    best.filter(|_| coverings > 0.0)
}

#[inline]
fn extent_of(domain: &Domain, cell: &Cell) -> Extent {
    let place = |index: usize| domain.places[cell.nodes[index] as usize];
    let [low, high] = box_around((0..cell.nodes.len()).map(place));
    if !is_valid_place(low) || !is_valid_place(high) {
        return Extent::NOTHING;
    }
    let slack = Slack::of_box([low, high]);
    let off = match cell.shape.outline.dimension() {
        3 => DVec3::ZERO,
        2 if cell.nodes.len() > 2 => (place(1) - place(0))
            .cross(place(2) - place(0))
            .normalize_or(DVec3::ONE)
            .abs(),
        _ => DVec3::ONE,
    };
    let bulge = if cell.shape.nodes_per_edge > 0 {
        BULGE * (high - low)
    } else {
        DVec3::ZERO
    };
    let margin = slack.beyond + slack.off * off + bulge;
    Extent::new(low - margin, high + margin)
}

/// Keeps a run's last locator, so that dragging a line or playing a flow builds no new one.
#[derive(Default)]
pub struct Locators(Mutex<Option<Arc<Locator>>>);

impl Locators {
    pub fn of(&self, model: &Model, selected: &Selected) -> Result<Arc<Locator>> {
        let fits = |locator: &Arc<Locator>| {
            let known = &locator.domain.selected;
            Arc::ptr_eq(&known.mesh, &selected.mesh)
                && (known.state == selected.state || !nodes_move(model))
                && known.elements() == selected.elements()
        };
        let known = self.0.lock().clone();
        if let Some(locator) = known.filter(fits) {
            return Ok(locator);
        }
        let locator = Arc::new(Locator::new(model, selected.clone())?);
        *self.0.lock() = Some(locator.clone());
        Ok(locator)
    }
}
