//! The key of a chart, which stands under its axes.

use egui::{Align2, Pos2, pos2, vec2};
use fringeview_scene::Chart;

use super::marks::{Mark, Text};
use super::{ChartDrawing, ROW, curve_mark};

const SAMPLE: f32 = 26.0;
const GAP: f32 = 10.0;
/// A low chart keeps this height for its axes and their labels, unless one row of the key needs it.
const LEAST_AXES: f32 = 110.0;

struct Entry {
    /// It is counted from the key's corner.
    place: Pos2,
    /// That of the curve whose sample stands before the words.
    number: Option<usize>,
    words: Text,
}

impl Entry {
    fn end(&self) -> f32 {
        self.place.x + self.number.map_or(0.0, |_| SAMPLE) + self.words.rect().width()
    }
}

impl ChartDrawing {
    /// It takes as many rows as it needs of a third of the height.
    pub(super) fn add_key(&mut self, chart: &Chart) {
        let height = self.area.height();
        let most_rows = ((height / 3.0).min(height - LEAST_AXES) / ROW)
            .floor()
            .max(1.0);
        let mut entries = self.key_entries(chart);
        let all = entries.len();
        entries.retain(|entry| entry.place.y < most_rows * ROW);
        if entries.len() < all {
            self.count_the_rest(&mut entries, all);
        }
        self.area.max.y -= entries.last().map_or(0.0, |last| last.place.y) + ROW + 4.0;
        for Entry {
            place,
            number,
            words,
        } in entries
        {
            let mut at = self.area.left_bottom() + place.to_vec2() + vec2(0.0, 4.0 + ROW / 2.0);
            if let Some(number) = number {
                let sample = vec![at, at + vec2(SAMPLE - 6.0, 0.0)];
                self.marks.push(curve_mark(sample, number, false));
                at.x += SAMPLE;
            }
            self.marks.push(Mark::Text(Text { at, ..words }));
        }
    }

    fn key_entries(&self, chart: &Chart) -> Vec<Entry> {
        let owner = chart
            .shared_owner
            .iter()
            .map(|owner| (None, format!("{owner}:")));
        let curves = chart
            .curves
            .iter()
            .filter(|curve| !chart.is_phase(curve))
            .map(|curve| {
                let side = if curve.is_on_right { " (right)" } else { "" };
                (Some(curve.number), format!("{}{side}", curve.name))
            });
        let (mut entries, mut place) = (Vec::new(), Pos2::ZERO);
        for (number, name) in owner.chain(curves) {
            let words = self.key_words(&name).cut_to(self.area.width() - SAMPLE);
            let mut entry = Entry {
                place,
                number,
                words,
            };
            if place.x > 0.0 && entry.end() > self.area.width() {
                entry.place = pos2(0.0, place.y + ROW);
            }
            place = pos2(entry.end() + GAP, entry.place.y);
            entries.push(entry);
        }
        entries
    }

    /// Ends the last row with the number of those that are left out, and makes room for that.
    fn count_the_rest(&self, entries: &mut Vec<Entry>, all: usize) {
        while let Some(mut last) = entries.pop() {
            let words = self.key_words(&format!("and {} more", all - entries.len() - 1));
            let room = self.area.width() - GAP - words.rect().width();
            if last.place.x == 0.0 {
                last.words = last.words.cut_to(room - SAMPLE);
            } else if last.end() > room {
                continue;
            }
            let place = pos2(last.end() + GAP, last.place.y);
            entries.extend([
                last,
                Entry {
                    place,
                    number: None,
                    words,
                },
            ]);
            return;
        }
    }

    fn key_words(&self, words: &str) -> Text {
        self.text(Pos2::ZERO, Align2::LEFT_CENTER, words)
    }
}

#[cfg(test)]
mod tests {
    use egui::Rect;
    use fringeview_model::Progress;
    use fringeview_scene::{Cursor, Run};
    use fringeview_view::{Plot, Theme, Trace, TraceSource, Units};

    use super::super::ChartStyle;
    use super::*;

    #[test]
    fn a_low_chart_counts_the_curves_that_its_key_has_no_room_for() {
        let trace = |name: &str| {
            Trace::plain(TraceSource::File {
                owner: "glstat".into(),
                name: format!("{name}_energy"),
                difference: false,
            })
        };
        let plot = Plot {
            curves: ["total", "kinetic", "internal", "hourglass"]
                .map(trace)
                .into(),
            ..Plot::default()
        };
        let runs = [Run::new(fringeview_formats::demo().unwrap().into(), None)];
        let chart = Chart::read(&plot, &runs, &Units::default(), &Progress::default()).unwrap();
        let whole = Rect::from_min_size(Pos2::ZERO, vec2(420.0, 150.0));
        let style = ChartStyle {
            has_title: false,
            ..ChartStyle::whole(Theme::Light)
        };
        let drawing = ChartDrawing::new(&chart, &Cursor::None, whole, style);
        let key = drawing.marks.iter().filter_map(|mark| match mark {
            Mark::Text(text) if text.at.y > whole.bottom() - 2.0 * ROW => Some(&text.text[..]),
            _ => None,
        });
        assert_eq!(
            Vec::from_iter(key),
            ["glstat:", "Total energy", "Kinetic energy", "and 2 more"]
        );
    }
}
