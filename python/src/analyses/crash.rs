//! Run health, section forces, hot spots and the table by part.

use fringeview_analysis::forces::{CuttingPlane, PlaneMotion};
use fringeview_analysis::health::{Check, Finding, Limits, run_health};
use fringeview_analysis::{
    self as analysis, Axes, FieldQuery, HotSpot, Worst, hot_spots_by_part, why_no_values_in,
};
use fringeview_model::{Choice, ElementKind, Error, Location, Model, Result};
use fringeview_reading::words::{choice, parsed, parsed_by};
use fringeview_reading::{Question, check_force_axes, forces_in_axes, names, planes};
use fringeview_scene::{PartColumns, PartRow, PartRows, Run};
use fringeview_view::{Column as SortedBy, PartTable};
use pyo3::prelude::*;

use super::{add_states, number_note, time_of};
use crate::options::{QuestionOptions, SelectionOptions};
use crate::run::Handle;
use crate::table::Table;

#[pyfunction]
pub fn health(py: Python, handle: &Handle, limits: Vec<(String, f64)>) -> PyResult<Table> {
    handle.read(py, move |open, progress| {
        let limits: Limits = limits.iter().map(limit).collect::<Result<_>>()?;
        let findings = run_health(open.model(), progress)?;
        // The checks rest on the curve files, so what is wrong with those matters.
        open.curve_list(progress)?;
        let mut table = Table::default();
        let worst = |finding: &Finding| finding.culprits.first().cloned();
        table.add_of("check", &findings, |finding| finding.check.word());
        table.add_of("value", &findings, |finding| {
            finding.value.unwrap_or(f64::NAN)
        });
        table.add_of("limit", &findings, |finding| finding.check.limit(&limits));
        table.add_of("verdict", &findings, |finding| {
            <&str>::from(finding.verdict(&limits))
        });
        table.add_of("part", &findings, |finding| worst(finding)?.part);
        table.add_of("entity", &findings, |finding| {
            let entity = worst(finding).and_then(|culprit| culprit.entity);
            entity.map(String::from).unwrap_or_default()
        });
        table.add_of("time", &findings, |finding| {
            worst(finding)
                .and_then(|culprit| culprit.time)
                .unwrap_or(f64::NAN)
        });
        table.add_of("basis", &findings, |finding| finding.basis.clone());
        Ok(table)
    })
}

fn limit((name, limit): &(String, f64)) -> Result<(Check, f64)> {
    if *limit >= 0.0 {
        return Ok((choice("check", name)?, *limit));
    }
    Err(Error::request(format!(
        "the limit of {name} must be 0 or more"
    )))
}

#[derive(FromPyObject)]
pub struct Cut {
    section: String,
    moves_with: Option<String>,
    axes: Option<String>,
}

#[pyfunction]
pub fn forces(
    py: Python,
    handle: &Handle,
    cut: Cut,
    selection: SelectionOptions,
    states: Vec<usize>,
) -> PyResult<Table> {
    handle.read(py, move |open, progress| {
        let axes: Axes = parsed("axes", &cut.axes)?.unwrap_or_default();
        check_force_axes("axes", axes)?;
        let section = parsed_by("section", &cut.section, planes::plane)?;
        let plane = CuttingPlane {
            normal: section.normal,
            offset: section.offset,
            motion: match &cut.moves_with {
                Some(text) => parsed_by("moves_with", text, planes::motion)?,
                None => PlaneMotion::Fixed,
            },
        };
        let choosing = selection.choosing()?;
        choosing.refuse_deleted("a deleted element carries no force")?;
        let (_, selection) = choosing.select(open, progress)?;
        let model = open.with_deck(progress)?.model;
        let found = forces_in_axes(&model, &selection, &plane, axes, &states, progress)?;
        let (sections, mut table) = (&found.states, Table::default());
        add_states(&mut table, &model, &states);
        table.add_of("area", sections, |section| section.area);
        table.add_vectors(["fx", "fy", "fz"], sections, |section| section.force);
        table.add_vectors(["mx", "my", "mz"], sections, |section| section.moment);
        table.notes = found.basis;
        if axes != Axes::Global {
            table.notes.push(format!("the values are {}", axes.label()));
        }
        table.omissions = found.notes;
        Ok(table)
    })
}

fn query_of_worst(question: &Question, run: &Run, worst: Worst) -> Result<FieldQuery> {
    question.refuse_envelope("a search for the worst values")?;
    question.refuse_average("a search for the worst values")?;
    question.query(run, worst.layer(), &run.model.all_states())
}

/// Without a `count`, it lists each part's worst value.
#[pyfunction]
pub fn hot_spots(
    py: Python,
    handle: &Handle,
    question: QuestionOptions,
    selection: SelectionOptions,
    count: Option<usize>,
    lowest: bool,
) -> PyResult<Table> {
    let (question, worst) = (Question::from(question), Worst::lowest_if(lowest));
    handle.read(py, move |open, progress| {
        let (run, selection) = selection.choosing()?.select(open, progress)?;
        let (model, query) = (&*run.model, query_of_worst(&question, &run, worst)?);
        let spots = match count {
            Some(count) => analysis::hot_spots(&query, &selection, worst, count, progress)?,
            None => hot_spots_by_part(&query, &selection, worst, progress)?,
        };
        let mut table = Table::default();
        if spots.is_empty()
            && let Some(cause) = why_no_values_in(&query, &selection, model.state_count())?
        {
            let name = &query.field().name;
            table
                .omissions
                .push(format!("{name} has no values in any state: {cause}"));
        }
        table.notes.push(number_note(&query, &selection));
        add_spots(&mut table, model, &spots, |&spot| Some(spot));
        table.add_of("part", &spots, |spot| Some(model.parts()[spot.part?].id));
        if query.field().location == Location::ElementNode {
            // Results that lack their mesh do not say which node it is.
            let has_mesh = !names::awaits_mesh(&*model.mesh(0)?);
            table.add_of("node", &spots, |spot| spot.node.filter(|_| has_mesh));
        }
        Ok(table)
    })
}

fn add_spots<Row>(
    table: &mut Table,
    model: &Model,
    rows: &[Row],
    spot_of: impl Fn(&Row) -> Option<HotSpot>,
) {
    let spots: Vec<Option<HotSpot>> = rows.iter().map(spot_of).collect();
    table.add_of("value", &spots, |spot| {
        spot.map_or(f64::NAN, |spot| spot.value)
    });
    table.add_of("kind", &spots, |spot| match spot.map(|spot| spot.entity) {
        Some(Some(entity)) => entity.kind.map_or("node", ElementKind::name),
        Some(None) => "part",
        None => "",
    });
    table.add_of("id", &spots, |&spot| match spot?.entity {
        Some(entity) => Some(entity.id),
        None => Some(model.parts()[spot?.part?].id),
    });
    table.add_of("state", &spots, |&spot| Some(spot?.state as i64));
    table.add_of("time", &spots, |spot| {
        spot.map_or(f64::NAN, |spot| time_of(model, spot.state))
    });
}

#[pyfunction]
pub fn part_table(
    py: Python,
    handle: &Handle,
    question: Option<QuestionOptions>,
    selection: SelectionOptions,
    lowest: bool,
) -> PyResult<Table> {
    let (question, worst) = (question.map(Question::from), Worst::lowest_if(lowest));
    handle.read(py, move |open, progress| {
        let (_, selection) = selection.choosing()?.select(open, progress)?;
        let run = open.with_deck(progress)?;
        let query = question.map(|question| query_of_worst(&question, &run, worst));
        let query = query.transpose()?;
        let columns = PartColumns::read(&run, query.as_ref(), &selection, worst, progress)?;
        let order = PartTable {
            seeks_lowest: lowest,
            sorted_by: if query.is_some() {
                SortedBy::Value
            } else {
                SortedBy::Part
            },
            ..PartTable::default()
        };
        let sorted = PartRows::new(vec![columns], order);
        let rows: Vec<&PartRow> = sorted
            .order
            .iter()
            .map(|id| &sorted.runs[0].parts[id])
            .collect();
        let mut table = Table::default();
        table.add_of("part", &sorted.order, |&id| id);
        table.add_of("part_name", &sorted.order, |&id| {
            sorted.name_of(id).to_owned()
        });
        if let Some(query) = query {
            add_spots(&mut table, &run.model, &rows, |row| row.worst);
            table.notes.push(number_note(&query, &selection));
        }
        table.add_of("internal_energy", &rows, |row| row.totals.internal_energy);
        table.add_of("mass", &rows, |row| row.totals.mass);
        table.add_of("eroded", &rows, |row| Some(row.totals.eroded? as i64));
        table.add_of("material", &rows, |row| row.material.clone());
        table.add_of("section", &rows, |row| row.section.clone());
        table
            .notes
            .extend(sorted.notes().into_iter().map(Into::into));
        open.curve_list(progress)?;
        Ok(table)
    })
}
