//! What needs the normals of the drawn skin: smooth shading, and shells at their thickness.

use std::sync::Arc;

use fringeview_analysis::{
    Component, Edge, Edges, Layer, Primitive, SIDE_CORNERS, ScalarChoice, Tag, corner_normals,
    edges, scalar,
};
use fringeview_model::{ElementKind, Location, Result};
use fringeview_view::{Frame, Item, Role, Values};
use glam::Vec3;

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::context::{MovingPoint, StateContext};
use crate::deck_words::section_sizes;
use crate::recipe::Shaping;

/// The sides of a rim that run along the shell. No other face has just these.
const RIM_SIDES: u8 = 0b0101;

pub(super) fn apply(
    frame: &mut Frame,
    context: &StateContext,
    shaping: Shaping,
    shown: &[bool],
) -> Result<()> {
    let swing = if frame.motion.swings {
        shaping.phase.to_radians().cos()
    } else {
        1.0
    };
    let scale = (shaping.scale * swing * frame.motion.automatic_scale) as f32;
    let thickness = shaping
        .has_true_thickness
        .then(|| Thickness::read(context, shaping.thickness))
        .transpose()?;
    for mut item in std::mem::take(&mut frame.items) {
        let is_faces = item.role == Role::Skin && item.patch.primitive == Primitive::Face;
        let normals = || {
            corner_normals(
                &item.patch,
                |vertex| item.displaced(vertex, scale),
                |face| item.shows(face),
            )
        };
        match &thickness {
            Some(thickness) if is_faces && item.patch.kind == ElementKind::Shell => {
                frame
                    .items
                    .extend(thickened(&item, &normals(), thickness, shown));
                continue;
            }
            _ if is_faces && shaping.is_smooth => {
                let packed = |normal: Vec3| {
                    (127.0 * normal)
                        .round()
                        .extend(0.0)
                        .to_array()
                        .map(|part| part as i8)
                };
                item.normals = Some(Arc::new(
                    normals().into_iter().map(|face| face.map(packed)).collect(),
                ));
            }
            _ => {}
        }
        frame.items.push(item);
    }
    Ok(())
}

struct Thickness<'a> {
    context: &'a StateContext<'a>,
    location: Location,
    /// It is empty where the results have no thickness.
    values: Vec<f32>,
    /// The input deck's thickness of each part stands in for a missing one.
    of_parts: Option<Vec<f32>>,
}

impl<'a> Thickness<'a> {
    /// The undeformed mesh has no results, and takes the first state's.
    fn read(context: &'a StateContext, field: Option<usize>) -> Result<Self> {
        let model = &context.recipe.run.model;
        let mut thickness = Self {
            context,
            location: Location::Element,
            values: Vec::new(),
            of_parts: section_sizes(model, |section| section.thickness),
        };
        if let Some(index) = field {
            let state = context.state.max(model.state_count().min(1));
            let (field, data) = (
                &model.fields()[index],
                model.data(index, state, context.mesh)?,
            );
            let choice = ScalarChoice::meaningful(Component::Stored(0), Layer::Max);
            (thickness.location, thickness.values) = (field.location, scalar(field, &data, choice));
        }
        Ok(thickness)
    }

    /// It is 0 where it is not known.
    fn at(&self, element: usize, node: u32) -> f32 {
        let index = match self.location {
            Location::Node => node as usize,
            Location::Element | Location::Part => element,
            Location::ElementNode => {
                let element = self.context.mesh.element(element);
                let place = element.cell().nodes.iter().position(|&known| known == node);
                element.element_nodes().start + place.unwrap_or(0)
            }
        };
        let stored = self
            .values
            .get(index)
            .copied()
            .filter(|&stored| stored > 0.0);
        let of_part = || Some(self.of_parts.as_ref()?[self.context.mesh.element(element).part()]);
        stored.or_else(of_part).unwrap_or(0.0).max(0.0)
    }
}

/// Returns a face on each side of each shell, and a rim along its free and feature edges.
fn thickened(
    item: &Item,
    normals: &[[Vec3; 4]],
    thickness: &Thickness,
    shown: &[bool],
) -> Vec<Item> {
    let patch = &item.patch;
    let face_of = |face: usize, corners: [(usize, f32); 4], sides: u8| {
        let element = patch.elements[face] as usize;
        let nodes = corners.map(|(corner, _)| patch.nodes[patch.corners[face][corner] as usize]);
        let point = |place: usize| {
            let (corner, side) = corners[place];
            let mut point = MovingPoint::of_vertex(item, patch.corners[face][corner]);
            point.position +=
                0.5 * side * thickness.at(element, nodes[place]) * normals[face][corner];
            point.value = item.value(face, corner).unwrap_or(0.0);
            point
        };
        let tag = Tag::new(patch.tags[face].part(), sides);
        LoosePrimitive {
            corners: [0, 1, 2, 3].map(point),
            nodes: Some(nodes),
            tag,
            element,
            colour: [0; 3],
            widening: 0,
        }
    };
    let mut faces = Vec::new();
    for face in (0..patch.corners.len()).filter(|&face| item.shows(face)) {
        for side in [1.0, -1.0] {
            faces.push(face_of(
                face,
                [0, 1, 2, 3].map(|corner| (corner, side)),
                patch.tags[face].sides(),
            ));
        }
    }
    for edge in edges(&[patch], shown, Edges::Feature).concat() {
        let [from, to] = SIDE_CORNERS[edge as usize % 8];
        faces.push(face_of(
            edge as usize / 8,
            [(from, 1.0), (to, 1.0), (to, -1.0), (from, -1.0)],
            RIM_SIDES,
        ));
    }
    let colouring = if matches!(item.values, Values::None) {
        Colouring::ByPart
    } else {
        Colouring::ByEachValue
    };
    let style = ItemStyle {
        role: Role::Skin,
        kind: patch.kind,
        primitive: Primitive::Face,
        colouring,
    };
    let mut items = style.items(&faces);
    for thick in items.iter_mut().filter(|_| item.edges.is_some()) {
        let rims = (0..)
            .zip(thick.patch.tags.iter())
            .filter(|(_, tag)| tag.sides() == RIM_SIDES);
        thick.edges = Some(Arc::new(
            rims.flat_map(|(face, _): (Edge, _)| [8 * face, 8 * face + 2])
                .collect(),
        ));
    }
    items
}
