//! One state, ready to upload. Arrays that two frames share are the same `Arc`, and go up once.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::fringe::Span;
use super::recipe::Recipe;
use crate::analysis::{Edge, Patch};
use crate::model::Mesh;

pub(crate) struct Frame {
    pub state: usize,
    /// Labels are written from this, not from the settings, which may be newer than the frame.
    pub recipe: Arc<Recipe>,
    pub mesh: Arc<Mesh>,
    /// What the patches' positions are measured from.
    pub origin: DVec3,
    pub items: Vec<Item>,
    /// The corners of a box around the undeformed positions, and of one around the displacements.
    pub reach: [[Vec3; 2]; 2],
    /// Of the values as they are drawn; `None` where nothing shown has one.
    pub span: Option<Span>,
    /// The least and the greatest value before averaging.
    pub extremes: Option<[Marker; 2]>,
    /// Whether something is drawn grey.
    pub lacks_values: bool,
    /// What the picture leaves out or cannot show.
    pub notes: Vec<String>,
}

/// Flags, 32 to a word, from the lowest bit.
pub(crate) type Bits = Arc<Vec<u32>>;

/// A patch in one state.
pub(crate) struct Item {
    pub patch: Arc<Patch>,
    /// For each vertex; `None` where nothing moves.
    pub displacements: Option<Arc<Vec<Vec3>>>,
    pub values: Values,
    /// A bit for each primitive; `None` where all are drawn.
    pub hidden: Option<Bits>,
    pub edges: Option<Arc<Vec<Edge>>>,
}

#[derive(Clone)]
pub(crate) enum Values {
    /// Coloured by part.
    None,
    PerPrimitive(Arc<Vec<f32>>),
    PerVertex(Arc<Vec<f32>>),
    /// Four for each primitive.
    PerCorner(Arc<Vec<f32>>),
}

impl Values {
    pub fn numbers(&self) -> Option<&Arc<Vec<f32>>> {
        match self {
            Self::None => None,
            Self::PerPrimitive(numbers) | Self::PerVertex(numbers) | Self::PerCorner(numbers) => Some(numbers),
        }
    }
}

/// A value and the place in the model that has it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Marker {
    pub value: f64,
    /// Such as `shell 1042`.
    pub owner: String,
    /// `None` for a value of a whole part.
    pub anchor: Option<Anchor>,
}

/// A point that moves with the model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Anchor {
    pub undeformed: DVec3,
    pub displacement: DVec3,
}

impl Anchor {
    pub(super) fn amid(nodes: &[u32], mesh: &Mesh, displacements: Option<&[Vec3]>) -> Self {
        let mean = |of: &dyn Fn(usize) -> DVec3| {
            nodes.iter().map(|&node| of(node as usize)).sum::<DVec3>() / nodes.len() as f64
        };
        Self {
            undeformed: mean(&|node| mesh.nodes[node].into()),
            displacement: displacements.map_or(DVec3::ZERO, |moved| mean(&|node| moved[node].as_dvec3())),
        }
    }
}

impl Item {
    #[inline]
    pub fn shows(&self, primitive: usize) -> bool {
        self.hidden.as_ref().is_none_or(|hidden| hidden[primitive / 32] >> (primitive % 32) & 1 == 0)
    }
}

impl Frame {
    /// Leaves out the patches that `other` holds too.
    pub(super) fn byte_size_beside(&self, other: Option<&Self>) -> usize {
        let size = |item: &Item| {
            let shared =
                other.is_some_and(|other| other.items.iter().any(|known| Arc::ptr_eq(&known.patch, &item.patch)));
            let edges = item.edges.as_ref().map_or(0, |edges| 4 * edges.len());
            (if shared { 0 } else { item.patch.byte_size() + edges })
                + item.displacements.as_ref().map_or(0, |moved| 12 * moved.len())
                + item.values.numbers().map_or(0, |numbers| 4 * numbers.len())
                + item.hidden.as_ref().map_or(0, |hidden| 4 * hidden.len())
        };
        let own_mesh = other.is_some_and(|other| !Arc::ptr_eq(&other.mesh, &self.mesh));
        let mesh = if own_mesh { 24 * self.mesh.nodes.len() + 4 * self.mesh.element_node_count() } else { 0 };
        1024 + mesh + self.items.iter().map(size).sum::<usize>()
    }
}
