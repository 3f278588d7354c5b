//! Lays a chart out as plain marks, which the window, a PNG file and an SVG file all draw alike.

mod axis;
mod marks;
mod svg;

use axis::Axis;
use egui::{Align2, Color32, Pos2, Rect, pos2, vec2};
use fringeview_scene::{Chart, Cursor};
use fringeview_view::{Span, Theme, short, with_minus_sign};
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
const LINE_WIDTH: f32 = 1.8;
/// With more curves than this, their peaks would only be clutter.
const MOST_PEAKS: usize = 6;

pub(crate) fn curve_colour(number: usize) -> Color32 {
    colour(COLOURS[number % COLOURS.len()])
}

#[derive(Clone, Copy)]
pub(crate) struct ChartStyle {
    pub theme: Theme,
    pub has_title: bool,
    /// The spans of the two axes, where the user has zoomed in.
    pub window: Option<[Span; 2]>,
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
    /// The values at the ends of each axis.
    pub window: [Span; 2],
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
            window: [[0.0, 1.0]; 2],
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
        }
        drawing.add_key(chart);
        drawing.add_axes(chart, style.window);
        drawing.add_curves(chart);
        drawing.add_cursor(cursor);
        drawing
    }

    pub fn position_of(&self, point: [f64; 2]) -> Pos2 {
        let [x, y] = [0, 1].map(|axis| {
            let [low, high] = self.window[axis];
            ((point[axis] - low) / (high - low)).clamp(-1e4, 1e4) as f32
        });
        self.area.lerp_inside(vec2(x, 1.0 - y))
    }

    pub fn value_at(&self, position: Pos2) -> [f64; 2] {
        let shares = (position - self.area.left_bottom()) / self.area.size() * vec2(1.0, -1.0);
        [0, 1].map(|axis| {
            self.window[axis][0]
                + f64::from(shares[axis]) * (self.window[axis][1] - self.window[axis][0])
        })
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

    /// The key stands under the axes, in as many rows as it needs of a third of the height.
    fn add_key(&mut self, chart: &Chart) {
        const SAMPLE: f32 = 26.0;
        let (width, most_rows) = (
            self.area.width(),
            (self.area.height() / 3.0 / ROW).max(1.0).floor(),
        );
        let (mut entries, mut corner) = (Vec::new(), Pos2::ZERO);
        for (index, curve) in chart.curves.iter().enumerate() {
            let name = self
                .text(Pos2::ZERO, Align2::LEFT_CENTER, &curve.name)
                .cut_to(width - SAMPLE);
            if corner.x > 0.0 && corner.x + SAMPLE + name.rect().width() > width {
                corner = pos2(0.0, corner.y + ROW);
            }
            if corner.y >= most_rows * ROW {
                let rest = format!("and {} more", chart.curves.len() - index);
                entries.push((
                    corner,
                    None,
                    self.text(Pos2::ZERO, Align2::LEFT_CENTER, &rest),
                ));
                break;
            }
            let step = SAMPLE + name.rect().width() + 18.0;
            entries.push((corner, Some(curve.number), name));
            corner.x += step;
        }
        self.area.max.y -= corner.y + ROW + 4.0;
        for (place, number, name) in entries {
            let start = self.area.left_bottom() + place.to_vec2() + vec2(0.0, 4.0 + ROW / 2.0);
            self.marks.extend(number.map(|number| {
                curve_mark(vec![start, start + vec2(SAMPLE - 6.0, 0.0)], number, false)
            }));
            self.marks.push(Mark::Text(Text {
                at: start + vec2(SAMPLE, 0.0),
                ..name
            }));
        }
    }

    fn add_axes(&mut self, chart: &Chart, window: Option<[Span; 2]>) {
        let values = |axis: usize| {
            chart
                .curves
                .iter()
                .flat_map(|curve| &curve.points)
                .filter(|[x, y]| (x + y).is_finite())
                .map(move |point| point[axis])
        };
        self.area.max.y -= 2.0 * ROW + 2.0;
        let up = Axis::new(
            values(1),
            window.map(|window| window[1]),
            self.area.height() / 46.0,
            true,
        );
        let widest = up
            .labels
            .texts
            .iter()
            .map(|text| self.text(Pos2::ZERO, Align2::LEFT_TOP, text).rect().width());
        let left = self.area.left();
        self.area.min.x += ROW + 12.0 + widest.fold(0.0, f32::max);
        self.area.max = (self.area.max - vec2(10.0, 0.0)).max(self.area.min + vec2(1.0, 1.0));
        let across = Axis::new(
            values(0),
            window.map(|window| window[0]),
            self.area.width() / 90.0,
            chart.time_factor.is_none(),
        );
        self.window = [across.span, up.span];

        let area = self.area;
        for (value, label) in across.ticks.iter().zip(&across.labels.texts) {
            let x = self.position_of([*value, 0.0]).x;
            self.add_rule([pos2(x, area.top()), pos2(x, area.bottom() + 4.0)], 0.1);
            self.marks.push(Mark::Text(self.text(
                pos2(x, area.bottom() + 6.0),
                Align2::CENTER_TOP,
                label,
            )));
        }
        for (value, label) in up.ticks.iter().zip(&up.labels.texts) {
            let y = self.position_of([0.0, *value]).y;
            self.add_rule(
                [pos2(area.left() - 4.0, y), pos2(area.right(), y)],
                if label == "0" { 0.35 } else { 0.1 },
            );
            self.marks.push(Mark::Text(self.text(
                pos2(area.left() - 8.0, y),
                Align2::RIGHT_CENTER,
                label,
            )));
        }
        self.add_rule([area.left_top(), area.left_bottom()], 0.6);
        self.add_rule([area.left_bottom(), area.right_bottom()], 0.6);
        let below = self.text(
            area.center_bottom() + vec2(0.0, ROW + 6.0),
            Align2::CENTER_TOP,
            &across.heading(&chart.abscissa),
        );
        self.marks.push(Mark::Text(below.cut_to(area.width())));
        self.add_ordinate_heading(left + ROW / 2.0, &up.heading(&chart.ordinate));
    }

    /// A heading that is longer than its axis reaches down towards the key, never into the title.
    fn add_ordinate_heading(&mut self, x: f32, heading: &str) {
        let top = self.title.map_or(self.whole.top(), |title| title.bottom()) + 4.0;
        let bottom = self.area.bottom() + 2.0 * ROW;
        let text = self
            .text(Pos2::ZERO, Align2::CENTER_CENTER, heading)
            .cut_to(bottom - top);
        let half_length = text.rect().width() / 2.0;
        self.marks.push(Mark::Text(Text {
            at: pos2(x, self.area.center().y.max(top + half_length)),
            is_upright: true,
            ..text
        }));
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
            for run in curve.points.split(|[x, y]| !(x + y).is_finite()) {
                match thinned(run.iter().map(|&point| self.position_of(point)))[..] {
                    [] => {}
                    [only] => self.add_dot(only, 2.5, curve_colour(curve.number)),
                    ref points => self
                        .marks
                        .push(curve_mark(points.into(), curve.number, true)),
                }
            }
        }
        let mut taken: Vec<Rect> = Vec::new();
        for curve in chart
            .curves
            .iter()
            .filter(|_| chart.curves.len() <= MOST_PEAKS)
        {
            let finite = curve
                .points
                .iter()
                .rev()
                .filter(|[x, y]| (x + y).is_finite());
            let Some(&peak) = finite
                .max_by(|one, other| one[1].abs().total_cmp(&other[1].abs()))
                .filter(|peak| peak[1] != 0.0)
            else {
                continue;
            };
            let (at, colour) = (self.position_of(peak), curve_colour(curve.number));
            self.add_dot(at, 3.5, colour);
            let has_room_below = at.y + ROW < self.area.bottom();
            let (side, anchor) = if peak[1] > 0.0 || !has_room_below {
                (-5.0, Align2::CENTER_BOTTOM)
            } else {
                (5.0, Align2::CENTER_TOP)
            };
            let mut label = Text {
                colour,
                is_strong: true,
                ..self.text(
                    at + vec2(0.0, side),
                    anchor,
                    &with_minus_sign(&short(peak[1], 4)),
                )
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

    fn add_dot(&mut self, at: Pos2, radius: f32, colour: Color32) {
        if self.area.expand(1.0).contains(at) {
            self.marks.push(Mark::Dot { at, radius, colour });
        }
    }

    fn add_cursor(&mut self, cursor: &Cursor) {
        match cursor {
            Cursor::None => {}
            Cursor::Abscissa(place) => {
                let x = self.position_of([*place, 0.0]).x;
                if self.area.x_range().expand(0.5).contains(x) {
                    self.add_rule(
                        [pos2(x, self.area.top()), pos2(x, self.area.bottom())],
                        0.85,
                    );
                }
            }
            Cursor::Points(points) => {
                for &point in points {
                    self.add_dot(self.position_of(point), 4.0, self.ink);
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
        let upright = drawing.marks.iter().find_map(|mark| match mark {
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
