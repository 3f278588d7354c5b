use super::*;

/// Type codes, then names.
fn variables(list: &[(i64, &str)]) -> Vec<i64> {
    let letters = list
        .iter()
        .flat_map(|(_, name)| format!("{name:8}").into_bytes())
        .map(i64::from);
    list.iter()
        .map(|variable| variable.0)
        .chain(letters)
        .collect()
}

#[test]
fn sph_particles_follow_the_deletion_table() {
    let root = root_with(
        &[(word::NMSPH, 2)],
        vec![11, 1, 1, 6, 1, 1, 1, 1, -12, 1, 2],
        vec![10, 2, 3, 1],
    );
    let run = run_with(&root, STATE_WORDS + 28, |_| {
        [vec![-1.0], vec![0.5; 27]].concat()
    });
    let model = run.open().unwrap();
    assert_quiet(&model);
    assert_eq!(
        [6, 7].map(|index| element(&model, 0, index)),
        [(95, 30, vec![9]), (25, 70, vec![2])]
    );
    let fields = [
        "radius",
        "pressure",
        "density",
        "neighbours",
        "strain",
        "strain_rate",
        "mass",
        "history_2",
    ];
    let first = |field| rows(&model, field, 2, 0)[0].1[0] as usize - 1000;
    assert_eq!(fields.map(first), [181, 182, 190, 192, 193, 199, 205, 207]);
    assert_eq!(
        (
            &alive(&model, 2)[6..],
            model.summary.radius_field.as_deref()
        ),
        (&[true, false][..], Some("radius"))
    );
    damage::survives_corruption(&run);
}

#[test]
fn spheres_have_the_variables_that_the_file_names() {
    let geometry = [
        (1, "Part Id"),
        (86, "Shape"),
        (1, "Elem Id"),
        (1, "Part Id"),
        (2, "Radius"),
        (2, "Mass"),
        (2, "Inertia"),
    ];
    let states = [
        (1, "ActPart"),
        (1, "Act DES"),
        (1132, "StressXX"),
        (1432, "StressXY"),
        (5112, "Spin X"),
        (5312, "Spin Z"),
        (6001, "Bonds"),
    ];
    let before = [
        vec![1, 1, 2, 1, 2, 2, 5, 1, 6],
        vec![0; 8],
        variables(&[geometry, states].concat()),
    ]
    .concat();
    let after = [
        vec![1, 2, 0, 0, 9, 3],
        reals(&[0.5, 2.0, 3.0]),
        vec![10, 3],
        reals(&[0.25, 2.0, 3.0]),
    ]
    .concat();
    let sphere = |flag| [integers(&[flag]), vec![1.0, 2.0, 3.0, 4.0], integers(&[7])].concat();
    let run = run_with(
        &root_with(&[(word::NPEFG, 2_003_000)], before, after),
        STATE_WORDS + 1,
        |_| [sphere(0), sphere(2)].concat(),
    );
    let model = run.open().unwrap();
    assert_quiet(&model);
    assert_eq!(
        (element(&model, 0, 7), &alive(&model, 2)[6..]),
        ((95, 50, vec![9]), &[false, true][..])
    );
    let last = |field| rows(&model, field, 2, 0).pop().unwrap().1;
    let expected: [&[f64]; 4] = [
        &[0.25],
        &[1.0, 0.0, 0.0, 2.0, 0.0, 0.0],
        &[3.0, 0.0, 4.0],
        &[7.0],
    ];
    assert_eq!(["radius", "stress", "Spin", "Bonds"].map(last), expected);
    damage::survives_corruption(&run);
}

#[test]
fn airbag_particles_get_nodes_and_a_part() {
    let names = "Start N,Npart,Bag ID,NGasC,NCham,GasC ID,Cham ID,Leakage,Mass,Radius,Spin En,Tran \
         En,NS dist,Pos x,Pos y,Pos z,Vel x,Vel y,Vel z,Act Gas,Bag Vol";
    let list: Vec<_> = (0..)
        .zip(names.split(','))
        .map(|(n, name)| (if n < 8 || n == 19 { 1 } else { 2 }, name))
        .collect();
    let root = root_with(
        &[(word::NPEFG, 4001)],
        [vec![5, 14, 2, 2, 1], variables(&list)].concat(),
        vec![1, 2, 12, 1, 1],
    );
    let particle = |x: f64| {
        [
            integers(&[3, 1, 0]),
            vec![0.1, 0.5, 0.0, 0.0, 0.0, x, 2.0, 3.0, 4.0, 5.0, 6.0],
        ]
        .concat()
    };
    let tail = |time: usize| {
        [
            integers(&[time as i64]),
            vec![60.0],
            particle(1.0 + time as f64),
            particle(9.0),
        ]
        .concat()
    };
    let run = run_with(&root, STATE_WORDS, tail);
    let model = run.open().unwrap();
    assert_quiet(&model);
    assert_eq!(
        (element(&model, 0, 6), model.parts()[3].name()),
        ((96, 71, vec![10]), "Airbag 12 particles")
    );
    assert_eq!(model.mesh(0).unwrap().nodes[10], [1.0, 2.0, 3.0]);
    assert_eq!(
        ["coordinates", "velocity"].map(|field| rows(&model, field, 2, 0)[10].1.clone()),
        [[2.0, 2.0, 3.0], [4.0, 5.0, 6.0]]
    );
    assert_eq!(
        ["gas_id", "radius"].map(|field| rows(&model, field, 2, 0)[1].1[0]),
        [3.0, 0.5]
    );
    assert_eq!(
        [1, 2].map(|state| alive(&model, state)[6..].to_vec()),
        [[false, false], [true, false]]
    );
    assert_eq!(
        ["active_particles", "volume"].map(|name| curve(&model, "airbag 12", name)),
        [1.0, 60.0]
    );
    damage::survives_corruption(&run);
}
