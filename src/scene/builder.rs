//! Builds frames, keeping from one to the next whatever does not depend on the state.

use std::sync::Arc;

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::frame::{Bits, Frame, Item, Values};
use super::fringe::{Fringe, gather};
use super::recipe::Recipe;
use crate::analysis::{Adjacency, Edge, Edges, Patch, edges, shown_elements, solid_patches, thin_patches};
use crate::error::Result;
use crate::model::{Mesh, Model};

pub(crate) struct Builder {
    model: Arc<Model>,
    skin: Option<Skin>,
    values: Vec<f32>,
}

/// The patches of one mesh, for the elements that were shown last.
struct Skin {
    mesh: Arc<Mesh>,
    origin: DVec3,
    adjacency: Adjacency,
    thin: Vec<Arc<Patch>>,
    shown: Vec<bool>,
    /// With the hidden bits of each.
    patches: Vec<(Arc<Patch>, Option<Bits>)>,
    extent: [Vec3; 2],
    edges: Option<(Edges, Vec<Arc<Vec<Edge>>>)>,
}

impl Builder {
    pub fn new(model: Arc<Model>) -> Self {
        Self { model, skin: None, values: Vec::new() }
    }

    pub fn build(&mut self, recipe: &Arc<Recipe>, state: usize) -> Result<Frame> {
        let model = &*self.model;
        let mesh = model.mesh(state)?;
        let shown = shown_elements(&mesh, Some(&recipe.parts), model.alive(state, &mesh)?);
        let known = self.skin.take().filter(|skin| Arc::ptr_eq(&skin.mesh, &mesh));
        let (skin, read) = rayon::join(
            || known.unwrap_or_else(|| Skin::new(mesh.clone())).showing(&shown, recipe.edges),
            || -> Result<_> {
                let values = &mut self.values;
                let read =
                    recipe.quantity.map(|quantity| Fringe::read((model, state, &mesh), quantity, &shown, values));
                Ok((read.transpose()?, recipe.motion.displacements(model, state, &mesh)?))
            },
        );
        let skin = self.skin.insert(skin);
        let (fringe, displacements) = read?;

        let item = |(number, (patch, hidden)): (usize, &(Arc<Patch>, Option<_>))| Item {
            patch: patch.clone(),
            displacements: displacements.as_ref().map(|moved| gather(moved, &patch.nodes)),
            values: fringe.as_ref().map_or(Values::None, |fringe| fringe.on(patch)),
            hidden: hidden.clone(),
            edges: skin.edges.as_ref().map(|(_, edges)| edges[number].clone()),
        };
        let mut items: Vec<Item> = skin.patches.iter().enumerate().map(item).collect();
        let moved = enclose(items.iter().filter_map(|item| item.displacements.as_deref().map(Vec::as_slice)));
        let lost = if moved.any_lost { items.iter_mut().map(hide_lost).sum() } else { 0 };
        let lost_note =
            (lost > 0).then(|| format!("{lost} faces or lines are not drawn: their nodes have no valid place"));
        Ok(Frame {
            state,
            recipe: recipe.clone(),
            origin: skin.origin,
            reach: [skin.extent, moved.corners],
            span: fringe.as_ref().and_then(Fringe::span),
            extremes: fringe.as_ref().and_then(|fringe| fringe.markers(displacements.as_deref())),
            lacks_values: items.iter().any(lacks_values),
            notes: lost_note.into_iter().collect(),
            items,
            mesh: mesh.clone(),
        })
    }
}

impl Skin {
    fn new(mesh: Arc<Mesh>) -> Self {
        let origin = middle(&mesh.nodes);
        let (adjacency, thin) = rayon::join(|| Adjacency::new(&mesh), || thin_patches(&mesh, origin));
        Self {
            mesh,
            origin,
            adjacency,
            thin,
            shown: Vec::new(),
            patches: Vec::new(),
            extent: [Vec3::ZERO; 2],
            edges: None,
        }
    }

    fn showing(mut self, shown: &[bool], wanted_edges: Option<Edges>) -> Self {
        if self.shown != shown {
            let mut solid_blocks = self.mesh.blocks().filter(|(block, _)| block.kind.has_volume());
            if self.shown.is_empty()
                || solid_blocks.any(|(_, elements)| self.shown[elements.clone()] != shown[elements])
            {
                let solids = solid_patches(&self.mesh, &self.adjacency, shown, false, self.origin);
                self.patches = solids.into_iter().chain(self.thin.clone()).map(|patch| (patch, None)).collect();
                self.extent =
                    enclose(self.patches.iter().map(|(patch, _)| bytemuck::cast_slice(&patch.positions))).corners;
            }
            for (patch, hidden) in self.patches.iter_mut().filter(|(patch, _)| !patch.kind.has_volume()) {
                *hidden = hidden_bits(&patch.elements, shown);
            }
            self.shown.clear();
            self.shown.extend(shown);
            self.edges = None;
        }
        if self.edges.as_ref().map(|(which, _)| *which) != wanted_edges {
            let patches: Vec<&Patch> = self.patches.iter().map(|(patch, _)| &**patch).collect();
            self.edges =
                wanted_edges.map(|which| (which, edges(&patches, shown, which).into_iter().map(Arc::new).collect()));
        }
        self
    }
}

/// The median of a sample of the nodes, which a few stray ones cannot drag away from the model.
fn middle(nodes: &[[f64; 3]]) -> DVec3 {
    DVec3::from(std::array::from_fn(|axis| {
        let sample = nodes.iter().step_by(nodes.len() / 251 + 1).map(|node| node[axis]);
        let mut sample: Vec<f64> = sample.filter(|place| place.is_finite()).collect();
        sample.sort_by(f64::total_cmp);
        sample.get(sample.len() / 2).copied().unwrap_or(0.0)
    }))
}

fn hidden_bits(elements: &[u32], shown: &[bool]) -> Option<Bits> {
    if !shown.contains(&false) {
        return None;
    }
    let word = |elements: &[u32]| {
        elements.iter().rev().fold(0, |word, &element| word << 1 | u32::from(!shown[element as usize]))
    };
    let bits: Vec<u32> = elements.par_chunks(32).with_min_len(1024).map(word).collect();
    bits.iter().any(|&word| word != 0).then(|| Arc::new(bits))
}

struct Enclosure {
    corners: [Vec3; 2],
    any_lost: bool,
}

/// A box around the origin and the finite vectors.
fn enclose<'a>(arrays: impl Iterator<Item = &'a [Vec3]>) -> Enclosure {
    let empty = || Enclosure { corners: [Vec3::ZERO; 2], any_lost: false };
    let join = |one: Enclosure, other: Enclosure| Enclosure {
        corners: [one.corners[0].min(other.corners[0]), one.corners[1].max(other.corners[1])],
        any_lost: one.any_lost | other.any_lost,
    };
    let around = |vector: &Vec3| match vector.is_finite() {
        true => Enclosure { corners: [*vector; 2], any_lost: false },
        false => Enclosure { any_lost: true, ..empty() },
    };
    let of_array = |vectors: &[Vec3]| {
        vectors.par_chunks(1 << 15).map(|vectors| vectors.iter().map(around).fold(empty(), join)).reduce(empty, join)
    };
    arrays.map(of_array).fold(empty(), join)
}

/// Hides what hangs on a node with no valid place, and counts it.
fn hide_lost(item: &mut Item) -> usize {
    let Some(displacements) = &item.displacements else { return 0 };
    let count = item.patch.corners.len();
    let mut bits = item.hidden.as_deref().cloned().unwrap_or_else(|| vec![0; count.div_ceil(32)]);
    let is_lost = |&primitive: &usize| {
        item.shows(primitive)
            && item.patch.corners[primitive].iter().any(|&vertex| displacements[vertex as usize].is_nan())
    };
    let lost = (0..count).filter(is_lost).inspect(|primitive| bits[primitive / 32] |= 1 << (primitive % 32)).count();
    item.hidden = Some(Arc::new(bits));
    lost
}

fn lacks_values(item: &Item) -> bool {
    let any_missing = |numbers: &[f32]| numbers.iter().fold(false, |any, number| any | !number.is_finite());
    let Some(numbers) = item.values.numbers().filter(|numbers| any_missing(numbers)) else { return false };
    (0..item.patch.corners.len()).filter(|&primitive| item.shows(primitive)).any(|primitive| match item.values {
        Values::PerVertex(_) => any_missing(&item.patch.corners[primitive].map(|vertex| numbers[vertex as usize])),
        Values::PerCorner(_) => any_missing(&numbers[4 * primitive..][..4]),
        _ => !numbers[primitive].is_finite(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Averaging;
    use crate::model::sample::{SampleState, brick, model, rows};
    use crate::model::{Field, Location, Precision, ValueType};
    use crate::scene::Settings;

    /// Three shells in a row, each its own part. In state 2 the third is eroded and all nodes have risen.
    fn strip() -> Arc<Model> {
        let mesh = brick([3, 1, 0], 3);
        let raised: Vec<f32> = mesh.nodes.iter().flat_map(|&[x, y, _]| [x as f32, y as f32, 2.0]).collect();
        let mut diverged = raised.clone();
        diverged[0] = 1e20;
        let state = |coordinates: Option<&[f32]>, alive| SampleState {
            coordinates: coordinates.map(|places| rows(places, 3)),
            values: vec![rows(&[1.0, 5.0, 9.0], 1)],
            alive,
        };
        let states =
            vec![state(None, None), state(Some(&raised), Some(vec![true, true, false])), state(Some(&diverged), None)];
        Arc::new(model(mesh, 3, vec![Field::new("f", Location::Element, ValueType::Scalar, Precision::Single)], states))
    }

    fn frames(edit: impl FnOnce(&mut Settings)) -> [Frame; 3] {
        let (model, mut settings) = (strip(), Settings::default());
        settings.fringe.field = Some("f".into());
        edit(&mut settings);
        let recipe = Arc::new(Recipe::new(&model, &settings).unwrap());
        let mut builder = Builder::new(model);
        [1, 2, 3].map(|state| builder.build(&recipe, state).unwrap())
    }

    #[test]
    fn an_eroded_shell_leaves_the_range_but_the_topology_is_kept() {
        let [first, second, _] = frames(|_| {});
        assert_eq!((first.span, second.span), (Some([1.0, 9.0]), Some([1.0, 5.0])));
        assert!(Arc::ptr_eq(&first.items[0].patch, &second.items[0].patch));
        assert!(second.items[0].shows(1) && !second.items[0].shows(2));
        let max = &second.extremes.as_ref().unwrap()[1];
        assert_eq!(max.owner, "shell 102");
        assert_eq!(max.anchor.unwrap().displacement, DVec3::new(0.0, 0.0, 2.0));
    }

    #[test]
    fn the_span_is_averaged_over_visible_parts_but_the_extremes_are_not_averaged() {
        let [frame, ..] = frames(|settings| {
            settings.fringe.averaging = Averaging::Difference;
            settings.parts.hidden.insert(10);
        });
        assert_eq!(frame.span, Some([0.0, 4.0]));
        assert_eq!(frame.extremes.unwrap().map(|marker| marker.value), [5.0, 9.0]);
        assert!(!frame.lacks_values, "only hidden elements lack a value");
    }

    #[test]
    fn a_lost_node_costs_its_elements_and_a_note() {
        let [_, _, diverged] = frames(|_| {});
        assert!(!diverged.items[0].shows(0) && diverged.items[0].shows(1));
        assert_eq!(diverged.reach[1], [Vec3::ZERO, Vec3::new(0.0, 0.0, 2.0)]);
        assert_eq!(diverged.notes.len(), 1);
    }
}
