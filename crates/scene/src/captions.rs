//! The lines under a frame's title: which state it is, and what is kept of it.

use fringeview_model::{Axis, Model};
use fringeview_view::{Frame, Units};

use crate::clock::axis_value;
use crate::context::StateContext;

pub(crate) fn state_words(model: &Model, state: usize, units: &Units) -> Vec<String> {
    let mut words = vec![axis_value(model, state, units)];
    if let Some(found) = model.state(state) {
        let count = model.state_count();
        let are_all_modes = (1..=count).all(|state| model.axis_at(state) == Axis::Mode);
        let noun = if are_all_modes { "mode" } else { "state" };
        words.push(format!("{noun} {state} of {count}"));
        if !found.label.is_empty() {
            words.push(found.label.clone());
        }
    }
    words
}

/// Says what the frame leaves out, a line for each tool.
pub(crate) fn add_what_is_kept(frame: &mut Frame, context: &StateContext) {
    let (recipe, selection) = (context.recipe, &context.recipe.selection);
    if let (Some([low, high]), Some(fringe)) = (recipe.threshold, &frame.fringe) {
        let [low, high] = [low, high].map(|end| fringe.unit.text(end, 4));
        frame
            .captions
            .push(format!("only values from {low} to {high}"));
    }
    if recipe.shows_deleted {
        frame.captions.push("with deleted elements".into());
    }
    let of_group = selection.clone().under(Default::default());
    if selection.group().is_some()
        && let Some(kept) = of_group.describe(context.mesh)
    {
        frame.captions.push(format!("only {kept}"));
    }
    if !selection.blanking().is_none() {
        let kept = selection.blanking().kept(&context.selected.mesh);
        for (block, elements) in context.mesh.blocks() {
            let flags = kept[elements].iter().enumerate();
            frame.blanked_count += flags
                .filter(|&(index, kept)| !kept && selection.has_part(block.parts.get(index)))
                .count();
        }
    }
    match frame.blanked_count {
        0 => {}
        1 => frame.captions.push("1 element blanked".into()),
        count => frame.captions.push(format!("{count} elements blanked")),
    }
}
