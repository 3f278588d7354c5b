use super::*;

fn write_run(run: &Run, name: &str, file_type: i64, members: &[(&str, usize)]) {
    run.write(
        name,
        &root(SINGLE, &[(word::FILE_TYPE, file_type)]).to_bytes(),
    );
    for (number, time) in members {
        run.write(
            &format!("{name}{number}"),
            &member(SINGLE, &[*time], STATE_WORDS),
        );
    }
}

#[test]
fn members_go_by_number_across_gaps_from_any_file_or_the_folder() {
    let run = Run::empty();
    write_run(
        &run,
        "hat.d3plot",
        1,
        &[
            ("100", 4),
            ("01", 1),
            ("22", 3),
            ("02", 2),
            ("03.bak", 9),
            ("004", 9),
        ],
    );
    for path in [
        run.path("hat.d3plot"),
        run.path("hat.d3plot22"),
        run.path("hat.d3plot100"),
        run.folder().into(),
    ] {
        let model = crate::open_path(path).unwrap();
        assert_eq!(
            (model.times(), model.path()),
            (vec![1.0, 2.0, 3.0, 4.0], &*run.path("hat.d3plot"))
        );
        assert_warns(&model, "03 to 21, 23 to 99");
        assert_eq!(rows(&model, "axial_force", 4, 0), [(5, vec![4102.0])]);
    }
}

#[test]
fn members_match_whatever_their_letter_case() {
    let run = Run::empty();
    write_run(&run, "Béton.d3plot", 1, &[("01", 1)]);
    for (name, time) in [("BÉTON.D3PLOT02", 2), ("béton.d3plot03", 3)] {
        run.write(name, &member(SINGLE, &[time], STATE_WORDS));
    }
    for name in ["Béton.d3plot", "BÉTON.D3PLOT02", ""] {
        let model = crate::open_path(run.path(name)).unwrap();
        assert_eq!(model.times(), [1.0, 2.0, 3.0]);
        assert_quiet(&model);
    }
}

#[test]
fn an_adaptive_run_in_capitals_is_one_timeline() {
    let run = Run::empty();
    write_run(&run, "D3PLOT", 1, &[("01", 1)]);
    write_run(&run, "D3PLOTAA", 1, &[("01", 2)]);
    assert_eq!(crate::open_path(run.folder()).unwrap().times(), [1.0, 2.0]);
}

#[test]
#[cfg(target_os = "linux")]
fn names_that_differ_only_in_case_are_kept_apart() {
    let run = Run::empty();
    write_run(&run, "a.d3plot", 1, &[("01", 1)]);
    write_run(&run, "A.d3plot", 1, &[("01", 2), ("02", 3)]);
    let times = |name| crate::open_path(run.path(name)).unwrap().times();
    assert_eq!(times("a.d3plot"), [1.0]);
    assert_eq!(times("A.d3plot01"), [2.0, 3.0]);

    write_run(&run, "d3plot", 1, &[("01", 4)]);
    run.write("D3PLOT01", &member(SINGLE, &[5], STATE_WORDS));
    let model = crate::open_path(run.path("d3plot")).unwrap();
    assert_eq!(model.times(), [4.0]);
    assert_warns(&model, "D3PLOT01 is not read");
}

#[test]
fn roots_that_end_in_digits_keep_their_own_members() {
    let run = Run::empty();
    write_run(&run, "run1", 1, &[("01", 1)]);
    write_run(&run, "run11", 1, &[("01", 2)]);
    write_run(&run, "run125", 1, &[]);
    assert_eq!(
        ["run1", "run101", "run1101"].map(|name| crate::open_path(run.path(name)).unwrap().times()),
        [[1.0], [1.0], [2.0]]
    );
    assert_fails(crate::open_path(run.folder()), "run1, run11, run125");
}

#[test]
fn a_folder_opens_its_main_result() {
    let run = Run::empty();
    assert_fails(
        crate::open_path(run.write("notes.txt", b"not a result").folder()),
        "no result file",
    );
    write_run(&run, "d3part", 5, &[("01", 1)]);
    assert_eq!(crate::open_path(run.folder()).unwrap().format(), "d3part");
    write_run(&run, "d3plot", 1, &[("01", 2)]);
    write_run(&run, "d3plotaa", 1, &[("01", 3)]);
    let model = crate::open_path(run.folder()).unwrap();
    assert_eq!(model.times(), [2.0, 3.0]);
}

#[test]
fn a_root_alone_is_a_mesh_and_a_member_alone_is_explained() {
    let run = Run::empty();
    assert_fails(
        crate::open_path(
            run.write("d3plot07", &member(SINGLE, &[1], STATE_WORDS))
                .path("d3plot07"),
        ),
        "mesh is in d3plot",
    );
    write_run(&run, "mesh", 1, &[]);
    let model = crate::open_path(run.path("mesh")).unwrap();
    assert_eq!(
        (
            model.state_count(),
            model.fields().len(),
            model.warnings().len()
        ),
        (0, 1, 0)
    );
}

#[test]
fn states_in_the_root_are_found_before_or_after_the_titles() {
    let bytes = root(SINGLE, &[]).to_bytes();
    let markers: Vec<_> = (0..)
        .zip(SINGLE.reals(&bytes))
        .filter(|word| word.1 == -999_999.0)
        .map(|word| 4 * word.0)
        .collect();
    let states = member(SINGLE, &[0, 1], STATE_WORDS);
    let before = [
        &bytes[..markers[0]],
        &states[..8 * STATE_WORDS],
        &bytes[markers[0]..],
    ]
    .concat();
    let after = [&bytes[..markers[1] + 4], &states].concat();
    for file in [before, after] {
        let run = Run::empty();
        let model = run
            .write("d3plot", &file)
            .write("d3plot01", &member(SINGLE, &[2], STATE_WORDS))
            .open()
            .unwrap();
        assert_eq!(
            (model.times(), model.parts()[0].name(), model.warnings()),
            (vec![0.0, 1.0, 2.0], "Block", &[][..])
        );
        assert_eq!(places(&model, "axial_force", 0), [(5, 102)]);
    }
}

#[test]
fn a_mesh_and_its_states_run_on_across_members() {
    let (run, mesh) = (Run::empty(), root(SINGLE, &[]).to_bytes());
    let [first, second] = [0, 1].map(|time| member(SINGLE, &[time], STATE_WORDS));
    let files = [
        &mesh[..512],
        &mesh[512..],
        &first[..400],
        &first[400..],
        &second[..100],
        &second[100..300],
        &second[300..],
    ];
    for (number, bytes) in files.into_iter().enumerate() {
        run.write(
            &if number == 0 {
                "d3plot".into()
            } else {
                format!("d3plot{number:02}")
            },
            bytes,
        );
    }
    let model = run.open().unwrap();
    assert_quiet(&model);
    assert_eq!(
        (model.times(), element(&model, 0, 5)),
        (vec![0.0, 1.0], (401, 30, vec![8, 9]))
    );
    assert_eq!(
        places(&model, "stress", 0),
        [(0, 67), (1, 74), (2, 81), (3, 108), (4, 141)]
    );
    assert_eq!(places(&model, "coordinates", 0)[6], (6, 25));
    survives_damage(
        "lsdyna",
        run.folder(),
        &["d3plot"],
        &["d3plot", "d3plot01", "d3plot02", "d3plot05"],
        40,
    );
}

#[test]
fn an_adaptive_run_is_one_timeline() {
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS);
    let mut refined = root(SINGLE, &[(word::IA, 1)]);
    refined.parts[0].id = 90;
    for (adapted, suffix) in ["aa", "ab", "ac", "ad"].into_iter().enumerate() {
        let shell = writer::ElementRecord {
            id: 500 + adapted as i64,
            nodes: vec![0, 1, 2, 3],
            part: 0,
        };
        refined.elements[Class::Shell].push(shell);
        run.write(&format!("d3plot{suffix}"), &refined.to_bytes());
        run.write(
            &format!("d3plot{suffix}01"),
            &member(SINGLE, &[2 + adapted], STATE_WORDS + 64 + 34 * adapted),
        );
    }
    let model = run.open().unwrap();
    assert_quiet(&model);
    assert_eq!(
        [6, 1, 3, 4, 5, 2].map(|state| model.mesh(state).unwrap().element_count()),
        [10, 6, 7, 8, 9, 6]
    );
    assert!(std::sync::Arc::ptr_eq(
        &model.mesh(1).unwrap(),
        &model.mesh(2).unwrap()
    ));
    assert_eq!(
        [
            element(&model, 2, 0).1,
            element(&model, 6, 8).1,
            element(&model, 6, 9).1
        ],
        [70, 90, 30]
    );
    assert_eq!(
        [2, 3].map(|state| rows(&model, "acceleration", state, 0).len()),
        [0, 10]
    );
    assert_eq!(rows(&model, "axial_force", 6, 0), [(9, vec![5132.0])]);
    assert_eq!(
        model.curve(0, &Default::default()).unwrap()[4..],
        [[4.0, 4001.0], [5.0, 5001.0]]
    );
    assert_eq!(
        crate::open_path(run.path("d3plotab")).unwrap().times(),
        [3.0]
    );
    survives_damage(
        "lsdyna",
        run.folder(),
        &["d3plot"],
        &["d3plotaa", "d3plotaa01"],
        50,
    );
    let model = run
        .write("d3plotab", &refined.to_bytes()[..300])
        .open()
        .unwrap();
    assert_warns(&model, "one adapted mesh are left out");
    assert_eq!(model.times(), [0.0, 1.0, 2.0, 4.0, 5.0]);
}

#[test]
fn an_adaptive_run_goes_on_after_a_missing_pair_of_letters() {
    let (root, words) = (root(SINGLE, &[]), STATE_WORDS);
    let run = Run::new(&root, words);
    for (suffix, time) in [("ab", 2), ("ac", 3), ("af", 4)] {
        run.write(&format!("d3plot{suffix}"), &root.to_bytes());
        run.write(
            &format!("d3plot{suffix}01"),
            &member(SINGLE, &[time], words),
        );
    }
    run.write("d3plotag01", &member(SINGLE, &[5], words));
    for model in [run.open().unwrap(), crate::open_path(run.folder()).unwrap()] {
        assert_eq!(model.times(), [0.0, 1.0, 2.0, 3.0, 4.0]);
        assert_warns(&model, "no readable root that ends in aa, ad, ae, ag,");
    }
    let model = run.write("d3plotzz", &root.to_bytes()).open().unwrap();
    assert_warns(&model, "d3plotzz is not read as a mesh of this run");
}
