//! The size of a picture that is drawn without a window, and of the text in it.

use super::viewport::Viewport;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Canvas {
    /// The width and the height in pixels.
    pub size: [u32; 2],
    /// A picture for paper needs its text larger than its size alone would make it.
    pub fixed_pixels_per_point: Option<f32>,
}

impl From<[u32; 2]> for Canvas {
    fn from(size: [u32; 2]) -> Self {
        Self {
            size,
            fixed_pixels_per_point: None,
        }
    }
}

impl Canvas {
    pub fn of_points(points: [u32; 2], pixels_per_point: f32) -> Self {
        Self {
            size: points.map(|side| (side as f32 * pixels_per_point) as u32),
            fixed_pixels_per_point: Some(pixels_per_point),
        }
    }

    /// Text and lines grow with the picture, so that a large one looks like a small one, but
    /// sharper.
    pub fn pixels_per_point(self) -> f32 {
        let [width, height] = self.size.map(|side| side as f32);
        let fit = (width / 960.0).min(height / 720.0);
        match self.fixed_pixels_per_point {
            Some(fixed) => fixed,
            // Text shrinks more slowly than the picture, to stay legible.
            None if fit < 1.0 => (1.5 * fit).clamp(0.25, 1.0),
            None => fit,
        }
    }

    /// Returns the whole of it, in points.
    pub fn viewport(self) -> Viewport {
        let points = egui::Vec2::from(self.size.map(|side| side as f32)) / self.pixels_per_point();
        Viewport(egui::Rect::from_min_size(egui::Pos2::ZERO, points))
    }

    pub fn aspect(self) -> f64 {
        f64::from(self.size[0]) / f64::from(self.size[1])
    }
}
