//! The faces of solids and the edges of shells: those on a boundary, and those at one index of a
//! structured block.

use std::fmt;
use std::str::FromStr;

use fringeview_model::{Cell, Cells, Error, Mesh, Model, Outline, Result};
use glam::DVec3;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::domain::{CELLS_PER_TASK, Domain};

const INDEX_NAMES: [&str; 3] = ["i", "j", "k"];

/// Places in a cell's list of nodes.
pub(super) type Ring = SmallVec<[usize; 8]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    pub element: u32,
    /// Its place among the faces of a solid, or the edges of a shell.
    pub number: u32,
}

/// Returns the nodes along an edge, from one corner to the other.
pub(super) fn along_edge(cell: &Cell, [from, to]: [u8; 2]) -> Ring {
    let (outline, per_edge) = (cell.shape.outline, usize::from(cell.shape.nodes_per_edge));
    let mut nodes = Ring::from_slice(&[from.into()]);
    for (number, &edge) in outline.edges().iter().enumerate().filter(|_| per_edge > 0) {
        let between = (0..per_edge).map(|step| outline.corner_count() + number * per_edge + step);
        if edge == [from, to] {
            nodes.extend(between);
        } else if edge == [to, from] {
            nodes.extend(between.rev());
        }
    }
    nodes.push(to.into());
    nodes
}

/// Returns the nodes around each face of a solid, or around a shell.
pub(super) fn rings(cell: &Cell) -> Vec<Ring> {
    let around = |face: &&[u8]| {
        let edges = (0..face.len()).map(|corner| [face[corner], face[(corner + 1) % face.len()]]);
        edges
            .flat_map(|edge| along_edge(cell, edge).into_iter().skip(1))
            .collect()
    };
    match cell.shape.outline {
        Outline::Polygon => vec![(0..cell.nodes.len()).collect()],
        Outline::Polyhedron => (0..cell.face_count())
            .map(|face| cell.places_of_face(face).collect())
            .collect(),
        outline => outline.faces().iter().map(around).collect(),
    }
}

/// Returns the nodes along each edge. A polyhedron lists each of its edges twice.
pub(super) fn edges(cell: &Cell) -> Vec<Ring> {
    let outline = cell.shape.outline;
    if outline.corner_count() > 0 {
        return outline
            .edges()
            .iter()
            .map(|&edge| along_edge(cell, edge))
            .collect();
    }
    let sides_of = |ring: Ring| {
        (0..ring.len())
            .map(move |side| Ring::from_slice(&[ring[side], ring[(side + 1) % ring.len()]]))
    };
    rings(cell).into_iter().flat_map(sides_of).collect()
}

/// Is the same for the nodes of two blocks or parts that lie in one place.
pub(super) fn place_key(place: DVec3) -> [u64; 3] {
    // Adding zero takes the sign off a zero.
    (place + 0.0).to_array().map(f64::to_bits)
}

/// Returns the sides that no other of the elements has. Sides go by where their corners are, so
/// the seam between two blocks is no boundary.
pub(super) fn open_sides(domain: &Domain, elements: &[u32]) -> Vec<Side> {
    let keys_of = |&element: &u32| {
        let cell = domain.cell(element);
        let hash_of = |&node: &u32| hash(domain.places[node as usize]);
        let hashes: SmallVec<[u64; 8]> = cell.corners().iter().map(hash_of).collect();
        let key = |corners: &mut dyn Iterator<Item = usize>| {
            let mut distinct: SmallVec<[u64; 8]> = corners.map(|corner| hashes[corner]).collect();
            distinct.sort_unstable();
            distinct.dedup();
            distinct.into_iter().fold(0, u64::wrapping_add)
        };
        let keys: SmallVec<[u64; 6]> = match cell.shape.outline {
            Outline::Polyhedron => rings(&cell)
                .into_iter()
                .map(|ring| key(&mut ring.into_iter()))
                .collect(),
            outline if outline.dimension() == 3 => outline
                .faces()
                .iter()
                .map(|face| key(&mut face.iter().map(|&corner| corner.into())))
                .collect(),
            _ => (0..hashes.len())
                .map(|side| key(&mut [side, (side + 1) % hashes.len()].into_iter()))
                .collect(),
        };
        keys.into_iter()
            .zip(0..)
            .map(move |(key, number)| (key, Side { element, number }))
    };
    let mut sides: Vec<(u64, Side)> = elements
        .par_iter()
        .with_min_len(CELLS_PER_TASK)
        .flat_map_iter(keys_of)
        .collect();
    sides.par_sort_unstable_by_key(|&(key, _)| key);
    let alike = sides.chunk_by(|one, next| one.0 == next.0);
    let mut open: Vec<Side> = alike
        .filter(|sides| sides.len() == 1)
        .map(|sides| sides[0].1)
        .collect();
    open.sort_unstable();
    open
}

/// Counts the elements whose corners lie just where another's do.
pub(super) fn count_copies(domain: &Domain, elements: &[u32]) -> usize {
    let key = |&element: &u32| {
        let cell = domain.cell(element);
        cell.corners()
            .iter()
            .map(|&node| hash(domain.places[node as usize]))
            .fold(0, u64::wrapping_add)
    };
    let mut keys: Vec<u64> = elements
        .par_iter()
        .with_min_len(CELLS_PER_TASK)
        .map(key)
        .collect();
    keys.par_sort_unstable();
    keys.windows(2).filter(|pair| pair[0] == pair[1]).count()
}

fn hash(place: DVec3) -> u64 {
    let stir = |bits: u64| (bits ^ bits >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    place_key(place)
        .into_iter()
        .fold(1, |hash, bits| stir(stir(stir(hash ^ bits))))
}

/// The nodes of structured blocks that share one index: a surface, or in a flat block a line.
///
/// It is written `k=1`, `k=last` or `2:k=1`, with the part's id before the colon.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct GridSurface {
    /// Without one, every block that has the index takes part.
    pub part: Option<i64>,
    /// 0, 1 and 2 stand for i, j and k.
    pub axis: usize,
    /// It counts from 1. Without one, each block's last is meant.
    pub index: Option<u32>,
}

/// Returns the index of each part that is a structured block, with its numbers of nodes.
pub fn structured_parts(mesh: &Mesh) -> Vec<(usize, [u32; 3])> {
    let grids = mesh
        .blocks()
        .filter_map(|(block, elements)| match block.cells {
            Cells::Grid { size, .. } if !elements.is_empty() && dimension_of(size) > 1 => {
                Some((block.parts.get(0), size))
            }
            _ => None,
        });
    grids.collect()
}

fn dimension_of(size: [u32; 3]) -> usize {
    size.iter().filter(|&&nodes| nodes > 1).count()
}

impl Side {
    /// Returns the nodes around a face, or along an edge.
    pub fn nodes(self, mesh: &Mesh) -> Vec<u32> {
        let cell = mesh.element(self.element as usize).cell();
        let sides = if cell.shape.outline.dimension() == 3 {
            rings(&cell)
        } else {
            edges(&cell)
        };
        sides[self.number as usize]
            .iter()
            .map(|&place| cell.nodes[place])
            .collect()
    }
}

impl GridSurface {
    /// Each side looks towards the rising index, but at the first index out of its block.
    pub fn sides(self, model: &Model, mesh: &Mesh) -> Result<Vec<Side>> {
        let part = self.part.map(|id| model.find_part(id)).transpose()?;
        let is_meant = |own: usize| part.is_none_or(|part| part == own);
        let mut sides = Vec::new();
        for (block, elements) in mesh.blocks() {
            if let Cells::Grid { size, .. } = block.cells
                && !elements.is_empty()
                && is_meant(block.parts.get(0))
            {
                sides.extend(self.sides_in(size, elements.start as u32));
            }
        }
        if !sides.is_empty() {
            return Ok(sides);
        }
        let cause = match structured_parts(mesh)
            .into_iter()
            .find(|&(own, _)| is_meant(own))
        {
            Some((part, [i, j, k])) => {
                format!("part {} has {i} × {j} × {k} nodes", model.parts()[part].id)
            }
            None if part.is_some() => "that part is no structured block".into(),
            None => "no part is a structured block".into(),
        };
        Err(Error::request_of(
            model.path(),
            format!("there is no {self}: {cause}"),
        ))
    }

    fn sides_in(self, size: [u32; 3], first_element: u32) -> Vec<Side> {
        let (axis, last) = (self.axis, size[self.axis]);
        let index = self.index.unwrap_or(last);
        if last < 2 || index > last || dimension_of(size) < 2 {
            return Vec::new();
        }
        let own_axis = size[..axis].iter().filter(|&&nodes| nodes > 1).count();
        let numbers = match dimension_of(size) {
            3 => [[0, 1], [2, 3], [4, 5]][own_axis],
            _ => [[3, 1], [0, 2]][own_axis],
        };
        let (layer, number) = if index == 1 {
            (0, numbers[0])
        } else {
            (index - 2, numbers[1])
        };
        let cells = size.map(|nodes| (nodes - 1).max(1));
        let (below, above): (u32, u32) = (
            cells[..axis].iter().product(),
            cells[axis + 1..].iter().product(),
        );
        let side = |place: u32| Side {
            element: first_element
                + place % below
                + below * (layer + cells[axis] * (place / below)),
            number,
        };
        (0..below * above).map(side).collect()
    }
}

impl fmt::Display for GridSurface {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = self.part.map_or(String::new(), |part| format!("{part}:"));
        let index = self.index.map_or("last".into(), |index| index.to_string());
        write!(formatter, "{part}{}={index}", INDEX_NAMES[self.axis])
    }
}

impl FromStr for GridSurface {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parse = || {
            let (part, rest) = match text.split_once(':') {
                Some((part, rest)) => (Some(part.trim().parse().ok()?), rest),
                None => (None, text),
            };
            let (name, index) = rest.split_once('=')?;
            let axis = INDEX_NAMES
                .iter()
                .position(|known| known.eq_ignore_ascii_case(name.trim()))?;
            let index = match index.trim() {
                "last" => None,
                number => Some(number.parse().ok().filter(|&index| index > 0)?),
            };
            Some(Self { part, axis, index })
        };
        parse()
            .ok_or("expected an index from 1, such as k=1 or j=last, or 2:k=1 for one part".into())
    }
}

impl From<GridSurface> for String {
    fn from(surface: GridSurface) -> Self {
        surface.to_string()
    }
}

impl TryFrom<String> for GridSurface {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}
