//! The axes of a chart, with their grid, their labels and their headings.

use egui::{Align2, Pos2, pos2, vec2};
use fringeview_scene::Chart;

use super::axis::Axis;
use super::marks::{Mark, Text};
use super::{ChartDrawing, ChartWindow, ROW};

/// Ticks are about so far apart, along the abscissa and along an ordinate.
const SPACING: [f32; 2] = [90.0, 36.0];
/// The lines of an ordinate's heading are so far apart.
const LINE: f32 = 15.0;

impl ChartDrawing {
    pub(super) fn add_axes(&mut self, chart: &Chart, window: Option<ChartWindow>) {
        self.area.max.y -= 2.0 * ROW + 2.0;
        let [left, right] = [1, 2].map(|axis| self.axis(chart, axis, window));
        let outer = self.area;
        let left_lines = self.heading_lines(&left.heading(&chart.ordinate));
        let right_lines = chart
            .second_ordinate
            .as_ref()
            .map(|heading| self.heading_lines(&right.heading(heading)));
        self.area.min.x += self.width_of(&left, &left_lines);
        self.area.max.x -= right_lines
            .as_ref()
            .map_or(10.0, |lines| self.width_of(&right, lines));
        self.area.max = self.area.max.max(self.area.min + vec2(1.0, 1.0));
        let across = self.axis(chart, 0, window);
        self.window = [across.span, left.span, right.span];

        let area = self.area;
        for (&tick, label) in across.ticks.iter().zip(&across.labels) {
            let x = area.left() + self.share_of(0, tick) * area.width();
            self.add_rule([pos2(x, area.top()), pos2(x, area.bottom() + 4.0)], 0.1);
            self.add_label(pos2(x, area.bottom() + 6.0), Align2::CENTER_TOP, label);
        }
        for (&tick, label) in left.ticks.iter().zip(&left.labels) {
            let y = area.bottom() - self.share_of(1, tick) * area.height();
            let strength = if label == "0" { 0.35 } else { 0.1 };
            self.add_rule(
                [pos2(area.left() - 4.0, y), pos2(area.right(), y)],
                strength,
            );
            self.add_label(pos2(area.left() - 8.0, y), Align2::RIGHT_CENTER, label);
        }
        self.add_rule([area.left_top(), area.left_bottom()], 0.6);
        self.add_rule([area.left_bottom(), area.right_bottom()], 0.6);
        let below = area.center_bottom() + vec2(0.0, ROW + 6.0);
        let heading = self.text(below, Align2::CENTER_TOP, &across.heading(&chart.abscissa));
        self.marks.push(Mark::Text(heading.cut_to(area.width())));
        self.add_ordinate_heading(outer.left() + ROW / 2.0, left_lines);
        if let Some(lines) = right_lines {
            self.add_right_axis(&right);
            let further = LINE * (lines.len() - 1) as f32;
            self.add_ordinate_heading(outer.right() - ROW / 2.0 - further, lines);
        }
    }

    /// `number` is its place in a [`ChartWindow`].
    fn axis(&self, chart: &Chart, number: usize, window: Option<ChartWindow>) -> Axis {
        let direction = number.min(1);
        let curves = chart
            .curves
            .iter()
            .filter(|curve| number == 0 || curve.is_on_right == (number == 2));
        let shown = curves
            .flat_map(|curve| &curve.points)
            .filter(|&&point| self.can_show(point));
        let values = shown.map(|&point| self.scaled(point)[direction]);
        let steps = self.area.size()[direction] / SPACING[direction];
        let has_headroom = number > 0 || chart.time_factor.is_none();
        let axis = Axis::new(
            values,
            window.map(|window| window[number]),
            steps,
            has_headroom,
        );
        if self.logarithmic[direction] {
            axis.logarithmic(steps)
        } else {
            axis
        }
    }

    /// Returns the room that an ordinate's labels and heading take.
    fn width_of(&self, axis: &Axis, heading: &[Text]) -> f32 {
        let widths = axis
            .labels
            .iter()
            .map(|text| self.text(Pos2::ZERO, Align2::LEFT_TOP, text).rect().width());
        ROW + LINE * (heading.len() - 1) as f32 + 12.0 + widths.fold(0.0, f32::max)
    }

    /// It has no grid, which would clash with that of the left axis.
    fn add_right_axis(&mut self, axis: &Axis) {
        let area = self.area;
        for (&tick, label) in axis.ticks.iter().zip(&axis.labels) {
            let y = area.bottom() - self.share_of(2, tick) * area.height();
            self.add_rule([pos2(area.right(), y), pos2(area.right() + 4.0, y)], 0.6);
            self.add_label(pos2(area.right() + 8.0, y), Align2::LEFT_CENTER, label);
        }
        self.add_rule([area.right_top(), area.right_bottom()], 0.6);
    }

    fn add_label(&mut self, at: Pos2, anchor: Align2, label: &str) {
        self.marks.push(Mark::Text(self.text(at, anchor, label)));
    }

    /// A heading that is longer than its axis reaches down towards the key, never into the title.
    fn heading_room(&self) -> [f32; 2] {
        let top = self.title.map_or(self.whole.top(), |title| title.bottom()) + 4.0;
        [top, self.area.bottom() + 2.0 * ROW]
    }

    /// One that is still too long is broken in two, at the blank nearest to its middle.
    fn heading_lines(&self, heading: &str) -> Vec<Text> {
        let [top, bottom] = self.heading_room();
        let line = |words: &str| self.text(Pos2::ZERO, Align2::CENTER_CENTER, words.trim());
        let blanks = heading.match_indices(' ').map(|(at, _)| at);
        let middle = blanks.min_by_key(|at| at.abs_diff(heading.len() / 2));
        let lines = match middle.filter(|_| line(heading).rect().width() > bottom - top) {
            Some(at) => vec![line(&heading[..at]), line(&heading[at..])],
            None => vec![line(heading)],
        };
        lines
            .into_iter()
            .map(|line| line.cut_to(bottom - top))
            .collect()
    }

    fn add_ordinate_heading(&mut self, mut x: f32, lines: Vec<Text>) {
        let length = lines
            .iter()
            .map(|line| line.rect().width())
            .fold(0.0, f32::max);
        let y = self
            .area
            .center()
            .y
            .max(self.heading_room()[0] + length / 2.0);
        for line in lines {
            self.marks.push(Mark::Text(Text {
                at: pos2(x, y),
                is_upright: true,
                ..line
            }));
            x += LINE;
        }
    }
}
