//! One state's file of one variable.

use super::file::BinaryFile;
use super::names::PartLabel;
use super::plan::Plan;
use super::variables::Variable;
use crate::error::Result;
use crate::model::{Entities, FieldData, Location, Mesh, Model};

const ROWS_AT_ONCE: usize = 128;

/// Stands for a missing value, unless a section holds it as a true one.
const UNDEFINED: f32 = -1.2345e34;

/// All that the files of one state are written from.
pub(super) struct State<'a> {
    pub model: &'a Model,
    pub state: usize,
    pub mesh: &'a Mesh,
    pub plan: &'a Plan,
    pub parts: &'a [PartLabel],
}

#[derive(Default)]
pub(super) struct Buffers {
    /// The first `width` are a value for each entity of the mesh, one component each.
    columns: Vec<Vec<f32>>,
    width: usize,
    section: Vec<f32>,
}

impl Buffers {
    /// `layer` counts from 0. All components of a few rows are taken together, so the source is passed once.
    pub fn decode(&mut self, data: &FieldData, components: &[usize], layer: usize) {
        self.width = components.len();
        self.columns.resize_with(self.width.max(self.columns.len()), Vec::new);
        for column in &mut self.columns[..self.width] {
            column.clear();
            column.resize(data.entity_count, f32::NAN);
        }
        let mut values = [0.0; ROWS_AT_ONCE];
        for slab in data.slabs.iter().filter(|slab| layer < slab.layers.len()) {
            for first in (0..slab.entities.len()).step_by(ROWS_AT_ONCE) {
                let values = &mut values[..ROWS_AT_ONCE.min(slab.entities.len() - first)];
                for (column, &component) in self.columns.iter_mut().zip(components) {
                    slab.read(layer, component, first, values);
                    let narrowed = values.iter().map(|&value| value as f32);
                    match &slab.entities {
                        Entities::Run(run) => {
                            column[run.start + first..].iter_mut().zip(narrowed).for_each(|(out, value)| *out = value);
                        }
                        Entities::Listed(listed) => {
                            listed[first..].iter().zip(narrowed).for_each(|(&at, value)| column[at as usize] = value);
                        }
                    }
                }
            }
        }
    }

    /// The values of `entities`, one component after another.
    pub fn gather(&mut self, entities: &[u32]) -> &mut [f32] {
        self.section.clear();
        for column in &self.columns[..self.width] {
            self.section.extend(entities.iter().map(|&entity| column[entity as usize]));
        }
        &mut self.section
    }

    fn has_any(&self, entities: &[u32]) -> bool {
        self.columns[..self.width].iter().any(|column| entities.iter().any(|&entity| !column[entity as usize].is_nan()))
    }

    /// Gold has no values on parts or on the nodes of elements.
    fn move_to_elements(&mut self, mesh: &Mesh, location: Location) {
        for column in &mut self.columns[..self.width] {
            let elements = (0..mesh.element_count()).map(|element| mesh.element(element));
            *column = match location {
                Location::Node | Location::Element => return,
                Location::Part => elements.map(|element| column[element.part()]).collect(),
                Location::ElementNode => elements.map(|element| mean(&column[element.element_nodes()])).collect(),
            };
        }
    }
}

/// Of the values that are there.
fn mean(values: &[f32]) -> f32 {
    let present = || values.iter().filter(|value| !value.is_nan());
    (present().map(|&value| f64::from(value)).sum::<f64>() / present().count() as f64) as f32
}

pub(super) fn write(file: &mut BinaryFile, state: &State, variable: &Variable, buffers: &mut Buffers) -> Result<()> {
    let field = &state.model.fields()[variable.field];
    let mut data = state.model.data(variable.field, state.state, state.mesh)?;
    if variable.imaginary {
        data.slabs = data.slabs.into_iter().filter_map(|slab| slab.imaginary.map(|twin| *twin)).collect();
    }
    buffers.decode(&data, &variable.components, variable.layer - 1);
    drop(data);
    buffers.move_to_elements(state.mesh, field.location);

    file.line(&variable.name)?;
    for (part, label) in state.plan.parts.iter().zip(state.parts) {
        let sections: Vec<(String, &[u32])> = match variable.location {
            Location::Node => vec![("coordinates".into(), &part.nodes)],
            _ => part.sections.iter().map(|section| (section.keyword(), &section.elements[..])).collect(),
        };
        if !sections.iter().any(|(_, entities)| buffers.has_any(entities)) {
            continue;
        }
        file.part(label.number)?;
        for (keyword, entities) in sections {
            let values = buffers.gather(entities);
            match mark_undefined(values, entities.len()) {
                Some(mark) => file.line(&format!("{keyword} undef")).and_then(|()| file.words(&[mark]))?,
                None => file.line(&keyword)?,
            }
            file.words(values)?;
        }
    }
    Ok(())
}

/// Puts a mark into the rows that have no value at all, and gives it. Gold cannot mark single
/// components, so those stay NaN.
fn mark_undefined(values: &mut [f32], rows: usize) -> Option<f32> {
    if !values[..rows].iter().fold(false, |missing, value| missing | value.is_nan()) {
        return None;
    }
    let mut mark = UNDEFINED;
    while values.contains(&mark) {
        mark = mark.next_up();
    }
    for row in 0..rows {
        if values[row..].iter().step_by(rows).all(|value| value.is_nan()) {
            values[row..].iter_mut().step_by(rows).for_each(|value| *value = mark);
        }
    }
    Some(mark)
}
