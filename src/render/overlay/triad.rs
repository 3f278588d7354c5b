//! The three axes, in a corner of a saved picture.

use egui::{Align2, Painter, Shape, Stroke, vec2};
use fringeview_view::Rgb;
use glam::DVec3;

use super::backing;
use super::pen::colour;
use crate::render::fonts::strong_font;
use crate::render::picture::Picture;
use crate::render::viewport::Viewport;

pub(crate) const AXIS_COLOURS: [Rgb; 3] = [[222, 66, 66], [52, 168, 83], [62, 124, 240]];

pub(crate) fn paint_triad(painter: &Painter, viewport: Viewport, picture: &Picture) {
    let camera = &picture.settings.camera;
    let centre = viewport.0.left_bottom() + vec2(52.0, -52.0);
    // A close view fills the corner with colours like those of the axes, so these have a casing.
    let paper = colour(picture.settings.theme.background()).gamma_multiply(backing(picture));
    let mut axes = [
        ("X", DVec3::X, AXIS_COLOURS[0]),
        ("Y", DVec3::Y, AXIS_COLOURS[1]),
        ("Z", DVec3::Z, AXIS_COLOURS[2]),
    ]
    .map(|(name, axis, rgb)| {
        (
            name,
            (camera.orientation.inverse() * axis).as_vec3(),
            colour(rgb),
        )
    });
    axes.sort_by(|one, other| one.1.z.total_cmp(&other.1.z));
    for (_, seen, _) in axes {
        painter.line_segment(
            [centre, centre + 32.0 * vec2(seen.x, -seen.y)],
            Stroke::new(6.0, paper),
        );
    }
    for (name, seen, ink) in axes {
        let along = vec2(seen.x, -seen.y);
        let (tip, forward) = (centre + 32.0 * along, along.normalized());
        let label = if along.length() < 0.2 {
            painter.circle_filled(centre, 3.5, ink);
            centre + vec2(-9.0, 9.0)
        } else {
            let base = tip - 8.0 * forward;
            painter.line_segment([centre, base], Stroke::new(2.0, ink));
            let head = vec![
                tip,
                base - 3.5 * forward.rot90(),
                base + 3.5 * forward.rot90(),
            ];
            painter.add(Shape::convex_polygon(head, ink, Stroke::NONE));
            tip + 9.0 * forward
        };
        painter.circle_filled(label, 8.0, paper);
        painter.text(label, Align2::CENTER_CENTER, name, strong_font(12.0), ink);
    }
}
