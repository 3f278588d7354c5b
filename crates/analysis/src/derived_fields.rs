//! Fields that no file stores, but that follow from a run's states: `deletion_time` and `thinning`.

use std::sync::Arc;

use fringeview_model::{
    ElementKind, Entities, Field, Formula, Location, Mesh, Model, Operands, Progress, Result, Slab,
    ValueType, plain_name,
};
use parking_lot::Mutex;

use crate::erosion::{Erosion, is_same_mesh};
use crate::{Component, Layer, ScalarChoice, scalar};

pub const DELETION_TIME: &str = "deletion_time";
const THINNING: &str = "thinning";
/// Thicknesses within this share of each other are one, written in single precision.
const SAME_THICKNESS: f64 = 1e-5;

/// Returns the index of the field that says how thick shells are.
pub fn thickness_field(model: &Model) -> Option<usize> {
    let is_thickness = |field: &Field| {
        matches!(
            plain_name(&field.name).as_str(),
            "thickness" | "shell thickness"
        ) && field.value_type == ValueType::Scalar
            && field.location != Location::Part
    };
    model.fields().iter().position(is_thickness)
}

/// Adds those that the model has the means for, and no field of that name. Nothing is read.
pub fn with_derived_fields(mut model: Model) -> Model {
    let derived = |name, location| Field {
        is_derived: true,
        ..Field::new(name, location, ValueType::Scalar, model.summary.precision)
    };
    let mut added: Vec<(Field, Formula)> = Vec::new();
    if model.summary.elements_can_be_deleted {
        let field = Field {
            covers_deleted: true,
            ..derived(DELETION_TIME, Location::Element)
        };
        let known = Mutex::default();
        added.push((
            field,
            Arc::new(move |operands| deletion_times(operands, &known)),
        ));
    }
    if let Some(thickness) = thickness_field(&model) {
        let field = Field {
            unit: Some("%".into()),
            ..derived(THINNING, model.fields()[thickness].location)
        };
        added.push((
            field,
            Arc::new(move |operands| thinning(operands, thickness)),
        ));
    }
    for (field, formula) in added {
        if model.state_count() > 1 && model.find_field(&field.name).is_err() {
            model = model.with_field(field, formula);
        }
    }
    model
}

/// It is the same in every state, so the last mesh's is kept.
fn deletion_times(
    operands: &Operands,
    known: &Mutex<Option<(Arc<Mesh>, Slab)>>,
) -> Result<Vec<Slab>> {
    if let Some((mesh, slab)) = &*known.lock()
        && is_same_mesh(mesh, operands.mesh)
    {
        return Ok(vec![slab.clone()]);
    }
    let (model, times) = (operands.model, operands.model.times());
    let erosion = Erosion::of(model, model.mesh(operands.state)?, &Progress::default())?;
    let time = |&state: &u32| {
        state
            .checked_sub(1)
            .map_or(f64::NAN, |index| times[index as usize])
    };
    let values: Vec<f64> = erosion.deleted_in.iter().map(time).collect();
    let slab = Slab::owned(Entities::Run(0..values.len()), values, 1);
    *known.lock() = Some((erosion.mesh, slab.clone()));
    Ok(vec![slab])
}

/// It is the loss of thickness since the first state, in percent.
fn thinning(operands: &mut Operands, thickness: usize) -> Result<Vec<Slab>> {
    let (model, mesh) = (operands.model, operands.mesh);
    let field = &model.fields()[thickness];
    let choice = ScalarChoice::meaningful(Component::Stored(0), Layer::Max);
    let mut values: Vec<f64> = scalar(field, operands.data(thickness)?, choice);
    let first_mesh = model.mesh(1)?;
    let mut first: Vec<f64> = scalar(field, &model.data(thickness, 1, &first_mesh)?, choice);
    if !is_same_mesh(&first_mesh, mesh) {
        if field.location != Location::Element {
            return Ok(Vec::new());
        }
        let of_parts = even_thicknesses(&first_mesh, &first, model.parts().len());
        first = (0..values.len())
            .map(|element| of_parts[mesh.element(element).part()])
            .collect();
    }
    for (value, first) in values.iter_mut().zip(first) {
        *value = if first > 0.0 {
            100.0 * (first - *value) / first
        } else {
            f64::NAN
        };
    }
    Ok(vec![Slab::owned(Entities::Run(0..values.len()), values, 1)])
}

/// Returns each part's thickness, where all its shells have the same. A refined shell started with
/// that too.
fn even_thicknesses(mesh: &Mesh, thicknesses: &[f64], part_count: usize) -> Vec<f64> {
    let mut of_parts: Vec<Option<f64>> = vec![None; part_count];
    for (block, elements) in mesh
        .blocks()
        .filter(|(block, _)| block.kind == ElementKind::Shell)
    {
        for (index, &own) in thicknesses[elements].iter().enumerate() {
            let known = of_parts[block.parts.get(index)].get_or_insert(own);
            if (*known - own).abs() > SAME_THICKNESS * own {
                *known = f64::NAN;
            }
        }
    }
    of_parts
        .into_iter()
        .map(|known| known.unwrap_or(f64::NAN))
        .collect()
}

#[cfg(test)]
mod tests {
    use fringeview_model::Precision;
    use fringeview_testkit::sample::{SampleState, brick, listing, model, rows};

    use super::*;
    use crate::Expression;

    fn strip() -> Model {
        let state = |thickness: [f32; 3], alive: [bool; 3]| SampleState {
            values: vec![rows(&thickness, 1)],
            alive: Some(alive.into()),
            coordinates: None,
        };
        let field = Field::new(
            "thickness",
            Location::Element,
            ValueType::Scalar,
            Precision::Single,
        );
        let states = vec![
            state([2.0, 2.0, 0.0], [true, true, true]),
            state([1.5, 2.5, 1.0], [true, false, true]),
            state([1.0, 2.5, 1.0], [false, false, true]),
        ];
        with_derived_fields(model(brick([3, 1, 0], 1), 1, vec![field], states))
    }

    #[test]
    fn deletion_time_is_that_of_the_first_state_without_the_element() {
        for state in [1, 3] {
            assert_eq!(listing(&strip(), DELETION_TIME, state), "101: 2, 102: 1");
        }
    }

    #[test]
    fn thinning_is_in_percent_of_the_first_thickness() {
        assert_eq!(listing(&strip(), THINNING, 2), "101: 25, 102: -25");
    }

    #[test]
    fn a_formula_of_the_same_name_takes_precedence() {
        let own = Expression {
            name: THINNING.into(),
            formula: "2 * thickness".into(),
        };
        let model = own.added_to(&strip()).unwrap();
        assert_eq!(listing(&model, THINNING, 3), "101: 2, 102: 5, 103: 2");
    }
}
