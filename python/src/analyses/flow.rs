//! Values at points and along lines, integrals and streamlines.

use fringeview_analysis::spatial::{
    self, Course, Region, Seeds, Station, StreamPoint, Tracing, integrals, profile, values_at,
};
use fringeview_analysis::{FieldQuery, Layer, Selection};
use fringeview_model::{Choice, Error, Result};
use fringeview_reading::words::{optional_choice, parsed, without_effect};
use fringeview_reading::{OpenRun, Question, integral_columns};
use fringeview_scene::Dimension;
use fringeview_view::Streams;
use glam::DVec3;
use pyo3::prelude::*;

use super::{add_states, number_note};
use crate::curves::typed_ids;
use crate::options::{QuestionOptions, SelectionOptions, place, plane};
use crate::run::Handle;
use crate::table::{Column, Table};

const AXES: [&str; 3] = ["x", "y", "z"];

fn table_of(query: &FieldQuery, selection: &Selection, state: usize, open: &OpenRun) -> Table {
    let unit = Dimension::of_query(query, state).conversion(&open.units);
    let mut table = Table::default();
    table
        .notes
        .push(unit.heading(&number_note(query, selection)));
    table
}

/// Fails unless just one of the choices was given.
fn the_one<T>(choices: impl IntoIterator<Item = Option<T>>, names: &str) -> Result<T> {
    let mut given = choices.into_iter().flatten();
    match (given.next(), given.next()) {
        (Some(only), None) => Ok(only),
        _ => Err(Error::request(format!("give one of {names}"))),
    }
}

#[pyfunction]
pub fn probe(
    py: Python,
    handle: &Handle,
    state: usize,
    question: QuestionOptions,
    selection: SelectionOptions,
    points: Vec<[f64; 3]>,
) -> PyResult<Table> {
    let question = Question::from(question);
    handle.read(py, move |open, progress| {
        let points: Vec<DVec3> = points.into_iter().map(place).collect::<Result<_>>()?;
        let (run, selection) = selection.choosing()?.select(open, progress)?;
        let query = question.query(&run, Layer::Max, &[state])?;
        let selected = query.selected(&selection, state)?;
        let found = values_at(&query, &selected, &points, &run.locators, progress)?;
        let mut table = table_of(&query, &selection, state, open);
        table.add_vectors(AXES, &points, |&point| point);
        table.add("value", Column::Doubles(found));
        Ok(table)
    })
}

#[derive(FromPyObject)]
pub struct CourseOptions {
    ends: Option<[[f64; 3]; 2]>,
    points: usize,
    nodes: Option<Vec<String>>,
    edge: Option<i64>,
    section: Option<String>,
    grid_line: Option<String>,
}

impl CourseOptions {
    fn course(&self) -> Result<Course> {
        let points = self.points;
        if !(2..=Course::MOST_POINTS).contains(&points) {
            let most = Course::MOST_POINTS;
            return Err(Error::request(format!("a line has 2 to {most} points")));
        }
        let line = |[from, to]: [[f64; 3]; 2]| {
            let ends = [place(from)?, place(to)?];
            Ok::<_, Error>(Course::Line { ends, points })
        };
        let path = |ids: &Vec<String>| match &typed_ids("node", ids)?[..] {
            [] | [_] => Err(Error::request("a path needs two nodes or more")),
            ids => Ok(Course::Nodes(ids.iter().map(|id| id.node()).collect())),
        };
        let courses = [
            self.ends.map(line).transpose()?,
            self.nodes.as_ref().map(path).transpose()?,
            self.edge.map(Course::Edge),
            plane("section", &self.section)?.map(Course::Cut),
            parsed("grid_line", &self.grid_line)?.map(Course::Grid),
        ];
        the_one(courses, "start and end, nodes, edge, section or grid_line")
    }
}

#[pyfunction]
pub fn line(
    py: Python,
    handle: &Handle,
    state: usize,
    question: QuestionOptions,
    selection: SelectionOptions,
    course: CourseOptions,
) -> PyResult<Table> {
    let question = Question::from(question);
    handle.read(py, move |open, progress| {
        let course = course.course()?;
        let (run, selection) = selection.choosing()?.select(open, progress)?;
        let query = question.query(&run, Layer::Max, &[state])?;
        let selected = query.selected(&selection, state)?;
        let found = profile(&query, &selected, &course, &run.locators, progress)?;
        let stations: Vec<(usize, &Station)> = numbered(&found.branches);
        let mut table = table_of(&query, &selection, state, open);
        table.add_of("distance", &stations, |(_, station)| station.distance);
        table.add_vectors(AXES, &stations, |(_, station)| station.place);
        table.add_of("value", &stations, |(_, station)| station.value);
        table.add_of("branch", &stations, |&(branch, _)| branch);
        table.omissions = found.notes;
        Ok(table)
    })
}

/// Returns every point with the number of its line, from 1.
fn numbered<T>(lines: &[Vec<T>]) -> Vec<(usize, &T)> {
    let lines = (1..).zip(lines);
    let points = lines.flat_map(|(number, line)| line.iter().map(move |point| (number, point)));
    points.collect()
}

#[derive(FromPyObject)]
pub struct RegionOptions {
    section: Option<String>,
    boundary: bool,
    grid_surface: Option<String>,
    force: bool,
    about: Option<[f64; 3]>,
}

impl RegionOptions {
    fn region(&self) -> Result<Region> {
        if self.about.is_some() && !self.force {
            return Err(without_effect("about", "there is no force"));
        }
        let regions = [
            plane("section", &self.section)?.map(Region::Section),
            self.boundary.then_some(Region::Boundary),
            parsed("grid_surface", &self.grid_surface)?.map(Region::Grid),
        ];
        if regions.iter().all(Option::is_none) {
            return Ok(Region::Cells);
        }
        the_one(regions, "section, boundary or grid_surface")
    }
}

#[pyfunction]
pub fn integrate(
    py: Python,
    handle: &Handle,
    question: QuestionOptions,
    selection: SelectionOptions,
    over: RegionOptions,
    states: Vec<usize>,
) -> PyResult<Table> {
    let question = Question::from(question);
    handle.read(py, move |open, progress| {
        question.refuse_envelope("an integral")?;
        let (region, about) = (over.region()?, place(over.about.unwrap_or_default())?);
        let (run, selection) = selection.choosing()?.select(open, progress)?;
        let query = question.query(&run, Layer::Max, &states)?;
        let found = integrals(&query, &selection, region, &states, progress)?;
        let quantities = integral_columns(&query, &found, over.force)
            .ok_or_else(|| without_effect("force", "it needs a scalar on a surface"))?;
        let mut table = table_of(&query, &selection, run.model.state_count(), open);
        add_states(&mut table, &run.model, &states);
        for quantity in &quantities {
            table.add_of(quantity.word(), &found.states, |row| {
                quantity.of(row, about)
            });
        }
        if found.dimension > 0 {
            table
                .notes
                .push(format!("the measure is the {}", found.measure_name()));
        }
        if let Some(normal) = found.normal.filter(|_| quantities.len() > 3) {
            table.notes.push(format!("the normal is {normal}"));
        }
        table.omissions = found.notes;
        Ok(table)
    })
}

#[derive(FromPyObject)]
pub struct TracingOptions {
    seeds: Vec<[f64; 3]>,
    seed_line: Option<[[f64; 3]; 2]>,
    seed_plane: Option<String>,
    seed_part: Option<i64>,
    seed_count: Option<usize>,
    direction: Option<String>,
    length: Option<f64>,
    section: Option<String>,
}

impl TracingOptions {
    fn tracing(&self) -> Result<Tracing> {
        let point = |&point: &[f64; 3]| place(point).map(Seeds::Point);
        let mut seeds: Vec<Seeds> = self.seeds.iter().map(point).collect::<Result<_>>()?;
        if let Some([from, to]) = self.seed_line {
            seeds.push(Seeds::Line([place(from)?, place(to)?]));
        }
        seeds.extend(plane("seed_plane", &self.seed_plane)?.map(Seeds::Plane));
        seeds.extend(self.seed_part.map(Seeds::Part));
        let count = self.seed_count.unwrap_or(Streams::default().count);
        if seeds.is_empty() {
            return Err(Error::request(
                "give seeds, seed_line, seed_plane or seed_part",
            ));
        } else if self.seed_count.is_some() && seeds.len() == self.seeds.len() {
            return Err(without_effect("seed_count", "all seeds are points"));
        } else if !(1..=Streams::MOST_SEEDS).contains(&count) {
            let most = Streams::MOST_SEEDS;
            return Err(Error::request(format!("seed_count must be 1 to {most}")));
        } else if self
            .length
            .is_some_and(|length| !(length.is_finite() && length > 0.0))
        {
            return Err(Error::request("the length must be above 0"));
        }
        Ok(Tracing {
            seeds,
            count,
            direction: optional_choice("direction", &self.direction)?.unwrap_or_default(),
            length: self.length,
            slice: plane("section", &self.section)?,
        })
    }
}

#[pyfunction]
pub fn streamlines(
    py: Python,
    handle: &Handle,
    state: usize,
    question: QuestionOptions,
    selection: SelectionOptions,
    tracing: TracingOptions,
) -> PyResult<Table> {
    let question = Question::from(question);
    handle.read(py, move |open, progress| {
        let tracing = tracing.tracing()?;
        let (run, selection) = selection.choosing()?.select(open, progress)?;
        let query = question.query(&run, Layer::Max, &[state])?;
        let selected = selection.in_state(&run.model, state)?;
        let locator = run.locators.of(&run.model, &selected)?;
        let found = spatial::streamlines(&query, &selected, &locator, &tracing, progress)?;
        let points: Vec<(usize, &StreamPoint)> = numbered(&found.lines);
        let mut table = Table::default();
        table.add_of("line", &points, |&(line, _)| line);
        table.add_of("time", &points, |(_, point)| point.time);
        table.add_vectors(AXES, &points, |(_, point)| point.place);
        let taken = |method| format!("{} is taken with: {method}", question.field);
        table.notes = found.methods.iter().map(taken).collect();
        table.omissions = found.notes;
        Ok(table)
    })
}
