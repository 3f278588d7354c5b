//! How results are gathered into states, and what those are called.

use std::f64::consts::TAU;

use fringeview_model::Axis;

use super::*;

fn step(analysis: i64, integers: &[i64], reals: &[f64]) -> String {
    Head {
        analysis,
        integers,
        reals,
        ..SCALAR
    }
    .result(57, "")
}

fn labels(model: &Model) -> Vec<&str> {
    model
        .summary
        .states
        .iter()
        .map(|state| state.label.as_str())
        .collect()
}

#[track_caller]
fn assert_state(result: String, axis: Axis, value: f64, label: &str) {
    let model = open(square() + &result);
    assert_eq!(
        (model.summary.axis, model.times(), labels(&model)),
        (axis, vec![value], vec![label])
    );
}

#[test]
fn each_analysis_type_has_its_parameters_in_the_label() {
    assert_state(
        step(0, &[4], &[0.0]),
        Axis::Time,
        0.0,
        "unknown analysis, id 4",
    );
    assert_state(
        step(1, &[4], &[0.0]),
        Axis::Time,
        0.0,
        "static, load case 4",
    );
    let label = "normal mode, load case 4, mode 2, modal mass 3, damping 0.02";
    assert_state(
        step(2, &[4, 2], &[50.0, 3.0, 0.02]),
        Axis::Mode,
        50.0,
        label,
    );
    let complex = [-1.0, 60.0, 2.0, -3.0, 4.0, 5.0];
    let label = "complex eigenvalue, first order, load case 4, mode 2, eigenvalue -1 + 60i, modal \
         A 2 - 3i, modal B 4 + 5i";
    assert_state(step(3, &[4, 2], &complex), Axis::Mode, 60.0 / TAU, label);
    assert_state(
        step(4, &[4, 2], &[0.5]),
        Axis::Time,
        0.5,
        "transient, load case 4, step 2",
    );
    assert_state(
        step(5, &[4, 2], &[50.0]),
        Axis::Frequency,
        50.0,
        "frequency response, load case 4, step 2",
    );
    assert_state(
        step(6, &[4], &[3.5]),
        Axis::Mode,
        3.5,
        "buckling, load case 4, eigenvalue 3.5",
    );
    let label = "complex eigenvalue, second order, load case 4, mode 2, eigenvalue -1 + 60i, mass \
         2 - 3i, stiffness 4 + 5i";
    assert_state(step(7, &[4, 2], &complex), Axis::Mode, 60.0 / TAU, label);
    assert_state(
        step(9, &[4, 2], &[0.5]),
        Axis::Time,
        0.5,
        "non-linear static, load case 4, step 2",
    );
}

#[test]
fn dataset_2414_takes_the_parameters_of_its_analysis() {
    let result = |analysis| {
        let (integers, reals) = (
            &[0, 0, 0, 0, 5, 6, 7, 8],
            &[1.0, 2.0, 3.0, 0.0, 0.0, 0.0, -1.0, 60.0],
        );
        Head {
            analysis,
            integers,
            reals,
            ..SCALAR
        }
        .analysis_data("NONE", 1, "")
    };
    assert_state(result(4), Axis::Time, 1.0, "transient, load set 5, step 7");
    assert_state(
        result(5),
        Axis::Frequency,
        2.0,
        "frequency response, load set 5, step 8",
    );
    assert_state(
        result(6),
        Axis::Mode,
        3.0,
        "buckling, load set 5, mode 6, eigenvalue 3",
    );
    let label = "complex eigenvalue, first order, load set 5, mode 6, eigenvalue -1 + 60i";
    assert_state(result(3), Axis::Mode, 60.0 / TAU, label);
}

#[test]
fn long_lists_of_parameters_take_several_lines() {
    assert_state(
        step(4, &[1; 10], &[0.25; 12]),
        Axis::Time,
        0.25,
        "transient, load case 1, step 1",
    );
}

#[test]
fn results_are_grouped_by_step_wherever_they_stand() {
    let result = |quantity, step: i64, value| {
        let head = Head {
            analysis: 4,
            quantity,
            integers: &[1, step],
            reals: &[step as f64],
            ..SCALAR
        };
        head.result(56, &record(&[10, 1], &[&[value]]))
    };
    let model = open(
        square() + &result(STRESS, 2, 5.0) + &result(STRESS, 1, 6.0) + &result(TEMPERATURE, 2, 7.0),
    );
    assert_eq!(model.times(), [1.0, 2.0]);
    assert_eq!(
        [1, 2].map(|state| values(&model, "stress", state)),
        ["6 -", "5 -"]
    );
    assert_eq!(
        [1, 2].map(|state| values(&model, "temperature", state)),
        ["- -", "7 -"]
    );
}

#[test]
fn load_steps_keep_their_order_when_the_load_falls_or_iterations_differ() {
    let result = |iterations, step, load| {
        let head = Head {
            analysis: 9,
            integers: &[0, iterations, 0, 0, 0, 0, step],
            reals: &[load],
            ..SCALAR
        };
        head.analysis_data("NONE", 1, "")
    };
    assert_eq!(
        open(square() + &result(9, 1, 0.5) + &result(3, 2, 1.0) + &result(5, 3, 0.0)).times(),
        [0.5, 1.0, 0.0]
    );
}

#[test]
fn a_state_of_another_analysis_says_what_its_value_is() {
    let model = open(square() + &step(1, &[1], &[0.0]) + &step(2, &[1, 1], &[50.0]));
    assert_eq!(
        labels(&model),
        [
            "static, load case 1",
            "normal mode, load case 1, mode 1, frequency 50"
        ]
    );
}

#[test]
fn each_state_has_the_axis_and_the_measure_of_its_own_analysis() {
    let model = open(
        square() + &step(1, &[1], &[0.0]) + &step(2, &[1, 1], &[50.0]) + &step(6, &[1], &[3.5]),
    );
    let found = [1, 2, 3].map(|state| (model.axis_at(state), model.measure_at(state)));
    assert_eq!(
        found,
        [
            (Axis::Time, "time"),
            (Axis::Mode, "frequency"),
            (Axis::Mode, "eigenvalue")
        ]
    );
    assert_eq!(model.measure(), "time or frequency or eigenvalue");
}

#[test]
fn damping_is_that_stated_or_that_of_the_eigenvalue() {
    let mode = |analysis, reals| {
        Head {
            analysis,
            integers: &[1, 1],
            reals,
            ..VECTOR
        }
        .result(55, &record(&[1], &[&[1.0, 0.0, 0.0]]))
    };
    let damping = |result: String| open(square() + &result).summary.states[0].damping;
    assert_eq!(damping(mode(2, &[10.0, 1.0, 0.02, 0.0])), Some(0.02));
    assert_eq!(damping(mode(2, &[10.0, 1.0, 0.0, 0.0])), None);
    assert_eq!(
        damping(mode(3, &[-3.0, 4.0, 0.0, 0.0, 0.0, 0.0])),
        Some(0.6)
    );
}
