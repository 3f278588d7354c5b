//! PLOT3D and FAST.

use super::*;

const GRID: &str = "i 3 2 1|r 0 1 2 0 1 2 0 0 0 1 1 1 5 5 5 5 5 5";

/// A solution whose last of `nodes` has density 2, momentum (6, 8, 0) and this energy. The others
/// are empty.
fn solution(size: &str, nodes: usize, time: f64, energy: f64) -> String {
    let arrays =
        [2.0, 6.0, 8.0, 0.0, energy].map(|value| format!("{}{value} ", "0 ".repeat(nodes - 1)));
    format!("i {size}|r 0.8 0 1e6 {time}|r {}", arrays.concat())
}

fn last_number(model: &Model, field: &str, state: usize) -> f64 {
    listing(model, field, state)
        .rsplit(' ')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn every_layout_of_a_grid_is_detected() {
    let choices = |bit: usize| (0..16).map(move |choice| choice >> bit & 1 == 1);
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "");
        for (((counted, flat), double), iblank) in
            choices(0).zip(choices(1)).zip(choices(2)).zip(choices(3))
        {
            let (size, z) = if flat {
                ("3 2", "")
            } else {
                ("3 2 1", " 5 5 5 5 5 5")
            };
            let (kind, flags) = (
                if double { "d" } else { "r" },
                if iblank { " & i 1 1 0 1 -2 1" } else { "" },
            );
            let block = format!("{kind} 0.5 1.5 2.5 0.5 1.5 2.5 1.1 1.1 1.1 3 3 3{z}{flags}");
            let script = if counted {
                format!("i 2|i {size} {size}|{block}|{block}")
            } else {
                format!("i {size}|{block}")
            };
            fixture.script("grid", &script);
            let model = fixture.open(&["grid"]);
            let mesh = model.mesh(0).unwrap();
            let found = (
                model.parts().len(),
                *mesh.nodes.last().unwrap(),
                mesh.element(0).block.blanked.clone(),
            );
            let wanted = (
                1 + usize::from(counted),
                [2.5, 3.0, if flat { 0.0 } else { 5.0 }],
                iblank.then(|| vec![false, true]),
            );
            assert_eq!(found, wanted, "{encoding:?} {script}");
        }
    }
}

#[test]
fn a_solution_is_found_by_name_and_gives_velocity_pressure_and_mach() {
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "");
        fixture.script("wing.xyz", GRID);
        fixture.script("WING.Q", &solution("3 2 1", 6, 1.5, 75.0));
        fixture.script("wing.f", "i 3 2 1 2|r 1 2 3 4 5 6 7 8 9 10 11 12");
        let model = fixture.open(&["wing.xyz"]);
        assert_eq!(
            (model.times(), listing(&model, "velocity", 1)),
            (vec![1.5], "6: 3 4 0".into())
        );
        assert!((last_number(&model, "pressure", 1) - 20.0).abs() < 1e-9);
        assert!((last_number(&model, "mach", 1) - 5.0 / 14f64.sqrt()).abs() < 1e-9);
        assert_eq!(last_number(&model, "function_2", 1), 12.0);
        assert_eq!(last_number(&fixture.open(&["WING.Q"]), "energy", 1), 75.0);
        damage(&fixture, &["wing.xyz"], &["wing.xyz", "WING.Q", "wing.f"]);

        fixture.script("later", &solution("3 2 1", 6, 2.5, 0.0));
        let model = fixture.open(&["wing.xyz", "WING.Q", "later"]);
        assert_eq!(
            (model.times(), listing(&model, "pressure", 2)),
            (vec![1.5, 2.5], String::new())
        );
        fixture.script("later", &solution("2 3 1", 6, 2.5, 0.0));
        assert!(
            fixture.try_open(&["wing.xyz", "later"]).unwrap().warnings()[0]
                .contains("sizes of this grid")
        );
        fixture.script("wing.xyz", &GRID[..GRID.len() - 4]);
        assert!(
            fixture
                .try_open(&["wing.xyz"])
                .unwrap_err()
                .to_string()
                .contains("cut short")
        );
    }
}

#[test]
fn overflow_gives_its_own_ratio_of_specific_heats() {
    let fixture = Fixture::new(ENCODINGS[3], "");
    fixture.script("a.x", "i 2 1 1|r 0 1 0 0 0 0");
    fixture.script(
        "a.q",
        "i 2 1 1 6 0|r 0.8 0 1e6 4 1.5 0 0 & i 0 & r 0 0 0 1 1 0 0 0|r 1 2 0 6 0 8 0 0 1 75 \
         1.5 1.5",
    );
    let model = fixture.open(&["a.x"]);
    assert_eq!(
        (model.times(), listing(&model, "pressure", 1)),
        (vec![4.0], "1: 0.5, 2: 25".into())
    );
}

#[test]
fn a_result_file_names_arrays_and_may_leave_the_times_to_the_solutions() {
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "");
        fixture.write(
            "a.res",
            "1 1 1\n-2\n1 1\ng*\nq* S 5 Total_Energy\nf F 2 0 1 XZ motion\n",
        );
        for step in [1, 2] {
            fixture.script(&format!("g{step}"), &GRID.replace('5', &step.to_string()));
            fixture.script(
                &format!("q{step}"),
                &solution("3 2 1", 6, 0.25 * f64::from(step), f64::from(70 + step)),
            );
        }
        fixture.script("f", "i 3 2 1 2|r 1 2 3 4 5 6 7 8 9 10 11 12");
        let model = fixture.open(&["a.res"]);
        assert_eq!((model.format(), model.times()), ("plot3d", vec![0.25, 0.5]));
        assert_eq!(
            ["Total_Energy", "coordinates"].map(|field| last_number(&model, field, 2)),
            [72.0, 2.0]
        );
        assert!(
            listing(&model, "XZ motion", 2).ends_with("6: 12 0 6")
                && listing(&model, "velocity", 2) == "6: 3 4 0"
        );
        damage(&fixture, &["a.res"], &["a.res"]);
    }
}

#[test]
fn fast_has_a_domain_and_a_part_for_each_tag() {
    for encoding in ENCODINGS {
        let fixture = Fixture::new(encoding, "");
        fixture.script(
            "a.fgrid",
            "i 4 3 1|r 0 1 0 0 0 0 1 0 0 0 0 1 & i 1 3 2 1 2 4 2 3 4 & i 3 1 3 & i 1 2 3 4",
        );
        fixture.script("a.q", &solution("4 1 1", 4, 0.0, 75.0));
        let model = fixture.open(&["a.fgrid"]);
        assert_eq!(
            (parts(&model), &model.summary.hidden_parts),
            (vec![(1, "domain"), (2, "tag 1"), (3, "tag 3")], &vec![1, 2])
        );
        assert_eq!(
            elements(&model, 1),
            ["1: 1 2 3 4", "3: 1 2 4", "2: 1 3 2", "4: 2 3 4"]
        );
        assert_eq!(listing(&model, "velocity", 1), "4: 3 4 0");
        damage(&fixture, &["a.fgrid"], &["a.fgrid"]);
        fixture.write("a.res", "1 0 0\n1\n2.0\na.q S 1 Density\n");
        assert_eq!(last_number(&fixture.open(&["a.res"]), "Density", 1), 2.0);
    }
}
