//! Changes a first look so that the values of its fringe can be seen.

use fringeview_model::{Progress, Result};
use fringeview_view::Settings;

use crate::builder::{Builder, FrameRequest};
use crate::first_look::opening_plane;
use crate::runs::Run;

/// Whether to cut a volume open takes a frame of its own, which a larger model is spared.
const MOST_ELEMENTS_OPENED: usize = 200_000;

/// What the user has left open.
#[derive(Debug, Clone, Copy)]
pub struct Liberties {
    pub may_reveal: bool,
    pub may_cut: bool,
}

/// A field may live on parts that start hidden, as a contact gap does, or inside a volume. Returns
/// whether the model has been cut open.
pub fn show_the_fringe(
    run: &Run,
    state: usize,
    liberties: Liberties,
    settings: &mut Settings,
    progress: &Progress,
) -> Result<bool> {
    let (summary, mesh) = (&run.model.summary, run.model.mesh(settings.state)?);
    let has_unseen_parts = !settings.parts.hidden.is_empty() || !summary.clouds.is_empty();
    let may_reveal = liberties.may_reveal && has_unseen_parts;
    let may_cut = liberties.may_cut
        && mesh.element_count() <= MOST_ELEMENTS_OPENED
        && (!summary.geometry_moves || !mesh.part_nodes.is_empty());
    if !may_reveal && !may_cut {
        return Ok(false);
    }
    // A state that cannot be read is reported when its turn comes.
    let Ok(frame) = Builder::default().build(&FrameRequest::new(run, settings, state)?, progress)
    else {
        return Ok(false);
    };
    if may_reveal && !frame.parts_to_reveal.is_empty() {
        settings.parts.reveal(&run.model, &frame.parts_to_reveal);
    } else if may_cut && let Some(plane) = opening_plane(&frame, settings) {
        settings.sections.planes.push(plane);
        return Ok(true);
    }
    Ok(false)
}
