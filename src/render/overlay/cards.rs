//! The title and the legend each on its own, for a scene that has no screen to write them on.

use egui::{Align, Painter, Rect, pos2};

use super::pen::Pen;
use super::{HEADING_TEXT, PLAIN_TEXT, WARNING_INK, crack_key, legend, paint_title, pen_for};
use crate::render::picture::Picture;

/// Both are laid out as in a picture that has this much room.
const AREA: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(640.0, 720.0));

fn pen<'a>(painter: &'a Painter, picture: &Picture) -> Pen<'a> {
    Pen {
        backing: 0.0,
        ..pen_for(painter, picture, 1.0)
    }
}

/// Paints the title, the time and all notes. Returns what it has covered.
pub(in crate::render) fn paint_title_card(painter: &Painter, picture: &Picture) -> Rect {
    let (pen, labels) = (pen(painter, picture), &picture.settings.labels);
    let mut whole = Rect::from_pos(AREA.min);
    if labels.title {
        [_, whole] = paint_title(&pen, AREA, picture);
    }
    let mut write = |pen: Pen, text: &str, size: f32| {
        let corner = pos2(AREA.left(), whole.bottom() + 3.0);
        whole = whole.union(pen.wrapped(corner, Align::LEFT, text, size, AREA.width()));
    };
    for note in &labels.notes {
        write(pen, &note.text, HEADING_TEXT);
    }
    for warning in &picture.frame.notes {
        let ink = WARNING_INK;
        write(Pen { ink, ..pen }, warning, PLAIN_TEXT);
    }
    whole
}

/// Paints the legend, the extremes and the key of cracks. Returns what it has covered.
pub(in crate::render) fn paint_legend_card(painter: &Painter, picture: &Picture) -> Rect {
    let (pen, has_legend) = (pen(painter, picture), picture.settings.labels.legend);
    let under = |painted: Rect| pos2(AREA.right(), painted.bottom());
    let mut whole = Rect::from_pos(AREA.right_top());
    if let Some(fringe) = picture.frame.fringe.as_ref().filter(|_| has_legend) {
        whole = legend::paint_heading(&pen, AREA, picture, fringe);
        let (key, _) = legend::paint_key(&pen, AREA, under(whole.expand(6.0)), picture);
        whole = whole.union(key);
    }
    let width = legend::heading_width(AREA);
    whole = whole.union(legend::paint_extremes(&pen, under(whole), width, picture));
    if has_legend && picture.frame.cracks.is_some() {
        // This key grows upwards, so it is measured first.
        let mut unseen = painter.clone();
        unseen.set_invisible();
        let painter = &unseen;
        let height = crack_key::paint(&Pen { painter, ..pen }, AREA.max, picture).height();
        if height > 0.0 {
            let corner = under(whole.expand(height + 8.0));
            whole = whole.union(crack_key::paint(&pen, corner, picture));
        }
    }
    whole
}
