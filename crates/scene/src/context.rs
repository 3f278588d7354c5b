//! One state while its frame is built: all that markers and tools are made from.

use std::ops::{Add, Mul};

use fringeview_analysis::Selected;
use fringeview_model::Mesh;
use fringeview_view::{CLIP_SLACK, Item};
use glam::{DVec3, Mat3, Vec3};

use crate::fringe::Fringe;
use crate::motion::Displacements;
use crate::recipe::Recipe;

pub(crate) struct StateContext<'a> {
    pub recipe: &'a Recipe,
    pub state: usize,
    pub mesh: &'a Mesh,
    pub selected: &'a Selected,
    pub origin: DVec3,
    /// The length of the model's diagonal.
    pub size: f64,
    pub displacements: Option<&'a Displacements<'a>>,
    /// The factor on displacements at which the section planes cut.
    pub cutting_scale: f32,
    /// The rotation that following nodes has given the model.
    pub turn: Mat3,
    pub fringe: Option<&'a Fringe<'a>>,
}

/// A point that moves with the model, measured from the frame's origin.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct MovingPoint {
    pub position: Vec3,
    pub displacement: Vec3,
    pub value: f32,
}

impl MovingPoint {
    pub fn of_vertex(item: &Item, vertex: u32) -> Self {
        Self {
            position: item.patch.positions[vertex as usize].into(),
            displacement: item.displacement(vertex as usize),
            value: 0.0,
        }
    }

    pub fn at_scale(self, scale: f32) -> Vec3 {
        self.position + scale * self.displacement
    }

    pub fn mean(points: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / points.len() as f32;
        points.fold(Self::default(), Add::add) * share
    }
}

impl Add for MovingPoint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            position: self.position + other.position,
            displacement: self.displacement + other.displacement,
            value: self.value + other.value,
        }
    }
}

impl Mul<f32> for MovingPoint {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self {
            position: self.position * factor,
            displacement: self.displacement * factor,
            value: self.value * factor,
        }
    }
}

impl StateContext<'_> {
    #[inline]
    pub fn node(&self, node: u32) -> MovingPoint {
        MovingPoint {
            position: (DVec3::from(self.mesh.nodes[node as usize]) - self.origin).as_vec3(),
            displacement: self
                .displacements
                .map_or(Vec3::ZERO, |moved| moved.at(node)),
            value: 0.0,
        }
    }

    /// Returns the value that is drawn at one node of an element, or 0 where nothing is fringed.
    pub fn fringed(&self, element: usize, node: u32) -> f32 {
        self.fringe.map_or(0.0, |fringe| fringe.at(element, node))
    }

    pub fn amid(&self, nodes: &[u32]) -> MovingPoint {
        MovingPoint::mean(nodes.iter().map(|&node| self.node(node)))
    }

    pub fn centre(&self, element: usize) -> MovingPoint {
        self.amid(self.mesh.element(element).cell().corners())
    }

    /// Whether no section plane removes the point.
    pub fn keeps(&self, point: MovingPoint) -> bool {
        let Some(cutting) = &self.recipe.cutting else {
            return true;
        };
        let place = point.at_scale(self.cutting_scale).extend(1.0);
        let mut depths = cutting
            .sections
            .planes
            .iter()
            .map(|plane| plane.equation(self.origin).dot(place));
        depths.all(|depth| f64::from(depth) <= CLIP_SLACK * self.size)
    }
}
