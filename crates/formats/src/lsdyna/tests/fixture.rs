//! Small families for tests. Each word of a state holds its own place, so a test names the word
//! that it expects.

use std::path::{Path, PathBuf};

use fringeview_model::{Model, Part, Result};
use tempfile::TempDir;

use crate::lsdyna::demo::writer::{self, ElementRecord, Root};
use crate::lsdyna::header::control::{Class, word};
use crate::words::WordFormat;

/// The words of a state of [`root`]: time 1, globals 6, coordinates and velocities 2 x 30, two
/// solids from 67, a thick shell from 81, a beam from 102, two shells from 108, and six flags from
/// 174.
pub(crate) const STATE_WORDS: usize = 180;

/// Ten nodes; a hexahedron, a tetrahedron, a thick shell, a quad, a triangle and a beam; three
/// parts. `control` overrides the words of a plain output.
pub(crate) fn root(format: WordFormat, control: &[(usize, i64)]) -> Root {
    let plain = [
        (word::NGLBV, 6),
        (word::IU, 1),
        (word::IV, 1),
        (word::NV3D, 7),
        (word::NV3DT, 21),
        (word::NV1D, 6),
        (word::NV2D, 33),
        (word::MAXINT, -10_003),
    ];
    let flags = [0, 1, 2, 3].map(|flag| (word::IOSHL + flag, 1000));
    let mut root = Root::new(
        format,
        "A title that is longer than the forty characters of a header",
        &[&plain[..], &flags, control].concat(),
    );
    root.nodes = (0..10)
        .map(|node| (10 * node + 5, [node as f64, 0.5, -2.0]))
        .collect();
    root.parts = [(70, "Block"), (30, "Panel"), (50, "")]
        .map(|(id, name)| Part {
            id,
            name: name.into(),
        })
        .to_vec();
    let elements: [(Class, i64, &[usize], usize); 6] = [
        (Class::Solid, 101, &[0, 1, 2, 3, 4, 5, 6, 7], 0),
        (Class::Solid, 102, &[4, 5, 6, 8, 8, 8, 8, 8], 0),
        (Class::ThickShell, 201, &[0, 1, 2, 2, 4, 5, 6, 6], 2),
        (Class::Shell, 307, &[0, 1, 5, 4], 1),
        (Class::Shell, 303, &[1, 2, 9, 9], 2),
        (Class::Beam, 401, &[8, 9, 0], 1),
    ];
    for (class, id, nodes, part) in elements {
        root.elements[class].push(ElementRecord {
            id,
            nodes: nodes.to_vec(),
            part,
        });
    }
    root
}

/// Word `w` of the state at `time` is `1000 * time + w`.
pub(crate) fn state(time: usize, words: usize) -> Vec<f64> {
    (0..words)
        .map(|word| if word == 0 { time } else { 1000 * time + word } as f64)
        .collect()
}

pub(crate) fn member(format: WordFormat, times: &[usize], words: usize) -> Vec<u8> {
    writer::member(
        format,
        &times
            .iter()
            .flat_map(|&time| state(time, words))
            .collect::<Vec<_>>(),
    )
}

/// Files in a temporary folder.
pub(crate) struct Run(TempDir);

impl Run {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A root named d3plot, and a member with states of `words` words at times 0 and 1.
    pub fn new(root: &Root, words: usize) -> Self {
        let run = Self::empty();
        run.write("d3plot", &root.to_bytes())
            .write("d3plot01", &member(root.format, &[0, 1], words));
        run
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> &Self {
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn open(&self) -> Result<Model> {
        crate::open_path(self.path("d3plot"))
    }
}

/// Each entity that has this layer of a field, with its components.
pub(crate) fn rows(
    model: &Model,
    field: &str,
    state: usize,
    layer: usize,
) -> Vec<(usize, Vec<f64>)> {
    let data = model
        .data(
            model.find_field(field).unwrap(),
            state,
            &model.mesh(state).unwrap(),
        )
        .unwrap();
    let mut rows = Vec::new();
    for slab in data.slabs.iter().filter(|slab| layer < slab.layers.len()) {
        for row in 0..slab.entities.len() {
            let mut values = vec![0.0; slab.columns.len()];
            for (component, value) in values.chunks_mut(1).enumerate() {
                slab.read(layer, component, row, value);
            }
            let entity = slab.entities.at(row);
            rows.push((entity, values));
        }
    }
    rows
}

/// For each entity that has this layer of a field, the word of a state at which its components
/// start.
pub(crate) fn places(model: &Model, field: &str, layer: usize) -> Vec<(usize, usize)> {
    let place = |(entity, values): (usize, Vec<f64>)| {
        assert!(
            values.windows(2).all(|pair| pair[1] == pair[0] + 1.0),
            "{field}: {values:?}"
        );
        (entity, (values[0] - 1000.0) as usize)
    };
    rows(model, field, 2, layer)
        .into_iter()
        .map(place)
        .collect()
}

#[track_caller]
pub(crate) fn assert_warns(model: &Model, text: &str) {
    assert!(
        model
            .warnings()
            .iter()
            .any(|warning| warning.contains(text)),
        "{:?}",
        model.warnings()
    );
}

#[track_caller]
pub(crate) fn assert_fails(result: Result<Model>, text: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(text), "{message}");
}

/// The values of a curve, without their times.
#[track_caller]
pub(crate) fn curve_values(model: &Model, label: &str) -> Vec<f64> {
    let progress = Default::default();
    let list = model.curve_list(&progress).unwrap();
    let Some(curve) = list.find(label) else {
        let labels = Vec::from_iter(list.curves.iter().map(|curve| curve.label()));
        panic!("no {label} in {labels:?}; {:?}", list.warnings);
    };
    let points = model.curve(curve, &progress).unwrap();
    points.iter().map(|point| point[1]).collect()
}

pub(crate) fn curve_warnings(model: &Model) -> String {
    let list = model.curve_list(&Default::default()).unwrap();
    list.warnings.join("\n")
}
