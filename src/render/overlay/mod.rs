//! What is written over the model: title, time, legend, extremes and axes.
//!
//! These are egui shapes, so the window and a saved picture get the very same ones.

mod chart;
mod labels;
mod legend;
mod pen;

pub(crate) use chart::{Cursor, chart, curve_colour};
use egui::{Align, Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};
use fringeview_view::{Camera, short};
use glam::DVec3;
use pen::{Pen, colour};

use super::picture::Picture;
use super::viewport::Viewport;

const MARGIN: f32 = 14.0;
/// Notes keep this far from the sides.
const TRIAD_ROOM: f32 = 90.0;

pub(crate) fn paint_overlay(painter: &Painter, viewport: Viewport, picture: &Picture) {
    let (settings, frame) = (picture.settings, picture.frame);
    let pen = Pen {
        painter,
        ink: colour(settings.theme.ink()),
        paper: colour(settings.theme.background()),
    };
    let area = viewport.0.shrink(MARGIN);
    let extremes = frame.extremes.as_ref().filter(|_| settings.labels.extremes);
    labels::paint(&pen, viewport, picture);
    if settings.labels.title {
        paint_title(&pen, area, picture);
    }
    let mut corner = area.right_top();
    if let Some(fringe) = frame.fringe.as_ref().filter(|_| settings.labels.legend) {
        corner = legend::paint(&pen, area, picture, fringe);
    }
    for (name, marker) in extremes
        .into_iter()
        .flat_map(|[min, max]| [("max", max), ("min", min)])
    {
        corner.y = pen
            .text(
                corner,
                Align2::RIGHT_TOP,
                &format!("{name} {}", short(marker.value, 5)),
                13.0,
            )
            .bottom();
        corner.y = pen
            .faint()
            .text(corner, Align2::RIGHT_TOP, &marker.owner, 12.0)
            .bottom()
            + 4.0;
    }
    if settings.labels.legend {
        // In a low picture the key steps aside for the legend.
        let step_aside = if corner.y > area.bottom() - 120.0 {
            130.0
        } else {
            0.0
        };
        legend::paint_crack_key(&pen, area.right_bottom() - vec2(step_aside, 0.0), picture);
    }
    if settings.labels.triad {
        paint_triad(
            &pen,
            area.left_bottom() + vec2(38.0, -38.0),
            &settings.camera,
        );
    }
    let mut bottom = area.center_bottom();
    let warning_pen = Pen {
        ink: Color32::from_rgb(214, 110, 20),
        ..pen
    };
    for note in picture.notes(viewport.0.aspect_ratio().into()) {
        bottom.y = warning_pen
            .wrapped_upwards(bottom, &note, 13.0, area.width() - 2.0 * TRIAD_ROOM)
            .top();
    }
}

fn paint_title(pen: &Pen, area: Rect, picture: &Picture) {
    let (frame, phase) = (picture.frame, picture.settings.phase);
    let mut width = area.width();
    if frame.fringe.is_some() {
        width -= legend::heading_width(area) + 12.0;
    }
    let mut facts = frame.state_words.clone();
    if frame.motion.cycles && phase != 0.0 {
        facts.push(format!("phase {:.0}°", phase % 360.0));
    }
    let scale = picture.pose().amplitude;
    if scale != 1.0 && frame.items.iter().any(|item| item.displacements.is_some()) {
        facts.push(format!("displacement × {}", short(scale, 4)));
    }
    let mut lines = vec![facts.join("  ·  ")];
    if picture.has_neighbours {
        lines.push(frame.run.name.clone());
    }
    lines.extend_from_slice(&frame.captions);
    if !picture.settings.measures.is_empty() {
        lines.extend(frame.measure_note.clone());
    }

    let title = pen.wrapped(area.min, Align::LEFT, &frame.run.title, 17.0, width);
    let mut corner = pos2(area.left(), title.bottom() + 1.0);
    for line in lines {
        corner.y = pen
            .faint()
            .wrapped(corner, Align::LEFT, &line, 13.5, width)
            .bottom();
    }
}

fn paint_triad(pen: &Pen, centre: Pos2, camera: &Camera) {
    let mut axes = [
        ("X", DVec3::X, [222, 66, 66]),
        ("Y", DVec3::Y, [52, 168, 83]),
        ("Z", DVec3::Z, [62, 124, 240]),
    ]
    .map(|(name, axis, rgb)| {
        (
            name,
            (camera.orientation.inverse() * axis).as_vec3(),
            colour(rgb),
        )
    });
    axes.sort_by(|one, other| one.1.z.total_cmp(&other.1.z));
    for (name, seen, ink) in axes {
        let along = vec2(seen.x, -seen.y);
        let (tip, forward) = (centre + 32.0 * along, along.normalized());
        let label = if along.length() < 0.2 {
            pen.painter.circle_filled(centre, 3.5, ink);
            centre + vec2(-9.0, 9.0)
        } else {
            let base = tip - 8.0 * forward;
            pen.painter
                .line_segment([centre, base], Stroke::new(2.0, ink));
            let head = vec![
                tip,
                base - 3.5 * forward.rot90(),
                base + 3.5 * forward.rot90(),
            ];
            pen.painter
                .add(Shape::convex_polygon(head, ink, Stroke::NONE));
            tip + 9.0 * forward
        };
        pen.painter.text(
            label,
            Align2::CENTER_CENTER,
            name,
            FontId::proportional(13.0),
            ink,
        );
    }
}
