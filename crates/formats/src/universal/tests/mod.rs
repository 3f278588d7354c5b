//! The reader against generated files.

mod damage;
mod functions;
mod mesh;
mod results;
mod states;
mod text;

use std::fmt::Display;

use fringeview_analysis::{Component, Layer, ScalarChoice, scalar};
use fringeview_model::{Model, Result};

use crate::source::Source;

const STRESS: i64 = 2;
const TEMPERATURE: i64 = 5;
const DISPLACEMENT: i64 = 8;

fn integers(numbers: &[i64]) -> String {
    numbers
        .chunks(8)
        .map(|line| {
            line.iter()
                .map(|number| format!("{number:10}"))
                .collect::<String>()
                + "\n"
        })
        .collect()
}

/// As 6E13.5 prints them.
fn reals(numbers: &[f64]) -> String {
    let real = |number: &f64| {
        let text = format!("{number:.5E}");
        let (mantissa, exponent) = text.split_once('E').unwrap();
        format!("{mantissa:>9}E{:+03}", exponent.parse::<i32>().unwrap())
    };
    numbers
        .chunks(6)
        .map(|line| line.iter().map(real).collect::<String>() + "\n")
        .collect()
}

fn dataset(number: u32, body: impl Display) -> String {
    format!("    -1\n{number:6}\n{body}    -1\n")
}

/// Labelled from 1.
fn nodes(places: &[[f64; 3]]) -> String {
    let node = |(label, place): (i64, &[f64; 3])| {
        integers(&[label, 0, 0, 1]) + &reals(place).replace('E', "D")
    };
    dataset(2411, (1..).zip(places).map(node).collect::<String>())
}

fn element(label: i64, descriptor: i64, nodes: &[i64]) -> String {
    integers(&[label, descriptor, 1, 1, 7, nodes.len() as i64]) + &integers(nodes)
}

/// Triangles 10 and 20 on the nodes 1 to 4 of a unit square.
fn square() -> String {
    nodes(&[
        [0.0, 0.0, 0.0],
        [1.0, 0.0, 0.0],
        [1.0, 1.0, 0.0],
        [0.0, 1.0, 0.0],
    ]) + &dataset(
        2412,
        element(10, 91, &[1, 2, 3]) + &element(20, 91, &[1, 3, 4]),
    )
}

fn record(first: &[i64], rows: &[&[f64]]) -> String {
    integers(first) + &rows.iter().map(|row| reals(row)).collect::<String>()
}

/// What a result says before its values. By default, a real static scalar.
#[derive(Clone, Copy)]
struct Head<'a> {
    id_lines: [&'a str; 5],
    analysis: i64,
    characteristic: i64,
    quantity: i64,
    data_type: i64,
    components: i64,
    integers: &'a [i64],
    reals: &'a [f64],
}

const SCALAR: Head = Head {
    id_lines: ["NONE"; 5],
    analysis: 1,
    characteristic: 1,
    quantity: TEMPERATURE,
    data_type: 2,
    components: 1,
    integers: &[1],
    reals: &[0.0],
};
const VECTOR: Head = Head {
    characteristic: 2,
    quantity: DISPLACEMENT,
    components: 3,
    ..SCALAR
};

impl Head<'_> {
    fn definition(&self) -> String {
        let codes = [
            1,
            self.analysis,
            self.characteristic,
            self.quantity,
            self.data_type,
            self.components,
        ];
        self.id_lines.join("\n") + "\n" + &integers(&codes)
    }

    /// Dataset 55, 56 or 57.
    fn result(&self, number: u32, records: &str) -> String {
        let counts = [self.integers.len() as i64, self.reals.len() as i64];
        dataset(
            number,
            self.definition()
                + &integers(&[&counts, self.integers].concat())
                + &reals(self.reals)
                + records,
        )
    }

    /// Dataset 2414.
    fn analysis_data(&self, name: &str, location: i64, records: &str) -> String {
        let (mut whole, mut real) = (self.integers.to_vec(), self.reals.to_vec());
        whole.resize(10, 0);
        real.resize(12, 0.0);
        let parameters = integers(&whole) + &reals(&real);
        dataset(
            2414,
            format!(
                "{:10}\n{name}\n{location:10}\n{}{parameters}{records}",
                1,
                self.definition()
            ),
        )
    }
}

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
