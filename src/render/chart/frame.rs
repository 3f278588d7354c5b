//! The axes of a chart, with their grid, their labels and their headings.

use egui::{Align2, Pos2, pos2, vec2};
use fringeview_scene::Chart;
use fringeview_view::{ChartForm, Span};

use super::axis::Axis;
use super::marks::{Mark, Text};
use super::{ChartDrawing, ChartWindow, ROW};

/// Ticks are about so far apart, along the abscissa and along an ordinate.
const SPACING: [f32; 2] = [90.0, 36.0];
/// The lines of an ordinate's heading are so far apart.
const LINE: f32 = 15.0;
const MOST_LINES: usize = 3;

/// An ordinate's labels and heading take no more room than this.
const WIDEST_ORDINATE: f32 = 100.0;

fn centred([low, high]: Span, extent: f64) -> Span {
    [-0.5, 0.5].map(|side| low.midpoint(high) + side * extent)
}

/// Breaks a text at the blanks that leave its lines most alike in length.
fn even_lines(text: &str, count: usize) -> Vec<&str> {
    let blanks = text.match_indices(' ').map(|(at, _)| at);
    match blanks.min_by_key(|at| at.abs_diff(text.len() / count)) {
        Some(at) if count > 1 => [
            vec![text[..at].trim()],
            even_lines(text[at..].trim(), count - 1),
        ]
        .concat(),
        _ => vec![text],
    }
}

impl ChartDrawing {
    pub(super) fn add_axes(&mut self, chart: &Chart, window: Option<ChartWindow>) {
        self.area.max.y -= 2.0 * ROW + 2.0;
        let window =
            window.or_else(|| (chart.form == ChartForm::Nyquist).then(|| self.round_window(chart)));
        let [left, right] = [1, 2].map(|axis| self.axis(chart, axis, window));
        let outer = self.area;
        let left_lines = self.heading_lines(&left.heading(&chart.ordinate), false);
        let right_lines = chart
            .second_ordinate
            .as_ref()
            .map(|heading| self.heading_lines(&right.heading(heading), true));
        let right_width = right_lines
            .as_ref()
            .map_or(10.0, |lines| self.width_of(&right, lines));
        let [left_width, right_width] = match self.width_of(&left, &left_lines) {
            own if self.is_stacked => [own.max(right_width), 10.0],
            own => [own, right_width],
        };
        self.area.min.x += left_width;
        self.area.max.x -= right_width;
        self.area.max = self.area.max.max(self.area.min + vec2(1.0, 1.0));
        let mut across = self.axis(chart, 0, window);
        if chart.form == ChartForm::Nyquist {
            let width = (left.span[1] - left.span[0]) * f64::from(self.area.aspect_ratio());
            across = self.axis(chart, 0, Some([centred(across.span, width); 3]));
        }
        self.window = [across.span, left.span, right.span];

        let area = self.area;
        for (&tick, label) in across.ticks.iter().zip(&across.labels) {
            let x = area.left() + self.share_of(0, tick) * area.width();
            self.add_rule([pos2(x, area.top()), pos2(x, area.bottom() + 4.0)], 0.1);
            self.add_label(pos2(x, area.bottom() + 6.0), Align2::CENTER_TOP, label);
        }
        self.add_left_axis(&left, false);
        let below = area.center_bottom() + vec2(0.0, ROW + 6.0);
        let heading = self.text(below, Align2::CENTER_TOP, &across.heading(&chart.abscissa));
        self.marks.push(Mark::Text(heading.cut_to(area.width())));
        self.add_ordinate_heading(outer.left() + ROW / 2.0, left_lines, false);
        match right_lines {
            Some(lines) if self.is_stacked => {
                self.add_left_axis(&right, true);
                self.add_ordinate_heading(outer.left() + ROW / 2.0, lines, true);
            }
            Some(lines) => {
                self.add_right_axis(&right);
                let further = LINE * (lines.len() - 1) as f32;
                self.add_ordinate_heading(outer.right() - ROW / 2.0 - further, lines, true);
            }
            None => {}
        }
    }

    /// Returns spans that hold the curves at about one scale, so that a circle is round.
    fn round_window(&self, chart: &Chart) -> ChartWindow {
        let [across, up] = [0, 1].map(|axis| self.axis(chart, axis, None).span);
        let least_width = (self.area.width() - WIDEST_ORDINATE).max(1.0);
        let needed = (across[1] - across[0]) * f64::from(self.area.height() / least_width);
        let up = centred(up, needed.max(up[1] - up[0]));
        [across, up, up]
    }

    /// `number` is its place in a [`ChartWindow`].
    fn axis(&self, chart: &Chart, number: usize, window: Option<ChartWindow>) -> Axis {
        let (direction, is_second) = (number.min(1), number == 2);
        let steps = self.band(is_second).size()[direction] / SPACING[direction];
        if is_second && self.is_stacked {
            return Axis::of_phase(steps);
        }
        let mut values = Vec::new();
        for curve in chart
            .curves
            .iter()
            .filter(|curve| number == 0 || curve.is_on_right == is_second)
        {
            let shown = curve
                .points
                .iter()
                .filter(|&&point| self.can_show(point, curve.is_on_right));
            values.extend(shown.map(|&point| self.scaled(point, curve.is_on_right)[direction]));
        }
        let has_headroom = number > 0 || chart.time_factor.is_none();
        // A magnified curve would leave its band, so a Bode plot is zoomed along its abscissa alone.
        let window = window.filter(|_| number == 0 || !self.is_stacked);
        let axis = Axis::new(
            values.into_iter(),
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

    fn add_left_axis(&mut self, axis: &Axis, is_second: bool) {
        let band = self.band(is_second);
        for (&tick, label) in axis.ticks.iter().zip(&axis.labels) {
            let y = band.bottom() - self.share_of(1 + usize::from(is_second), tick) * band.height();
            let strength = if label == "0" { 0.35 } else { 0.1 };
            self.add_rule(
                [pos2(band.left() - 4.0, y), pos2(band.right(), y)],
                strength,
            );
            self.add_label(pos2(band.left() - 8.0, y), Align2::RIGHT_CENTER, label);
        }
        self.add_rule([band.left_top(), band.left_bottom()], 0.6);
        self.add_rule([band.left_bottom(), band.right_bottom()], 0.6);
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
    fn heading_room(&self, is_second: bool) -> [f32; 2] {
        let top = self.title.map_or(self.whole.top(), |title| title.bottom()) + 4.0;
        let (border, bottom) = (self.band(true).top() - 4.0, self.area.bottom() + 2.0 * ROW);
        match (self.is_stacked, is_second) {
            (false, _) => [top, bottom],
            (true, false) => [top, border],
            (true, true) => [border + 4.0, bottom],
        }
    }

    /// One that is still too long is broken into as few lines as hold it.
    fn heading_lines(&self, heading: &str, is_second: bool) -> Vec<Text> {
        let [top, bottom] = self.heading_room(is_second);
        let line = |words: &str| self.text(Pos2::ZERO, Align2::CENTER_CENTER, words);
        let fits = |words: &&str| line(words).rect().width() <= bottom - top;
        let count = (1..MOST_LINES).find(|&count| even_lines(heading, count).iter().all(fits));
        let lines = even_lines(heading, count.unwrap_or(MOST_LINES));
        lines
            .into_iter()
            .map(|words| line(words).cut_to(bottom - top))
            .collect()
    }

    fn add_ordinate_heading(&mut self, mut x: f32, lines: Vec<Text>, is_second: bool) {
        let length = lines
            .iter()
            .map(|line| line.rect().width())
            .fold(0.0, f32::max);
        let y = self
            .band(is_second)
            .center()
            .y
            .max(self.heading_room(is_second)[0] + length / 2.0);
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
