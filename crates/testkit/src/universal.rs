//! Writes the datasets of I-DEAS universal files, as text in the columns that the format asks for.

use std::fmt::Display;

pub const STRESS: i64 = 2;
pub const TEMPERATURE: i64 = 5;
pub const DISPLACEMENT: i64 = 8;

pub fn integers(numbers: &[i64]) -> String {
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

/// Prints reals as Fortran's 6E13.5 does.
pub fn reals(numbers: &[f64]) -> String {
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

pub fn dataset(number: u32, body: impl Display) -> String {
    format!("    -1\n{number:6}\n{body}    -1\n")
}

/// Writes nodes that are labelled from 1.
pub fn nodes(places: &[[f64; 3]]) -> String {
    let node = |(label, place): (i64, &[f64; 3])| {
        integers(&[label, 0, 0, 1]) + &reals(place).replace('E', "D")
    };
    dataset(2411, (1..).zip(places).map(node).collect::<String>())
}

pub fn element(label: i64, descriptor: i64, nodes: &[i64]) -> String {
    integers(&[label, descriptor, 1, 1, 7, nodes.len() as i64]) + &integers(nodes)
}

/// Writes triangles 10 and 20 on the nodes 1 to 4 of a unit square.
pub fn square() -> String {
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

pub fn record(first: &[i64], rows: &[&[f64]]) -> String {
    integers(first) + &rows.iter().map(|row| reals(row)).collect::<String>()
}

/// Says what a result says before its values. By default, a real static scalar.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub id_lines: [&'a str; 5],
    pub analysis: i64,
    pub characteristic: i64,
    pub quantity: i64,
    pub data_type: i64,
    pub components: i64,
    pub integers: &'a [i64],
    pub reals: &'a [f64],
}

pub const SCALAR: Head = Head {
    id_lines: ["NONE"; 5],
    analysis: 1,
    characteristic: 1,
    quantity: TEMPERATURE,
    data_type: 2,
    components: 1,
    integers: &[1],
    reals: &[0.0],
};
pub const VECTOR: Head = Head {
    characteristic: 2,
    quantity: DISPLACEMENT,
    components: 3,
    ..SCALAR
};

impl Head<'_> {
    pub fn definition(&self) -> String {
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

    /// Writes dataset 55, 56 or 57.
    pub fn result(&self, number: u32, records: &str) -> String {
        let counts = [self.integers.len() as i64, self.reals.len() as i64];
        dataset(
            number,
            self.definition()
                + &integers(&[&counts, self.integers].concat())
                + &reals(self.reals)
                + records,
        )
    }

    /// Writes dataset 2414.
    pub fn analysis_data(&self, name: &str, location: i64, records: &str) -> String {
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

/// Writes a complex function of frequency at a node's +z, at steps of 1 Hz from 1 Hz.
fn frequency_response(node: i64, points: &[[f64; 2]]) -> String {
    let channel = |node: i64| format!(" {:10}{node:10}{:4}", "NONE", 3);
    let axis =
        |kind: i64, unit: &str| format!("{kind:10}{0:5}{0:5}{0:5} {1:20} {unit:20}\n", 0, "NONE");
    let head = "NONE\n".repeat(5) + &format!("{:5}{1:10}{1:5}{1:10}", 4, 0);
    let layout = integers(&[5, points.len() as i64, 1]).replace('\n', &reals(&[1.0, 1.0, 0.0]));
    let axes = [axis(18, "Hz"), axis(8, "m"), axis(13, "N"), axis(0, "NONE")].concat();
    dataset(
        58,
        format!(
            "{head}{}{}\n{layout}{axes}{}",
            channel(node),
            channel(1),
            reals(points.as_flattened())
        ),
    )
}

/// Writes the [`square`] with modes at 10 and 30 Hz, which have 2% and 5% of damping. Nodes 2 and 3
/// have their responses to a force at node 1.
pub fn modal_test() -> String {
    let modes = [
        (10.0, 0.02, [1.0, 1.0, 1.0, 1.0]),
        (30.0, 0.05, [1.0, -1.0, 1.0, 1.0]),
    ];
    let mut file = square();
    for (number, (frequency, damping, shape)) in (1..).zip(modes) {
        let head = Head {
            analysis: 2,
            integers: &[1, number],
            reals: &[frequency, 1.0, damping, 0.0],
            ..VECTOR
        };
        let records = (1..)
            .zip(shape)
            .map(|(node, z)| record(&[node], &[&[0.0, 0.0, z]]));
        file += &head.result(55, &records.collect::<String>());
    }
    for node in [2, 3] {
        let response = |at: i32| {
            let terms = modes.map(|(frequency, damping, shape)| {
                let ratio = f64::from(at) / frequency;
                let stiffness = glam::DVec2::new(1.0 - ratio * ratio, -2.0 * damping * ratio);
                shape[node - 1] * stiffness / stiffness.length_squared()
            });
            (terms[0] + terms[1]).to_array()
        };
        file += &frequency_response(node as i64, &Vec::from_iter((1..=60).map(response)));
    }
    file
}
