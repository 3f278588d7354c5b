//! The one dialog that may be open.

mod about;
mod export;
mod files;
mod help;
mod save_picture;
mod search;

use std::path::PathBuf;

pub(super) use about::About;
use egui::Context;
pub(super) use export::ExportDialog;
pub(super) use files::{OpenDialog, PathField};
pub(super) use save_picture::{PictureDialog, PictureSource, copy_picture};
pub(super) use search::Search;

use crate::ui::action::Action;
use crate::ui::job::Job;
use crate::ui::preferences::MouseHabit;
use crate::ui::widgets::{Reply, confirm_or_cancel, dialog};

pub(super) enum Dialog {
    Open(OpenDialog),
    Picture(PictureDialog),
    Export(Box<ExportDialog>),
    /// It asks only for a file's name, and makes an action of the answer.
    Save {
        title: &'static str,
        field: PathField,
        then: fn(PathBuf) -> Action,
    },
    Search(Search),
    Help(MouseHabit),
    About(About),
    /// It asks whether to quit although the report's list is not saved.
    Quit,
}

/// What a confirmed dialog leaves to do.
pub(super) enum Outcome {
    Act(Action),
    Start(Job),
}

impl Dialog {
    /// `source` is what the window shows, if a model is open.
    pub fn show(&mut self, context: &Context, source: Option<PictureSource>) -> Reply<Outcome> {
        match (self, source) {
            (Self::Search(search), Some(source)) => search.show(context, source).map(Outcome::Act),
            (Self::Help(habit), _) => match help::show(context, *habit) {
                Reply::Pending => Reply::Pending,
                _ => Reply::Dismissed,
            },
            (Self::About(about), _) => match about.show(context) {
                Reply::Pending => Reply::Pending,
                _ => Reply::Dismissed,
            },
            (Self::Quit, _) => {
                let reply = dialog(context, "Quit without saving?", 420.0, |ui| {
                    ui.label(
                        "The report's sections will be lost, unless you save them as a template.",
                    );
                    confirm_or_cancel(ui, "Quit anyway", true)
                });
                reply.map(|()| Outcome::Act(Action::QuitAnyway))
            }
            (Self::Open(dialog), _) => dialog.show(context).map(Outcome::Act),
            (Self::Picture(dialog), Some(source)) => {
                dialog.show(context, source).map(Outcome::Start)
            }
            (Self::Export(dialog), Some(source)) => dialog
                .show(context, source.layout.settings())
                .map(Outcome::Start),
            (Self::Save { title, field, then }, _) => {
                let reply = dialog(context, title, 560.0, |ui| {
                    field.show(ui);
                    confirm_or_cancel(ui, field.verb("Save"), field.path().is_some())
                });
                reply.map(|()| Outcome::Act(then(field.path().unwrap_or_default())))
            }
            (Self::Picture(_) | Self::Export(_) | Self::Search(_), None) => Reply::Dismissed,
        }
    }
}
