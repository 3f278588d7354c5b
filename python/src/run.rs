//! An open run, and what is known of it without reading a state.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use fringeview_analysis::{Component, Layer};
use fringeview_model::{Choice, Field, Progress, Result};
use fringeview_reading::{OpenRun, Opening};
use fringeview_scene::Dimension;
use fringeview_view::time_warning;
use pyo3::prelude::*;

use crate::jobs;

#[pyclass(frozen, module = "fringeview._native")]
pub struct Handle(Arc<OpenRun>);

#[derive(FromPyObject)]
pub struct OpeningOptions {
    path: PathBuf,
    with_files: Vec<PathBuf>,
    crack_ids: Option<String>,
    units: Option<String>,
    define: Vec<(String, String)>,
}

#[derive(IntoPyObject)]
pub struct Summary {
    format: &'static str,
    title: String,
    files: Vec<OsString>,
    measure: String,
    units: Option<&'static str>,
    times: Vec<f64>,
    labels: Vec<String>,
    fields: Vec<FieldSummary>,
    has_cracks: bool,
    warnings: Vec<String>,
}

#[derive(IntoPyObject)]
struct FieldSummary {
    name: String,
    location: &'static str,
    components: Vec<String>,
    derived_components: Vec<String>,
    layers: Vec<String>,
    is_complex: bool,
    unit: String,
}

impl Handle {
    pub fn open(&self) -> Arc<OpenRun> {
        self.0.clone()
    }

    /// Runs a job that reads from it.
    pub fn read<T: Send + 'static>(
        &self,
        py: Python,
        job: impl FnOnce(&OpenRun, &Progress) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let open = self.open();
        jobs::run(py, move |progress| job(&open, progress))
    }

    fn field_summary(&self, index: usize, field: &Field) -> FieldSummary {
        let model = self.0.model();
        let derived = Component::all(field).into_iter();
        let derived = derived.filter(|component| matches!(component, Component::Derived(_)));
        let layers = Layer::all(field).into_iter();
        let layers = layers.filter(|layer| field.layers > 1 && !layer.is_combined());
        let dimension = Dimension::of_field(model, index, model.state_count());
        FieldSummary {
            name: field.name.clone(),
            location: field.location.name(),
            components: field.components().into_iter().map(Into::into).collect(),
            derived_components: derived.map(|derived| derived.name(field).into()).collect(),
            layers: layers.map(Into::into).collect(),
            is_complex: field.complex,
            unit: dimension.conversion(&self.0.units).unit,
        }
    }
}

#[pymethods]
impl Handle {
    #[new]
    fn new(py: Python, options: OpeningOptions) -> PyResult<Self> {
        let opening = Opening {
            path: options.path,
            companions: options.with_files,
            crack_ids: options.crack_ids,
            units: options.units,
            definitions: options.define,
        };
        jobs::run(py, move |progress| Ok(Self(opening.open(progress)?.into())))
    }

    fn summary(&self) -> Summary {
        let model = self.0.model();
        let (summary, fields) = (&model.summary, model.fields().iter().enumerate());
        Summary {
            format: summary.format,
            title: summary.title.clone(),
            files: summary.files.iter().map(Into::into).collect(),
            measure: model.measure(),
            units: self.0.units.system.map(Choice::word),
            times: model.times(),
            labels: summary
                .states
                .iter()
                .map(|state| state.label.clone())
                .collect(),
            fields: fields
                .map(|(index, field)| self.field_summary(index, field))
                .collect(),
            has_cracks: summary.cracks.is_some(),
            warnings: summary.warnings.clone(),
        }
    }

    /// The deck is read only if it may have names that the file lacks.
    fn parts(&self, py: Python) -> PyResult<Vec<(i64, String)>> {
        self.read(py, |open, progress| {
            let mut model = open.model().clone();
            if model.parts().iter().any(|part| part.name.is_empty()) {
                model = open.with_deck(progress)?.model;
            }
            Ok(model
                .parts()
                .iter()
                .map(|part| (part.id, part.name.clone()))
                .collect())
        })
    }

    fn curve_names(&self, py: Python) -> PyResult<Vec<String>> {
        self.read(py, |open, progress| {
            let list = open.curve_list(progress)?;
            Ok(list.curves.iter().map(|curve| curve.label()).collect())
        })
    }

    /// Returns its number, and a warning if the time lies outside the run.
    fn state_near(&self, time: f64) -> (usize, Option<String>) {
        let state = self.0.model().state_near(time, usize::MAX);
        (state, time_warning(self.0.model(), time, state))
    }

    fn later_warnings(&self) -> Vec<String> {
        self.0.later_warnings()
    }
}
