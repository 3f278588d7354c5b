//! The cracks of one state, by their elements' ids.

use fringeview_model::{Crack, Error, Progress, Result};

use crate::{Choosing, OpenRun};

pub struct CrackedPlane {
    pub element_id: i64,
    pub part_id: i64,
    pub crack: Crack,
}

/// Fails for a run without a crack file, since an empty list would say that nothing has cracked.
pub fn cracks(
    open: &OpenRun,
    state: usize,
    choosing: &Choosing,
    progress: &Progress,
) -> Result<Vec<CrackedPlane>> {
    let (run, selection) = choosing.select(open, progress)?;
    let model = &*run.model;
    if model.summary.cracks.is_none() {
        return Err(Error::request_of(model.path(), "it has no crack file"));
    }
    let selected = selection.in_state(model, state)?;
    let (mesh, counted) = (&*selected.mesh, selected.elements());
    let mut cracks = model.cracks(state, mesh)?;
    cracks.retain(|crack| counted[crack.element as usize]);
    let named = cracks.into_iter().map(|crack| {
        let element = mesh.element(crack.element as usize);
        CrackedPlane {
            element_id: element.id(),
            part_id: model.parts()[element.part()].id,
            crack,
        }
    });
    Ok(named.collect())
}
