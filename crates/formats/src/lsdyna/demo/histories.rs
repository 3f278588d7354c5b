//! The demo's binout. At each time that it shares with the d3plot, the two have the same numbers.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

use super::balance::{Balance, Gauges};
use super::response::Instant;
use super::rig::{CELLS, Component, HALF_SPAN, IMPACTOR_HEIGHT, TIP, TestRig};
use super::{STATES, TITLE};
use crate::lsdyna::binout::Writer;

const OUTPUTS_PER_MILLISECOND: usize = 20;
/// The energies are written at every fifth output.
const ENERGY_INTERVAL: usize = 5;
const CONTACT: (i64, &str) = (1, "Impactor on beam");
const FIRST_TIME_STEP: f64 = 2.7e-3;
/// Mass scaling adds up to this share of the stirrups' mass.
const MOST_ADDED_MASS: f64 = 0.6;

/// Each is on the node of its part that is nearest to the place.
const SENSORS: [(&str, Component, DVec3); 3] = [
    (
        "Impactor accelerometer",
        Component::Impactor,
        dvec3(0.0, 0.0, TIP + IMPACTOR_HEIGHT),
    ),
    ("Midspan", Component::Concrete, dvec3(0.0, 0.0, 140.0)),
    (
        "Quarter span",
        Component::Concrete,
        dvec3(HALF_SPAN / 2.0, 0.0, 140.0),
    ),
];

pub(super) fn binout(rig: &TestRig, gauges: &Gauges) -> Vec<u8> {
    let nodes = SENSORS.map(|(_, component, place)| rig.nearest_node(component, place));
    let mut file = Writer::new();
    write_metadata(&mut file, rig, nodes);
    for output in 0..=(STATES - 1) * OUTPUTS_PER_MILLISECOND {
        let time = output as f64 / OUTPUTS_PER_MILLISECOND as f64;
        let motions = nodes.map(|node| motion(time, rig.node_components[node], rig.at(node)));
        write_motions(file.state("nodout", output + 1, time), &motions);
        if output.is_multiple_of(ENERGY_INTERVAL) {
            let (number, balance) = (output / ENERGY_INTERVAL + 1, gauges.balance(time));
            write_glstat(file.state("glstat", number, time), &balance, time);
            write_matsum(file.state("matsum", number, time), &balance, time);
            let impactor = &balance.parts[Component::Impactor as usize];
            let force =
                impactor.mass * Instant::acceleration(time, Component::Impactor, DVec3::ZERO);
            file.state("rcforc", number, time);
            for (axis, force) in ["x", "y", "z"].into_iter().zip(force.to_array()) {
                file.reals(&format!("{axis}_force"), &[force, 0.0 - force]);
            }
            file.index();
        }
    }
    file.bytes().to_vec()
}

fn write_metadata(file: &mut Writer, rig: &TestRig, nodes: [usize; 3]) {
    let node_ids = nodes.map(|node| rig.root.nodes[node].0);
    let sensors = Vec::from_iter(node_ids.into_iter().zip(SENSORS.map(|sensor| sensor.0)));
    let parts = Vec::from_iter(
        rig.root
            .parts
            .iter()
            .map(|part| (part.id, part.name.as_str())),
    );
    file.metadata("glstat", TITLE);
    file.metadata("matsum", TITLE)
        .legend(&parts)
        .integers("ids", &Vec::from_iter(parts.iter().map(|part| part.0)));
    file.metadata("nodout", TITLE)
        .legend(&sensors)
        .integers("ids", &node_ids);
    file.metadata("rcforc", TITLE)
        .legend(&[CONTACT])
        .integers("ids", &[CONTACT.0; 2])
        .integers("side", &[0, 1]);
}

/// Returns a node's displacement, velocity, acceleration and place.
///
/// A sensor also rings at 3 kHz, so that there is something to filter. That is at rest at each
/// whole millisecond, where the d3plot has its states.
fn motion(time: f64, component: Component, rest: DVec3) -> [DVec3; 4] {
    const RINGING: f64 = 2.0 * PI * 3.0;
    let now = Instant::at(time);
    let amplitude = DVec3::Z * 0.25 * now.load() * (-time / 12.0).exp();
    let (sin, cos) = (RINGING * time).sin_cos();
    let place = now.position(component, rest) + amplitude * (1.0 - cos) / RINGING.powi(2);
    [
        place - rest,
        Instant::velocity(time, component, rest) + amplitude * sin / RINGING,
        Instant::acceleration(time, component, rest) + amplitude * cos,
        place,
    ]
}

fn write_motions(file: &mut Writer, motions: &[[DVec3; 4]; 3]) {
    let names = ["displacement", "velocity", "acceleration", "coordinate"];
    for (vector, name) in names.into_iter().enumerate() {
        for (axis, letter) in ["x", "y", "z"].into_iter().enumerate() {
            let values = motions.map(|motion| motion[vector][axis]);
            file.reals(&format!("{letter}_{name}"), &values);
        }
    }
}

fn added_masses(balance: &Balance, time: f64) -> Vec<f64> {
    let stirrups = Component::Stirrups as usize;
    let mut added = vec![0.0; balance.parts.len()];
    added[stirrups] = MOST_ADDED_MASS * Instant::at(time).damage() * balance.parts[stirrups].mass;
    added
}

fn write_glstat(file: &mut Writer, balance: &Balance, time: f64) {
    let added_mass: f64 = added_masses(balance, time).iter().sum();
    for (name, value) in [
        (
            "time_step",
            FIRST_TIME_STEP * (1.0 - 0.18 * Instant::at(time).damage()),
        ),
        ("kinetic_energy", balance.sum(|part| part.kinetic)),
        ("internal_energy", balance.sum(|part| part.internal)),
        ("hourglass_energy", balance.sum(|part| part.hourglass)),
        ("sliding_interface_energy", balance.contact),
        ("external_work", 0.0),
        ("total_energy", balance.total()),
        ("added_mass", added_mass),
        (
            "percent_increase",
            100.0 * added_mass / balance.sum(|part| part.mass),
        ),
    ] {
        file.reals(name, &[value]);
    }
    // The solid at the bottom of the crater is squeezed the most.
    let [length, width, depth] = CELLS;
    let squeezed = ((depth - 5) * width + width / 2) * length + length / 2 + 1;
    file.integers("ts_element", &[squeezed as i64])
        .integers("ts_part", &[Component::Concrete.part().id]);
}

fn write_matsum(file: &mut Writer, balance: &Balance, time: f64) {
    file.reals("internal_energy", &balance.each(|part| part.internal))
        .reals("kinetic_energy", &balance.each(|part| part.kinetic))
        .reals("hourglass_energy", &balance.each(|part| part.hourglass))
        .reals("mass", &balance.each(|part| part.mass))
        .reals("added_mass", &added_masses(balance, time));
    for (axis, letter) in ["x", "y", "z"].into_iter().enumerate() {
        let velocities = balance.each(|part| part.velocity[axis]);
        file.reals(&format!("{letter}_rbvelocity"), &velocities);
    }
}
