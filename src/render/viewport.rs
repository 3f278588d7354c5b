//! Converts between the screen and view space.

use egui::{Pos2, Rect, Vec2, vec2};
use fringeview_view::{Camera, ViewRect};
use glam::{DVec2, DVec3};

/// The rectangle of the screen that shows the model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Viewport(pub Rect);

impl Viewport {
    pub fn view_vector(self, vector: Vec2) -> DVec2 {
        DVec2::new(vector.x.into(), (-vector.y).into()) * 2.0 / f64::from(self.0.height())
    }

    pub fn view_place(self, position: Pos2) -> DVec2 {
        self.view_vector(position - self.0.center())
    }

    /// `None` behind the eye.
    pub fn position_of(self, camera: &Camera, point: DVec3) -> Option<Pos2> {
        let place = camera.project(point)?.as_vec2() * self.0.height() / 2.0;
        Some(self.0.center() + vec2(place.x, -place.y))
    }

    /// Where a fitted model lies: clear of the title and the legend, whether or not they are shown
    /// yet.
    pub fn model_rect(self) -> Rect {
        let (rect, size) = (self.0, self.0.size());
        let inset = |points: f32, share: f32, side: f32| points.min(share * side);
        Rect::from_min_max(
            rect.min + vec2(inset(40.0, 0.05, size.x), inset(72.0, 0.16, size.y)),
            rect.max - vec2(inset(150.0, 0.24, size.x), inset(44.0, 0.08, size.y)),
        )
    }

    /// Returns [`Self::model_rect`] in view space.
    pub fn model_window(self) -> ViewRect {
        let free = self.model_rect();
        ViewRect {
            centre: self.view_place(free.center()),
            half_size: self.view_vector(free.size() / 2.0).abs(),
        }
    }
}
