//! Turns the loose primitives that a tool makes into items. They share no vertices, which costs
//! memory and spares bookkeeping.

use std::sync::Arc;

use fringeview_analysis::{Clusters, MOST_PRIMITIVES, Patch, Primitive, Tag};
use fringeview_model::{ElementKind, Mesh};
use fringeview_view::{Item, Rgb, Role, Values};
use glam::Vec3;
use rayon::prelude::*;

use crate::context::{MovingPoint, StateContext};

const PER_TASK: usize = 1 << 13;

/// A face, a line or a point. One with fewer than four corners repeats its last.
pub(super) struct LoosePrimitive {
    pub corners: [MovingPoint; 4],
    /// The node nearest to each corner, if the primitive can be picked.
    pub nodes: Option<[u32; 4]>,
    pub tag: Tag,
    pub element: usize,
    pub colour: Rgb,
    /// A line of its own colour is wider by so many 32nds.
    pub widening: u8,
}

impl LoosePrimitive {
    pub fn line(
        from: MovingPoint,
        to: MovingPoint,
        mesh: &Mesh,
        element: usize,
        colour: Rgb,
    ) -> Self {
        Self {
            corners: [from, to, to, to],
            nodes: None,
            tag: Tag::new(mesh.element(element).part(), 0),
            element,
            colour,
            widening: 0,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Colouring {
    ByPart,
    ByFirstValue,
    ByEachValue,
    OwnColour,
    Ink,
}

impl Colouring {
    pub fn of_fringe(context: &StateContext) -> Self {
        match context.fringe {
            None => Self::ByPart,
            Some(fringe) if fringe.varies_in_elements() => Self::ByEachValue,
            Some(_) => Self::ByFirstValue,
        }
    }
}

/// What all the primitives of some items have in common.
#[derive(Clone, Copy)]
pub(super) struct ItemStyle {
    pub role: Role,
    pub kind: ElementKind,
    pub primitive: Primitive,
    pub colouring: Colouring,
}

impl ItemStyle {
    pub fn lines(role: Role, colouring: Colouring) -> Self {
        Self {
            role,
            kind: ElementKind::Beam,
            primitive: Primitive::Line,
            colouring,
        }
    }

    pub fn items(self, primitives: &[LoosePrimitive]) -> Vec<Item> {
        self.items_of(&Vec::from_iter(primitives))
    }

    pub fn items_of(self, primitives: &[&LoosePrimitive]) -> Vec<Item> {
        primitives
            .chunks(MOST_PRIMITIVES)
            .map(|chunk| self.item(chunk))
            .collect()
    }

    fn item(self, primitives: &[&LoosePrimitive]) -> Item {
        let count: usize = match self.primitive {
            Primitive::Face => 4,
            Primitive::Line => 2,
            Primitive::Point => 1,
        };
        let each = || primitives.par_iter().with_min_len(PER_TASK);
        // Each vertex is a primitive and one of its corners.
        let vertices = || {
            let numbers = (0..count * primitives.len())
                .into_par_iter()
                .with_min_len(PER_TASK);
            numbers.map(|vertex| (primitives[vertex >> count.ilog2()], vertex & (count - 1)))
        };
        let points = || vertices().map(|(loose, corner)| loose.corners[corner]);
        let corners_of = |primitive: usize| {
            [0, 1, 2, 3].map(|corner| (count * primitive + corner.min(count - 1)) as u32)
        };
        let corners: Vec<[u32; 4]> = (0..primitives.len()).map(corners_of).collect();
        let positions: Vec<Vec3> = points().map(|point| point.position).collect();
        let elements: Vec<u32> = each().map(|loose| loose.element as u32).collect();
        let patch = Patch {
            kind: self.kind,
            primitive: self.primitive,
            nodes: match primitives[0].nodes {
                Some(_) => vertices()
                    .map(|(loose, corner)| loose.nodes.unwrap_or_default()[corner])
                    .collect(),
                None => Vec::new(),
            },
            clusters: Clusters::new(&positions, &corners, &elements),
            positions: Arc::new(bytemuck::cast_vec(positions)),
            corners: Arc::new(corners),
            tags: Arc::new(each().map(|loose| loose.tag).collect()),
            elements,
        };
        let values = match self.colouring {
            Colouring::ByPart => Values::None,
            Colouring::ByFirstValue => Values::PerPrimitive(Arc::new(
                each().map(|loose| loose.corners[0].value).collect(),
            )),
            Colouring::ByEachValue => {
                Values::PerVertex(Arc::new(points().map(|point| point.value).collect()))
            }
            Colouring::OwnColour => {
                let packed = |loose: &&LoosePrimitive| {
                    let [red, green, blue] = loose.colour;
                    [red, green, blue, loose.widening]
                };
                Values::Colours(Arc::new(each().map(packed).collect()))
            }
            Colouring::Ink => Values::Ink,
        };
        Item {
            values,
            displacements: Some(Arc::new(points().map(|point| point.displacement).collect())),
            ..Item::plain(self.role, Arc::new(patch))
        }
    }
}
