use std::sync::Arc;

use fringeview_model::Outline;

use super::*;

const PLATE: &str = "extents|r -1 2 0 1 0 0|\
    part|i 7|Plate, left|coordinates|i 4|i 11 12 13 14|r 0 1 1 0|r 0 0 1 1|r 0 0 0 0.5|\
    tria3|i 2|i 21 22|i 1 2 3|i 1 3 4|g_tria3|i 1|i 29|i 1 2 4|bar3|i 1|i 23|i 1 2 3|\
    part|i 8|empty|\
    part|i 4|42|coordinates|i 2|i 15 16|r -1 2|r 0 0|r 0 0|point|i 2|i 24 25|i 2|i 1";

const CASE: &str = "GEOMETRY\nmodel: \"the geometry\"\nVARIABLE\n\
    scalar per node: 1 heat step**/heat # a comment\n\
    vector per element:\t1\tflow\tflow.*\n\
    tensor symm per element: stress stress\n\
    tensor asym per node: gradient gradient\n\
    TIME\ntime set: 1 main\nnumber of steps: 3\nfilename start number: 8\nfilename increment: 2\n\
    time values: 0\n 0.5\n1.5D0\n";

fn plate(encoding: Encoding) -> Fixture {
    let fixture = Fixture::new(encoding, CASE);
    fixture.geometry("the geometry", "given", PLATE);
    for number in [8, 10, 12] {
        let heat = format!(
            "part|i 4|coordinates partial|i 1|i 2|r 6|part|i 7|coordinates undef|r -9|r 1 \
             -9 3 {number}"
        );
        fixture.variable(&format!("step{number:02}/heat"), &heat);
        let flow =
            "part|i 7|bar3|r 7 8 9|g_tria3|r 5 5 5|tria3 undef|r 0|r 1 0|r 0 4|r 3 6|part|i 8";
        fixture.variable(&format!("flow.{number}"), flow);
    }
    fixture.variable(
        "stress",
        "part|i 4|point|r 11 0|r 22 0|r 33 0|r 12 0|r 13 1|r 23 2",
    );
    fixture.variable(
        "gradient",
        "part|i 4|coordinates partial|i 1|i 1|r 11 12 13 21 22 23 31 32 33",
    );
    fixture
}

fn open(fixture: &Fixture) -> Model {
    crate::open_path(fixture.path("run.case")).unwrap()
}

fn refusal(fixture: &Fixture) -> String {
    crate::open_path(fixture.path("run.case"))
        .unwrap_err()
        .to_string()
}

#[test]
fn every_encoding_gives_the_same_model() {
    for encoding in ENCODINGS {
        let fixture = plate(encoding);
        let model = open(&fixture);
        assert_eq!(
            (model.title(), model.times(), model.warnings()),
            ("A title", vec![0.0, 0.5, 1.5], &[][..])
        );
        let parts: Vec<_> = model
            .parts()
            .iter()
            .map(|part| (part.id(), part.name()))
            .collect();
        assert_eq!(parts, [(7, "Plate, left"), (8, "empty"), (4, "42")]);
        let mesh = model.mesh(1).unwrap();
        let cells: Vec<_> = (0..mesh.element_count())
            .map(|at| mesh.element(at).cell().nodes.to_vec())
            .collect();
        assert_eq!(cells, [&[0, 1, 2][..], &[0, 2, 3], &[0, 2, 1], &[5], &[4]]);
        assert!(listing(&model, "coordinates", 1).ends_with("14: 0 1 0.5, 15: -1 0 0, 16: 2 0 0"));
        assert_eq!(listing(&model, "heat", 2), "11: 1, 13: 3, 14: 10, 16: 6");
        assert_eq!(listing(&model, "flow", 3), "21: 1 0 3, 23: 7 8 9");
        assert_eq!(
            listing(&model, "stress", 2),
            "24: 11 22 33 12 23 13, 25: 0 0 0 0 2 1"
        );
        assert_eq!(
            listing(&model, "gradient", 1),
            "15: 11 12 13 21 22 23 31 32 33"
        );
        assert_eq!(model.summary.files.len(), 10);
    }
}

#[test]
fn polygons_and_polyhedra_keep_their_faces() {
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "GEOMETRY\nmodel: g");
        let cells = "part|i 0|cells|coordinates|i 5|i 9 9 9 9 9|r 0 1 1 0 0|r 0 0 1 1 0|r 0 0 0 0 \
             1|nsided|i 2|i 9 9|i 4 3|i 1 2 3 4|i 1 2 5|nfaced|i 1|i 9|i 2|i 4 3|i 4 3 2 1|i \
             2 3 5";
        fixture.geometry("g", "ignore", cells);
        let model = open(&fixture);
        let mesh = model.mesh(1).unwrap();
        assert_eq!(*mesh.element(1).cell().nodes, [0, 1, 4]);
        let solid = mesh.element(2);
        assert_eq!(
            (solid.id(), solid.cell().shape.outline, model.times()),
            (3, Outline::Polyhedron, vec![0.0])
        );
        assert_eq!(
            [0, 1].map(|face| solid.cell().polyhedron_face(face).to_vec()),
            [&[3, 2, 1, 0][..], &[1, 2, 4]]
        );
    }
}

#[test]
fn steps_share_a_mesh_while_only_their_nodes_move() {
    let case = "GEOMETRY\nmodel: g*\nVARIABLE\nscalar per element: 2 load v*\nTIME\n\
        time set: 2\nfilename numbers: 5 6\ntime values: 1 2.5\n\
        time set: 1\nfilename start number: 0\ntime values: 0 1 2 3";
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, case);
        fixture.geometry("g0", "off", &line(1, 1));
        fixture.geometry("g1", "off", &line(1, 2));
        fixture.geometry("g2", "off", &format!("{}|{}", line(5, 3), line(1, 4)));
        fixture.variable("v5", "part|i 1|bar2|r 50");
        fixture.variable("v6", "part|i 1|bar2|r 60");
        let model = open(&fixture);
        assert_eq!(
            (model.times(), model.parts().len()),
            (vec![0.0, 1.0, 2.0, 2.5], 2)
        );
        assert!(model.warnings()[0].starts_with("1 of 4 geometry steps are left out"));
        let same = |one, other| Arc::ptr_eq(&model.mesh(one).unwrap(), &model.mesh(other).unwrap());
        assert_eq!([same(1, 2), same(2, 3), same(3, 4)], [true, false, true]);
        assert_eq!(listing(&model, "coordinates", 2), "1: 0 0 0, 2: 2 0 0");
        assert!(listing(&model, "coordinates", 4).ends_with("4: 4 0 0"));
        assert_eq!(
            [1, 2, 3, 4].map(|state| listing(&model, "load", state)),
            ["", "1: 50", "", "2: 60"]
        );
    }
}

#[test]
fn change_coords_only_takes_the_elements_from_one_step() {
    let case = "GEOMETRY\nmodel: 1 g* change_coords_only 1\nTIME\ntime set: 1\n\
        filename numbers file: numbers\ntime values file: times";
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, case);
        fixture.write("numbers", "3\r\n4\r\n");
        fixture.write("times", "0.1 0.2");
        fixture.geometry(
            "g3",
            "off",
            "part|i 1|rod|coordinates|i 2|r 0 9|r 0 0|r 0 0",
        );
        fixture.geometry("g4", "off", &line(1, 2));
        let model = open(&fixture);
        assert_eq!(
            (model.times(), model.mesh(1).unwrap().element_count()),
            (vec![0.1, 0.2], 1)
        );
        assert_eq!(listing(&model, "coordinates", 1), "1: 0 0 0, 2: 9 0 0");
    }
}

#[test]
fn text_is_taken_as_writers_write_it() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    let case = "\u{feff}# note\r\nformat\r\nType:\tEnSight Gold # too\r\nGEOMETRY\r\nmodel: \
         sub\\g\r\nVARIABLE\r\nScalar  per node: Wärme v\r\n";
    fixture.write(
        "any name",
        case.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    let geometry = "\r\nfirst\r\nsecond\r\nnode id given\r\nelement id given\r\npart\r\n\t1\r\n\r\n\
         coordinates\r\n3\r\n0 1.5D0 2\r\n0.1E+00-0.2E+00-0.3E+00\r\n\r\n0\t0 0\r\nBAR2\r\n\
         2\r\n1 2 2 3";
    fixture.write("sub/g", geometry);
    fixture.write(
        "v",
        "\nheat\npart\n1\ncoordinates\n0.25-100\nNaN\n 123456789.125\n",
    );
    let model = crate::open_path(fixture.path("any name")).unwrap();
    assert_eq!(
        listing(&model, "coordinates", 1),
        "1: 0 0.1 0, 2: 1.5 -0.2 0, 3: 2 -0.3 0"
    );
    assert_eq!(listing(&model, "Wärme", 1), "1: 2.5e-101, 3: 123456789.125");
    let [ids, end] = model.warnings() else {
        panic!("{:?}", model.warnings());
    };
    assert!(ids.contains("promises ids") && end.contains("no line end follows its last number"));
}

#[test]
fn a_bad_variable_file_costs_only_its_values() {
    for encoding in ENCODINGS {
        let fixture = plate(encoding);
        std::fs::remove_file(fixture.path("step10/heat")).unwrap();
        fixture.variable("flow.12", "part|i 7|bar3|r 7 8");
        fixture.variable("stress", "part|i 4|point|r 1 2 3 4 5 6 7 8 9 10 11 12 13");
        std::fs::remove_file(fixture.path("gradient")).unwrap();
        let model = open(&fixture);
        let warnings: Vec<_> = model
            .warnings()
            .iter()
            .map(|warning| warning.split(':').next().unwrap())
            .collect();
        let wanted = [
            "\"heat\" has no values in state 2",
            "\"flow\" has no values in state 3",
            "\"stress\" is left out",
            "\"gradient\" is left out",
        ];
        assert_eq!((warnings, model.fields().len()), (wanted.to_vec(), 3));
        assert_eq!(
            [2, 3].map(|state| listing(&model, "heat", state)),
            ["", "11: 1, 13: 3, 14: 12, 16: 6"]
        );
    }
}

#[test]
fn a_number_cut_short_is_not_read_as_another() {
    let fixture = plate(Encoding::Ascii);
    let whole = encode(
        Encoding::Ascii,
        "heat|part|i 7|coordinates|r 100 200 300 400",
    );
    fixture.write("step12/heat", &whole[..whole.len() - 1]);
    assert!(listing(&open(&fixture), "heat", 3).ends_with("14: 400"));
    fixture.write("step12/heat", &whole[..whole.len() - 3]);
    assert!(
        open(&fixture).warnings()[0].ends_with("line 8: the file ends in the middle of a number")
    );
}

#[test]
fn bad_geometry_is_named_with_its_place_and_cause() {
    let faults = [
        (
            "part|i 1|a|coordinates|i 1|r 0 0 0|bar2|i 1|i 1 2",
            "part 1 has 1 nodes, but entry 2 of its bar2",
        ),
        ("part|i 1|a|coordinates|i -1", "a count of -1 is negative"),
        ("part|i 1|a|coordinates|i 2000000000|r 0", "g, "),
        (
            "part|i 1|a|hexa27|i 0",
            "expected an element type or \"part\", but found \"hexa27\"",
        ),
        ("part|i 1|a|part|i 1|b", "part 1 is given twice"),
        (
            "part|i 1|a|block uniform|i 9000 9000 9000|r 0 0 0 1 1 1",
            "is too large",
        ),
        (
            "part|i 1|a|block range|i 2 2 2|i 1 3 1 2 1 2",
            "does not lie in a block",
        ),
    ];
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "GEOMETRY\nmodel: g");
        for (parts, wanted) in faults {
            fixture.geometry("g", "off", parts);
            assert!(refusal(&fixture).contains(wanted), "{}", refusal(&fixture));
        }
    }
}

#[test]
fn a_geometry_file_opens_alone_and_says_where_its_results_are() {
    let model = plate(Encoding::Ascii).try_open(&["the geometry"]).unwrap();
    assert_eq!(
        (model.state_count(), model.mesh(0).unwrap().element_count()),
        (0, 5)
    );
    assert!(model.warnings()[0].contains("open the case"));
}

#[test]
fn a_folder_opens_its_only_case() {
    let fixture = plate(Encoding::Ascii);
    assert_eq!(
        crate::open_path(fixture.folder.path())
            .unwrap()
            .state_count(),
        3
    );
}

#[test]
fn cut_and_corrupted_files_open_or_fail_but_never_panic() {
    for encoding in ENCODINGS {
        damage(
            &plate(encoding),
            &["run.case"],
            &[
                "run.case",
                "the geometry",
                "step10/heat",
                "flow.8",
                "gradient",
            ],
        );
    }
}
