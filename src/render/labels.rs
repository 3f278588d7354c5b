//! Labels that are tied to places in the model: the extremes, pins and measures.

use egui::{Align2, Pos2, Stroke, vec2};

use super::numbers::short;
use super::overlay::{Pen, Viewport};
use super::picture::Picture;
use crate::scene::Marker;

pub(super) fn paint(pen: &Pen, viewport: Viewport, picture: &Picture) {
    let (frame, settings, pose) = (picture.frame, picture.settings, picture.pose());
    let position = |marker: &Marker| viewport.position_of(&settings.camera, pose.place(marker.anchor?));
    if let Some([min, max]) =
        frame.extremes.as_ref().filter(|[min, max]| settings.labels.extremes && min.value < max.value)
    {
        // One points up and the other down, so that two in one place stay apart.
        position(min).into_iter().for_each(|at| flag(pen, at, vec2(0.0, 18.0), Align2::CENTER_TOP, "min"));
        position(max).into_iter().for_each(|at| flag(pen, at, vec2(0.0, -18.0), Align2::CENTER_BOTTOM, "max"));
    }
    for entities in &settings.measures {
        let points: Option<Vec<Pos2>> = entities.iter().map(|&entity| position(frame.marker(entity)?)).collect();
        let Some(points) = points.filter(|points| !points.is_empty()) else { continue };
        for stroke in halo(pen) {
            pen.painter.line(points.clone(), stroke);
            points.iter().for_each(|&point| _ = pen.painter.circle_stroke(point, 2.5, stroke));
        }
        match (frame.measure(entities), &points[..]) {
            (Some(length), &[from, to]) => {
                _ = pen.text(from.lerp(to, 0.5), Align2::CENTER_CENTER, &short(length, 5), 13.0)
            }
            (Some(angle), _) => {
                _ = pen.text(points[1] + vec2(8.0, 8.0), Align2::LEFT_TOP, &format!("{angle:.2}°"), 13.0)
            }
            (None, _) => {}
        }
    }
    for marker in settings.pins.iter().filter_map(|&entity| frame.marker(entity)) {
        let value = if marker.value.is_nan() { String::new() } else { format!(": {}", short(marker.value, 5)) };
        position(marker)
            .into_iter()
            .for_each(|at| flag(pen, at, vec2(20.0, -20.0), Align2::LEFT_BOTTOM, &format!("{}{value}", marker.owner)));
    }
}

fn halo(pen: &Pen) -> [Stroke; 2] {
    [Stroke::new(3.5, pen.paper), Stroke::new(1.4, pen.ink)]
}

fn flag(pen: &Pen, at: Pos2, pole: egui::Vec2, anchor: Align2, text: &str) {
    for stroke in halo(pen) {
        pen.painter.circle_stroke(at, 4.0, stroke);
        pen.painter.line_segment([at + 4.0 * pole.normalized(), at + pole], stroke);
    }
    pen.text(at + pole, anchor, text, 12.5);
}
