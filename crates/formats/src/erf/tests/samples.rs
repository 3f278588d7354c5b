//! Whole runs, which `scripts/check_erf.py` shows to an outside reader.

use super::*;

/// A constant plate under particles that each state defines anew.
pub fn particles(w: &Writer) {
    w.plate();
    w.variable("PRESSURE", 0, 1, &[""]).in_gigapascals(1);
    for (state, at) in (1..).zip([FIRST, SECOND]) {
        let ids: Vec<i64> = (11..12 + state).collect();
        let places: Vec<f64> = ids
            .iter()
            .flat_map(|&id| [(id - 10) as f64 / 2., 0.5, state as f64])
            .collect();
        w.results(at, "FPMNODE", "COORDINATE", &ids, &places);
        w.results(
            at,
            "FPMNODE",
            "PRESSURE",
            &ids,
            &ids.iter()
                .map(|id| (id + 10 * state - 10) as f64)
                .collect::<Vec<_>>(),
        );
        let rows: Vec<[i64; 3]> = ids.iter().map(|&id| [id, 3, id]).collect();
        w.elements(
            at,
            "FPM",
            "FPMNODE",
            0,
            &rows.iter().map(|row| &row[..]).collect::<Vec<_>>(),
        );
    }
}

/// A strip of shells that bends, with a stress in each of two plies, and loses an element.
pub fn strip(w: &Writer) {
    let (nodes, shells): (Vec<i64>, Vec<i64>) = ((1..=22).rev().collect(), (1..=10).collect());
    let along = |node: i64| ((node - 1) / 2) as f64;
    let places: Vec<f64> = nodes
        .iter()
        .flat_map(|&node| [along(node), (node % 2) as f64, 0.])
        .collect();
    w.results(&[], "NODE", "COORDINATE", &nodes, &places);
    let rows: Vec<[i64; 6]> = shells
        .iter()
        .map(|&n| [n, 1 + n / 6, 2 * n, 2 * n + 2, 2 * n + 1, 2 * n - 1])
        .collect();
    w.elements(
        &[],
        "SHELL",
        "NODE",
        2,
        &rows.iter().map(|row| &row[..]).collect::<Vec<_>>(),
    );
    w.titles(&[], "PART", &[1, 2], &["root", "tip"]);
    w.variable("Stress", 2, 2, &["xx", "yy", "xy"])
        .in_gigapascals(3);
    for at in [FIRST, SECOND] {
        let time = at[0].1;
        let moved: Vec<f64> = nodes
            .iter()
            .flat_map(|&node| [0., 0., time * along(node).powi(2) / 32.])
            .collect();
        w.results(at, "NODE", "Translational_Displacement", &nodes, &moved);
        for (ply, count) in [(1, 10), (2, 5)] {
            let stress = |&shell: &i64| [time * (11 - shell) as f64 / ply as f64, 0., 0.25];
            let values: Vec<f64> = shells[..count].iter().flat_map(stress).collect();
            w.zone(at, "SHELL", "Stress", ply, &shells[..count], &values)
                .in_frames(0, &[-1]);
        }
    }
    w.flags(SECOND, "SHELL", &[4], &[0]);
}

/// One cell on the corners of a cube.
fn cell(w: &Writer, dimension: usize, nodes: &[i64]) {
    let square = |z| [0., 0., z, 1., 0., z, 1., 1., z, 0., 1., z];
    w.results(
        &[],
        "NODE",
        "COORDINATE",
        &[5, 6, 7, 8, 1, 2, 3, 4],
        &[square(1.), square(0.)].concat(),
    );
    w.elements(
        &[],
        "CELL",
        "NODE",
        dimension,
        &[&[&[1, 1], nodes].concat()],
    );
    w.results(FIRST, "CELL", "Density", &[1], &[7.5]);
}

#[test]
#[ignore = "writes a folder for each sample below the one in FRINGEVIEW_ERF_SAMPLES"]
fn write_erf_samples() {
    let writer = |name: &str, deflated| {
        let folder =
            std::path::Path::new(&std::env::var_os("FRINGEVIEW_ERF_SAMPLES").unwrap()).join(name);
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("expected.json"), r#"{"open": "run.erfh5"}"#).unwrap();
        Writer::new(
            &folder.join("run.erfh5"),
            Style {
                deflated,
                ..Style::default()
            },
        )
    };
    particles(&writer("particles", false));
    strip(&writer("strip", false));
    strip(&writer("strip-deflated", true));
    cell(&writer("line", false), 1, &[1, 7]);
    cell(&writer("triangle", false), 2, &[1, 2, 7]);
    cell(&writer("tetrahedron", false), 3, &[1, 2, 4, 5]);
    cell(&writer("pyramid", false), 3, &[1, 2, 3, 4, 5]);
    cell(&writer("hexahedron", false), 3, &[1, 2, 3, 4, 5, 6, 7, 8]);
}

#[test]
fn the_strip_bends_and_loses_an_element() {
    let (model, _folder) = open(strip);
    assert!(values(&model, "coordinates", 2).ends_with("22: 10 0 3.125"));
    assert!(
        values(&model, "Stress (local axes)", 2)
            .contains("5: 6 0 0 0.25 0 0 | 3 0 0 0.25 0 0, 6: 5 0 0 0.25 0 0,")
    );
    assert!(values(&model, "alive", 2).contains("3: 1, 4: 0, 5: 1"));
}
