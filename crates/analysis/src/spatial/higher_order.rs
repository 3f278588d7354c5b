//! The shape functions of cells with nodes between their corners.
//!
//! Each node brings one product of linear factors, which vanishes on every edge and face that the
//! node is not on. Together they span the usual Lagrange or serendipity polynomials, and solving
//! for them at the nodes gives the shape functions.

use fringeview_model::{Outline, Shape};
use glam::{DVec3, DVec4};

use super::basis::{Basis, Weights, centre, corners, product};

/// A node is taken for a point of the reference cell within this share of the nodes' spacing.
const FURTHEST_MATCH: f64 = 0.3;
const ROUNDING: f64 = 1e-9;

/// Each factor has its slopes along the reference axes, and in `w` its value at the origin.
type Product = Vec<DVec4>;

pub(super) struct HigherOrder {
    pub order: usize,
    products: Vec<Product>,
    /// A row for each product: how much of it each node's function has.
    shares: Vec<Vec<f64>>,
}

impl HigherOrder {
    pub fn at(&self, reference: DVec3) -> Weights {
        let mut weights = Weights::from_elem(DVec4::ZERO, self.products.len());
        for (factors, shares) in self.products.iter().zip(&self.shares) {
            let term = evaluate(factors, reference);
            for (weight, &share) in weights.iter_mut().zip(shares) {
                *weight += share * term;
            }
        }
        weights
    }
}

/// Returns the basis of the nodes at the corners and along the edges.
pub(super) fn hollow_basis(shape: Shape) -> Option<Basis> {
    let (outline, order) = (shape.outline, order_of(shape));
    let mut nodes = corners(outline);
    for &[from, to] in outline.edges() {
        let (start, mut end) = (nodes[usize::from(from)], nodes[usize::from(to)]);
        if outline == Outline::Pyramid && end.z == 1.0 {
            end = start.with_z(1.0);
        }
        nodes.extend((1..order).map(|step| start.lerp(end, step as f64 / order as f64)));
    }
    basis_through(outline, order, nodes)
}

/// Files order the nodes inside faces and volumes in many ways, so the `places` of one cell's nodes
/// tell which is which. Returns `None` where they do not.
pub(super) fn full_basis(shape: Shape, hollow: &Basis, places: &[DVec3]) -> Option<Basis> {
    let (outline, order) = (shape.outline, order_of(shape));
    let place_of = |reference: DVec3| -> DVec3 {
        let weights = hollow.at(reference);
        weights
            .iter()
            .zip(places)
            .map(|(weight, &place)| weight.w * place)
            .sum()
    };
    let longest_edge = outline
        .edges()
        .iter()
        .map(|&[from, to]| places[usize::from(from)].distance(places[usize::from(to)]))
        .fold(0.0, f64::max);
    let mut free = inner_points(outline, order, &hollow.nodes);
    let mut nodes = hollow.nodes.clone();
    for &place in &places[hollow.nodes.len()..] {
        let distances = free
            .iter()
            .map(|&point| place_of(point).distance(place))
            .enumerate();
        let (nearest, distance) = distances.min_by(|one, other| one.1.total_cmp(&other.1))?;
        let is_near = distance < FURTHEST_MATCH * longest_edge / order as f64;
        nodes.push(is_near.then(|| free.swap_remove(nearest))?);
    }
    basis_through(outline, order, nodes)
}

fn order_of(shape: Shape) -> usize {
    usize::from(shape.nodes_per_edge) + 1
}

/// Returns the points of the lattice that are not `taken`; below the third order, the middles.
fn inner_points(outline: Outline, order: usize, taken: &[DVec3]) -> Vec<DVec3> {
    let corners = corners(outline);
    let middle = |face: &&[u8]| {
        face.iter()
            .map(|&corner| corners[usize::from(corner)])
            .sum::<DVec3>()
            / face.len() as f64
    };
    let mut points = match (order, outline) {
        (1, _) => vec![centre(outline)],
        (_, Outline::Pyramid) => vec![middle(&outline.faces()[0])],
        (2, _) => outline.faces().iter().map(middle).collect(),
        _ => Vec::new(),
    };
    if order == 2 && outline.dimension() == 3 {
        points.push(centre(outline));
    }
    if order > 2 && outline != Outline::Pyramid {
        let side = order + 1;
        let lattice = (0..side.pow(outline.dimension() as u32)).map(|index| {
            DVec3::from(
                [index % side, index / side % side, index / side / side]
                    .map(|step| step as f64 / order as f64),
            )
        });
        let is_inside = |&point: &DVec3| {
            barycentric_groups(outline)
                .concat()
                .iter()
                .all(|&factor| value(factor, point) > -ROUNDING)
        };
        points.extend(lattice.filter(is_inside));
    }
    points.retain(|point| taken.iter().all(|node| node.distance(*point) > ROUNDING));
    points
}

fn basis_through(outline: Outline, order: usize, nodes: Vec<DVec3>) -> Option<Basis> {
    let products: Vec<Product> = nodes
        .iter()
        .map(|&node| product_of(outline, order, node))
        .collect();
    let row = |&node: &DVec3| {
        products
            .iter()
            .map(|factors| evaluate(factors, node).w)
            .collect()
    };
    let shares = inverse(nodes.iter().map(row).collect())?;
    Some(Basis::new(
        outline,
        nodes,
        Some(HigherOrder {
            order,
            products,
            shares,
        }),
    ))
}

/// A cell is a product of lines, triangles or a tetrahedron. Returns the coordinates of each.
fn barycentric_groups(outline: Outline) -> Vec<Vec<DVec4>> {
    let simplex = |axes: &[DVec4]| [&[DVec4::W - axes.iter().sum::<DVec4>()], axes].concat();
    let [x, y, z] = [DVec4::X, DVec4::Y, DVec4::Z];
    match outline {
        Outline::Line => vec![simplex(&[x])],
        Outline::Triangle => vec![simplex(&[x, y])],
        Outline::Quad => vec![simplex(&[x]), simplex(&[y])],
        Outline::Tetrahedron => vec![simplex(&[x, y, z])],
        Outline::Wedge => vec![simplex(&[x, y]), simplex(&[z])],
        _ => vec![simplex(&[x]), simplex(&[y]), simplex(&[z])],
    }
}

fn product_of(outline: Outline, order: usize, node: DVec3) -> Product {
    let is_pyramid = outline == Outline::Pyramid;
    if is_pyramid && node.z == 1.0 {
        return vec![DVec4::Z];
    }
    let mut factors = Product::new();
    for mut group in barycentric_groups(outline) {
        group.retain(|&factor| value(factor, node) > ROUNDING);
        factors.extend(&group);
        // Further factors tell apart the nodes of one edge or face.
        let further = |factor: DVec4| {
            ((value(factor, node) * order as f64).round() as usize).saturating_sub(1)
        };
        for &factor in &group[1..] {
            factors.extend(std::iter::repeat_n(factor - group[0], further(factor)));
        }
    }
    if is_pyramid && node.z == 0.0 {
        // The functions of the base must fade as those of a tetrahedron beside it do.
        factors.extend(std::iter::repeat_n(DVec4::W - DVec4::Z, factors.len() - 3));
    }
    factors
}

fn value(factor: DVec4, reference: DVec3) -> f64 {
    factor.dot(reference.extend(1.0))
}

fn evaluate(factors: &[DVec4], reference: DVec3) -> DVec4 {
    factors.iter().fold(DVec4::W, |so_far, &factor| {
        product(so_far, factor.with_w(value(factor, reference)))
    })
}

/// Inverts a matrix of rows by Gauss and Jordan's elimination.
fn inverse(mut rows: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
    let count = rows.len();
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..count).map(|column| f64::from(column == index)));
    }
    for column in 0..count {
        let size = |row: &usize| rows[*row][column].abs();
        let largest = (column..count).max_by(|one, other| size(one).total_cmp(&size(other)))?;
        rows.swap(column, largest);
        let pivot = Some(rows[column][column]).filter(|pivot| pivot.abs() > 1e-14)?;
        let leading: Vec<f64> = rows[column].iter().map(|entry| entry / pivot).collect();
        for row in &mut rows {
            let factor = row[column];
            for (entry, lead) in row.iter_mut().zip(&leading) {
                *entry -= factor * lead;
            }
        }
        rows[column] = leading;
    }
    Some(
        rows.into_iter()
            .map(|mut row| row.split_off(count))
            .collect(),
    )
}
