mod activation;
mod attachments;
mod curves;
mod damage;
mod domains;
mod mesh;
mod results;
mod samples;

use fringeview_model::{Field, Location, Model, Progress, Result};
use fringeview_testkit::erf::{At, Style, Writer};
use tempfile::TempDir;

const FIRST: At = &[(1, 0.5)];
const SECOND: At = &[(2, 1.0)];
const THIRD: At = &[(3, 1.5)];

fn attempt(style: Style, fill: impl FnOnce(&Writer)) -> Result<(Model, TempDir)> {
    let folder = tempfile::tempdir().unwrap();
    fill(&Writer::new(&folder.path().join("run.erfh5"), style));
    Ok((crate::open_path(folder.path().join("run.erfh5"))?, folder))
}

/// For files with nothing wrong.
fn open(fill: impl FnOnce(&Writer)) -> (Model, TempDir) {
    let opened = attempt(Style::default(), fill).unwrap();
    assert_eq!(opened.0.warnings(), [""; 0]);
    opened
}

#[track_caller]
fn open_warned(warning: &str, fill: impl FnOnce(&Writer)) -> (Model, TempDir) {
    let opened = attempt(Style::default(), fill).unwrap();
    let warnings = opened.0.warnings();
    assert!(warnings.concat().contains(warning), "{warnings:?}");
    opened
}

fn counting(count: usize) -> Vec<f64> {
    (1..=count).map(|number| number as f64).collect()
}

fn field<'a>(model: &'a Model, name: &str) -> &'a Field {
    &model.fields()[model.find_field(name).unwrap()]
}

fn failure(model: &Model, name: &str, state: usize) -> String {
    model
        .data(
            model.find_field(name).unwrap(),
            state,
            &model.mesh(state).unwrap(),
        )
        .err()
        .unwrap()
        .to_string()
}

/// By id, as `id: layer | layer, ...`; the imaginary part of a number follows its real part.
fn values(model: &Model, name: &str, state: usize) -> String {
    let (mesh, mut rows) = (model.mesh(state).unwrap(), Vec::new());
    for slab in model
        .data(model.find_field(name).unwrap(), state, &mesh)
        .unwrap()
        .slabs
    {
        for row in 0..slab.entities.len() {
            let number = |layer, component| {
                let parts = [Some(&slab), slab.imaginary.as_deref()]
                    .into_iter()
                    .flatten()
                    .map(|part| {
                        let mut value = [0.0];
                        part.read(layer, component, row, &mut value);
                        (value[0] + 0.0).to_string()
                    });
                parts.collect::<Vec<_>>().join("+i")
            };
            let layer = |layer| {
                (0..slab.columns.len())
                    .map(|it| number(layer, it))
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let entity = slab.entities.at(row);
            let id = match field(model, name).location {
                Location::Node => mesh.node_ids.get(entity),
                Location::Part => model.parts()[entity].id,
                _ => mesh.element(entity).id(),
            };
            rows.push((
                id,
                (0..slab.layers.len())
                    .map(layer)
                    .collect::<Vec<_>>()
                    .join(" | "),
            ));
        }
    }
    rows.sort();
    rows.iter()
        .map(|(id, text)| format!("{id}: {text}"))
        .collect::<Vec<_>>()
        .join(", ")
}

fn curve(model: &Model, wanted: &str) -> Vec<[f64; 2]> {
    let names: Vec<_> = model
        .summary
        .curves
        .iter()
        .map(|curve| format!("{} {}", curve.owner, curve.name))
        .collect();
    let found = names
        .iter()
        .position(|name| name == wanted)
        .unwrap_or_else(|| panic!("{names:?}"));
    model.curve(found, &Progress::default()).unwrap()
}
