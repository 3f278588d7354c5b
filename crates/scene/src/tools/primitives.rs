//! Turns the loose primitives that a tool makes into items. They share no vertices, which costs
//! memory and spares bookkeeping.

use std::sync::Arc;

use fringeview_analysis::{MOST_PRIMITIVES, Patch, Primitive, Tag};
use fringeview_model::{ElementKind, Mesh};
use fringeview_view::{Item, Rgb, Role, Values};

use crate::context::{MovingPoint, StateContext};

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
        primitives
            .chunks(MOST_PRIMITIVES)
            .map(|chunk| self.item(chunk))
            .collect()
    }

    fn item(self, primitives: &[LoosePrimitive]) -> Item {
        let count: u32 = match self.primitive {
            Primitive::Face => 4,
            Primitive::Line => 2,
            Primitive::Point => 1,
        };
        let vertices = || {
            primitives
                .iter()
                .flat_map(|loose| &loose.corners[..count as usize])
        };
        let corners_of =
            |primitive: u32| [0, 1, 2, 3].map(|corner| count * primitive + corner.min(count - 1));
        let nodes = primitives.iter().filter_map(|loose| loose.nodes.as_ref());
        let patch = Patch {
            kind: self.kind,
            primitive: self.primitive,
            nodes: nodes
                .flat_map(|nodes| &nodes[..count as usize])
                .copied()
                .collect(),
            positions: Arc::new(vertices().map(|vertex| vertex.position.into()).collect()),
            corners: Arc::new((0..primitives.len() as u32).map(corners_of).collect()),
            tags: Arc::new(primitives.iter().map(|loose| loose.tag).collect()),
            elements: primitives
                .iter()
                .map(|loose| loose.element as u32)
                .collect(),
        };
        let values = match self.colouring {
            Colouring::ByPart => Values::None,
            Colouring::ByFirstValue => {
                let values = primitives.iter().map(|loose| loose.corners[0].value);
                Values::PerPrimitive(Arc::new(values.collect()))
            }
            Colouring::ByEachValue => {
                Values::PerVertex(Arc::new(vertices().map(|vertex| vertex.value).collect()))
            }
            Colouring::OwnColour => {
                let packed = |loose: &LoosePrimitive| {
                    let [red, green, blue] = loose.colour;
                    [red, green, blue, loose.widening]
                };
                Values::Colours(Arc::new(primitives.iter().map(packed).collect()))
            }
            Colouring::Ink => Values::Ink,
        };
        Item {
            values,
            displacements: Some(Arc::new(
                vertices().map(|vertex| vertex.displacement).collect(),
            )),
            ..Item::plain(self.role, Arc::new(patch))
        }
    }
}
