//! One field in one state.

use std::sync::Arc;

use fringeview_reading::{self as reading, Question};
use pyo3::prelude::*;

use crate::jobs;
use crate::options::{QuestionOptions, SelectionOptions};
use crate::run::Handle;
use crate::table::Column;

/// Its columns are made only on request, since they take longer than the values.
#[pyclass(frozen, module = "fringeview._native")]
pub struct Rows(Arc<reading::Rows>);

#[derive(IntoPyObject)]
pub struct Values {
    rows: Rows,
    location: &'static str,
    numbers: Column,
    components: Vec<String>,
    description: String,
    unit: String,
    omissions: Vec<String>,
}

#[pyfunction]
pub fn values(
    py: Python,
    handle: &Handle,
    state: usize,
    question: QuestionOptions,
    selection: SelectionOptions,
    kind: Option<String>,
) -> PyResult<Values> {
    let question = Question::from(question);
    let read = handle.read(py, move |open, progress| {
        let choosing = selection.choosing()?;
        reading::values(open, state, &question, &choosing, kind.as_deref(), progress)
    })?;
    Ok(Values {
        location: read.rows.location.name(),
        rows: Rows(read.rows.into()),
        numbers: read.numbers.into(),
        components: read.components,
        description: read.description,
        unit: read.unit,
        omissions: read.omissions,
    })
}

impl Rows {
    fn listed<T: Send + 'static>(&self, py: Python, list: fn(&reading::Rows) -> T) -> PyResult<T> {
        let rows = self.0.clone();
        jobs::run(py, move |_| Ok(list(&rows)))
    }
}

#[pymethods]
impl Rows {
    fn ids(&self, py: Python) -> PyResult<Column> {
        self.listed(py, |rows| Column::Integers(rows.ids()))
    }

    fn kinds(&self, py: Python) -> PyResult<Column> {
        self.listed(py, |rows| rows.kinds().collect())
    }

    fn part_ids(&self, py: Python) -> PyResult<Option<Column>> {
        self.listed(py, |rows| rows.part_ids().map(Column::Integers))
    }

    fn node_ids(&self, py: Python) -> PyResult<Option<Column>> {
        self.listed(py, |rows| rows.node_ids().map(Column::Integers))
    }
}
