//! Finds the nodes or the elements that the user selects. Only what is drawn can be selected.

mod connected;
mod highlight;
mod inside;

use std::collections::BTreeSet;
use std::sync::Arc;

use fringeview_analysis::{Evaluator, nodes_of};
use fringeview_model::{Entity, EntitySet, Error, Location, Mesh, Progress, Result};
use fringeview_view::{Hit, MeshFacts, Outline, Pose, Settings, Span};
use glam::Mat3;
pub use highlight::Highlight;

use crate::cache::BuiltFrame;
use crate::context::StateContext;
use crate::fringe::Fringe;
use crate::motion::{Displacements, follow};
use crate::tools::hide_cut_elements;

#[derive(Clone)]
pub enum Wanted {
    One(Entity),
    /// Whatever has its centre inside, in a view that is twice `half_height` pixels high.
    Inside {
        outline: Outline,
        half_height: f32,
        goes_through: bool,
    },
    /// The faces that can be reached from the hit without a turn of more than so many degrees.
    Surface(Hit, f64),
    /// Whatever has a value of the fringe in the span.
    Values(Span),
    Listed(EntitySet),
    /// All that is connected to these through nodes.
    Attached(Arc<Chosen>),
    /// These, and the elements that touch them.
    Neighbours(Arc<Chosen>),
    /// Indices of parts.
    Parts(BTreeSet<usize>),
    All,
}

/// What a new selection does to the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Combine {
    #[default]
    Replace,
    Add,
    Subtract,
    /// Whatever is wanted is selected if it was not, and the reverse.
    Toggle,
}

/// Some nodes, or some elements, of one mesh.
#[derive(Clone)]
pub struct Chosen {
    pub are_nodes: bool,
    pub count: usize,
    pub facts: Arc<MeshFacts>,
    flags: Vec<bool>,
    mesh: Arc<Mesh>,
}

impl Chosen {
    pub fn set(&self) -> EntitySet {
        if self.are_nodes {
            EntitySet::of_nodes(&self.facts.ids, &self.flags)
        } else {
            self.element_set()
        }
    }

    /// Nodes stand for the elements that use them.
    pub fn element_set(&self) -> EntitySet {
        EntitySet::of_elements(&self.facts.ids, &self.elements())
    }

    /// Returns the first so many.
    pub fn entities(&self, most: usize) -> Vec<Entity> {
        let (ids, flagged) = (
            &self.facts.ids,
            (0..self.flags.len()).filter(|&index| self.flags[index]),
        );
        flagged
            .take(most)
            .map(|index| {
                if self.are_nodes {
                    ids.node(index)
                } else {
                    ids.element(index)
                }
            })
            .collect()
    }

    /// Returns the indices of the parts that it touches.
    pub fn parts(&self) -> BTreeSet<usize> {
        let (flags, mut parts) = (self.elements(), Vec::new());
        for (block, elements) in self.mesh.blocks() {
            let flagged = flags[elements]
                .iter()
                .enumerate()
                .filter(|(_, flag)| **flag);
            parts.extend(flagged.map(|(index, _)| block.parts.get(index)));
        }
        parts.dedup();
        parts.into_iter().collect()
    }

    /// A selection of another kind or mesh is replaced.
    pub fn combined(mut self, before: Option<&Self>, how: Combine) -> Self {
        let before = before.filter(|before| {
            before.are_nodes == self.are_nodes && Arc::ptr_eq(&before.facts, &self.facts)
        });
        for (index, flag) in self.flags.iter_mut().enumerate() {
            let was_set = before.is_some_and(|before| before.flags[index]);
            *flag = match how {
                Combine::Replace => *flag,
                Combine::Add => was_set || *flag,
                Combine::Subtract => was_set && !*flag,
                Combine::Toggle => was_set != *flag,
            };
        }
        self.count = count(&self.flags);
        self
    }

    fn elements(&self) -> Vec<bool> {
        if self.are_nodes {
            connected::elements_at(&self.mesh, &self.flags)
        } else {
            self.flags.clone()
        }
    }

    fn nodes(&self) -> Vec<bool> {
        if self.are_nodes {
            self.flags.clone()
        } else {
            nodes_of(&self.mesh, &self.flags)
        }
    }
}

fn count(flags: &[bool]) -> usize {
    flags.iter().filter(|&&flag| flag).count()
}

/// A flag for each node, or for each element.
enum Found {
    Nodes(Vec<bool>),
    Elements(Vec<bool>),
}

/// It may read files, so it is for a task.
pub fn choose(
    built: &BuiltFrame,
    settings: &Settings,
    wanted: &Wanted,
    are_nodes: bool,
    progress: &Progress,
) -> Result<Chosen> {
    let BuiltFrame { frame, recipe } = built;
    let (model, state) = (&recipe.run.model, frame.state);
    let selected = recipe.selection.in_state(model, state)?;
    let mesh = &selected.mesh;
    let mut evaluator = Evaluator::default();
    let needs_values = recipe.threshold.is_some() || matches!(wanted, Wanted::Values(_));
    let query = recipe.query.as_ref().filter(|_| needs_values);
    let fringe = query
        .map(|query| Fringe::read(&mut evaluator, query, &selected, progress))
        .transpose()?;
    let mut displacements = None;
    if recipe.cutting.is_some()
        || matches!(
            wanted,
            Wanted::Inside {
                goes_through: true,
                ..
            }
        )
    {
        displacements = recipe
            .motion
            .displacements(model, state, mesh)?
            .map(|moved| {
                if recipe.follow.is_empty() {
                    return moved;
                }
                let mut all = moved.into_list();
                // The frame has said so if the nodes cannot be followed.
                let _ = follow(&recipe.follow, mesh, &mut all);
                Displacements::Listed(Arc::new(all))
            });
    }
    let pose = Pose::new(frame, settings);
    let context = StateContext {
        recipe,
        state,
        mesh,
        selected: &selected,
        origin: frame.origin,
        size: frame.size(),
        displacements: displacements.as_ref(),
        cutting_scale: pose.scale as f32,
        turn: Mat3::IDENTITY,
        fringe: fringe.as_ref(),
    };
    let shown = drawn_elements(&context, &pose);
    let found = find(&context, &pose, settings, wanted, are_nodes, &shown)?;
    let both = |one: Vec<bool>, other: &[bool]| -> Vec<bool> {
        one.iter()
            .zip(other)
            .map(|(one, other)| one & other)
            .collect()
    };
    let flags = match (found, are_nodes) {
        (Found::Nodes(nodes), true) => both(nodes, &nodes_of(mesh, &shown)),
        (Found::Nodes(nodes), false) => both(connected::elements_at(mesh, &nodes), &shown),
        (Found::Elements(elements), true) => nodes_of(mesh, &both(elements, &shown)),
        (Found::Elements(elements), false) => both(elements, &shown),
    };
    model.check_files()?;
    Ok(Chosen {
        are_nodes,
        count: count(&flags),
        facts: frame.mesh.clone(),
        flags,
        mesh: mesh.clone(),
    })
}

/// An element that a plane cuts is drawn, wherever its centre is.
fn drawn_elements(context: &StateContext, pose: &Pose) -> Vec<bool> {
    let mut shown = context.selected.elements().into_owned();
    if let (Some(fringe), Some(limits)) = (context.fringe, context.recipe.threshold) {
        fringe.hide_outside(limits, &mut shown);
    }
    match context.recipe.section_mode() {
        None => return shown,
        Some(fringeview_view::SectionMode::Slice) => shown.fill(false),
        Some(_) => hide_cut_elements(context, &mut shown),
    }
    let cut = pose
        .frame
        .items
        .iter()
        .filter(|item| item.role == fringeview_view::Role::Section);
    for &element in cut.flat_map(|item| &item.patch.elements) {
        shown[element as usize] = true;
    }
    shown
}

fn find(
    context: &StateContext,
    pose: &Pose,
    settings: &Settings,
    wanted: &Wanted,
    are_nodes: bool,
    shown: &[bool],
) -> Result<Found> {
    let (mesh, ids) = (context.mesh, &pose.frame.mesh.ids);
    let only =
        |index: Option<usize>, count: usize| (0..count).map(|other| Some(other) == index).collect();
    Ok(match wanted {
        Wanted::One(node) if node.is_node() => {
            Found::Nodes(only(ids.find(*node), mesh.nodes.len()))
        }
        Wanted::One(element) => Found::Elements(only(ids.find(*element), shown.len())),
        Wanted::Inside {
            outline,
            half_height,
            goes_through,
        } => {
            let search = inside::Search {
                context,
                pose,
                settings,
                outline,
                half_height: *half_height,
            };
            let flags = if *goes_through {
                search.right_through(are_nodes)
            } else {
                search.visible(are_nodes)
            };
            if are_nodes {
                Found::Nodes(flags)
            } else {
                Found::Elements(flags)
            }
        }
        Wanted::Surface(hit, angle) => {
            let (nodes, elements) = connected::surface(mesh, pose, hit, *angle);
            if are_nodes {
                Found::Nodes(nodes)
            } else {
                Found::Elements(elements)
            }
        }
        Wanted::Values([low, high]) => {
            let fringe = context
                .fringe
                .ok_or_else(|| Error::request("there is no fringe to select by"))?;
            if are_nodes && fringe.unaveraged.location == Location::Node {
                Found::Nodes(
                    fringe
                        .unaveraged
                        .values
                        .iter()
                        .map(|value| (*low as f32..=*high as f32).contains(value))
                        .collect(),
                )
            } else {
                let mut elements = shown.to_vec();
                fringe.hide_outside([*low, *high], &mut elements);
                Found::Elements(elements)
            }
        }
        Wanted::Listed(set) if set.has_nodes() => Found::Nodes(set.node_flags(ids)),
        Wanted::Listed(set) => Found::Elements(set.element_flags(ids)),
        Wanted::Attached(seeds) | Wanted::Neighbours(seeds)
            if !Arc::ptr_eq(&seeds.facts, &pose.frame.mesh) =>
        {
            return Err(Error::request(
                "the mesh has changed since the selection was made",
            ));
        }
        Wanted::Attached(seeds) => Found::Nodes(connected::attached(mesh, shown, &seeds.nodes())),
        Wanted::Neighbours(seeds) => Found::Elements(connected::elements_at(mesh, &seeds.nodes())),
        Wanted::Parts(parts) => Found::Elements(
            (0..shown.len())
                .map(|element| parts.contains(&mesh.element(element).part()))
                .collect(),
        ),
        Wanted::All => Found::Elements(shown.to_vec()),
    })
}
