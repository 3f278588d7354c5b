//! The points that are probed, and the course that is plotted along.

use fringeview_analysis::spatial::{Stretch, values_at};
use fringeview_model::{Progress, Result};
use fringeview_view::{Anchor, COURSE_COLOUR, Frame, Marker, Role};
use glam::DVec3;

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::charts::place_words;
use crate::context::{MovingPoint, StateContext};

/// The course is wider than a glyph by so many 32nds.
const WIDENING: u8 = 40;

pub(super) fn add_to(frame: &mut Frame, context: &StateContext, progress: &Progress) -> Result<()> {
    let (recipe, run) = (context.recipe, &context.recipe.run);
    let mut values = vec![f64::NAN; recipe.points.len()];
    if let Some(query) = recipe
        .query
        .as_ref()
        .filter(|query| !values.is_empty() && !query.field().is_of_parts())
    {
        let selected = query.selected(&recipe.selection, context.state)?;
        values = values_at(query, &selected, &recipe.points, &run.locators, progress)?;
    }
    let marker = |(&point, value): (&DVec3, f64)| Marker {
        value,
        owner: place_words(point * frame.length_unit.factor),
        entity: None,
        anchor: Some(Anchor {
            undeformed: point,
            displacement: DVec3::ZERO,
            reach: 0.0,
            part: None,
        }),
        true_place: Some(point),
    };
    frame.points = recipe.points.iter().zip(values).map(marker).collect();
    match recipe
        .course
        .as_ref()
        .map(|course| course.stretches(&run.model, context.selected))
    {
        Some(Ok(stretches)) => {
            let lines: Vec<LoosePrimitive> = stretches
                .iter()
                .map(|stretch| line(context, stretch))
                .collect();
            frame
                .items
                .extend(ItemStyle::lines(Role::Glyph, Colouring::OwnColour).items(&lines));
        }
        Some(Err(fault)) => frame.notes.push(fault.to_string()),
        None => {}
    }
    Ok(())
}

fn line(context: &StateContext, stretch: &Stretch) -> LoosePrimitive {
    let positions = stretch.blend(context.mesh, |node| context.node(node).position.into());
    let displacements = stretch.blend(context.mesh, |node| context.node(node).displacement.into());
    let [from, to] = [0, 1].map(|end| MovingPoint {
        position: positions[end].as_vec3(),
        displacement: displacements[end].as_vec3(),
        value: 0.0,
    });
    LoosePrimitive {
        widening: WIDENING,
        ..LoosePrimitive::line(
            from,
            to,
            context.mesh,
            stretch.element as usize,
            COURSE_COLOUR,
        )
    }
}
