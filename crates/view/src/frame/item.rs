//! The arrays that are drawn.

use std::sync::Arc;

use fringeview_analysis::{CLUSTER_SIZE, Edge, Extent, Extents, FARTHEST_PLACE, Patch};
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

impl Role {
    /// Whether such an item shows the model's own elements, which can be selected.
    pub fn is_model(self) -> bool {
        matches!(self, Self::Skin | Self::Section | Self::Grid)
    }
}

/// A patch in one state.
#[derive(Clone)]
pub struct Item {
    pub role: Role,
    pub patch: Arc<Patch>,
    /// There is one for each vertex, unless nothing moves.
    pub displacements: Option<Arc<Vec<Vec3>>>,
    /// The boxes around the displacements of what is shown. A finished frame has them.
    pub moves: Option<Arc<Extents>>,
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
            moves: None,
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

    /// Returns a bit for each of the cluster's primitives that is not hidden.
    #[inline]
    pub fn shown_in(&self, cluster: usize) -> u32 {
        let all = u32::MAX >> (CLUSTER_SIZE - self.patch.primitives_of(cluster).len());
        self.hidden
            .as_ref()
            .map_or(all, |hidden| all & !hidden[cluster])
    }

    /// Returns a box around what a cluster shows, with its displacements scaled, unless that is
    /// nothing.
    #[inline]
    pub fn extent_of(&self, cluster: usize, scale: f32) -> Option<Extent> {
        let extent = self.extent(scale, |extents| extents.of_clusters[cluster]);
        extent.filter(|_| self.shown_in(cluster) != 0)
    }

    /// Returns the box that `pick` chooses, with its displacements scaled, unless it is empty.
    #[inline]
    pub(super) fn extent(&self, scale: f32, pick: impl Fn(&Extents) -> Extent) -> Option<Extent> {
        let resting = pick(&self.patch.clusters.extents);
        let moves = match (&self.moves, &self.displacements) {
            (Some(moves), _) => pick(moves),
            (None, None) => Extent::of_point(Vec3::ZERO),
            (None, Some(_)) => Extent {
                low: Vec3::splat(-FARTHEST_PLACE),
                high: Vec3::splat(FARTHEST_PLACE),
            },
        };
        (!resting.is_empty() && !moves.is_empty()).then(|| resting.moved_by(moves, scale))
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

    /// Returns the values of the primitives that are not hidden. One at a vertex comes with each
    /// primitive that has it.
    pub fn shown_values(&self) -> impl Iterator<Item = f32> {
        let corners = if matches!(self.values, Values::PerPrimitive(_)) {
            1
        } else {
            4
        };
        let shown = (0..self.patch.corners.len()).filter(|&primitive| self.shows(primitive));
        shown.flat_map(move |primitive| {
            (0..corners).filter_map(move |corner| self.value(primitive, corner))
        })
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
