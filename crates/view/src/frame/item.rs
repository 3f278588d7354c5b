//! The arrays that are drawn.

use std::sync::Arc;

use fringeview_analysis::{Edge, Patch};
use glam::Vec3;

/// Flags are packed 32 to a word, from the lowest bit.
pub type Bits = Arc<Vec<u32>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The model's own faces, beams and points. No other item's vertices are nodes.
    Skin,
    /// Where a plane cuts the model.
    Section,
    Iso,
    /// The nodes of a structured block that share one index.
    Grid,
    Crack,
    Glyph,
    /// The undeformed model's feature edges.
    Outline,
    /// The skin of another run.
    Ghost,
}

/// A patch in one state.
#[derive(Clone)]
pub struct Item {
    pub role: Role,
    pub patch: Arc<Patch>,
    /// There is one for each vertex, unless nothing moves.
    pub displacements: Option<Arc<Vec<Vec3>>>,
    pub values: Values,
    /// There is a bit for each primitive, unless all are drawn.
    pub hidden: Option<Bits>,
    /// Whether it is see-through, as the skin is around iso-surfaces and streamlines.
    pub is_clear: bool,
    pub edges: Option<Arc<Vec<Edge>>>,
    /// Each point's or beam's radius, in the model's unit.
    pub radii: Option<Arc<Vec<f32>>>,
    /// The normal at each corner of each face, where they are shaded smoothly. 127 stands for 1.
    pub normals: Option<Arc<Vec<[[i8; 4]; 4]>>>,
}

#[derive(Clone)]
pub enum Values {
    /// The item is coloured by part.
    None,
    PerPrimitive(Arc<Vec<f32>>),
    PerVertex(Arc<Vec<f32>>),
    /// There are four for each primitive.
    PerCorner(Arc<Vec<f32>>),
    /// Each primitive has its own colour, whatever is fringed. The fourth number widens a line by
    /// so many 32nds, up to 127.
    Colours(Arc<Vec<[u8; 4]>>),
    /// The item has the colour of the labels.
    Ink,
}

impl Values {
    #[inline]
    pub fn numbers(&self) -> Option<&Arc<Vec<f32>>> {
        match self {
            Self::PerPrimitive(numbers) | Self::PerVertex(numbers) | Self::PerCorner(numbers) => {
                Some(numbers)
            }
            Self::None | Self::Colours(_) | Self::Ink => None,
        }
    }
}

impl Item {
    /// Returns it coloured by part, at rest, and with nothing hidden.
    pub fn plain(role: Role, patch: Arc<Patch>) -> Self {
        Self {
            role,
            patch,
            displacements: None,
            values: Values::None,
            hidden: None,
            is_clear: false,
            edges: None,
            radii: None,
            normals: None,
        }
    }

    #[inline]
    pub fn shows(&self, primitive: usize) -> bool {
        self.hidden
            .as_ref()
            .is_none_or(|hidden| (hidden[primitive / 32] >> (primitive % 32)) & 1 == 0)
    }

    /// Returns a flag for each vertex: whether a primitive that is drawn has it.
    pub fn shown_vertices(&self) -> Vec<bool> {
        let mut flags = vec![false; self.patch.positions.len()];
        for (primitive, corners) in self.patch.corners.iter().enumerate() {
            if self.shows(primitive) {
                for &vertex in corners {
                    flags[vertex as usize] = true;
                }
            }
        }
        flags
    }

    #[inline]
    pub fn displacement(&self, vertex: usize) -> Vec3 {
        self.displacements
            .as_ref()
            .map_or(Vec3::ZERO, |moved| moved[vertex])
    }

    /// Returns where a vertex is with its displacement scaled, measured from the frame's origin.
    #[inline]
    pub fn displaced(&self, vertex: usize, scale: f32) -> Vec3 {
        Vec3::from(self.patch.positions[vertex]) + scale * self.displacement(vertex)
    }

    /// Returns the value that is drawn, or `None` where nothing is fringed.
    #[inline]
    pub fn value(&self, primitive: usize, corner: usize) -> Option<f32> {
        let index = match self.values {
            Values::PerVertex(_) => self.patch.corners[primitive][corner] as usize,
            Values::PerCorner(_) => 4 * primitive + corner,
            _ => primitive,
        };
        self.values.numbers().map(|numbers| numbers[index])
    }
}
