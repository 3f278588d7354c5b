//! The reader against generated files.

mod damage;
mod functions;
mod lines;
mod mesh;
mod node_order;
mod results;
mod states;
mod text;

use fringeview_analysis::{Component, Layer, ScalarChoice, scalar};
use fringeview_model::{Model, Result};
use fringeview_testkit::universal::*;

use crate::source::Source;

fn try_open(bytes: impl AsRef<[u8]>) -> Result<Model> {
    super::read(
        &[Source::in_memory("a.unv".into(), bytes.as_ref().to_vec())],
        &Default::default(),
    )
}

/// A file that gives no warning.
#[track_caller]
fn open(bytes: impl AsRef<[u8]>) -> Model {
    let model = try_open(bytes).unwrap();
    assert_eq!(model.warnings(), [""; 0]);
    model
}

#[track_caller]
fn open_warned(bytes: impl AsRef<[u8]>, warning: &str) -> Model {
    let model = try_open(bytes).unwrap();
    assert!(
        model.warnings().iter().any(|given| given.contains(warning)),
        "{:?}",
        model.warnings()
    );
    model
}

/// The components of each entity, with `-` for one that has no value.
fn try_values(
    model: &Model,
    field: &str,
    state: usize,
    layer: Layer,
    phase: f64,
) -> Result<String> {
    let index = model.find_field(field)?;
    let (field, data) = (
        &model.fields()[index],
        model.data(index, state, &*model.mesh(state)?)?,
    );
    let column = |at| {
        scalar(
            field,
            &data,
            ScalarChoice {
                phase,
                ..ScalarChoice::as_stored(Component::Stored(at), layer)
            },
        )
    };
    let columns: Vec<Vec<f64>> = (0..field.components().len()).map(column).collect();
    let row = |entity: usize| {
        let numbers = columns
            .iter()
            .map(|column| ((column[entity] * 1e9).round() / 1e9 + 0.0).to_string());
        if columns[0][entity].is_nan() {
            "-".into()
        } else {
            numbers.collect::<Vec<_>>().join(",")
        }
    };
    Ok((0..data.entity_count)
        .map(row)
        .collect::<Vec<_>>()
        .join(" "))
}

#[track_caller]
fn values(model: &Model, field: &str, state: usize) -> String {
    try_values(model, field, state, Layer::Number(1), 0.0).unwrap()
}

fn field_names(model: &Model) -> Vec<&str> {
    model.fields()[1..]
        .iter()
        .map(|field| field.name())
        .collect()
}

/// The node ids of each element.
fn connectivity(model: &Model) -> Vec<Vec<i64>> {
    let mesh = model.mesh(0).unwrap();
    let ids = |at| {
        mesh.element(at)
            .cell()
            .nodes
            .iter()
            .map(|&node| mesh.node_ids.get(node as usize))
            .collect()
    };
    (0..mesh.element_count()).map(ids).collect()
}
