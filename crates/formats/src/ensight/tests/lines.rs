//! Every text format with each of its lines lost, doubled or cut.

use fringeview_testkit::line_damage::{Change, Damage};

use super::cases::{particles, wrapped};
use super::*;

#[track_caller]
pub(super) fn check(
    fixture: &Fixture,
    opened: &[&str],
    damaged: &[&str],
    is_valid: fn(&Damage) -> bool,
) {
    crate::tests::notices_line_damage(fixture.folder.path(), opened, damaged, is_valid);
}

/// A case does not count its variables.
pub(super) fn drops_a_variable(damage: &Damage) -> bool {
    damage.change == Change::Lost && damage.line.contains(" per ")
}

/// Prints numbers as C's %12.5e does, `per_line` on each line.
fn reals(numbers: &[f64], per_line: usize) -> String {
    let lines = numbers.chunks(per_line).map(|line| {
        let printed = fringeview_testkit::universal::reals(line).to_lowercase();
        let columns = printed.trim_end().as_bytes().chunks(13);
        columns
            .map(|column| String::from_utf8_lossy(&column[1..]))
            .collect::<String>()
    });
    lines.collect::<Vec<_>>().join("\n") + "\n"
}

fn counted(first: u32, count: u32) -> Vec<f64> {
    (first..first + count)
        .map(|number| f64::from(number) * 12.5)
        .collect()
}

fn list(first: u32, count: u32) -> String {
    let numbers: Vec<String> = (first..first + count)
        .map(|number| number.to_string())
        .collect();
    numbers.join(" ")
}

const TWO_VARIABLES: &str =
    "GEOMETRY\nmodel: g\nVARIABLE\nvector per node: u u\nscalar per element: e e\n";

#[test]
fn gold_geometry_and_variables() {
    for ids in ["off", "given"] {
        let fixture = Fixture::new(Encoding::Ascii, TWO_VARIABLES);
        let given = |first, count| match ids {
            "given" => (first..first + count)
                .map(|id| format!("|i {id}"))
                .collect(),
            _ => String::new(),
        };
        let block = "part|i 3|grid|block uniform|i 2 2 1|r 0 0 0 1 1 1";
        let part = format!(
            "part|i 12|skin|coordinates|i 12{}|r {}|nsided|i 1{}|i 4|i 1 2 3 4|tria3|i 2{}|i 1 2 3|i 9 11 12",
            given(101, 12),
            list(0, 36),
            given(7, 1),
            given(8, 2),
        );
        fixture.geometry("g", ids, &format!("extents|r 0 1 0 1 0 1|{block}|{part}"));
        let heading = "u\npart\n        12\ncoordinates\n";
        fixture.write("u", heading.to_owned() + &reals(&counted(1, 36), 1));
        fixture.variable(
            "e",
            "part|i 3|block|r 5|part|i 12|nsided undef|r -1|r 6|tria3 partial|i 1|i 2|r 70",
        );
        check(&fixture, &["run.case"], &["g", "u", "e"], |_| false);
    }
}

#[test]
fn numbers_in_free_widths() {
    let fixture = Fixture::new(Encoding::Ascii, TWO_VARIABLES);
    let nodes = format!("coordinates\n12\n{}", list(0, 36));
    fixture.write(
        "g",
        format!("a\nb\nnode id off\nelement id off\npart\n1\nrod\n{nodes}\nbar2\n2\n1 2\n3 12\n"),
    );
    fixture.write("u", format!("u\npart\n1\ncoordinates\n{}\n", list(1, 36)));
    fixture.write("e", "e\npart\n1\nbar2\n0.25\n10.75\n");
    check(&fixture, &["run.case"], &["g", "u", "e"], |_| false);
}

#[test]
fn ensight6_geometry_and_variables() {
    let fixture = Fixture::new(Encoding::Ascii, TWO_VARIABLES);
    let nodes = [30, 10, 20, 3].map(|id| format!("{id:8}{}", reals(&counted(id, 3), 3)));
    let triangle = |id: u32| {
        format!(
            "part {id}\nsail\ntria3\n{:8}\n{id:8}{:8}{:8}{:8}\n",
            1, 10, 20, 30
        )
    };
    let head = "a\nb\nnode id given\nelement id given\ncoordinates\n       4\n";
    fixture.write(
        "g",
        head.to_owned() + &nodes.concat() + &triangle(1) + &triangle(2),
    );
    fixture.write("u", "u\n".to_owned() + &reals(&counted(1, 12), 6));
    let value = |id| format!("part {id}\ntria3\n{}", reals(&counted(id, 1), 6));
    fixture.write("e", "e\n".to_owned() + &value(1) + &value(2));
    check(&fixture, &["run.case"], &["g", "u", "e"], |_| false);
}

#[test]
fn time_sets_and_constants() {
    let case = format!(
        "GEOMETRY\nmodel: g\nVARIABLE\nscalar per element: 1 a v*\nscalar per element: 2 b v*\n\
         constant per case: 1 lift\n{}TIME\ntime set: 2\nnumber of steps: 2\nfilename start number: 1\n\
         filename increment: 2\ntime values:\n{}time set: 1\nnumber of steps: 4\nfilename numbers:\n\
         1 2\n3 4\ntime values:\n{}",
        reals(&counted(7, 4), 2),
        reals(&counted(1, 2), 1),
        reals(&counted(1, 4), 1),
    );
    let fixture = Fixture::new(Encoding::Ascii, &case);
    fixture.geometry("g", "off", &line(1, 1));
    for step in 1..=4 {
        fixture.variable(&format!("v{step}"), &format!("part|i 1|bar2|r {step}"));
    }
    check(&fixture, &["run.case"], &["run.case"], drops_a_variable);
}

#[test]
fn file_sets() {
    let case = "GEOMETRY\nmodel: 1 1 g\nVARIABLE\nscalar per element: 1 2 v v*\nTIME\ntime set: 1\n\
        number of steps: 3\ntime values: 1 2 3\nFILE\nfile set: 1\nnumber of steps: 3\nfile set: 2\n\
        filename index: 4\nnumber of steps: 2\nfilename index: 7\nnumber of steps: 1\n";
    let fixture = Fixture::new(Encoding::Ascii, case);
    let steps =
        [1, 2, 3].map(|length| format!("a|b|node id off|element id off|{}", line(1, length)));
    fixture.script("g", &wrapped(&steps));
    let values = [10, 20, 30].map(|value| format!("v|part|i 1|bar2|r {value}"));
    fixture.script("v4", &wrapped(&values[..2]));
    fixture.script("v7", &wrapped(&values[2..]));
    check(
        &fixture,
        &["run.case"],
        &["run.case", "g", "v4"],
        drops_a_variable,
    );
}

#[test]
fn particles_and_materials() {
    let case = "GEOMETRY\nmodel: g\nmeasured: m\nVARIABLE\nscalar per measured node: d d\nMATERIAL\n\
        material set number: 1 set\nmaterial id count: 2\nmaterial id numbers: 3 6\n\
        material id per element: ids\nmaterial mixed ids: mixed\nmaterial mixed values: fractions\n";
    let fixture = Fixture::new(Encoding::Ascii, case);
    fixture.geometry("g", "off", "part|i 2|a|block uniform|i 3 1 1|r 0 0 0 1 1 1");
    particles(&fixture, "m", Encoding::Ascii, &[4, 5, 6]);
    fixture.write("d", "d\n".to_owned() + &reals(&counted(1, 3), 6));
    fixture.variable("ids", "part|i 2|block|i 3|i -1");
    fixture.variable("mixed", "part|i 2|mixed ids|i 4|i 2|i 3|i 6|i -1");
    fixture.variable("fractions", "part|i 2|mixed values|i 2|r 0.25 0.75");
    let files = ["run.case", "m", "d", "ids", "mixed", "fractions"];
    check(&fixture, &["run.case"], &files, drops_a_variable);
}

#[test]
fn servers() {
    let fixture = Fixture::new(Encoding::Ascii, "GEOMETRY\nmodel: g\n");
    fixture.geometry("g", "off", &line(1, 1));
    fixture.write(
        "b/run.case",
        "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: g\n",
    );
    fixture.geometry("b/g", "off", &line(1, 2));
    let servers = "FORMAT\ntype: master_server gold\nSERVERS\nnumber of servers: 2\nmachine id: one\n\
        casefile: run.case\nmachine id: two\ncasefile: b/run.case\n";
    fixture.write("all.sos", servers);
    check(&fixture, &["all.sos"], &["all.sos"], |_| false);
}

#[test]
fn plot3d_and_its_companions() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    fixture.write(
        "a.xyz",
        "1\n3 3 2\n".to_owned() + &reals(&counted(0, 54), 4),
    );
    fixture.write("q1", "1\n3 3 2\n".to_owned() + &reals(&counted(1, 94), 4));
    fixture.write("q3", "1\n3 3 2\n".to_owned() + &reals(&counted(2, 94), 4));
    fixture.write(
        "a.f",
        format!("1\n3 3 2 1\n{}\n{}\n", list(1, 9), list(10, 9)),
    );
    fixture.write(
        "a.res",
        "2 0 0\n2\n0.5\n1.5\n1 2\nq* S 1 Density\na.f F 1 Heat\n",
    );
    fixture.write(
        "walls",
        "ENSBND 1.00\nfloor\nroof\nBOUNDARIES\n1 1 1 3 1 3 1 1\n2 1 1 3 1 3 2 2\n",
    );
    fixture.write("turn", "rotate_z\n90\n2\n1 2\n3 4\n");
    let opened = ["a.res", "walls", "turn"];
    check(&fixture, &opened, &["a.xyz", "q3", "a.f", "a.res"], |_| {
        false
    });
    // Nothing counts a boundary's patches, and a match file may end with its angle.
    check(
        &fixture,
        &opened,
        &["walls", "turn"],
        |damage| match damage.change {
            Change::FileCut(_) => damage.line == "90",
            _ => damage.file == "walls" && damage.number > 4,
        },
    );
}

#[test]
fn fast_and_movie_byu() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    let places = reals(&counted(0, 36), 6);
    fixture.write(
        "a.fgrid",
        format!("12 3 1\n{places}1 3 2\n1 2 4\n2 3 4\n3 1 3\n1 2 3 12\n"),
    );
    check(&fixture, &["a.fgrid"], &["a.fgrid"], |_| false);
    let polygons = "       1       2      -3\n       2       3      -4\n       4      11     -12\n";
    fixture.write(
        "b.g",
        format!("       1      12       3       9\n       1       3\n{places}{polygons}"),
    );
    fixture.write("b.s", reals(&counted(1, 12), 6));
    check(&fixture, &["b.g"], &["b.g", "b.s"], |_| false);
}

#[test]
fn curves_and_emitters() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    fixture.write(
        "a.xy",
        "2\nHeat\nDistance\nK\n1\n2\n0 4.5\n1 5\nLoad\nTime\nN\n1\n3\n0 1\n2 3\n4 50\n",
    );
    check(&fixture, &["a.xy"], &["a.xy"], |_| false);
    let seeds = "Version 1.0\nEnSight Particle Emitter File\nTime 0.25\nEmit 1 2 3\nEmit 4 5 60\n";
    fixture.write("seeds", seeds);
    // Nothing counts the emitters, and they need no time.
    check(&fixture, &["seeds"], &["seeds"], |damage| {
        damage.number > 2 && matches!(damage.change, Change::Lost | Change::Doubled)
    });
}

#[test]
fn a_sound_file_needs_no_last_line_end() {
    let fixture = Fixture::new(Encoding::Ascii, TWO_VARIABLES);
    fixture.geometry("g", "off", &line(1, 1));
    fixture.write(
        "u",
        "u\npart\n1\ncoordinates\n".to_owned() + &reals(&counted(1, 6), 1),
    );
    fixture.write("e", "e\npart\n1\nbar2\n".to_owned() + &reals(&[10.0], 1));
    for name in ["g", "u", "e"] {
        let text = std::fs::read_to_string(fixture.path(name)).unwrap();
        fixture.write(name, text.trim_end());
        assert_eq!(listing(&fixture.open(&["run.case"]), "e", 1), "1: 10");
    }
}
