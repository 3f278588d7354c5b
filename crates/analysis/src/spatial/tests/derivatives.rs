use glam::DMat3;

use super::*;
use crate::{Component, Layer, ScalarChoice, scalar};

/// Returns the rows of the formula's field in the last state.
fn rows(model: Model, formula: &str) -> Vec<Vec<f64>> {
    let model = with_formula(model, formula);
    let (index, state) = (model.find_field("f").unwrap(), model.state_count());
    let (field, data) = (
        &model.fields()[index],
        model
            .data(index, state, &model.mesh(state).unwrap())
            .unwrap(),
    );
    let column = |component| {
        scalar(
            field,
            &data,
            ScalarChoice::meaningful(Component::Stored(component), Layer::Max),
        )
    };
    let columns: Vec<Vec<f64>> = (0..field.components().len()).map(column).collect();
    (0..data.entity_count)
        .map(|row| columns.iter().map(|column| column[row]).collect())
        .collect()
}

#[track_caller]
fn assert_everywhere(model: Model, formula: &str, exact: &[f64], cells: CellType) {
    for row in rows(model, formula) {
        assert_eq!(row.len(), exact.len());
        for (&found, &exact) in row.iter().zip(exact) {
            assert_near(found, exact, 1e-8, (cells, formula));
        }
    }
}

#[test]
fn the_gradient_of_a_linear_field_is_exact_at_nodes_and_on_elements() {
    for cells in CellType::all() {
        for formula in [
            format!("grad({LINEAR})"),
            format!("grad(at_elements({LINEAR}))"),
        ] {
            assert_everywhere(
                Cube::new(cells, 4).model(),
                &formula,
                &cells.flattened(SLOPE).to_array(),
                cells,
            );
        }
    }
}

#[test]
fn divergence_curl_and_q_of_a_linear_flow() {
    let flow = "vector(coordinates.x - 2 * coordinates.y, 2 * coordinates.x + 5 * coordinates.z, 3 * coordinates.z)";
    for cells in types_from(3) {
        for (function, exact) in [
            ("grad", &[1.0, -2.0, 0.0, 2.0, 0.0, 5.0, 0.0, 0.0, 3.0][..]),
            ("div", &[4.0]),
            ("curl", &[-5.0, 0.0, 4.0]),
            ("q_criterion", &[-1.0]),
        ] {
            assert_everywhere(
                Cube::new(cells, 2).model(),
                &format!("{function}({flow})"),
                exact,
                cells,
            );
        }
    }
    let formula = format!("dot(grad({flow}), vector(0, 1, 1))");
    assert_everywhere(
        Cube::new(CellType::HEXAHEDRA, 2).model(),
        &formula,
        &[-2.0, 5.0, 3.0],
        CellType::HEXAHEDRA,
    );
}

#[test]
fn the_error_of_a_quadratic_fields_gradient_falls() {
    for cells in CellType::all() {
        for operand in ["coordinates.x^2", "at_elements(coordinates.x^2)"] {
            let error = |size| {
                let errors = rows(
                    Cube::new(cells, size).model(),
                    &format!("abs(grad({operand}).x - 2 * coordinates.x)"),
                )
                .concat();
                errors.iter().sum::<f64>() / errors.len() as f64
            };
            let (coarse, fine) = (error(4), error(8));
            assert!(
                fine < coarse / 1.8 + 1e-10,
                "{cells:?} {operand}: {coarse}, {fine}"
            );
        }
    }
}

#[test]
fn green_strain_ignores_a_rotation_and_small_strain_does_not() {
    let turn = DMat3::from_rotation_y(0.6);
    for cells in CellType::all() {
        let stretched = || {
            Cube::new(cells, 2)
                .displaced(&[|place: DVec3| turn * (place * DVec3::new(1.5, 1.0, 1.0)) - place])
        };
        assert_everywhere(
            stretched(),
            "green_strain(displacement)",
            &[0.625, 0.0, 0.0, 0.0, 0.0, 0.0],
            cells,
        );
        assert_everywhere(
            stretched(),
            "small_strain(displacement).xx",
            &[1.5 * 0.6_f64.cos() - 1.0],
            cells,
        );
    }
}

#[test]
fn a_gradient_is_taken_on_the_true_shape_and_keeps_its_operands_location() {
    let cells = CellType::HEXAHEDRA;
    let doubled = || Cube::new(cells, 2).displaced(&[|place: DVec3| place]);
    assert_everywhere(doubled(), "grad(coordinates.y)", &[0.0, 0.5, 0.0], cells);
    for (formula, location) in [
        ("grad(coordinates.y)", Location::Node),
        ("div(at_elements(displacement))", Location::Element),
    ] {
        assert_eq!(
            query_of(&with_formula(doubled(), formula)).field().location,
            location
        );
    }
}
