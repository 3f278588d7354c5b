//! The colour bar with its heading and numbers, and the extremes under it.

use egui::emath::GuiRounding;
use egui::{Align, Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};
use fringeview_view::{ColourScale, FringeFacts, RangeMode, Rgb, Scale};

use super::pen::{Pen, colour};
use super::{HEADING_TEXT, PLAIN_TEXT, SMALL_TEXT};
use crate::render::picture::Picture;

const BAR_WIDTH: f32 = 18.0;
const TALLEST_BAR: f32 = 320.0;
const LABEL_HEIGHT: f32 = 16.0;
/// The extremes need this much under the bar.
const ROOM_BELOW: f32 = 110.0;

pub(super) fn heading_width(area: Rect) -> f32 {
    (0.4 * area.width()).min(260.0)
}

/// Paints down from the top right corner of `area`, and returns what it has covered.
pub(super) fn paint_heading(
    pen: &Pen,
    area: Rect,
    picture: &Picture,
    fringe: &FringeFacts,
) -> Rect {
    let (scale, width) = (picture.scale(), heading_width(area));
    // The unit stays with a heading of the user's, who may yet choose another.
    let name = picture
        .settings
        .labels
        .legend_title
        .as_ref()
        .unwrap_or(&fringe.heading);
    let has_unit = name.contains(&format!("({})", fringe.unit.unit));
    let text = if has_unit {
        name.clone()
    } else {
        fringe.unit.heading(name)
    };
    let mut heading =
        pen.strong()
            .wrapped(area.right_top(), Align::RIGHT, &text, HEADING_TEXT, width);
    for line in details(picture, fringe, scale.as_ref()) {
        let corner = pos2(area.right(), heading.bottom());
        heading =
            heading.union(
                pen.faint()
                    .wrapped(corner, Align::RIGHT, &line, SMALL_TEXT, width),
            );
    }
    heading
}

/// Paints the colours down from `corner`. Returns what it has covered, and where the bar is.
pub(super) fn paint_key(
    pen: &Pen,
    area: Rect,
    corner: Pos2,
    picture: &Picture,
) -> (Rect, Option<Rect>) {
    let (scale, width, mut body) = (picture.scale(), heading_width(area), Rect::from_pos(corner));
    if let Some(factor) = scale.as_ref().and_then(|scale| scale.labels.factor()) {
        body = body.union(pen.text(body.max, Align2::RIGHT_TOP, &factor, HEADING_TEXT));
    }
    let mut bar = None;
    match &scale {
        Some(scale) if scale.has_categories || scale.limits[0] == scale.limits[1] => {
            for (name, &step) in scale.labels.texts.iter().zip(&scale.steps).rev() {
                body = body.union(swatch(pen, body.max, name, step));
            }
        }
        Some(scale) => {
            let height = (area.bottom() - body.bottom() - ROOM_BELOW).clamp(40.0, TALLEST_BAR);
            let painted = paint_bar(pen, body.max + vec2(0.0, 8.0), height, scale);
            (body, bar) = (body.union(painted), Some(painted));
        }
        None => {
            body = body.union(pen.wrapped(
                body.max,
                Align::RIGHT,
                "no values on the shown parts",
                PLAIN_TEXT,
                width,
            ))
        }
    }
    if picture.frame.lacks_values {
        body = body.union(swatch(
            pen,
            body.max + vec2(0.0, 4.0),
            "no value",
            ColourScale::MISSING,
        ));
    }
    body.max.y += 8.0;
    (body, bar)
}

fn details(picture: &Picture, fringe: &FringeFacts, scale: Option<&Scale>) -> Vec<String> {
    let (mut details, range) = (fringe.details.clone(), picture.settings.fringe.range);
    if range == RangeMode::AllStates && picture.run_span.is_some() {
        details.push("range of all states".into());
    }
    if picture.frame.motion.cycles && picture.settings.phase != 0.0 {
        if !fringe.cycles {
            details.push("the same at every phase".into());
        } else if range == RangeMode::ThisState {
            details.push("range of the whole cycle".into());
        }
    }
    details.extend(scale.and_then(|scale| scale.remark).map(String::from));
    details
}

/// Paints down from `corner`, and returns what it has covered.
pub(super) fn paint_extremes(pen: &Pen, corner: Pos2, width: f32, picture: &Picture) -> Rect {
    let (frame, settings, mut whole) = (picture.frame, picture.settings, Rect::from_pos(corner));
    let (Some([min, max]), Some(fringe), true) =
        (&frame.extremes, &frame.fringe, settings.labels.extremes)
    else {
        return whole;
    };
    for (name, marker) in [("max", max), ("min", min)]
        .into_iter()
        .filter(|_| fringe.categories.is_empty())
    {
        let number = settings
            .colours
            .format
            .text(marker.value * fringe.unit.factor, settings.colours.decimals);
        let text = format!("{name} {}", fringe.unit.with_unit(&number));
        whole = whole.union(pen.text(
            pos2(corner.x, whole.bottom() + 3.0),
            Align2::RIGHT_TOP,
            &text,
            PLAIN_TEXT,
        ));
        whole = whole.union(pen.faint().wrapped(
            pos2(corner.x, whole.bottom()),
            Align::RIGHT,
            &marker.owner,
            SMALL_TEXT,
            width,
        ));
    }
    whole
}

fn outline(pen: &Pen) -> Stroke {
    Stroke::new(1.0, pen.ink.gamma_multiply(0.45))
}

fn swatch(pen: &Pen, corner: Pos2, name: &str, fill: Rgb) -> Rect {
    let swatch = Rect::from_min_size(corner + vec2(-BAR_WIDTH, 4.0), vec2(BAR_WIDTH, 14.0));
    pen.painter.rect(
        swatch,
        2.0,
        colour(fill),
        outline(pen),
        egui::StrokeKind::Outside,
    );
    swatch.union(pen.text(
        swatch.left_center() - vec2(8.0, 0.0),
        Align2::RIGHT_CENTER,
        name,
        PLAIN_TEXT,
    ))
}

/// Returns what it has covered.
fn paint_bar(pen: &Pen, corner: Pos2, height: f32, scale: &Scale) -> Rect {
    let (painter, count) = (pen.painter, scale.steps.len());
    let tip = if scale.outside.is_some() { 15.0 } else { 0.0 };
    let bar = Rect::from_min_size(corner + vec2(-BAR_WIDTH, tip), vec2(BAR_WIDTH, height))
        .round_to_pixels(painter.pixels_per_point());
    let level = |step: usize| {
        (bar.bottom() - step as f32 / count as f32 * bar.height())
            .round_to_pixels(painter.pixels_per_point())
    };
    let mut bands = egui::Mesh::default();
    for (step, &fill) in scale.steps.iter().enumerate() {
        bands.add_colored_rect(
            Rect::from_x_y_ranges(bar.x_range(), level(step + 1)..=level(step)),
            colour(fill),
        );
    }
    painter.add(bands);
    painter.rect_stroke(bar, 0.0, outline(pen), egui::StrokeKind::Outside);
    if let Some([below, above]) = scale.outside {
        arrowhead(painter, bar, bar.bottom() + 3.0, tip - 3.0, colour(below));
        arrowhead(painter, bar, bar.top() - 3.0, 3.0 - tip, colour(above));
    }

    let (texts, mut whole) = (&scale.labels.texts, bar.expand2(vec2(0.0, tip)));
    let last = texts.len() - 1;
    let stride = (LABEL_HEIGHT * last as f32 / height).ceil().max(1.0) as usize;
    // Where only some numbers have room, zero is one of them.
    let zero = texts.iter().position(|text| text == "0").unwrap_or(0);
    for (tick, text) in texts.iter().enumerate() {
        let is_between =
            tick.abs_diff(zero) % stride == 0 && tick >= stride && tick + stride <= last;
        if tick == 0 || tick == last || is_between {
            let y = level(tick * scale.steps_per_band);
            painter.hline(bar.left() - 4.0..=bar.left(), y, outline(pen));
            whole = whole.union(pen.text(
                pos2(bar.left() - 8.0, y),
                Align2::RIGHT_CENTER,
                text,
                PLAIN_TEXT,
            ));
        }
    }
    whole
}

fn arrowhead(painter: &Painter, bar: Rect, base: f32, length: f32, fill: Color32) {
    let mut corners = vec![
        pos2(bar.left(), base),
        pos2(bar.right(), base),
        pos2(bar.center().x, base + length),
    ];
    if length < 0.0 {
        corners.reverse();
    }
    painter.add(Shape::convex_polygon(corners, fill, Stroke::NONE));
}
