//! What becomes of the skin while a tool shows the inside. That of walls stays as it is.

use std::sync::Arc;

use fringeview_view::{Frame, Item, Role};

use crate::context::StateContext;

pub(super) fn keep_only_walls(frame: &mut Frame, context: &StateContext) {
    let is_wall = wall_flags(context);
    let kept = |item: Item| {
        if item.role == Role::Skin {
            of_parts(&item, |part| is_wall[part])
        } else {
            Some(item)
        }
    };
    frame.items = std::mem::take(&mut frame.items)
        .into_iter()
        .filter_map(kept)
        .collect();
}

pub(super) fn clear_all_but_walls(frame: &mut Frame, context: &StateContext) {
    let is_wall = wall_flags(context);
    for item in std::mem::take(&mut frame.items) {
        if item.role != Role::Skin {
            frame.items.push(item);
        } else if context.recipe.walls.is_empty() {
            frame.items.push(Item {
                is_clear: true,
                ..item
            });
        } else {
            frame.items.extend(of_parts(&item, |part| is_wall[part]));
            frame
                .items
                .extend(of_parts(&item, |part| !is_wall[part]).map(|rest| Item {
                    is_clear: true,
                    ..rest
                }));
        }
    }
}

fn wall_flags(context: &StateContext) -> Vec<bool> {
    let parts = context.recipe.run.model.parts().iter();
    parts
        .map(|part| context.recipe.walls.contains(&part.id))
        .collect()
}

/// Returns the item with all other parts hidden, unless nothing of it is left.
fn of_parts(item: &Item, is_kept: impl Fn(usize) -> bool) -> Option<Item> {
    let tags = &item.patch.tags;
    let stays = |primitive: usize| item.shows(primitive) && is_kept(tags[primitive].part());
    let mut hidden = vec![0_u32; tags.len().div_ceil(32)];
    for primitive in (0..tags.len()).filter(|&primitive| !stays(primitive)) {
        hidden[primitive / 32] |= 1 << (primitive % 32);
    }
    let edges = item.edges.as_ref().map(|edges| {
        edges
            .iter()
            .copied()
            .filter(|&edge| stays(edge as usize / 8))
            .collect()
    });
    (0..tags.len()).any(stays).then(|| Item {
        hidden: Some(Arc::new(hidden)),
        edges: edges.map(Arc::new),
        ..item.clone()
    })
}
