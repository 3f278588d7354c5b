//! Labels that are tied to places in the model: the extremes, pins and measures.

use egui::{Align2, Pos2, Rect, Shape, Stroke, Vec2, vec2};
use fringeview_analysis::spatial::Course;
use fringeview_view::{COURSE_COLOUR, Marker};
use glam::DVec3;

use super::PLAIN_TEXT;
use super::pen::{Pen, colour};
use crate::render::picture::Picture;
use crate::render::ui_pool::on_ui_pool;
use crate::render::viewport::Viewport;

/// Each test is a pick, so further markers are taken to be in sight.
const MOST_TESTED: usize = 24;
const RING: f32 = 4.0;

/// Returns the markers that get a flag, each with its text.
fn flagged<'a>(picture: &Picture<'a>) -> Vec<(&'a Marker, String)> {
    let (frame, settings, mut flags) = (picture.frame, picture.settings, Vec::new());
    if let (Some([min, max]), Some(fringe)) = (&frame.extremes, &frame.fringe)
        && settings.labels.extremes
        && min.value < max.value
        && fringe.categories.is_empty()
    {
        flags.extend([(max, "max".into()), (min, "min".into())]);
    }
    for marker in settings
        .pins
        .iter()
        .filter_map(|&entity| frame.marker(entity))
        .chain(&frame.points)
    {
        let text = match &frame.fringe {
            Some(fringe) if !marker.value.is_nan() => {
                format!("{}: {}", marker.owner, fringe.unit.text(marker.value, 5))
            }
            _ => marker.owner.clone(),
        };
        flags.push((marker, text));
    }
    flags
}

/// Returns the undeformed places of the flagged markers that something opaque lies before.
pub(super) fn covered_places(picture: &Picture, viewport: Viewport) -> Vec<DVec3> {
    let (settings, pose, pixel) = (
        picture.settings,
        picture.pose(),
        viewport.view_vector(Vec2::X).x,
    );
    let anchors = flagged(picture)
        .into_iter()
        .filter_map(|(marker, _)| marker.anchor)
        .take(MOST_TESTED);
    let covered = anchors.filter(|&anchor| {
        on_ui_pool(|| pose.covers(anchor, &settings.camera, pixel, &settings.parts))
    });
    covered.map(|anchor| anchor.undeformed).collect()
}

/// Labels keep clear of what is `taken`, and of each other.
pub(super) fn paint(
    pen: &Pen,
    viewport: Viewport,
    picture: &Picture,
    covered: &[DVec3],
    mut taken: Vec<Rect>,
) {
    let (frame, settings, pose) = (picture.frame, picture.settings, picture.pose());
    let position =
        |marker: &Marker| viewport.position_of(&settings.camera, pose.place(marker.anchor?));
    let mut flags: Vec<(Pos2, String, bool)> = Vec::new();
    for (marker, text) in flagged(picture) {
        let is_covered = marker
            .anchor
            .is_some_and(|anchor| covered.contains(&anchor.undeformed));
        flags.extend(position(marker).map(|at| (at, text, is_covered)));
    }
    if let Some(Course::Line { ends, .. }) = settings.probes.course
        && let [Some(from), Some(to)] = ends.map(|end| viewport.position_of(&settings.camera, end))
    {
        for stroke in [
            Stroke::new(4.0, pen.paper),
            Stroke::new(2.0, colour(COURSE_COLOUR)),
        ] {
            pen.painter.line_segment([from, to], stroke);
            pen.painter.circle_stroke(from, 2.5, stroke);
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
        flags.extend(frame.measure(entities).map(|value| match points[..] {
            [from, to] => (from.lerp(to, 0.5), frame.length_unit.text(value, 5), false),
            _ => (points[1], format!("{value:.2}°"), false),
        }));
    }
    flags.retain(|(at, ..)| viewport.0.contains(*at));
    taken.extend(
        flags
            .iter()
            .map(|(at, ..)| Rect::from_center_size(*at, Vec2::splat(3.0 * RING))),
    );

    let mut texts = Vec::new();
    for (at, text, is_covered) in flags {
        let (pen, text) = if is_covered {
            (pen.faint(), format!("{text} (covered)"))
        } else {
            (*pen, text)
        };
        let place = free_place(
            at,
            pen.size_of(&text, PLAIN_TEXT) + vec2(10.0, 4.0),
            viewport.0,
            &taken,
        );
        taken.push(place);
        pole(&pen, at, place.clamp(at), is_covered);
        texts.push((pen, place, text));
    }
    // Texts come last, so that no pole crosses a digit.
    for (pen, place, text) in texts {
        pen.painter.rect(
            place,
            4.0,
            pen.paper,
            Stroke::new(1.0, pen.ink.gamma_multiply(0.4)),
            egui::StrokeKind::Inside,
        );
        Pen {
            backing: 0.0,
            ..pen
        }
        .text(place.center(), Align2::CENTER_CENTER, &text, PLAIN_TEXT);
    }
}

/// Returns the nearest place around a point that is free, or else the first.
fn free_place(at: Pos2, size: Vec2, whole: Rect, taken: &[Rect]) -> Rect {
    let directions = [
        [1.0, -1.0],
        [-1.0, -1.0],
        [1.0, 1.0],
        [-1.0, 1.0],
        [1.0, 0.0],
        [-1.0, 0.0],
    ]
    .map(Vec2::from);
    let place = |direction: Vec2, ring: u8| {
        Rect::from_center_size(
            at + direction * (size / 2.0 + Vec2::splat(14.0 * f32::from(ring))),
            size,
        )
    };
    let mut places = (1..16).flat_map(|ring| directions.map(|direction| place(direction, ring)));
    let is_free = |place: &Rect| {
        whole.contains_rect(*place)
            && !taken
                .iter()
                .any(|other| other.intersects(place.expand(2.0)))
    };
    places.find(is_free).unwrap_or(place(directions[0], 1))
}

fn halo(pen: &Pen) -> [Stroke; 2] {
    [Stroke::new(3.2, pen.paper), Stroke::new(1.3, pen.ink)]
}

/// A covered place gets dashes, as a hidden edge does in a drawing.
fn pole(pen: &Pen, at: Pos2, end: Pos2, is_covered: bool) {
    let line = [at + RING * (end - at).normalized(), end];
    for stroke in halo(pen) {
        if is_covered {
            pen.painter
                .extend(Shape::dashed_line(&line, stroke, 3.0, 3.0));
            pen.painter.circle_stroke(at, 0.5 * RING, stroke);
        } else {
            pen.painter.circle_stroke(at, RING, stroke);
            pen.painter.line_segment(line, stroke);
        }
    }
}
