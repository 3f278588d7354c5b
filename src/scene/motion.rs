//! How far each node is drawn from its undeformed place.

use glam::{DVec3, Vec3};

use super::settings::DeformBy;
use crate::analysis::vectors;
use crate::error::{Error, Result};
use crate::model::{Field, Location, Mesh, Model, ValueType};

/// Solvers write numbers of this size for nodes that they have lost.
const PLACEHOLDER: f32 = 1e18;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Motion {
    Still,
    Coordinates,
    Field(usize),
}

/// The fields that can deform the picture, with their indices.
pub(crate) fn displacement_fields(model: &Model) -> impl Iterator<Item = (usize, &Field)> {
    let own = model.fields().iter().enumerate().skip(model.built_in_fields());
    own.filter(|(_, field)| field.location == Location::Node && field.value_type == ValueType::Vector)
}

impl Motion {
    pub(super) fn new(model: &Model, by: &DeformBy) -> Result<Self> {
        let candidates = || displacement_fields(model);
        match by {
            DeformBy::None => Ok(Self::Still),
            DeformBy::Auto if model.summary.geometry_moves => Ok(Self::Coordinates),
            DeformBy::Auto => {
                let likely = candidates().filter(|(_, field)| is_named_like_displacement(&field.name));
                Ok(likely
                    .min_by_key(|(_, field)| field.name.len())
                    .map_or(Self::Still, |(index, _)| Self::Field(index)))
            }
            DeformBy::Field(name) => candidates()
                .find(|(_, field)| field.name == *name)
                .map(|(index, _)| Self::Field(index))
                .ok_or_else(|| Error::unknown("nodal vector", name, candidates().map(|(_, field)| &field.name))),
        }
    }

    /// A vector for each node, NaN for one whose place is unusable; `None` where nothing moves.
    pub(super) fn displacements(self, model: &Model, state: usize, mesh: &Mesh) -> Result<Option<Vec<Vec3>>> {
        let checked = |offset: DVec3| {
            let offset = offset.as_vec3();
            if offset.abs().cmplt(Vec3::splat(PLACEHOLDER)).all() { offset } else { Vec3::NAN }
        };
        Ok(match self {
            _ if state == 0 => None,
            Self::Still => None,
            Self::Coordinates => {
                let data = model.data(Model::COORDINATES, state, mesh)?;
                let offset = |node: usize, place| checked(DVec3::from(place) - DVec3::from(mesh.nodes[node]));
                Some(vectors(&data, 0.0, Vec3::ZERO, offset))
            }
            Self::Field(field) => {
                // A node that the field leaves undefined stays where it is.
                let offset =
                    |_, offset| Some(DVec3::from(offset)).filter(|offset| !offset.is_nan()).map_or(Vec3::ZERO, checked);
                Some(vectors(&model.data(field, state, mesh)?, 0.0, Vec3::ZERO, offset))
            }
        })
    }
}

/// Not `U`: in flow results that is the velocity.
fn is_named_like_displacement(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words = name.split(|letter: char| !letter.is_alphabetic());
    name.contains("displacement") || words.any(|word| matches!(word, "dis" | "disp" | "displ" | "deformation"))
}

#[cfg(test)]
mod tests {
    use super::is_named_like_displacement;

    #[test]
    fn only_displacements_deform_by_default() {
        assert!(
            ["Displacements", "nodal_disp", "pointDisplacement", "DISPL1"].into_iter().all(is_named_like_displacement)
        );
        assert!(!["U", "velocity", "dispersion", "wall_distance"].into_iter().any(is_named_like_displacement));
    }
}
