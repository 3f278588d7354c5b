//! The reader against generated families.

mod damage;
mod databases;
mod domains;
mod families;
pub(crate) mod fixture;
mod mesh;
mod particles;
mod results;
mod rigid;

use fringeview_model::Model;

use crate::lsdyna::demo::writer;
use crate::lsdyna::header::control::{Class, word};
use crate::lsdyna::tests::fixture::{
    Run, STATE_WORDS, assert_fails, assert_warns, member, places, root, rows, state,
};
use crate::tests::survives_damage;
use crate::words::WordFormat;

const SINGLE: WordFormat = WordFormat::ALL[0];
const DOUBLE: WordFormat = WordFormat::ALL[1];

/// The single-precision words of reals, to go among integers.
fn reals(values: &[f64]) -> Vec<i64> {
    values
        .iter()
        .map(|&value| (value as f32).to_bits().into())
        .collect()
}

/// The single-precision words of small integers, to go among reals.
fn integers(values: &[i64]) -> Vec<f64> {
    values
        .iter()
        .map(|&value| f32::from_bits(value as u32).into())
        .collect()
}

/// States at times 0 and 1 of `words` numbered words, each followed by what `tail` gives for its
/// time.
fn run_with(root: &writer::Root, words: usize, tail: impl Fn(usize) -> Vec<f64>) -> Run {
    let (run, states) = (
        Run::new(root, words),
        [0, 1].map(|time| [state(time, words), tail(time)].concat()),
    );
    run.write("d3plot01", &writer::member(root.format, &states.concat()));
    run
}

fn root_with(
    control: &[(usize, i64)],
    before_mesh: Vec<i64>,
    after_mesh: Vec<i64>,
) -> writer::Root {
    writer::Root {
        before_mesh,
        after_mesh,
        ..root(SINGLE, control)
    }
}

fn title_block(block: i64, titles: &[(i64, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for word in [block, titles.len() as i64] {
        SINGLE.push_integer(&mut bytes, word);
    }
    for (id, title) in titles {
        SINGLE.push_integer(&mut bytes, *id);
        bytes.extend(format!("{title:72}").bytes());
    }
    bytes
}

/// The value of a curve at its second point, which is at time 1.
#[track_caller]
fn curve(model: &Model, owner: &str, name: &str) -> f64 {
    let index = model
        .summary
        .curves
        .iter()
        .position(|curve| curve.owner == owner && curve.name == name)
        .unwrap();
    let points = model.curve(index, &Default::default()).unwrap();
    assert_eq!(points[1][0], 1.0);
    points[1][1]
}

fn alive(model: &Model, state: usize) -> Vec<bool> {
    model
        .alive(state, &model.mesh(state).unwrap())
        .unwrap()
        .unwrap_or_default()
}

/// The id, the part's id and the nodes of an element.
fn element(model: &Model, state: usize, index: usize) -> (i64, i64, Vec<u32>) {
    let mesh = model.mesh(state).unwrap();
    let element = mesh.element(index);
    (
        element.id(),
        model.parts()[element.part()].id(),
        element.cell().nodes.to_vec(),
    )
}

#[track_caller]
fn assert_quiet(model: &Model) {
    assert_eq!(model.warnings(), [""; 0]);
}
