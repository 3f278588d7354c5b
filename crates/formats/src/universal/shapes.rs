//! What an element's descriptor and its number of nodes stand for.

use fringeview_model::{ElementKind, Outline, Shape};

/// Any number of nodes, tied to the first.
pub(super) const RIGID_ELEMENT: i64 = 122;
/// libMesh has this descriptor of its own for quads of nine nodes.
const LIBMESH_QUAD: i64 = 300;
const MOST_NODES_PER_EDGE: u8 = 4;

/// Says what the elements with one descriptor and one number of nodes are.
pub(super) struct ElementType {
    pub kind: ElementKind,
    pub likeliest: Shape,
    /// These have as many nodes, as a quad of 16 may be cubic with four inner nodes, or quartic.
    pub others: Vec<Shape>,
    /// Says whether the number of nodes has overruled the descriptor's outline.
    pub is_mislabelled: bool,
}

/// The node count decides the order, since writers disagree on the descriptors of curved elements.
pub(super) fn of(descriptor: i64, node_count: usize) -> Option<ElementType> {
    let outline = match descriptor {
        138 | 139 | 142 | 152 | 161 => Outline::Point,
        11 | 21..=24 | 31 | 32 | 121 | 136 | 137 | 141 | 151 | 171 | 172 => Outline::Line,
        41..=43 | 51..=53 | 61..=63 | 72..=74 | 81 | 82 | 91..=93 => Outline::Triangle,
        44..=46 | 54..=56 | 64..=66 | 71 | 75 | 76 | 84 | 85 | 94..=96 => Outline::Quad,
        LIBMESH_QUAD if node_count == 9 => Outline::Quad,
        101..=103 => return thick_shell(Outline::Wedge, node_count),
        104..=106 => return thick_shell(Outline::Hexahedron, node_count),
        111 | 118 => Outline::Tetrahedron,
        112..=114 => Outline::Wedge,
        115..=117 => Outline::Hexahedron,
        _ => return None,
    };
    let mut shapes = with_node_count(outline, node_count);
    let is_mislabelled = shapes.is_empty();
    if is_mislabelled {
        shapes.extend(plain_shape(outline.dimension(), node_count));
    }
    let (&likeliest, others) = shapes.split_first()?;
    Some(ElementType {
        kind: ElementKind::of_dimension(outline.dimension()),
        likeliest,
        others: others.into(),
        is_mislabelled,
    })
}

/// The upright edges have no nodes, which no curved shape allows for: it is drawn by its corners.
fn thick_shell(outline: Outline, node_count: usize) -> Option<ElementType> {
    let corners = outline.corner_count();
    let extra = [0, corners, 2 * corners]
        .into_iter()
        .find(|extra| corners + extra == node_count)?;
    Some(ElementType {
        kind: ElementKind::ThickShell,
        likeliest: Shape {
            inner_nodes: extra as u8,
            ..Shape::linear(outline)
        },
        others: Vec::new(),
        is_mislabelled: false,
    })
}

/// Returns the shapes that have nodes on their edges alone, or a whole lattice of them. A quadratic
/// one may also have a node in the middle of each face, and of its volume.
fn with_node_count(outline: Outline, node_count: usize) -> Vec<Shape> {
    let mut shapes = Vec::new();
    for nodes_per_edge in 0..=MOST_NODES_PER_EDGE {
        let hollow = Shape {
            nodes_per_edge,
            ..Shape::linear(outline)
        };
        let Some(inner) = node_count.checked_sub(hollow.node_count()) else {
            break;
        };
        let middles = outline.faces().len() + usize::from(outline.dimension() == 3);
        if inner == 0
            || node_count == lattice_size(outline, usize::from(nodes_per_edge) + 2)
            || nodes_per_edge == 1 && inner <= middles
        {
            shapes.push(Shape {
                inner_nodes: inner as u8,
                ..hollow
            });
        }
    }
    // A point has no edges, so every order gives it again.
    shapes.dedup_by_key(|shape| shape.inner_nodes);
    shapes
}

/// Counts the nodes of a complete element with `side` nodes from one corner to the next.
fn lattice_size(outline: Outline, side: usize) -> usize {
    let triangle = side * (side + 1) / 2;
    match outline {
        Outline::Triangle => triangle,
        Outline::Quad => side * side,
        Outline::Tetrahedron => triangle * (side + 2) / 3,
        Outline::Wedge => triangle * side,
        Outline::Hexahedron => side * side * side,
        _ => 0,
    }
}

/// Returns the linear or quadratic shell or solid with this many nodes.
fn plain_shape(dimension: usize, node_count: usize) -> Option<Shape> {
    [
        Outline::Triangle,
        Outline::Quad,
        Outline::Tetrahedron,
        Outline::Pyramid,
        Outline::Wedge,
        Outline::Hexahedron,
    ]
    .into_iter()
    .filter(|outline| outline.dimension() == dimension)
    .flat_map(|outline| [Shape::linear(outline), Shape::quadratic(outline)])
    .find(|shape| shape.node_count() == node_count)
}
