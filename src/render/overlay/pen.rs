//! Text over the model.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Align, Align2, Color32, FontId, Galley, Painter, Pos2, Rect, vec2};
use fringeview_view::Rgb;

pub(super) fn colour([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// Writes text that stays readable where the model passes behind it.
#[derive(Clone, Copy)]
pub(super) struct Pen<'a> {
    pub painter: &'a Painter,
    pub ink: Color32,
    pub paper: Color32,
}

impl Pen<'_> {
    pub fn faint(self) -> Self {
        Self {
            ink: self.ink.lerp_to_gamma(self.paper, 0.22),
            ..self
        }
    }

    pub fn text(&self, at: Pos2, anchor: Align2, text: &str, size: f32) -> Rect {
        let galley =
            self.painter
                .layout_no_wrap(text.to_owned(), FontId::proportional(size), self.ink);
        let rect = anchor.anchor_size(at, galley.size());
        self.back(rect);
        self.painter.galley(rect.min, galley, self.ink);
        rect
    }

    /// At most two lines, hanging from `at`.
    pub fn wrapped(&self, at: Pos2, align: Align, text: &str, size: f32, width: f32) -> Rect {
        self.paint(at, self.lay_out(align, text, size, width))
    }

    /// As [`Self::wrapped`], centred and standing on `at`.
    pub fn wrapped_upwards(&self, at: Pos2, text: &str, size: f32, width: f32) -> Rect {
        let galley = self.lay_out(Align::Center, text, size, width);
        self.paint(at - vec2(0.0, galley.size().y), galley)
    }

    fn lay_out(&self, align: Align, text: &str, size: f32, width: f32) -> Arc<Galley> {
        let mut job =
            LayoutJob::simple(text.to_owned(), FontId::proportional(size), self.ink, width);
        (job.halign, job.wrap.max_rows) = (align, 2);
        self.painter.layout_job(job)
    }

    fn paint(&self, at: Pos2, galley: Arc<Galley>) -> Rect {
        let rect = galley.rect.translate(at.to_vec2());
        self.back(rect);
        self.painter.galley(at, galley, self.ink);
        rect.expand2(vec2(0.0, 1.0))
    }

    fn back(&self, rect: Rect) {
        self.painter.rect_filled(
            rect.expand2(vec2(3.0, 0.0)),
            3.0,
            self.paper.gamma_multiply(0.8),
        );
    }
}
