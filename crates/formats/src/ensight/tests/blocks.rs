//! Gold's structured blocks, and the boundary and match files that go with them.

use fringeview_model::Cells;
use glam::DVec3;

use super::*;

#[test]
fn blocks_of_every_kind_stay_implicit() {
    for encoding in ENCODINGS {
        let fixture = Fixture::new(
            encoding,
            "GEOMETRY\nmodel: g\nVARIABLE\nvector per element: v v\nscalar per node: s s",
        );
        let blocks = "part|i 1|a|block iblanked|i 3 2 1|r 0 1 2 0 1 2|r 0 0 0 1 1 1|r 5 5 5 5 5 5|\
             i 1 2 0 -1 1 1|part|i 2|b|block rectilinear range|i 9 9 9|i 2 3 4 4 1 1|r 10 30|\
             r 7|r 8|node_ids|i 41 42|element_ids|i 77|part|i 3|empty|block|i 0 0 0|part|i 4|\
             c|block uniform|i 1 1 3|r 1 2 3 & r 9 9 0.5";
        fixture.geometry("g", "given", blocks);
        fixture.variable(
            "v",
            "part|i 1|block|r 1 2|r 3 4|r 5 6|part|i 4|block partial|i 1|i 2|r 7|r 8|r 9",
        );
        fixture.variable("s", "part|i 2|block undef|r 0|r 0 6");
        let model = fixture.open(&["run.case"]);
        let mesh = model.mesh(1).unwrap();
        assert!(
            mesh.blocks()
                .all(|(block, _)| matches!(block.cells, Cells::Grid { .. }))
        );
        assert_eq!(
            elements(&model, 1),
            [
                "1: 1 2 5 4",
                "2: 2 3 6 5",
                "77: 41 42",
                "4: 9 10",
                "5: 10 11"
            ]
        );
        assert_eq!(mesh.element(0).block.blanked, Some(vec![false, true]));
        let positions = listing(&model, "coordinates", 1);
        assert!(
            positions
                .ends_with("6: 2 1 5, 41: 10 7 8, 42: 30 7 8, 9: 1 2 3, 10: 1 2 3.5, 11: 1 2 4"),
            "{positions}"
        );
        assert_eq!(
            [listing(&model, "v", 1), listing(&model, "s", 1)],
            ["1: 1 3 5, 2: 2 4 6, 5: 7 8 9", "42: 6"]
        );
        fixture.geometry("g", "given", blocks.split("|part|i 4").next().unwrap());
        damage(&fixture, &["run.case"], &["g", "s"]);
    }
}

#[test]
fn ghost_cells_of_a_block_are_left_out_with_their_values() {
    for (encoding, heading) in ENCODINGS
        .into_iter()
        .flat_map(|encoding| [(encoding, "ghost_flags|"), (encoding, "")])
    {
        let fixture = Fixture::new(
            encoding,
            "GEOMETRY\nmodel: g\nVARIABLE\nscalar per element: v v",
        );
        let block = format!(
            "part|i 1|a|block uniform with_ghost|i 4 1 1|r 0 0 0 1 1 1|{heading}i 0 1 0|{}",
            line(2, 1)
        );
        fixture.geometry("g", "off", &block);
        fixture.variable("v", "part|i 1|block|r 10 20 30|part|i 2|bar2|r 40");
        let model = fixture.open(&["run.case"]);
        assert_eq!(elements(&model, 1), ["1: 1 2", "2: 3 4", "3: 5 6"]);
        assert_eq!(listing(&model, "v", 1), "1: 10, 2: 30, 3: 40");
    }
}

fn bounded(boundaries: &str) -> Fixture {
    let fixture = Fixture::new(Encoding::Ascii, "GEOMETRY\nmodel: g\nboundary: b\nmatch: m");
    fixture.geometry(
        "g",
        "off",
        &format!(
            "{}|part|i 7|a|block uniform|i 3 2 2|r 0 0 0 1 1 1",
            line(1, 1)
        ),
    );
    fixture.write(
        "b",
        format!("ENSBND 1.00\nfar wall\nx planes\nedge\nBOUNDARIES\n# comment\n{boundaries}"),
    );
    fixture.write("m", "rotate_z\n90.0\n1\n1 2\nblocks 1 1 i\n");
    fixture
}

#[test]
fn a_boundary_file_adds_hidden_parts_on_the_blocks_nodes() {
    let fixture = bounded("1 1 1 $ 1 2 -1 $\n2 1 1 1 1 $ 1 $ 2 0 0 $\n3 1 2 -2 1 1 1 2\n");
    let model = fixture.open(&["run.case"]);
    assert_eq!(
        parts(&model)[2..],
        [(8, "far wall"), (9, "x planes"), (10, "edge")]
    );
    assert_eq!(model.summary.hidden_parts, [2, 3, 4]);
    assert_eq!(
        elements(&model, 1)[3..],
        [
            "4: 9 10 13 12",
            "5: 10 11 14 13",
            "6: 3 6 12 9",
            "7: 5 8 14 11",
            "8: 4 10"
        ]
    );
    assert!(
        model
            .mesh(1)
            .unwrap()
            .blocks()
            .skip(2)
            .all(|(block, _)| block.auxiliary)
    );
    damage(&fixture, &["run.case"], &["b", "m"]);

    for (bad, cause) in [
        ("1 2 1 1 1 1 1 1", "no block 2"),
        ("1 1 1 4 1 1 1 1", "do not lie"),
        ("1 1 1 $ 1 $ 1 $", "volume"),
    ] {
        let model = bounded(bad).try_open(&["run.case"]).unwrap();
        assert!(
            model.parts().len() == 2
                && model.warnings()[0].contains(cause)
                && model.warnings()[0].contains("line 7")
        );
    }
}

#[test]
fn a_match_file_gives_the_other_instances() {
    let fixture = bounded("");
    let images = |companions: &[&str]| {
        let copies = fixture.open(companions).summary.periodic_copies.remove(0);
        assert_eq!(copies.parts[..2], [0, 1]);
        copies
            .transforms
            .iter()
            .map(|transform| transform.transform_point3(DVec3::X).round().to_array())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        images(&["run.case"]),
        [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]]
    );
    fixture.write("shift", "translate\n2.0 0 3\n");
    assert_eq!(images(&["run.case", "shift"]), [[3.0, 0.0, 3.0]]);
    fixture.write("m", "ROTATE_X\n51.43\n");
    assert_eq!(images(&["run.case"]).len(), 6);
}
