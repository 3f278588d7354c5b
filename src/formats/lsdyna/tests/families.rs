use super::*;

fn write_run(run: &Run, name: &str, file_type: i64, members: &[(&str, usize)]) {
    run.write(name, &root(SINGLE, &[(word::FILE_TYPE, file_type)]).to_bytes());
    for (number, time) in members {
        run.write(&format!("{name}{number}"), &member(SINGLE, &[*time], STATE_WORDS));
    }
}

#[test]
fn members_go_by_number_across_gaps_from_any_file_or_the_folder() {
    let run = Run::empty();
    write_run(&run, "hat.d3plot", 1, &[("100", 4), ("01", 1), ("22", 3), ("02", 2), ("03.bak", 9), ("004", 9)]);
    for path in [run.path("hat.d3plot"), run.path("hat.d3plot22"), run.path("hat.d3plot100"), run.folder().into()] {
        let model = crate::open(path).unwrap();
        assert_eq!((model.times(), model.path()), (vec![1.0, 2.0, 3.0, 4.0], &*run.path("hat.d3plot")));
        assert_warns(&model, "03 to 21, 23 to 99");
        assert_eq!(rows(&model, "axial_force", 4, 0), [(5, vec![4102.0])]);
    }
}

#[test]
fn roots_that_end_in_digits_keep_their_own_members() {
    let run = Run::empty();
    write_run(&run, "run1", 1, &[("01", 1)]);
    write_run(&run, "run11", 1, &[("01", 2)]);
    write_run(&run, "run125", 1, &[]);
    assert_eq!(
        ["run1", "run101", "run1101"].map(|name| crate::open(run.path(name)).unwrap().times()),
        [[1.0], [1.0], [2.0]]
    );
    assert_fails(crate::open(run.folder()), "run1, run11, run125");
}

#[test]
fn a_folder_opens_its_main_result() {
    let run = Run::empty();
    assert_fails(crate::open(run.write("notes.txt", b"not a result").folder()), "no result file");
    write_run(&run, "d3part", 5, &[("01", 1)]);
    assert_eq!(crate::open(run.folder()).unwrap().format(), "d3part");
    write_run(&run, "d3plot", 1, &[("01", 2)]);
    write_run(&run, "d3plotaa", 1, &[("01", 3)]);
    let model = crate::open(run.folder()).unwrap();
    assert_eq!(model.times(), [2.0]);
    assert_warns(&model, "adapted");
}

#[test]
fn a_root_alone_is_a_mesh_and_a_member_alone_is_explained() {
    let run = Run::empty();
    assert_fails(
        crate::open(run.write("d3plot07", &member(SINGLE, &[1], STATE_WORDS)).path("d3plot07")),
        "mesh is in d3plot",
    );
    write_run(&run, "mesh", 1, &[]);
    let model = crate::open(run.path("mesh")).unwrap();
    assert_eq!((model.state_count(), model.fields().len(), model.warnings().len()), (0, 1, 0));
}

#[test]
fn states_in_the_root_are_found_before_or_after_the_titles() {
    let bytes = root(SINGLE, &[]).to_bytes();
    let markers: Vec<_> =
        (0..).zip(SINGLE.reals(&bytes)).filter(|word| word.1 == -999_999.0).map(|word| 4 * word.0).collect();
    let states = member(SINGLE, &[0, 1], STATE_WORDS);
    let before = [&bytes[..markers[0]], &states[..8 * STATE_WORDS], &bytes[markers[0]..]].concat();
    let after = [&bytes[..markers[1] + 4], &states].concat();
    for file in [before, after] {
        let run = Run::empty();
        let model = run.write("d3plot", &file).write("d3plot01", &member(SINGLE, &[2], STATE_WORDS)).open().unwrap();
        assert_eq!((model.times(), model.parts()[0].name(), model.warnings()), (vec![0.0, 1.0, 2.0], "Block", &[][..]));
        assert_eq!(places(&model, "axial_force", 0), [(5, 102)]);
    }
}
