//! The colour bar with its heading and numbers.

use egui::{Align, Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};
use fringeview_model::Choice;
use fringeview_view::{
    ColourScale, CrackColour, CrackKey, FringeFacts, RangeMode, Rgb, short, status_colour, ticks,
    width_colour,
};

use super::pen::{Pen, colour};
use crate::render::picture::{Picture, Scale};

const BAR_WIDTH: f32 = 20.0;
const TALLEST_BAR: f32 = 330.0;
const LABEL_HEIGHT: f32 = 17.0;

pub(super) fn heading_width(area: Rect) -> f32 {
    (0.4 * area.width()).min(260.0)
}

/// Paints down from the top right corner of `area`, and returns where it ends.
pub(super) fn paint(pen: &Pen, area: Rect, picture: &Picture, fringe: &FringeFacts) -> Pos2 {
    let mut corner = area.right_top();
    let mut details = fringe.details.clone();
    if picture.settings.fringe.range == RangeMode::AllStates && picture.run_span.is_some() {
        details.push("range of all states".into());
    }
    if picture.frame.motion.cycles && picture.settings.phase != 0.0 {
        if !fringe.cycles {
            details.push("the same at every phase".into());
        } else if picture.settings.fringe.range == RangeMode::ThisState {
            details.push("range of the whole cycle".into());
        }
    }
    corner.y = pen
        .wrapped(
            corner,
            Align::RIGHT,
            &fringe.label,
            16.0,
            heading_width(area),
        )
        .bottom();
    for line in details {
        corner.y = pen
            .faint()
            .wrapped(corner, Align::RIGHT, &line, 12.5, heading_width(area))
            .bottom();
    }
    corner.y += 12.0;
    match picture.scale() {
        Some(scale) => {
            corner.y = bar(
                pen,
                corner,
                (area.bottom() - corner.y - 110.0).clamp(40.0, TALLEST_BAR),
                picture,
                &scale,
            )
        }
        None => {
            corner.y = pen
                .text(
                    corner,
                    Align2::RIGHT_TOP,
                    "no values on the shown parts",
                    13.0,
                )
                .bottom()
                + 6.0
        }
    }
    if picture.frame.lacks_values {
        let swatch = Rect::from_min_size(corner - vec2(BAR_WIDTH, 0.0), vec2(BAR_WIDTH, 13.0));
        pen.painter
            .rect_filled(swatch, 0.0, colour(ColourScale::MISSING));
        pen.text(
            swatch.left_center() - vec2(8.0, 0.0),
            Align2::RIGHT_CENTER,
            "no value",
            13.0,
        );
        corner.y = swatch.bottom() + 10.0;
    }
    corner
}

/// What the colours of crack lines mean, upwards from `corner`.
pub(super) fn paint_crack_key(pen: &Pen, mut corner: Pos2, picture: &Picture) {
    let Some(CrackKey {
        options: cracks,
        tally,
    }) = &picture.frame.cracks
    else {
        return;
    };
    let entries: Vec<(String, Rgb)> = match cracks.colour {
        CrackColour::Plain => Vec::new(),
        CrackColour::Status => cracks
            .statuses
            .iter()
            .map(|&status| (status.label().into(), status_colour(status)))
            .collect(),
        CrackColour::Width if tally.widest == 0.0 => Vec::new(),
        CrackColour::Width => ticks([0.0, tally.widest.into()], 4)
            .into_iter()
            .zip([0.0, 0.25, 0.5, 0.75, 1.0].map(width_colour))
            .collect(),
    };
    if cracks.min_width > 0.0 {
        corner.y = pen
            .faint()
            .text(
                corner,
                Align2::RIGHT_BOTTOM,
                &format!("cracks from {} wide", short(cracks.min_width, 4)),
                12.5,
            )
            .top();
    }
    for (label, rgb) in &entries {
        let swatch = Rect::from_min_max(corner - vec2(BAR_WIDTH, 11.0), corner - vec2(0.0, 5.0));
        pen.painter.rect(
            swatch,
            0.0,
            colour(*rgb),
            Stroke::new(1.0, Color32::GRAY),
            egui::StrokeKind::Outside,
        );
        corner.y = pen
            .text(
                corner - vec2(BAR_WIDTH + 8.0, 0.0),
                Align2::RIGHT_BOTTOM,
                label,
                13.0,
            )
            .top();
    }
    if !entries.is_empty() {
        pen.text(
            corner,
            Align2::RIGHT_BOTTOM,
            if cracks.colour == CrackColour::Width {
                "crack width"
            } else {
                "cracks"
            },
            14.0,
        );
    }
}

/// Returns the height at which the next thing may start.
fn bar(pen: &Pen, corner: Pos2, height: f32, picture: &Picture, scale: &Scale) -> f32 {
    let (painter, count) = (pen.painter, scale.steps.len());
    let tip = if scale.outside.is_some() { 16.0 } else { 0.0 };
    let height = if count == 1 { BAR_WIDTH } else { height };
    let bar = Rect::from_min_size(corner + vec2(-BAR_WIDTH, tip), vec2(BAR_WIDTH, height));
    let level = |share: f32| {
        egui::emath::GuiRounding::round_to_pixels(
            bar.bottom() - share * height,
            painter.pixels_per_point(),
        )
    };
    let mut bands = egui::Mesh::default();
    for (band, &step) in scale.steps.iter().enumerate() {
        let heights = level((band + 1) as f32 / count as f32)..=level(band as f32 / count as f32);
        bands.add_colored_rect(Rect::from_x_y_ranges(bar.x_range(), heights), colour(step));
    }
    painter.add(bands);
    let outline = Stroke::new(1.0, pen.ink.gamma_multiply(0.7));
    painter.rect_stroke(bar, 0.0, outline, egui::StrokeKind::Outside);
    if let Some([below, above]) = scale.outside {
        arrowhead(painter, bar, bar.bottom() + 3.0, tip - 3.0, colour(below));
        arrowhead(painter, bar, bar.top() - 3.0, 3.0 - tip, colour(above));
    }

    let intervals = if picture.settings.colours.smooth && count > 1 {
        10
    } else {
        count
    };
    let stride = (LABEL_HEIGHT * intervals as f32 / height).ceil().max(1.0) as usize;
    for (tick, label) in ticks(scale.span, intervals).into_iter().enumerate() {
        let has_room = tick == intervals || tick % stride == 0 && tick + stride <= intervals;
        let y = if count == 1 {
            bar.center().y
        } else {
            level(tick as f32 / intervals as f32)
        };
        if has_room && (count > 1 || tick == intervals) {
            painter.hline(bar.left() - 4.0..=bar.left(), y, outline);
            pen.text(
                pos2(bar.left() - 8.0, y),
                Align2::RIGHT_CENTER,
                &label,
                13.0,
            );
        }
    }
    bar.bottom() + tip + 14.0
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
