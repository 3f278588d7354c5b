//! Exact answers on distorted meshes of every cell type.

mod courses;
mod derivatives;
mod integrals;
mod streamlines;
mod values;

use std::sync::Arc;

use fringeview_model::{Location, Model, Progress};
use fringeview_testkit::cube::{CellType, Cube};
use glam::DVec3;

use super::*;
use crate::{Expression, FieldQuery, FieldRequest, Selection};

const SLOPE: DVec3 = DVec3::new(2.0, -3.0, 0.5);
const LINEAR: &str = "1 + dot(coordinates, vector(2, -3, 0.5))";
const QUADRATIC: &str = "coordinates.x^2 + 2 * coordinates.x * coordinates.y - coordinates.z^2";

fn linear(place: DVec3) -> f64 {
    1.0 + SLOPE.dot(place)
}

fn quadratic(place: DVec3) -> f64 {
    place.x * place.x + 2.0 * place.x * place.y - place.z * place.z
}

/// Returns the types of one dimension or more.
fn types_from(dimension: usize) -> impl Iterator<Item = CellType> {
    CellType::all()
        .into_iter()
        .filter(move |cells| cells.dimension() >= dimension)
}

/// The field `f` is the formula's.
fn with_formula(model: Model, formula: &str) -> Arc<Model> {
    Arc::new(
        Expression {
            name: "f".into(),
            formula: formula.into(),
        }
        .added_to(&model)
        .unwrap(),
    )
}

fn query(cube: Cube, formula: &str) -> FieldQuery {
    query_of(&with_formula(cube.model(), formula))
}

fn query_of(model: &Arc<Model>) -> FieldQuery {
    FieldQuery::new(
        model,
        &FieldRequest {
            field: "f".into(),
            ..FieldRequest::default()
        },
        None,
    )
    .unwrap()
}

fn everything(query: &FieldQuery) -> crate::Selected {
    Selection::all().in_state(query.model(), 1).unwrap()
}

fn along(query: &FieldQuery, course: &Course) -> Profile {
    profile(
        query,
        &everything(query),
        course,
        &Locators::default(),
        &Progress::default(),
    )
    .unwrap()
}

#[track_caller]
fn assert_near(found: f64, exact: f64, slack: f64, what: impl std::fmt::Debug) {
    assert!(
        (found - exact).abs() <= slack,
        "{what:?}: {found} is not {exact}"
    );
}
