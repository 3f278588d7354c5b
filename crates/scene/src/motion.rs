//! How far each node is drawn from its undeformed place.

use std::sync::Arc;

use fringeview_analysis::{displacement_field, node_triad, vectors};
use fringeview_model::{
    Axis, Bytes, Entities, Entity, Error, Field, Location, Mesh, Model, Result, ValueType,
};
use fringeview_view::{DeformBy, FARTHEST_PLACE};
use glam::{DMat3, DVec3, Mat3, Vec3};
use rayon::prelude::*;

use super::gather::{gather, gather_with};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Motion {
    Still,
    Coordinates,
    Field(usize),
    /// A complex field, at a phase in degrees.
    Harmonic(usize, f64),
}

/// The fields that can deform the picture, with their indices.
pub fn displacement_fields(model: &Model) -> impl Iterator<Item = (usize, &Field)> {
    let own = model
        .fields()
        .iter()
        .enumerate()
        .skip(model.built_in_fields());
    own.filter(|(_, field)| {
        field.location == Location::Node && field.value_type == ValueType::Vector
    })
}

impl Motion {
    pub(super) fn new(model: &Model, by: &DeformBy, phase: f64) -> Result<Self> {
        let candidates = || displacement_fields(model);
        let of = |(index, field): (usize, &Field)| {
            if field.complex {
                Self::Harmonic(index, phase)
            } else {
                Self::Field(index)
            }
        };
        match by {
            DeformBy::None => Ok(Self::Still),
            DeformBy::Auto => {
                let named =
                    displacement_field(model).map(|index| of((index, &model.fields()[index])));
                Ok(match named {
                    Some(harmonic @ Self::Harmonic(..)) => harmonic,
                    _ if model.summary.geometry_moves => Self::Coordinates,
                    named => named.unwrap_or(Self::Still),
                })
            }
            DeformBy::Field(name) => candidates()
                .find(|(_, field)| field.name == *name)
                .map(of)
                .ok_or_else(|| {
                    Error::unknown(
                        "nodal vector",
                        name,
                        candidates().map(|(_, field)| &field.name),
                    )
                }),
        }
    }

    /// Whether the shape swings as the phase goes round.
    pub fn cycles(self, model: &Model, state: usize) -> bool {
        matches!(self, Self::Harmonic(..))
            || self != Self::Still && model.axis_at(state) == Axis::Mode
    }

    /// Whether it is a real mode. The shaders scale that by the cosine of the phase, so it swings
    /// without reading.
    pub fn swings(self, model: &Model, state: usize) -> bool {
        self.cycles(model, state) && !matches!(self, Self::Harmonic(..))
    }

    /// Returns what takes the nodes to their true places in a state, whatever this one draws. A
    /// vibration has none. Where the file names no displacement, the user's choice is taken for it.
    pub(super) fn true_one(self, model: &Model, state: usize) -> Self {
        match (Self::new(model, &DeformBy::Auto, 0.0), self) {
            _ if model.is_vibration(state) => Self::Still,
            _ if model.summary.geometry_moves => Self::Coordinates,
            (Ok(named @ Self::Field(_)), _) | (_, named @ Self::Field(_)) => named,
            _ => Self::Still,
        }
    }

    /// Says where measures take the nodes to be, if the picture could mislead about that.
    pub(super) fn measure_note(self, model: &Model, state: usize) -> Option<String> {
        let usual = Self::Still.true_one(model, state);
        match self.true_one(model, state) {
            _ if state == 0 => None,
            Self::Field(field) if usual == Self::Still => {
                let name = &model.fields()[field].name;
                Some(format!("measures take {name} for the displacement"))
            }
            same if same == self => None,
            Self::Still => Some("measures are of the undeformed mesh".into()),
            _ => Some("measures are of the true shape, not the one drawn".into()),
        }
    }

    /// `None` where nothing moves.
    pub(super) fn displacements<'a>(
        self,
        model: &Model,
        state: usize,
        mesh: &'a Mesh,
    ) -> Result<Option<Displacements<'a>>> {
        let (field, phase) = match self {
            _ if state == 0 => return Ok(None),
            Self::Still => return Ok(None),
            Self::Coordinates => (Model::COORDINATES, 0.0),
            Self::Field(field) => (field, 0.0),
            Self::Harmonic(field, phase) => (field, phase),
        };
        let data = model.data(field, state, mesh)?;
        let from = (self == Self::Coordinates).then_some(&mesh.nodes[..]);
        if let [only] = &data.slabs[..]
            && phase == 0.0
            && matches!(&only.entities, Entities::Run(run) if run.len() == mesh.nodes.len())
            && let Some(singles) = only.adjacent_singles(0, 3)
            && let Some(bytes) = only
                .bytes
                .slice(only.bytes.len() - singles.len()..only.bytes.len())
        {
            bytes.fetch();
            let rows = Rows {
                bytes,
                stride: 4 * only.row_stride,
                count: mesh.nodes.len(),
            };
            return Ok(Some(Displacements::InFile(rows, from)));
        }
        let all = vectors(&data, phase, Vec3::ZERO, |node, stored| {
            displacement(stored.into(), from, node)
        });
        Ok(Some(Displacements::Listed(Arc::new(all))))
    }
}

/// A vector for each node, NaN for one whose place is unusable.
pub(super) enum Displacements<'a> {
    Listed(Arc<Vec<Vec3>>),
    /// Decoded when asked for, since a solid's skin has few of its nodes. With the undeformed
    /// places, where it holds coordinates.
    InFile(Rows, Option<&'a [[f64; 3]]>),
}

/// Three single-precision numbers at the start of each row.
pub(super) struct Rows {
    bytes: Bytes,
    stride: usize,
    count: usize,
}

#[inline(always)]
fn displacement(stored: DVec3, from: Option<&[[f64; 3]]>, node: usize) -> Vec3 {
    let offset = match from {
        Some(undeformed) => stored - DVec3::from(undeformed[node]),
        // A node that a field leaves undefined stays where it is.
        None if stored.is_nan() => DVec3::ZERO,
        None => stored,
    };
    let offset = offset.as_vec3();
    if offset.abs().cmplt(Vec3::splat(FARTHEST_PLACE)).all() {
        offset
    } else {
        Vec3::NAN
    }
}

/// As [`displacement`], number by number. Says whether all are usable.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn subtract(stored: &[[u8; 4]], undeformed: &[f64], offsets: &mut [f32]) -> bool {
    let mut usable = 1;
    for ((offset, stored), undeformed) in offsets.iter_mut().zip(stored).zip(undeformed) {
        *offset = (f64::from(f32::from_ne_bytes(*stored)) - undeformed) as f32;
        usable &= u32::from(offset.abs() < FARTHEST_PLACE);
    }
    usable == 1
}

impl Displacements<'_> {
    pub fn of(&self, nodes: &[u32]) -> Arc<Vec<Vec3>> {
        match self {
            Self::Listed(all) => gather(all, nodes),
            Self::InFile(rows, from) => {
                let (bytes, stride) = (&rows.bytes[..], rows.stride);
                gather_with(
                    nodes,
                    |node| stored_at(bytes, stride, *from, node),
                    |run, out| self.fill(run.start, out),
                )
            }
        }
    }

    /// Gives those of the nodes from `first` on.
    pub fn fill(&self, first: usize, out: &mut [Vec3]) {
        let run = first..first + out.len();
        let (rows, from) = match self {
            Self::Listed(all) => return out.copy_from_slice(&all[run]),
            Self::InFile(rows, from) => (rows, *from),
        };
        let bytes = &rows.bytes[..];
        if let Some(from) = from.filter(|_| rows.stride == 12) {
            let stored = bytes[12 * run.start..12 * run.end].as_chunks().0;
            if subtract(
                stored,
                from[run.clone()].as_flattened(),
                bytemuck::cast_slice_mut(out),
            ) {
                return;
            }
        }
        for (offset, node) in out.iter_mut().zip(run) {
            *offset = stored_at(bytes, rows.stride, from, node);
        }
    }

    #[inline]
    pub fn at(&self, node: u32) -> Vec3 {
        match self {
            Self::Listed(all) => all[node as usize],
            Self::InFile(rows, from) => stored_at(&rows.bytes, rows.stride, *from, node as usize),
        }
    }

    pub fn into_list(self) -> Vec<Vec3> {
        Arc::unwrap_or_clone(match self {
            Self::Listed(all) => all,
            Self::InFile(ref rows, _) => self.of(&Vec::from_iter(0..rows.count as u32)),
        })
    }
}

#[inline(always)]
fn stored_at(bytes: &[u8], stride: usize, from: Option<&[[f64; 3]]>, node: usize) -> Vec3 {
    let stored: Vec3 = bytemuck::pod_read_unaligned(&bytes[node * stride..][..12]);
    displacement(stored.as_dvec3(), from, node)
}

/// Takes out the rigid motion of one node or three, so that only deformation is left to be
/// magnified. Returns the rotation that directions need too, or why the nodes cannot be followed.
pub(super) fn follow(
    followed: &[Entity],
    mesh: &Mesh,
    displacements: &mut [Vec3],
) -> Result<Mat3, String> {
    let find = |entity: &Entity| {
        entity
            .find(mesh)
            .filter(|&node| displacements[node].is_finite())
            .ok_or(format!("{entity} cannot be followed in this state"))
    };
    let nodes: Vec<usize> = followed.iter().map(find).collect::<Result<_, _>>()?;
    let Some(&first) = nodes.first() else {
        return Ok(Mat3::IDENTITY);
    };
    let before = |node: usize| DVec3::from(mesh.nodes[node]) - DVec3::from(mesh.nodes[first]);
    let shift = displacements[first].as_dvec3();
    let axes = |place: &dyn Fn(usize) -> DVec3| {
        Some(node_triad([DVec3::ZERO, place(nodes[1]), place(nodes[2])])?.matrix3)
    };
    let turn = match nodes.len() {
        3 => axes(&before)
            .zip(axes(&|node| {
                before(node) + displacements[node].as_dvec3() - shift
            }))
            .map(|(then, now)| then * now.transpose())
            .ok_or("the followed nodes lie on one line")?,
        _ => DMat3::IDENTITY,
    };
    displacements
        .par_iter_mut()
        .enumerate()
        .with_min_len(1 << 14)
        .for_each(|(node, offset)| {
            *offset = (turn * (before(node) + offset.as_dvec3() - shift) - before(node)).as_vec3();
        });
    Ok(turn.as_mat3())
}

#[cfg(test)]
mod tests {
    use fringeview_testkit::sample::brick;

    use super::*;

    #[test]
    fn a_tumbling_body_stands_still_when_three_nodes_are_followed() {
        let mesh = brick([2, 1, 1], 1);
        let tumble = glam::Affine3A::from_rotation_translation(
            glam::Quat::from_axis_angle(Vec3::ONE.normalize(), 2.0),
            Vec3::splat(30.0),
        );
        let places = || mesh.nodes.iter().map(|&node| DVec3::from(node).as_vec3());
        let moved: Vec<Vec3> = places()
            .map(|place| tumble.transform_point3(place) - place)
            .collect();
        let after = |nodes: &[usize]| {
            let mut offsets = moved.clone();
            follow(
                &nodes
                    .iter()
                    .map(|&node| Entity::node(node as i64 + 1))
                    .collect::<Vec<_>>(),
                &mesh,
                &mut offsets,
            )
            .map(|_| offsets)
        };
        assert!(
            after(&[1, 5, 6])
                .unwrap()
                .iter()
                .all(|offset| offset.length() < 1e-4)
        );
        assert!(
            after(&[4]).is_ok_and(|offsets| offsets[4] == Vec3::ZERO
                && offsets[7].abs_diff_eq(moved[7] - moved[4], 1e-5))
        );
        assert!(after(&[0, 1, 2]).is_err());
    }
}
