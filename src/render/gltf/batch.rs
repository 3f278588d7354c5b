//! Triangles or lines of one finish, on vertices that they share.

use std::collections::BTreeMap;

use fringeview_view::Rgb;
use glam::Vec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::piece::Vertex;

/// What decides a batch's material and its attributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Finish {
    pub form: Form,
    pub paint: Paint,
    pub is_clear: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Form {
    /// They have no normals, so a viewer works those out.
    FlatFaces,
    SmoothFaces,
    Lines,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Paint {
    Fringe,
    Plain(Rgb),
    /// It darkens what lies under it.
    MeshLine,
}

pub(super) type Batches = BTreeMap<Finish, Batch>;

#[derive(Default)]
pub(super) struct Batch {
    pub vertices: Vec<Vertex>,
    /// There are three for each triangle, or two for each line.
    pub indices: Vec<u32>,
}

impl Batch {
    pub fn append(&mut self, mut other: Self) {
        let first = self.vertices.len() as u32;
        self.indices
            .extend(other.indices.iter().map(|index| first + index));
        self.vertices.append(&mut other.vertices);
    }
}

/// A batch that still knows which vertices and lines it has.
#[derive(Default)]
pub(super) struct OpenBatch {
    pub batch: Batch,
    known_vertices: FxHashMap<[u32; 7], u32>,
    known_lines: FxHashSet<[u32; 2]>,
}

impl OpenBatch {
    pub fn add_line(&mut self, ends: [Vertex; 2]) {
        let [from, to] = ends.map(|end| self.index_of(end));
        if from != to && self.known_lines.insert([from.min(to), from.max(to)]) {
            self.batch.indices.extend([from, to]);
        }
    }

    pub fn add_flat_polygon(&mut self, polygon: &[Vertex]) {
        for side in polygon.windows(2).skip(1) {
            let corners = [polygon[0], side[0], side[1]];
            if facing(corners).is_some() {
                self.add_triangle(corners);
            }
        }
    }

    /// A viewer turns the normals round on the back of a face, so they must agree with its front.
    pub fn add_smooth_polygon(&mut self, polygon: &[Vertex]) {
        for side in polygon.windows(2).skip(1) {
            let mut corners = [polygon[0], side[0], side[1]];
            let Some(facing) = facing(corners) else {
                continue;
            };
            for corner in &mut corners {
                let normal = corner.normal.try_normalize().unwrap_or(facing);
                corner.normal = normal * normal.dot(facing).signum();
            }
            self.add_triangle(corners);
        }
    }

    fn add_triangle(&mut self, corners: [Vertex; 3]) {
        let indices = corners.map(|corner| self.index_of(corner));
        self.batch.indices.extend(indices);
    }

    fn index_of(&mut self, vertex: Vertex) -> u32 {
        let vertices = &mut self.batch.vertices;
        let known = self.known_vertices.entry(bytemuck::cast(vertex));
        *known.or_insert_with(|| {
            vertices.push(vertex);
            vertices.len() as u32 - 1
        })
    }
}

/// Returns a triangle's normal, unless it has no area.
fn facing(corners: [Vertex; 3]) -> Option<Vec3> {
    let [a, b, c] = corners.map(|corner| corner.place.as_dvec3());
    Some((b - a).cross(c - a).try_normalize()?.as_vec3())
}
