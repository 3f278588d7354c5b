//! What a case file can add: file sets, constants, complex values, particles, materials and
//! servers.

use fringeview_analysis::{Component, Layer, ScalarChoice, scalar};
use fringeview_model::Progress;

use super::*;

/// A scalar field's value for each entity.
fn numbers(model: &Model, name: &str, state: usize, phase: f64) -> String {
    let (field, mesh) = (model.find_field(name).unwrap(), model.mesh(state).unwrap());
    let pick = ScalarChoice {
        phase,
        ..ScalarChoice::as_stored(Component::Stored(0), Layer::Max)
    };
    format!(
        "{:?}",
        scalar::<f32>(
            &model.fields()[field],
            &model.data(field, state, &mesh).unwrap(),
            pick
        )
    )
}

pub(super) fn wrapped(steps: &[String]) -> String {
    steps
        .iter()
        .map(|step| format!("BEGIN TIME STEP|{step}|END TIME STEP"))
        .collect::<Vec<_>>()
        .join("|")
}

#[test]
fn file_sets_hold_steps_of_any_length_in_one_file_or_several() {
    let case = "GEOMETRY\nmodel: 1 1 g\nVARIABLE\nscalar per element: 1 2 v v*\nTIME\ntime set: 1\n\
         time values: 1 2 3\nFILE\nfile set: 1\nnumber of steps: 3\nfile set: 2\nfilename \
         index: 4\nnumber of steps: 2\nfilename index: 7\nnumber of steps: 1";
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, case);
        let steps = [
            line(1, 1),
            format!("{}|{}", line(2, 9), line(1, 2)),
            line(1, 3),
        ];
        let steps = steps.map(|parts| format!("a|b|node id off|element id off|{parts}"));
        fixture.headed("g", &format!("{}|i 3|FILE_INDEX", wrapped(&steps)));
        let values = [10, 20, 30].map(|value| format!("v|part|i 1|bar2|r {value}"));
        fixture.script("v4", &wrapped(&values[..2]));
        fixture.script("v7", &format!("a comment|{}", wrapped(&values[2..])));
        let model = fixture.open(&["run.case"]);
        assert_eq!(
            [1, 2, 3].map(|state| listing(&model, "v", state)),
            ["1: 10", "2: 20", "1: 30"]
        );
        assert_eq!(listing(&model, "coordinates", 3), "1: 0 0 0, 2: 3 0 0");
        damage(&fixture, &["run.case"], &["run.case", "g", "v4"]);

        fixture.script("v4", &wrapped(&values[..1]));
        let model = fixture.try_open(&["run.case"]).unwrap();
        assert_eq!(
            [2, 3].map(|state| listing(&model, "v", state)),
            ["", "1: 30"]
        );
        assert!(model.warnings()[0].ends_with("the file ends before its step 2"));
    }
}

#[test]
fn unchanged_parts_need_not_be_repeated() {
    let case = "GEOMETRY\nmodel: 1 g* changing_geometry_per_part\nTIME\nfilename start number: 0\n\
         time values: 0 1 2";
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, case);
        fixture.geometry(
            "g0",
            "off",
            &format!("{}|{}", line(1, 1), line(2, 2)).replace("part", "part conn_change"),
        );
        fixture.geometry(
            "g1",
            "off",
            "part no_change|i 1|rod|part coord_change|i 2|rod|coordinates|i 2|r 0 5|r 0 0|r 0 0",
        );
        fixture.geometry("g2", "off", "part no_change|i 1|rod|part no_change|i 2|rod");
        let model = fixture.open(&["run.case"]);
        assert_eq!(elements(&model, 3), ["1: 1 2", "2: 3 4"]);
        assert_eq!(
            listing(&model, "coordinates", 3),
            "1: 0 0 0, 2: 1 0 0, 3: 0 0 0, 4: 5 0 0"
        );
    }
}

#[test]
fn constants_are_values_of_parts_and_complex_variables_have_two_files() {
    let case = "GEOMETRY\nmodel: g\nVARIABLE\nconstant per case: gamma 1.5\nconstant per case: 1 \
         lift .25\n.5\nconstant per case file: 1 drag drag\nconstant per part: 1 mass mass*\n\
         complex scalar per element: p re im UNDEFINED\nTIME\ntime set: 1\nfilename start \
         number: 1\ntime values: 0 2";
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, case);
        fixture.geometry("g", "off", &format!("{}|{}", line(4, 1), line(2, 1)));
        fixture.write("drag", "7\n8\n");
        fixture.variable("mass1", "part|i 2|r 3|part|i 4|r 5");
        fixture.variable("mass2", "part|i 2|r 6");
        fixture.variable("re", "part|i 4|bar2|r 1|part|i 2|bar2|r 2");
        fixture.variable("im", "part|i 2|bar2|r 4|part|i 4|bar2|r 3");
        let model = fixture.open(&["run.case"]);
        let second =
            ["gamma", "lift", "drag", "mass", "p"].map(|name| numbers(&model, name, 2, 0.0));
        assert_eq!(
            second,
            [
                "[1.5, 1.5]",
                "[0.5, 0.5]",
                "[8.0, 8.0]",
                "[NaN, 6.0]",
                "[1.0, 2.0]"
            ]
        );
        assert_eq!(
            [
                numbers(&model, "mass", 1, 0.0),
                numbers(&model, "p", 1, -90.0)
            ],
            ["[5.0, 3.0]", "[3.0, 4.0]"]
        );
        assert_eq!(model.summary.curves[1].name, "drag");
        assert_eq!(
            model.curve(1, &Progress::default()),
            Ok(vec![[0.0, 7.0], [2.0, 8.0]])
        );
    }
}

/// Particles with the ids from 101, on the x axis.
pub(super) fn particles(fixture: &Fixture, name: &str, encoding: Encoding, xs: &[u32]) {
    let each = |text: &dyn Fn(u32, u32) -> String| {
        xs.iter()
            .zip(101..)
            .map(|(&x, id)| text(id, x))
            .collect::<String>()
    };
    let rows = match encoding {
        Encoding::Ascii => each(&|id, x| format!("|{id:8}{x:12.5e}-0.00000e+00 1.00000e+00")),
        _ => format!(
            "|i {}|r {}",
            each(&|id, _| format!("{id} ")),
            each(&|_, x| format!("{x} -0 1 "))
        ),
    };
    fixture.headed(
        name,
        &format!("drops|particle coordinates|i {}{rows}", xs.len()),
    );
}

#[test]
fn measured_particles_are_a_part_with_times_of_their_own() {
    let case = "GEOMETRY\nmodel: g\nmeasured: 2 m*\nVARIABLE\nvector per node: u u\nvector per \
         measured node: 2 u mu*\nTIME\ntime set: 2\nfilename start number: 0\ntime values: \
         0.5 1 2";
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, case);
        fixture.geometry("g", "off", &line(3, 1));
        fixture.variable("u", "part|i 3|coordinates|r 1 2|r 0 0|r 0 0");
        for (step, xs, values) in [
            (0, &[4][..], "r 1 2 3"),
            (1, &[5], "r 1 2 3"),
            (2, &[6, 7], "r 1 2 3 4 5 6"),
        ] {
            particles(&fixture, &format!("m{step}"), encoding, xs);
            fixture.variable(&format!("mu{step}"), values);
        }
        let model = fixture.open(&["run.case"]);
        assert_eq!(
            (parts(&model), model.times()),
            (
                vec![(3, "rod"), (4, "measured particles")],
                vec![0.5, 1.0, 2.0]
            )
        );
        assert_eq!(model.summary.clouds, [1]);
        assert_eq!(elements(&model, 3), ["1: 1 2", "101: 101", "102: 102"]);
        assert_eq!(
            listing(&model, "u", 3),
            "1: 1 0 0, 2: 2 0 0, 101: 1 2 3, 102: 4 5 6"
        );
        assert_eq!(
            listing(&model, "coordinates", 2),
            "1: 0 0 0, 2: 1 0 0, 101: 5 -0 1"
        );
        assert!(std::sync::Arc::ptr_eq(
            &model.mesh(1).unwrap(),
            &model.mesh(2).unwrap()
        ));
        damage(&fixture, &["run.case"], &["m0", "mu2"]);

        std::fs::remove_file(fixture.path("m1")).unwrap();
        let model = fixture.try_open(&["run.case"]).unwrap();
        assert_eq!(
            (model.state_count(), listing(&model, "u", 2)),
            (3, "1: 1 0 0, 2: 2 0 0".into())
        );
    }
}

#[test]
fn materials_give_the_main_one_and_each_fraction() {
    let case = "GEOMETRY\nmodel: g\nMATERIAL\nmaterial set number: 1 set\nmaterial id count: 2\n\
        material id numbers: 3 6\nmaterial id names: Steel\nWater\nmaterial id per element: ids\n\
        material mixed ids: mixed\nmaterial mixed values: fractions";
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, case);
        fixture.geometry(
            "g",
            "off",
            &format!(
                "{}|part|i 2|a|block uniform|i 4 1 1|r 0 0 0 1 1 1",
                line(1, 1)
            ),
        );
        fixture.variable("ids", "part|i 1|bar2|i 6|part|i 2|block|i -5 3 -1");
        fixture.variable("mixed", "part|i 2|mixed ids|i 8|i 2 3 6 -1 2 6 3 -3");
        fixture.variable(
            "fractions",
            "part|i 2|mixed values|i 4|r 0.25 0.75 0.125 0.875",
        );
        let model = fixture.open(&["run.case"]);
        assert_eq!(listing(&model, "material", 1), "1: 6, 2: 3, 3: 3, 4: 6");
        assert_eq!(
            listing(&model, "volume_fraction", 1),
            "1: 0 1, 2: 0.875 0.125, 3: 1 0, 4: 0.25 0.75"
        );
        assert_eq!(model.fields()[2].components(), ["Steel", "Water"]);
        damage(&fixture, &["run.case"], &["ids", "mixed", "fractions"]);
    }
}

#[test]
fn servers_are_read_from_disk_as_one_model() {
    let fixture = Fixture::new(Encoding::Ascii, "");
    for (piece, parts, values) in [
        ("a", line(1, 1), "part|i 1|bar2|r 5"),
        (
            "b",
            format!("{}|{}", line(2, 2), line(1, 3)),
            "part|i 1|bar2|r 6",
        ),
    ] {
        let case = format!(
            "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: {piece}.geo\nVARIABLE\nscalar per \
             element: v {piece}.v"
        );
        fixture.write(&format!("{piece}.case"), case);
        fixture.geometry(&format!("{piece}.geo"), "off", &parts);
        fixture.variable(&format!("{piece}.v"), values);
    }
    let servers = "FORMAT\ntype: master_server gold\nSERVERS\nnumber of servers: 3\n\
        machine id: one\nexecutable: server\ndata_path: /no/such/folder\ncasefile: a.case\n\
        machine id: two\ncasefile: C:\\runs\\B.CASE\nmachine id: three\ncasefile: b.case\n";
    fixture.write("all.sos", servers);
    let model = fixture.open(&[""]);
    assert_eq!(
        (model.parts().len(), model.mesh(1).unwrap().part_sizes(2)),
        (2, vec![2, 1])
    );
    assert_eq!(elements(&model, 1), ["1: 1 2", "2: 3 4", "3: 5 6"]);
    assert_eq!(listing(&model, "v", 1), "1: 5, 3: 6");
    damage(&fixture, &["all.sos"], &["all.sos", "a.case", "b.geo"]);

    std::fs::remove_file(fixture.path("a.geo")).unwrap();
    let model = fixture.try_open(&["all.sos"]).unwrap();
    assert!(
        listing(&model, "v", 1) == "2: 6" && model.warnings()[0].starts_with("one server's piece")
    );
    fixture.write(
        "all.sos",
        "FORMAT\ntype: master_server gold\ncasefile: all.sos",
    );
    assert!(fixture.try_open(&["all.sos"]).is_err());
}

#[test]
fn files_are_found_in_any_letter_case() {
    let fixture = Fixture::new(Encoding::Ascii, "GEOMETRY\nmodel: DATA\\Mesh.GEO");
    fixture.geometry("data/mesh.geo", "off", &line(1, 1));
    assert_eq!(elements(&fixture.open(&["run.case"]), 1), ["1: 1 2"]);
}

#[test]
fn curves_and_emitters_open_alone_or_with_a_model() {
    let fixture = Fixture::new(Encoding::Ascii, "GEOMETRY\nmodel: g");
    fixture.geometry("g", "off", &line(1, 1));
    fixture.write(
        "probe.xy",
        "2\nHeat on a line\nDistance\nHeat\n1\n2\n0.0 4.5\n1.0 5\nLoad\nTime\nN\n2\n1\n0 1\n\
         2\n2 3\n4 5\n",
    );
    fixture.write(
        "seeds",
        "Version 1.0\nEnSight Particle Emitter File\n#\nTime 0.25\nEmit 1 2 -3\nTime 0.5\n\
         Emit 4 5 6\n",
    );
    for model in [
        fixture.open(&["probe.xy"]),
        fixture.open(&["run.case", "probe.xy"]),
    ] {
        let curves: Vec<_> = model
            .summary
            .curves
            .iter()
            .map(|curve| (&*curve.name, &*curve.abscissa))
            .collect();
        assert_eq!(
            curves,
            [
                ("Heat on a line", "Distance"),
                ("Load, segment 1", "Time"),
                ("Load, segment 2", "Time")
            ]
        );
        assert_eq!(
            model.curve(2, &Progress::default()),
            Ok(vec![[2.0, 3.0], [4.0, 5.0]])
        );
    }
    assert_eq!(fixture.open(&["probe.xy"]).mesh(0).unwrap().nodes.len(), 0);
    assert_eq!(
        listing(&fixture.open(&["seeds"]), "coordinates", 1),
        "1: 1 2 -3, 2: 4 5 6"
    );
    let model = fixture.open(&["run.case", "seeds"]);
    assert_eq!(
        (parts(&model)[1], listing(&model, "release_time", 1)),
        ((2, "emitters"), "3: 0.25, 4: 0.5".into())
    );
    damage(
        &fixture,
        &["run.case", "seeds", "probe.xy"],
        &["seeds", "probe.xy"],
    );
}

#[test]
fn a_step_that_is_written_again_is_not_mixed_with_the_others() {
    let case = "GEOMETRY\nmodel: g\nVARIABLE\nscalar per element: v v*\nTIME\nfilename start \
         number: 1\ntime values: 1 2";
    let fixture = Fixture::new(ENCODINGS[1], case);
    fixture.geometry("g", "off", &line(1, 1));
    for name in ["v1", "v2"].iter() {
        fixture.variable(name, "part|i 1|bar2|r 5");
    }
    let model = fixture.open(&["run.case"]);
    fixture.variable("new", "part|i 1|bar2|r 6");
    std::fs::rename(fixture.path("new"), fixture.path("v2")).unwrap();
    let error = model
        .data(1, 2, &model.mesh(2).unwrap())
        .err()
        .unwrap()
        .to_string();
    assert!(
        error.contains("v2: the file has been") && listing(&model, "v", 1) == "1: 5",
        "{error}"
    );
}

#[test]
fn one_step_of_geometry_for_several_states_is_moved_by_their_displacement() {
    let moves_with_states = |times: &str| {
        let count = times.split(' ').count();
        let case = format!(
            "GEOMETRY\nmodel: 1 mesh*\nVARIABLE\nvector per node: 2 displacement moved*\nTIME\n\
             time set: 1\nnumber of steps: 1\nfilename numbers: 0\ntime values: 0\n\
             time set: 2\nnumber of steps: {count}\nfilename numbers: {times}\n\
             time values: {times}\n"
        );
        let fixture = Fixture::new(Encoding::Ascii, &case);
        fixture.geometry(
            "mesh0",
            "off",
            "part|i 1|rod|block uniform|i 2 1 1|r 0 0 0 1 1 1",
        );
        for name in ["moved0", "moved1"] {
            fixture.variable(name, "part|i 1|block|r 0 0 0 0 0 5");
        }
        let model = crate::open_path(fixture.path("run.case")).unwrap();
        let mesh = model.mesh(count).unwrap();
        fringeview_analysis::Places::of(&model, count, &mesh)
            .unwrap()
            .at(1)
            .z
    };
    assert_eq!(moves_with_states("0 1"), 5.0);
    // The geometry of a lone state is where its nodes are.
    assert_eq!(moves_with_states("0"), 0.0);
}
