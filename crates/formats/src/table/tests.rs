//! Tables as people save them must give the clean table's curves, or a message with the cause.

use std::fs;

use fringeview_model::{Curve, CurveFiles, CurveList, ErrorKind, Model, Progress, Result};
use fringeview_testkit::{RunFiles, universal};

use crate::tests::{open_files, survives_damage};

const CLEAN: &str = "time,force,travel\n0,0,0.5\n0.001,1250.5,-1.25\n0.002,-31000.25,2\n";

fn open_named(name: &str, content: impl AsRef<[u8]>) -> Result<Model> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), content).unwrap();
    crate::open_path(folder.path().join(name))
}

fn open(content: impl AsRef<[u8]>) -> Result<Model> {
    open_named("test.csv", content)
}

/// Returns a line for each curve: its name, unit, abscissa and points.
fn listing(model: &Model) -> Vec<String> {
    let progress = Progress::default();
    let mut lines = Vec::new();
    for (index, curve) in model
        .curve_list(&progress)
        .unwrap()
        .curves
        .iter()
        .enumerate()
    {
        let unit = curve.unit.as_deref().unwrap_or_default();
        let points = model.curve(index, &progress).unwrap();
        lines.push(format!(
            "{}|{unit}|{}|{points:?}",
            curve.label(),
            curve.abscissa
        ));
    }
    lines
}

#[track_caller]
fn assert_read(content: &str, wanted: &[&str], warnings: &[&str]) {
    let model = open(content).unwrap();
    assert_eq!(listing(&model), wanted, "{content}");
    assert_eq!(
        model.warnings().len(),
        warnings.len(),
        "{:?}",
        model.warnings()
    );
    for (warning, wanted) in model.warnings().iter().zip(warnings) {
        assert!(warning.contains(wanted), "{warning}");
    }
}

#[test]
fn a_clean_table_is_a_model_of_curves_alone() {
    let wanted = [
        "force||time|[[0.0, 0.0], [0.001, 1250.5], [0.002, -31000.25]]",
        "travel||time|[[0.0, 0.5], [0.001, -1.25], [0.002, 2.0]]",
    ];
    assert_read(CLEAN, &wanted, &[]);
    let model = open(CLEAN).unwrap();
    assert_eq!((model.format(), model.state_count()), ("csv", 0));
    assert!(model.mesh(0).unwrap().nodes.is_empty());
}

#[test]
fn every_way_of_saving_gives_the_same_curves() {
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let quoted = format!("\"{}", CLEAN.replace(',', "\",\"").replace('\n', "\"\n\""));
    let saved = [
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replace('\n', "\n\n , ,\n"),
        CLEAN.trim_end().into(),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', ",\u{a0}"),
        CLEAN.replace(',', ", "),
        CLEAN.replace('-', "\u{2212}"),
        CLEAN.replace("1250.5", "\"1,250.5\""),
        CLEAN.replace("1250.5", "1.2505E+03"),
        CLEAN.replace("time", "Zeit"),
        CLEAN.replace("\n0.002", "\n# paused, 5 s\n0.002"),
        CLEAN.lines().map(|line| format!(",,{line}\n")).collect(),
        quoted.trim_end_matches('"').into(),
        format!("\u{feff}{CLEAN}\u{1a}"),
        format!("# made by a script\n# {CLEAN}"),
        format!("Drop test 7, 3 May\nRate,1000\n\n{CLEAN}"),
        format!(",Loads,Paths\n{CLEAN}"),
        format!("sep=:\n{}", CLEAN.replace(',', ":")),
        format!("sep=;\n{german}"),
        german.replace(';', "\t"),
        german.replace(';', " "),
        german.replace("1250", "1.250").replace("31000", "31.000"),
        german
            .replace("1250", "1\u{202f}250")
            .replace("31000", "31 000"),
        german,
    ];
    let clean = listing(&open(CLEAN).unwrap());
    let clean = Vec::from_iter(clean.iter().map(String::as_str));
    for content in saved {
        assert_read(&content, &clean, &[]);
    }
    let text = format!("\u{feff}{}", CLEAN.replace(',', "\t"));
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let wide = Vec::from_iter(text.encode_utf16().flat_map(to_bytes));
        assert_eq!(listing(&open_named("sheet.txt", wide).unwrap()), clean);
    }
}

#[test]
fn units_come_from_their_row_or_from_the_name() {
    let cases = [
        ("Time,F\nms,kN", "F|kN|time [ms]"),
        ("t,F\n[µs],[furlong]", "F|furlong|time [us]"),
        ("Temps,F\nsec,furlong", "F|furlong|time [s]"),
        ("TIME [ms],a (m/s^2)", "a (m/s^2)|m/s^2|time [ms]"),
        ("time_ms,force (left)", "force (left)||time [ms]"),
        ("Zeit in s,\"Kraft\n[kN]\"", "Kraft [kN]|kN|time [s]"),
        ("T [°C],E [GPa]", "E [GPa]|GPa|T [°C]"),
        ("travel,force\nmm,N", "force|N|travel"),
        ("Time,1001", "1001||time"),
        ("time,'-y", "-y||time"),
    ];
    for (header, wanted) in cases {
        let wanted = format!("{wanted}|[[1.0, 2.5]]");
        assert_read(&format!("{header}\n1,2.5\n"), &[&wanted], &[]);
    }
    let aligned = "Time [s]   Left force [kN]\n1   2.5\n";
    assert_read(aligned, &["Left force [kN]|kN|time [s]|[[1.0, 2.5]]"], &[]);
    let western = open(b"t;Tr\xe4ger\n\xb5s;\xb0C\n1;2,5\n").unwrap();
    assert!(listing(&western)[0].ends_with("|[[1.0, 2.5]]"));
}

#[test]
fn missing_values_are_no_points() {
    let wanted = ["a||time|[[1.0, 5.0]]", "b||time|[[2.0, 6.0]]"];
    assert_read("t,a,b\n0,,\n1,5,\n2,,6\n", &wanted, &[]);
    let warning = "line 2: \"NaN\" is taken as a missing value (and 1 more)";
    assert_read("t,a,b\n1,5,NaN\n2,#DIV/0!,6\n", &wanted, &[warning]);
    assert_read(
        "t,a,b\n,7,8\n1,5,\n2,,6\n",
        &wanted,
        &["line 2: \"7\" is left out"],
    );
    assert_read(
        "t,a,b\n1,5\n2,,6\n",
        &wanted,
        &["line 2: \"1,5\" has too few"],
    );
    assert_read(
        "t,a,b\n1,5,\n2,,6\n3,1",
        &wanted,
        &["the file ends within it"],
    );
    assert_read(
        "t,a,b\n1,5,\n2,,6\n\nMax,5,6\n",
        &wanted,
        &["line 5: \"Max,5,6\" is left"],
    );
    assert_read(
        "t,a,b\ngain,2,2\n1,5,\n2,,6\n",
        &wanted,
        &["line 2: the row \"gain\""],
    );
    assert_read("t,a,note,b\n1,5,ok,\n2,,,6\n", &wanted, &["left out: note"]);
}

#[test]
fn each_curve_may_have_its_own_column_of_time() {
    let wanted = [
        "a||time|[[0.0, 1.0]]",
        "a (column 4)||time|[[0.5, 2.0], [1.5, 3.0]]",
    ];
    assert_read("time,a,time,a\n0,1,0.5,2\n,,1.5,3\n", &wanted, &[]);
    assert_read(
        "glstat,\nTime,a,Time,a,\n0,1,0.5,2,\n,,1.5,3,\n",
        &wanted,
        &[],
    );
}

#[test]
fn columns_without_a_header_are_numbered() {
    let wanted = ["column 2||column 1|[[0.0, 1.5], [1.0, 2.0]]"];
    assert_read("0,1.5\n1,2\n", &wanted, &[]);
    assert_read(
        "Drop test\n0,1.5\n1,2\n",
        &wanted,
        &["line 1: this is not a header"],
    );
}

#[test]
fn thousands_that_only_another_column_shows_get_a_warning() {
    let warning = "line 2: \"1.250\" is read with a thousands separator";
    assert_read("t;a\n0,5;1.250\n", &["a||time|[[0.5, 1250.0]]"], &[warning]);
    assert_read("t,a\n1,1.250\n", &["a||time|[[1.0, 1.25]]"], &[]);
}

#[test]
fn what_could_be_misread_is_refused_with_its_line_and_cause() {
    let cases = [
        (
            "t;a\n1;1,250\n2;2,500\n",
            "line 2: the mark in \"1,250\" may be",
        ),
        ("t\ta\n1\t1.250\n", "line 2: the mark in \"1.250\" may be"),
        (
            "t;a\n0,5;1\n\n1;2.5\n",
            "line 4: \"2.5\" is not a number with a decimal comma",
        ),
        (
            "t,a\n0,5,1,25\n",
            "line 2: this row has 4 cells, but the header in line 1 has 2",
        ),
        ("force\n0,5\n1,25\n", "line 1: this names one column"),
        ("t a b\n0 1 2\n1 3\n2 4 5\n", "line 3: this row has 2 cells"),
        (
            "t,a\n0,1\n1,2 kN\n",
            "line 3: \"2 kN\" in \"a\" is not a number",
        ),
        (
            "t,a\n0,about 1\n1,2\n",
            "line 2: \"about 1\" in \"a\" is not a number",
        ),
        (
            "t,a\nabout 0,1\n1,2\n",
            "line 2: \"about 0\" is not a number",
        ),
        (
            "t,a\n0,1\nt,b\n0,2\n",
            "line 3: \"t,b\" starts with no number",
        ),
        ("t,a\n0,1\n\"1,2\n2,3\n", "line 3: a quote is not closed"),
        ("t,a\n0,1\n1,1e999\n", "line 3: \"1e999\""),
        (
            "day,a\n2024-05-03,1\n",
            "line 2: a table needs rows with a number",
        ),
        ("t,a\n", "line 1: a table needs rows"),
        ("PK\u{3}\u{4}\0\0", "save the sheet as CSV"),
    ];
    for (content, cause) in cases {
        let error = open(content)
            .map(|model| listing(&model))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("test.csv") && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn other_text_is_not_taken_for_a_table() {
    let texts = [
        ("notes.txt", "Dear reader,\nwe met on\n3 5\nand left.\n"),
        ("numbers.txt", "0.5 1.5\n2.5 3.5\n"),
        ("log", "step size\n1 0.5\n2 0.25\n"),
    ];
    for (name, content) in texts {
        let error = open_named(name, content).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::UnknownFormat, "{error}");
    }
}

#[test]
fn tables_follow_the_curves_of_any_run_and_stay_apart() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, content: &str| fs::write(folder.path().join(name), content).unwrap();
    write("run.unv", &universal::square());
    write("a.csv", "t,force\n0,1\n");
    write("b.csv", "t,force,travel\n0,2,3\n");
    write("bad.csv", "t,force\n0,1\n1,x\n");
    let open = |names: &[&str]| open_files(&RunFiles::in_folder(folder.path(), names));

    let wanted = [
        "force||time|[[0.0, 1.0]]",
        "force (b.csv)||time|[[0.0, 2.0]]",
        "travel||time|[[0.0, 3.0]]",
    ];
    let model = open(&[".", "a.csv", "b.csv", "a.csv"]).unwrap();
    assert_eq!(
        (model.format(), model.summary.files.len()),
        ("universal", 3)
    );
    assert!(model.path().ends_with("run.unv"));
    assert_eq!(listing(&open(&["a.csv", "b.csv"]).unwrap()), wanted);
    write("a.csv", "edited");
    assert_eq!(listing(&model), wanted);

    let error = open(&["run.unv", "bad.csv"]).unwrap_err().to_string();
    assert!(error.contains("bad.csv, line 3"), "{error}");
    let error = open(&["b.csv", "run.unv"]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Request, "{error}");
}

#[test]
fn a_column_stays_apart_from_a_curve_that_is_listed_on_demand() {
    struct Energies;
    impl CurveFiles for Energies {
        fn list(&self, _: &Progress) -> Result<CurveList> {
            Ok(CurveList {
                curves: vec![Curve::over_time("glstat", "energy")],
                ..CurveList::default()
            })
        }

        fn points(&self, _: &[usize], _: &Progress) -> Result<Vec<Vec<[f64; 2]>>> {
            Ok(vec![vec![[0.0, 9.0]]])
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.csv");
    fs::write(&path, "time,glstat energy\n0,8\n").unwrap();
    let run = open("t,a\n0,1\n").unwrap().with_curve_files(Energies);
    let model = super::read(&path, &Progress::default())
        .unwrap()
        .add_to(run);
    let wanted = [
        "glstat energy||time|[[0.0, 9.0]]",
        "glstat energy (old.csv)||time|[[0.0, 8.0]]",
    ];
    assert_eq!(listing(&model)[1..], wanted);
}

#[test]
fn damaged_tables_are_survived() {
    let folder = tempfile::tempdir().unwrap();
    let german =
        "sep=;\nVersuch 7\nZeit;\"Kraft\";Zeit;Weg\nms;kN;ms;mm\n0;1.250,5;0;1\n0,5;;1;2\nEnde\n";
    let aligned = "# t [s]  a [g]\n0  1.5\n1  2e3\n";
    for (name, content) in [("a.csv", CLEAN), ("b.csv", german), ("c.txt", aligned)] {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let names = ["a.csv", "b.csv", "c.txt"];
    survives_damage("table", folder.path(), &names, &names, 150);
}
