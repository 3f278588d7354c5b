//! The states that become the steps of a transient copy, and how their geometry is written.

use std::sync::Arc;

use fringeview_analysis::Selected;
use fringeview_model::{Axis, Error, Mesh, Model, Result};

use crate::notes::{AddIf, Notes};
use crate::{Format, Geometry, Options};

pub(crate) const DELETED_NOTE: &str =
    "deleted elements are left out from the state of their deletion";
pub(crate) const NUMBERED_NOTE: &str =
    "the states' times do not increase, so each state's number is written as its time";

pub(crate) struct Steps {
    /// The model's state for each step.
    pub states: Vec<usize>,
    /// Whether each step has a geometry of its own; otherwise that of the first holds for all.
    pub geometry_changes: bool,
}

impl Steps {
    pub fn new(
        model: &Model,
        options: &Options,
        format: Format,
        notes: &mut Notes,
    ) -> Result<Self> {
        let (states, summary) = (options.sorted_states(model)?, &model.summary);
        let first = model.mesh(states[0])?;
        if first.nodes.is_empty() && (states.len() == 1 || !summary.geometry_moves) {
            return Err(format.lacks_mesh(model));
        }
        let is_constant = options.geometry == Geometry::Constant;
        let has_vibrations = states.iter().any(|&state| model.is_vibration(state));
        let moves =
            summary.geometry_moves && !states.iter().all(|&state| model.is_vibration(state));
        let geometry_changes = if !is_constant && (moves || summary.elements_can_be_deleted) {
            states != [0]
        } else {
            match first_other_mesh(model, &states, &first)? {
                Some(state) if is_constant => {
                    let cause = format!(
                        "state {state} has another mesh, so the geometry cannot be written as \
                            constant"
                    );
                    return Err(Error::request_of(model.path(), cause));
                }
                other => other.is_some(),
            }
        };
        notes.add_if(
            summary.axis != Axis::Time && states != [0],
            "frequencies are written as times",
        );
        notes.add_if(
            has_vibrations && summary.geometry_moves,
            "modes and frequency responses leave the geometry undeformed: warp it by their \
                displacement, at a scale of your choice",
        );
        notes.add_if(
            !summary.periodic_copies.is_empty(),
            "periodic copies are left out",
        );
        notes.add_if(
            summary.cracks.is_some() && is_constant,
            "crack lines are left out, since they change the geometry",
        );
        notes.add_if(model.has_curves(), "curves are left out");
        notes.extend(options.note_on_group(&first));
        Ok(Self {
            states,
            geometry_changes,
        })
    }
}

impl Options {
    /// Returns what the geometry has in a state. A constant one is that of state 0, in which
    /// nothing is deleted.
    pub(crate) fn selected_in(
        &self,
        model: &Model,
        state: usize,
        mesh: &Arc<Mesh>,
    ) -> Result<Selected> {
        let deleted_by = match self.geometry {
            Geometry::Moving => state,
            Geometry::Constant => 0,
        };
        self.selection
            .in_state_of_mesh(model, deleted_by, mesh.clone())
    }

    /// Returns the state whose coordinates the geometry has.
    pub(crate) fn placing_state(&self, model: &Model, state: usize) -> usize {
        if self.geometry == Geometry::Constant || model.is_vibration(state) {
            0
        } else {
            state
        }
    }
}

/// Returns the time of each state, unless the times decrease somewhere or are beyond all bounds.
pub(crate) fn rising_times(model: &Model, states: &[usize]) -> Option<Vec<f64>> {
    let states = states.iter().filter_map(|&state| model.state(state));
    let times: Vec<f64> = states.map(|state| state.time).collect();
    (times.is_sorted() && times.iter().all(|&time| (time as f32).is_finite())).then_some(times)
}

/// Returns the next time that a reader can tell from `time` in single precision.
pub(crate) fn just_after(time: f32) -> f32 {
    // The numbers next to 0 are subnormal, and some readers reject those.
    if time == 0.0 {
        f32::MIN_POSITIVE
    } else {
        time.next_up()
    }
}

fn first_other_mesh(model: &Model, states: &[usize], first: &Arc<Mesh>) -> Result<Option<usize>> {
    for &state in states {
        let mesh = model.mesh(state)?;
        if !Arc::ptr_eq(&mesh, first) && mesh != *first {
            return Ok(Some(state));
        }
    }
    Ok(None)
}
