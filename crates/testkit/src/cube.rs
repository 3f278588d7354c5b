//! The unit cube, square or line in cells of any type. It is distorted, but keeps its outline.

use std::collections::HashMap;
use std::f64::consts::PI;

use fringeview_model::Outline::{
    Hexahedron, Line, Polygon, Pyramid, Quad, Tetrahedron, Triangle, Wedge,
};
use fringeview_model::*;
use glam::DVec3;

use crate::sample::{SampleState, model};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum CellType {
    Listed(Shape),
    /// Their faces have three, four and five corners, and look any way.
    Polyhedra,
    /// Two structured blocks of this dimension, each with its own nodes.
    Grid(usize),
}

impl CellType {
    pub const HEXAHEDRA: Self = Self::Listed(Shape::linear(Hexahedron));

    /// The first are linear lines.
    pub fn all() -> Vec<Self> {
        let outlines = [
            Line,
            Triangle,
            Quad,
            Tetrahedron,
            Pyramid,
            Wedge,
            Hexahedron,
        ];
        let mut shapes = [outlines.map(Shape::linear), outlines.map(Shape::quadratic)].concat();
        let others = [
            (Polygon, 0, 0),
            (Triangle, 1, 1),
            (Quad, 1, 1),
            (Hexahedron, 1, 7),
            (Tetrahedron, 1, 5),
            (Triangle, 2, 1),
            (Tetrahedron, 2, 4),
        ];
        shapes.extend(others.map(|(outline, nodes_per_edge, inner_nodes)| Shape {
            outline,
            nodes_per_edge,
            inner_nodes,
        }));
        let listed = shapes.into_iter().map(Self::Listed);
        listed
            .chain([Self::Polyhedra, Self::Grid(2), Self::Grid(3)])
            .collect()
    }

    pub fn dimension(self) -> usize {
        match self {
            Self::Listed(shape) => shape.outline.dimension(),
            Self::Polyhedra => 3,
            Self::Grid(dimension) => dimension,
        }
    }

    pub fn order(self) -> u8 {
        match self {
            Self::Listed(shape) => shape.nodes_per_edge + 1,
            _ => 1,
        }
    }

    /// Whether they are quads or hexahedra with inner nodes.
    pub fn is_full_box(self) -> bool {
        matches!(
            self,
            Self::Listed(Shape {
                outline: Quad | Hexahedron,
                inner_nodes: 1..,
                ..
            })
        )
    }

    /// Returns a vector without the components that the cells do not span.
    pub fn flattened(self, vector: DVec3) -> DVec3 {
        vector * DVec3::from([0, 1, 2].map(|axis| f64::from(axis < self.dimension())))
    }
}

/// Part 10 is the half at the lower x, and part 20 the other.
#[derive(Debug, Clone, Copy)]
pub struct Cube {
    pub cells: CellType,
    /// It has so many boxes along each side, which are split into the cells.
    pub size: u32,
    pub distortion: f64,
}

/// Gives the points in one place one number.
#[derive(Default)]
struct Nodes {
    places: Vec<DVec3>,
    numbers: HashMap<[i64; 3], u32>,
}

impl Nodes {
    fn at(&mut self, place: DVec3) -> u32 {
        let key = (place * 1e6).round().as_i64vec3().to_array();
        *self.numbers.entry(key).or_insert_with(|| {
            self.places.push(place);
            self.places.len() as u32 - 1
        })
    }
}

impl Cube {
    pub fn new(cells: CellType, size: u32) -> Self {
        Self {
            cells,
            size,
            distortion: 1.0,
        }
    }

    /// It has one state, and no field but its coordinates.
    pub fn model(self) -> Model {
        model(self.mesh(), 2, Vec::new(), vec![SampleState::default()])
    }

    /// It has a state for each way to move the nodes, as the field `displacement`.
    pub fn displaced(self, moves: &[impl Fn(DVec3) -> DVec3]) -> Model {
        let mesh = self.mesh();
        let state = |offset_at: &dyn Fn(DVec3) -> DVec3| {
            let offsets = mesh
                .nodes
                .iter()
                .flat_map(|&node| offset_at(node.into()).to_array());
            SampleState {
                values: vec![vec![Slab::owned(
                    Entities::Run(0..mesh.nodes.len()),
                    offsets.collect(),
                    3,
                )]],
                ..Default::default()
            }
        };
        let states = moves.iter().map(|offset_at| state(offset_at)).collect();
        let field = Field::new(
            "displacement",
            Location::Node,
            ValueType::Vector,
            Precision::Double,
        );
        model(mesh, 2, vec![field], states)
    }

    pub fn mesh(self) -> Mesh {
        let (mut nodes, mut blocks, mut part_nodes) = (Nodes::default(), Vec::new(), Vec::new());
        for (part, along_x) in [0..self.size / 2, self.size / 2..self.size]
            .into_iter()
            .enumerate()
        {
            let [across, up] = [1, 2].map(|axis| {
                if axis < self.cells.dimension() {
                    self.size
                } else {
                    0
                }
            });
            let cells = if let CellType::Grid(_) = self.cells {
                nodes.numbers.clear();
                let first = nodes.places.len();
                for corner in lattice(along_x.start..along_x.end + 1, across + 1, up + 1) {
                    nodes.at(corner);
                }
                part_nodes.push((part as u32, first..nodes.places.len()));
                Cells::Grid {
                    size: [along_x.len() as u32 + 1, across + 1, up + 1],
                    first_node: first as u32,
                }
            } else {
                self.listed_cells(&lattice(along_x, across.max(1), up.max(1)), &mut nodes)
            };
            let kind = ElementKind::of_dimension(self.cells.dimension());
            blocks.push(Block::new(
                kind,
                cells,
                Ids::From(100_000 * part as i64 + 1),
                Membership::All(part as u32),
            ));
        }
        let places = nodes
            .places
            .iter()
            .map(|&place| self.distorted(place / f64::from(self.size)).to_array());
        let mut mesh = Mesh::new(places.collect(), Ids::From(1), blocks, 2).unwrap();
        mesh.part_nodes = part_nodes;
        mesh
    }

    /// Each coordinate stays where it is 0 or 1.
    fn distorted(self, place: DVec3) -> DVec3 {
        let bulge = place.map(|along| along * (1.0 - along));
        let waves = DVec3::new(
            PI * place.y + 2.0 * place.z,
            2.0 * place.x - place.z + 1.0,
            3.0 * place.x + place.y,
        )
        .map(f64::cos);
        place + 0.25 * self.distortion * bulge * waves
    }

    fn listed_cells(self, origins: &[DVec3], nodes: &mut Nodes) -> Cells {
        let (mut listed, mut starts) = (Vec::new(), vec![0]);
        let rings = match self.cells {
            CellType::Listed(shape) => cells_of_box(shape),
            _ => faces_of_box(),
        };
        for &origin in origins {
            for ring in &rings {
                listed.extend(ring.iter().map(|&place| nodes.at(origin + place)));
                starts.push(listed.len() as u32);
            }
        }
        match self.cells {
            CellType::Listed(shape) if shape.outline == Polygon => Cells::Mixed {
                shapes: vec![shape; starts.len() - 1],
                starts,
                nodes: listed,
            },
            CellType::Listed(shape) => Cells::Uniform {
                shape,
                nodes: listed,
            },
            _ => Cells::Polyhedra {
                cell_starts: (0..starts.len() as u32).step_by(rings.len()).collect(),
                face_starts: starts,
                nodes: listed,
            },
        }
    }
}

fn lattice(along_x: std::ops::Range<u32>, across: u32, up: u32) -> Vec<DVec3> {
    let rows = (0..up).flat_map(|z| (0..across).map(move |y| (y, z)));
    rows.flat_map(|(y, z)| {
        along_x
            .clone()
            .map(move |x| glam::UVec3::new(x, y, z).as_dvec3())
    })
    .collect()
}

/// Returns points of a box: its corners, then its middle, then the middles of its edges along x.
#[rustfmt::skip]
fn points(numbers: &[u8]) -> Vec<DVec3> {
    let all = [
        [0., 0., 0.], [1., 0., 0.], [1., 1., 0.], [0., 1., 0.],
        [0., 0., 1.], [1., 0., 1.], [1., 1., 1.], [0., 1., 1.],
        [0.5, 0.5, 0.5], [0.5, 0., 0.], [0.5, 1., 0.], [0.5, 0., 1.], [0.5, 1., 1.],
    ];
    numbers.iter().map(|&number| all[usize::from(number)].into()).collect()
}

#[rustfmt::skip]
fn faces_of_box() -> Vec<Vec<DVec3>> {
    let faces: [&[u8]; 10] = [
        &[0, 3, 7, 4], &[1, 2, 6, 5],
        &[0, 9, 4], &[9, 1, 5, 11, 4], &[3, 10, 7], &[10, 2, 6, 12, 7],
        &[0, 9, 10, 3], &[9, 1, 2, 10], &[4, 11, 12, 7], &[11, 5, 6, 12],
    ];
    faces.map(points).into()
}

fn cells_of_box(shape: Shape) -> Vec<Vec<DVec3>> {
    let corners: Vec<Vec<u8>> = match shape.outline {
        Triangle => vec![vec![0, 1, 2], vec![0, 2, 3]],
        Polygon => vec![vec![0, 9, 3], vec![9, 1, 2, 10, 3]],
        Tetrahedron => [1, 2, 3, 7, 4, 5, 1]
            .windows(2)
            .map(|pair| vec![0, pair[0], pair[1], 6])
            .collect(),
        Pyramid => Hexahedron
            .faces()
            .iter()
            .map(|face| [face, &[8][..]].concat())
            .collect(),
        Wedge => vec![vec![0, 1, 2, 4, 5, 6], vec![0, 2, 3, 4, 6, 7]],
        outline => vec![(0..outline.corner_count() as u8).collect()],
    };
    corners
        .iter()
        .map(|corners| with_further_nodes(shape, points(corners)))
        .collect()
}

fn with_further_nodes(shape: Shape, corners: Vec<DVec3>) -> Vec<DVec3> {
    let (mut nodes, order) = (corners.clone(), f64::from(shape.nodes_per_edge + 1));
    for &[from, to] in shape.outline.edges() {
        let [from, to] = [from, to].map(|end| corners[usize::from(end)]);
        nodes.extend((1..=shape.nodes_per_edge).map(|step| from.lerp(to, f64::from(step) / order)));
    }
    let middle = |some: &[u8]| {
        some.iter()
            .map(|&corner| corners[usize::from(corner)])
            .sum::<DVec3>()
            / some.len() as f64
    };
    let whole = Vec::from_iter(0..corners.len() as u8);
    let mut middles: Vec<DVec3> = shape
        .outline
        .faces()
        .iter()
        .copied()
        .chain([&whole[..]])
        .map(middle)
        .collect();
    middles.truncate(shape.inner_nodes.into());
    nodes.extend(middles.into_iter().rev());
    nodes
}

/// Returns one polyhedron: a block of 3 × 3 × 1 with a slot from (1, 1) to (2, 3), which holds the
/// mean of its nodes.
pub fn channel() -> Model {
    let outline = [
        [0., 0.],
        [3., 0.],
        [3., 3.],
        [2., 3.],
        [2., 1.],
        [1., 1.],
        [1., 3.],
        [0., 3.],
    ];
    let places = [0.0, 1.0]
        .into_iter()
        .flat_map(|z| outline.map(|[x, y]| [x, y, z]))
        .collect();
    let mut faces = vec![Vec::from_iter(0..8), Vec::from_iter(8..16)];
    faces.extend((0..8).map(|from| vec![from, (from + 1) % 8, (from + 1) % 8 + 8, from + 8]));
    let face_starts = [0, 8].into_iter().chain((16..=48).step_by(4)).collect();
    let cells = Cells::Polyhedra {
        cell_starts: vec![0, 10],
        face_starts,
        nodes: faces.concat(),
    };
    let block = Block::new(ElementKind::Solid, cells, Ids::From(1), Membership::All(0));
    model(
        Mesh::new(places, Ids::From(1), vec![block], 1).unwrap(),
        1,
        Vec::new(),
        vec![SampleState::default()],
    )
}
