//! The i, j and k surfaces of structured blocks.

use fringeview_analysis::{Primitive, Tag, fan};
use fringeview_model::{ElementKind, Result};
use fringeview_view::{Item, Role};

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::context::{MovingPoint, StateContext};

pub(super) fn grid_surfaces(context: &StateContext, shown: &[bool]) -> Result<Vec<Item>> {
    let (mut faces, mut lines, mesh) = (Vec::new(), Vec::new(), context.mesh);
    for surface in &context.recipe.grid_surfaces {
        for side in surface
            .sides(&context.recipe.run.model, mesh)?
            .into_iter()
            .filter(|side| shown[side.element as usize])
        {
            let element = side.element as usize;
            let primitive = |nodes: [u32; 4], sides| LoosePrimitive {
                corners: nodes.map(|node| MovingPoint {
                    value: context.fringed(element, node),
                    ..context.node(node)
                }),
                nodes: Some(nodes),
                tag: Tag::new(mesh.element(element).part(), sides),
                element,
                colour: [0; 3],
                widening: 0,
            };
            match side.nodes(mesh)[..] {
                [from, to] => lines.push(primitive([from, to, to, to], 0)),
                ref ring => fan(ring, &mut |nodes, sides| {
                    faces.push(primitive(nodes, sides))
                }),
            }
        }
    }
    let of_lines = ItemStyle::lines(Role::Grid, Colouring::of_fringe(context));
    let of_faces = ItemStyle {
        kind: ElementKind::Solid,
        primitive: Primitive::Face,
        ..of_lines
    };
    Ok([of_faces.items(&faces), of_lines.items(&lines)].concat())
}
