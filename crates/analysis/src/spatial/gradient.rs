//! Derivatives in space, and means over elements. On a shell or a beam, they are those along it.

use fringeview_model::Location;
use glam::{DMat3, DVec3, DVec4};
use rayon::prelude::*;

use super::cell_field::CellField;
use super::domain::{CELLS_PER_TASK, Domain};
use super::node_cells::NodeCells;
use super::piece::{Piece, interpolate, slopes};
use crate::principal_directions;

/// A corner with less than this share of its cell's size has collapsed, and has no derivative.
const COLLAPSED: f64 = 1e-4;
/// A direction that neighbours span less than this share of the best one has no derivative. So it
/// is across a mesh that is one cell thick.
const UNSPANNED: f64 = 1e-3;
/// The derivatives of this many cells are held at once.
const CELLS_AT_ONCE: usize = 16 * CELLS_PER_TASK;

/// One column of numbers, or three, at the nodes, on the elements or at their nodes. In a gradient,
/// each column of the matrix has their derivatives along one axis.
pub(crate) struct Differentiable<'a> {
    domain: &'a Domain,
    field: CellField,
}

/// The derivatives at a point of a cell.
#[derive(Clone, Copy)]
pub(crate) struct Derivatives {
    pub gradient: DMat3,
    /// It projects onto the shell or the beam. In a solid it is the identity.
    pub tangent: DMat3,
}

impl<'a> Differentiable<'a> {
    pub fn new(domain: &'a Domain, location: Location, columns: Vec<Vec<f64>>) -> Self {
        Self {
            domain,
            field: CellField::of_columns(location, columns),
        }
    }

    /// Returns each element's mean value. A point has that of its node.
    pub fn means(&self) -> Vec<DVec3> {
        self.for_elements(DVec3::NAN, |element| {
            let values = self.field.in_element(self.domain.mesh(), element)?;
            let mean = self.mean_over(element, &values, |_, weights, values| {
                DMat3::from_diagonal(interpolate(weights, values))
            });
            Some(mean.map_or(*values.first()?, |mean| mean * DVec3::ONE))
        })
    }

    /// Returns each element's mean of a tensor that follows from the derivatives inside it.
    pub fn in_elements(&self, tensor: impl Fn(Derivatives) -> DMat3 + Sync) -> Vec<DMat3> {
        self.for_elements(DMat3::NAN, |element| {
            let values = self.field.in_element(self.domain.mesh(), element)?;
            self.mean_over(element, &values, |piece, weights, values| {
                tensor(derivatives(piece, weights, values))
            })
        })
    }

    fn for_elements<T: Copy + Send + Sync>(
        &self,
        missing: T,
        of: impl Fn(u32) -> Option<T> + Sync,
    ) -> Vec<T> {
        let elements = (0..self.domain.mesh().element_count() as u32).into_par_iter();
        elements
            .with_min_len(CELLS_PER_TASK)
            .map(|element| of(element).unwrap_or(missing))
            .collect()
    }

    fn mean_over(
        &self,
        element: u32,
        values: &[DVec3],
        of: impl Fn(&Piece, &[DVec4], &[DVec3]) -> DMat3,
    ) -> Option<DMat3> {
        let (mut sum, mut size) = (DMat3::ZERO, 0.0);
        for piece in &self.domain.pieces(&self.domain.cell(element)) {
            let values = piece.share_of(values);
            piece.sample_whole(|sample| {
                let term = sample.size * of(piece, sample.weights, &values);
                // A flat piece of a polyhedron has no derivatives.
                if term.is_finite() {
                    (sum, size) = (sum + term, size + sample.size);
                }
            });
        }
        (size > 0.0).then(|| sum / size)
    }

    /// Returns at each node the mean of the gradients that its living elements have there. Only
    /// those of the highest dimension count.
    pub fn at_nodes(&self) -> Vec<DMat3> {
        let mut sums = vec![DMat3::ZERO; self.domain.places.len()];
        let mut tallies = vec![(0, 0_u32); sums.len()];
        for dimension in [3_u8, 2, 1] {
            for elements in self
                .domain
                .elements_of(dimension.into())
                .chunks(CELLS_AT_ONCE)
            {
                let of_task = |elements: &[u32]| {
                    let mut found = Vec::with_capacity(8 * elements.len());
                    for &element in elements {
                        self.add_node_gradients(element, &mut found);
                    }
                    found
                };
                let found: Vec<Vec<(u32, DMat3)>> = elements
                    .par_chunks(CELLS_PER_TASK / 4)
                    .map(of_task)
                    .collect();
                for &(node, gradient) in found.iter().flatten() {
                    let (highest, count) = &mut tallies[node as usize];
                    if dimension >= *highest {
                        (*highest, *count) = (dimension, *count + 1);
                        sums[node as usize] += gradient;
                    }
                }
            }
        }
        for (sum, (_, count)) in sums.iter_mut().zip(tallies) {
            *sum /= f64::from(count);
        }
        sums
    }

    fn add_node_gradients(&self, element: u32, found: &mut Vec<(u32, DMat3)>) {
        let Some(values) = self.field.in_element(self.domain.mesh(), element) else {
            return;
        };
        let cell = self.domain.cell(element);
        let pieces = self.domain.pieces(&cell);
        let whole = pieces.first().filter(|piece| piece.runs.is_empty());
        let size_at = |piece: &Piece, weights: &[DVec4]| piece.jacobian(weights).determinant();
        let middle_size = whole.map_or(f64::NAN, |piece| size_at(piece, &piece.basis.at_centre));
        let mut mean = None;
        for (place, &node) in cell.nodes.iter().enumerate() {
            if cell.nodes[..place].contains(&node) {
                continue;
            }
            let own = whole.and_then(|piece| {
                let weights = piece.basis.at(*piece.basis.nodes.get(place)?);
                (size_at(piece, &weights) / middle_size > COLLAPSED)
                    .then(|| derivatives(piece, &weights, &values).gradient)
            });
            let of_mean = || {
                self.mean_over(element, &values, |piece, weights, values| {
                    derivatives(piece, weights, values).gradient
                })
            };
            found.extend(
                own.or_else(|| *mean.get_or_insert_with(of_mean))
                    .map(|gradient| (node, gradient)),
            );
        }
    }

    /// For one value on each element: returns the slope of the plane that best fits those of the
    /// living elements around it, at their centroids. Nearer ones weigh more.
    pub fn between_elements(&self) -> Vec<DMat3> {
        let (domain, mesh) = (self.domain, self.domain.mesh());
        let places = (0..3).map(|axis| domain.places.iter().map(|place| place[axis]).collect());
        let centroids = Differentiable::new(domain, Location::Node, places.collect()).means();
        let values = self.for_elements(DVec3::NAN, |element| {
            self.field.in_element(mesh, element)?.first().copied()
        });
        let mut gradients = vec![DMat3::NAN; mesh.element_count()];
        for dimension in [3, 2, 1] {
            let mut elements = domain.elements_of(dimension);
            elements.retain(|&element| {
                (values[element as usize] + centroids[element as usize]).is_finite()
            });
            let cells = NodeCells::new(domain, &elements, |node| node);
            let fit = |around: &mut Vec<u32>, &element: &u32| {
                let cell = domain.cell(element);
                around.clear();
                around.extend(cell.corners().iter().flat_map(|&node| cells.at(node)));
                around.sort_unstable();
                around.dedup();
                let tangent = match dimension {
                    3 => DMat3::IDENTITY,
                    _ => domain.pieces(&cell).first().map_or(DMat3::NAN, |piece| {
                        tangent(piece, piece.jacobian(&piece.basis.at_centre))
                    }),
                };
                let [centroid, value] = [&centroids, &values].map(|all| all[element as usize]);
                best_slope(around.iter().map(|&other| {
                    [
                        tangent * (centroids[other as usize] - centroid),
                        values[other as usize] - value,
                    ]
                }))
            };
            let fitted: Vec<DMat3> = elements
                .par_iter()
                .with_min_len(CELLS_PER_TASK)
                .map_init(Vec::new, fit)
                .collect();
            for (element, gradient) in elements.into_iter().zip(fitted) {
                gradients[element as usize] = gradient;
            }
        }
        gradients
    }
}

fn outer(column: DVec3, row: DVec3) -> DMat3 {
    DMat3::from_cols(row.x * column, row.y * column, row.z * column)
}

fn tangent(piece: &Piece, jacobian: DMat3) -> DMat3 {
    let normals = (piece.dimension()..3).map(|axis| outer(jacobian.col(axis), jacobian.col(axis)));
    normals.fold(DMat3::IDENTITY, |rest, normal| rest - normal)
}

fn derivatives(piece: &Piece, weights: &[DVec4], values: &[DVec3]) -> Derivatives {
    let jacobian = piece.jacobian(weights);
    Derivatives {
        gradient: slopes(weights, values) * jacobian.try_inverse().unwrap_or(DMat3::NAN),
        tangent: tangent(piece, jacobian),
    }
}

/// Each neighbour comes as its offset and its rise. An element that has none has no slope.
fn best_slope(neighbours: impl Iterator<Item = [DVec3; 2]>) -> DMat3 {
    let (mut spread, mut rises) = (DMat3::ZERO, DMat3::ZERO);
    for [offset, rise] in neighbours.filter(|[offset, _]| *offset != DVec3::ZERO) {
        let weighted = offset / offset.length_squared();
        spread += outer(offset, weighted);
        rises += outer(rise, weighted);
    }
    let [[xx, xy, zx], [_, yy, yz], [.., zz]] = spread.to_cols_array_2d();
    let size = xx + yy + zz;
    if size == 0.0 {
        return DMat3::NAN;
    }
    if spread.determinant() > UNSPANNED * size.powi(3) {
        return rises * spread.inverse();
    }
    let axes = principal_directions([xx, yy, zz, xy, yz, zx]).into_iter();
    let spanned = axes.filter(|&(extent, _)| extent > UNSPANNED * size);
    rises
        * spanned
            .map(|(extent, axis)| outer(axis, axis) / extent)
            .sum::<DMat3>()
}
