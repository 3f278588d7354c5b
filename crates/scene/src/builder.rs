//! Builds frames, keeping from one to the next whatever does not depend on the state.

use std::sync::Arc;

use fringeview_analysis::{Component, Entity, Layer, Pick, Primitive, scalar, shown_elements};
use fringeview_model::{Members, Mesh, Progress, Result};
use glam::{Mat3, Vec3};
use rayon::prelude::*;

use super::frame::{Frame, Item, Marker, Role, Values, diagonal};
use super::fringe::{Fringe, Source};
use super::gather::gather;
use super::motion::{Displacements, follow};
use super::recipe::Recipe;
use super::skin::{Skin, enclose};
use super::stage::Stage;
use super::tools::SectionMode;
use super::{contours, cracks, glyphs};

#[derive(Default)]
pub struct Builder {
    skin: Option<Skin>,
    source: Source,
}

impl Recipe {
    fn members<'a>(&self, mesh: &'a Mesh) -> Option<&'a Members> {
        mesh.groups
            .iter()
            .find(|group| Some(&group.name) == self.group.as_ref())
            .map(|group| &group.members)
    }

    /// A flag for each element: alive, in a shown part, and in the group if that has elements.
    pub(super) fn counted_elements(&self, state: usize, mesh: &Mesh) -> Result<Vec<bool>> {
        let mut counted =
            shown_elements(mesh, Some(&self.parts), self.run.model.alive(state, mesh)?);
        if let Some(members) = self
            .members(mesh)
            .filter(|members| !members.elements.is_empty())
        {
            let others = std::mem::replace(&mut counted, vec![false; mesh.element_count()]);
            let inside = members
                .elements
                .iter()
                .map(|&element| element as usize)
                .filter(|&element| element < others.len());
            inside.for_each(|element| counted[element] = others[element]);
        }
        Ok(counted)
    }

    /// Whether a tool needs displacements beyond the skin's.
    fn visits_many_nodes(&self) -> bool {
        let has_glyphs = self.arrows.is_some() || self.directions.is_some() || self.group.is_some();
        has_glyphs
            || self.sections.is_some()
            || self.cracks.is_some()
            || !self.iso_levels.is_empty()
            || !self.follow.is_empty()
    }

    fn section_mode(&self) -> Option<SectionMode> {
        self.sections.as_ref().map(|(sections, _)| sections.mode)
    }
}

impl Builder {
    /// Only an envelope takes long enough to report `progress`.
    pub fn build(
        &mut self,
        recipe: &Arc<Recipe>,
        state: usize,
        progress: &Progress,
    ) -> Result<Frame> {
        let (model, mesh) = (&*recipe.run.model, recipe.run.model.mesh(state)?);
        let mut shown = recipe.counted_elements(state, &mesh)?;
        let known = self
            .skin
            .take()
            .filter(|skin| Arc::ptr_eq(&skin.mesh, &mesh));
        let depends_on_values =
            recipe.threshold.is_some() || recipe.section_mode() == Some(SectionMode::Elements);
        let prepare_skin = || {
            let mut skin = known.unwrap_or_else(|| Skin::new(mesh.clone()));
            if !depends_on_values {
                skin.show(&shown, recipe);
            }
            skin
        };
        let source = &mut self.source;
        let read = || -> Result<_> {
            // Moved, so that the fringe can outlive this closure.
            let source = source;
            Ok((
                Fringe::read(source, (recipe, state, &mesh), &shown, progress)?,
                recipe.motion.displacements(model, state, &mesh)?,
            ))
        };
        let (skin, read) = rayon::join(prepare_skin, read);
        let skin = self.skin.insert(skin);
        let (fringe, displacements) = read?;

        let mut notes = Vec::from_iter(fringe.as_ref().and_then(Fringe::note));
        let mut followed = Ok(Mat3::IDENTITY);
        let displacements = displacements.map(|moved| {
            if !recipe.visits_many_nodes() {
                return moved;
            }
            let mut all = moved.into_list();
            if !recipe.follow.is_empty() {
                followed = follow(&recipe.follow, &mesh, &mut all);
            }
            Displacements::Listed(all)
        });
        if !skin.placeless.is_empty() {
            skin.placeless
                .iter()
                .for_each(|&element| shown[element] = false);
            notes.push(format!(
                "{} elements are not drawn: their nodes have no valid place",
                skin.placeless.len()
            ));
        }
        let size = diagonal(skin.bounds);
        let automatic_scale = recipe.motion.automatic_scale(model, state, &mesh, size)?;
        let stage = &Stage {
            recipe,
            state,
            mesh: &mesh,
            origin: skin.origin,
            size,
            displacements: displacements.as_ref(),
            cutting_scale: recipe
                .cutting_scale(state)
                .map_or(1.0, |scale| scale * automatic_scale) as f32,
            turn: followed
                .map_err(|reason| notes.push(reason))
                .unwrap_or_default(),
            fringe: fringe.as_ref(),
        };
        if let Some((fringe, limits)) = stage.fringe.zip(recipe.threshold) {
            fringe.hide_outside(limits, &mut shown);
        }
        if recipe.section_mode() == Some(SectionMode::Elements) {
            contours::hide_cut_elements(stage, &mut shown);
        }
        if depends_on_values {
            skin.show(&shown, recipe);
        }

        let drawn = if recipe.section_mode() == Some(SectionMode::Slice) {
            &[]
        } else {
            &skin.items[..]
        };
        let mut frame = Frame {
            state,
            recipe: recipe.clone(),
            mesh: mesh.clone(),
            origin: skin.origin,
            bounds: skin.bounds,
            items: dress(stage, drawn)?,
            reach: [skin.extent, [Vec3::ZERO; 2]],
            automatic_scale,
            part_offsets: if recipe.exploded {
                skin.part_offsets(model.parts().len())
            } else {
                Arc::default()
            },
            span: stage.fringe.and_then(Fringe::span),
            extremes: stage.fringe.and_then(|fringe| fringe.markers(stage)),
            marked: recipe
                .marked
                .iter()
                .filter_map(|&entity| Some((entity, mark(stage, entity, &shown)?)))
                .collect(),
            lacks_values: false,
            cracks: None,
            captions: Vec::new(),
            notes,
        };
        if recipe.outline {
            frame
                .items
                .extend(skin.outline(recipe.counted_elements(0, &mesh)?));
        }
        add_tools(&mut frame, stage, &shown)?;
        finish(&mut frame);
        model.check_files()?;
        Ok(frame)
    }
}

/// The skin with this state's displacements, values and radii.
fn dress(stage: &Stage, skin: &[Item]) -> Result<Vec<Item>> {
    let model = &stage.recipe.run.model;
    let radius_field = model
        .summary
        .radius_field
        .as_deref()
        .and_then(|name| model.find_field(name).ok());
    let mut radii: Option<Vec<f32>> = match radius_field.filter(|_| {
        skin.iter()
            .any(|item| item.patch.primitive == Primitive::Point)
    }) {
        Some(field) => Some(scalar(
            &model.fields()[field],
            &model.data(field, stage.state, stage.mesh)?,
            Pick::meaningful(Component::Stored(0), Layer::Max),
        )),
        None => None,
    };
    for (block, elements) in stage
        .mesh
        .blocks()
        .filter(|(block, _)| block.radius_share != 1.0)
    {
        radii
            .iter_mut()
            .flat_map(|radii| &mut radii[elements.clone()])
            .for_each(|radius| *radius *= block.radius_share);
    }
    let dressed = |item: &Item| Item {
        displacements: stage.displacements.map(|moved| moved.of(&item.patch.nodes)),
        values: stage
            .fringe
            .map_or(Values::None, |fringe| fringe.on(&item.patch)),
        radii: radii
            .as_ref()
            .filter(|_| item.patch.primitive == Primitive::Point)
            .map(|radii| gather(radii, &item.patch.elements)),
        ..item.clone()
    };
    Ok(skin.iter().map(dressed).collect())
}

fn mark(stage: &Stage, entity: Entity, shown: &[bool]) -> Option<Marker> {
    let anchor = stage.anchor(&entity.nodes(stage.mesh)?, || entity.part(stage.mesh));
    let is_shown = entity.is_node() || shown[entity.find(stage.mesh)?];
    let value = stage
        .fringe
        .map_or(f64::NAN, |fringe| fringe.value_of(entity));
    is_shown.then(|| Marker {
        value,
        owner: entity.to_string(),
        anchor: Some(anchor),
    })
}

fn add_tools(frame: &mut Frame, stage: &Stage, shown: &[bool]) -> Result<()> {
    let (recipe, items) = (stage.recipe, &mut frame.items);
    if let Some((sections, _)) = &recipe.sections {
        items.extend(contours::sections(stage, sections, shown));
    }
    items.extend(contours::iso_surfaces(stage, shown));
    if let Some(wanted) = &recipe.cracks {
        let (lines, tally) = cracks::on_items(stage, wanted, shown, items)?;
        items.extend(lines);
        frame.cracks = Some(tally);
    }
    let arrows = recipe
        .arrows
        .map(|field| glyphs::arrows(stage, field, items))
        .transpose()?;
    let directions = recipe
        .directions
        .map(|field| glyphs::directions(stage, field, items))
        .transpose()?;
    for (lines, caption) in arrows.into_iter().chain(directions) {
        items.extend(lines);
        frame.captions.push(caption);
    }
    match (recipe.members(stage.mesh), &recipe.group) {
        (Some(members), _) => items.extend(glyphs::dots(stage, &members.nodes)),
        (None, Some(name)) => frame
            .notes
            .push(format!("this state has no group \"{name}\"")),
        (None, None) => {}
    }
    Ok(())
}

/// Measures the items, and deals with what cannot be drawn.
fn finish(frame: &mut Frame) {
    let extra = frame
        .items
        .iter()
        .filter(|item| item.role != Role::Skin)
        .map(|item| bytemuck::cast_slice(&item.patch.positions));
    let placed = enclose(extra.chain([&frame.reach[0][..]]));
    let moved = enclose(
        frame
            .items
            .iter()
            .filter_map(|item| item.displacements.as_deref().map(Vec::as_slice)),
    );
    frame.reach = [placed.corners, moved.corners];
    let lost: usize = frame
        .items
        .iter_mut()
        .filter(|_| moved.any_lost)
        .map(hide_lost)
        .sum();
    if lost > 0 {
        frame.notes.push(format!(
            "{lost} faces or lines are not drawn: their nodes have no valid place"
        ));
    }
    frame.lacks_values = frame.items.iter().any(lacks_values);
}

/// Hides what hangs on a node with no valid place, and counts it.
fn hide_lost(item: &mut Item) -> usize {
    let count = item.patch.corners.len();
    let mut bits = item
        .hidden
        .as_deref()
        .cloned()
        .unwrap_or_else(|| vec![0; count.div_ceil(32)]);
    let is_lost = |&primitive: &usize| {
        item.shows(primitive)
            && item.patch.corners[primitive]
                .iter()
                .any(|&vertex| item.displacement(vertex as usize).is_nan())
    };
    let lost = (0..count)
        .filter(is_lost)
        .inspect(|primitive| bits[primitive / 32] |= 1 << (primitive % 32))
        .count();
    item.hidden = Some(Arc::new(bits));
    lost
}

fn lacks_values(item: &Item) -> bool {
    let has_missing = item
        .values
        .numbers()
        .is_some_and(|numbers| numbers.par_chunks(1 << 16).any(any_missing));
    let is_grey = |primitive| {
        (0..4).any(|corner| {
            item.value(primitive, corner)
                .is_some_and(|value| !value.is_finite())
        })
    };
    has_missing
        && (0..item.patch.corners.len())
            .any(|primitive| item.shows(primitive) && is_grey(primitive))
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn any_missing(numbers: &[f32]) -> bool {
    numbers
        .iter()
        .fold(0, |any, number| any | u32::from(!number.is_finite()))
        != 0
}
