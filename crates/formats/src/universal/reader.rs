//! Parses a state's values on request.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fringeview_model::{
    Column, Entities, Location, Mesh, Outline, Progress, Reader, Result, Shape, Slab,
};

use super::fields::{Series, surfaces};
use super::function::{ComplexPart, Function};
use super::header::Header;
use super::labels::Labels;
use super::nodal_axes::NodalAxes;
use super::records::{self, Record};

pub(super) struct Universal {
    pub mesh: Arc<Mesh>,
    pub nodes: Labels,
    pub elements: Labels,
    pub nodal_axes: NodalAxes,
    /// Gives each node of a shape its position in the file's order.
    pub file_positions: BTreeMap<Shape, Vec<usize>>,
    /// Whether the user was warned that results name entities which the mesh lacks.
    pub unmatched_are_known: bool,
    pub results: Vec<Header>,
    pub series: Vec<Series>,
    /// Gives each state the series that moves the nodes.
    pub motions: Vec<Option<usize>>,
    pub functions: Vec<Function>,
    pub curves: Vec<(usize, ComplexPart)>,
}

/// The entities that have one number of layers, and their numbers as the file orders them.
#[derive(Default)]
struct LayerGroup {
    entities: Vec<u32>,
    numbers: Vec<f64>,
}

impl Universal {
    /// Gives one record of each node or element to `visit`, which builds on what `start` makes.
    fn fold<T>(
        &self,
        result: &Header,
        start: impl Fn() -> T,
        mut visit: impl FnMut(&mut T, u32, Record) -> Result<(), String>,
    ) -> Result<T> {
        let (kind, labels) = match result.definition.location {
            Location::Node => ("node", &self.nodes),
            _ => ("element", &self.elements),
        };
        let mut pass = |conflicting: &BTreeSet<i64>| {
            let (mut built, mut seen, mut repeated) =
                (start(), vec![false; labels.in_order.len()], Vec::new());
            records::for_each(result, |record| match labels.find(record.label) {
                Some(entity) if std::mem::replace(&mut seen[entity as usize], true) => {
                    repeated.push(record.label);
                    Ok(())
                }
                Some(entity) if conflicting.contains(&record.label) => visit(
                    &mut built,
                    entity,
                    Record {
                        numbers: &vec![f64::NAN; record.numbers.len()],
                        ..record
                    },
                ),
                Some(entity) => visit(&mut built, entity, record),
                None if self.unmatched_are_known => Ok(()),
                None => Err(format!("the mesh has no {kind} {}", record.label)),
            })?;
            Ok((built, repeated))
        };
        let (built, repeated) = pass(&BTreeSet::new())?;
        let conflicting = records::conflicting(result, repeated)?;
        if conflicting.is_empty() {
            Ok(built)
        } else {
            Ok(pass(&conflicting)?.0)
        }
    }

    /// Gives each node of the element its row, in the model's order.
    fn spread(
        &self,
        element: usize,
        record: &Record,
        group: &mut LayerGroup,
    ) -> Result<(), String> {
        let element = self.mesh.element(element);
        let (shape, entities) = (element.cell().shape, element.element_nodes());
        let row = |node: usize| &record.numbers[node * record.width..][..record.width];
        let (stored, before) = (record.numbers.len() / record.width, group.numbers.len());
        if stored == 1 {
            for _ in entities.clone() {
                group.numbers.extend_from_slice(record.numbers);
            }
        } else if shape.outline == Outline::Polygon {
            group.numbers.extend_from_slice(record.numbers);
        } else if stored == entities.len() {
            for &node in &self.file_positions[&shape] {
                group.numbers.extend_from_slice(row(node));
            }
        } else if stored == shape.outline.corner_count() {
            // Values at the corners alone vary linearly along the edges.
            group.numbers.extend_from_slice(record.numbers);
            for &[from, to] in shape.outline.edges() {
                for node in 1..=shape.nodes_per_edge {
                    let along = f64::from(node) / f64::from(shape.nodes_per_edge + 1);
                    let ends = row(from.into()).iter().zip(row(to.into()));
                    group
                        .numbers
                        .extend(ends.map(|(from, to)| from + (to - from) * along));
                }
            }
        } else {
            let (label, count) = (record.label, entities.len());
            return Err(format!(
                "element {label} has values at {stored} nodes, but {count} nodes in the mesh"
            ));
        }
        let rows = (group.numbers.len() - before) / record.width;
        group
            .entities
            .extend(entities.take(rows).map(|entity| entity as u32));
        Ok(())
    }

    /// Dataset 57 may leave out records that are all zero.
    fn zeros(&self, series: &Series, has_record: &[bool]) -> Option<Slab> {
        let absent = (0..has_record.len()).filter(|&element| !has_record[element]);
        let entities = absent.flat_map(|element| self.mesh.element(element).element_nodes());
        let entities: Arc<[u32]> = entities.map(|entity| entity as u32).collect();
        let numbers = vec![0.0_f32; entities.len()];
        let slab = Slab {
            layers: vec![0; series.field.layers],
            surfaces: series.field.surfaces,
            columns: vec![Column::At(0); series.columns.len()],
            ..Slab::owned(Entities::Listed(entities), numbers, 1)
        };
        let imaginary = series.definition.complex.then(|| Box::new(slab.clone()));
        (!slab.entities.is_empty()).then_some(Slab { imaginary, ..slab })
    }
}

fn slab(series: &Series, layers: usize, group: LayerGroup) -> Slab {
    let step = series.definition.numbers_per_value();
    let layer_width = series.definition.components * step;
    let columns = |offset| {
        series
            .columns
            .iter()
            .map(|column| Column::At(column * step + offset))
            .collect()
    };
    let entities = Entities::of_list(group.entities);
    let real = Slab {
        layers: (0..layers).map(|layer| layer * layer_width).collect(),
        surfaces: surfaces(layers),
        columns: columns(0),
        ..Slab::owned(entities, group.numbers, layers * layer_width)
    };
    let imaginary = series.definition.complex.then(|| {
        Box::new(Slab {
            columns: columns(1),
            ..real.clone()
        })
    });
    Slab { imaginary, ..real }
}

impl Reader for Universal {
    fn mesh(&self, _index: usize) -> Result<Arc<Mesh>> {
        Ok(self.mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        let Some(series) = self.motions[index] else {
            return Ok(None);
        };
        let series = &self.series[series];
        let result = &self.results[series.results[&index]];
        let (reference, step) = (
            || self.mesh.nodes.clone(),
            result.definition.numbers_per_value(),
        );
        let places = self.fold(result, reference, |places, node, record| {
            let mut offset: [f64; 3] = std::array::from_fn(|axis| record.numbers[axis * step]);
            if series.is_turned {
                self.nodal_axes.turn(node, &mut offset, 1);
            }
            if !offset.iter().any(|number| number.is_nan()) {
                for (coordinate, offset) in places[node as usize].iter_mut().zip(offset) {
                    *coordinate += offset;
                }
            }
            Ok(())
        })?;
        Ok(Some(vec![Slab::owned(
            Entities::Run(0..places.len()),
            places.into_flattened(),
            3,
        )]))
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let series = &self.series[field];
        let Some(result) = series
            .results
            .get(&index)
            .map(|&result| &self.results[result])
        else {
            return Ok(Vec::new());
        };
        let on_elements = series.definition.location == Location::ElementNode;
        let mut has_record = vec![
            false;
            if on_elements {
                self.elements.in_order.len()
            } else {
                0
            }
        ];
        let groups = self.fold(
            result,
            BTreeMap::<usize, LayerGroup>::new,
            |groups, entity, record| {
                let group = groups.entry(record.layers).or_default();
                if on_elements {
                    has_record[entity as usize] = true;
                    return self.spread(entity as usize, &record, group);
                }
                let start = group.numbers.len();
                group.entities.push(entity);
                group.numbers.extend_from_slice(record.numbers);
                if series.is_turned {
                    self.nodal_axes.turn(
                        entity,
                        &mut group.numbers[start..],
                        series.definition.numbers_per_value(),
                    );
                }
                Ok(())
            },
        )?;
        let zeros = if result.dataset.number == 57 {
            self.zeros(series, &has_record)
        } else {
            None
        };
        Ok(groups
            .into_iter()
            .map(|(layers, group)| slab(series, layers, group))
            .chain(zeros)
            .collect())
    }

    fn curve(&self, curve: usize, _progress: &Progress) -> Result<Vec<[f64; 2]>> {
        let (function, part) = self.curves[curve];
        self.functions[function].points(part)
    }
}
