use super::*;

#[test]
fn a_cut_run_opens_with_its_whole_states() {
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS);
    let last = member(SINGLE, &[2, 3], STATE_WORDS);
    let zero_filled = [&last[..4 * STATE_WORDS + 400], &[0; 8000]].concat();
    let cases = [
        (&last[..4 * STATE_WORDS + 41], 3, "d3plot02 is cut off"),
        (&last[..8 * STATE_WORDS], 4, "d3plot02 has no end marker"),
        (&zero_filled, 3, "d3plot02 is cut off"),
        (&[], 2, "d3plot02 is empty"),
    ];
    for (bytes, states, warning) in cases {
        let model = run.write("d3plot02", bytes).open().unwrap();
        assert_eq!(model.state_count(), states);
        assert_warns(&model, warning);
    }
}

#[test]
fn a_wrong_state_length_shows_no_numbers() {
    let model = Run::new(&root(SINGLE, &[]), STATE_WORDS + 1)
        .open()
        .unwrap();
    assert_eq!(model.state_count(), 0);
    assert_warns(
        &model,
        "362 words before its end marker, which is no whole number of states of 180",
    );
}

#[test]
fn members_of_another_run_are_noticed() {
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS);
    run.write("d3plot02", &member(SINGLE, &[5], 200))
        .write("d3plot03", &member(SINGLE, &[0], STATE_WORDS));
    let model = run.open().unwrap();
    assert_eq!(model.times(), [0.0, 1.0, 0.0]);
    assert_warns(&model, "d3plot02 has 200 words");
    assert_warns(&model, "time goes backwards in d3plot03");
}

#[test]
fn an_unfinished_state_that_runs_into_the_next_member_is_not_misread() {
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS);
    let states = member(SINGLE, &[2, 3], STATE_WORDS);
    let model = run
        .write("d3plot02", &states[..400])
        .write("d3plot03", &states[400..1300])
        .open()
        .unwrap();
    assert_eq!(model.times(), [0.0, 1.0]);
    assert_warns(&model, "d3plot03 may continue an unfinished state");
    let across_gap = run
        .write("d3plot03", &member(SINGLE, &[2], STATE_WORDS))
        .write("d3plot04", &states[..400]);
    assert_eq!(
        across_gap
            .write("d3plot06", &states[400..])
            .open()
            .unwrap()
            .times(),
        [0.0, 1.0, 2.0]
    );
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let run = Run::empty();
    let cases: [(&str, &[u8], &str); 4] = [
        (
            "d3plot.fz",
            &root(SINGLE, &[(word::NMMAT, 76_893_465)]).to_bytes(),
            "femunzip",
        ),
        (
            "binout0000",
            &[8, 8, 8, 1, 1, 1, 0, 0, 17, 0],
            "byte 8: the file ends within a record",
        ),
        (
            "model",
            b"$ A beam\r\n*keyword\r\n*NODE\r\n",
            "keyword deck",
        ),
        ("mesh.k", b"*NODE\n", "keyword deck"),
    ];
    for (name, bytes, text) in cases {
        assert_fails(crate::open_path(run.write(name, bytes).path(name)), text);
    }
}

#[test]
fn trimmed_output_must_be_borne_out_by_a_marker() {
    let control = [(word::FILE_TYPE, -1), (word::NGLBV, 0), (word::IV, 0)];
    let run = Run::new(&root(SINGLE, &control), STATE_WORDS - 36);
    assert_eq!(places(&run.open().unwrap(), "axial_force", 0), [(5, 66)]);
    let model = run
        .write("d3plot01", &member(SINGLE, &[1], STATE_WORDS)[..700])
        .open()
        .unwrap();
    assert_warns(&model, "trimmed");
    assert_eq!(model.state_count(), 0);
}

#[test]
fn faults_in_the_root_are_placed() {
    let run = Run::new(&root(SINGLE, &[(word::NUMNP, 2_000_000_000)]), STATE_WORDS);
    assert_fails(
        run.open(),
        "d3plot, byte 256: the file ends within the node coordinates",
    );
    let mut stray = root(SINGLE, &[]);
    stray.elements[Class::Solid][1].nodes[2] = 10;
    assert_fails(
        run.write("d3plot", &stray.to_bytes()).open(),
        "byte 420: solid 2 refers to node 11 of 10",
    );
    stray.elements[Class::Solid][1] = writer::ElementRecord {
        id: 1,
        nodes: vec![0; 8],
        part: 3,
    };
    assert_fails(
        run.write("d3plot", &stray.to_bytes()).open(),
        "solid 2 refers to part 4 of 3",
    );
}

#[test]
fn a_member_that_shrinks_after_opening_is_an_error() {
    let run = Run::new(&root(SINGLE, &[]), STATE_WORDS);
    let model = run.open().unwrap();
    run.write("d3plot01", &[]);
    assert!(
        model
            .alive(2, &model.mesh(2).unwrap())
            .unwrap_err()
            .to_string()
            .contains("become shorter")
    );
}

pub(super) fn survives_corruption(run: &Run) {
    survives_damage(
        "lsdyna",
        run.folder(),
        &["d3plot"],
        &["d3plot", "d3plot01"],
        150,
    );
}

#[test]
fn damaged_runs_open_or_are_refused() {
    for format in WordFormat::ALL {
        let run = Run::new(&root(format, &[(word::EXTRA, 64)]), STATE_WORDS);
        survives_damage("lsdyna", run.folder(), &["d3plot"], &["d3plot"], 400);
        survives_damage("lsdyna", run.folder(), &["d3plot"], &["d3plot01"], 50);
    }
}

#[test]
#[ignore = "writes the run that fuzzed formulas and views are applied to, below the folder in \
     FRINGEVIEW_SEEDS"]
fn write_the_fuzz_targets_model() {
    let folder = std::path::Path::new(&std::env::var_os("FRINGEVIEW_SEEDS").unwrap()).join("model");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("d3plot"), root(SINGLE, &[]).to_bytes()).unwrap();
    std::fs::write(
        folder.join("d3plot01"),
        member(SINGLE, &[0, 1], STATE_WORDS),
    )
    .unwrap();
}
