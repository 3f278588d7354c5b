//! The demo's mesh. The beam lies along x, centred, with its underside at z = 0.

use std::f64::consts::TAU;

use fringeview_model::Part;
use glam::{DVec3, dvec3};

use crate::lsdyna::demo::writer::{ElementRecord, Root};
use crate::lsdyna::header::control::Class;

pub(super) const CELL: f64 = 20.0;
pub(super) const CELLS: [usize; 3] = [100, 10, 14];
pub(super) const DEPTH: f64 = CELLS[2] as f64 * CELL;
pub(super) const HALF_WIDTH: f64 = CELLS[1] as f64 * CELL / 2.0;
pub(super) const HALF_SPAN: f64 = 840.0;
/// This many cells lie between a face of the concrete and the reinforcement.
pub(super) const COVER: usize = 2;
/// The height of the impactor's tip before it falls.
pub(super) const TIP: f64 = DEPTH + 20.0;
pub(super) const IMPACTOR_HEIGHT: f64 = 340.0;
pub(super) const PLATE_THICKNESS: f64 = 12.0;
const IMPACTOR_RADIUS: f64 = 85.0;
const ROLLER_RADIUS: f64 = 40.0;

/// The parts, in the file's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Component {
    Concrete,
    Impactor,
    BottomBars,
    TopBars,
    Stirrups,
    Plates,
    Rollers,
    Pedestals,
}

impl Component {
    pub const ALL: [Self; 8] = [
        Self::Concrete,
        Self::Impactor,
        Self::BottomBars,
        Self::TopBars,
        Self::Stirrups,
        Self::Plates,
        Self::Rollers,
        Self::Pedestals,
    ];

    pub fn part(self) -> Part {
        let (id, name) = match self {
            Self::Concrete => (1, "Concrete beam"),
            Self::Impactor => (2, "Impactor"),
            Self::BottomBars => (11, "Bottom bars"),
            Self::TopBars => (12, "Top bars"),
            Self::Stirrups => (13, "Stirrups"),
            Self::Plates => (21, "Bearing plates"),
            Self::Rollers => (22, "Rollers"),
            Self::Pedestals => (23, "Pedestals"),
        };
        Part {
            id,
            name: name.into(),
        }
    }
}

pub(super) struct TestRig {
    pub root: Root,
    /// Says what each node moves with.
    pub node_components: Vec<Component>,
}

impl TestRig {
    pub fn build(root: Root) -> Self {
        let root = Root {
            parts: Component::ALL.map(Component::part).to_vec(),
            ..root
        };
        let mut rig = Self {
            root,
            node_components: Vec::new(),
        };
        let size = DVec3::from(CELLS.map(|cells| cells as f64 * CELL));
        let concrete_node = rig.add_block(Component::Concrete, CELLS, |unit| {
            (unit - dvec3(0.5, 0.5, 0.0)) * size
        });
        rig.add_reinforcement(concrete_node);
        let _ = rig.add_block(Component::Impactor, [10, 10, 14], impactor_point);
        rig.add_support(-HALF_SPAN);
        rig.add_support(HALF_SPAN);
        rig
    }

    pub fn at(&self, node: usize) -> DVec3 {
        self.root.nodes[node].1.into()
    }

    pub fn nearest_node(&self, component: Component, place: DVec3) -> usize {
        let distance = |&node: &usize| self.at(node).distance(place);
        (0..self.root.nodes.len())
            .filter(|&node| self.node_components[node] == component)
            .min_by(|one, other| distance(one).total_cmp(&distance(other)))
            .unwrap_or_default()
    }

    pub fn centre(&self, element: &ElementRecord) -> DVec3 {
        // A beam's third node only orients it.
        let corners = if element.nodes.len() == 3 {
            &element.nodes[..2]
        } else {
            &element.nodes
        };
        corners.iter().map(|&node| self.at(node)).sum::<DVec3>() / corners.len() as f64
    }

    /// Nodes at one place are one node, from `first` on.
    fn shared_node(&mut self, component: Component, first: usize, position: DVec3) -> usize {
        let known =
            (first..self.root.nodes.len()).find(|&node| self.at(node).abs_diff_eq(position, 1e-6));
        known.unwrap_or_else(|| self.add_node(component, position))
    }

    fn add_node(&mut self, component: Component, position: DVec3) -> usize {
        self.node_components.push(component);
        self.root
            .nodes
            .push((self.node_components.len() as i64, position.into()));
        self.node_components.len() - 1
    }

    fn add_element(&mut self, class: Class, component: Component, nodes: &[usize]) {
        let elements = &mut self.root.elements[class];
        let id = (100_000 * class as usize + elements.len() + 1) as i64;
        elements.push(ElementRecord {
            id,
            nodes: nodes.to_vec(),
            part: component as usize,
        });
    }

    /// Adds solids that fill the image of the unit cube. Returns the node at each place of the
    /// grid.
    fn add_block<Shape: Fn(DVec3) -> DVec3>(
        &mut self,
        component: Component,
        cells: [usize; 3],
        shape: Shape,
    ) -> impl Fn([usize; 3]) -> usize + use<Shape> {
        let first = self.root.nodes.len();
        let node =
            move |[i, j, k]: [usize; 3]| first + (k * (cells[1] + 1) + j) * (cells[0] + 1) + i;
        for place in grid(cells.map(|cells| cells + 1)) {
            self.add_node(
                component,
                shape(DVec3::from(
                    [0, 1, 2].map(|axis| place[axis] as f64 / cells[axis] as f64),
                )),
            );
        }
        for [i, j, k] in grid(cells) {
            let face = |k| [[i, j, k], [i + 1, j, k], [i + 1, j + 1, k], [i, j + 1, k]].map(node);
            self.add_element(Class::Solid, component, &[face(k), face(k + 1)].concat());
        }
        node
    }

    /// Adds shells that cover the image of the unit square, joined to the nodes from `first` on.
    fn add_sheet(
        &mut self,
        component: Component,
        first: usize,
        cells: [usize; 2],
        shape: impl Fn(f64, f64) -> DVec3,
    ) {
        let point =
            |[i, j, _]: [usize; 3]| shape(i as f64 / cells[0] as f64, j as f64 / cells[1] as f64);
        let nodes: Vec<usize> = grid([cells[0] + 1, cells[1] + 1, 1])
            .map(|place| self.shared_node(component, first, point(place)))
            .collect();
        for [i, j, _] in grid([cells[0], cells[1], 1]) {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]]
                .map(|[i, j]| nodes[j * (cells[0] + 1) + i]);
            self.add_element(Class::Shell, component, &corners);
        }
    }

    /// The bars share the concrete's nodes.
    fn add_reinforcement(&mut self, node: impl Fn([usize; 3]) -> usize) {
        let [length, width, depth] = CELLS;
        let (near, far, top) = (COVER, width - COVER, depth - COVER);
        let mut add_run = |component, from: [usize; 3], axis: usize, cells: usize| {
            let place = |step| {
                node([0, 1, 2].map(|other| from[other] + if other == axis { step } else { 0 }))
            };
            for step in 0..cells {
                self.add_element(Class::Beam, component, &[place(step), place(step + 1), 0]);
            }
        };
        for j in (near..=far).step_by(2) {
            add_run(
                Component::BottomBars,
                [COVER, j, COVER],
                0,
                length - 2 * COVER,
            );
        }
        for j in [near, far] {
            add_run(Component::TopBars, [COVER, j, top], 0, length - 2 * COVER);
        }
        for i in (5..length).step_by(6) {
            for k in [COVER, top] {
                add_run(Component::Stirrups, [i, near, k], 1, far - near);
            }
            for j in [near, far] {
                add_run(Component::Stirrups, [i, j, COVER], 2, top - COVER);
            }
        }
    }

    /// Adds a plate under the beam, on a roller, on a pedestal.
    fn add_support(&mut self, x: f64) {
        let across = |half: f64, unit: f64| half * (2.0 * unit - 1.0);
        let first = self.root.nodes.len();
        let plate = |u, v| {
            dvec3(
                x + across(60.0, u),
                across(HALF_WIDTH + CELL, v),
                -PLATE_THICKNESS / 2.0,
            )
        };
        self.add_sheet(Component::Plates, first, [6, 12], plate);

        let first = self.root.nodes.len();
        let (half_length, axis) = (HALF_WIDTH + 2.0 * CELL, -PLATE_THICKNESS - ROLLER_RADIUS);
        let roller = |turn: f64, radius: f64, y| {
            let (sin, cos) = (TAU * turn).sin_cos();
            dvec3(
                x + ROLLER_RADIUS * radius * sin,
                y,
                axis + ROLLER_RADIUS * radius * cos,
            )
        };
        self.add_sheet(Component::Rollers, first, [24, 14], |u, v| {
            roller(u, 1.0, across(half_length, v))
        });
        self.add_sheet(Component::Rollers, first, [24, 2], |u, v| {
            roller(u, 1.0 - v, half_length)
        });
        self.add_sheet(Component::Rollers, first, [24, 2], |u, v| {
            roller(-u, 1.0 - v, -half_length)
        });

        let first = self.root.nodes.len();
        let (half, cells) = (dvec3(100.0, HALF_WIDTH + 3.0 * CELL, 60.0), [5, 8, 3]);
        let centre = dvec3(x, 0.0, axis - ROLLER_RADIUS - half.z);
        for (normal, side) in [0, 1, 2]
            .into_iter()
            .flat_map(|normal| [(normal, -1.0), (normal, 1.0)])
        {
            let (a, b) = ((normal + 1) % 3, (normal + 2) % 3);
            let face = |u, v| {
                centre
                    + half
                        * (side * (DVec3::AXES[normal] + across(1.0, u) * DVec3::AXES[a])
                            + across(1.0, v) * DVec3::AXES[b])
            };
            self.add_sheet(Component::Pedestals, first, [cells[a], cells[b]], face);
        }
    }
}

/// Returns every place of a grid, the first index fastest.
fn grid(size: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
    (0..size.iter().product())
        .map(move |n: usize| [n % size[0], n / size[0] % size[1], n / (size[0] * size[1])])
}

/// Maps the unit cube onto an upright cylinder with a rounded nose.
fn impactor_point(unit: DVec3) -> DVec3 {
    const NOSE_RADIUS: f64 = 110.0;
    let (u, v) = (2.0 * unit.x - 1.0, 2.0 * unit.y - 1.0);
    let disc = IMPACTOR_RADIUS
        * dvec3(
            u * (1.0 - v * v / 2.0).sqrt(),
            v * (1.0 - u * u / 2.0).sqrt(),
            0.0,
        );
    let nose = NOSE_RADIUS - (NOSE_RADIUS * NOSE_RADIUS - disc.length_squared()).sqrt();
    disc.with_z(TIP + nose + unit.z * (IMPACTOR_HEIGHT - nose))
}
