//! The standard streamlines of a flow.

use fringeview_analysis::spatial::{Direction, SectionPlane, Seeds};
use fringeview_model::{ElementKind, Field, Mesh, Result};
use fringeview_scene::{from_outside, thin_axis};
use fringeview_view::{At, Role, Settings, Style};
use glam::DVec3;

use super::{Plan, box_of, fringed};
use crate::report::context::is_fatal;

const SEED_COUNT: usize = 40;
const SKIN_OPACITY: f64 = 0.12;

impl Plan<'_> {
    /// It takes the first seeds that give any lines. A surface in space has none.
    pub(super) fn add_streamlines(
        &mut self,
        look: &Settings,
        mesh: &Mesh,
        velocity: &Field,
    ) -> Result<()> {
        let (model, thin) = (&self.run.model, thin_axis(mesh));
        if thin.is_none() && mesh.count_of(ElementKind::Solid) == 0 {
            return Ok(());
        }
        let mut settings = fringed(&from_outside(model, look), velocity);
        (settings.state, settings.style) = (model.state_count(), Style::Edges);
        settings.camera.region = look.camera.region;
        settings.parts.opacity = SKIN_OPACITY;
        settings.streams.field = Some(velocity.name.clone());
        settings.streams.count = SEED_COUNT;
        settings.streams.direction = Direction::Both;

        let [low, high] = look.camera.region.unwrap_or_else(|| box_of(mesh));
        let normal = DVec3::AXES[thin.unwrap_or((high - low).max_position())];
        let offset = normal.dot(low.midpoint(high));
        // Seeds on a plane spread over the whole mesh, and would miss a small region of interest.
        let plane = (look.camera.region.is_none()).then_some(SectionPlane { normal, offset });
        for seeds in plane
            .map(Seeds::Plane)
            .into_iter()
            .chain([Seeds::Line([low, high])])
        {
            settings.streams.seeds = vec![seeds];
            match self.try_out(&settings) {
                Ok(frame) if frame.items.iter().any(|item| item.role == Role::Glyph) => {
                    self.add_view("Streamlines", settings, At::Last);
                    break;
                }
                Err(fault) if is_fatal(&fault) => return Err(fault),
                Ok(_) | Err(_) => {}
            }
        }
        Ok(())
    }
}
