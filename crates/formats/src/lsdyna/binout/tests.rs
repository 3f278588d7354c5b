//! The reader against binouts with the traps that real ones have.

use std::ops::RangeInclusive;

use fringeview_model::{Model, Progress};

use super::Writer;
use crate::lsdyna::tests::fixture::{
    Run, STATE_WORDS, assert_fails, curve_values, curve_warnings, root,
};
use crate::tests::survives_damage;
use crate::words::WordFormat;

const TITLE: &str = "A title that is longer than the forty";

/// Each value is ten times its state's number, plus its place in the array.
fn numbered(state: usize, count: usize) -> Vec<f64> {
    (0..count)
        .map(|place| (10 * state + place) as f64)
        .collect()
}

fn matsum(states: RangeInclusive<usize>) -> Writer {
    let mut file = Writer::new();
    if states.contains(&1) {
        file.metadata("matsum", TITLE)
            .integers("ids", &[70, 30])
            // An older release has entries of 70 letters, here in another order than the ids.
            .text("legend", &format!("{:70}{:70}", " Panel", "Block"))
            .integers("legend_ids", &[30, 70]);
    }
    for state in states {
        file.state("matsum", state, state as f64)
            .reals("internal_energy", &numbered(state, 2))
            .reals("mass", &[5.0, 6.0])
            .index();
    }
    file
}

fn glstat(title: &str) -> Writer {
    let mut file = Writer::new();
    file.metadata("glstat", title);
    for state in 1..=2 {
        let energy = 0.1 * state as f64;
        file.state("glstat", state, state as f64)
            .array("total_energy", 10, 1, &energy.to_le_bytes())
            .integers("ts_element", &[-7])
            .index();
    }
    file
}

fn many_databases() -> Writer {
    let mut file = matsum(1..=2);
    file.folder("/JOBINFO").text("host", "no database");
    file.metadata("rcforc", TITLE)
        .integers("ids", &[4, 4])
        .integers("side", &[0, 1]);
    file.metadata("spcforc", TITLE)
        .integers("force_ids", &[15])
        .integers("moment_ids", &[25]);
    file.metadata("elout/shell", TITLE);
    for (state, shells) in [(1, &[303, 307][..]), (2, &[307])] {
        let time = state as f64;
        file.state("rcforc", state, time)
            .reals("x_force", &numbered(state, 2));
        file.state("spcforc", state, time)
            .reals("x_force", &[1.0])
            .reals("x_moment", &[2.0])
            .reals("x_resultant", &[3.0]);
        file.state("elout/shell", state, time)
            .integers("ids", shells)
            .integers("nip", &vec![2; shells.len()])
            .reals("sig_xx", &numbered(state, 2 * shells.len()))
            .index();
    }
    file
}

fn open(files: &[(&str, &[u8])], name: &str) -> (Run, Model) {
    let run = Run::empty();
    for (name, bytes) in files {
        run.write(name, bytes);
    }
    let model = crate::open_path(run.path(name)).unwrap();
    (run, model)
}

#[test]
fn each_value_goes_to_its_entity() {
    let (_run, model) = open(&[("any name", many_databases().bytes())], "any name");
    assert_eq!((model.format(), model.title()), ("binout", TITLE));
    for (label, values) in [
        ("matsum 30 internal_energy", &[11.0, 21.0][..]),
        ("rcforc 4a x_force", &[10.0, 20.0]),
        ("rcforc 4b x_force", &[11.0, 21.0]),
        ("spcforc 15 x_force", &[1.0, 1.0]),
        ("spcforc 25 x_moment", &[2.0, 2.0]),
        ("spcforc x_resultant", &[3.0, 3.0]),
        // The first shell is eroded, so the second moves up.
        ("elout/shell 303 sig_xx (point 2)", &[11.0]),
        ("elout/shell 307 sig_xx (point 2)", &[13.0, 21.0]),
    ] {
        assert_eq!(curve_values(&model, label), values, "{label}");
    }
    let list = model.curve_list(&Progress::default()).unwrap();
    assert_eq!(
        [&list.titles["matsum 70"], &list.titles["matsum 30"]],
        ["Block", "Panel"]
    );
    assert_eq!(curve_warnings(&model), "");
}

#[test]
fn a_set_with_gaps_and_continuations_opens_from_any_of_its_files() {
    let (first, later, other) = (matsum(1..=2), matsum(3..=4), glstat(TITLE));
    let files = [
        ("car.binout0000", first.bytes()),
        ("car.binout0000%001", later.bytes()),
        ("car.binout0007", other.bytes()),
    ];
    for name in files.map(|file| file.0).into_iter().chain([""]) {
        let (_run, model) = open(&files, name);
        assert_eq!(
            curve_values(&model, "matsum 70 internal_energy"),
            [10.0, 20.0, 30.0, 40.0]
        );
        assert_eq!(curve_values(&model, "glstat total_energy"), [0.1, 0.2]);
        assert_eq!(curve_values(&model, "glstat ts_element"), [-7.0, -7.0]);
        assert_eq!(curve_warnings(&model), "");
    }
}

#[test]
fn a_lost_file_of_a_chain_gets_a_warning() {
    let (first, third) = (matsum(1..=2), matsum(5..=6));
    let files = [("binout", first.bytes()), ("binout%002", third.bytes())];
    let warnings = curve_warnings(&open(&files, "binout").1);
    assert!(
        warnings.contains("matsum has no state 3, and goes on with state 5"),
        "{warnings}"
    );
}

#[test]
fn a_file_that_is_being_written_gives_its_whole_states() {
    let (start, whole) = (matsum(1..=2).bytes().len(), matsum(1..=3));
    for length in start..whole.bytes().len() {
        let (_run, model) = open(&[("binout", &whole.bytes()[..length])], "binout");
        let energies = curve_values(&model, "matsum 30 internal_energy");
        assert!(
            energies.len() >= 2 && [11.0, 21.0, 31.0].starts_with(&energies),
            "{length}"
        );
        assert_eq!(curve_values(&model, "matsum 30 mass").len(), energies.len());
    }
}

#[test]
fn a_file_that_grows_while_it_is_open_keeps_its_curves() {
    use std::io::Write;

    let (early, late) = (matsum(1..=2), matsum(1..=3));
    let (run, model) = open(&[("binout", early.bytes())], "binout");
    assert_eq!(curve_values(&model, "matsum 30 mass").len(), 2);
    let file = std::fs::File::options()
        .append(true)
        .open(run.path("binout"));
    file.unwrap()
        .write_all(&late.bytes()[early.bytes().len()..])
        .unwrap();
    assert_eq!(
        curve_values(&model, "matsum 70 internal_energy"),
        [10.0, 20.0]
    );
}

#[test]
fn a_binout_beside_a_d3plot_is_read_when_a_curve_is_wanted() {
    let run = Run::new(&root(WordFormat::ALL[0], &[]), STATE_WORDS);
    let model = run.write("binout", b"").open().unwrap();
    run.write("binout", matsum(1..=2).bytes());
    assert_eq!(curve_values(&model, "matsum 70 mass"), [5.0, 5.0]);
    assert_eq!(curve_warnings(&model), "");
    assert_eq!(crate::open_path(run.folder()).unwrap().format(), "d3plot");

    let other = run.write("binout", glstat("Another car").bytes()).open();
    let warnings = curve_warnings(&other.unwrap());
    assert!(
        warnings.contains("not seem to be from the same run as d3plot: its title"),
        "{warnings}"
    );

    let damaged = run.write("binout", b"not a binout at all").open().unwrap();
    assert_eq!(damaged.state_count(), 2);
    assert!(curve_warnings(&damaged).contains("binout"));
}

#[test]
fn another_lsda_file_is_refused() {
    let (run, mut file) = (Run::empty(), Writer::new());
    file.folder("/keyword").text("title", "").index();
    run.write("dyna.lsda", file.bytes());
    assert_fails(
        crate::open_path(run.path("dyna.lsda")),
        "holds no database of a binout",
    );
}

#[test]
fn the_log_says_how_the_run_ended() {
    let error = " *** Error 40509 (SOL+509)\n     negative volume in solid element # 7\n\n";
    let normal = " N o r m a l    t e r m i n a t i o n\n";
    let restarted = format!("{normal}   812 t 1.0E-02 dt 1.2E-06 write d3plot file\n");
    for (log, is_normal, cause) in [
        (normal.into(), Some(true), ""),
        (
            format!("{error} E r r o r   t e r m i n a t i o n\n"),
            Some(false),
            "Error 40509 (SOL+509) negative volume in solid element # 7",
        ),
        (restarted, None, ""),
    ] {
        let binout = glstat("");
        let (_run, model) = open(
            &[("binout", binout.bytes()), ("messag", log.as_bytes())],
            "binout",
        );
        let ending = model.ending().unwrap();
        assert_eq!(
            (ending.is_normal, ending.cause.as_str()),
            (is_normal, cause)
        );
    }
}

#[test]
fn damaged_binouts_are_survived() {
    let run = Run::empty();
    run.write("binout0000", many_databases().bytes())
        .write("binout0000%001", matsum(3..=4).bytes())
        .write("binout0003", glstat(TITLE).bytes());
    let damaged = ["binout0000", "binout0000%001", "binout0003"];
    survives_damage("binout", run.folder(), &damaged[..1], &damaged, 200);
}
