//! The fringed values of one state: their span, their extremes, and their share for each patch.

use std::sync::Arc;

use glam::Vec3;
use rayon::prelude::*;

use super::frame::{Anchor, Marker, Values};
use super::recipe::{Quantity, Recipe};
use crate::analysis::{
    Averaging, Extreme, Extremes, Patch, average, entities_of, extremes, scalar_into, shown_elements,
};
use crate::error::Result;
use crate::model::{ElementKind, Location, Mesh, Model};
use crate::progress::Progress;

const VALUES_PER_TASK: usize = 1 << 15;

/// The least and the greatest of some values.
pub(crate) type Span = [f64; 2];

fn widen(one: Span, other: Span) -> Span {
    [one[0].min(other[0]), one[1].max(other[1])]
}

pub(super) struct Fringe<'a> {
    model: &'a Model,
    mesh: &'a Mesh,
    location: Location,
    values: &'a [f32],
    /// At the nodes, for each kind of element; empty without averaging.
    averaged: Vec<(ElementKind, Vec<f32>)>,
    extremes: Option<Extremes>,
}

impl<'a> Fringe<'a> {
    /// `values` is a buffer to reuse; `shown` has a flag for each element.
    pub fn read(
        (model, state, mesh): (&'a Model, usize, &'a Mesh),
        quantity: Quantity,
        shown: &[bool],
        values: &'a mut Vec<f32>,
    ) -> Result<Self> {
        let field = &model.fields()[quantity.field];
        let location = field.location;
        scalar_into(field, &model.data(quantity.field, state, mesh)?, quantity.pick, values);
        let extremes = match location {
            Location::Element => extremes(values, Some(shown)),
            _ => extremes(values, Some(&entities_of(mesh, shown, location, model.parts().len()))),
        };
        let averaged_kinds = ElementKind::ALL.into_par_iter().filter(|&kind| {
            quantity.averaging != Averaging::None && mesh.blocks().any(|(block, _)| block.kind == kind)
        });
        let at_nodes = |kind| (kind, average(mesh, kind, shown, (location, values), quantity.averaging));
        Ok(Self { model, mesh, location, averaged: averaged_kinds.map(at_nodes).collect(), values, extremes })
    }

    pub fn span(&self) -> Option<Span> {
        let ends = |found: Extremes| [found.min.value, found.max.value];
        if self.averaged.is_empty() {
            return self.extremes.map(ends);
        }
        self.averaged.iter().filter_map(|(_, values)| extremes(values, None)).map(ends).reduce(widen)
    }

    pub fn markers(&self, displacements: Option<&[Vec3]>) -> Option<[Marker; 2]> {
        let marker = |Extreme { value, entity }| {
            let amid = |nodes: &[u32]| Some(Anchor::amid(nodes, self.mesh, displacements));
            let named = |element| {
                let element = self.mesh.element(element);
                (format!("{} {}", element.block.kind.name().replace('_', " "), element.id()), element)
            };
            let (owner, anchor) = match self.location {
                Location::Node => (format!("node {}", self.mesh.node_ids.get(entity)), amid(&[entity as u32])),
                Location::Part => (format!("part {}", self.model.parts()[entity].id), None),
                Location::Element => {
                    let (owner, element) = named(entity);
                    (owner, amid(element.cell().corners()))
                }
                Location::ElementNode => {
                    let (owner, element) = named(self.mesh.element_of_element_node(entity));
                    (owner, amid(&[element.cell().nodes[entity - element.element_nodes().start]]))
                }
            };
            Marker { value, owner, anchor }
        };
        self.extremes.map(|found| [found.min, found.max].map(marker))
    }

    pub fn on(&self, patch: &Patch) -> Values {
        if let Some((_, values)) = self.averaged.iter().find(|(kind, _)| *kind == patch.kind) {
            return Values::PerVertex(gather(values, &patch.nodes));
        }
        match self.location {
            Location::Node => Values::PerVertex(gather(self.values, &patch.nodes)),
            Location::Element => Values::PerPrimitive(gather(self.values, &patch.elements)),
            Location::Part => {
                Values::PerPrimitive(Arc::new(patch.tags.iter().map(|tag| self.values[tag.part()]).collect()))
            }
            Location::ElementNode => {
                let corner_values = |(corners, &element): (&[u32; 4], &u32)| {
                    let element = self.mesh.element(element as usize);
                    let (cell, values) = (element.cell(), &self.values[element.element_nodes()]);
                    let place = |vertex: u32| cell.nodes.iter().position(|&node| node == patch.nodes[vertex as usize]);
                    corners.map(|vertex| place(vertex).map_or(f32::NAN, |place| values[place]))
                };
                let values: Vec<[f32; 4]> = patch.corners.par_iter().zip(&patch.elements).map(corner_values).collect();
                Values::PerCorner(Arc::new(values.into_flattened()))
            }
        }
    }
}

pub(super) fn gather<T: Copy + Send + Sync>(values: &[T], indices: &[u32]) -> Arc<Vec<T>> {
    Arc::new(indices.par_iter().with_min_len(VALUES_PER_TASK).map(|&index| values[index as usize]).collect())
}

/// The span of the recipe's values over all states; `None` where there is no value.
pub(crate) fn span_over_states(model: &Model, recipe: &Recipe, progress: &Progress) -> Result<Option<Span>> {
    let Some(quantity) = recipe.quantity else { return Ok(None) };
    progress.begin("Finding the range", model.state_count());
    let (mut spans, mut values) = (Vec::new(), Vec::new());
    for state in 1..=model.state_count() {
        let mesh = model.mesh(state)?;
        let shown = shown_elements(&mesh, Some(&recipe.parts), model.alive(state, &mesh)?);
        spans.extend(Fringe::read((model, state, &mesh), quantity, &shown, &mut values)?.span());
        progress.step()?;
    }
    Ok(spans.into_iter().reduce(widen))
}
