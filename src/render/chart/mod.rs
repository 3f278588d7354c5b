//! Lays a chart out as plain marks, which the window, a PNG file and an SVG file all draw alike.

mod annotations;
mod axis;
mod frame;
mod key;
mod marks;
mod svg;

use egui::{Align2, Color32, Pos2, Rect, pos2, vec2};
use fringeview_scene::{Chart, Cursor};
use fringeview_view::{ChartForm, Span, Theme};
use marks::{Mark, Text, thinned};

use super::overlay::colour;

const COLOURS: [[u8; 3]; 8] = [
    [46, 126, 226],
    [236, 122, 24],
    [40, 166, 84],
    [222, 58, 62],
    [150, 98, 214],
    [20, 168, 178],
    [204, 84, 166],
    [164, 148, 20],
];
const MARGIN: f32 = 14.0;
const TEXT: f32 = 12.5;
const ROW: f32 = 19.0;
/// The phases of a Bode plot take this share of its height, and keep so far from the magnitudes.
const PHASE_SHARE: f32 = 0.33;
const BAND_GAP: f32 = 18.0;
const LINE_WIDTH: f32 = 1.8;

/// The spans of the abscissa, the left axis and the right axis. Those of logarithmic axes are
/// powers of ten.
pub(crate) type ChartWindow = [Span; 3];

pub(crate) fn curve_colour(number: usize) -> Color32 {
    colour(COLOURS[number % COLOURS.len()])
}

#[derive(Clone, Copy)]
pub(crate) struct ChartStyle {
    pub theme: Theme,
    pub has_title: bool,
    /// It is there where the user has zoomed in.
    pub window: Option<ChartWindow>,
}

impl ChartStyle {
    pub fn whole(theme: Theme) -> Self {
        Self {
            theme,
            has_title: true,
            window: None,
        }
    }
}

pub(crate) struct ChartDrawing {
    whole: Rect,
    /// Where the curves are drawn.
    pub area: Rect,
    pub window: ChartWindow,
    logarithmic: [bool; 2],
    /// Whether the second ordinate has a band of its own, under the first.
    is_stacked: bool,
    pub title: Option<Rect>,
    ink: Color32,
    paper: Color32,
    marks: Vec<Mark>,
}

impl ChartDrawing {
    pub fn new(chart: &Chart, cursor: &Cursor, whole: Rect, style: ChartStyle) -> Self {
        let (ink, paper) = (colour(style.theme.ink()), colour(style.theme.background()));
        let mut drawing = Self {
            whole,
            area: whole.shrink(MARGIN),
            window: [[0.0, 1.0]; 3],
            logarithmic: chart.logarithmic,
            is_stacked: chart.form == ChartForm::Bode,
            title: None,
            ink,
            paper,
            marks: Vec::new(),
        };
        if style.has_title {
            let title = Text {
                size: 17.0,
                is_strong: true,
                ..drawing.text(drawing.area.min, Align2::LEFT_TOP, &chart.title)
            };
            let title = title.cut_to(drawing.area.width());
            drawing.title = Some(title.rect());
            drawing.marks.push(Mark::Text(title));
            drawing.area.min.y += 34.0;
        } else {
            // The label of a peak reaches above the axes.
            drawing.area.min.y += 5.0;
        }
        drawing.add_key(chart);
        drawing.add_axes(chart, style.window);
        drawing.add_curves(chart);
        drawing.add_annotations(chart);
        drawing.add_cursor(chart, cursor);
        drawing
    }

    fn is_logarithmic(&self, direction: usize, is_on_right: bool) -> bool {
        self.logarithmic[direction] && !(direction == 1 && is_on_right && self.is_stacked)
    }

    /// Returns a point as the axes have it. One that they cannot show is not finite.
    fn scaled(&self, point: [f64; 2], is_on_right: bool) -> [f64; 2] {
        [0, 1].map(|axis| {
            if self.is_logarithmic(axis, is_on_right) {
                point[axis].log10()
            } else {
                point[axis]
            }
        })
    }

    pub fn can_show(&self, point: [f64; 2], is_on_right: bool) -> bool {
        self.scaled(point, is_on_right)
            .iter()
            .all(|along| along.is_finite())
    }

    /// Returns where the curves of one ordinate are drawn.
    fn band(&self, is_on_right: bool) -> Rect {
        let border = self.area.bottom() - PHASE_SHARE * self.area.height();
        match (self.is_stacked, is_on_right) {
            (false, _) => self.area,
            (true, false) => self
                .area
                .with_max_y((border - BAND_GAP).max(self.area.top() + 1.0)),
            (true, true) => self.area.with_min_y(border),
        }
    }

    /// Returns how far along one of the window's spans a scaled value lies.
    fn share_of(&self, axis: usize, scaled: f64) -> f32 {
        let [low, high] = self.window[axis];
        ((scaled - low) / (high - low)).clamp(-1e4, 1e4) as f32
    }

    pub fn position_of(&self, point: [f64; 2], is_on_right: bool) -> Pos2 {
        let [x, y] = self.scaled(point, is_on_right);
        let up = self.share_of(1 + usize::from(is_on_right), y);
        self.band(is_on_right)
            .lerp_inside(vec2(self.share_of(0, x), 1.0 - up))
    }

    /// Returns the place of a position along each of the window's spans.
    pub fn scaled_at(&self, position: Pos2) -> [f64; 3] {
        let shares = (position - self.area.left_bottom()) / self.area.size() * vec2(1.0, -1.0);
        [0, 1, 2].map(|axis| {
            let [low, high] = self.window[axis];
            low + f64::from(shares[axis.min(1)]) * (high - low)
        })
    }

    pub fn abscissa_at(&self, position: Pos2) -> f64 {
        let scaled = self.scaled_at(position)[0];
        if self.logarithmic[0] {
            10_f64.powf(scaled)
        } else {
            scaled
        }
    }

    fn text(&self, at: Pos2, anchor: Align2, text: &str) -> Text {
        Text {
            at,
            anchor,
            text: text.into(),
            size: TEXT,
            colour: self.ink,
            is_strong: false,
            is_upright: false,
        }
    }

    fn faint(&self, share: f32) -> Color32 {
        self.paper.lerp_to_gamma(self.ink, share)
    }

    fn add_rule(&mut self, ends: [Pos2; 2], strength: f32) {
        self.marks.push(Mark::Line {
            points: ends.into(),
            width: 1.0,
            colour: self.faint(strength),
            is_dashed: false,
            is_clipped: false,
        });
    }

    fn add_curves(&mut self, chart: &Chart) {
        for curve in &chart.curves {
            // A missing value is a gap, not a line across it.
            let runs: Vec<&[[f64; 2]]> = curve
                .points
                .split(|&point| !self.can_show(point, curve.is_on_right))
                .collect();
            for run in runs {
                match thinned(
                    run.iter()
                        .map(|&point| self.position_of(point, curve.is_on_right)),
                )[..]
                {
                    [] => {}
                    [only] => self.add_dot(only, 2.5, curve_colour(curve.number)),
                    ref points => self
                        .marks
                        .push(curve_mark(points.into(), curve.number, true)),
                }
            }
        }
    }

    fn add_dot(&mut self, at: Pos2, radius: f32, colour: Color32) {
        if self.area.expand(1.0).contains(at) {
            self.marks.push(Mark::Dot { at, radius, colour });
        }
    }

    fn add_cursor(&mut self, chart: &Chart, cursor: &Cursor) {
        match cursor {
            Cursor::None => {}
            Cursor::Abscissa(place) => {
                let x = self.position_of([*place, 1.0], false).x;
                if self.area.x_range().expand(0.5).contains(x) {
                    self.add_rule(
                        [pos2(x, self.area.top()), pos2(x, self.area.bottom())],
                        0.85,
                    );
                }
            }
            Cursor::Points(points) => {
                for (&point, curve) in points.iter().zip(&chart.curves) {
                    self.add_dot(self.position_of(point, curve.is_on_right), 4.0, self.ink);
                }
            }
        }
    }
}

/// Once the colours have run out, they come again in dashes.
fn curve_mark(points: Vec<Pos2>, number: usize, is_clipped: bool) -> Mark {
    Mark::Line {
        points,
        width: LINE_WIDTH,
        colour: curve_colour(number),
        is_dashed: number / COLOURS.len() % 2 == 1,
        is_clipped,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_heading_of_the_ordinate_keeps_its_unit_and_stays_under_the_title() {
        let chart = Chart {
            title: "Highest stress".into(),
            ordinate: "Stress, von Mises, maximum over layers, mean of its nodes (MPa)".into(),
            ..Chart::default()
        };
        let whole = Rect::from_min_size(Pos2::ZERO, vec2(600.0, 280.0));
        let style = ChartStyle::whole(Theme::Light);
        let drawing = ChartDrawing::new(&chart, &Cursor::None, whole, style);
        let upright = drawing.marks.iter().rev().find_map(|mark| match mark {
            Mark::Text(text) if text.is_upright => Some(text),
            _ => None,
        });
        let heading = upright.unwrap();
        let half_length = heading.rect().width() / 2.0;
        assert!(heading.text.ends_with("(MPa)"));
        assert!(heading.at.y - half_length > drawing.title.unwrap().bottom());
        assert!(heading.at.y + half_length < whole.bottom());
    }
}
