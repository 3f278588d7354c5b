//! The items that tools add to a frame: sections, iso-surfaces, crack lines and glyphs.

mod contours;
mod cracks;
mod glyphs;
mod primitives;
mod shaping;

pub(crate) use contours::hide_cut_elements;
use fringeview_model::Result;
use fringeview_view::Frame;

use crate::context::StateContext;

/// The order matters: cracks lie on section faces, and glyphs on those and on iso-surfaces.
pub(crate) fn add_to(frame: &mut Frame, context: &StateContext, shown: &[bool]) -> Result<()> {
    let recipe = context.recipe;
    if let Some(cutting) = &recipe.cutting {
        frame
            .items
            .extend(contours::sections(context, &cutting.sections, shown));
    }
    frame.items.extend(contours::iso_surfaces(context, shown));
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
    if let Some(members) = recipe.selection.group_members(context.mesh) {
        frame.items.extend(glyphs::dots(context, &members.nodes));
    } else if let Some(name) = recipe.selection.group() {
        frame
            .notes
            .push(format!("this state has no group \"{name}\""));
    }
    Ok(())
}
