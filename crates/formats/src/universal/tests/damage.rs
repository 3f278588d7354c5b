//! Files that are cut, damaged or do not belong together.

use super::*;

fn corners(case: i64, records: &str) -> String {
    Head {
        integers: &[case],
        ..SCALAR
    }
    .result(57, records)
}

fn intact(case: i64) -> String {
    corners(
        case,
        &(record(&[10, 2, 3, 1], &[&[-1.5]]) + &record(&[20, 1, 3, 1], &[&[1.0], &[2.0], &[3.0]])),
    )
}

fn failure(model: &Model, state: usize) -> String {
    try_values(model, "temperature", state, Layer::Number(1), 0.0)
        .unwrap_err()
        .to_string()
}

#[test]
fn a_file_cut_anywhere_keeps_its_whole_states_and_no_other() {
    let (before, last) = (square() + &intact(1), intact(2));
    for length in "    -1\n    5".len()..last.len() - 1 {
        let model = try_open(before.clone() + &last[..length]).unwrap();
        assert_eq!(
            (model.state_count(), model.warnings().len()),
            (1, 1),
            "{length}"
        );
        assert_eq!(values(&model, "temperature", 1), "-1.5 -1.5 -1.5 1 2 3");
    }
    let error = try_open(&square()[..60]).unwrap_err();
    assert_eq!(
        error.to_string(),
        "a.unv, line 2: the file ends inside dataset 2411"
    );
}

#[test]
fn a_damaged_result_is_left_out_with_its_line() {
    for (records, cause) in [
        (
            integers(&[10, 3, 3, 1]),
            "line 29: dataset 57: 3 is not an expansion code",
        ),
        (
            integers(&[10, 1, 2_000_000_000, 2_000_000_000]),
            "line 29: dataset 57: the counts in the record of 10",
        ),
        (
            record(&[10, 1, 3, 1], &[&[1.0]]),
            "line 30: dataset 57: it ends in the middle of a record",
        ),
        (
            integers(&[10, 2, 3, 1]) + "1,5\n",
            "line 30: dataset 57: \"1,5\" is not a number",
        ),
        (
            record(&[10, 2, 3, 1], &[&[1.0, 2.0]]),
            "line 30: dataset 57: a record has 2 numbers in place of 1",
        ),
    ] {
        let model = open_warned(square() + &corners(1, &records) + &intact(2), cause);
        assert_eq!(values(&model, "temperature", 1), "-1.5 -1.5 -1.5 1 2 3");
    }
}

#[test]
fn damage_that_opening_does_not_see_is_an_error_of_its_state() {
    let model = open(square() + &intact(1) + &intact(2).replace("2.00000E+00", "2.000?0E+00"));
    assert_eq!(
        failure(&model, 2),
        "a.unv, line 50: dataset 57: \"2.000?0E+00\" is not a number"
    );
    assert_eq!(values(&model, "temperature", 1), "-1.5 -1.5 -1.5 1 2 3");
}

#[test]
fn a_repeated_record_must_agree_with_the_first() {
    let twice = |second| {
        corners(
            1,
            &[4.0, second]
                .map(|value| record(&[10, 2, 3, 1], &[&[value]]))
                .concat(),
        )
    };
    assert_eq!(
        values(&open(square() + &twice(4.0)), "temperature", 1),
        "4 4 4 0 0 0"
    );
    let conflicting = open_warned(
        square() + &twice(5.0),
        "two different records have no value: 1 in one dataset",
    );
    assert_eq!(values(&conflicting, "temperature", 1), "- - - 0 0 0");
}

#[test]
fn results_of_another_mesh_do_not_pass_in_silence() {
    open_warned(
        square() + &corners(1, &record(&[30, 2, 3, 1], &[&[1.0]])),
        "elements that the mesh lacks",
    );
    let quad = open(square() + &corners(1, &record(&[10, 1, 4, 1], &[&[1.0][..]; 4])));
    assert!(
        failure(&quad, 1).contains("element 10 has values at 4 nodes, but 3 nodes in the mesh")
    );
    open_warned(
        square() + &nodes(&[[5.0; 3]]),
        "nodes are defined again in another place",
    );
    open_warned(
        square() + &dataset(2412, element(30, 91, &[1, 2, 9])),
        "their nodes are not defined",
    );
}

#[test]
fn unknown_datasets_are_skipped_and_listed() {
    let model = open_warned(
        dataset(2400, "x\n") + &square() + &dataset(775, "") + &intact(1),
        "skipped: 775, 2400",
    );
    assert_eq!(model.state_count(), 1);
    open_warned(
        square() + &SCALAR.analysis_data("NONE", 5, ""),
        "p-elements are not read",
    );
}

pub(super) fn survives_damage(content: impl AsRef<[u8]>, rounds: usize) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("run.unv"), content).unwrap();
    crate::tests::survives_damage(
        "universal",
        folder.path(),
        &["run.unv"],
        &["run.unv"],
        rounds,
    );
}

#[test]
fn damaged_files_open_or_are_refused() {
    let sets = dataset(82, integers(&[1, 2, 1]) + "line\n" + &integers(&[1, 2]))
        + &dataset(752, integers(&[1, 1]) + "set\n" + &integers(&[7, 1]));
    let vector = VECTOR.analysis_data("NONE", 1, &record(&[1], &[&[1.0; 3]]));
    survives_damage(square() + &sets + &intact(1) + &vector, 2000);
}
