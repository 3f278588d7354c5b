//! What a chart is made of, and how egui paints it.

use egui::epaint::TextShape;
use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Shape, Stroke, vec2};

use super::ChartDrawing;
use crate::render::fonts::strong_font;

/// An SVG file's reader chooses the font, so widths are reckoned, not measured.
const LETTER_WIDTH: f32 = 0.56;
/// Points within this many of each other across are drawn as one column.
const COLUMN: f32 = 0.25;

pub(super) enum Mark {
    Line {
        points: Vec<Pos2>,
        width: f32,
        colour: Color32,
        is_dashed: bool,
        is_clipped: bool,
    },
    Dot {
        at: Pos2,
        radius: f32,
        colour: Color32,
    },
    Text(Text),
}

pub(super) struct Text {
    pub at: Pos2,
    pub anchor: Align2,
    pub text: String,
    pub size: f32,
    pub colour: Color32,
    pub is_strong: bool,
    /// It then reads upwards, with its middle at its place.
    pub is_upright: bool,
}

impl Text {
    pub fn rect(&self) -> Rect {
        let size = self.size * vec2(LETTER_WIDTH * self.text.chars().count() as f32, 1.2);
        self.anchor.anchor_size(self.at, size)
    }

    /// Cuts out the middle of a text that is too wide, since its end has the unit or the id.
    pub fn cut_to(mut self, width: f32) -> Self {
        let (letters, room): (Vec<char>, _) = (
            self.text.chars().collect(),
            (width / self.size / LETTER_WIDTH).max(4.0) as usize,
        );
        if letters.len() > room {
            let (start, end) = (
                &letters[..room / 2],
                &letters[letters.len() + 1 - room.div_ceil(2)..],
            );
            self.text = start.iter().chain(&['…']).chain(end).collect();
        }
        self
    }
}

/// Keeps the first, the highest, the lowest and the last point of each column, so no peak is lost.
pub(super) fn thinned(points: impl Iterator<Item = Pos2>) -> Vec<Pos2> {
    let (points, mut kept): (Vec<Pos2>, _) = (points.collect(), Vec::new());
    for column in points.chunk_by(|one, next| (one.x / COLUMN).floor() == (next.x / COLUMN).floor())
    {
        let by_height = |one: &usize, other: &usize| column[*one].y.total_cmp(&column[*other].y);
        let [top, bottom] = [
            (0..column.len()).min_by(by_height),
            (0..column.len()).max_by(by_height),
        ]
        .map(Option::unwrap_or_default);
        kept.extend(
            [0, top.min(bottom), top.max(bottom), column.len() - 1].map(|index| column[index]),
        );
    }
    kept.dedup();
    kept
}

impl ChartDrawing {
    pub(super) fn clip(&self) -> Rect {
        self.area.expand(1.5)
    }

    pub fn paint(&self, painter: &Painter) {
        for mark in &self.marks {
            match mark {
                Mark::Line {
                    points,
                    width,
                    colour,
                    is_dashed,
                    is_clipped,
                } => {
                    let painter =
                        painter.with_clip_rect(if *is_clipped { self.clip() } else { self.whole });
                    let stroke = Stroke::new(*width, *colour);
                    // Far outside a zoomed chart, dashes would be without number.
                    if *is_dashed && self.whole.contains_rect(Rect::from_points(points)) {
                        painter.extend(Shape::dashed_line(points, stroke, 6.0, 3.0));
                    } else {
                        paint_even_line(&painter, points, stroke);
                    }
                }
                Mark::Dot { at, radius, colour } => {
                    _ = painter.circle_filled(*at, *radius, *colour)
                }
                Mark::Text(text) => paint_text(painter, text),
            }
        }
    }
}

/// egui thins a line at a sharp turn, so the line is broken there and joined by a dot.
fn paint_even_line(painter: &Painter, points: &[Pos2], stroke: Stroke) {
    if let [from, to] = points[..] {
        painter.line_segment([from, to], stroke);
        return;
    }
    let mut start = 0;
    for (index, three) in (1..).zip(points.windows(3)) {
        if (three[1] - three[0])
            .normalized()
            .dot((three[2] - three[1]).normalized())
            < 0.7
        {
            painter.line(points[start..=index].into(), stroke);
            painter.circle_filled(three[1], stroke.width / 2.0, stroke.color);
            start = index;
        }
    }
    painter.line(points[start..].into(), stroke);
}

fn paint_text(painter: &Painter, text: &Text) {
    let font = if text.is_strong {
        strong_font(text.size)
    } else {
        FontId::proportional(text.size)
    };
    let galley = painter.layout_no_wrap(text.text.clone(), font, text.colour);
    let size = galley.size();
    if text.is_upright {
        let corner = text.at + vec2(-size.y, size.x) / 2.0;
        painter.add(
            TextShape::new(corner, galley, text.colour).with_angle(-std::f32::consts::FRAC_PI_2),
        );
    } else {
        painter.galley(
            text.anchor.anchor_size(text.at, size).min,
            galley,
            text.colour,
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike_of_one_point() {
        let spike = |index: u16| {
            Pos2::new(
                f32::from(index) / 1000.0,
                if index == 777 { 9.0 } else { 0.0 },
            )
        };
        let kept = thinned((0..2000).map(spike));
        assert!(kept.len() < 20 && kept.contains(&spike(777)));
    }
}
