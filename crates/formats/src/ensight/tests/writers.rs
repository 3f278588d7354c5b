//! What some writers do that the manual does not allow for.

use fringeview_model::ElementKind;

use super::cases::wrapped;
use super::*;

const CASE: &str = "GEOMETRY\nmodel: g\nVARIABLE\nscalar per node: p p\n";
const BOTH_VALUES: &str = "part|i 1|coordinates|r 1 2|part|i 2|coordinates|r 3 0";

fn two_rods(encoding: Encoding, values: &str) -> Fixture {
    let fixture = Fixture::new(encoding, CASE);
    fixture.geometry("g", "off", &format!("{}|{}", line(1, 1), line(2, 2)));
    fixture.variable("p", values);
    fixture
}

fn edit(fixture: &Fixture, name: &str, change: impl Fn(&mut Vec<u8>)) {
    let mut bytes = std::fs::read(fixture.path(name)).unwrap();
    change(&mut bytes);
    fixture.write(name, bytes);
}

#[track_caller]
fn assert_warns(fixture: &Fixture, warning: &str) -> Model {
    let model = fixture.try_open(&["run.case"]).unwrap();
    assert!(
        model.warnings().concat().contains(warning),
        "{:?}",
        model.warnings()
    );
    model
}

#[test]
fn repeated_parts_count_once() {
    for encoding in ENCODINGS {
        let fixture = two_rods(encoding, &[BOTH_VALUES; 3].join("|"));
        let rods = format!("{}|{}", line(1, 1), line(2, 2));
        fixture.geometry("g", "off", &[&*rods; 3].join("|"));
        let model = fixture.open(&["run.case"]);
        assert_eq!(elements(&model, 1), ["1: 1 2", "2: 3 4"]);
        assert_eq!(listing(&model, "p", 1), "1: 1, 2: 2, 3: 3, 4: 0");
        damage(&fixture, &["run.case"], &["g", "p"]);

        fixture.geometry("g", "off", &format!("{rods}|{}", line(2, 9)));
        let model = assert_warns(&fixture, "part 2 is given again in another place");
        assert!(listing(&model, "coordinates", 1).ends_with("4: 2 0 0"));

        fixture.variable("p", &format!("{BOTH_VALUES}|part|i 1|coordinates|r 1 5"));
        assert_warns(&fixture, "part 1 is given twice, with different values");
    }
}

#[test]
fn zeros_may_follow_the_last_part() {
    for encoding in ENCODINGS {
        for length in [80, 160, 4000] {
            let fixture = two_rods(encoding, BOTH_VALUES);
            for name in ["g", "p"] {
                edit(&fixture, name, |bytes| bytes.extend(vec![0; length]));
            }
            let model = fixture.open(&["run.case"]);
            assert_eq!(listing(&model, "p", 1), "1: 1, 2: 2, 3: 3, 4: 0");
        }
    }
}

#[test]
fn empty_records_may_end_a_step() {
    let case = "GEOMETRY\nmodel: g\nVARIABLE\nscalar per node: 1 1 p p\nTIME\ntime set: 1\n\
        time values: 1 2\nFILE\nfile set: 1\nnumber of steps: 2\n";
    let fixture = Fixture::new(ENCODINGS[1], case);
    fixture.geometry("g", "off", &line(1, 1));
    let steps = [5, 6].map(|value| format!("p|part|i 1|coordinates|r {value} 0||"));
    fixture.script("p", &wrapped(&steps));
    assert_eq!(listing(&fixture.open(&["run.case"]), "p", 2), "1: 6, 2: 0");
}

#[test]
fn zeros_in_place_of_the_rest_of_a_file_are_no_padding() {
    let zero_from = |fixture: &Fixture, name, number: f32| {
        edit(fixture, name, |bytes| {
            let at = memchr::memmem::find(bytes, &number.to_le_bytes()).unwrap();
            bytes[at..].fill(0);
            bytes.resize(
                bytes
                    .len()
                    .next_multiple_of(if name == "g" { 512 } else { 1 }),
                0,
            );
        });
    };
    let fixture = two_rods(ENCODINGS[1], BOTH_VALUES);
    zero_from(&fixture, "p", 2.0);
    assert_warns(&fixture, "\"p\" is left out");
    zero_from(&fixture, "g", 2.0);
    let error = fixture.try_open(&["run.case"]).unwrap_err().to_string();
    assert!(
        error.contains("only zeros from within part 2 on"),
        "{error}"
    );
}

#[test]
fn a_part_may_be_named_without_values() {
    for encoding in ENCODINGS {
        let mut layouts = vec![
            "part|i 1|coordinates|r 1 2|part|i 2",
            "part|i 2|part|i 1|coordinates|r 1 2",
        ];
        if encoding != Encoding::Ascii {
            layouts.push("part|i 2|coordinates|part|i 1|coordinates|r 1 2");
        }
        for values in layouts {
            let fixture = two_rods(encoding, values);
            assert_eq!(listing(&fixture.open(&["run.case"]), "p", 1), "1: 1, 2: 2");
        }
        assert_warns(
            &two_rods(encoding, "part|i 1"),
            "ends before the values of part 1",
        );
    }
}

#[test]
fn a_part_of_nodes_alone_has_points_that_are_not_counted() {
    for encoding in ENCODINGS {
        let case = format!("{CASE}scalar per element: e e\n");
        let fixture = Fixture::new(encoding, &case);
        let probes = "part|i 1|probes|coordinates|i 2|r 5 6|r 0 0|r 0 0";
        fixture.geometry("g", "off", &format!("{probes}|{}", line(2, 1)));
        fixture.variable("p", BOTH_VALUES);
        fixture.variable("e", "part|i 1|part|i 2|bar2|r 9");
        let model = fixture.open(&["run.case"]);
        assert_eq!(elements(&model, 1), ["1: 3 4", "1: 1", "2: 2"]);
        assert_eq!(listing(&model, "e", 1), "1: 9");
        let mesh = model.mesh(1).unwrap();
        assert_eq!(
            (mesh.count_of(ElementKind::Point), mesh.part_sizes(2)),
            (0, vec![2, 1])
        );
    }
}

#[test]
fn a_server_file_may_list_its_cases_apart_from_its_servers() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    for number in [2, 4] {
        let case = format!("FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: g{number}\n");
        fixture.write(&format!("Run0{number}.case"), case);
        fixture.geometry(&format!("g{number}"), "off", &line(1, number));
    }
    fixture.write("names", "Run02.case\n\nRun04.case\n");
    let write = |count: u64, list: &str| {
        let text = format!(
            "FORMAT:\ntype: master_server gold\nMULTIPLE_CASEFILES\ntotal number of cfiles: \
             {count}\ncfiles global path: /no/such/folder\n{list}\nSERVERS\nnumber of servers: 1 \
             repeat\nmachine id: one\n"
        );
        fixture.write("all.sos", text);
    };
    let pattern = "cfiles pattern: Run**.case\ncfiles start number: 2\ncfiles increment: 2";
    for list in [
        pattern,
        "cfiles: Run02.case\n  Run04.case",
        "cfiles file: names",
    ] {
        write(2, list);
        let places = listing(&fixture.open(&["all.sos"]), "coordinates", 1);
        assert_eq!(places, "1: 0 0 0, 2: 2 0 0, 3: 0 0 0, 4: 4 0 0");
        damage(&fixture, &["all.sos"], &["all.sos"]);
        lines::check(&fixture, &["all.sos"], &["all.sos"], |_| false);
    }
    write(2_000_000_000, pattern);
    let model = fixture.try_open(&["all.sos"]).unwrap();
    assert!(model.warnings()[0].contains("declares 2000000000 cfiles"));
}
