//! Builds frames, keeping from one to the next whatever the change leaves as it was.
//!
//! The skin is brought up to date and displaced while the state's values are read. Then it takes
//! its share of those, and each tool adds its items.

use std::sync::Arc;

use fringeview_analysis::{
    Component, Layer, Primitive, ScalarChoice, nearest_state, parts_with_values, scalar,
};
use fringeview_model::{Entity, Progress, Result};
use fringeview_view::{
    Cut, Frame, Item, MotionFacts, Quantity, Reach, Role, SectionMode, Settings, Span, Values,
    diagonal,
};
use glam::{DVec3, Mat3};
use rayon::prelude::*;

use crate::amplitude::Amplitude;
use crate::captions::{add_what_is_kept, state_words};
use crate::clock::axis_value;
use crate::context::StateContext;
use crate::deck_words::section_sizes;
use crate::first_look::enclosed_clouds;
use crate::gather::gather;
use crate::kept::{KeptState, counterpart};
use crate::recipe::Recipe;
use crate::runs::{Run, Runs};
use crate::skin::Skin;
use crate::spans::CycleSpan;
use crate::{emptiness, finish, markers, tools};

/// All that one frame is made from.
#[derive(Clone, PartialEq)]
pub struct FrameRequest {
    pub recipe: Arc<Recipe>,
    pub state: usize,
    /// The entities that are pinned or measured. They are no part of the recipe, since they change
    /// no array.
    pub marked: Vec<Entity>,
}

impl FrameRequest {
    pub fn of_view(runs: &Runs, settings: &Settings) -> Result<Self> {
        Ok(Self {
            recipe: Arc::new(Recipe::of_view(runs, settings)?),
            state: settings.state,
            marked: settings.marked(),
        })
    }

    pub fn new(run: &Run, settings: &Settings, state: usize) -> Result<Self> {
        Ok(Self {
            recipe: Arc::new(Recipe::new(run, settings)?),
            state,
            marked: settings.marked(),
        })
    }
}

#[derive(Default)]
pub struct Builder {
    skin: Option<Skin>,
    /// The state that was last asked for, and the one that was last built ahead.
    kept: [KeptState; 2],
    cycle_span: CycleSpan,
    ghost: Option<Box<Builder>>,
    /// A ghost's positions are measured from the origin of the frame that it joins.
    origin: Option<DVec3>,
}

/// A state that has been read, with what is drawn of it.
struct ReadState<'a> {
    context: &'a StateContext<'a>,
    skin: &'a mut Skin,
    /// The items of this state's last frame, as far as they still hold.
    kept_items: &'a [Item],
    /// A flag for each element: whether it counts, and no threshold or section hides it.
    shown: &'a [bool],
    automatic_scale: f64,
    cycle_span: Option<Span>,
    cut: Option<Cut>,
    notes: Vec<String>,
}

impl Builder {
    /// Only an envelope takes long enough to report `progress`.
    pub fn build(&mut self, request: &FrameRequest, progress: &Progress) -> Result<Frame> {
        self.recall(request);
        self.build_in_first(request, progress)
    }

    /// As [`Self::build`], but it does not displace what was read for that.
    pub(crate) fn build_ahead(
        &mut self,
        request: &FrameRequest,
        progress: &Progress,
    ) -> Result<Frame> {
        self.kept.swap(0, 1);
        let frame = self.build_in_first(request, progress);
        self.kept.swap(0, 1);
        frame
    }

    fn recall(&mut self, request: &FrameRequest) {
        let is_there = |kept: &KeptState| kept.is_of(&request.recipe, request.state);
        if !is_there(&self.kept[0]) && is_there(&self.kept[1]) {
            self.kept.swap(0, 1);
        }
    }

    fn build_in_first(&mut self, request: &FrameRequest, progress: &Progress) -> Result<Frame> {
        // From inside the pool, each of the many short parallel steps starts without waking a
        // thread.
        let mut frame = rayon::scope(|_| {
            self.read(request, true, progress, |state| {
                assemble(state, &request.marked, progress)
            })
        })?;
        self.kept[0].items.clone_from(&frame.items);
        match &request.recipe.ghost {
            Some(ghost) => self.add_ghost(&mut frame, &request.recipe, ghost, progress)?,
            None => self.ghost = None,
        }
        Ok(frame)
    }

    fn add_ghost(
        &mut self,
        frame: &mut Frame,
        recipe: &Recipe,
        ghost: &Arc<Recipe>,
        progress: &Progress,
    ) -> Result<()> {
        let state = nearest_state(&recipe.run.model, frame.state, &ghost.run.model);
        let builder = self.ghost.get_or_insert_default();
        builder.origin = Some(frame.origin);
        let other = builder.build(
            &FrameRequest {
                recipe: ghost.clone(),
                state,
                marked: Vec::new(),
            },
            progress,
        )?;
        // Each run magnifies its modes by a factor of its own.
        let factor = (other.motion.automatic_scale / frame.motion.automatic_scale) as f32;
        let is_shape = |item: &Item| matches!(item.role, Role::Skin | Role::Section);
        for mut item in other.items.into_iter().filter(is_shape) {
            if let Some(moved) = item.displacements.as_mut().filter(|_| factor != 1.0) {
                *moved = Arc::new(moved.iter().map(|&offset| factor * offset).collect());
                item.moves = None;
            }
            frame.items.push(Item {
                role: Role::Ghost,
                values: Values::Ink,
                ..item
            });
        }
        let time = axis_value(&ghost.run.model, state, &recipe.units);
        frame
            .captions
            .push(format!("ghost: {} ({time})", ghost.run.facts.name));
        finish::finish(frame);
        Ok(())
    }

    /// Gives a frame of the same recipe and state other markers. The two share all their arrays.
    pub(crate) fn mark_anew(
        &mut self,
        frame: &Frame,
        request: &FrameRequest,
        is_ahead: bool,
        progress: &Progress,
    ) -> Result<Frame> {
        if is_ahead {
            self.kept.swap(0, 1);
        } else {
            self.recall(request);
        }
        let marked = self.read(request, false, progress, |state| {
            Ok(Frame {
                marked: markers::of_entities(
                    state.context,
                    &request.marked,
                    state.shown,
                    frame.fringe.as_ref(),
                )?,
                ..frame.clone()
            })
        });
        if is_ahead {
            self.kept.swap(0, 1);
        }
        marked
    }

    fn read(
        &mut self,
        request: &FrameRequest,
        updates_skin: bool,
        progress: &Progress,
        make: impl FnOnce(ReadState) -> Result<Frame>,
    ) -> Result<Frame> {
        let (recipe, state) = (&*request.recipe, request.state);
        let model = &*recipe.run.model;
        let kept = &mut self.kept[0];
        kept.turn_to(&request.recipe, state);
        let selected = kept.selected(recipe, state)?;
        let mesh = &selected.mesh;
        let mut shown = selected.elements();

        let skin_awaits_values =
            recipe.threshold.is_some() || recipe.section_mode() == Some(SectionMode::Elements);
        let known_skin = self.skin.take().filter(|skin| {
            Arc::ptr_eq(&skin.mesh, mesh) && self.origin.is_none_or(|origin| origin == skin.origin)
        });
        if known_skin.is_none() {
            Skin::check_room(mesh, model.path())?;
        }
        let origin = self.origin;
        let (values, motion, items) = (&mut kept.values, &mut kept.motion, &mut kept.items);
        let prepare_skin = || {
            let (skin, moved) = rayon::join(
                || {
                    let mut skin = known_skin
                        .unwrap_or_else(|| Skin::new(mesh.clone(), origin, recipe.split_parts));
                    if updates_skin && !skin_awaits_values {
                        skin.show(&shown, recipe);
                    }
                    skin
                },
                || motion.displacements(recipe, state, mesh),
            );
            if let Ok((Some(displacements), _)) = &moved
                && items.is_empty()
                && updates_skin
                && !skin_awaits_values
                && !recipe.replaces_the_skin
            {
                *items = skin
                    .items
                    .par_iter()
                    .map(|item| finish::displaced(item, displacements))
                    .collect();
            }
            (skin, moved)
        };
        let ((skin, moved), fringe) =
            rayon::join(prepare_skin, || values.fringe(recipe, &selected, progress));
        let skin = self.skin.insert(skin);
        let (fringe, (displacements, turn)) = (fringe?, moved?);
        let mut notes: Vec<String> = fringe
            .iter()
            .flat_map(|fringe| fringe.unaveraged.notes())
            .collect();
        if !skin.placeless.is_empty() {
            for &element in &skin.placeless {
                shown.to_mut()[element] = false;
            }
            let count = skin.placeless.len();
            notes.push(format!(
                "{count} elements are not drawn: their nodes have no valid place"
            ));
        }
        let turn = turn.unwrap_or_else(|reason| {
            notes.push(reason);
            Mat3::IDENTITY
        });
        let size = diagonal(skin.bounds);
        let amplitude = Amplitude::of(recipe.motion, model, state, mesh, size)?;
        let automatic_scale = amplitude.scale;
        notes.extend(amplitude.note);
        let cycle_span = match &recipe.query {
            Some(query) => self.cycle_span.of(query, &selected, progress)?,
            None => None,
        };
        let cut = recipe.cutting.as_ref().map(|cutting| {
            let swing = if recipe.motion.swings(model, state) {
                cutting.phase.to_radians().cos()
            } else {
                1.0
            };
            Cut {
                sections: cutting.sections.clone(),
                scale: cutting.scale * swing * automatic_scale,
            }
        });
        let context = &StateContext {
            recipe,
            state,
            mesh,
            selected: &selected,
            origin: skin.origin,
            size,
            displacements: displacements.as_ref(),
            cutting_scale: cut.as_ref().map_or(1.0, |cut| cut.scale as f32),
            turn,
            fringe: fringe.as_ref(),
        };
        if let (Some(fringe), Some(limits)) = (&fringe, recipe.threshold) {
            fringe.hide_outside(limits, shown.to_mut());
        }
        if recipe.section_mode() == Some(SectionMode::Elements) {
            tools::hide_cut_elements(context, shown.to_mut());
        }
        if updates_skin && skin_awaits_values {
            skin.show(&shown, recipe);
        }
        let frame = make(ReadState {
            context,
            skin,
            kept_items: &kept.items,
            shown: &shown,
            automatic_scale,
            cycle_span,
            cut,
            notes,
        })?;
        model.check_files()?;
        Ok(frame)
    }
}

fn assemble(read: ReadState, marked: &[Entity], progress: &Progress) -> Result<Frame> {
    let ReadState {
        context,
        skin,
        shown,
        ..
    } = read;
    let (recipe, state) = (context.recipe, context.state);
    let model = &*recipe.run.model;
    let drawn_skin = if recipe.replaces_the_skin && recipe.walls.is_empty() {
        &[]
    } else {
        &skin.items[..]
    };
    let fringe = recipe
        .query
        .as_ref()
        .map(|query| crate::fringe::facts(query, state, &recipe.units));
    let mut frame = Frame {
        state,
        run: recipe.run.facts.clone(),
        mesh: skin.facts.clone(),
        origin: skin.origin,
        bounds: skin.bounds,
        items: in_this_state(context, drawn_skin, read.kept_items)?,
        reach: Reach::default(),
        motion: MotionFacts {
            deforms: recipe.deforms(),
            automatic_scale: read.automatic_scale,
            swings: recipe.motion.swings(model, state),
            cycles: recipe.cycles(state),
        },
        part_offsets: if recipe.exploded {
            skin.part_offsets(model.parts().len())
        } else {
            Arc::default()
        },
        edges: recipe.edges,

        cut: read.cut,
        span: read.cycle_span.or_else(|| context.fringe?.span()),
        extremes: fringe
            .as_ref()
            .and_then(|facts| markers::of_extremes(context, skin, facts)),
        marked: markers::of_entities(context, marked, shown, fringe.as_ref())?,
        points: Vec::new(),
        measure_note: recipe.motion.measure_note(model, state),
        measure_turn: recipe.axes.turn_in(model, state, context.mesh)?,
        fringe,
        lacks_values: false,
        cracks: None,
        state_words: state_words(model, state, &recipe.units),
        length_unit: recipe.units.of(Quantity::Length),
        blanked_count: 0,
        parts_to_reveal: Default::default(),
        captions: Vec::new(),
        notes: read.notes,
    };
    if let Some(fringe) = context.fringe.filter(|_| !recipe.exploded) {
        crate::boundaries::uncover_solids(&mut frame.items, skin, fringe, shown);
    }
    if recipe.outline {
        let whole = recipe
            .selection
            .in_state_of_mesh(model, 0, skin.mesh.clone())?;
        frame.items.extend(skin.outline(&whole.elements()));
    }
    tools::add_to(&mut frame, context, skin, shown, progress)?;
    add_what_is_kept(&mut frame, context);
    match context.fringe {
        Some(fringe) if fringe.extremes.is_none() => {
            frame.parts_to_reveal = parts_with_values(&fringe.unaveraged);
            frame
                .parts_to_reveal
                .retain(|&part| !recipe.selection.has_part(part));
        }
        Some(_) => {
            let mut clouds = enclosed_clouds(model, context.mesh);
            clouds.retain(|&part| recipe.selection.has_part(part));
            if !clouds.is_empty() && !has_values_on_faces(&frame) {
                frame.parts_to_reveal = clouds;
            }
        }
        None => {}
    }
    finish::finish(&mut frame);
    let explanation = emptiness::explain(&frame, context, shown)?;
    frame.notes.extend(explanation);
    Ok(frame)
}

fn has_values_on_faces(frame: &Frame) -> bool {
    let faces = frame
        .items
        .iter()
        .filter(|item| item.patch.primitive == Primitive::Face);
    faces.flat_map(Item::shown_values).any(f32::is_finite)
}

/// Gives the skin this state's displacements, values and radii.
fn in_this_state(context: &StateContext, skin: &[Item], kept: &[Item]) -> Result<Vec<Item>> {
    let is_points = |item: &Item| item.patch.primitive == Primitive::Point;
    let radii = if skin.iter().any(is_points) {
        radii(context)?
    } else {
        None
    };
    let is_true_to_size = context
        .recipe
        .shaping
        .is_some_and(|shaping| shaping.has_true_thickness);
    let beam_radii = is_true_to_size
        .then(|| {
            section_sizes(&context.recipe.run.model, |section| {
                Some(section.diameter? / 2.0)
            })
        })
        .flatten();
    let radii_of = |item: &Item| match item.patch.primitive {
        Primitive::Point => Some(gather(radii.as_ref()?, &item.patch.elements)),
        Primitive::Line => {
            let of_parts = beam_radii.as_ref()?;
            let radius = |&element: &u32| of_parts[context.mesh.element(element as usize).part()];
            Some(Arc::new(item.patch.elements.iter().map(radius).collect()))
        }
        Primitive::Face => None,
    };
    let in_state = |item: &Item| {
        let known = counterpart(kept, item);
        let address = |item: &Item| item.hidden.as_ref().map(Arc::as_ptr);
        let moved = known.and_then(|known| known.displacements.clone());
        Item {
            displacements: moved.or_else(|| Some(context.displacements?.of(&item.patch.nodes))),
            moves: known
                .filter(|known| address(known) == address(item))
                .and_then(|known| known.moves.clone()),
            values: match known {
                Some(known) if known.values.numbers().is_some() => known.values.clone(),
                _ => context
                    .fringe
                    .map_or(Values::None, |fringe| fringe.on(&item.patch)),
            },
            radii: radii_of(item),
            ..item.clone()
        }
    };
    Ok(skin.par_iter().map(in_state).collect())
}

/// Returns the radius at which each element is drawn, if the model has a field for that.
fn radii(context: &StateContext) -> Result<Option<Vec<f32>>> {
    let model = &context.recipe.run.model;
    let name = model.summary.radius_field.as_deref();
    let Some(field) = name.and_then(|name| model.find_field(name).ok()) else {
        return Ok(None);
    };
    let data = model.data(field, context.state, context.mesh)?;
    let choice = ScalarChoice::meaningful(Component::Stored(0), Layer::Max);
    let mut radii: Vec<f32> = scalar(&model.fields()[field], &data, choice);
    for (block, elements) in context
        .mesh
        .blocks()
        .filter(|(block, _)| block.radius_share != 1.0)
    {
        for radius in &mut radii[elements] {
            *radius *= block.radius_share;
        }
    }
    Ok(Some(radii))
}
