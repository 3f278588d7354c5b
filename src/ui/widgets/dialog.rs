//! Modal boxes, and their last row.

use egui::{Align, Context, Layout, RichText, Ui};

use super::controls::primary;

/// How a dialog stands after this pass.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::ui) enum Reply<T = ()> {
    Pending,
    Dismissed,
    Confirmed(T),
}

impl<T> Reply<T> {
    pub fn map<U>(self, convert: impl FnOnce(T) -> U) -> Reply<U> {
        match self {
            Self::Pending => Reply::Pending,
            Self::Dismissed => Reply::Dismissed,
            Self::Confirmed(value) => Reply::Confirmed(convert(value)),
        }
    }
}

/// A modal box. Escape dismisses it.
pub(in crate::ui) fn dialog(
    context: &Context,
    title: &str,
    width: f32,
    content: impl FnOnce(&mut Ui) -> Reply,
) -> Reply {
    let modal = egui::Modal::new(egui::Id::unique(title));
    show_modal(modal, context, title, width, content)
}

/// As [`dialog`], for content whose height changes, up to `size.y`. The top holds still, so that no
/// control moves from under the pointer.
pub(in crate::ui) fn hanging_dialog(
    context: &Context,
    title: &str,
    size: egui::Vec2,
    content: impl FnOnce(&mut Ui) -> Reply,
) -> Reply {
    let id = egui::Id::unique(title);
    let top = ((context.content_rect().height() - size.y) / 2.0).max(0.0);
    let area = egui::Modal::default_area(id).anchor(egui::Align2::CENTER_TOP, [0.0, top]);
    show_modal(
        egui::Modal::new(id).area(area),
        context,
        title,
        size.x,
        content,
    )
}

fn show_modal(
    modal: egui::Modal,
    context: &Context,
    title: &str,
    width: f32,
    content: impl FnOnce(&mut Ui) -> Reply,
) -> Reply {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(18);
    let shown = modal.frame(frame).show(context, |ui| {
        ui.set_width(width.min(context.content_rect().width() - 60.0));
        ui.spacing_mut().item_spacing.y = 8.0;
        ui.heading(RichText::new(title).strong());
        content(ui)
    });
    if shown.inner == Reply::Pending && shown.should_close() {
        Reply::Dismissed
    } else {
        shown.inner
    }
}

/// A dialog's last row. Enter confirms.
pub(in crate::ui) fn confirm_or_cancel(ui: &mut Ui, verb: &str, possible: bool) -> Reply {
    ui.add_space(4.0);
    let row = |ui: &mut Ui| {
        let confirmed = ui.add_enabled(possible, primary(verb)).clicked();
        match ui
            .add(egui::Button::new("Cancel").min_size(egui::vec2(80.0, 26.0)))
            .clicked()
        {
            true => Reply::Dismissed,
            false
                if confirmed
                    || possible && ui.input(|input| input.key_pressed(egui::Key::Enter)) =>
            {
                Reply::Confirmed(())
            }
            false => Reply::Pending,
        }
    };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), row)
            .inner
    })
    .inner
}

/// A dialog's last row, where there is nothing to decide.
pub(in crate::ui) fn close_button(ui: &mut Ui, verb: &str) -> Reply {
    let clicked = ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add(primary(verb)).clicked()
        })
        .inner
    });
    if clicked.inner {
        Reply::Dismissed
    } else {
        Reply::Pending
    }
}
