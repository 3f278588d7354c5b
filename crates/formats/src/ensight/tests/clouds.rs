//! Several clouds of measured particles in one case.

use super::cases::particles;
use super::*;

/// The clouds lie at x = 4 and from x = 7 on. Their variables have the values 1, and from 2 on.
fn two_clouds(encoding: Encoding, files: [&str; 4], names: [&str; 2], second: &[u32]) -> Fixture {
    let [one, other, ones, others] = files;
    let case = format!(
        "GEOMETRY\nmodel: g\nmeasured: {one}\nmeasured: {other}\nVARIABLE\n\
         scalar per measured node: {} {others}\nscalar per measured node: {} {ones}\n",
        names[1], names[0]
    );
    let fixture = Fixture::new(encoding, &case);
    fixture.geometry("g", "off", &line(1, 1));
    particles(&fixture, one, encoding, &[4]);
    particles(&fixture, other, encoding, second);
    fixture.variable(ones, "r 1");
    fixture.variable(others, ["r 2", "r 2 3"][second.len() - 1]);
    fixture
}

/// Returns the x of each node that has a value, with the value.
fn placed(model: &Model, name: &str) -> Vec<(f64, f64)> {
    let (field, mesh) = (model.find_field(name).unwrap(), model.mesh(1).unwrap());
    let mut found = Vec::new();
    for slab in model.data(field, 1, &mesh).unwrap().slabs {
        let mut values = vec![0.0; slab.entities.len()];
        slab.read(0, 0, 0, &mut values);
        for (row, value) in values.into_iter().enumerate() {
            let node = slab.entities.at(row);
            found.push((mesh.nodes[node][0], value));
        }
    }
    found
}

const IN_FOLDERS: [&str; 4] = ["coal/at", "lime/at", "coal/d", "lime/d"];
const UNRELATED: [&str; 4] = ["m1", "m2", "v", "w"];

#[test]
fn each_variable_lies_on_its_own_cloud() {
    for encoding in ENCODINGS {
        for (files, names, second, part) in [
            (IN_FOLDERS, ["a", "b"], &[7][..], "lime"),
            (
                ["coal.geo", "lime.geo", "coal.d", "lime.d"],
                ["a", "b"],
                &[7],
                "lime",
            ),
            (UNRELATED, ["c0d", "c1d"], &[7], "m2"),
            (UNRELATED, ["a", "b"], &[7, 8], "m2"),
        ] {
            let fixture = two_clouds(encoding, files, names, second);
            let model = fixture.open(&["run.case"]);
            assert_eq!(placed(&model, names[0]), [(4.0, 1.0)], "{files:?}");
            assert_eq!(
                placed(&model, names[1]),
                [(7.0, 2.0), (8.0, 3.0)][..second.len()]
            );
            assert_eq!(
                parts(&model)[2],
                (3, &*format!("measured particles ({part})"))
            );
        }
    }
}

#[test]
fn a_variable_that_could_lie_on_either_cloud_is_left_out() {
    let fixture = two_clouds(ENCODINGS[1], UNRELATED, ["a", "b"], &[7]);
    let model = fixture.try_open(&["run.case"]).unwrap();
    assert!(model.find_field("a").is_err() && model.find_field("b").is_err());
    assert!(model.warnings()[0].contains("which of 2 measured geometries"));
    let clouds = model.mesh(1).unwrap().clouds.clone();
    assert_eq!(
        Vec::from_iter(clouds.into_iter().map(|cloud| cloud.nodes)),
        [2..3, 3..4]
    );
}

#[test]
fn a_lost_line_moves_no_variable_to_another_cloud() {
    let fixture = two_clouds(Encoding::Ascii, IN_FOLDERS, ["a", "b"], &[7]);
    lines::check(&fixture, &["run.case"], &["run.case"], |damage| {
        // A case may have particles alone.
        lines::drops_a_variable(damage) || damage.line == "model: g"
    });
}
