//! The one dialog that may be open.

use std::path::PathBuf;

use egui::Context;

use super::action::Action;
use super::app::App;
use super::export::ExportDialog;
use super::files::{OpenDialog, PathField};
use super::help;
use super::save_picture::PictureDialog;
use super::widgets::{Reply, confirm_or_cancel, dialog};

pub(super) enum Dialog {
    Open(OpenDialog),
    Picture(PictureDialog),
    Export(ExportDialog),
    /// Asks only for a name: its title, and what to do with the answer.
    Save(&'static str, PathField, fn(PathBuf) -> Action),
    Help,
}

impl App {
    pub fn show_dialog(&mut self, context: &Context, actions: &mut Vec<Action>) {
        let reply = match (&mut self.dialog, &self.document) {
            (Some(Dialog::Help), _) => help::show(context),
            (Some(Dialog::Open(dialog)), _) => {
                dialog.show(context).map(|action| actions.push(action))
            }
            (Some(Dialog::Picture(dialog)), Some(document)) => dialog
                .show(context, document, &self.view)
                .map(|job| self.status.start(job)),
            (Some(Dialog::Export(dialog)), Some(document)) => dialog
                .show(context, document)
                .map(|job| self.status.start(job)),
            (Some(Dialog::Save(title, field, then)), _) => {
                let reply = dialog(context, title, 560.0, |ui| {
                    field.show(ui);
                    confirm_or_cancel(ui, field.verb("Save"), field.path().is_some())
                });
                reply.map(|()| actions.extend(field.path().map(then)))
            }
            _ => Reply::Dismissed,
        };
        if reply != Reply::Pending {
            self.dialog = None;
        }
    }
}
