//! What a frame knows of its run, its mesh and its fringe, in place of the model itself.

use fringeview_analysis::{Averaging, Owner};
use fringeview_model::{
    Choice, CrackStatus, ElementKind, Entity, EntityIndex, Location, Part, PeriodicCopies,
};

use super::Hit;
use crate::settings::{Cracks, Sections};
use crate::units::Conversion;

pub struct RunFacts {
    /// The file's name with its folder's, which tells the run from others.
    pub name: String,
    /// The model's title, or the run's name where that says nothing.
    pub title: String,
    pub parts: Vec<Part>,
    pub periodic_copies: Vec<PeriodicCopies>,
}

impl RunFacts {
    /// Names a part by its index, as in `part 3 hood`.
    pub fn part_label(&self, part: usize) -> String {
        let Part { id, name } = &self.parts[part];
        format!("part {id} {name}").trim_end().into()
    }
}

pub struct MeshFacts {
    pub ids: EntityIndex,
    pub group_names: Vec<String>,
    pub node_count: usize,
    /// Auxiliary elements are not counted.
    pub element_count: usize,
    pub parts: Vec<PartFacts>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct PartFacts {
    pub element_count: usize,
    pub kinds: Vec<ElementKind>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct FringeFacts {
    /// The number as the file and the command line name it, as in `plastic_strain`.
    pub label: String,
    /// The same for a reader, as in `Effective plastic strain`.
    pub heading: String,
    pub unit: Conversion,
    /// The names of the values 0, 1, 2 and so on, where they are no amounts.
    pub categories: &'static [&'static str],
    /// The lines under the heading.
    pub details: Vec<String>,
    /// Where the field has its values.
    pub location: Location,
    /// Whether the drawn values belong to nodes, because the field does or is averaged.
    pub is_nodal: bool,
    pub averaging: Averaging,
    /// Says that each value is a total, as in `total of the whole surface`.
    pub total: Option<String>,
    /// Whether the values change as the phase goes round.
    pub cycles: bool,
}

impl FringeFacts {
    /// Names whose value is drawn at a hit, and how it came about.
    pub fn owner_at(&self, hit: Hit, run: &RunFacts) -> String {
        match self.location {
            Location::Part => run.part_label(hit.part),
            _ if self.is_nodal => self.owner(hit.node),
            Location::ElementNode => format!("{} at {}", hit.element, hit.node),
            _ => self.owner(hit.element),
        }
    }

    /// Names an entity that has a value, with the reduction that gives it that value.
    pub fn owner(&self, entity: Entity) -> String {
        let reduction = match (
            Owner::Entity(entity).reduction(self.location),
            self.averaging,
        ) {
            (Some(reduction), _) => Some(reduction),
            (None, Averaging::None) => self.total.as_deref(),
            (None, averaging) if entity.is_node() => Some(averaging.label()),
            (None, _) => Some(Averaging::None.label()),
        };
        match reduction {
            Some(reduction) => format!("{entity}, {reduction}"),
            None => entity.to_string(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MotionFacts {
    /// Whether anything moves the mesh, in this state or another.
    pub deforms: bool,
    /// Displacements are multiplied by this, and then by the user's scale.
    pub automatic_scale: f64,
    /// Whether it is a real mode, which the shaders swing by the cosine of the phase.
    pub swings: bool,
    /// Whether the picture changes in any way as the phase goes round.
    pub cycles: bool,
}

/// The planes that a frame was cut with.
#[derive(Debug, Clone, PartialEq)]
pub struct Cut {
    pub sections: Sections,
    /// The factor on the displacements of the shape that was cut. The section faces fit no other.
    pub scale: f64,
}

/// What the crack lines of a frame stand for.
#[derive(Debug, Clone, PartialEq)]
pub struct CrackKey {
    pub options: Cracks,
    pub tally: CrackTally,
}

/// The cracked planes of the shown elements that are wide enough, inside the model too.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct CrackTally {
    pub softening: usize,
    pub closed: usize,
    pub open: usize,
    /// The greatest width among those whose status is shown.
    pub widest: f32,
}

impl CrackTally {
    pub fn count(&self, status: CrackStatus) -> usize {
        match status {
            CrackStatus::Softening => self.softening,
            CrackStatus::Closed => self.closed,
            CrackStatus::Open => self.open,
        }
    }
}
