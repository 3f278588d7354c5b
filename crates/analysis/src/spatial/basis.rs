//! Shape functions on the reference cells.
//!
//! Every reference cell lies in the unit cube. A pyramid fills it: its top face is the apex.

use std::sync::LazyLock;

use fringeview_model::Outline;
use glam::{DVec3, DVec4};
use smallvec::SmallVec;

use super::higher_order::HigherOrder;
use super::quadrature;

/// For each node, its function's derivatives along the reference axes, and in `w` its value.
pub(super) type Weights = SmallVec<[DVec4; 8]>;

pub(super) struct Basis {
    pub outline: Outline,
    /// The reference place of each node that takes part.
    pub nodes: Vec<DVec3>,
    /// The points that integrate over the cell, each with its share of the reference cell.
    pub rule: Vec<(f64, Weights)>,
    pub at_centre: Weights,
    higher_order: Option<HigherOrder>,
}

static LINEAR: LazyLock<[Basis; 7]> = LazyLock::new(|| {
    use Outline::{Hexahedron, Line, Pyramid, Quad, Tetrahedron, Triangle, Wedge};
    [
        Hexahedron,
        Tetrahedron,
        Quad,
        Triangle,
        Wedge,
        Pyramid,
        Line,
    ]
    .map(|outline| Basis::new(outline, corners(outline), None))
});

impl Basis {
    pub fn new(outline: Outline, nodes: Vec<DVec3>, higher_order: Option<HigherOrder>) -> Self {
        let mut basis = Self {
            outline,
            nodes,
            rule: Vec::new(),
            at_centre: Weights::new(),
            higher_order,
        };
        let points = quadrature::rule(outline, basis.order()).iter();
        basis.rule = points.map(|&(at, share)| (share, basis.at(at))).collect();
        basis.at_centre = basis.at(centre(outline));
        basis
    }

    /// Points, polygons and polyhedra have none.
    pub fn linear(outline: Outline) -> Option<&'static Self> {
        LINEAR.iter().find(|basis| basis.outline == outline)
    }

    pub fn order(&self) -> usize {
        self.higher_order.as_ref().map_or(1, |higher| higher.order)
    }

    #[inline]
    pub fn at(&self, reference: DVec3) -> Weights {
        match &self.higher_order {
            Some(higher) => higher.at(reference),
            None => linear_weights(self.outline, reference),
        }
    }
}

/// Multiplies two functions, each given by its derivatives and its value.
#[inline]
pub(super) fn product(one: DVec4, other: DVec4) -> DVec4 {
    (one.w * other + other.w * one).with_w(one.w * other.w)
}

#[inline]
fn linear_weights(outline: Outline, at: DVec3) -> Weights {
    let [x, y, z] = [
        DVec3::X.extend(at.x),
        DVec3::Y.extend(at.y),
        DVec3::Z.extend(at.z),
    ];
    let rest = |function: DVec4| DVec4::W - function;
    let triangle = [rest(x + y), x, y];
    let quad = || {
        [
            product(rest(x), rest(y)),
            product(x, rest(y)),
            product(x, y),
            product(rest(x), y),
        ]
    };
    let (bottom, top) = (|base| product(base, rest(z)), |base| product(base, z));
    let mut weights = Weights::new();
    match outline {
        Outline::Line => weights.extend([rest(x), x]),
        Outline::Triangle => weights.extend(triangle),
        Outline::Quad => weights.extend(quad()),
        Outline::Tetrahedron => weights.extend([rest(x + y + z), x, y, z]),
        Outline::Pyramid => weights.extend(quad().map(bottom).into_iter().chain([z])),
        Outline::Wedge => weights.extend(triangle.map(bottom).into_iter().chain(triangle.map(top))),
        Outline::Hexahedron => {
            let ([a, b, c, d], [e, f, g, h]) = (quad().map(bottom), quad().map(top));
            return Weights::from_buf([a, b, c, d, e, f, g, h]);
        }
        Outline::Point | Outline::Polygon | Outline::Polyhedron => {}
    }
    weights
}

pub(super) fn corners(outline: Outline) -> Vec<DVec3> {
    let triangle = vec![DVec3::ZERO, DVec3::X, DVec3::Y];
    let quad = vec![DVec3::ZERO, DVec3::X, DVec3::X + DVec3::Y, DVec3::Y];
    let extruded = |base: Vec<DVec3>| {
        let top = base.iter().map(|corner| corner.with_z(1.0));
        base.iter().copied().chain(top).collect()
    };
    match outline {
        Outline::Line => vec![DVec3::ZERO, DVec3::X],
        Outline::Triangle => triangle,
        Outline::Quad => quad,
        Outline::Tetrahedron => [triangle, vec![DVec3::Z]].concat(),
        Outline::Pyramid => [quad, vec![DVec3::new(0.5, 0.5, 1.0)]].concat(),
        Outline::Wedge => extruded(triangle),
        Outline::Hexahedron => extruded(quad),
        Outline::Point | Outline::Polygon | Outline::Polyhedron => Vec::new(),
    }
}

#[inline]
pub(super) fn centre(outline: Outline) -> DVec3 {
    match outline {
        Outline::Line => DVec3::new(0.5, 0.0, 0.0),
        Outline::Triangle => DVec3::new(1.0, 1.0, 0.0) / 3.0,
        Outline::Quad => DVec3::new(0.5, 0.5, 0.0),
        Outline::Tetrahedron => DVec3::splat(0.25),
        Outline::Pyramid => DVec3::new(0.5, 0.5, 0.2),
        Outline::Wedge => DVec3::new(1.0 / 3.0, 1.0 / 3.0, 0.5),
        _ => DVec3::splat(0.5),
    }
}

/// Returns the place itself if the reference cell holds it, and else one near it that it holds.
#[inline]
pub(super) fn clamped(outline: Outline, reference: DVec3) -> DVec3 {
    let within = reference.clamp(DVec3::ZERO, DVec3::ONE);
    match outline {
        Outline::Triangle | Outline::Wedge => {
            (within.truncate() / (within.x + within.y).max(1.0)).extend(within.z)
        }
        Outline::Tetrahedron => within / within.element_sum().max(1.0),
        _ => within,
    }
}
