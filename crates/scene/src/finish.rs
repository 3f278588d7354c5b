//! The last step of a frame: it measures the items, and deals with what cannot be drawn.

use std::sync::Arc;

use fringeview_view::{Frame, Item, Reach, Role};
use rayon::prelude::*;

use crate::skin::enclose;

const VALUES_PER_TASK: usize = 1 << 16;

pub(crate) fn finish(frame: &mut Frame) {
    let of_tools = frame.items.iter().filter(|item| item.role != Role::Skin);
    let positions = of_tools.map(|item| bytemuck::cast_slice(&item.patch.positions));
    let placed = enclose(positions.chain([&frame.reach.positions[..]]));
    let displacements = frame
        .items
        .iter()
        .filter_map(|item| item.displacements.as_deref());
    let moved = enclose(displacements.map(Vec::as_slice));
    frame.reach = Reach {
        positions: placed.corners,
        displacements: moved.corners,
    };
    if moved.any_lost {
        let lost: usize = frame.items.iter_mut().map(hide_lost).sum();
        if lost > 0 {
            frame.notes.push(format!(
                "{lost} faces or lines are not drawn: their nodes have no valid place"
            ));
        }
    }
    frame.lacks_values = frame.items.iter().any(lacks_values);
}

/// Hides the primitives that hang on a node with no valid place, and counts them.
fn hide_lost(item: &mut Item) -> usize {
    let corners = &item.patch.corners;
    let mut bits = match &item.hidden {
        Some(bits) => bits.to_vec(),
        None => vec![0; corners.len().div_ceil(32)],
    };
    let mut lost = 0;
    for (primitive, corners) in corners.iter().enumerate() {
        let is_lost = |&vertex: &u32| item.displacement(vertex as usize).is_nan();
        if item.shows(primitive) && corners.iter().any(is_lost) {
            bits[primitive / 32] |= 1 << (primitive % 32);
            lost += 1;
        }
    }
    item.hidden = Some(Arc::new(bits));
    lost
}

fn lacks_values(item: &Item) -> bool {
    let Some(numbers) = item.values.numbers() else {
        return false;
    };
    if !numbers.par_chunks(VALUES_PER_TASK).any(any_missing) {
        return false;
    }
    let is_grey = |primitive| {
        (0..4).any(|corner| {
            item.value(primitive, corner)
                .is_some_and(|value| !value.is_finite())
        })
    };
    (0..item.patch.corners.len()).any(|primitive| item.shows(primitive) && is_grey(primitive))
}

/// It has no early exit, so that it is vectorised.
#[multiversion::multiversion(targets("x86_64+avx2"))]
fn any_missing(numbers: &[f32]) -> bool {
    numbers
        .iter()
        .fold(0, |any, number| any | u32::from(!number.is_finite()))
        != 0
}
