//! Section faces and iso-surfaces, as items.

use fringeview_analysis::{Crossing, Primitive, Tag, contour, fan};
use fringeview_model::ElementKind;
use rayon::prelude::*;

use super::frame::{Item, Role};
use super::stage::{Mark, Paint, Site, Stage, sketch};
use super::tools::{SectionMode, Sections};

/// Hides the elements whose centres the planes remove.
pub(super) fn hide_cut_elements(stage: &Stage, shown: &mut [bool]) {
    shown
        .par_iter_mut()
        .enumerate()
        .with_min_len(1 << 12)
        .for_each(|(element, shown)| *shown = *shown && stage.keeps(stage.centre(element)));
}

pub(super) fn sections(stage: &Stage, sections: &Sections, shown: &[bool]) -> Vec<Item> {
    let paint = stage.fringe.map_or(Paint::ByPart, |fringe| {
        if fringe.varies_in_elements() {
            Paint::EachValue
        } else {
            Paint::OneValue
        }
    });
    let mut items = Vec::new();
    for plane in sections
        .planes
        .iter()
        .filter(|_| sections.mode != SectionMode::Elements)
    {
        let equation = plane.equation(stage.origin);
        let depth = |node| equation.dot(stage.node(node).at_scale(stage.cutting_scale).extend(1.0));
        let depths: Vec<f32> = (0..stage.mesh.nodes.len() as u32)
            .into_par_iter()
            .with_min_len(1 << 14)
            .map(depth)
            .collect();
        for kind in ElementKind::ALL
            .into_iter()
            .filter(|kind| kind.has_volume() || sections.mode == SectionMode::Slice)
        {
            let value = |element, node| stage.fringe.map_or(0.0, |fringe| fringe.at(element, node));
            items.extend(through(
                stage,
                (Role::Section, kind, paint),
                shown,
                &depths,
                value,
            ));
        }
    }
    items
}

/// Surfaces in solids, and lines on shells. Values on elements are averaged first.
pub(super) fn iso_surfaces(stage: &Stage, shown: &[bool]) -> Vec<Item> {
    let Some(fringe) = stage.fringe.filter(|_| !stage.recipe.iso_levels.is_empty()) else {
        return Vec::new();
    };
    let mut items = Vec::new();
    for kind in ElementKind::ALL
        .into_iter()
        .filter(|&kind| stage.mesh.blocks().any(|(block, _)| block.kind == kind))
    {
        let values = fringe.at_nodes(kind, shown);
        for &level in &stage.recipe.iso_levels {
            let heights: Vec<f32> = values.iter().map(|value| value - level as f32).collect();
            items.extend(through(
                stage,
                (Role::Iso, kind, Paint::OneValue),
                shown,
                &heights,
                |_, _| level as f32,
            ));
        }
    }
    items
}

fn through(
    stage: &Stage,
    (role, kind, paint): (Role, ElementKind, Paint),
    shown: &[bool],
    levels: &[f32],
    value: impl Fn(usize, u32) -> f32,
) -> Vec<Item> {
    let mut marks = Vec::new();
    for piece in contour(stage.mesh, kind, shown, levels) {
        let (element, part) = (piece.element, stage.mesh.element(piece.element).part());
        let site = |&Crossing {
                        nodes: [from, to],
                        share,
                    }: &Crossing| {
            let (first, last) = (value(element, from), value(element, to));
            Site {
                value: first + share * (last - first),
                ..stage.node(from) * (1.0 - share) + stage.node(to) * share
            }
        };
        let sites: Vec<Site> = piece.points.iter().map(site).collect();
        // Mesh lines would only clutter an iso-surface.
        let emit = &mut |sites, sides| {
            marks.push(Mark {
                sites,
                tag: Tag::new(part, if role == Role::Iso { 0 } else { sides }),
                element,
                colour: [0; 3],
            })
        };
        match sites[..] {
            [only] => emit([only; 4], 0),
            [from, to] => emit([from, to, to, to], 0),
            _ => fan(&sites, emit),
        }
    }
    let primitive = match kind {
        ElementKind::Solid | ElementKind::ThickShell => Primitive::Face,
        ElementKind::Shell => Primitive::Line,
        ElementKind::Beam | ElementKind::Point => Primitive::Point,
    };
    sketch(&marks, (role, kind, primitive), paint)
}
