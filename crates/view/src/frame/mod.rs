//! One state of one run, ready to be drawn, labelled and picked.
//!
//! A frame stands alone: it is arrays, ids and words, and holds neither a model nor a mesh. Its
//! labels are written when it is built, so a frame that lags behind the settings is never
//! mislabelled. Arrays that two frames share are the same `Arc`, and are uploaded once.

mod clusters;
mod facts;
mod item;
mod picking;
mod pose;
mod projection;
mod raster;
mod sight;

use std::collections::BTreeSet;
use std::sync::Arc;

pub use clusters::{Cluster, SeenCluster, front_to_back};
pub use facts::{
    CrackKey, CrackTally, Cut, FringeFacts, MeshFacts, MotionFacts, PartFacts, RunFacts,
};
use fringeview_analysis::{Edges, Separation};
use fringeview_model::Entity;
use glam::{DMat3, DVec3, Vec3};
pub use item::{Bits, Item, Role, Values};
pub use picking::Hit;
pub use pose::{CLIP_SLACK, Instance, Pose};
pub use projection::{DEPTH_LIMIT, Projection};
pub use raster::{FourPoints, FourTriangles, Grid};
pub use sight::{Outline, Sight};

use crate::bounds::{Span, diagonal};
use crate::units::Conversion;

/// Where some nodes have gone further than this many model sizes, there may be strays.
const SIZES_TO_SUSPECT_STRAYS: f64 = 1000.0;
/// The strays are then those that have gone further than this many.
const SIZES_OF_A_STRAY: f64 = 2.0;

#[derive(Clone)]
pub struct Frame {
    pub state: usize,
    pub run: Arc<RunFacts>,
    pub mesh: Arc<MeshFacts>,
    /// The patches' positions are measured from here.
    pub origin: DVec3,
    /// A box around the whole undeformed mesh.
    pub bounds: [DVec3; 2],
    pub items: Vec<Item>,
    pub reach: Reach,
    pub motion: MotionFacts,
    /// Each leads from the middle of the model to that of a part. There are none unless the view is
    /// exploded.
    pub part_offsets: Arc<Vec<Vec3>>,
    /// Which edges the items list.
    pub edges: Option<Edges>,

    pub cut: Option<Cut>,
    /// Without one, the model is coloured by part.
    pub fringe: Option<FringeFacts>,
    /// The span of the values as they are drawn, if anything that counts has one. At a phase other
    /// than 0 it is that of their whole cycle.
    pub span: Option<Span>,
    /// The least and the greatest value before averaging.
    pub extremes: Option<[Marker; 2]>,
    /// The pinned and measured entities that this state shows.
    pub marked: Vec<(Entity, Marker)>,
    /// The points in space that are probed.
    pub points: Vec<Marker>,
    /// Says where measures take the nodes to be, if that is not their true place in this state.
    pub measure_note: Option<String>,
    /// It takes a global direction to the axes that a distance's components are given in.
    pub measure_turn: DMat3,
    /// How lengths are written.
    pub length_unit: Conversion,
    /// How many elements of the shown parts the user has blanked.
    pub blanked_count: usize,
    /// The parts that alone have values, if they are hidden or are clouds inside a volume.
    pub parts_to_reveal: BTreeSet<usize>,
    /// Whether something is drawn grey.
    pub lacks_values: bool,
    pub cracks: Option<CrackKey>,
    /// These say which state it is, such as `Time 0.01` and `state 3 of 20`.
    pub state_words: Vec<String>,
    /// Lines under the title, on what glyphs mean and what is kept.
    pub captions: Vec<String>,
    /// Warnings on what the picture leaves out or cannot show.
    pub notes: Vec<String>,
}

/// Boxes that bound the items, whatever the displacement scale.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Reach {
    pub positions: [Vec3; 2],
    pub displacements: [Vec3; 2],
}

/// A value and the place in the model that has it.
#[derive(Debug, Clone, PartialEq)]
pub struct Marker {
    /// It is NaN where there is none.
    pub value: f64,
    /// It says whose value it is, as in `shell 1042` or `solid 1, mean of its nodes`.
    pub owner: String,
    /// The node or the element that has the value. A whole part and a point in space have none.
    pub entity: Option<Entity>,
    /// A value of a whole part has no place, nor has one that is cut away.
    pub anchor: Option<Anchor>,
    /// Where a marked entity truly is, however the picture is deformed.
    pub true_place: Option<DVec3>,
}

/// A point that moves with the model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Anchor {
    pub undeformed: DVec3,
    pub displacement: DVec3,
    /// How far it may lie under the surface and still count as on it, as a solid's centre does.
    pub reach: f64,
    /// It is known only where the view is exploded.
    pub part: Option<usize>,
}

impl Frame {
    /// Returns the length of the undeformed mesh's diagonal, or 1 where it has none.
    pub fn size(&self) -> f64 {
        diagonal(self.bounds)
    }

    pub fn marker(&self, entity: Entity) -> Option<&Marker> {
        let (_, marker) = self.marked.iter().find(|(known, _)| *known == entity)?;
        Some(marker)
    }

    /// Returns the true distance between two marked entities, or the angle in degrees at the second
    /// of three.
    pub fn measure(&self, entities: &[Entity]) -> Option<f64> {
        let place = |&entity: &Entity| self.marker(entity)?.true_place;
        let places: Vec<DVec3> = entities.iter().map(place).collect::<Option<_>>()?;
        match places[..] {
            [from, to] => Some(from.distance(to)),
            [from, apex, to] => {
                let (one, other) = (from - apex, to - apex);
                Some(one.cross(other).length().atan2(one.dot(other)).to_degrees())
            }
            _ => None,
        }
    }

    /// Returns the components and the change of the distance between two marked entities.
    pub fn separation(&self, ends: [Entity; 2]) -> Option<Separation> {
        let [from, to] = [self.marker(ends[0])?, self.marker(ends[1])?];
        Some(Separation::between(
            [from.true_place?, to.true_place?],
            [from.anchor?.undeformed, to.anchor?.undeformed],
            self.measure_turn,
        ))
    }

    /// Returns the longest displacement along an axis, before the user's scale.
    pub fn furthest_move(&self) -> f64 {
        let [least, most] = self.reach.displacements;
        f64::from(least.abs().max(most).max_element()) * self.motion.automatic_scale
    }

    /// Returns the longest displacement that the camera should follow. A model that has travelled
    /// as a whole has no strays.
    fn sound_displacement(&self) -> f32 {
        if self.furthest_move() <= SIZES_TO_SUSPECT_STRAYS * self.size() {
            return f32::INFINITY;
        }
        let limit = (SIZES_OF_A_STRAY * self.size() / self.motion.automatic_scale) as f32;
        let mut moves = self
            .items
            .iter()
            .filter_map(|item| item.displacements.as_deref())
            .flatten();
        let some_stay = moves.any(|moved| moved.abs().max_element() <= limit);
        if some_stay { limit } else { f32::INFINITY }
    }
}
