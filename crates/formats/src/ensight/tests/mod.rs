//! Generated files with known values, for the variants that no real file confirms and for bad
//! input.

mod blocks;
mod cases;
mod clouds;
mod editors;
mod gold;
mod legacy;
mod lines;
mod plot3d;
mod writers;

use fringeview_model::{Model, Result};
use fringeview_testkit::RunFiles;
use fringeview_testkit::ensight::{ENCODINGS, Encoding, Fixture, encode};
use fringeview_testkit::sample::listing;

/// Opens a fixture's files. The first name is the file to open, and the others are its companions.
trait Open {
    fn try_open(&self, names: &[&str]) -> Result<Model>;

    /// Fails the test on any error or warning.
    fn open(&self, names: &[&str]) -> Model;
}

impl Open for Fixture {
    fn try_open(&self, names: &[&str]) -> Result<Model> {
        crate::tests::open_files(&RunFiles::in_folder(self.folder.path(), names))
    }

    fn open(&self, names: &[&str]) -> Model {
        let model = self
            .try_open(names)
            .unwrap_or_else(|error| panic!("{:?}: {error}", self.encoding));
        assert_eq!(model.warnings(), [""; 0], "{:?}", self.encoding);
        model
    }
}

/// A Gold part with one bar along x.
fn line(part: i32, length: u32) -> String {
    format!("part|i {part}|rod|coordinates|i 2|r 0 {length}|r 0 0|r 0 0|bar2|i 1|i 1 2")
}

/// Each element as `id: node ids`.
fn elements(model: &Model, state: usize) -> Vec<String> {
    let mesh = model.mesh(state).unwrap();
    let text = |at| {
        let nodes = mesh
            .element(at)
            .cell()
            .nodes
            .iter()
            .map(|&node| mesh.node_ids.get(node as usize).to_string())
            .collect::<Vec<_>>();
        format!("{}: {}", mesh.element(at).id(), nodes.join(" "))
    };
    (0..mesh.element_count()).map(text).collect()
}

fn parts(model: &Model) -> Vec<(i64, &str)> {
    model
        .parts()
        .iter()
        .map(|part| (part.id(), part.name()))
        .collect()
}

#[track_caller]
fn damage(fixture: &Fixture, opened: &[&str], victims: &[&str]) {
    let target = if opened[0].ends_with(".case") || opened[0].ends_with(".sos") {
        "ensight"
    } else {
        "plot3d"
    };
    crate::tests::survives_damage(target, fixture.folder.path(), opened, victims, 40);
}
