//! Text over the model.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Align, Align2, Color32, FontId, Galley, Painter, Pos2, Rect, vec2};
use fringeview_view::Rgb;

use crate::render::fonts::strong_font;

const LEAST_SIZE: f32 = 10.0;

pub(crate) fn colour([red, green, blue]: Rgb) -> Color32 {
    Color32::from_rgb(red, green, blue)
}

/// Writes text that stays readable where the model passes behind it.
#[derive(Clone, Copy)]
pub(super) struct Pen<'a> {
    pub painter: &'a Painter,
    pub ink: Color32,
    pub paper: Color32,
    /// How much of the model the paper behind a text covers.
    pub backing: f32,
    pub is_strong: bool,
    /// A small view has smaller letters.
    pub scale: f32,
    /// A longer text is cut short.
    pub most_rows: usize,
}

impl Pen<'_> {
    pub fn faint(self) -> Self {
        Self {
            ink: self.ink.lerp_to_gamma(self.paper, 0.28),
            ..self
        }
    }

    pub fn strong(self) -> Self {
        Self {
            is_strong: true,
            ..self
        }
    }

    pub fn size_of(&self, text: &str, size: f32) -> egui::Vec2 {
        self.painter
            .layout_no_wrap(text.to_owned(), self.font(size), self.ink)
            .size()
    }

    fn font(&self, size: f32) -> FontId {
        let size = (size * self.scale).max(LEAST_SIZE);
        if self.is_strong {
            strong_font(size)
        } else {
            FontId::proportional(size)
        }
    }

    pub fn text(&self, at: Pos2, anchor: Align2, text: &str, size: f32) -> Rect {
        let galley = self
            .painter
            .layout_no_wrap(text.to_owned(), self.font(size), self.ink);
        let rect = anchor.anchor_size(at, galley.size());
        self.back(rect);
        self.painter.galley(rect.min, galley, self.ink);
        rect
    }

    /// Lines that hang from `at`.
    pub fn wrapped(&self, at: Pos2, align: Align, text: &str, size: f32, width: f32) -> Rect {
        self.paint(at, self.lay_out(align, text, size, width))
    }

    /// As [`Self::wrapped`], centred and standing on `at`.
    pub fn wrapped_upwards(&self, at: Pos2, text: &str, size: f32, width: f32) -> Rect {
        let galley = self.lay_out(Align::Center, text, size, width);
        self.paint(at - vec2(0.0, galley.size().y), galley)
    }

    fn lay_out(&self, align: Align, text: &str, size: f32, width: f32) -> Arc<Galley> {
        let mut job = LayoutJob::simple(text.to_owned(), self.font(size), self.ink, width);
        (job.halign, job.wrap.max_rows) = (align, self.most_rows);
        self.painter.layout_job(job)
    }

    fn paint(&self, at: Pos2, galley: Arc<Galley>) -> Rect {
        let rect = galley.rect.translate(at.to_vec2());
        self.back(rect);
        self.painter.galley(at, galley, self.ink);
        rect.expand2(vec2(0.0, 1.0))
    }

    /// Lays one sheet of paper under all that `paint` writes, which returns its extent.
    pub fn on_one_sheet(&self, paint: impl FnOnce(&Self) -> Rect) {
        let sheet = self.painter.add(egui::Shape::Noop);
        let extent = paint(&Self {
            backing: 0.0,
            ..*self
        });
        if extent.is_positive() {
            self.painter.set(
                sheet,
                egui::Shape::rect_filled(
                    extent.expand2(vec2(6.0, 3.0)),
                    6.0,
                    self.paper.gamma_multiply(self.backing),
                ),
            );
        }
    }

    fn back(&self, rect: Rect) {
        self.painter.rect_filled(
            rect.expand2(vec2(3.0, 0.0)),
            3.0,
            self.paper.gamma_multiply(self.backing),
        );
    }
}
