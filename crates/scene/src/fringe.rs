//! The fringed values of one state: their span, their extremes, and their share for each patch.

use std::borrow::Cow;
use std::sync::Arc;

use fringeview_analysis::{
    Averaging, Entity, Extreme, Extremes, Gap, Patch, average, entities_of, extremes, value_at,
};
use fringeview_model::{Axis, ElementKind, Location, Mesh, Progress, Result};
use rayon::prelude::*;

use super::divergence::sound_span;
use super::frame::{Marker, Values};
use super::gather::gather;
use super::recipe::{Quantity, Recipe};
use super::run::Run;
use super::stage::Stage;

const VALUES_PER_TASK: usize = 1 << 15;
/// A sampled cycle misses a peak by less than 1 %.
const PHASES_SCANNED: u32 = 24;

/// The least and the greatest of some values.
pub type Span = [f64; 2];

pub fn widen(one: Span, other: Span) -> Span {
    [one[0].min(other[0]), one[1].max(other[1])]
}

/// The buffer that values are read into. It keeps an envelope, which is the same in every state.
#[derive(Default)]
pub(super) struct Source {
    values: Vec<f32>,
    envelope_of: Option<(Run, Quantity, Arc<Mesh>)>,
}

impl Source {
    fn fill(
        &mut self,
        run: &Run,
        quantity: Quantity,
        state: usize,
        mesh: &Arc<Mesh>,
        progress: &Progress,
    ) -> Result<Option<Gap>> {
        let (known, unaveraged) = (
            self.envelope_of.take(),
            Quantity {
                averaging: Averaging::None,
                ..quantity
            },
        );
        let Some(envelope) = quantity.envelope else {
            return quantity.sampler(run).read(state, mesh, &mut self.values);
        };
        if !known.is_some_and(|known| {
            known.0 == *run && known.1 == unaveraged && Arc::ptr_eq(&known.2, mesh)
        }) {
            self.values = envelope.of(quantity.sampler(run), mesh, progress)?;
        }
        self.envelope_of = Some((run.clone(), unaveraged, mesh.clone()));
        Ok(None)
    }
}

pub(super) struct Fringe<'a> {
    mesh: &'a Mesh,
    location: Location,
    values: &'a [f32],
    /// At the nodes, for each kind of element; empty without averaging.
    averaged: Vec<(ElementKind, Vec<f32>)>,
    extremes: Option<Extremes>,
    gap: Option<Gap>,
}

impl<'a> Fringe<'a> {
    /// `counted` has a flag for each element.
    pub fn read(
        source: &'a mut Source,
        (recipe, state, mesh): (&Recipe, usize, &'a Arc<Mesh>),
        counted: &[bool],
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let Some(quantity) = recipe.quantity else {
            return Ok(None);
        };
        let gap = source.fill(&recipe.run, quantity, state, mesh, progress)?;
        let (model, values) = (&recipe.run.model, &source.values);
        let location = model.fields()[quantity.field].location;
        let extremes = match location {
            Location::Element => extremes(values, Some(counted)),
            _ => extremes(
                values,
                Some(&entities_of(mesh, counted, location, model.parts().len())),
            ),
        };
        let averaged_kinds = ElementKind::ALL.into_par_iter().filter(|&kind| {
            quantity.averaging != Averaging::None
                && mesh.blocks().any(|(block, _)| block.kind == kind)
        });
        let at_nodes = |kind| {
            (
                kind,
                average(mesh, kind, counted, (location, values), quantity.averaging),
            )
        };
        Ok(Some(Self {
            mesh,
            location,
            averaged: averaged_kinds.map(at_nodes).collect(),
            values,
            extremes,
            gap,
        }))
    }

    pub fn note(&self) -> Option<String> {
        self.gap.map(|gap| gap.describe(self.location))
    }

    pub fn span(&self) -> Option<Span> {
        let ends = |found: Extremes| [found.min.value, found.max.value];
        if self.averaged.is_empty() {
            return self.extremes.map(ends);
        }
        self.averaged
            .iter()
            .filter_map(|(_, values)| extremes(values, None))
            .map(ends)
            .reduce(widen)
    }

    pub fn markers(&self, stage: &Stage) -> Option<[Marker; 2]> {
        let marker = |Extreme {
                          value,
                          entity: index,
                      }| {
            let element = match self.location {
                Location::Part => {
                    return Marker {
                        value,
                        owner: format!("part {}", stage.recipe.run.model.parts()[index].id),
                        anchor: None,
                    };
                }
                Location::Node => {
                    let anchor = stage.anchor(&[index as u32], || {
                        Entity::node(self.mesh, index).part(self.mesh)
                    });
                    return Marker {
                        value,
                        owner: format!("node {}", self.mesh.node_ids.get(index)),
                        anchor: Some(anchor),
                    };
                }
                Location::Element => self.mesh.element(index),
                Location::ElementNode => {
                    self.mesh.element(self.mesh.element_of_element_node(index))
                }
            };
            let cell = element.cell();
            let nodes = if self.location == Location::Element {
                cell.corners()
            } else {
                &cell.nodes[index - element.element_nodes().start..][..1]
            };
            let owner = Entity {
                kind: Some(element.block.kind),
                id: element.id(),
                repeat: 0,
            };
            Marker {
                value,
                owner: owner.to_string(),
                anchor: Some(stage.anchor(nodes, || Some(element.part()))),
            }
        };
        self.extremes.map(|found| {
            [found.min, found.max].map(|extreme| stage.unless_cut_away(marker(extreme)))
        })
    }

    /// An element's is never averaged. A node has an averaged one only where one kind of element meets it.
    pub fn value_of(&self, entity: Entity) -> f64 {
        let Some(node) = entity
            .find(self.mesh)
            .filter(|_| entity.is_node() && !self.averaged.is_empty())
        else {
            return value_at(entity, self.mesh, None, self.location, self.values);
        };
        let mut known = self
            .averaged
            .iter()
            .map(|(_, values)| values[node])
            .filter(|value| !value.is_nan());
        known
            .next()
            .filter(|_| known.next().is_none())
            .map_or(f64::NAN, f64::from)
    }

    pub fn varies_in_elements(&self) -> bool {
        !self.averaged.is_empty() || matches!(self.location, Location::Node | Location::ElementNode)
    }

    fn averaged_for(&self, kind: ElementKind) -> Option<&[f32]> {
        self.averaged
            .iter()
            .find(|(known, _)| *known == kind)
            .map(|(_, values)| &values[..])
    }

    /// The value that is drawn at one node of an element.
    pub fn at(&self, index: usize, node: u32) -> f32 {
        let element = self.mesh.element(index);
        match (self.averaged_for(element.block.kind), self.location) {
            (Some(values), _) => values[node as usize],
            (None, Location::Node) => self.values[node as usize],
            (None, Location::Element) => self.values[index],
            (None, Location::Part) => self.values[element.part()],
            (None, Location::ElementNode) => {
                let place = element.cell().nodes.iter().position(|&known| known == node);
                place.map_or(f32::NAN, |place| {
                    self.values[element.element_nodes().start + place]
                })
            }
        }
    }

    /// A value for each node, by the mean where no averaging is chosen.
    pub fn at_nodes(&self, kind: ElementKind, shown: &[bool]) -> Cow<'_, [f32]> {
        match (self.averaged_for(kind), self.location) {
            (Some(values), _) => values.into(),
            (None, Location::Node) => self.values.into(),
            (None, Location::Part) => vec![f32::NAN; self.mesh.nodes.len()].into(),
            (None, location) => average(
                self.mesh,
                kind,
                shown,
                (location, self.values),
                Averaging::Mean,
            )
            .into(),
        }
    }

    /// Keeps the elements in which some unaveraged value lies within the limits.
    pub fn hide_outside(&self, [low, high]: Span, shown: &mut [bool]) {
        let reaches = |index: usize| {
            let element = self.mesh.element(index);
            let ends = |values: &mut dyn Iterator<Item = f32>| {
                values.fold([f32::NAN; 2], |[least, most], value| {
                    [least.min(value), most.max(value)]
                })
            };
            let [least, most] = match self.location {
                Location::Element => [self.values[index]; 2],
                Location::Part => [self.values[element.part()]; 2],
                Location::Node => ends(
                    &mut element
                        .cell()
                        .nodes
                        .iter()
                        .map(|&node| self.values[node as usize]),
                ),
                Location::ElementNode => {
                    ends(&mut self.values[element.element_nodes()].iter().copied())
                }
            };
            most >= low as f32 && least <= high as f32
        };
        shown
            .par_iter_mut()
            .enumerate()
            .with_min_len(VALUES_PER_TASK)
            .for_each(|(element, shown)| *shown = *shown && reaches(element));
    }

    pub fn on(&self, patch: &Patch) -> Values {
        match (self.averaged_for(patch.kind), self.location) {
            (Some(values), _) => Values::PerVertex(gather(values, &patch.nodes)),
            (None, Location::Node) => Values::PerVertex(gather(self.values, &patch.nodes)),
            (None, Location::Element) => Values::PerPrimitive(gather(self.values, &patch.elements)),
            (None, Location::Part) => Values::PerPrimitive(Arc::new(
                patch
                    .tags
                    .iter()
                    .map(|tag| self.values[tag.part()])
                    .collect(),
            )),
            (None, Location::ElementNode) => {
                let at_corners = |(corners, &element): (&[u32; 4], &u32)| {
                    corners.map(|vertex| self.at(element as usize, patch.nodes[vertex as usize]))
                };
                let values: Vec<[f32; 4]> = patch
                    .corners
                    .par_iter()
                    .zip(&patch.elements)
                    .map(at_corners)
                    .collect();
                Values::PerCorner(Arc::new(values.into_flattened()))
            }
        }
    }
}

/// The span of the recipe's values over all states, and over the cycle of a complex field; `None` where there is no value.
/// Last states that have diverged do not count.
pub fn span_over_states(recipe: &Recipe, progress: &Progress) -> Result<Option<Span>> {
    let (model, mut recipe) = (&recipe.run.model, recipe.clone());
    let Some(mut quantity) = recipe.quantity else {
        return Ok(None);
    };
    let phases = if quantity.cycles(model) {
        PHASES_SCANNED
    } else {
        1
    };
    let (mut spans, mut source) = (Vec::new(), Source::default());
    progress.begin("Finding the range", model.state_count());
    for state in 1..=model.state_count() {
        let mesh = model.mesh(state)?;
        let counted = recipe.counted_elements(state, &mesh)?;
        let mut own = Vec::new();
        for step in 0..phases {
            quantity.pick.phase = f64::from(360 * step / phases);
            recipe.quantity = Some(quantity);
            own.extend(
                Fringe::read(&mut source, (&recipe, state, &mesh), &counted, progress)?
                    .as_ref()
                    .and_then(Fringe::span),
            );
        }
        spans.extend(own.into_iter().reduce(widen));
        progress.step()?;
    }
    Ok(if model.summary.axis == Axis::Time {
        sound_span(&spans)
    } else {
        spans.into_iter().reduce(widen)
    })
}
