//! Vectors at nodes that have displacement frames of their own.
//!
//! Test software writes dataset 55 in those frames. NX writes dataset 2414 in the global axes,
//! whatever the frames. Neither says so, so each vector can also be had the other way.

use std::collections::HashMap;

use fringeview_model::{Location, Mesh, ValueType};
use glam::{DMat3, DVec3};

use super::contents::Contents;
use super::fields::Series;
use super::labels::Labels;

/// The axes of each node whose own are not the global ones, by its index.
#[derive(Default)]
pub(super) struct NodalAxes(HashMap<u32, DMat3>);

impl NodalAxes {
    pub fn of(contents: &Contents, nodes: &Labels, mesh: &Mesh) -> Self {
        let mut axes = HashMap::new();
        for node in contents
            .nodes
            .iter()
            .filter(|node| node.displacement_frame != 0)
        {
            if let Some(index) = nodes.find(node.label)
                && let Some(own) = contents
                    .frames
                    .turned_axes(node.displacement_frame, mesh.nodes[index as usize].into())
            {
                axes.entry(index).or_insert(own);
            }
        }
        Self(axes)
    }

    /// Marks the series that are turned, adds their twins, and returns warnings that say so.
    pub fn apply(&self, series: &mut Vec<Series>, contents: &Contents) -> Vec<String> {
        let (mut twins, mut warnings) = (Vec::new(), Vec::new());
        let count = self.0.len();
        for one in series
            .iter_mut()
            .filter(|one| count > 0 && has_directions(one))
        {
            one.is_turned = one
                .results
                .values()
                .all(|&result| contents.results[result].dataset.number == 55);
            let mut twin = Series {
                is_turned: !one.is_turned,
                ..one.clone()
            };
            let (taken, suffix) = match one.is_turned {
                true => ("are turned to the global axes", "(nodal axes)"),
                false => (
                    "of dataset 2414 are taken as global already",
                    "(turned from nodal axes)",
                ),
            };
            twin.field.name += &format!(" {suffix}");
            twins.push(twin);
            warnings.push(format!(
                "{count} nodes have displacement frames of their own; vectors {taken}, and the fields that end in {suffix} have them the other way"
            ));
        }
        series.append(&mut twins);
        warnings.sort();
        warnings.dedup();
        warnings
    }

    /// Turns a node's translations and rotations. A complex number takes two places.
    pub fn turn(&self, node: u32, numbers: &mut [f64], numbers_per_value: usize) {
        let Some(&axes) = self.0.get(&node) else {
            return;
        };
        for vector in numbers.chunks_exact_mut(3 * numbers_per_value) {
            for part in 0..numbers_per_value {
                let places = [0, 1, 2].map(|axis| axis * numbers_per_value + part);
                let turned = axes * DVec3::from(places.map(|place| vector[place]));
                for (place, number) in places.into_iter().zip(turned.to_array()) {
                    vector[place] = number;
                }
            }
        }
    }
}

fn has_directions(series: &Series) -> bool {
    let is_vector =
        series.field.value_type == ValueType::Vector || series.field.components().contains(&"rz");
    series.field.location == Location::Node && is_vector
}
