//! Section faces and iso-surfaces.
//!
//! Both are the contour where a number at the nodes passes through zero: the depth behind a plane,
//! or the fringe less its level.

use fringeview_analysis::{Crossing, Primitive, Tag, contour, fan};
use fringeview_model::ElementKind;
use fringeview_view::{Item, Role, SectionMode, Sections};
use rayon::prelude::*;

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::context::{MovingPoint, StateContext};

const ELEMENTS_PER_TASK: usize = 1 << 12;
const NODES_PER_TASK: usize = 1 << 14;

/// Hides the elements whose centres the planes remove.
pub(crate) fn hide_cut_elements(context: &StateContext, shown: &mut [bool]) {
    let flags = shown
        .par_iter_mut()
        .enumerate()
        .with_min_len(ELEMENTS_PER_TASK);
    flags.for_each(|(element, shown)| *shown = *shown && context.keeps(context.centre(element)));
}

pub(super) fn sections(context: &StateContext, sections: &Sections, shown: &[bool]) -> Vec<Item> {
    if sections.mode == SectionMode::Elements {
        return Vec::new();
    }
    let colouring = match context.fringe {
        None => Colouring::ByPart,
        Some(fringe) if fringe.varies_in_elements() => Colouring::ByEachValue,
        Some(_) => Colouring::ByFirstValue,
    };
    let value = |element, node| {
        context
            .fringe
            .map_or(0.0, |fringe| fringe.at(element, node))
    };
    let mut items = Vec::new();
    for plane in &sections.planes {
        let equation = plane.equation(context.origin);
        let depth = |node| {
            equation.dot(
                context
                    .node(node)
                    .at_scale(context.cutting_scale)
                    .extend(1.0),
            )
        };
        let nodes = (0..context.mesh.nodes.len() as u32).into_par_iter();
        let depths: Vec<f32> = nodes.with_min_len(NODES_PER_TASK).map(depth).collect();
        for kind in ElementKind::ALL {
            if kind.has_volume() || sections.mode == SectionMode::Slice {
                let style = contour_style(Role::Section, kind, colouring);
                items.extend(contour_items(context, style, shown, &depths, value));
            }
        }
    }
    items
}

/// Returns surfaces in solids, and lines on shells. Values on elements are averaged first.
pub(super) fn iso_surfaces(context: &StateContext, shown: &[bool]) -> Vec<Item> {
    let levels = &context.recipe.iso_levels;
    let Some(fringe) = context.fringe.filter(|_| !levels.is_empty()) else {
        return Vec::new();
    };
    let mut items = Vec::new();
    for kind in ElementKind::ALL {
        if !context.mesh.blocks().any(|(block, _)| block.kind == kind) {
            continue;
        }
        let values = fringe.at_nodes(kind, shown);
        let style = contour_style(Role::Iso, kind, Colouring::ByFirstValue);
        for &level in levels {
            let heights: Vec<f32> = values.iter().map(|value| value - level as f32).collect();
            items.extend(contour_items(context, style, shown, &heights, |_, _| {
                level as f32
            }));
        }
    }
    items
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

/// `value` gives the fringe at a node of an element.
fn contour_items(
    context: &StateContext,
    style: ItemStyle,
    shown: &[bool],
    levels: &[f32],
    value: impl Fn(usize, u32) -> f32,
) -> Vec<Item> {
    let mut primitives = Vec::new();
    for piece in contour(context.mesh, style.kind, shown, levels) {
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
        let ring: Vec<ContourVertex> = piece.points.iter().map(vertex).collect();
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
        match ring[..] {
            [only] => emit([only; 4], 0),
            [from, to] => emit([from, to, to, to], 0),
            _ => fan(&ring, emit),
        }
    }
    style.items(&primitives)
}
