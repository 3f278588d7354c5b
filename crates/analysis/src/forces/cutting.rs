//! Which elements a plane cuts in one state, and where.

use fringeview_model::{ElementKind, Mesh, Model, Result};
use glam::{DAffine3, DVec3};
use rayon::prelude::*;

use super::{CuttingPlane, PlaneMotion};
use crate::places::Places;
use crate::spatial::SectionPlane;
use crate::{Axes, Selected};

pub(super) struct Cutting<'a> {
    pub state: usize,
    pub mesh: &'a Mesh,
    pub places: Vec<DVec3>,
    /// It is NaN where the nodes that carry the plane are lost.
    pub normal: DVec3,
    pub elements: Vec<usize>,
    /// Whether particles that count lie on both sides.
    pub parts_particles: bool,
    is_warped: bool,
    /// Each node's height above the plane.
    heights: Vec<f64>,
    /// Nodes in the plane count as above it or as below, so that a face in it is cut once.
    is_level_above: bool,
}

/// A point on an element's edge.
#[derive(Clone, Copy)]
pub(super) struct Crossing {
    pub at: DVec3,
    /// The edge's ends, as places in the element's list of nodes.
    pub ends: [usize; 2],
    /// How far along the edge it is.
    pub share: f64,
}

/// Returns what takes the undeformed mesh to where a plane's nodes have carried it in a state.
fn carriage(motion: PlaneMotion, mesh: &Mesh, places: &[DVec3]) -> DAffine3 {
    let PlaneMotion::Nodes(nodes) = motion else {
        return DAffine3::IDENTITY;
    };
    let resting = Axes::Nodes(nodes).carried(mesh, |node| mesh.nodes[node].into());
    let riding = Axes::Nodes(nodes).carried(mesh, |node| places[node]);
    match (resting, riding) {
        (Ok(resting), Ok(riding)) => riding * resting.inverse(),
        _ => DAffine3::NAN,
    }
}

impl<'a> Cutting<'a> {
    pub fn new(model: &Model, selected: &'a Selected, plane: &CuttingPlane) -> Result<Self> {
        let mesh = &*selected.mesh;
        let places = Places::of(model, selected.state, mesh)?.all();
        let carriage = carriage(plane.motion, mesh, &places);
        let normal = carriage.transform_vector3(plane.normal);
        let offset = normal.dot(carriage.transform_point3(plane.offset * plane.normal));
        let is_warped = plane.motion == PlaneMotion::Material;
        let height_of = |node: usize| {
            let place = if is_warped {
                mesh.nodes[node].into()
            } else {
                places[node]
            };
            SectionPlane { normal, offset }.height_of(place)
        };
        let mut cutting = Self {
            state: selected.state,
            mesh,
            heights: (0..places.len()).into_par_iter().map(height_of).collect(),
            places,
            normal,
            elements: Vec::new(),
            parts_particles: false,
            is_warped,
            is_level_above: false,
        };
        let counts = selected.elements();
        cutting.find_elements(&counts);
        if cutting.elements.is_empty() {
            // The plane may lie on the last face of the selection.
            cutting.is_level_above = true;
            cutting.find_elements(&counts);
        }
        Ok(cutting)
    }

    fn find_elements(&mut self, counts: &[bool]) {
        for (block, range) in self.mesh.blocks().filter(|(block, _)| !block.auxiliary) {
            let counted = range
                .clone()
                .into_par_iter()
                .filter(|&element| counts[element]);
            let cell = |element: usize| block.cells.get(element - range.start);
            if block.kind == ElementKind::Point {
                let nodes: Vec<u32> = counted
                    .filter_map(|point| cell(point).nodes.first().copied())
                    .collect();
                self.parts_particles |= self.separates(&nodes);
            } else {
                let cut: Vec<usize> = counted
                    .filter(|&element| self.separates(cell(element).corners()))
                    .collect();
                self.elements.extend(cut);
            }
        }
    }

    fn is_above(&self, node: u32) -> bool {
        let height = self.heights[node as usize];
        height > 0.0 || self.is_level_above && height == 0.0
    }

    fn separates(&self, nodes: &[u32]) -> bool {
        let above = nodes.iter().filter(|&&node| self.is_above(node)).count();
        let is_lost = |&node: &u32| self.heights[node as usize].is_nan();
        above > 0 && above < nodes.len() && !nodes.iter().any(is_lost)
    }

    pub fn place(&self, node: u32) -> DVec3 {
        self.places[node as usize]
    }

    /// Returns a direction that leads through an element to the side above the cut.
    pub fn upwards(&self, corners: &[u32]) -> DVec3 {
        if !self.is_warped {
            return self.normal;
        }
        let middle_of = |side: bool| {
            let nodes = corners.iter().filter(|&&node| self.is_above(node) == side);
            nodes.clone().map(|&node| self.place(node)).sum::<DVec3>() / nodes.count() as f64
        };
        middle_of(true) - middle_of(false)
    }

    pub fn crossing(&self, nodes: &[u32], ends: [usize; 2]) -> Option<Crossing> {
        let [from, to] = ends.map(|end| nodes[end]);
        if self.is_above(from) == self.is_above(to) {
            return None;
        }
        let (start, finish) = (self.heights[from as usize], self.heights[to as usize]);
        let share = start / (start - finish);
        Some(Crossing {
            at: self.place(from).lerp(self.place(to), share),
            ends,
            share,
        })
    }

    /// Returns where the cut crosses a face, whose corners are places in `nodes`.
    pub fn segments(&self, nodes: &[u32], face: &[usize]) -> Vec<[Crossing; 2]> {
        let side = |corner: usize| [face[corner], face[(corner + 1) % face.len()]];
        let crossings: Vec<Crossing> = (0..face.len())
            .filter_map(|corner| self.crossing(nodes, side(corner)))
            .collect();
        crossings.as_chunks().0.to_vec()
    }
}
