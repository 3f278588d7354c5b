//! Every dataset with each of its lines lost, doubled or cut.

use fringeview_testkit::line_damage::{Change, Damage};

use super::*;

#[track_caller]
fn check(text: &str, is_valid: fn(&Damage) -> bool) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("run.unv"), text).unwrap();
    crate::tests::notices_line_damage(folder.path(), &["run.unv"], &["run.unv"], is_valid);
}

/// Whole values and zeros are the hardest to tell from labels and from padding.
fn rows(label: i64, count: usize) -> Vec<f64> {
    let value = |at: usize| {
        if at < 2 {
            (label + at as i64) as f64
        } else {
            0.0
        }
    };
    (0..count).map(value).collect()
}

#[test]
fn results_at_nodes_and_on_elements() {
    for components in [1, 3, 6, 7, 12] {
        let head = Head {
            analysis: 2,
            characteristic: 0,
            components,
            integers: &[1, 3],
            reals: &[25.0, 1.0, 0.0, 0.0],
            ..SCALAR
        };
        let row = |label| rows(label, components as usize);
        let at_nodes = [1, 2, 3, 4].map(|label| record(&[label], &[&row(label)]));
        let on_elements = [10, 20].map(|label| record(&[label, components], &[&row(1)]));
        let at_corners =
            [10, 20].map(|label| record(&[label, 1, 3, components], &[&row(1), &row(2), &row(3)]));
        let results = head.result(55, &at_nodes.concat())
            + &head.result(56, &on_elements.concat())
            + &head.result(57, &at_corners.concat());
        check(&(square() + &results), |_| false);
    }
}

#[test]
fn results_without_a_mesh() {
    let records = [1, 2, 3].map(|label| record(&[label], &[&rows(label, 3)]));
    check(&VECTOR.result(55, &records.concat()), |_| false);
}

#[test]
fn analysis_data() {
    let head = Head {
        analysis: 4,
        reals: &[2.0],
        ..SCALAR
    };
    let records = [1, 2, 3, 4].map(|label| record(&[label], &[&rows(label, 1)]));
    check(
        &(square() + &head.analysis_data("heat", 1, &records.concat())),
        |_| false,
    );
}

#[test]
fn functions() {
    let numbers: Vec<f64> = (1..=20).map(f64::from).chain([0.0; 10]).collect();
    for (ordinate, even, points, written) in
        [(2, true, 26, 26), (2, true, 26, 30), (5, false, 9, 27)]
    {
        let stated = format!("{ordinate:10}{points:10}");
        let head =
            functions::head(ordinate, even).replace(&format!("{ordinate:10}{:10}", 2), &stated);
        check(&dataset(58, head + &reals(&numbers[..written])), |_| false);
    }
}

#[test]
fn meshes_and_sets() {
    let places: Vec<[f64; 3]> = (0..8)
        .map(|at| [at & 1, at >> 1 & 1, at >> 2].map(f64::from))
        .collect();
    let beam = integers(&[4, 21, 1, 1, 7, 2]) + &integers(&[0, 1, 1]) + &integers(&[7, 8]);
    let elements = element(1, 115, &[1, 2, 4, 3, 5, 6, 8, 7])
        + &element(2, 112, &[1, 2, 3, 5, 6, 7])
        + &element(3, 112, &[2, 4, 3, 6, 8, 7])
        + &beam
        + &element(5, 94, &[1, 2, 4, 3]);
    let group = |number: i64, members: &[i64]| {
        let entries: Vec<i64> = members.iter().flat_map(|&node| [7, node, 0, 0]).collect();
        integers(&[number, 0, 0, 0, 0, 0, 0, members.len() as i64]) + "set\n" + &integers(&entries)
    };
    let line = integers(&[1, 10, 1]) + "line\n" + &integers(&[1, 2, 4, 3, 0, 5, 6, 8, 7, 5]);
    let text = nodes(&places)
        + &dataset(2412, elements)
        + &dataset(2467, group(1, &[1, 2, 3, 4]) + &group(2, &[5, 6, 7]))
        + &dataset(82, line);
    check(&text, |_| false);
}

#[test]
fn nodes_in_frames() {
    let points = [1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 0.0, 1.0];
    let frame = |label| integers(&[label, 0, 0, 1, 1]) + "name\n" + &reals(&points);
    let node = |label| integers(&[label, label, 0, 1]).replace('\n', &reals(&rows(label, 3)));
    let text = dataset(18, frame(1) + &frame(2)) + &dataset(15, [1, 2, 3].map(node).concat());
    // Dataset 15 has a node on each line, and no count of them.
    check(&text, |damage| {
        damage.change == Change::Lost && damage.line.len() == 79
    });
}
