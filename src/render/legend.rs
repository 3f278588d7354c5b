//! The colour bar with its heading and numbers.

use egui::{Align, Align2, Color32, Painter, Pos2, Rect, Shape, Stroke, pos2, vec2};

use super::numbers::ticks;
use super::overlay::{Pen, colour};
use super::picture::{Picture, Scale};
use crate::analysis::Averaging;
use crate::model::ValueType;
use crate::scene::{ColourScale, Quantity, RangeMode};

const BAR_WIDTH: f32 = 20.0;
const TALLEST_BAR: f32 = 330.0;
const LABEL_HEIGHT: f32 = 17.0;

/// Paints down from the top right corner of `area`, and returns where it ends.
pub(super) fn paint(pen: &Pen, area: Rect, picture: &Picture, quantity: Quantity) -> Pos2 {
    let mut corner = area.right_top();
    let (name, details) = heading(picture, quantity);
    corner.y = pen.wrapped(corner, Align::RIGHT, &name, 16.0, 0.4 * area.width()).bottom();
    for line in details {
        corner.y = pen.faint().wrapped(corner, Align::RIGHT, &line, 12.5, 0.4 * area.width()).bottom();
    }
    corner.y += 12.0;
    match picture.scale() {
        Some(scale) => {
            corner.y = bar(pen, corner, (area.bottom() - corner.y - 110.0).clamp(40.0, TALLEST_BAR), picture, &scale)
        }
        None => corner.y = pen.text(corner, Align2::RIGHT_TOP, "no values in this state", 13.0).bottom() + 6.0,
    }
    if picture.frame.lacks_values {
        let swatch = Rect::from_min_size(corner - vec2(BAR_WIDTH, 0.0), vec2(BAR_WIDTH, 13.0));
        pen.painter.rect_filled(swatch, 0.0, colour(ColourScale::MISSING));
        pen.text(swatch.left_center() - vec2(8.0, 0.0), Align2::RIGHT_CENTER, "no value", 13.0);
        corner.y = swatch.bottom() + 10.0;
    }
    corner
}

fn heading(picture: &Picture, quantity: Quantity) -> (String, Vec<String>) {
    let field = &picture.model.fields()[quantity.field];
    let mut name = field.name.clone();
    if field.value_type != ValueType::Scalar {
        name += &format!(", {}", quantity.pick.component.label(field));
    }
    if let Some(unit) = &field.unit {
        name += &format!(" [{unit}]");
    }
    let layer = (field.layers > 1).then(|| quantity.pick.layer.label());
    let averaging = Averaging::applies_to(field.location).then(|| quantity.averaging.label().into());
    let range = (picture.settings.fringe.range == RangeMode::AllStates && picture.run_span.is_some())
        .then(|| "range of all states".into());
    (name, [layer, averaging, range].into_iter().flatten().collect())
}

/// Returns the height at which the next thing may start.
fn bar(pen: &Pen, corner: Pos2, height: f32, picture: &Picture, scale: &Scale) -> f32 {
    let (painter, count) = (pen.painter, scale.steps.len());
    let tip = if scale.outside.is_some() { 16.0 } else { 0.0 };
    let height = if count == 1 { BAR_WIDTH } else { height };
    let bar = Rect::from_min_size(corner + vec2(-BAR_WIDTH, tip), vec2(BAR_WIDTH, height));
    let level = |share: f32| {
        egui::emath::GuiRounding::round_to_pixels(bar.bottom() - share * height, painter.pixels_per_point())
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

    let intervals = if picture.settings.colours.smooth && count > 1 { 10 } else { count };
    let stride = (LABEL_HEIGHT * intervals as f32 / height).ceil().max(1.0) as usize;
    for (tick, label) in ticks(scale.span, intervals).into_iter().enumerate() {
        let has_room = tick == intervals || tick % stride == 0 && tick + stride <= intervals;
        let y = if count == 1 { bar.center().y } else { level(tick as f32 / intervals as f32) };
        if has_room && (count > 1 || tick == intervals) {
            painter.hline(bar.left() - 4.0..=bar.left(), y, outline);
            pen.text(pos2(bar.left() - 8.0, y), Align2::RIGHT_CENTER, &label, 13.0);
        }
    }
    bar.bottom() + tip + 14.0
}

fn arrowhead(painter: &Painter, bar: Rect, base: f32, length: f32, fill: Color32) {
    let mut corners = vec![pos2(bar.left(), base), pos2(bar.right(), base), pos2(bar.center().x, base + length)];
    if length < 0.0 {
        corners.reverse();
    }
    painter.add(Shape::convex_polygon(corners, fill, Stroke::NONE));
}
