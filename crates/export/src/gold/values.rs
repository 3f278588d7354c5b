//! One state's file of one variable.

use std::sync::Arc;

use fringeview_model::{Location, Mesh, Model, Result};

use super::file::GoldFile;
use super::names::PartLabel;
use super::part::PartPlan;
use super::plan::Plan;
use crate::variables::{Columns, Reading, Variable};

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
    pub columns: Columns<f32>,
    section: Vec<f32>,
    /// For each node of the mesh, its place within the part at hand.
    places: Vec<u32>,
}

impl Buffers {
    /// The values of `entities`, one component after another.
    pub fn gather(&mut self, entities: &[u32]) -> &mut [f32] {
        self.section.clear();
        for column in self.columns.each() {
            self.section
                .extend(entities.iter().map(|&entity| column[entity as usize]));
        }
        &mut self.section
    }

    fn has_any(&self, entities: &[u32]) -> bool {
        self.columns.each().iter().any(|column| {
            entities
                .iter()
                .any(|&entity| !column[entity as usize].is_nan())
        })
    }

    /// Like [`Self::gather`] for a part's nodes, from values at the nodes of its elements.
    fn average_at_nodes(&mut self, mesh: &Mesh, part: &PartPlan) -> &mut [f32] {
        self.places.resize(mesh.nodes.len(), 0);
        part.nodes
            .iter()
            .zip(0..)
            .for_each(|(&node, place)| self.places[node as usize] = place);
        let mut sums = vec![(0.0, 0.0); part.nodes.len() * self.columns.each().len()];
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
                    .zip(self.columns.each())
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
    let notes = match buffers.columns.read(model, state.state, mesh, variable)? {
        Reading::Done(notes) => notes,
        Reading::Undefined(note) => {
            write_nothing(file, state, variable)?;
            return Ok(vec![note]);
        }
    };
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
