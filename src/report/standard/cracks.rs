//! The standard sections of a run with a crack file.

use fringeview_model::Mesh;
use fringeview_scene::field_heading;
use fringeview_view::{At, CrackColour, Effects, Rgb, Settings, Style};
use glam::DVec3;

use super::{Plan, box_of, fringed};

/// White, violet and black lines all stand out from it.
const CONCRETE: Rgb = [186, 186, 180];

impl Plan<'_> {
    /// The pattern is drawn as a test's is: a beam or a wall from its side, and a slab from below.
    pub(super) fn add_cracks(&mut self, look: &Settings, mesh: &Mesh) {
        let model = &self.run.model;
        let mut pattern = look.clone();
        let [low, high] = box_of(mesh);
        let sides = [DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z];
        pattern
            .camera
            .look_along(sides[(high - low).min_position()]);
        (pattern.style, pattern.drawing.effects) = (Style::Edges, Effects::None);
        (pattern.cracks.shown, pattern.cracks.colour) = (true, CrackColour::Status);
        let colours = model.parts().iter().map(|part| (part.id, CONCRETE));
        pattern.parts.colours = colours.collect();
        self.add_view("Cracks", pattern, At::Last).needs_cracks = true;
        if let Some(widths) = model.fields().iter().find(|field| field.holds_widths) {
            self.add_view(field_heading(widths), fringed(look, widths), At::Highest);
        }
    }
}
