//! Values, and the fields that they make.

use fringeview_model::{Location, Surface};

use super::*;
use crate::Request;

fn counting(count: i64) -> Vec<f64> {
    (1..=count).map(|number| number as f64).collect()
}

#[test]
fn both_expansion_codes_give_each_corner_its_value() {
    let records =
        record(&[20, 2, 3, 1], &[&[7.0]]) + &record(&[10, 1, 3, 1], &[&[1.0], &[2.0], &[3.0]]);
    for result in [
        SCALAR.result(57, &records),
        SCALAR.analysis_data("NONE", 3, &records),
    ] {
        let model = open(square() + &result);
        assert_eq!(model.fields()[1].location, Location::ElementNode);
        assert_eq!(values(&model, "temperature", 1), "1 2 3 7 7 7");
    }
}

#[test]
fn absent_records_are_zero_in_dataset_57_alone() {
    let read = |result: String| values(&open(square() + &result), "temperature", 1);
    let second = record(&[20, 2, 3, 1], &[&[7.0]]);
    assert_eq!(read(SCALAR.result(57, &second)), "0 0 0 7 7 7");
    assert_eq!(read(SCALAR.result(57, "")), "0 0 0 0 0 0");
    assert_eq!(
        read(SCALAR.analysis_data("NONE", 3, &second)),
        "- - - 7 7 7"
    );
    assert_eq!(read(SCALAR.result(55, &record(&[3], &[&[7.0]]))), "- - 7 -");
    assert_eq!(read(SCALAR.result(56, &record(&[20, 1], &[&[7.0]]))), "- 7");
}

#[test]
fn each_characteristic_is_put_in_the_models_order() {
    for (characteristic, components, field, names, wanted) in [
        (0, 2, "stress", "value_1 value_2", "1,2"),
        (1, 1, "stress", "value", "1"),
        (2, 3, "stress", "x y z", "1,2,3"),
        (3, 6, "stress", "x y z", "1,2,3"),
        (3, 6, "stress (6 DOF)", "x y z rx ry rz", "1,2,3,4,5,6"),
        (4, 6, "stress", "xx yy zz xy yz zx", "1,3,6,2,5,4"),
        (
            5,
            9,
            "stress",
            "xx xy xz yx yy yz zx zy zz",
            "1,4,7,2,5,8,3,6,9",
        ),
        (
            6,
            8,
            "stress",
            "fx fy fxy mx my mxy vx vy",
            "1,2,3,4,5,6,7,8",
        ),
    ] {
        let head = Head {
            characteristic,
            components,
            quantity: STRESS,
            ..SCALAR
        };
        let model = open(
            square()
                + &head.result(
                    57,
                    &record(&[10, 2, 3, components], &[&counting(components)]),
                ),
        );
        assert_eq!(
            model.fields()[model.find_field(field).unwrap()]
                .components()
                .join(" "),
            names
        );
        assert_eq!(values(&model, field, 1).split(' ').next(), Some(wanted));
    }
}

#[test]
fn integer_real_and_complex_data_are_read() {
    let first = integers(&[10, 2, 3, 1]);
    for (data_type, line, real, imaginary) in [
        (1, "        -1\n", "-1", None),
        (1, "  4.00000E+00\n", "4", None),
        (4, "   1.2345678900000000D+00\n", "1.23456789", None),
        (5, "  1.00000E+00 -2.00000E+00\n", "1", Some("-2")),
        (6, "  3.00000D+00  4.00000D+00\n", "3", Some("4")),
    ] {
        let model = open(
            square()
                + &Head {
                    data_type,
                    ..SCALAR
                }
                .result(57, &(first.clone() + line)),
        );
        let corners = |value: &str| format!("{value} {value} {value} 0 0 0");
        assert_eq!(values(&model, "temperature", 1), corners(real));
        let turned = || try_values(&model, "temperature", 1, Layer::Number(1), -90.0).unwrap();
        assert_eq!(
            model.fields()[1].complex.then(turned),
            imaginary.map(corners)
        );
    }
}

#[test]
fn positions_through_the_thickness_are_layers() {
    let head = Head {
        characteristic: 0,
        components: 2,
        data_type: 5,
        ..SCALAR
    };
    let node = |first: f64| {
        counting(12)
            .iter()
            .map(|number| first + number)
            .collect::<Vec<_>>()
    };
    let records = record(&[10, 1, 3, 6], &[&node(0.0), &node(100.0), &node(200.0)]);
    let model = open(square() + &head.result(57, &records));
    assert_eq!(
        model.fields()[1].surfaces,
        [Surface::Inner, Surface::Mid, Surface::Outer]
    );
    let layer =
        |number, phase| try_values(&model, "temperature", 1, Layer::Number(number), phase).unwrap();
    assert_eq!(layer(1, 0.0), "1,3 101,103 201,203 0,0 0,0 0,0");
    assert_eq!(layer(3, -90.0), "10,12 110,112 210,212 0,0 0,0 0,0");

    let records = record(&[10, 4], &[&counting(4)]) + &record(&[20], &[&[9.0]]);
    for result in [
        SCALAR.result(56, &records),
        SCALAR.analysis_data("NONE", 2, &records),
    ] {
        let model = open(square() + &result);
        assert_eq!(
            (model.fields()[1].layers, values(&model, "temperature", 1)),
            (4, "1 9".into())
        );
        assert_eq!(
            try_values(&model, "temperature", 1, Layer::Number(4), 0.0).unwrap(),
            "4 -"
        );
    }
}

#[test]
fn rows_of_a_parabolic_element_follow_its_interleaved_nodes() {
    let mesh = nodes(&[[0.0; 3]; 6]) + &dataset(2412, element(1, 92, &[1, 2, 3, 4, 5, 6]));
    let read = |records: String| {
        values(
            &open(mesh.clone() + &SCALAR.result(57, &records)),
            "temperature",
            1,
        )
    };
    assert_eq!(
        read(record(
            &[1, 1, 6, 1],
            &[&[1.0], &[2.0], &[3.0], &[4.0], &[5.0], &[6.0]]
        )),
        "1 3 5 2 4 6"
    );
    assert_eq!(
        read(record(&[1, 1, 3, 1], &[&[10.0], &[20.0], &[40.0]])),
        "10 20 40 15 30 25"
    );
}

#[test]
fn displacements_move_the_nodes_and_forces_do_not() {
    let records = record(&[2], &[&[0.5, 0.0, 2.0]]);
    let coordinates = |quantity| {
        values(
            &open(square() + &Head { quantity, ..VECTOR }.result(55, &records)),
            "coordinates",
            1,
        )
    };
    assert_eq!(coordinates(DISPLACEMENT), "0,0,0 1.5,0,2 1,1,0 0,1,0");
    assert_eq!(coordinates(9), "0,0,0 1,0,0 1,1,0 0,1,0");
}

#[test]
fn a_complex_mode_of_accelerations_deforms_with_its_phase() {
    let head = Head {
        analysis: 2,
        quantity: 12,
        data_type: 5,
        ..VECTOR
    };
    let model = open(square() + &head.result(55, &record(&[1], &[&counting(6)])));
    assert_eq!(values(&model, "coordinates", 1), "1,3,5 1,0,0 1,1,0 0,1,0");
    assert_eq!(model.summary.deforming_field, Some(0));
    assert_eq!(
        try_values(&model, "acceleration", 1, Layer::Number(1), -90.0).unwrap(),
        "2,4,6 - - -"
    );
}

#[test]
fn results_of_one_kind_are_told_apart_by_their_id_lines() {
    let result = |step: i64, surface: &str, value: f64| {
        let id_lines = ["plate", &format!("result {value}"), "NONE", surface, "NONE"];
        Head {
            id_lines,
            integers: &[step],
            ..SCALAR
        }
        .result(55, &record(&[1], &[&[value]]))
    };
    let model = open(
        square() + &result(1, "top", 1.0) + &result(1, "bottom", 2.0) + &result(2, "bottom", 3.0),
    );
    assert_eq!(
        field_names(&model),
        ["temperature (top)", "temperature (bottom)"]
    );
    assert_eq!(values(&model, "temperature (top)", 2), "- - - -");
    assert_eq!(values(&model, "temperature (bottom)", 2), "3 - - -");

    let twins = open(square() + &result(1, "top", 1.0).repeat(2));
    assert_eq!(field_names(&twins), ["temperature (1)", "temperature (2)"]);
}

#[test]
fn names_that_change_with_the_mode_make_one_field() {
    let mode = |number: i64, name: &str| {
        let head = Head {
            analysis: 2,
            quantity: 95,
            integers: &[0, 0, 0, 0, 0, number],
            ..VECTOR
        };
        head.analysis_data(name, 1, &record(&[1], &[&counting(3)]))
    };
    assert_eq!(
        field_names(&open(square() + &mode(1, "12.5 Hz") + &mode(2, "31 Hz"))),
        ["result type 95"]
    );
}

#[test]
fn scalars_that_code_aster_packs_as_a_vector_keep_their_names() {
    let listed = "CHAMP DE NOM SYMBOLIQUE  VARI - V1 V2  (ELNO)";
    let id_lines = ["", listed, "", "CHAMP DE NOM SYMBOLIQUE  VARI", ""];
    let model = open(
        square()
            + &Head {
                id_lines,
                quantity: 0,
                ..VECTOR
            }
            .result(57, ""),
    );
    assert_eq!(
        (model.fields()[1].name(), model.fields()[1].components()),
        ("VARI", vec!["V1", "V2", "value_3"])
    );
}

#[test]
fn units_label_values_and_leave_them_alone() {
    let units = dataset(
        164,
        format!(
            "{:10}{:20}{:10}\n{}{}",
            5,
            "mm",
            2,
            reals(&[1e3, 1e3, 1.0]),
            reals(&[273.15])
        ),
    );
    let model = open(
        units
            + &square()
            + &Head {
                quantity: STRESS,
                ..SCALAR
            }
            .result(55, &record(&[1], &[&[5.0]])),
    );
    assert_eq!(model.fields()[1].unit.as_deref(), Some("mN/mm²"));
    assert_eq!(values(&model, "stress", 1), "5 - - -");
}

#[test]
fn results_open_alone_and_join_their_mesh_in_either_order() {
    let folder = tempfile::tempdir().unwrap();
    let [mesh, results, other] =
        ["mesh", "results.57", "notes"].map(|name| folder.path().join(name));
    let text = SCALAR.result(57, &record(&[20, 1, 3, 1], &[&[1.0], &[2.0], &[3.0]]))
        + &VECTOR.result(55, &record(&[4], &[&counting(3)]));
    for (path, text) in [
        (&mesh, square()),
        (&results, text),
        (&other, "notes".into()),
    ] {
        std::fs::write(path, text).unwrap();
    }
    let join = |path, companion: &std::path::Path| {
        crate::open(&Request {
            companions: vec![companion.to_owned()],
            ..Request::new(path)
        })
    };
    let alone = join(&results, &results).unwrap();
    assert!(!alone.mesh(0).unwrap().can_be_drawn());
    assert_eq!(values(&alone, "temperature", 1), "1 2 3");
    for model in [
        join(&mesh, &results).unwrap(),
        join(&results, &mesh).unwrap(),
    ] {
        assert_eq!(values(&model, "temperature", 1), "0 0 0 1 2 3");
        assert_eq!(values(&model, "coordinates", 1), "0,0,0 1,0,0 1,1,0 1,3,3");
    }
    assert!(
        join(&mesh, &other)
            .unwrap_err()
            .to_string()
            .contains("notes: not a universal file")
    );
}
