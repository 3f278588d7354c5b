//! One state, ready to upload. Arrays that two frames share are the same `Arc`, and go up once.

use std::sync::Arc;

use fringeview_analysis::{Edge, Entity, Patch};
use fringeview_model::{Mesh, Model};
use glam::{DVec3, Vec3};

use super::cracks::CrackTally;
use super::fringe::Span;
use super::recipe::Recipe;

pub struct Frame {
    pub state: usize,
    /// Labels are written from this, not from the settings, which may be newer than the frame.
    pub recipe: Arc<Recipe>,
    pub mesh: Arc<Mesh>,
    /// What the patches' positions are measured from.
    pub origin: DVec3,
    /// The corners of a box around the whole undeformed mesh.
    pub bounds: [DVec3; 2],
    pub items: Vec<Item>,
    /// The corners of a box around the items' positions, and of one around their displacements.
    pub reach: [[Vec3; 2]; 2],
    /// On displacements, before the user's.
    pub automatic_scale: f64,
    /// From the middle of the model to that of each part; empty unless the view is exploded.
    pub part_offsets: Arc<Vec<Vec3>>,
    /// Of the values as they are drawn; `None` where nothing shown has one.
    pub span: Option<Span>,
    /// The least and the greatest value before averaging.
    pub extremes: Option<[Marker; 2]>,
    /// The recipe's marked entities that this state has.
    pub marked: Vec<(Entity, Marker)>,
    /// Whether something is drawn grey.
    pub lacks_values: bool,
    pub cracks: Option<CrackTally>,
    /// What glyphs mean, each with the value of the longest.
    pub captions: Vec<(String, f64)>,
    /// What the picture leaves out or cannot show.
    pub notes: Vec<String>,
}

/// Flags, 32 to a word, from the lowest bit.
pub type Bits = Arc<Vec<u32>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The model's own faces, beams and points; the only items whose vertices are nodes.
    Skin,
    /// Where a plane cuts the model.
    Section,
    Iso,
    Crack,
    Glyph,
    /// The undeformed model's feature edges.
    Outline,
}

/// A patch in one state.
#[derive(Clone)]
pub struct Item {
    pub role: Role,
    pub patch: Arc<Patch>,
    /// For each vertex; `None` where nothing moves.
    pub displacements: Option<Arc<Vec<Vec3>>>,
    pub values: Values,
    /// A bit for each primitive; `None` where all are drawn.
    pub hidden: Option<Bits>,
    pub edges: Option<Arc<Vec<Edge>>>,
    /// For each point, in the model's unit.
    pub radii: Option<Arc<Vec<f32>>>,
}

#[derive(Clone)]
pub enum Values {
    /// Coloured by part.
    None,
    PerPrimitive(Arc<Vec<f32>>),
    PerVertex(Arc<Vec<f32>>),
    /// Four for each primitive.
    PerCorner(Arc<Vec<f32>>),
    /// One for each primitive, whatever is fringed.
    Colours(Arc<Vec<[u8; 4]>>),
    /// In the colour of the labels.
    Ink,
}

impl Values {
    pub fn numbers(&self) -> Option<&Arc<Vec<f32>>> {
        match self {
            Self::PerPrimitive(numbers) | Self::PerVertex(numbers) | Self::PerCorner(numbers) => {
                Some(numbers)
            }
            _ => None,
        }
    }
}

/// A value and the place in the model that has it.
#[derive(Debug, Clone, PartialEq)]
pub struct Marker {
    /// NaN where there is none.
    pub value: f64,
    /// Such as `shell 1042`.
    pub owner: String,
    /// `None` for a value of a whole part.
    pub anchor: Option<Anchor>,
}

/// A point that moves with the model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Anchor {
    pub undeformed: DVec3,
    pub displacement: DVec3,
    /// Known only where the view is exploded.
    pub part: Option<usize>,
}

impl Anchor {
    /// Where it truly is, whatever the displacement scale.
    pub fn true_place(self) -> DVec3 {
        self.undeformed + self.displacement
    }
}

impl Item {
    /// Coloured by part, at rest, with nothing hidden.
    pub(super) fn plain(role: Role, patch: Arc<Patch>) -> Self {
        Self {
            role,
            patch,
            displacements: None,
            values: Values::None,
            hidden: None,
            edges: None,
            radii: None,
        }
    }

    #[inline]
    pub fn shows(&self, primitive: usize) -> bool {
        self.hidden
            .as_ref()
            .is_none_or(|hidden| hidden[primitive / 32] >> (primitive % 32) & 1 == 0)
    }

    /// A flag for each vertex: whether a primitive that is drawn has it.
    pub(super) fn shown_vertices(&self) -> Vec<bool> {
        let mut flags = vec![false; self.patch.positions.len()];
        for (_, corners) in self
            .patch
            .corners
            .iter()
            .enumerate()
            .filter(|&(primitive, _)| self.shows(primitive))
        {
            corners
                .iter()
                .for_each(|&vertex| flags[vertex as usize] = true);
        }
        flags
    }

    #[inline]
    pub fn displacement(&self, vertex: usize) -> Vec3 {
        self.displacements
            .as_ref()
            .map_or(Vec3::ZERO, |moved| moved[vertex])
    }

    /// As it is drawn; `None` where nothing is fringed.
    pub fn value(&self, primitive: usize, corner: usize) -> Option<f32> {
        let index = match self.values {
            Values::PerVertex(_) => self.patch.corners[primitive][corner] as usize,
            Values::PerCorner(_) => 4 * primitive + corner,
            _ => primitive,
        };
        self.values.numbers().map(|numbers| numbers[index])
    }
}

impl Frame {
    pub fn model(&self) -> &Model {
        &self.recipe.run.model
    }

    /// The length of the undeformed mesh's diagonal; 1 where it has none.
    pub fn size(&self) -> f64 {
        diagonal(self.bounds)
    }

    pub fn marker(&self, entity: Entity) -> Option<&Marker> {
        self.marked
            .iter()
            .find(|(known, _)| *known == entity)
            .map(|(_, marker)| marker)
    }

    /// The true distance between two marked entities, or the angle in degrees at the second of three.
    pub fn measure(&self, entities: &[Entity]) -> Option<f64> {
        let place = |&entity: &Entity| Some(self.marker(entity)?.anchor?.true_place());
        match entities.iter().map(place).collect::<Option<Vec<_>>>()?[..] {
            [from, to] => Some(from.distance(to)),
            [from, apex, to] => Some(
                (from - apex)
                    .cross(to - apex)
                    .length()
                    .atan2((from - apex).dot(to - apex))
                    .to_degrees(),
            ),
            _ => None,
        }
    }

    /// Leaves out the patches that `other` holds too.
    pub(super) fn byte_size_beside(&self, other: Option<&Self>) -> usize {
        let size = |item: &Item| {
            let shared = other.is_some_and(|other| {
                other
                    .items
                    .iter()
                    .any(|known| Arc::ptr_eq(&known.patch, &item.patch))
            });
            let edges = item.edges.as_ref().map_or(0, |edges| 4 * edges.len());
            let numbers = [item.values.numbers(), item.radii.as_ref()]
                .into_iter()
                .flatten()
                .map(|numbers| 4 * numbers.len());
            (if shared {
                0
            } else {
                item.patch.byte_size() + edges
            }) + item
                .displacements
                .as_ref()
                .map_or(0, |moved| 12 * moved.len())
                + numbers.sum::<usize>()
                + item.hidden.as_ref().map_or(0, |hidden| 4 * hidden.len())
        };
        let own_mesh = other.is_some_and(|other| !Arc::ptr_eq(&other.mesh, &self.mesh));
        let mesh = if own_mesh {
            24 * self.mesh.nodes.len() + 4 * self.mesh.element_node_count()
        } else {
            0
        };
        1024 + mesh + self.items.iter().map(size).sum::<usize>()
    }
}

pub(super) fn diagonal([low, high]: [DVec3; 2]) -> f64 {
    Some(low.distance(high))
        .filter(|length| length.is_normal())
        .unwrap_or(1.0)
}
