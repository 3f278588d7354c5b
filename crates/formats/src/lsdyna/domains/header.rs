//! What a root file says of each multi-solver domain.

use fringeview_model::Outline::{
    self, Hexahedron, Line, Pyramid, Quad, Tetrahedron, Triangle, Wedge,
};
use fringeview_model::Result;

use super::patch::{MeshLayout, Patch};
use crate::lsdyna::files::cursor::{Cursor, MOST_ENTITIES};
use crate::lsdyna::header::control::{Class, Control};
use crate::lsdyna::mesh::lookup::Lookup;

pub(super) const WHAT: &str = "a multi-solver domain";
const MOST_POINTS: usize = 1000;
const VOLUME_SHAPES: &[Outline] = &[Tetrahedron, Pyramid, Wedge, Hexahedron];

/// Says how a domain's block in the root file is laid out.
#[derive(Clone, Copy)]
enum Form {
    /// Values on the structure's elements, at integration points or not.
    Elements(Class, bool),
    Nodes,
    Air,
    Grid,
    Boundary,
    Cese(Outline),
    /// The flag says whether the user's ids of the elements follow.
    Dual(Outline, bool),
    /// The mesh comes with each state. The root may list the ids of the first.
    Changing(MeshLayout, bool),
}

/// Returns the name of a domain's parts, and its form. Fields are named after the first.
fn kind(id: i64) -> Option<(&'static str, Form)> {
    let changing = |mesh_layout| Form::Changing(mesh_layout, false);
    let cells = |shapes| {
        changing(MeshLayout::Shapes {
            shapes,
            on_elements: true,
        })
    };
    Some(match id {
        2 => ("CESE", Form::Cese(Hexahedron)),
        29 | 31 => ("CESE", Form::Cese(Quad)),
        28 => ("CESE surface", Form::Cese(Quad)),
        30 | 32 => ("CESE surface", Form::Cese(Line)),
        6..=8 => (
            "EM points",
            Form::Elements(Class::ALL[id as usize - 6], true),
        ),
        9..=11 => ("EM", Form::Elements(Class::ALL[id as usize - 9], false)),
        // Past the manual's list of ids; a real file has it.
        47 => ("EM points", Form::Elements(Class::Beam, true)),
        12 => ("EM air", Form::Air),
        13 => ("EM air grid", Form::Grid),
        14 => ("EM BEM", Form::Boundary),
        23 => ("EM nodal", Form::Nodes),
        15 => (
            "ICFD",
            changing(MeshLayout::Shapes {
                shapes: VOLUME_SHAPES,
                on_elements: false,
            }),
        ),
        16 => ("ICFD surface", changing(MeshLayout::OnVolume(Quad))),
        17 => ("Particle", changing(MeshLayout::Particles)),
        18 => ("CESE", cells(VOLUME_SHAPES)),
        24 | 26 => ("CESE", cells(&[Triangle, Quad])),
        19 => ("CESE surface", changing(MeshLayout::OnVolume(Quad))),
        25 | 27 => ("CESE surface", changing(MeshLayout::OnVolume(Line))),
        33 => ("FSI surface", changing(MeshLayout::OnStructure(Quad))),
        34 => ("FSI surface", changing(MeshLayout::OnStructure(Line))),
        35 => ("Dual CESE", Form::Dual(Hexahedron, true)),
        37 | 39 => ("Dual CESE", Form::Dual(Quad, true)),
        36 => ("Dual CESE surface", Form::Dual(Quad, false)),
        38 | 40 => ("Dual CESE surface", Form::Dual(Line, false)),
        41 => (
            "Dual CESE",
            Form::Changing(MeshLayout::Whole(Hexahedron), true),
        ),
        43 | 45 => ("Dual CESE", Form::Changing(MeshLayout::Whole(Quad), true)),
        42 => ("Dual CESE surface", changing(MeshLayout::Whole(Quad))),
        44 | 46 => ("Dual CESE surface", changing(MeshLayout::Whole(Line))),
        _ => return None,
    })
}

/// Says what a domain's values lie on.
pub(super) enum Body<'a> {
    Elements {
        class: Class,
        points: usize,
    },
    Nodes(Vec<u32>),
    Mesh(Patch<'a>),
    /// The nodes along each axis, and two opposite corners.
    Grid([usize; 3], Vec<[f64; 3]>),
    Changing(MeshLayout),
}

pub(crate) struct Header<'a> {
    pub(super) label: &'static str,
    pub(super) body: Body<'a>,
    /// The entries of each variable, where the mesh does not change.
    pub(super) size: usize,
    pub(super) variables: Vec<i64>,
    /// The internal numbers, and the user's ids.
    pub(super) parts: [Vec<i64>; 2],
}

impl<'a> Header<'a> {
    /// Moves on only if every domain is understood.
    pub fn read_all(start: &mut Cursor<'a>, control: &Control) -> Result<Vec<Self>> {
        let mut cursor = *start;
        let headers = (0..control.domains)
            .map(|_| Self::read(&mut cursor, control))
            .collect::<Result<_>>()?;
        *start = cursor;
        Ok(headers)
    }

    fn read(cursor: &mut Cursor<'a>, control: &Control) -> Result<Self> {
        let start = *cursor;
        let id = cursor.integer(WHAT)?;
        let (label, form) = kind(id)
            .ok_or_else(|| start.error(format!("the manual does not describe domain {id}")))?;
        let misfit = || start.error(format!("domain {id} does not fit the structure's mesh"));
        let (mut variables, mut parts, mut size) = (None, Default::default(), 0);
        let body = match form {
            Form::Elements(class, has_points) => {
                let [entries, _, elements] = cursor.counts(WHAT)?;
                let points = if has_points {
                    cursor.count(MOST_POINTS, WHAT)?
                } else {
                    1
                };
                size = entries;
                let fits = elements == control.elements(class).count && size == elements * points;
                if !fits {
                    return Err(misfit());
                }
                Body::Elements { class, points }
            }
            Form::Nodes => {
                [_, size] = cursor.counts(WHAT)?;
                Body::Nodes(
                    Lookup::internal(control.nodes)
                        .find_all(&cursor.integers(size, WHAT)?)
                        .ok_or_else(misfit)?,
                )
            }
            Form::Grid => {
                let [entries, x, y, z] = cursor.counts(WHAT)?;
                if entries == 0 || (x * y).checked_mul(z) != Some(entries) {
                    return Err(misfit());
                }
                size = entries;
                Body::Grid([x, y, z], cursor.points(2, WHAT)?)
            }
            Form::Air => {
                let [size, nodes, elements, _] = cursor.counts(WHAT)?;
                let mut patch = Patch::read_nodes(cursor, size, nodes, size != nodes)?;
                patch.read_group(cursor, Hexahedron, elements, false)?;
                Body::Mesh(patch)
            }
            Form::Boundary => Body::Mesh(read_boundary(cursor)?),
            Form::Cese(outline) => {
                let mut patch = Patch {
                    on_elements: true,
                    ..MeshLayout::Whole(outline).read(cursor)?
                };
                (variables, parts) = (Some(read_list(cursor)?), read_parts(cursor)?);
                patch.read_element_ids(cursor)?;
                Body::Mesh(patch)
            }
            Form::Dual(outline, has_ids) => {
                (variables, parts) = (Some(read_list(cursor)?), read_parts(cursor)?);
                let mut patch = MeshLayout::Whole(outline).read(cursor)?;
                if has_ids {
                    patch.read_element_ids(cursor)?;
                }
                Body::Mesh(patch)
            }
            Form::Changing(mesh_layout, has_ids) => {
                variables = Some(read_list(cursor)?);
                if !matches!(mesh_layout, MeshLayout::Particles) {
                    parts = read_parts(cursor)?;
                }
                let ids = if has_ids {
                    cursor.count(MOST_ENTITIES, WHAT)?
                } else {
                    0
                };
                cursor.skip(ids, WHAT)?;
                Body::Changing(mesh_layout)
            }
        };
        if let Body::Mesh(patch) = &body {
            size = patch.size;
        }
        Ok(Self {
            label,
            body,
            size,
            variables: variables.map_or_else(|| read_list(cursor), Ok)?,
            parts,
        })
    }
}

fn read_list(cursor: &mut Cursor) -> Result<Vec<i64>> {
    let count = cursor.count(9999, WHAT)?;
    cursor.integers(count, WHAT)
}

fn read_parts(cursor: &mut Cursor) -> Result<[Vec<i64>; 2]> {
    let internal = read_list(cursor)?;
    let user = cursor.integers(internal.len(), WHAT)?;
    Ok([internal, user])
}

fn read_boundary<'a>(cursor: &mut Cursor<'a>) -> Result<Patch<'a>> {
    let [size, nodes, faces, _, _, flags] = cursor.counts(WHAT)?;
    let mut patch = Patch::read_nodes(cursor, size, nodes, true)?;
    patch.read_group(cursor, Quad, faces, true)?;
    if flags & 2 != 0 {
        let [edges, groups] = cursor.counts(WHAT)?;
        cursor.skip(3 * edges, WHAT)?;
        let sizes = cursor.integers(groups, WHAT)?;
        cursor.skip(
            sizes
                .into_iter()
                .map(|size| size.clamp(0, MOST_ENTITIES as i64) as usize)
                .sum(),
            WHAT,
        )?;
    }
    if flags & 4 != 0 {
        cursor.skip(5 * faces + 1 + nodes, WHAT)?;
    }
    Ok(patch)
}
