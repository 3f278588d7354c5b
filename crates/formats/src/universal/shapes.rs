//! What an element descriptor stands for, and where the file keeps each of a shape's nodes.

use fringeview_model::{ElementKind, Outline, Shape};

/// Any number of nodes, tied to the first.
pub(super) const RIGID_ELEMENT: i64 = 122;

/// The node count decides the order, since writers disagree on the descriptors of lines.
pub(super) fn of(descriptor: i64, node_count: usize) -> Option<(ElementKind, Shape)> {
    let outline = match descriptor {
        138 | 139 | 142 | 152 | 161 => Outline::Point,
        11 | 21..=24 | 31 | 32 | 121 | 136 | 137 | 141 | 151 | 171 | 172 => Outline::Line,
        41..=43 | 51..=53 | 61..=63 | 72..=74 | 81 | 82 | 91..=93 => Outline::Triangle,
        44..=46 | 54..=56 | 64..=66 | 71 | 75 | 76 | 84 | 85 | 94..=96 => Outline::Quad,
        111 | 118 => Outline::Tetrahedron,
        101..=103 | 112..=114 => Outline::Wedge,
        104..=106 | 115..=117 => Outline::Hexahedron,
        _ => return None,
    };
    if matches!(descriptor, 101..=106) {
        // The upright edges have no nodes, which no curved shape allows for: they are drawn by
        // their corners.
        let corners = outline.corner_count();
        let extra = [0, corners, 2 * corners]
            .into_iter()
            .find(|extra| corners + extra == node_count)?;
        return Some((
            ElementKind::ThickShell,
            Shape {
                inner_nodes: extra as u8,
                ..Shape::linear(outline)
            },
        ));
    }
    let mut orders = (0..3).map(|nodes_per_edge| Shape {
        outline,
        nodes_per_edge,
        inner_nodes: 0,
    });
    Some((
        ElementKind::of_dimension(outline.dimension()),
        orders.find(|shape| shape.node_count() == node_count)?,
    ))
}

/// For each node in the model's order, its position in the file's. The file goes round the base,
/// corners and edge nodes alike, then round each level of the upright edges, then round the top.
pub(super) fn file_positions(shape: Shape) -> Vec<usize> {
    let (count, corners) = (shape.node_count(), shape.outline.corner_count());
    let per_edge = usize::from(shape.nodes_per_edge);
    let base = match shape.outline {
        _ if count == corners => return (0..count).collect(),
        Outline::Line => return [0, count - 1].into_iter().chain(1..count - 1).collect(),
        Outline::Quad | Outline::Hexahedron => 4,
        _ => 3,
    };
    let step = 1 + per_edge + usize::from(shape.inner_nodes) / corners;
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
    let inner: Vec<usize> = (0..count)
        .filter(|position| !positions.contains(position))
        .collect();
    [positions, inner].concat()
}

/// [`file_positions`] of the few shapes that a mesh has.
#[derive(Default)]
pub(super) struct Orders(Vec<(Shape, Vec<usize>)>);

impl Orders {
    pub fn of(&mut self, shape: Shape) -> &[usize] {
        let known = self
            .0
            .iter()
            .position(|(known, _)| *known == shape)
            .unwrap_or_else(|| {
                self.0.push((shape, file_positions(shape)));
                self.0.len() - 1
            });
        &self.0[known].1
    }
}
