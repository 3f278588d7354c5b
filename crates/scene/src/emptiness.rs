//! Says why a picture shows nothing, or why its fringe or its iso-surfaces are missing.

use fringeview_analysis::why_no_values;
use fringeview_model::Result;
use fringeview_view::{CLIP_SLACK, Frame, Item, Role, SectionMode};

use crate::context::{MovingPoint, StateContext};

/// `shown` has a flag for each element: whether it counts, and no threshold or section hides it.
pub(crate) fn explain(
    frame: &Frame,
    context: &StateContext,
    shown: &[bool],
) -> Result<Option<String>> {
    let has_drawn = |roles: &[Role]| {
        let mut items = frame.items.iter().filter(|item| roles.contains(&item.role));
        items.any(|item| is_drawn(item, context))
    };
    let is_empty = !has_drawn(&[Role::Skin, Role::Section, Role::Iso, Role::Grid]);
    if is_empty && let Some(cause) = why_nothing_is_selected(context) {
        return Ok(Some(format!("nothing to draw: {cause}")));
    }
    if let (Some(query), Some(fringe)) = (&context.recipe.query, context.fringe)
        && fringe.extremes.is_none()
    {
        let cause = why_no_values(query, &fringe.unaveraged)?;
        return Ok(Some(format!(
            "{} has no values here: {cause}",
            query.field().name
        )));
    }
    let extent = match (
        context.fringe.and_then(|fringe| fringe.extremes),
        &frame.fringe,
    ) {
        (Some(found), Some(facts)) if context.recipe.iso_query.is_none() => {
            let [low, high] = [found.min, found.max].map(|end| facts.unit.text(end.value, 4));
            format!("; they run from {low} to {high}")
        }
        _ => String::new(),
    };
    let has_threshold = context.recipe.threshold.is_some() && !shown.contains(&true);
    let cause = match context.recipe.section_mode() {
        _ if !is_empty => {
            let lacks_iso = !context.recipe.iso_levels.is_empty() && !has_drawn(&[Role::Iso]);
            return Ok(lacks_iso.then(|| {
                format!("no iso-surface: no shown element reaches these values{extent}")
            }));
        }
        Some(SectionMode::Elements) if has_threshold => {
            "the threshold and the sections leave no element".into()
        }
        _ if has_threshold => format!("no value lies within the threshold{extent}"),
        Some(SectionMode::Slice) => "no section plane meets the model".into(),
        Some(_) => "the sections remove the whole model".into(),
        None => "the shown elements have no valid place".into(),
    };
    Ok(Some(format!("nothing to draw: {cause}")))
}

fn why_nothing_is_selected(context: &StateContext) -> Option<String> {
    let (selected, selection) = (context.selected, &context.recipe.selection);
    if selected.elements().contains(&true) {
        return None;
    }
    let part_count = context.recipe.run.model.parts().len();
    Some(if !context.mesh.can_be_drawn() {
        "this state has no mesh".into()
    } else if !(0..part_count).any(|part| selection.has_part(part)) {
        "every part is hidden".into()
    } else if selected.with_deleted().elements().contains(&true) {
        "all elements of the shown parts are deleted".into()
    } else if !selection.blanking().is_none() {
        "all elements of the shown parts are blanked".into()
    } else if let Some(name) = selection.group() {
        format!("the group \"{name}\" has no element in the shown parts")
    } else {
        "the shown parts have no elements in this state".into()
    })
}

/// Whether some primitive is shown, and no plane removes all of it.
fn is_drawn(item: &Item, context: &StateContext) -> bool {
    let cutting = context
        .recipe
        .cutting
        .iter()
        .filter(|cutting| cutting.sections.mode == SectionMode::Cut);
    let planes = cutting.flat_map(|cutting| &cutting.sections.planes);
    let equations: Vec<_> = planes.map(|plane| plane.equation(context.origin)).collect();
    let slack = (CLIP_SLACK * context.size) as f32;
    let is_removed = |corners: &[u32; 4]| {
        let places = corners.map(|vertex| {
            MovingPoint::of_vertex(item, vertex)
                .at_scale(context.cutting_scale)
                .extend(1.0)
        });
        equations
            .iter()
            .any(|plane| places.iter().all(|&place| plane.dot(place) > slack))
    };
    let mut primitives = item.patch.corners.iter().enumerate();
    primitives.any(|(primitive, corners)| item.shows(primitive) && !is_removed(corners))
}
