//! Which fields a report shows when it is not told. The rules go by their names and types.

use std::sync::Arc;

use fringeview_analysis::displacement_field;
use fringeview_model::{Field, Mesh, Model, ValueType, plain_name};
use fringeview_scene::likely_fringe;

const MOST_FIELDS_TRIED: usize = 8;

/// Returns the velocity of a run that has one, but no stress and no displacement.
pub(super) fn flow_velocity(model: &Model) -> Option<&Field> {
    let of_kind = |kind| {
        let fields = model
            .fields()
            .iter()
            .filter(move |field| kind_of(field) == Some(kind));
        fields.min_by_key(|field| field.name.len())
    };
    // The velocities in a d3plot are always those of a structure's nodes.
    let is_structure = of_kind(Kind::Stress).is_some()
        || displacement_field(model).is_some()
        || model.format() == "d3plot";
    of_kind(Kind::Velocity).filter(|_| !is_structure)
}

/// What a field's name says that it is, in the order of their sections.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Stress,
    PlasticStrain,
    Displacement,
    Velocity,
    Pressure,
    Temperature,
}

fn kind_of(field: &Field) -> Option<Kind> {
    let name = plain_name(&field.name);
    let has = |word| name.contains(word);
    Some(match field.value_type {
        ValueType::SymmetricTensor if has("stress") => Kind::Stress,
        ValueType::Scalar if has("plastic") && has("strain") => Kind::PlasticStrain,
        ValueType::Vector if has("displ") => Kind::Displacement,
        ValueType::Vector if has("velocity") || name == "u" => Kind::Velocity,
        ValueType::Scalar if has("pressure") || name == "p" => Kind::Pressure,
        ValueType::Scalar if has("temp") || name == "t" => Kind::Temperature,
        _ => return None,
    })
}

/// A structure's velocity says less than its other fields.
fn rank_of(model: &Model, field: &Field) -> Option<Kind> {
    kind_of(field).filter(|&kind| kind != Kind::Velocity || flow_velocity(model).is_some())
}

/// Returns the window's likely field, then one of each other telling kind, and then the rest.
pub(super) fn telling_fields<'a>(model: &'a Arc<Model>, mesh: &Mesh) -> Vec<&'a Field> {
    let likely = likely_fringe(model, mesh);
    let own = model.own_fields();
    let mut fields: Vec<&Field> = Vec::new();
    for (index, field) in model.fields().iter().enumerate() {
        let is_told =
            own.contains(&index) || field.is_derived && kind_of(field) == Some(Kind::Displacement);
        if is_told && !field.is_of_parts() && !field.name.starts_with("crack_") {
            fields.push(field);
        }
    }
    let is_likely = |field: &Field| {
        Some(&field.name) == likely.as_ref() && rank_of(model, field) == kind_of(field)
    };
    fields.sort_by_key(|field| {
        let rank = rank_of(model, field);
        (
            !is_likely(field),
            rank.is_none(),
            rank,
            rank.map(|_| field.name.len()),
        )
    });
    let mut seen = Vec::new();
    fields.retain(|field| match rank_of(model, field) {
        Some(kind) if seen.contains(&kind) => false,
        kind => {
            seen.extend(kind);
            true
        }
    });
    fields.truncate(MOST_FIELDS_TRIED);
    fields
}

/// Whether a field's name is one of those that analysts look for first.
pub(super) fn has_a_telling_name(model: &Model, field: &Field) -> bool {
    rank_of(model, field).is_some()
}
