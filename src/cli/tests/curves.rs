//! Curves of tables with known answers: formulas, other runs and injury values.

use fringeview_scene::Run;

use super::output_of;

/// Runs `history` on a table. `OTHER` in the flags stands for a second one.
fn history(tables: &[&str], flags: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.csv", "b.csv"].map(|name| folder.path().join(name));
    for (path, table) in paths.iter().zip(tables) {
        std::fs::write(path, table).unwrap();
    }
    let run = Run::new(
        fringeview_formats::open_path(&paths[0]).unwrap().into(),
        None,
    );
    let flags = flags.replace("OTHER", paths[1].to_str().unwrap());
    output_of(&format!("history a.csv {flags}"), &run).unwrap()
}

#[test]
fn a_formula_joins_curves_with_different_steps() {
    let table = "time,a,b\n0,0,10\n1,2,\n2,,30\n4,8,50\n";
    let printed = history(&[table], "--curve a --curve b --math sum=c1+c2");
    let sums: Vec<&str> = printed
        .lines()
        .map(|line| line.rsplit(',').next().unwrap())
        .collect();
    assert_eq!(sums, ["sum", "10", "22", "34", "58"]);
}

#[test]
fn a_formula_takes_curves_of_one_quantity_in_the_unit_of_the_first() {
    let table = "time,a [kN],b [N],c [mm]\n0,2,500,4\n1,3,250,2\n";
    let printed = history(
        &[table],
        "--curve 1 --curve 2 --curve 3 --math gap=c1-c2 --math work=c2*c3",
    );
    assert_eq!(printed.lines().nth(2), Some("1,3,250,2,2.75,500"));
}

#[test]
fn another_run_gives_the_same_curves_and_formulas() {
    let tables = ["time,a\n0,1\n1,2\n", "time,a\n0,5\n1,7\n"];
    let printed = history(&tables, "--curve a --math twice=2*c1 --run OTHER");
    assert_eq!(printed.lines().nth(2), Some("1,2,4,7,14"));
}

#[test]
fn a_level_pulse_has_the_same_injury_values_in_any_units() {
    // 100 g for 50 ms gives 0.015 * 100^2.5 and 0.036 * 100^2.5.
    for (units, step, level) in [("mm-ms-kg", 1.0, 0.980665), ("mm-s-t", 0.001, 980665.0)] {
        let rows: String = (0..=50)
            .map(|row| format!("{},{level}\n", f64::from(row) * step))
            .collect();
        let printed = history(
            &[&format!("time,a\n{rows}")],
            &format!("--curve a --injury --units {units}"),
        );
        let cells = printed.lines().nth(1).unwrap().split(',').skip(1);
        for (cell, expected) in cells.zip([1500.0, 3600.0, 100.0]) {
            assert!(
                (cell.parse::<f64>().unwrap() / expected - 1.0).abs() < 1e-5,
                "{printed}"
            );
        }
    }
}
