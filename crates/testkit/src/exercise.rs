//! Asks a model for all that it has, as the commands and the window would.

use std::path::Path;
use std::sync::Arc;

use fringeview_analysis::spatial::{
    self, Course, Direction, Locators, Region, SectionPlane, Seeds, Tracing,
};
use fringeview_analysis::{
    Averaging, Component, Expression, FieldQuery, FieldRequest, Layer, ScalarChoice, Selection,
    health, scalar,
};
use fringeview_export::gold;
use fringeview_model::{Choice, Model, Progress, Result};
use fringeview_scene::{Builder, FrameRequest, Runs, first_look};
use fringeview_view::{Pose, Settings, Style, ViewRect};

/// A damaged count can declare a great many of anything, and reading them all is slow without being
/// wrong.
const MOST_OF_EACH: usize = 64;

#[derive(Default)]
pub struct Tally {
    pub answers: usize,
    /// Errors and warnings.
    pub complaints: Vec<String>,
}

impl Tally {
    pub fn note<T>(&mut self, outcome: Result<T>) -> Option<T> {
        self.answers += usize::from(outcome.is_ok());
        outcome
            .map_err(|error| self.complaints.push(error.to_string()))
            .ok()
    }
}

/// All of `0..count`, or an even sample that ends with the last.
fn sample(count: usize) -> impl Iterator<Item = usize> {
    (0..count)
        .rev()
        .step_by(count.div_ceil(MOST_OF_EACH).max(1))
}

/// Every mesh, field, state, curve, attachment and crack.
pub fn read_all(model: &Model, tally: &mut Tally) {
    tally.complaints.extend_from_slice(model.warnings());
    for state in sample(model.state_count() + 1) {
        let Some(mesh) = tally.note(model.mesh(state)) else {
            continue;
        };
        tally.note(model.cracks(state, &mesh));
        for index in sample(model.fields().len()) {
            let (field, Some(data)) = (
                &model.fields()[index],
                tally.note(model.data(index, state, &mesh)),
            ) else {
                continue;
            };
            let last = Component::Stored(field.components().len() - 1);
            assert_eq!(
                scalar::<f64>(field, &data, ScalarChoice::as_stored(last, Layer::Max)).len(),
                data.entity_count
            );
        }
    }
    if let Some(list) = tally.note(model.curve_list(&Progress::default())) {
        tally.complaints.extend_from_slice(&list.warnings);
        let curves = Vec::from_iter(sample(list.curves.len()));
        tally.note(model.curves(&curves, &Progress::default()));
    }
    tally.note(health::run_health(model, &Progress::default()));
    for attachment in sample(model.summary.attachments.len()) {
        tally.note(model.attachment(&model.summary.attachments[attachment].name));
    }
}

/// A frame of the last state; `choice` picks its field and its look.
pub fn draw_any(model: &Arc<Model>, choice: usize) -> Result<()> {
    let mut settings = Settings {
        state: model.state_count(),
        ..first_look(model, &*model.mesh(0)?)
    };
    settings.fringe.field = Some(model.fields()[choice % model.fields().len()].name.clone());
    settings.fringe.averaging = if choice.is_multiple_of(3) {
        Averaging::Mean
    } else {
        Averaging::None
    };
    settings.style = Style::all()
        .nth(choice % Style::all().count())
        .unwrap_or_default();
    settings.copies.periodic = true;
    draw(model, &settings)?;
    work_in_space(model, choice)
}

/// Takes a gradient, and then an integral, a profile and a streamline of it.
fn work_in_space(model: &Model, choice: usize) -> Result<()> {
    let formula = [
        "grad(coordinates.x^2)",
        "grad(at_elements(coordinates.x^2))",
    ][choice % 2];
    let model = Arc::new(
        Expression {
            name: "the slope".into(),
            formula: formula.into(),
        }
        .added_to(model)?,
    );
    let query = FieldQuery::new(
        &model,
        &FieldRequest {
            field: "the slope".into(),
            ..Default::default()
        },
        None,
    )?;
    let (state, progress, locators) = (
        model.state_count(),
        &Progress::default(),
        &Locators::default(),
    );
    let selected = Selection::all().in_state(&model, state)?;
    let Some(&node) = selected
        .mesh
        .nodes
        .get(choice % selected.mesh.nodes.len().max(1))
    else {
        return Ok(());
    };
    let plane = SectionPlane {
        normal: glam::DVec3::X,
        offset: node[0],
    };
    let region = [Region::Cells, Region::Boundary, Region::Section(plane)][choice % 3];
    spatial::integrals(&query, &Selection::all(), region, &[state], progress)?;
    spatial::profile(&query, &selected, &Course::Cut(plane), locators, progress)?;
    let seeds = vec![Seeds::Point(node.into())];
    let tracing = Tracing {
        seeds,
        count: 1,
        direction: Direction::Both,
        length: None,
        slice: None,
    };
    spatial::streamlines(
        &query,
        &selected,
        &*locators.of(&model, &selected)?,
        &tracing,
        progress,
    )
    .map(drop)
}

/// Builds a frame, and fits the camera to it.
pub fn draw(model: &Arc<Model>, settings: &Settings) -> Result<()> {
    let mut runs = Runs::new(model.clone());
    runs.define(&settings.expressions);
    let request = FrameRequest::new(runs.first(), settings, settings.state)?;
    let frame = Builder::default().build(&request, &Progress::default())?;
    let (pose, mut camera) = (Pose::new(&frame, settings), settings.camera);
    camera.fit(
        ViewRect {
            centre: glam::DVec2::ZERO,
            half_size: glam::DVec2::ONE,
        },
        |map| pose.enclose(map),
    );
    assert!(
        !camera.wants_fit() && camera.focus.is_finite(),
        "{camera:?}"
    );
    assert!(
        frame
            .span
            .is_none_or(|[low, high]| low <= high && (high - low).is_finite()),
        "{:?}",
        frame.span
    );
    Ok(())
}

/// Exports the last state into `folder`.
pub fn export(model: &Model, folder: &Path) -> Result<()> {
    let mut options = gold::Options::all(model, folder.join("exported.case"));
    options.states = vec![model.state_count()];
    options.fields.truncate(MOST_OF_EACH);
    gold::export(model, &options, &Progress::default()).map(drop)
}
