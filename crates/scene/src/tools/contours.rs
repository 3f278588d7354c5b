//! Section faces and iso-surfaces.
//!
//! Both are the contour where a number at the nodes passes through zero: the depth behind a plane,
//! or the fringe less its level.

use fringeview_analysis::{Averaging, Crossing, Evaluator, Piece, Primitive, Tag, contour, fan};
use fringeview_model::{ElementKind, Progress, Result};
use fringeview_view::{Frame, Item, Role, SectionMode, Sections};
use glam::Vec3;
use rayon::prelude::*;

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::context::{MovingPoint, StateContext};
use crate::first_look::SAME_PLACE;
use crate::fringe::Fringe;
use crate::quantities::{Dimension, query_description};
use crate::skin::Skin;

const PIECES_PER_TASK: usize = 1 << 10;
const NODES_PER_TASK: usize = 1 << 14;

/// Hides the elements whose centres the planes remove.
pub(crate) fn hide_cut_elements(context: &StateContext, shown: &mut [bool]) {
    let keeps = context.keeping();
    context.keep_centres(context.cutting_scale, shown, |centre, _| keeps(centre));
}

pub(super) fn sections(
    context: &StateContext,
    sections: &Sections,
    skin: &Skin,
    shown: &[bool],
) -> Vec<Item> {
    if sections.mode == SectionMode::Elements {
        return Vec::new();
    }
    let (colouring, value) = (Colouring::of_fringe(context), |element, node| {
        context.fringed(element, node)
    });
    // Shells and beams are cut by the shaders, unless the slice is all that is drawn.
    let wanted = (sections.mode != SectionMode::Slice).then(|| skin.in_solids());
    let mut items = Vec::new();
    for plane in sections.stacked(skin.bounds) {
        let equation = plane.equation(context.origin);
        let depth = |place: Vec3| equation.dot(place.extend(1.0));
        let depths = context.of_places(context.cutting_scale, wanted, f32::NAN, depth);
        for kind in ElementKind::ALL {
            if kind.has_volume() || sections.mode == SectionMode::Slice {
                let style = contour_style(Role::Section, kind, colouring);
                items.extend(contour_items(context, style, shown, &depths, None, value));
            }
        }
    }
    items
}

/// Adds surfaces in solids, and lines on shells. Values on elements are averaged first. Returns
/// whether they lie inside the skin; in a model that is flat or one cell thick, they lie on it.
pub(super) fn add_iso_surfaces(
    frame: &mut Frame,
    context: &StateContext,
    skin: &Skin,
    shown: &[bool],
    progress: &Progress,
) -> Result<bool> {
    let (recipe, mut evaluator) = (context.recipe, Evaluator::default());
    if recipe.iso_levels.is_empty() {
        return Ok(false);
    }
    let other = match &recipe.iso_query {
        Some(query) => Some(Fringe::read(
            &mut evaluator,
            query,
            context.selected,
            progress,
        )?),
        None => None,
    };
    let Some(of_levels) = other.as_ref().or(context.fringe) else {
        return Ok(false);
    };
    let is_shown = |kind: &ElementKind| {
        context
            .mesh
            .blocks()
            .any(|(block, elements)| block.kind == *kind && shown[elements].contains(&true))
    };
    let kinds: Vec<ElementKind> = ElementKind::ALL.into_iter().filter(is_shown).collect();
    let thin_axis = skin.thin_axis();
    let is_inside = thin_axis.is_none() && kinds.iter().any(|kind| kind.has_volume());
    for kind in kinds {
        let values = of_levels.at_nodes(kind, shown);
        // Across a surface, the steps of unaveraged values would only be noise.
        let colours = context
            .fringe
            .filter(|_| other.is_some())
            .map(|fringe| fringe.at_nodes(kind, shown));
        let mut style = contour_style(
            Role::Iso,
            kind,
            match (&other, &colours) {
                _ if !is_inside => Colouring::Ink,
                (None, _) => Colouring::ByFirstValue,
                (_, None) => Colouring::ByPart,
                (_, Some(_)) => Colouring::ByEachValue,
            },
        );
        let rims_across = thin_axis.filter(|_| kind.has_volume());
        if rims_across.is_some() {
            style.primitive = Primitive::Line;
        }
        for &level in &recipe.iso_levels {
            let heights: Vec<f32> = values
                .par_iter()
                .with_min_len(NODES_PER_TASK)
                .map(|value| value - level as f32)
                .collect();
            let value = |_, node: u32| {
                colours
                    .as_ref()
                    .map_or(level as f32, |colours| colours[node as usize])
            };
            frame.items.extend(contour_items(
                context,
                style,
                shown,
                &heights,
                rims_across,
                value,
            ));
        }
    }
    if let Some(query) = &recipe.iso_query {
        let unit = Dimension::of_query(query, context.state).conversion(&recipe.units);
        let levels: Vec<String> = recipe
            .iso_levels
            .iter()
            .map(|&level| unit.text(level, 4))
            .collect();
        let averaged = if Averaging::applies_to(query.field()) {
            ", nodal mean"
        } else {
            ""
        };
        frame.captions.push(format!(
            "{}{averaged} = {}",
            query_description(query),
            levels.join(", ")
        ));
    }
    Ok(is_inside)
}

/// A contour has one dimension less than the elements that it passes through.
fn contour_style(role: Role, kind: ElementKind, colouring: Colouring) -> ItemStyle {
    let primitive = match kind {
        ElementKind::Solid | ElementKind::ThickShell => Primitive::Face,
        ElementKind::Shell => Primitive::Line,
        ElementKind::Beam | ElementKind::Point => Primitive::Point,
    };
    ItemStyle {
        role,
        kind,
        primitive,
        colouring,
    }
}

#[derive(Clone, Copy)]
struct ContourVertex {
    point: MovingPoint,
    nearest_node: u32,
}

/// `value` gives the fringe at a node of an element. With `rims_across`, a surface is drawn by its
/// rims alone: on the two faces of a mesh that is one cell thick along that axis.
fn contour_items(
    context: &StateContext,
    style: ItemStyle,
    shown: &[bool],
    levels: &[f32],
    rims_across: Option<usize>,
    value: impl Fn(usize, u32) -> f32 + Sync,
) -> Vec<Item> {
    let add_piece = |(mut primitives, mut ring): (Vec<_>, Vec<_>), piece: &Piece| {
        let element = piece.element;
        let part = context.mesh.element(element).part();
        let vertex = |crossing: &Crossing| {
            let ([from, to], share) = (crossing.nodes, crossing.share);
            let (first, last) = (value(element, from), value(element, to));
            let mut point = context.node(from) * (1.0 - share) + context.node(to) * share;
            point.value = first + share * (last - first);
            ContourVertex {
                point,
                nearest_node: if share < 0.5 { from } else { to },
            }
        };
        ring.clear();
        ring.extend(piece.points.iter().map(vertex));
        let emit = &mut |vertices: [ContourVertex; 4], sides| {
            primitives.push(LoosePrimitive {
                corners: vertices.map(|vertex| vertex.point),
                nodes: Some(vertices.map(|vertex| vertex.nearest_node)),
                // Mesh lines would only clutter an iso-surface.
                tag: Tag::new(part, if style.role == Role::Iso { 0 } else { sides }),
                element,
                colour: [0; 3],
                widening: 0,
            });
        };
        if let Some(axis) = rims_across {
            let is_level = |crossing: &Crossing, like: u32| {
                let depth = |node: u32| {
                    context.mesh.nodes[node as usize][axis]
                        - context.mesh.nodes[like as usize][axis]
                };
                crossing
                    .nodes
                    .iter()
                    .all(|&node| depth(node).abs() <= SAME_PLACE * context.size)
            };
            for (from, to) in (0..ring.len()).map(|from| (from, (from + 1) % ring.len())) {
                if [from, to]
                    .iter()
                    .all(|&end| is_level(&piece.points[end], piece.points[from].nodes[0]))
                {
                    emit([ring[from], ring[to], ring[to], ring[to]], 0);
                }
            }
            return (primitives, ring);
        }
        match ring[..] {
            [only] => emit([only; 4], 0),
            [from, to] => emit([from, to, to, to], 0),
            _ => fan(&ring, emit),
        }
        (primitives, ring)
    };
    let pieces = contour(context.mesh, style.kind, shown, levels);
    let of_some = |pieces: &[Piece]| pieces.iter().fold(Default::default(), &add_piece).0;
    let primitives: Vec<Vec<_>> = pieces.par_chunks(PIECES_PER_TASK).map(of_some).collect();
    style.items_of(&primitives.iter().flatten().collect::<Vec<_>>())
}
