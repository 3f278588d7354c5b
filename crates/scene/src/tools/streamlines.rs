//! Streamlines. They are traced through the true shape, and drawn with the cells that they pass.

use fringeview_analysis::spatial::{Locator, StreamPoint, streamlines};
use fringeview_model::{Progress, Result};
use fringeview_view::{Frame, Role, StreamColour};
use rayon::prelude::*;

use super::primitives::{Colouring, ItemStyle, LoosePrimitive};
use crate::context::{MovingPoint, StateContext};
use crate::first_look::{SAME_PLACE, thin_axis};
use crate::recipe::Flow;

/// Returns whether they lie inside the skin.
pub(super) fn add_to(
    frame: &mut Frame,
    context: &StateContext,
    flow: &Flow,
    progress: &Progress,
) -> Result<bool> {
    let (run, mesh) = (&context.recipe.run, context.mesh);
    let locator = run.locators.of(&run.model, context.selected)?;
    let found = streamlines(
        &flow.vector,
        context.selected,
        &locator,
        &flow.tracing,
        progress,
    )?;
    let segments_of = |line: &Vec<StreamPoint>| {
        let points: Vec<MovingPoint> = line
            .iter()
            .map(|point| drawn(context, &locator, point))
            .collect();
        let segment = |end: usize| {
            LoosePrimitive::line(
                points[end - 1],
                points[end],
                mesh,
                line[end].spot.element as usize,
                [0; 3],
            )
        };
        (1..line.len()).map(segment).collect::<Vec<_>>()
    };
    let segments: Vec<LoosePrimitive> = found.lines.par_iter().flat_map_iter(segments_of).collect();

    let lies_on_a_face = |axis: usize| {
        let is_on_a_face = |point: &StreamPoint| {
            frame
                .bounds
                .iter()
                .any(|corner| (point.place - corner)[axis].abs() <= SAME_PLACE * context.size)
        };
        found.lines.iter().flatten().all(is_on_a_face)
    };
    let is_on_surface = found.are_on_shells
        || flow.tracing.slice.is_some()
        || thin_axis(mesh).is_some_and(lies_on_a_face);
    let colouring = match flow.colour {
        _ if context.fringe.is_none() => Colouring::Ink,
        StreamColour::Auto if is_on_surface => Colouring::Ink,
        StreamColour::Plain => Colouring::Ink,
        StreamColour::Auto | StreamColour::Fringe => Colouring::ByEachValue,
    };
    frame
        .items
        .extend(ItemStyle::lines(Role::Glyph, colouring).items(&segments));
    let mut words = vec![format!("streamlines: {}", flow.vector.field().name)];
    words.extend(found.methods);
    words.extend(flow.tracing.slice.map(|_| "within the slice".into()));
    frame.captions.push(words.join(", "));
    frame.notes.extend(found.notes);
    Ok(!is_on_surface && !segments.is_empty())
}

fn drawn(context: &StateContext, locator: &Locator, point: &StreamPoint) -> MovingPoint {
    let of_node = |(node, share): (u32, f64)| {
        MovingPoint {
            value: context.fringed(point.spot.element as usize, node),
            ..context.node(node)
        } * share as f32
    };
    locator
        .node_shares(point.spot)
        .into_iter()
        .map(of_node)
        .fold(MovingPoint::default(), std::ops::Add::add)
}
