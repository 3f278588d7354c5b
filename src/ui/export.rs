//! The dialog that starts an EnSight Gold export.

use egui::{Context, DragValue};

use super::document::Document;
use super::files::PathField;
use super::status::{Done, Job};
use super::task::Task;
use super::widgets::{Reply, confirm_or_cancel, dialog, row};
use crate::export::gold;

pub(super) struct ExportDialog {
    path: PathField,
    first: usize,
    last: usize,
    step: usize,
}

impl ExportDialog {
    pub fn new(document: &Document) -> Self {
        let last = document.model.state_count();
        Self { path: PathField::for_output(document, "gold", "case"), first: last.min(1), last, step: 1 }
    }

    pub fn show(&mut self, context: &Context, document: &Document) -> Reply<Job> {
        let count = document.model.state_count();
        let reply = dialog(context, "Export EnSight Gold", 560.0, |ui| {
            self.path.show(ui);
            if count > 1 {
                row(ui, "States", |ui| {
                    ui.add(DragValue::new(&mut self.first).range(1..=self.last).speed(0.1))
                        .accessible_name("First state to export");
                    ui.weak("to");
                    ui.add(DragValue::new(&mut self.last).range(self.first..=count).speed(0.1))
                        .accessible_name("Last state to export");
                    ui.weak("in steps of");
                    ui.add(DragValue::new(&mut self.step).range(1..=count).speed(0.1));
                });
            }
            confirm_or_cancel(ui, self.path.verb("Export"), self.path.path().is_some())
        });
        reply.map(|()| {
            let (model, path) = (document.model.clone(), self.path.path().unwrap_or_default());
            let states = (self.first..=self.last).step_by(self.step).collect();
            let options = gold::Options { states, ..gold::Options::all(&model, path) };
            Task::spawn(context, "Exporting", move |progress| {
                let notes = gold::export(&model, &options, progress)?;
                Ok(Done { message: format!("Exported {}", options.path.display()), notes })
            })
        })
    }
}
