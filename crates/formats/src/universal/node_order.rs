//! Where a file keeps each of a shape's nodes.
//!
//! The format puts the nodes of an edge between its corners. Gmsh does so for the shapes that the
//! format knows, and lists the corners first for all others, under the same descriptors. So the
//! order is found from where the nodes lie: the right one has each edge node near its even share of
//! the way from one corner to the other.

use fringeview_model::{Outline, Shape};
use glam::DVec3;

/// An element's mean squared distance of edge nodes from their even places, in units of its size,
/// stays below this even where it spans a quarter of a circle.
const MOST_MISFIT: f64 = 0.06;

pub(super) struct NodeOrder {
    pub shape: Shape,
    /// Gives each node in the model's order its position in the file's.
    pub positions: Vec<usize>,
}

/// The places of one element's nodes in the file's order, in units of the element's size.
pub(super) struct Sample(Vec<DVec3>);

impl Sample {
    /// Returns `None` for an element that has no size, and so shows no order.
    pub fn new(places: Vec<DVec3>) -> Option<Self> {
        let low = places.iter().copied().reduce(DVec3::min)?;
        let size = places.iter().copied().reduce(DVec3::max)?.distance(low);
        let scaled: Vec<DVec3> = places.iter().map(|&place| (place - low) / size).collect();
        let is_usable = scaled.iter().all(|place| place.is_finite());
        is_usable.then_some(Self(scaled))
    }

    /// Returns where the edge nodes of a straight element would lie, in the model's order.
    fn even_places(&self, shape: Shape, corner_positions: &[usize]) -> Vec<DVec3> {
        let mut places = Vec::new();
        for edge in shape.outline.edges() {
            let [from, to] = edge.map(|corner| self.0[corner_positions[usize::from(corner)]]);
            for node in 1..=shape.nodes_per_edge {
                places.push(from.lerp(to, f64::from(node) / f64::from(shape.nodes_per_edge + 1)));
            }
        }
        places
    }

    fn misfit(&self, order: &NodeOrder) -> f64 {
        let even = self.even_places(order.shape, &order.positions);
        let edge_nodes = &order.positions[order.shape.outline.corner_count()..];
        let mut sum = 0.0;
        for (place, &position) in even.iter().zip(edge_nodes) {
            sum += place.distance_squared(self.0[position]);
        }
        sum / even.len().max(1) as f64
    }
}

impl NodeOrder {
    /// Returns the format's own order for `likeliest`, unless another order, or one of the `others`
    /// with as many nodes, fits the samples clearly better.
    pub fn find(likeliest: Shape, others: &[Shape], samples: &[Sample]) -> Self {
        let misfit = |order: &Self| samples.iter().map(|one| one.misfit(order)).sum::<f64>();
        let mut best = Self {
            shape: likeliest,
            positions: interleaved(likeliest),
        };
        for &shape in [likeliest].iter().chain(others) {
            for positions in [interleaved(shape), corners_first(shape, samples)] {
                let order = Self { shape, positions };
                if misfit(&order) < misfit(&best) / 2.0 {
                    best = order;
                }
            }
        }
        best
    }

    /// Says whether the element's edge nodes lie along its edges. A beam may bend any way.
    pub fn fits(&self, sample: &Sample) -> bool {
        self.shape.outline == Outline::Line || sample.misfit(self) < MOST_MISFIT
    }
}

/// Returns the format's own order. It goes round the base, corners and edge nodes alike, then round
/// each level of the upright edges, then round the top.
fn interleaved(shape: Shape) -> Vec<usize> {
    let (count, corners) = (shape.node_count(), shape.outline.corner_count());
    let per_edge = usize::from(shape.nodes_per_edge);
    let base = match shape.outline {
        _ if count == corners => return (0..count).collect(),
        Outline::Line => return [0, count - 1].into_iter().chain(1..count - 1).collect(),
        Outline::Quad | Outline::Pyramid | Outline::Hexahedron => 4,
        _ => 3,
    };
    // A thick shell's edge nodes count as inner ones, but stand between its corners.
    let step = match per_edge {
        0 => 1 + usize::from(shape.inner_nodes) / corners,
        _ => 1 + per_edge,
    };
    let (uprights, top) = (base * step, base * (step + per_edge));
    let corner = |corner: usize| {
        if corner < base {
            corner * step
        } else {
            top + (corner - base) * step
        }
    };
    let mut positions: Vec<usize> = (0..corners).map(corner).collect();
    for [from, to] in shape
        .outline
        .edges()
        .iter()
        .map(|edge| edge.map(usize::from))
    {
        let is_upright = from < base && to >= base;
        positions.extend((0..per_edge).map(|n| {
            if is_upright {
                uprights + n * base + from
            } else {
                corner(from) + 1 + n
            }
        }));
    }
    with_inner_nodes(positions, count)
}

/// Returns the order that starts with the corners, and has the edge nodes nearest to their places.
fn corners_first(shape: Shape, samples: &[Sample]) -> Vec<usize> {
    let (count, corners) = (shape.node_count(), shape.outline.corner_count());
    let edge_nodes = corners..count - usize::from(shape.inner_nodes);
    let mut positions: Vec<usize> = (0..count).collect();
    // `costs[node][position]` says how badly that position of the file suits that node.
    let mut costs = vec![vec![0.0; count]; count];
    for sample in samples {
        for (node, even) in edge_nodes
            .clone()
            .zip(sample.even_places(shape, &positions))
        {
            for (cost, place) in costs[node].iter_mut().zip(&sample.0) {
                *cost += even.distance_squared(*place);
            }
        }
    }
    for node in edge_nodes.clone() {
        let cost = |&other: &usize| costs[node][positions[other]];
        let nearest = (node..count).min_by(|one, other| cost(one).total_cmp(&cost(other)));
        positions.swap(node, nearest.unwrap_or(node));
    }
    // In a thin curved element, the nearest node can be that of the edge above.
    for node in edge_nodes {
        for other in corners..count {
            let (own, theirs) = (positions[node], positions[other]);
            if costs[node][theirs] + costs[other][own] < costs[node][own] + costs[other][theirs] {
                positions.swap(node, other);
            }
        }
    }
    positions
}

fn with_inner_nodes(positions: Vec<usize>, count: usize) -> Vec<usize> {
    let inner: Vec<usize> = (0..count)
        .filter(|position| !positions.contains(position))
        .collect();
    [positions, inner].concat()
}
