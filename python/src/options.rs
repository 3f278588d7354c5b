//! The options of a call, taken from the attributes of the Python half's dataclasses.

use std::path::PathBuf;

use fringeview_analysis::signal::Calculus;
use fringeview_analysis::spatial::SectionPlane;
use fringeview_model::{Error, Result};
use fringeview_reading::stored::load_view;
use fringeview_reading::words::parsed_by;
use fringeview_reading::{Choosing, Processing, Question, planes};
use glam::DVec3;
use pyo3::prelude::*;

use crate::run::Handle;

#[derive(FromPyObject)]
pub struct QuestionOptions {
    field: String,
    component: Option<String>,
    layer: Option<String>,
    average: Option<String>,
    envelope: Option<String>,
    axes: Option<String>,
    complex: Option<String>,
    phase: Option<f64>,
    minus: Option<Py<Handle>>,
}

impl From<QuestionOptions> for Question {
    fn from(options: QuestionOptions) -> Self {
        Self {
            field: options.field,
            component: options.component,
            layer: options.layer,
            average: options.average,
            envelope: options.envelope,
            axes: options.axes,
            complex: options.complex,
            phase: options.phase,
            minus: options.minus.map(|handle| handle.get().open()),
        }
    }
}

#[derive(FromPyObject)]
pub struct SelectionOptions {
    parts: Option<Vec<i64>>,
    set: Option<String>,
    elements: Option<String>,
    blank: Option<String>,
    #[pyo3(attribute("box"))]
    within: Option<[[f64; 3]; 2]>,
    deleted: bool,
    view_file: Option<PathBuf>,
}

impl SelectionOptions {
    /// It reads the view file, so it is for a job to call.
    pub fn choosing(self) -> Result<Choosing> {
        let view = self.view_file.map(|path| load_view(&path));
        Ok(Choosing {
            parts: self.parts,
            set: self.set,
            elements: self.elements,
            blank: self.blank,
            within: self.within,
            keeps_deleted: self.deleted,
            view: view.transpose()?.map(|view| view.layout.settings().clone()),
        })
    }
}

#[derive(FromPyObject)]
pub struct ProcessingOptions {
    filter: Option<u32>,
    time_unit: Option<String>,
    derivative: bool,
    integral: bool,
    spectrum: Option<String>,
}

impl ProcessingOptions {
    pub fn processing(self) -> Result<Processing> {
        let calculus = match (self.derivative, self.integral) {
            (true, true) => return Err(Error::request("give derivative or integral, not both")),
            (true, false) => Some(Calculus::Derivative),
            (false, true) => Some(Calculus::Integral),
            (false, false) => None,
        };
        Ok(Processing {
            filter: self.filter,
            time_unit: self.time_unit,
            calculus,
            spectrum: self.spectrum,
        })
    }
}

pub fn plane(option: &str, text: &Option<String>) -> Result<Option<SectionPlane>> {
    let parse = |text: &String| parsed_by(option, text, planes::plane);
    text.as_ref().map(parse).transpose()
}

pub fn place(point: [f64; 3]) -> Result<DVec3> {
    let place = Some(DVec3::from(point)).filter(|place| place.is_finite());
    place.ok_or_else(|| Error::request(format!("{point:?} is no point in space")))
}
