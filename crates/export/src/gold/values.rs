//! One state's file of one variable.

use std::sync::Arc;

use fringeview_analysis::{Component, Layer};
use fringeview_model::{
    Column, Entities, ErrorKind, FieldData, Location, Mesh, Model, Result, Slab,
};

use super::file::GoldFile;
use super::names::PartLabel;
use super::part::PartPlan;
use super::plan::Plan;
use super::variables::{self, Variable};

const ROWS_AT_ONCE: usize = 128;

/// Stands for a missing value, unless a section holds it as a true one.
const UNDEFINED: f32 = -1.2345e34;

/// All that the files of one state are written from.
pub(super) struct State<'a> {
    pub model: &'a Model,
    pub state: usize,
    pub mesh: &'a Arc<Mesh>,
    pub plan: &'a Plan,
    pub parts: &'a [PartLabel],
}

#[derive(Default)]
pub(super) struct Buffers {
    /// The first `width` are a value for each entity of the mesh, one component each.
    columns: Vec<Vec<f32>>,
    width: usize,
    section: Vec<f32>,
    /// For each node of the mesh, its place within the part at hand.
    places: Vec<u32>,
}

impl Buffers {
    /// `layer` counts from 0. All components of a few rows are taken together, so the source is
    /// passed once.
    pub fn decode(&mut self, data: &FieldData, components: &[usize], layer: usize) {
        self.width = components.len();
        self.columns
            .resize_with(self.width.max(self.columns.len()), Vec::new);
        let slabs = || data.slabs.iter().filter(|slab| layer < slab.layers.len());
        for column in &mut self.columns[..self.width] {
            column.truncate(Slab::leading_rows(slabs()));
            column.resize(data.entity_count, f32::NAN);
        }
        let mut values = [0.0; ROWS_AT_ONCE];
        for slab in slabs() {
            slab.bytes.fetch();
            for first in (0..slab.entities.len()).step_by(ROWS_AT_ONCE) {
                let count = ROWS_AT_ONCE.min(slab.entities.len() - first);
                for (column, &component) in self.columns.iter_mut().zip(components) {
                    match &slab.entities {
                        Entities::Run(run) => slab.read(
                            layer,
                            component,
                            first,
                            &mut column[run.start + first..][..count],
                        ),
                        Entities::Listed(listed) => {
                            slab.read(layer, component, first, &mut values[..count]);
                            listed[first..]
                                .iter()
                                .zip(values)
                                .for_each(|(&at, value)| column[at as usize] = value);
                        }
                    }
                }
            }
        }
    }

    /// Reads the variable's values, and returns notes on those that are missing.
    fn read(&mut self, state: &State, variable: &Variable) -> Result<Vec<String>> {
        let State { model, mesh, .. } = *state;
        if let (Layer::Number(layer), []) = (variable.layer, &variable.queries[..]) {
            let mut data = if variable.is_motion {
                variables::motion(model, state.state, mesh)?
            } else {
                variable
                    .axes
                    .data(model, variable.field, state.state, mesh)?
            };
            if variable.imaginary {
                data.slabs = data.slabs.into_iter().map(imaginary_part).collect();
            }
            let stored = variable
                .components
                .iter()
                .filter_map(|component| match component {
                    Component::Stored(index) => Some(*index),
                    Component::Derived(_) => None,
                });
            self.decode(&data, &stored.collect::<Vec<_>>(), layer - 1);
            return Ok(Vec::new());
        }
        self.width = variable.queries.len();
        self.columns
            .resize_with(self.width.max(self.columns.len()), Vec::new);
        let mut notes = Vec::new();
        for (column, query) in self.columns.iter_mut().zip(&variable.queries) {
            for gap in query.read(state.state, mesh, column)? {
                notes.push(format!(
                    "\"{}\": {}",
                    variable.name,
                    gap.describe(query.field().location)
                ));
            }
        }
        Ok(notes)
    }

    /// The values of `entities`, one component after another.
    pub fn gather(&mut self, entities: &[u32]) -> &mut [f32] {
        self.section.clear();
        for column in &self.columns[..self.width] {
            self.section
                .extend(entities.iter().map(|&entity| column[entity as usize]));
        }
        &mut self.section
    }

    fn has_any(&self, entities: &[u32]) -> bool {
        self.columns[..self.width].iter().any(|column| {
            entities
                .iter()
                .any(|&entity| !column[entity as usize].is_nan())
        })
    }

    /// Gold has no values on parts.
    fn spread_over_elements(&mut self, mesh: &Mesh) {
        for column in &mut self.columns[..self.width] {
            let parts = mesh
                .blocks()
                .flat_map(|(block, all)| (0..all.len()).map(|index| block.parts.get(index)));
            *column = parts.map(|part| column[part]).collect();
        }
    }

    /// Like [`Self::gather`] for a part's nodes, from values at the nodes of its elements.
    fn average_at_nodes(&mut self, mesh: &Mesh, part: &PartPlan) -> &mut [f32] {
        self.places.resize(mesh.nodes.len(), 0);
        part.nodes
            .iter()
            .zip(0..)
            .for_each(|(&node, place)| self.places[node as usize] = place);
        let mut sums = vec![(0.0, 0.0); part.nodes.len() * self.width];
        for element in part.sections.iter().flat_map(|section| &section.elements) {
            let element = mesh.element(*element as usize);
            for (&node, entry) in element.cell().nodes.iter().zip(element.element_nodes()) {
                let place = self.places[node as usize] as usize;
                // The nodes that Gold's cells lack are not the part's.
                if part.nodes.get(place) != Some(&node) {
                    continue;
                }
                for ((sum, count), column) in sums[place..]
                    .iter_mut()
                    .step_by(part.nodes.len())
                    .zip(&self.columns)
                {
                    if !column[entry].is_nan() {
                        (*sum, *count) = (*sum + f64::from(column[entry]), *count + 1.0);
                    }
                }
            }
        }
        self.section.clear();
        self.section.extend(
            sums.into_iter()
                .map(|(sum, count): (f64, f64)| (sum / count) as f32),
        );
        &mut self.section
    }
}

/// Returns notes on the values that are missing or could not be read.
pub(super) fn write(
    file: &mut GoldFile,
    state: &State,
    variable: &Variable,
    buffers: &mut Buffers,
) -> Result<Vec<String>> {
    let State { model, mesh, .. } = state;
    let field = &model.fields()[variable.field];
    file.line(&variable.name)?;
    let notes = match buffers.read(state, variable) {
        Ok(notes) => notes,
        // A changed file, the baseline's too, must fail the export.
        Err(error) if error.kind() == ErrorKind::FileChanged => return Err(error),
        Err(error) => {
            write_nothing(file, state, variable)?;
            return Ok(vec![format!(
                "\"{}\" is undefined in state {}: {error}",
                field.name, state.state
            )]);
        }
    };
    if field.location == Location::Part {
        buffers.spread_over_elements(mesh);
    }
    let mut is_empty = true;
    for label in state.parts {
        let part = &state.plan.parts[label.index];
        if field.location == Location::ElementNode {
            let values = buffers.average_at_nodes(mesh, part);
            if values.iter().any(|value| !value.is_nan()) {
                is_empty = false;
                file.part(label.number)?;
                write_section(file, "coordinates", values, part.nodes.len())?;
            }
            continue;
        }
        let sections = sections(part, variable.location);
        if sections
            .iter()
            .any(|(_, entities)| buffers.has_any(entities))
        {
            is_empty = false;
            file.part(label.number)?;
            for (keyword, entities) in sections {
                write_section(file, &keyword, buffers.gather(entities), entities.len())?;
            }
        }
    }
    if is_empty {
        write_nothing(file, state, variable)?;
    }
    Ok(notes)
}

/// Each one's keyword and entities.
fn sections(part: &PartPlan, location: Location) -> Vec<(String, &[u32])> {
    match location {
        Location::Node => vec![("coordinates".into(), &part.nodes)],
        _ => part
            .sections
            .iter()
            .map(|section| (section.keyword(), &section.elements[..]))
            .collect(),
    }
}

/// VTK rejects a file without any part, so the smallest is written as undefined.
fn write_nothing(file: &mut GoldFile, state: &State, variable: &Variable) -> Result<()> {
    let parts = state
        .parts
        .iter()
        .map(|label| (label.number, &state.plan.parts[label.index]));
    let smallest = parts
        .filter(|(_, part)| !part.sections.is_empty())
        .min_by_key(|(_, part)| part.nodes.len());
    let Some((number, part)) = smallest else {
        return Ok(());
    };
    file.part(number)?;
    sections(part, variable.location)
        .into_iter()
        .try_for_each(|(keyword, entities)| {
            write_section(
                file,
                &keyword,
                &mut vec![f32::NAN; entities.len() * variable.components.len()],
                entities.len(),
            )
        })
}

/// Zero where a complex field has only a real part in this state.
fn imaginary_part(slab: Slab) -> Slab {
    match slab.imaginary {
        Some(twin) => *twin,
        None => Slab {
            columns: vec![Column::Zero; slab.columns.len()],
            ..slab
        },
    }
}

fn write_section(
    file: &mut GoldFile,
    keyword: &str,
    values: &mut [f32],
    rows: usize,
) -> Result<()> {
    match mark_undefined(values, rows) {
        Some(mark) => file
            .line(&format!("{keyword} undef"))
            .and_then(|()| file.reals(&[mark]))?,
        None => file.line(keyword)?,
    }
    file.reals(values)
}

/// Puts a mark into the rows that have no value at all, and gives it. Gold cannot mark single
/// components, so those stay NaN.
fn mark_undefined(values: &mut [f32], rows: usize) -> Option<f32> {
    if !values[..rows]
        .iter()
        .fold(false, |missing, value| missing | value.is_nan())
    {
        return None;
    }
    let mut mark = UNDEFINED;
    // It must still differ from every value in ASCII's six digits.
    while values
        .iter()
        .any(|value| (value - mark).abs() < 1e-4 * mark.abs())
    {
        mark *= 0.999;
    }
    for row in 0..rows {
        if values[row..]
            .iter()
            .step_by(rows)
            .all(|value| value.is_nan())
        {
            values[row..]
                .iter_mut()
                .step_by(rows)
                .for_each(|value| *value = mark);
        }
    }
    Some(mark)
}
