//! The outer faces of solids, and all shells, as the triangles of an STL file.

use std::io::{self, Write};
use std::sync::Arc;

use fringeview_analysis::{Adjacency, Primitive, solid_patches, thin_patches};
use fringeview_model::{Cell, ElementKind, Mesh, Outline, Result};
use glam::DVec3;

use super::DeformedShape;
use crate::Encoding;
use crate::notes::{AddIf, Notes};

const HEADER_BYTES: usize = 80;

/// Finds the triangles of one state after another, and keeps what holds for a mesh.
#[derive(Default)]
pub(super) struct Surfaces {
    known: Option<(Arc<Mesh>, Adjacency)>,
}

impl Surfaces {
    /// Returns the nodes of each triangle. Those of solids go anticlockwise from outside.
    pub fn triangles(&mut self, shape: &DeformedShape, notes: &mut Notes) -> Result<Vec<[u32; 3]>> {
        let mesh = &shape.mesh;
        self.known.take_if(|(known, _)| !Arc::ptr_eq(known, mesh));
        let (_, adjacency) = self
            .known
            .get_or_insert_with(|| (mesh.clone(), Adjacency::new(mesh)));
        let mut patches = solid_patches(mesh, adjacency, &shape.kept, false, DVec3::ZERO);
        patches.append(&mut thin_patches(mesh, DVec3::ZERO));
        let mut triangles = Vec::new();
        for patch in patches {
            let primitives = patch.corners.iter().zip(&patch.elements);
            let mut kept = primitives.filter(|(_, element)| shape.kept[**element as usize]);
            if patch.primitive != Primitive::Face {
                let note = "beams and particles have no surface, and are left out";
                notes.add_if(kept.next().is_some(), note);
                continue;
            }
            for (corners, &element) in kept {
                let [a, b, c, d] = corners.map(|vertex| patch.nodes[vertex as usize]);
                for mut nodes in [[a, b, c], [a, c, d]].into_iter().filter(are_distinct) {
                    let cell = mesh.element(element as usize).cell();
                    if patch.kind.has_volume() && faces_inwards(nodes, &cell, mesh) {
                        nodes.swap(1, 2);
                    }
                    triangles.push(nodes);
                }
            }
            notes.add_if(
                patch.kind == ElementKind::Shell
                    && patch.elements.iter().any(|&at| shape.kept[at as usize]),
                "shells are written as their own surface, with no thickness",
            );
        }
        match triangles.len() {
            0 => Err(shape.refusal("nothing that is chosen has a surface, and STL holds no more")),
            count if u32::try_from(count).is_err() => {
                Err(shape.refusal("the surface has more triangles than STL can count"))
            }
            _ => Ok(triangles),
        }
    }
}

fn are_distinct(&[a, b, c]: &[u32; 3]) -> bool {
    a != b && b != c && c != a
}

/// Files hold inverted cells, and a polyhedron's faces may go either way round. The undeformed cell
/// decides, since a crushed one may have no inside left.
fn faces_inwards(triangle: [u32; 3], cell: &Cell, mesh: &Mesh) -> bool {
    let place = |node: u32| DVec3::from(mesh.nodes[node as usize]);
    let corners = cell.corners();
    let centre = corners.iter().copied().map(place).sum::<DVec3>() / corners.len() as f64;
    let volume = |nodes: [u32; 3]| {
        let [a, b, c] = nodes.map(|node| place(node) - centre);
        a.cross(b).dot(c)
    };
    if cell.shape.outline == Outline::Polyhedron {
        return volume(triangle) < 0.0;
    }
    let mut whole = 0.0;
    for face in cell.shape.outline.faces() {
        for side in face[1..].windows(2) {
            whole += volume([face[0], side[0], side[1]].map(|corner| corners[corner as usize]));
        }
    }
    whole < 0.0
}

pub(super) fn write(
    out: &mut dyn Write,
    shape: &DeformedShape,
    triangles: &[[u32; 3]],
    encoding: Encoding,
) -> io::Result<()> {
    // Each has its normal, and then its corners.
    let facets = triangles.iter().map(|nodes| {
        let [a, b, c] = nodes.map(|node| shape.places[node as usize]);
        [(b - a).cross(c - a).normalize_or_zero(), a, b, c].map(|vector| vector.as_vec3())
    });
    match encoding {
        Encoding::Binary => {
            // A header that began with "solid" would pass for text.
            let mut header = format!("Written by fringeview: {}", shape.describe()).into_bytes();
            header.resize(HEADER_BYTES, b' ');
            out.write_all(&header)?;
            out.write_all(&(triangles.len() as u32).to_le_bytes())?;
            for facet in facets {
                let numbers = facet.map(|vector| vector.to_array().map(f32::to_le_bytes));
                out.write_all(numbers.as_flattened().as_flattened())?;
                out.write_all(&[0; 2])?;
            }
            Ok(())
        }
        Encoding::Ascii => {
            let name = format!("state_{}", shape.state);
            writeln!(out, "solid {name}")?;
            for [normal, corners @ ..] in facets {
                let [x, y, z] = normal.to_array();
                writeln!(out, "facet normal {x:e} {y:e} {z:e}\n outer loop")?;
                for [x, y, z] in corners.map(|corner| corner.to_array()) {
                    writeln!(out, "  vertex {x:e} {y:e} {z:e}")?;
                }
                writeln!(out, " endloop\nendfacet")?;
            }
            writeln!(out, "endsolid {name}")
        }
    }
}
