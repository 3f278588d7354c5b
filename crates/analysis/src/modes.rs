//! Natural modes: which states they are, and how alike their shapes are.

use fringeview_model::{Axis, Choice, Error, Location, Mesh, Model, Progress, Result};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::matching::{Side, UNMATCHED, counterparts};
use crate::{displacement_field, vectors};

/// The shapes of both runs are held at once. This many vectors take 1.5 GiB.
const MOST_VECTORS: usize = 1 << 26;
const MOST_DISTANCES: usize = 1 << 33;

/// Returns the states that are modes.
pub fn mode_states(model: &Model) -> Vec<usize> {
    model.states_on(Axis::Mode)
}

/// Returns the state of the mode whose frequency is nearest.
pub fn nearest_mode(model: &Model, frequency: f64) -> Option<usize> {
    let distance = |state: usize| {
        model
            .state(state)
            .map_or(f64::INFINITY, |found| (found.time - frequency).abs())
    };
    let modes = mode_states(model)
        .into_iter()
        .filter(|&state| model.measure_at(state) == "frequency");
    modes.min_by(|&one, &other| distance(one).total_cmp(&distance(other)))
}

/// How the nodes of two runs are paired.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Default,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
pub enum Pairing {
    /// Nodes with the same id
    #[default]
    Id,
    /// Each node of the smaller mesh with the nearest of the other
    Place,
}

impl Choice for Pairing {
    fn label(self) -> &'static str {
        match self {
            Self::Id => "By id",
            Self::Place => "By place",
        }
    }
}

/// The modal assurance criterion: 1 for one shape at any scale and phase, 0 for orthogonal ones.
#[derive(Debug, Clone, PartialEq)]
pub struct Assurance {
    /// The states of the rows, and of the columns.
    pub states: [Vec<usize>; 2],
    /// It is NaN where a shape is zero at all nodes that both have.
    pub rows: Vec<Vec<f64>>,
    /// Says which nodes it rests on.
    pub basis: String,
}

/// The real and the imaginary translation at each paired node, scaled to fit single precision.
type ModeShape = Vec<[Vec3; 2]>;

pub fn assurance(models: [&Model; 2], pairing: Pairing, progress: &Progress) -> Result<Assurance> {
    let states = models.map(mode_states);
    if let Some(side) = states.iter().position(Vec::is_empty) {
        return Err(Error::request_of(models[side].path(), "it has no modes"));
    }
    let meshes = [models[0].mesh(states[0][0])?, models[1].mesh(states[1][0])?];
    let sides = [0, 1].map(|side| Side {
        model: models[side],
        mesh: &meshes[side],
    });
    let (mut pairs, mut basis) = paired_nodes(sides, pairing)?;
    let mode_count = states[0].len() + states[1].len();
    let step = (pairs.len() * mode_count).div_ceil(MOST_VECTORS);
    if step > 1 {
        pairs = pairs.into_iter().step_by(step).collect();
        basis += &format!(", of which one in {step} is taken");
    }
    progress.begin("Reading modes", mode_count);
    let shapes_of = |side: usize| -> Result<Vec<ModeShape>> {
        let nodes: Vec<usize> = pairs.iter().map(|pair| pair[side]).collect();
        let read = |&state: &usize| {
            progress
                .step()
                .and_then(|()| shape_of(sides[side], state, &nodes))
        };
        states[side].iter().map(read).collect()
    };
    let (own, others) = (shapes_of(0)?, shapes_of(1)?);
    progress.begin("Comparing modes", own.len());
    let row = |shape: &ModeShape| {
        progress
            .step()
            .map(|()| others.iter().map(|other| criterion(shape, other)).collect())
    };
    Ok(Assurance {
        rows: own.par_iter().map(row).collect::<Result<_>>()?,
        states,
        basis,
    })
}

fn paired_nodes(sides: [Side; 2], pairing: Pairing) -> Result<(Vec<[usize; 2]>, String)> {
    let (pairs, how): (Vec<[usize; 2]>, _) = match pairing {
        _ if std::ptr::eq(sides[0].model, sides[1].model) => (
            (0..sides[0].mesh.nodes.len())
                .map(|node| [node; 2])
                .collect(),
            String::new(),
        ),
        Pairing::Id => {
            let twins = counterparts(sides[0], sides[1], Location::Node)
                .into_iter()
                .enumerate();
            (
                twins
                    .filter(|&(_, twin)| twin != UNMATCHED)
                    .map(|(node, twin)| [node, twin as usize])
                    .collect(),
                ", paired by id".into(),
            )
        }
        Pairing::Place => (
            nearest_pairs(sides.map(|side| side.mesh))?,
            ", paired by place".into(),
        ),
    };
    if pairs.is_empty() {
        return Err(Error::request(format!(
            "the two runs have no nodes in common{how}"
        )));
    }
    let gaps = pairs
        .iter()
        .map(|pair| place(sides[0].mesh, pair[0]).distance(place(sides[1].mesh, pair[1])));
    let mut basis = format!("the translations of {} nodes{how}", pairs.len());
    if let Some(widest) = gaps.reduce(f64::max).filter(|&widest| widest > 0.0) {
        basis += &format!(" and up to {widest:.2e} apart");
    }
    Ok((pairs, basis))
}

fn place(mesh: &Mesh, node: usize) -> DVec3 {
    mesh.nodes[node].into()
}

fn nearest_pairs(meshes: [&Mesh; 2]) -> Result<Vec<[usize; 2]>> {
    let counts = meshes.map(|mesh| mesh.nodes.len());
    if counts[0].saturating_mul(counts[1]) > MOST_DISTANCES {
        return Err(Error::request(
            "both meshes are too large to be paired by place; pair them by id",
        ));
    }
    let smaller = usize::from(counts[1] < counts[0]);
    let pair_of = |node: usize| {
        let distance_to = |other: usize| {
            (
                place(meshes[smaller], node).distance_squared(place(meshes[1 - smaller], other)),
                other,
            )
        };
        let distances = (0..counts[1 - smaller])
            .map(distance_to)
            .filter(|(distance, _)| distance.is_finite());
        let (_, nearest) = distances.min_by(|one, other| one.0.total_cmp(&other.0))?;
        Some(if smaller == 0 {
            [node, nearest]
        } else {
            [nearest, node]
        })
    };
    Ok((0..counts[smaller])
        .into_par_iter()
        .filter_map(pair_of)
        .collect())
}

fn shape_of(Side { model, mesh }: Side, state: usize, nodes: &[usize]) -> Result<ModeShape> {
    let field =
        displacement_field(model).or(model.summary.geometry_moves.then_some(Model::COORDINATES));
    let field =
        field.ok_or_else(|| Error::request_of(model.path(), "its modes have no displacement"))?;
    let data = model.data(field, state, mesh)?;
    let rest = |node: usize| {
        if field == Model::COORDINATES {
            place(mesh, node)
        } else {
            DVec3::ZERO
        }
    };
    let real = vectors(&data, 0.0, DVec3::NAN, |node, stored| {
        DVec3::from(stored) - rest(node)
    });
    let imaginary = vectors(&data, -90.0, DVec3::NAN, |_, stored| stored.into());
    model.check_files()?;
    let largest = real
        .iter()
        .chain(&imaginary)
        .map(|vector| vector.length())
        .fold(f64::MIN_POSITIVE, f64::max);
    Ok(nodes
        .iter()
        .map(|&node| [real[node], imaginary[node]].map(|vector| (vector / largest).as_vec3()))
        .collect())
}

fn criterion(one: &ModeShape, other: &ModeShape) -> f64 {
    let (mut real, mut imaginary, mut own_size, mut other_size) = (0.0, 0.0, 0.0, 0.0);
    for (one, other) in one.iter().zip(other) {
        let ([a, b], [c, d]) = (one.map(Vec3::as_dvec3), other.map(Vec3::as_dvec3));
        if (a + b + c + d).is_finite() {
            real += a.dot(c) + b.dot(d);
            imaginary += a.dot(d) - b.dot(c);
            own_size += a.dot(a) + b.dot(b);
            other_size += c.dot(c) + d.dot(d);
        }
    }
    (real * real + imaginary * imaginary) / (own_size * other_size)
}

#[cfg(test)]
mod tests {
    use fringeview_model::{Field, Ids, Precision, Slab, ValueType};
    use fringeview_testkit::sample::{SampleState, brick, model, rows};

    use super::*;

    /// A beam of three nodes. Each mode has the real and the imaginary z of each node.
    fn modal(first_id: i64, modes: &[[[f32; 3]; 2]]) -> Model {
        let slab =
            |along_z: [f32; 3]| rows(along_z.map(|z| [0.0, 0.0, z]).as_flattened(), 3).remove(0);
        let state = |&[real, imaginary]: &[[f32; 3]; 2]| SampleState {
            values: vec![vec![Slab {
                imaginary: Some(Box::new(slab(imaginary))),
                ..slab(real)
            }]],
            ..Default::default()
        };
        let field = Field {
            complex: true,
            ..Field::new(
                "displacement",
                Location::Node,
                ValueType::Vector,
                Precision::Single,
            )
        };
        let mut mesh = brick([2, 0, 0], 1);
        mesh.node_ids = Ids::From(first_id);
        let mut model = model(mesh, 1, vec![field], modes.iter().map(state).collect());
        model.summary.axis = Axis::Mode;
        model
    }

    #[test]
    fn scale_and_phase_do_not_matter_but_shape_does() {
        let (bow, still) = ([1.0, 2.0, 1.0], [0.0; 3]);
        let one = modal(
            1,
            &[
                [bow, still],
                [[1.0, 0.0, -1.0], still],
                [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            ],
        );
        let other = modal(
            1,
            &[
                [bow.map(|z| -3.0 * z), bow.map(|z| 4.0 * z)],
                [[1.0, 0.0, 0.0], [0.0, -1.0, 0.0]],
            ],
        );
        let found = assurance([&one, &other], Pairing::Id, &Progress::default()).unwrap();
        let exact = [1.0, 5.0 / 12.0, 0.0, 0.25, 5.0 / 12.0, 0.0];
        assert!(
            found
                .rows
                .concat()
                .iter()
                .zip(exact)
                .all(|(found, exact)| (found - exact).abs() < 1e-6),
            "{found:?}"
        );
        assert_eq!(nearest_mode(&one, 1.2), Some(2));
    }

    #[test]
    fn meshes_with_other_ids_are_paired_by_place() {
        let [one, other] = [1, 50].map(|first| modal(first, &[[[1.0, 2.0, 5.0], [0.0; 3]]]));
        let by = |pairing| assurance([&one, &other], pairing, &Progress::default());
        assert!(
            by(Pairing::Id)
                .unwrap_err()
                .to_string()
                .contains("no nodes in common")
        );
        assert!((by(Pairing::Place).unwrap().rows[0][0] - 1.0).abs() < 1e-9);
    }
}
