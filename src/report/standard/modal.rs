//! The standard sections of a file with modes.

use fringeview_analysis::displacement_field;
use fringeview_analysis::modes::mode_states;
use fringeview_model::{Field, Mesh, Result};
use fringeview_scene::field_heading;
use fringeview_view::{At, EntryKind, Settings};

use super::main_fields::telling_fields;
use super::{Plan, fringed};
use crate::report::modes::rigid_count;

impl<'a> Plan<'a> {
    pub(super) fn add_modes(&mut self, look: Option<&Settings>, mesh: &Mesh) -> Result<()> {
        let model = &self.run.model;
        let modes = mode_states(model);
        self.add_plain(EntryKind::Modes);
        if let Some(look) = look {
            let state = modes[rigid_count(model)];
            let found = self.first_fringe_in(state, look, mesh)?;
            let mut settings = found.map_or_else(|| look.clone(), |(_, settings)| settings);
            (settings.state, settings.deformation.outline) = (state, true);
            self.add(EntryKind::ModeShapes, settings.clone());
            if self.try_out(&settings)?.motion.cycles {
                self.add(EntryKind::Animation, settings);
            }
        }
        let has_shapes = displacement_field(model).is_some() || model.summary.geometry_moves;
        if modes.len() > 1 && has_shapes {
            self.add_plain(EntryKind::Mac);
        }
        // A file of several analyses has other results beside its modes.
        let last_other = (1..=model.state_count()).rfind(|state| !modes.contains(state));
        if let Some((look, state)) = look.zip(last_other)
            && let Some((field, settings)) = self.first_fringe_in(state, look, mesh)?
        {
            self.add_view(field_heading(field), settings, At::Saved);
        }
        Ok(())
    }

    fn first_fringe_in(
        &self,
        state: usize,
        look: &Settings,
        mesh: &Mesh,
    ) -> Result<Option<(&'a Field, Settings)>> {
        for field in telling_fields(&self.run.model, mesh) {
            let settings = Settings {
                state,
                ..fringed(look, field)
            };
            if self.try_out(&settings)?.extremes.is_some() {
                return Ok(Some((field, settings)));
            }
        }
        Ok(None)
    }
}
