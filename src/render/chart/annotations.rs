//! What a chart says of its curves: their peaks, and the windows of their injury values.

use egui::{Align2, Pos2, Rect, pos2, vec2};
use fringeview_analysis::signal::{Window, interpolate};
use fringeview_scene::{Chart, ChartCurve};
use fringeview_view::{short, with_minus_sign};

use super::marks::{Mark, Text};
use super::{ChartDrawing, ROW, curve_colour};

/// With more curves than this, their peaks would only be clutter.
const MOST_PEAKS: usize = 6;
const BRACKET_ROW: f32 = 15.0;

impl ChartDrawing {
    pub(super) fn add_annotations(&mut self, chart: &Chart) {
        let mut taken: Vec<Rect> = Vec::new();
        let mut height = self.area.bottom() - 0.6 * BRACKET_ROW;
        for curve in &chart.curves {
            for (words, window) in curve.injury_windows().into_iter().rev() {
                if height > self.area.top() + BRACKET_ROW {
                    taken.extend(self.add_bracket(curve, window, height, &words));
                }
                height -= BRACKET_ROW;
            }
        }
        let curves: Vec<&ChartCurve> = chart
            .curves
            .iter()
            .filter(|curve| !chart.is_phase(curve))
            .collect();
        if chart.marks_peaks && curves.len() <= MOST_PEAKS {
            for curve in curves {
                self.add_peak(curve, chart.has_decibels && !curve.is_on_right, &mut taken);
            }
        }
    }

    /// It spans the window, and reaches to the curve at both ends. Returns the place of its label.
    fn add_bracket(
        &mut self,
        curve: &ChartCurve,
        window: Window,
        y: f32,
        words: &str,
    ) -> Option<Rect> {
        let on_curve = |time: f64| {
            self.position_of([time, interpolate(&curve.points, time)], curve.is_on_right)
        };
        let [start, end] = [window.start, window.end].map(on_curve);
        if !(start.is_finite() && end.is_finite())
            || end.x < self.area.left()
            || start.x > self.area.right()
        {
            return None;
        }
        let (colour, feet) = (
            curve_colour(curve.number),
            [pos2(start.x, y), pos2(end.x, y)],
        );
        let line = |points: [Pos2; 2], width, colour| Mark::Line {
            points: points.into(),
            width,
            colour,
            is_dashed: false,
            is_clipped: true,
        };
        let pale = self.paper.lerp_to_gamma(colour, 0.4);
        self.marks.extend([
            line([start, feet[0]], 1.0, pale),
            line([end, feet[1]], 1.0, pale),
            line(feet, 3.0, colour),
        ]);

        let mut label = Text {
            size: 11.5,
            is_strong: true,
            ..self.text(feet[1] + vec2(6.0, 0.0), Align2::LEFT_CENTER, words)
        };
        let (width, middle) = (label.rect().width(), (start.x + end.x) / 2.0);
        // Under the pulse it hides no curve.
        if end.x - start.x > width + 2.0 * BRACKET_ROW
            && self.area.x_range().shrink(width).contains(middle)
        {
            (label.at.x, label.anchor) = (middle, Align2::CENTER_CENTER);
        } else if label.rect().right() > self.area.right() {
            label.at.x = (start.x - 6.0 - label.rect().width()).max(self.area.left() + 6.0);
        }
        let place = label.rect();
        // The label stands on paper, so that curves do not strike it out.
        self.marks.push(line(
            [place.left_center(), place.right_center()],
            place.height(),
            self.paper,
        ));
        self.marks.push(Mark::Text(Text { colour, ..label }));
        Some(place)
    }

    fn add_peak(&mut self, curve: &ChartCurve, is_in_decibels: bool, taken: &mut Vec<Rect>) {
        let size = |point: &[f64; 2]| {
            if is_in_decibels {
                point[1]
            } else {
                point[1].abs()
            }
        };
        let shown = curve
            .points
            .iter()
            .rev()
            .filter(|&&point| self.can_show(point, curve.is_on_right));
        let highest = shown.max_by(|one, other| size(one).total_cmp(&size(other)));
        let Some(&peak) = highest.filter(|peak| peak[1] != 0.0) else {
            return;
        };
        let (at, colour) = (
            self.position_of(peak, curve.is_on_right),
            curve_colour(curve.number),
        );
        self.add_dot(at, 3.5, colour);
        let has_room_below = at.y + ROW < self.area.bottom();
        let (side, anchor) = if peak[1] > 0.0 || is_in_decibels || !has_room_below {
            (-5.0, Align2::CENTER_BOTTOM)
        } else {
            (5.0, Align2::CENTER_TOP)
        };
        let figure = with_minus_sign(&short(peak[1], 4));
        let mut label = Text {
            colour,
            is_strong: true,
            ..self.text(at + vec2(0.0, side), anchor, &figure)
        };
        let half_width = label.rect().width() / 2.0;
        label.at.x =
            at.x.min(self.area.right() - half_width)
                .max(self.area.left() + half_width + 3.0);
        if self.area.expand(1.0).contains(at)
            && !taken.iter().any(|other| other.intersects(label.rect()))
        {
            taken.push(label.rect());
            self.marks.push(Mark::Text(label));
        }
    }
}
