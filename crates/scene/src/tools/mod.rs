//! The items that tools add to a frame: sections, iso-surfaces, streamlines, cracks and glyphs.

mod contours;
mod cracks;
mod glyphs;
mod grids;
mod primitives;
mod probes;
mod shaping;
mod streamlines;
mod walls;

pub(crate) use contours::hide_cut_elements;
use fringeview_model::{Progress, Result};
use fringeview_view::Frame;

use crate::context::StateContext;
use crate::skin::Skin;

/// The order matters: cracks lie on section faces, and glyphs on those and on iso-surfaces.
pub(crate) fn add_to(
    frame: &mut Frame,
    context: &StateContext,
    skin: &Skin,
    shown: &[bool],
    progress: &Progress,
) -> Result<()> {
    let recipe = context.recipe;
    if recipe.replaces_the_skin {
        walls::keep_only_walls(frame, context);
    }
    if let Some(cutting) = &recipe.cutting {
        frame
            .items
            .extend(contours::sections(context, &cutting.sections, skin, shown));
    }
    frame.items.extend(grids::grid_surfaces(context, shown)?);
    let mut is_inside = contours::add_iso_surfaces(frame, context, skin, shown, progress)?;
    if let Some(options) = &recipe.cracks {
        let (lines, key) = cracks::on_items(context, options, shown, &frame.items)?;
        frame.items.extend(lines);
        frame.cracks = Some(key);
    }
    let mut drawn = Vec::new();
    if let Some(field) = recipe.arrows {
        drawn.push(glyphs::arrows(context, field, &frame.items)?);
    }
    if let Some(field) = recipe.directions {
        drawn.push(glyphs::directions(context, field, &frame.items)?);
    }
    for glyphs in drawn {
        frame.items.extend(glyphs.items);
        frame.captions.push(glyphs.caption);
    }
    if let Some(wanted) = recipe.shaping {
        shaping::apply(frame, context, wanted, shown)?;
    }
    if let Some(flow) = &recipe.flow {
        is_inside |= streamlines::add_to(frame, context, flow, progress)?;
    }
    if is_inside {
        walls::clear_all_but_walls(frame, context);
    }
    probes::add_to(frame, context, progress)?;
    if let Some(members) = recipe.selection.group_members(context.mesh) {
        frame.items.extend(glyphs::dots(context, &members.nodes));
    } else if let Some(name) = recipe.selection.group() {
        frame
            .notes
            .push(format!("this state has no group \"{name}\""));
    }
    Ok(())
}
