//! The cells that count in one state, where they truly are.

use std::collections::{BTreeMap, BTreeSet};

use fringeview_model::{Cell, Cells, Mesh, Model, Outline, Result, Shape};
use glam::DVec3;
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use super::basis::Basis;
use super::higher_order::{full_basis, hollow_basis};
use super::piece::{AtNodes, Piece};
use super::polytope;
use crate::places::Places;
use crate::{Selected, is_valid_place};

pub(super) const CELLS_PER_TASK: usize = 1 << 12;
/// So many cells of a shape may be too distorted to show the order of their inner nodes.
const MOST_CELLS_TRIED: usize = 16;

pub(crate) struct Domain {
    pub selected: Selected,
    pub places: Vec<DVec3>,
    higher_orders: BTreeMap<Shape, Basis>,
}

pub(super) type Pieces<'a> = SmallVec<[Piece<'a>; 1]>;

impl Domain {
    pub fn new(model: &Model, selected: Selected) -> Result<Self> {
        let places = Places::of(model, selected.state, &selected.mesh)?.all();
        Ok(Self::at(selected, places))
    }

    pub fn undeformed(selected: Selected) -> Self {
        let places = selected
            .mesh
            .nodes
            .iter()
            .map(|&place| place.into())
            .collect();
        Self::at(selected, places)
    }

    fn at(selected: Selected, places: Vec<DVec3>) -> Self {
        Self {
            higher_orders: higher_orders(&selected.mesh),
            selected,
            places,
        }
    }

    pub fn mesh(&self) -> &Mesh {
        &self.selected.mesh
    }

    /// Returns the elements of one dimension that count.
    pub fn elements_of(&self, dimension: usize) -> Vec<u32> {
        let (counts, mut found) = (self.selected.elements(), Vec::new());
        for (block, elements) in self.mesh().blocks() {
            let dimension_of = |element: usize| {
                block
                    .cells
                    .get(element - elements.start)
                    .shape
                    .outline
                    .dimension()
            };
            let is_even = !matches!(block.cells, Cells::Mixed { .. });
            if !is_even || !elements.is_empty() && dimension_of(elements.start) == dimension {
                let wanted = |&element: &usize| {
                    counts[element] && (is_even || dimension_of(element) == dimension)
                };
                found.extend(
                    elements
                        .clone()
                        .filter(wanted)
                        .map(|element| element as u32),
                );
            }
        }
        found
    }

    /// Returns those of the elements that the plane passes through.
    pub(super) fn cut_by(&self, plane: super::SectionPlane, elements: &[u32]) -> Vec<u32> {
        let places = self.places.par_iter().with_min_len(CELLS_PER_TASK);
        let is_above: Vec<bool> = places.map(|&place| plane.height_of(place) > 0.0).collect();
        let is_cut = |&element: &u32| {
            let cell = self.cell(element);
            let above = cell
                .nodes
                .iter()
                .filter(|&&node| is_above[node as usize])
                .count();
            above > 0 && above < cell.nodes.len()
        };
        elements
            .par_iter()
            .with_min_len(CELLS_PER_TASK)
            .copied()
            .filter(is_cut)
            .collect()
    }

    #[inline]
    pub fn cell(&self, element: u32) -> Cell<'_> {
        self.mesh().element(element as usize).cell()
    }

    #[inline]
    pub(super) fn places_of(&self, cell: &Cell) -> AtNodes {
        cell.nodes
            .iter()
            .map(|&node| self.places[node as usize])
            .collect()
    }

    /// A point has none, nor has a cell with a node that the solver has lost.
    #[inline]
    pub(super) fn pieces(&self, cell: &Cell) -> Pieces<'_> {
        let mut places = self.places_of(cell);
        let outline = match (cell.shape.outline, places.len()) {
            _ if !places.iter().all(|&place| is_valid_place(place)) => return Pieces::new(),
            (Outline::Polygon, 3) => Outline::Triangle,
            (Outline::Polygon, 4) => Outline::Quad,
            (Outline::Polygon, _) => return polytope::of_polygon(&places),
            (Outline::Polyhedron, _) => {
                return polytope::of_polyhedron(cell, &places);
            }
            (outline, _) => outline,
        };
        let Some(basis) = self
            .higher_orders
            .get(&cell.shape)
            .or(Basis::linear(outline))
        else {
            return Pieces::new();
        };
        places.truncate(basis.nodes.len());
        smallvec![Piece {
            basis,
            runs: SmallVec::new(),
            places,
            sign: 1.0,
            side: 0
        }]
    }
}

/// Inner nodes whose order cannot be told are left out.
fn higher_orders(mesh: &Mesh) -> BTreeMap<Shape, Basis> {
    let mut bases = BTreeMap::new();
    for (block, elements) in mesh.blocks() {
        let shapes: BTreeSet<Shape> = match &block.cells {
            Cells::Uniform { shape, .. } => [*shape].into(),
            Cells::Mixed { shapes, .. } => {
                shapes.chunk_by(PartialEq::eq).map(|run| run[0]).collect()
            }
            _ => continue,
        };
        for shape in shapes {
            let is_linear =
                shape == Shape::linear(shape.outline) || Basis::linear(shape.outline).is_none();
            if is_linear || elements.is_empty() || bases.contains_key(&shape) {
                continue;
            }
            let Some(hollow) = hollow_basis(shape) else {
                continue;
            };
            let cells = (0..elements.len()).map(|index| block.cells.get(index));
            let mut tried = cells
                .filter(|cell| cell.shape == shape)
                .take(MOST_CELLS_TRIED);
            let full = tried.find_map(|cell| {
                let places: Vec<DVec3> = cell
                    .nodes
                    .iter()
                    .map(|&node| mesh.nodes[node as usize].into())
                    .collect();
                full_basis(shape, &hollow, &places)
            });
            bases.insert(shape, full.unwrap_or(hollow));
        }
    }
    bases
}
