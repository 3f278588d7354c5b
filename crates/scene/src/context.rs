//! One state while its frame is built: all that markers and tools are made from.

use std::ops::{Add, Mul};

use fringeview_analysis::{Selected, SparseFlags};
use fringeview_model::Mesh;
use fringeview_view::{CLIP_SLACK, Item};
use glam::{DVec3, Mat3, Vec3, Vec3A};
use rayon::prelude::*;

use crate::fringe::Fringe;
use crate::motion::Displacements;
use crate::recipe::Recipe;

const PER_TASK: usize = 1 << 13;
/// So many nodes are decoded at once.
const RUN: usize = 256;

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
        self.keeping()(point.at_scale(self.cutting_scale))
    }

    /// Returns a test of whether no section plane removes a place.
    pub fn keeping(&self) -> impl Fn(Vec3) -> bool + Sync + use<> {
        let planes = self
            .recipe
            .cutting
            .iter()
            .flat_map(|cutting| &cutting.sections.planes);
        let equations: Vec<_> = planes.map(|plane| plane.equation(self.origin)).collect();
        let slack = CLIP_SLACK * self.size;
        move |place| {
            equations
                .iter()
                .all(|plane| f64::from(plane.dot(place.extend(1.0))) <= slack)
        }
    }

    /// Returns where each node is drawn, with its displacement scaled.
    pub fn places(&self, scale: f32) -> Vec<Vec3> {
        self.of_places(scale, None, Vec3::ZERO, |place| place)
    }

    /// Returns a function of each of those places. A node that is not wanted may get `rest`.
    pub fn of_places<T: Copy + Send + Sync>(
        &self,
        scale: f32,
        wanted: Option<&SparseFlags>,
        rest: T,
        of: impl Fn(Vec3) -> T + Sync,
    ) -> Vec<T> {
        let mut all: Vec<T> = rayon::iter::repeat_n(rest, self.mesh.nodes.len())
            .with_min_len(4 * PER_TASK)
            .collect();
        let runs = all
            .par_chunks_mut(RUN)
            .zip(self.mesh.nodes.par_chunks(RUN))
            .enumerate();
        runs.with_min_len(PER_TASK / RUN)
            .for_each(|(run, (out, nodes))| {
                let first = run * RUN;
                if wanted.is_some_and(|wanted| {
                    !wanted.may_have([first, first + out.len() - 1].map(|node| node as u32))
                }) {
                    return;
                }
                let moved = &mut [Vec3::ZERO; RUN][..out.len()];
                if let Some(displacements) = self.displacements {
                    displacements.fill(first, moved);
                }
                for ((out, &node), &mut moved) in out.iter_mut().zip(nodes).zip(moved) {
                    *out = of((DVec3::from(node) - self.origin).as_vec3() + scale * moved);
                }
            });
        all
    }

    /// Clears the flags of the elements whose centre and part fail a test.
    pub fn keep_centres(
        &self,
        scale: f32,
        flags: &mut [bool],
        test: impl Fn(Vec3, usize) -> bool + Sync,
    ) {
        let places = self.of_places(scale, None, Vec3A::ZERO, Vec3A::from);
        for (block, elements) in self.mesh.blocks() {
            let tasks = flags[elements].par_chunks_mut(PER_TASK).enumerate();
            tasks.for_each(|(task, flags)| {
                for (index, flag) in (task * PER_TASK..).zip(flags).filter(|(_, flag)| **flag) {
                    let cell = block.cells.get(index);
                    let sum: Vec3A = cell
                        .corners()
                        .iter()
                        .map(|&node| places[node as usize])
                        .sum();
                    *flag = test(
                        (sum / cell.corners().len() as i32 as f32).into(),
                        block.parts.get(index),
                    );
                }
            });
        }
    }
}
