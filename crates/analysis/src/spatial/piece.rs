//! A cell in space, or one piece of a polygon or a polyhedron: where its points lie, which of them
//! a place is, and the samples that integrate over it.

use std::ops::Range;

use fringeview_model::Outline;
use glam::{DMat3, DVec3, DVec4};
use smallvec::SmallVec;

use super::basis::{Basis, centre, clamped};
use super::plane::SectionPlane;
use super::quadrature;

const MOST_ITERATIONS: usize = 20;
/// Newton's method squares its error, so after a step this short only rounding is left.
const LAST_STEP: f64 = 1e-7;
/// A search that has strayed so many cells away is given up.
const FURTHEST_SEARCH: f64 = 4.0;

/// A vector at each node. A scalar is carried in `x`.
pub(super) type AtNodes = SmallVec<[DVec3; 8]>;

#[derive(Clone)]
pub(super) struct Piece<'a> {
    pub basis: &'a Basis,
    /// Each corner is the mean of a run of the cell's nodes. A whole cell has no such list.
    pub runs: SmallVec<[Range<u32>; 5]>,
    pub places: AtNodes,
    /// It is -1 for a piece that a hollow of its cell takes away, and else 1.
    pub sign: f64,
    /// The face or the edge of a polyhedron or a polygon that it stands on, with its own first.
    pub side: usize,
}

/// A point of a quadrature rule.
pub(super) struct Sample<'a> {
    pub weights: &'a [DVec4],
    pub place: DVec3,
    /// The length, area or volume that it stands for.
    pub size: f64,
    /// On a side it points out of the cell, and on a cut it goes with the plane's. On a whole
    /// shell it follows the nodes by the right hand, and on a whole line it is the tangent.
    pub normal: DVec3,
}

/// The point of a piece that is nearest to some place.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    pub reference: DVec3,
    /// How far the place lies beyond the piece's sides.
    pub beyond: f64,
    /// How far it lies off a surface or a line.
    pub off: f64,
}

#[inline]
pub(super) fn interpolate(weights: &[DVec4], at_nodes: &[DVec3]) -> DVec3 {
    weights
        .iter()
        .zip(at_nodes)
        .map(|(weight, &value)| weight.w * value)
        .sum()
}

/// Returns a column of derivatives for each reference axis. They are taken from the first node's
/// value, which keeps their digits in a small cell far from the origin.
#[inline]
pub(super) fn slopes(weights: &[DVec4], at_nodes: &[DVec3]) -> DMat3 {
    let mut slopes = DMat3::ZERO;
    for (weight, &value) in weights.iter().zip(at_nodes).skip(1) {
        let value = value - at_nodes[0];
        slopes.x_axis += weight.x * value;
        slopes.y_axis += weight.y * value;
        slopes.z_axis += weight.z * value;
    }
    slopes
}

impl Piece<'_> {
    #[inline]
    pub fn dimension(&self) -> usize {
        self.basis.outline.dimension()
    }

    /// Returns the values at its own nodes, from those at the cell's.
    #[inline]
    pub fn share_of(&self, of_cell: &[DVec3]) -> AtNodes {
        if self.runs.is_empty() {
            return AtNodes::from_slice(&of_cell[..self.basis.nodes.len()]);
        }
        let mean = |run: &Range<u32>| {
            of_cell[run.start as usize..run.end as usize]
                .iter()
                .sum::<DVec3>()
                / run.len() as f64
        };
        self.runs.iter().map(mean).collect()
    }

    /// A surface or a line has unit normals for the axes that it lacks. So the determinant is its
    /// size, and the inverse gives derivatives along it.
    #[inline]
    pub fn jacobian(&self, weights: &[DVec4]) -> DMat3 {
        let mut jacobian = slopes(weights, &self.places);
        match self.dimension() {
            3 => {}
            2 => jacobian.z_axis = jacobian.x_axis.cross(jacobian.y_axis).normalize_or_zero(),
            _ => {
                (jacobian.y_axis, jacobian.z_axis) = jacobian
                    .x_axis
                    .normalize_or(DVec3::X)
                    .any_orthonormal_pair()
            }
        }
        jacobian
    }

    /// Returns 1 along each reference axis that it has, and else 0.
    #[inline]
    pub fn own_axes(&self) -> DVec3 {
        DVec3::new(
            1.0,
            f64::from(self.dimension() > 1),
            f64::from(self.dimension() > 2),
        )
    }

    /// Returns the reference place of a point, which may lie a little outside.
    fn reference_of(&self, point: DVec3, mut reference: DVec3) -> Option<DVec3> {
        for _ in 0..MOST_ITERATIONS {
            let weights = self.basis.at(reference);
            let inverse = self.jacobian(&weights).try_inverse();
            let step = inverse.map(|inverse| {
                self.own_axes() * (inverse * (point - interpolate(&weights, &self.places)))
            });
            // A collapsed cell has no inverse on its collapsed edge, which may be the answer.
            let Some(step) = step.filter(|step| step.is_finite()) else {
                break;
            };
            let length = step.abs().max_element();
            reference += step / length.max(1.0);
            if length < LAST_STEP {
                break;
            }
            if reference.abs().max_element() > FURTHEST_SEARCH {
                return None;
            }
        }
        Some(reference)
    }

    /// The search starts at the middle, unless a nearer reference place is known.
    pub fn nearest(&self, point: DVec3, start: Option<DVec3>) -> Option<Nearest> {
        let outline = self.basis.outline;
        let reference = clamped(
            outline,
            self.reference_of(point, start.unwrap_or(centre(outline)))?,
        );
        let weights = self.basis.at(reference);
        let miss = point - interpolate(&weights, &self.places);
        let off = match self.dimension() {
            3 => DVec3::ZERO,
            2 => miss.project_onto_normalized(self.jacobian(&weights).z_axis),
            _ => miss.reject_from(self.jacobian(&weights).x_axis),
        };
        Some(Nearest {
            reference,
            beyond: (miss - off).length(),
            off: off.length(),
        })
    }

    /// Files hold inverted cells, whose size counts all the same.
    #[inline]
    pub fn sample_whole(&self, mut visit: impl FnMut(Sample)) {
        let sign = self.sign * self.jacobian(&self.basis.at_centre).determinant().signum();
        for (share, weights) in &self.basis.rule {
            let jacobian = self.jacobian(weights);
            let normal = match self.dimension() {
                3 => DVec3::ZERO,
                2 => self.sign * jacobian.z_axis,
                _ => jacobian.x_axis.normalize_or_zero(),
            };
            visit(Sample {
                weights,
                place: interpolate(weights, &self.places),
                size: sign * share * jacobian.determinant(),
                normal,
            });
        }
    }

    /// Returns the corners of each face of a solid, or of each edge of a shell.
    fn sides(&self) -> Vec<&'static [u8]> {
        let outline = self.basis.outline;
        match outline.dimension() {
            3 => outline.faces().into(),
            _ => outline.edges().iter().map(|edge| &edge[..]).collect(),
        }
    }

    /// `side` is a face or an edge of the cell.
    pub fn sample_side(&self, side: usize, mut visit: impl FnMut(Sample)) {
        let own_side = match self.runs.is_empty() {
            true => side,
            false if self.side == side => 0,
            false => return,
        };
        let mut corners: AtNodes = self.sides()[own_side]
            .iter()
            .map(|&corner| self.basis.nodes[usize::from(corner)])
            .collect();
        if self.basis.outline == Outline::Pyramid && corners.len() == 3 {
            // In the reference cube, a face that meets the apex is a square.
            corners[2] = corners[1].with_z(1.0);
            corners.push(corners[0].with_z(1.0));
        }
        let outline = [Outline::Line, Outline::Triangle, Outline::Quad][corners.len() - 2];
        let Some(of_side) = Basis::linear(outline) else {
            return;
        };
        for &(at, share) in quadrature::rule(outline, self.basis.order()) {
            let on_side = of_side.at(at);
            let (reference, tangents) =
                (interpolate(&on_side, &corners), slopes(&on_side, &corners));
            let weights = &self.basis.at(reference);
            let jacobian = self.jacobian(weights);
            let across = if outline == Outline::Line {
                DVec3::Z
            } else {
                tangents.y_axis
            };
            let area = (jacobian * tangents.x_axis).cross(jacobian * across);
            let outwards = self.sign * (jacobian * (reference - centre(self.basis.outline)));
            visit(Sample {
                weights,
                place: interpolate(weights, &self.places),
                size: share * area.length(),
                normal: area.normalize_or_zero() * area.dot(outwards).signum(),
            });
        }
    }

    /// The cut ends at straight lines between the corners, also in a curved cell.
    pub fn sample_cut(&self, plane: SectionPlane, mut visit: impl FnMut(Sample)) {
        let mut segments: Vec<[DVec3; 2]> = Vec::new();
        for face in self.basis.outline.faces() {
            let ring: SmallVec<[usize; 4]> =
                face.iter().map(|&corner| usize::from(corner)).collect();
            let crossings = plane.crossings(&ring, |corner| self.places[corner]);
            let pairs = crossings.as_chunks::<2>().0.iter();
            segments
                .extend(pairs.map(|pair| pair.map(|end| end.blend(|corner| self.places[corner]))));
        }
        let middle = segments.as_flattened().iter().sum::<DVec3>() / (2 * segments.len()) as f64;
        for [from, to] in segments {
            let (outline, size, apex) = match self.dimension() {
                3 => (
                    Outline::Triangle,
                    (to - from).cross(middle - from).length(),
                    middle,
                ),
                _ => (Outline::Line, from.distance(to), from),
            };
            for &(at, share) in quadrature::rule(outline, self.basis.order())
                .iter()
                .filter(|_| size > 0.0)
            {
                let (place, start) = (
                    from + at.x * (to - from) + at.y * (apex - from),
                    centre(self.basis.outline),
                );
                let weights = &self
                    .basis
                    .at(self.reference_of(place, start).unwrap_or(start));
                let normal = match outline {
                    Outline::Line => plane
                        .normal
                        .reject_from_normalized(self.jacobian(weights).z_axis)
                        .normalize_or_zero(),
                    _ => plane.normal,
                };
                visit(Sample {
                    weights,
                    place,
                    size: self.sign * share * size,
                    normal,
                });
            }
        }
    }
}
