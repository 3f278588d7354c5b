use super::*;

const MATERIALS: [i64; 5] = [0, 3, 1, 1, 1];

fn road() -> Vec<i64> {
    let corners = reals(&[
        0.0, 0.0, -5.0, 1.0, 0.0, -5.0, 1.0, 1.0, -5.0, 0.0, 1.0, -5.0,
    ]);
    [
        vec![4, 1, 1, 1, 901, 902, 903, 904],
        corners,
        vec![8, 1, 901, 902, 903, 904],
    ]
    .concat()
}

#[test]
fn a_road_is_a_part_that_moves() {
    let run = Run::new(
        &root_with(&[(word::NDIM, 7)], MATERIALS.to_vec(), road()),
        STATE_WORDS + 6,
    );
    let model = run.open().unwrap();
    assert_quiet(&model);
    assert_eq!(
        (element(&model, 0, 6), model.parts()[3].name()),
        ((308, 71, vec![10, 11, 12, 13]), "Rigid road 8")
    );
    assert_eq!(
        rows(&model, "coordinates", 2, 0)[12],
        (12, vec![1181.0, 1182.0, 1177.0])
    );
    assert_eq!(
        ["displacement", "velocity"].map(|field| last_value(&model, field)),
        [1180.0, 1183.0]
    );
    damage::survives_corruption(&run);
}

fn last_value(model: &Model, field: &str) -> f64 {
    rows(model, field, 2, 0).pop().unwrap().1[0]
}

/// Nodes 9 and 10, at x = 8 and 9, are a body that rises by 3 and makes a quarter turn about z
/// through node 9.
fn turning(code: i64, body_words: usize, by_rows: bool, before_mesh: &[i64], road: &[i64]) -> Run {
    let bodies = [1, 2, 2, 9, 10, 8, 1, 2, 3, 4, 5, 6, 7, 8];
    let root = root_with(
        &[(word::NDIM, code)],
        before_mesh.to_vec(),
        [&bodies, road].concat(),
    );
    let tail = |time: usize| {
        let (cos, sin) = [(1.0, 0.0), (0.0, if by_rows { -1.0 } else { 1.0 })][time];
        let pose = [
            8.0,
            0.5,
            3.0 * time as f64 - 2.0,
            cos,
            sin,
            0.0,
            -sin,
            cos,
            0.0,
            0.0,
            0.0,
            1.0,
        ];
        [&pose[..], &[0.0, 0.0, 3.0, 0.0, 0.0, 1.5], &[0.0; 6]].concat()[..body_words].to_vec()
    };
    run_with(
        &root,
        STATE_WORDS - 12 + if road.is_empty() { 0 } else { 6 },
        tail,
    )
}

#[test]
fn rigid_nodes_are_rebuilt_whichever_way_round_the_matrix_is() {
    for (by_rows, materials) in [(false, &MATERIALS[..]), (true, &[])] {
        let run = turning(8, 24, by_rows, materials, &[]);
        let model = run.open().unwrap();
        assert_quiet(&model);
        let tip = ["coordinates", "displacement", "velocity"]
            .map(|field| rows(&model, field, 2, 0).pop().unwrap());
        assert_eq!(
            tip,
            [[8.0, 1.5, 1.0], [-1.0, 1.0, 3.0], [-1.5, 0.0, 3.0]]
                .map(|vector| (9, vector.to_vec()))
        );
        assert_eq!(
            rows(&model, "displacement", 2, 0)[1],
            (1, vec![1009.0, 1010.5, 1014.0])
        );
        assert_eq!(places(&model, "axial_force", 0), [(5, 90)]);
        damage::survives_corruption(&run);
    }
}

#[test]
fn bodies_without_rates_come_with_a_warning() {
    for road in [road(), Vec::new()] {
        let run = turning(9, 12, false, &MATERIALS, &road);
        let model = run.open().unwrap();
        assert_warns(&model, "check the sense of their rotation");
        assert_eq!(
            rows(&model, "coordinates", 2, 0)[9],
            (9, vec![8.0, 1.5, 1.0])
        );
        assert!(rows(&model, "velocity", 2, 0).iter().all(|row| row.0 != 9));
    }
}
