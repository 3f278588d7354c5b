//! Generated files with known values, for the variants that no real file confirms and for bad input.

mod blocks;
mod cases;
mod fixture;
mod gold;
mod legacy;
mod plot3d;

use super::stream::Encoding;
use crate::model::Model;
use crate::model::sample::listing;
use fixture::{ENCODINGS, Fixture, encode};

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
    model.parts().iter().map(|part| (part.id(), part.name())).collect()
}

/// Cuts and corrupts each of `files` in turn. What `opened` names must then open or fail with a file's name.
fn damage(fixture: &Fixture, opened: &[&str], files: &[&str]) {
    let mut random = fastrand::Rng::with_seed(2);
    let (mut read, mut noticed) = (0, 0);
    for name in files {
        let whole = std::fs::read(fixture.path(name)).unwrap();
        for round in 0..40 {
            let (mut bytes, at) = (whole.clone(), random.usize(..whole.len()));
            match round % 4 {
                0 => bytes.truncate(at),
                1 => bytes[at] = random.u8(..),
                2 => bytes[at] = random.choice(*b"0199-*\n\xff\x7f").unwrap(),
                _ => drop(bytes.splice(at..at, *b"9223372036854775807")),
            }
            fixture.write(name, bytes);
            match fixture.try_open(opened) {
                Ok(model) => (read, noticed) = (read + read_everything(&model), noticed + model.warnings().len()),
                Err(error) => {
                    assert!(error.to_string().contains(fixture.folder.path().to_str().unwrap()), "{error}");
                    noticed += 1;
                }
            }
        }
        fixture.write(name, whole);
    }
    assert!(read > 0 && noticed > 5 * files.len(), "{read} fields read, {noticed} faults noticed");
}

/// How many pairs of a field and a state have values.
fn read_everything(model: &Model) -> usize {
    let pairs = model.all_states().into_iter().flat_map(|state| (0..model.fields().len()).map(move |at| (at, state)));
    let readable = pairs.filter(|&(at, state)| model.mesh(state).and_then(|mesh| model.data(at, state, &mesh)).is_ok());
    readable.filter(|&(at, state)| !listing(model, model.fields()[at].name(), state).is_empty()).count()
}
