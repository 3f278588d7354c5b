//! The fringed values of one state as they are drawn: averaged or not, and shared out to patches.

use std::borrow::Cow;
use std::sync::Arc;

use fringeview_analysis::{
    Averaging, ElementValues, Evaluator, Extremes, FieldQuery, Patch, Selected, StateValues,
    average, extremes,
};
use fringeview_model::{ElementKind, Entity, Location, Progress, Result};
use fringeview_view::{FringeFacts, Span, Units, Values, widen};
use rayon::prelude::*;

use crate::gather::gather;
use crate::quantities::{Dimension, query_heading};
use crate::run_names::short_name;

const ELEMENTS_PER_TASK: usize = 1 << 15;

pub(crate) struct Fringe<'a> {
    pub unaveraged: StateValues<'a, f32>,
    pub extremes: Option<Extremes>,
    pub averaged: Arc<Averaged>,
}

/// The values at the nodes, for each kind of element. It is empty without averaging.
pub(crate) type Averaged = Vec<(ElementKind, Vec<f32>)>;

pub(crate) fn facts(query: &FieldQuery, state: usize, units: &Units) -> FringeFacts {
    let location = query.field().location;
    let has_own_values =
        query.keeps_unit() && query.minus().is_none() && query.averaging() == Averaging::None;
    FringeFacts {
        label: query.label(),
        heading: query_heading(query),
        unit: Dimension::of_query(query, state).conversion(units),
        categories: if has_own_values {
            query.field().categories
        } else {
            &[]
        },
        details: query.legend_details(|baseline| short_name(baseline.path())),
        location,
        is_nodal: location == Location::Node || query.averaging() != Averaging::None,
        averaging: query.averaging(),
        total: query.total_words(),
        cycles: query.cycles(state),
    }
}

fn span_of(found: Extremes) -> Span {
    [found.min.value, found.max.value]
}

impl<'a> Fringe<'a> {
    pub fn read(
        evaluator: &'a mut Evaluator<f32>,
        query: &FieldQuery,
        selected: &'a Selected,
        progress: &Progress,
    ) -> Result<Self> {
        let mut fringe = Self::unaveraged(evaluator.evaluate(query, selected, progress)?);
        fringe.averaged = fringe.average_all(query.averaging());
        Ok(fringe)
    }

    pub fn unaveraged(values: StateValues<'a, f32>) -> Self {
        Self {
            extremes: values.extremes(),
            unaveraged: values,
            averaged: Arc::default(),
        }
    }

    pub fn average_all(&self, averaging: Averaging) -> Arc<Averaged> {
        if averaging == Averaging::None {
            return Arc::default();
        }
        let (mesh, counted) = (self.unaveraged.mesh, self.unaveraged.selected.elements());
        let kinds = ElementKind::ALL
            .into_par_iter()
            .filter(|&kind| mesh.has_kind(kind));
        Arc::new(
            kinds
                .map(|kind| (kind, self.average(kind, &counted, averaging)))
                .collect(),
        )
    }

    fn average(&self, kind: ElementKind, elements: &[bool], averaging: Averaging) -> Vec<f32> {
        let StateValues {
            mesh,
            location,
            values,
            ..
        } = self.unaveraged;
        average(
            mesh,
            kind,
            elements,
            ElementValues { location, values },
            averaging,
        )
    }

    fn averaged_for(&self, kind: ElementKind) -> Option<&[f32]> {
        let (_, values) = self.averaged.iter().find(|(known, _)| *known == kind)?;
        Some(values)
    }

    pub fn span(&self) -> Option<Span> {
        if self.averaged.is_empty() {
            return self.extremes.map(span_of);
        }
        let of_kinds = self.averaged.iter().filter_map(|(kind, values)| {
            let nodes = self.unaveraged.mesh.incidence(*kind).nodes.clone();
            extremes(&values[nodes], None)
        });
        of_kinds.map(span_of).reduce(widen)
    }

    /// An element's value is never averaged. A node has an averaged one only where one kind of
    /// element meets it.
    pub fn value_of(&self, entity: Entity) -> f64 {
        if self.averaged.is_empty() || !entity.is_node() {
            return self.unaveraged.of_entity(entity);
        }
        let Some(node) = entity.find(self.unaveraged.mesh) else {
            return f64::NAN;
        };
        let at_node = self.averaged.iter().map(|(_, values)| values[node]);
        match at_node.filter(|value| !value.is_nan()).collect::<Vec<_>>()[..] {
            [only] => only.into(),
            _ => f64::NAN,
        }
    }

    pub fn varies_in_elements(&self) -> bool {
        !self.averaged.is_empty()
            || matches!(
                self.unaveraged.location,
                Location::Node | Location::ElementNode
            )
    }

    /// Returns the value that is drawn at one node of an element.
    pub fn at(&self, index: usize, node: u32) -> f32 {
        let StateValues {
            mesh,
            location,
            values,
            ..
        } = self.unaveraged;
        let element = mesh.element(index);
        match (self.averaged_for(element.block.kind), location) {
            (Some(averaged), _) => averaged[node as usize],
            (None, Location::Node) => values[node as usize],
            (None, Location::Element) => values[index],
            (None, Location::Part) => values[element.part()],
            (None, Location::ElementNode) => {
                let place = element.cell().nodes.iter().position(|&known| known == node);
                place.map_or(f32::NAN, |place| {
                    values[element.element_nodes().start + place]
                })
            }
        }
    }

    /// Returns a value for each node, by the mean where no averaging is chosen.
    pub fn at_nodes(&self, kind: ElementKind, shown: &[bool]) -> Cow<'_, [f32]> {
        match (self.averaged_for(kind), self.unaveraged.location) {
            (Some(averaged), _) => averaged.into(),
            (None, Location::Node) => self.unaveraged.values.into(),
            (None, Location::Part) => vec![f32::NAN; self.unaveraged.mesh.nodes.len()].into(),
            (None, _) => self.average(kind, shown, Averaging::Mean).into(),
        }
    }

    /// Keeps the elements in which some unaveraged value lies within the limits.
    pub fn hide_outside(&self, [low, high]: Span, shown: &mut [bool]) {
        let StateValues {
            mesh,
            location,
            values,
            ..
        } = self.unaveraged;
        let (low, high) = (low as f32, high as f32);
        if location == Location::Element {
            let tasks = shown
                .par_chunks_mut(ELEMENTS_PER_TASK)
                .zip(values.par_chunks(ELEMENTS_PER_TASK));
            return tasks.for_each(|(shown, values)| {
                for (shown, &value) in shown.iter_mut().zip(values) {
                    *shown &= (value >= low) & (value <= high);
                }
            });
        }
        let reaches = |index: usize| {
            let element = || mesh.element(index);
            let [least, most] = match location {
                Location::Element => [values[index]; 2],
                Location::Part => [values[element().part()]; 2],
                Location::Node => least_and_most(
                    element()
                        .cell()
                        .nodes
                        .iter()
                        .map(|&node| values[node as usize]),
                ),
                Location::ElementNode => {
                    least_and_most(values[element().element_nodes()].iter().copied())
                }
            };
            most >= low && least <= high
        };
        let flags = shown
            .par_iter_mut()
            .enumerate()
            .with_min_len(ELEMENTS_PER_TASK);
        flags.for_each(|(element, shown)| *shown = *shown && reaches(element));
    }

    pub fn on(&self, patch: &Patch) -> Values {
        let values = self.unaveraged.values;
        match (self.averaged_for(patch.kind), self.unaveraged.location) {
            (Some(averaged), _) => Values::PerVertex(gather(averaged, &patch.nodes)),
            (None, Location::Node) => Values::PerVertex(gather(values, &patch.nodes)),
            (None, Location::Element) => Values::PerPrimitive(gather(values, &patch.elements)),
            (None, Location::Part) => {
                let of_parts = patch.tags.iter().map(|tag| values[tag.part()]);
                Values::PerPrimitive(Arc::new(of_parts.collect()))
            }
            (None, Location::ElementNode) => {
                let at_corners = |(corners, &element): (&[u32; 4], &u32)| {
                    corners.map(|vertex| self.at(element as usize, patch.nodes[vertex as usize]))
                };
                let faces = patch.corners.par_iter().zip(&patch.elements);
                let values: Vec<[f32; 4]> = faces.map(at_corners).collect();
                Values::PerCorner(Arc::new(values.into_flattened()))
            }
        }
    }
}

fn least_and_most(values: impl Iterator<Item = f32>) -> [f32; 2] {
    values.fold([f32::NAN; 2], |[least, most], value| {
        [least.min(value), most.max(value)]
    })
}
