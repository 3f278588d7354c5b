//! Section forces in the axes that the user chose.

use fringeview_analysis::forces::{CuttingPlane, SectionForces, section_forces};
use fringeview_analysis::{Axes, Selection};
use fringeview_model::{Model, Progress, Result};

use crate::words::without_effect;

pub fn check_force_axes(option: &str, axes: Axes) -> Result<()> {
    if matches!(axes, Axes::Global | Axes::Nodes(_)) {
        return Ok(());
    }
    let cause = "only axes on three nodes turn a section's force";
    Err(without_effect(option, cause))
}

/// Turns the force and the moment alone. `axes` must have passed [`check_force_axes`].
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
        }
    }
    Ok(found)
}
