//! What the colours and the widths of crack lines mean.

use egui::{Align2, Color32, Pos2, Rect, Stroke, vec2};
use fringeview_model::Choice;
use fringeview_view::{
    CrackColour, CrackKey, NumberFormat, Rgb, Ticks, status_colour, width_colour,
};

use super::pen::{Pen, colour};
use super::{PLAIN_TEXT, SMALL_TEXT};
use crate::render::picture::Picture;

/// Paints upwards from `corner`, and returns what it has covered.
pub(super) fn paint(pen: &Pen, corner: Pos2, picture: &Picture) -> Rect {
    let mut whole = Rect::from_pos(corner);
    let Some(CrackKey { options, tally }) = &picture.frame.cracks else {
        return whole;
    };
    let (unit, widest) = (&picture.frame.length_unit, f64::from(tally.widest));
    let (heading, entries): (String, Vec<(String, Rgb)>) = match options.colour {
        CrackColour::Status => {
            let entries = options
                .statuses
                .iter()
                .map(|&status| (status.label().into(), status_colour(status)));
            ("Cracks".into(), entries.collect())
        }
        CrackColour::Width if widest > 0.0 => {
            let shares = [0.0, 0.25, 0.5, 0.75, 1.0];
            let ticks = Ticks::of(
                &shares.map(|share| share * widest * unit.factor),
                NumberFormat::Auto,
                0,
            );
            let heading = format!(
                "{} {}",
                unit.heading("Crack width"),
                ticks.factor().unwrap_or_default()
            );
            (
                heading.trim().into(),
                ticks
                    .texts
                    .into_iter()
                    .zip(shares.map(|share| width_colour(share as f32)))
                    .collect(),
            )
        }
        CrackColour::Plain | CrackColour::Width => Default::default(),
    };
    let remarks = [
        (options.min_width > 0.0)
            .then(|| format!("cracks from {} wide", unit.text(options.min_width, 4))),
        (options.widths && widest > 0.0)
            .then(|| format!("thickest crack line: {}", unit.text(widest, 3))),
    ];
    for remark in remarks.into_iter().flatten() {
        whole = whole.union(pen.faint().text(
            whole.right_top(),
            Align2::RIGHT_BOTTOM,
            &remark,
            SMALL_TEXT,
        ));
    }
    for (label, rgb) in &entries {
        let corner = whole.right_top();
        let swatch = Rect::from_min_max(corner - vec2(18.0, 10.0), corner - vec2(0.0, 5.0));
        pen.painter.rect(
            swatch,
            0.0,
            colour(*rgb),
            Stroke::new(1.0, Color32::GRAY),
            egui::StrokeKind::Outside,
        );
        whole = whole.union(pen.text(
            corner - vec2(26.0, 0.0),
            Align2::RIGHT_BOTTOM,
            label,
            PLAIN_TEXT,
        ));
    }
    if !entries.is_empty() {
        whole = whole.union(pen.strong().text(
            whole.right_top() - vec2(0.0, 3.0),
            Align2::RIGHT_BOTTOM,
            &heading,
            PLAIN_TEXT,
        ));
    }
    whole
}
