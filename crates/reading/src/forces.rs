//! Section forces in the axes that the user chose.

use fringeview_analysis::forces::{CuttingPlane, SectionForces, section_forces};
use fringeview_analysis::{Axes, Selection};
use fringeview_model::{Model, Progress, Result};

/// `axes` must be the global ones, or ride on three nodes.
pub fn forces_in_axes(
    model: &Model,
    selection: &Selection,
    plane: &CuttingPlane,
    axes: Axes,
    states: &[usize],
    progress: &Progress,
) -> Result<SectionForces> {
    axes.check(model)?;
    let mut found = section_forces(model, selection, plane, states, progress)?;
    if axes != Axes::Global {
        for section in &mut found.states {
            let turn = axes.turn_in(model, section.state, &*model.mesh(section.state)?)?;
            section.force = turn * section.force;
            section.moment = turn * section.moment;
            section.normal = turn * section.normal;
        }
    }
    Ok(found)
}
