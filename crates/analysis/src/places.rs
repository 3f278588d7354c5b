//! Where the nodes truly are in a state, in double precision and whatever a picture draws.

use fringeview_model::{Entities, FieldData, Location, Mesh, Model, Result, ValueType};
use glam::DVec3;

use crate::vectors;

/// Returns the index of the nodal vector that says how far the nodes have moved.
pub fn displacement_field(model: &Model) -> Option<usize> {
    let is_nodal_vector = |&index: &usize| {
        let field = &model.fields()[index];
        field.location == Location::Node && field.value_type == ValueType::Vector
    };
    let name = |index: usize| &model.fields()[index].name;
    // A formula may need the nodes' places itself, so it cannot give them.
    let named = model
        .own_fields()
        .filter(is_nodal_vector)
        .filter(|&index| is_named_like_displacement(name(index)))
        .min_by_key(|&index| name(index).len());
    let hinted = model
        .summary
        .deforming_field
        .map(|own| own + model.built_in_fields());
    named.or(hinted.filter(|index| *index < model.fields().len() && is_nodal_vector(index)))
}

/// `U` does not count, since in flow results that is the velocity.
fn is_named_like_displacement(name: &str) -> bool {
    let name = name.to_lowercase();
    let mut words = name.split(|letter: char| !letter.is_alphabetic());
    name.contains("displacement")
        || words.any(|word| matches!(word, "dis" | "disp" | "displ" | "deformation"))
}

/// Whether the nodes are anywhere but at their undeformed places.
pub(crate) fn nodes_move(model: &Model) -> bool {
    model.summary.geometry_moves || displacement_field(model).is_some()
}

/// The places of one state's nodes, which are decoded when they are asked for.
pub struct Places<'a> {
    mesh: &'a Mesh,
    source: Source,
}

enum Source {
    Undeformed,
    Coordinates(FieldData),
    Displacements(FieldData),
}

impl<'a> Places<'a> {
    /// A vibration has no size, so its nodes stay where they are.
    pub fn of(model: &Model, state: usize, mesh: &'a Mesh) -> Result<Self> {
        let source = match displacement_field(model) {
            _ if state == 0 || model.is_vibration(state) => Source::Undeformed,
            _ if model.summary.geometry_moves => {
                Source::Coordinates(model.data(Model::COORDINATES, state, mesh)?)
            }
            Some(field) => Source::Displacements(model.data(field, state, mesh)?),
            None => Source::Undeformed,
        };
        Ok(Self { mesh, source })
    }

    pub fn at(&self, node: usize) -> DVec3 {
        match &self.source {
            Source::Undeformed => self.mesh.nodes[node].into(),
            Source::Coordinates(data) => vector_at(data, node),
            Source::Displacements(data) => self.moved(node, vector_at(data, node)),
        }
    }

    pub fn all(&self) -> Vec<DVec3> {
        match &self.source {
            Source::Undeformed => self.mesh.nodes.iter().map(|&place| place.into()).collect(),
            Source::Coordinates(data) => vectors(data, 0.0, DVec3::NAN, |_, place| place.into()),
            Source::Displacements(data) => {
                let mut all = vectors(data, 0.0, DVec3::NAN, |_, offset| offset.into());
                for (node, place) in all.iter_mut().enumerate() {
                    *place = self.moved(node, *place);
                }
                all
            }
        }
    }

    /// A node that the displacement leaves undefined stays where it is.
    fn moved(&self, node: usize, offset: DVec3) -> DVec3 {
        let undeformed = DVec3::from(self.mesh.nodes[node]);
        if offset.is_nan() {
            undeformed
        } else {
            undeformed + offset
        }
    }
}

/// Returns one entity's vector, or NaN where it has none.
pub(crate) fn vector_at(data: &FieldData, entity: usize) -> DVec3 {
    for slab in data.slabs.iter().rev() {
        let row = match &slab.entities {
            Entities::Run(run) => run.contains(&entity).then(|| entity - run.start),
            Entities::Listed(listed) => listed.iter().position(|&known| known as usize == entity),
        };
        if let Some(row) = row {
            let mut vector = [0.0; 3];
            for (axis, value) in vector.chunks_mut(1).enumerate() {
                slab.read(0, axis, row, value);
            }
            return vector.into();
        }
    }
    DVec3::NAN
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_displacements_deform_by_default() {
        assert!(
            ["Displacements", "nodal_disp", "pointDisplacement", "DISPL1"]
                .into_iter()
                .all(is_named_like_displacement)
        );
        assert!(
            !["U", "velocity", "dispersion", "wall_distance"]
                .into_iter()
                .any(is_named_like_displacement)
        );
    }
}
