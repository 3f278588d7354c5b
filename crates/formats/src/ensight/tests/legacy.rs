//! EnSight6, EnSight5, Movie.BYU and Fluent Universal.

use super::*;

/// Three nodes with unordered ids, the last at this height.
fn nodes(encoding: Encoding, height: u32) -> String {
    match encoding {
        Encoding::Ascii => format!("coordinates|i 3|30-1.00000e+00 0 0|10 1 0 0|20 0 {height} 0"),
        _ => format!("coordinates|i 3|i 30 10 20|r -1 0 0 1 0 0 0 {height} 0"),
    }
}

fn triangle(encoding: Encoding) -> String {
    let rows = if encoding == Encoding::Ascii {
        "i 7 10 20 30"
    } else {
        "i 7|i 10 20 30"
    };
    format!("part 5|sail|tria3|i 1|{rows}")
}

#[test]
fn ensight6_interleaves_components_except_in_blocks() {
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "");
        let case = "FORMAT\ntype: ensight\nGEOMETRY\nmodel: g\nVARIABLE\nvector per node: u u\n\
             tensor symm per element: s s";
        fixture.write("run.case", case);
        let block = "part 2|bar|block iblanked|i 2 1 1|r 1 2 3 4 5 6|i 1 1";
        fixture.geometry(
            "g",
            "given",
            &format!("{}|{}|{block}", nodes(encoding, 2), triangle(encoding)),
        );
        fixture.variable("u", "r 1 2 3 4 5 6 7 8 9|part 2|block|r 1 2 3 4 5 6");
        fixture.variable("s", "part 5|tria3|r 11 22 33 12 13 23");
        let model = fixture.try_open(&["run.case"]).unwrap();
        let warned: Vec<_> = model
            .warnings()
            .iter()
            .map(|warning| warning.contains("node by node"))
            .collect();
        assert_eq!(warned, vec![true; usize::from(encoding != Encoding::Ascii)]);
        assert_eq!(
            (model.format(), elements(&model, 1)),
            ("ensight6", vec!["7: 10 20 30".into(), "2: 4 5".into()])
        );
        assert_eq!(
            listing(&model, "coordinates", 1),
            "30: -1 0 0, 10: 1 0 0, 20: 0 2 0, 4: 1 3 5, 5: 2 4 6"
        );
        assert_eq!(
            listing(&model, "u", 1),
            "30: 1 2 3, 10: 4 5 6, 20: 7 8 9, 4: 1 3 5, 5: 2 4 6"
        );
        assert_eq!(listing(&model, "s", 1), "7: 11 22 33 12 23 13");
        damage(&fixture, &["run.case"], &["g", "u", "s"]);
    }
}

#[test]
fn ids_of_eight_digits_may_touch() {
    let fixture = Fixture::new(Encoding::Ascii, "GEOMETRY\nmodel: g");
    fixture.geometry(
        "g",
        "given",
        "coordinates|2|10000002 0 0 0|10000001 1 0 0|part 1|a|bar2|1|200000001000000110000002",
    );
    assert_eq!(
        elements(&fixture.open(&["run.case"]), 1),
        ["20000000: 10000001 10000002"]
    );
}

#[test]
fn ensight5_opens_from_its_result_file_or_its_geometry() {
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "");
        fixture.geometry(
            "sail.geo",
            "given",
            &format!("{}|{}", nodes(encoding, 2), triangle(encoding)),
        );
        fixture.write(
            "sail.res",
            "1 1 0\n2\n0.5\n1.5\n0 5\n1p** wind pressure\nu wind\n",
        );
        fixture.variable("1p00", "r 1 2 3");
        fixture.variable("1p05", "r 4 5 6");
        fixture.variable("u", "r 1 2 3 4 5 6 7 8 9");
        for model in [fixture.open(&["sail.res"]), fixture.open(&["sail.geo"])] {
            assert_eq!(
                (model.format(), model.times()),
                ("ensight5", vec![0.5, 1.5])
            );
            assert_eq!(listing(&model, "wind pressure", 2), "30: 4, 10: 5, 20: 6");
            assert!(listing(&model, "wind", 2).ends_with("20: 7 8 9"));
        }
        damage(&fixture, &["sail.res"], &["sail.res"]);

        fixture.write("drops.mres", "1 0 0\n1\n0.5\ndrops\nsize diameter\n");
        cases::particles(&fixture, "drops", encoding, &[8]);
        fixture.variable("size", "r 0.25");
        assert_eq!(
            listing(&fixture.open(&["sail.res", "drops.mres"]), "diameter", 1),
            "101: 0.25"
        );

        fixture.write("moving.res", "0 0 2\n2\n0 1\n1 1\ng*\n");
        fixture.geometry(
            "g1",
            "given",
            &format!("{}|{}", nodes(encoding, 2), triangle(encoding)),
        );
        fixture.geometry("g2", "given", &nodes(encoding, 9));
        let model = fixture.open(&["moving.res"]);
        assert!(
            elements(&model, 2) == ["7: 10 20 30"]
                && listing(&model, "coordinates", 2).ends_with("20: 0 9 0")
        );
    }
}

#[test]
fn movie_byu_has_parts_of_polygons_and_bare_values() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    fixture.write(
        "a.g",
        "2 5 3 12\n1 2 3 3\n0 0 0 1 0 0 1 1 0\n0 1 0 0.5-0.5E+00 2\n1 2 3 4 -5 1 2 -3\n1 2 3 -4\n",
    );
    let model = fixture.open(&["a.g"]);
    assert_eq!(
        (model.state_count(), model.mesh(0).unwrap().part_sizes(2)),
        (0, vec![2, 1])
    );
    assert_eq!(
        elements(&model, 0),
        ["2: 1 2 3", "1: 1 2 3 4 5", "3: 1 2 3 4"]
    );
    damage(&fixture, &["a.g"], &["a.g"]);

    fixture.write("heat", "1 2 3 4 5\n");
    fixture.write("a.d", format!("{}7 8 9\n", "0 ".repeat(12)));
    assert!(listing(&fixture.open(&["a.g"]), "displacement", 1).ends_with("5: 7 8 9"));
    assert!(listing(&fixture.open(&["a.g", "heat"]), "scalar", 1).ends_with("4: 4, 5: 5"));
    fixture.write("described", "heat\n6 7 8 9 10\n");
    fixture.write("a.res", "2 0 0\n1\n3.0\nheat one\ndescribed two");
    let model = fixture.open(&["a.res"]);
    assert!(
        model.times() == [3.0]
            && listing(&model, "one", 1).ends_with("5: 5")
            && listing(&model, "two", 1).ends_with("5: 10")
    );

    let positions = "0.0 0.0 0.0\n".repeat(1002);
    fixture.write(
        "wide.g",
        format!("    1 1002    1    3\n    1    1\n{positions} 1000 1001-1002\n"),
    );
    assert_eq!(
        elements(&fixture.open(&["wide.g"]), 0),
        ["1: 1000 1001 1002"]
    );
}

#[test]
fn fluent_universal_is_refused_by_name() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    fixture.write("flow.res", "4\n1.0 2.0 3.0 4.0\n0 1\nflow**.uni\n");
    fixture.write("flow00.uni", "FLUENT\n#\n GRID SIZE\n3 3 3\n#\n");
    let refusal = |name| fixture.try_open(&[name]).unwrap_err().to_string();
    assert!(refusal("flow.res").contains("4 steps in flow**.uni, but Fluent Universal"));
    assert!(refusal("flow00.uni").ends_with("EnSight Case Gold"));
}
