//! Labels that are tied to places in the model: the extremes, pins and measures.

use egui::{Align2, FontId, Pos2, Rect, Stroke, Vec2, vec2};
use fringeview_view::{Marker, short};

use super::pen::Pen;
use crate::render::picture::Picture;
use crate::render::viewport::Viewport;

const FLAG_TEXT: f32 = 12.5;

pub(super) fn paint(pen: &Pen, viewport: Viewport, picture: &Picture) {
    let (frame, settings, pose) = (picture.frame, picture.settings, picture.pose());
    let position =
        |marker: &Marker| viewport.position_of(&settings.camera, pose.place(marker.anchor?));
    let mut flags = Vec::new();
    if let Some([min, max]) = frame
        .extremes
        .as_ref()
        .filter(|[min, max]| settings.labels.extremes && min.value < max.value)
    {
        // The upper one points up and the lower down, so that two near each other stay apart.
        let mut ends = [(position(max), "max"), (position(min), "min")];
        if ends[0]
            .0
            .zip(ends[1].0)
            .is_some_and(|(max, min)| min.y < max.y)
        {
            ends.reverse();
        }
        for ((at, text), (rise, anchor)) in ends
            .into_iter()
            .zip([(-18.0, Align2::CENTER_BOTTOM), (18.0, Align2::CENTER_TOP)])
        {
            flags.extend(at.map(|at| (at, vec2(0.0, rise), anchor, text.to_owned())));
        }
    }
    for entities in &settings.measures {
        let points: Option<Vec<Pos2>> = entities
            .iter()
            .map(|&entity| position(frame.marker(entity)?))
            .collect();
        let Some(points) = points.filter(|points| !points.is_empty()) else {
            continue;
        };
        for stroke in halo(pen) {
            pen.painter.line(points.clone(), stroke);
            for &point in &points {
                pen.painter.circle_stroke(point, 2.5, stroke);
            }
        }
        match (frame.measure(entities), &points[..]) {
            (Some(length), &[from, to]) => {
                _ = pen.text(
                    from.lerp(to, 0.5),
                    Align2::CENTER_CENTER,
                    &short(length, 5),
                    13.0,
                )
            }
            (Some(angle), _) => {
                _ = pen.text(
                    points[1] + vec2(8.0, 8.0),
                    Align2::LEFT_TOP,
                    &format!("{angle:.2}°"),
                    13.0,
                )
            }
            (None, _) => {}
        }
    }
    for marker in settings
        .pins
        .iter()
        .filter_map(|&entity| frame.marker(entity))
    {
        let value = if marker.value.is_nan() {
            String::new()
        } else {
            format!(": {}", short(marker.value, 5))
        };
        flags.extend(position(marker).map(|at| {
            (
                at,
                vec2(20.0, -20.0),
                Align2::LEFT_BOTTOM,
                format!("{}{value}", marker.owner),
            )
        }));
    }
    for &(at, reach, ..) in &flags {
        pole(pen, at, reach);
    }
    // Texts come last and step aside for each other, so that no digit is covered.
    let mut taken: Vec<Rect> = Vec::new();
    for (at, reach, anchor, text) in flags {
        let size = pen
            .painter
            .layout_no_wrap(text.clone(), FontId::proportional(FLAG_TEXT), pen.ink)
            .size();
        let reaches =
            (0..6).map(|row| reach + vec2(0.0, reach.y.signum() * row as f32 * (size.y + 1.0)));
        let is_free = |&reach: &Vec2| {
            !taken
                .iter()
                .any(|other| other.intersects(anchor.anchor_size(at + reach, size)))
        };
        let free = reaches.into_iter().find(is_free).unwrap_or(reach);
        pen.painter
            .line_segment([at + reach, at + free], halo(pen)[1]);
        taken.push(pen.text(at + free, anchor, &text, FLAG_TEXT));
    }
}

fn halo(pen: &Pen) -> [Stroke; 2] {
    [Stroke::new(3.5, pen.paper), Stroke::new(1.4, pen.ink)]
}

fn pole(pen: &Pen, at: Pos2, reach: Vec2) {
    for stroke in halo(pen) {
        pen.painter.circle_stroke(at, 4.0, stroke);
        pen.painter
            .line_segment([at + 4.0 * reach.normalized(), at + reach], stroke);
    }
}
