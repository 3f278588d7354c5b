//! The dialog that starts an EnSight Gold export.

use egui::{Context, DragValue, ScrollArea, Ui};
use fringeview_analysis::Component;
use fringeview_export::gold::{self, Encoding, Geometry, Options, Quantity};
use fringeview_model::Model;

use super::document::Document;
use super::files::PathField;
use super::status::{Done, Job};
use super::style;
use super::task::Task;
use super::widgets::{Reply, confirm_or_cancel, dialog, row};

pub(super) struct ExportDialog {
    path: PathField,
    first: usize,
    last: usize,
    step: usize,
    only_visible: bool,
    /// Each with its label, and whether it is chosen.
    quantities: Vec<(Quantity, String, bool)>,
    geometry: Geometry,
    encoding: Encoding,
    /// The quantities are indices into this one.
    model: std::sync::Arc<Model>,
}

impl ExportDialog {
    pub fn new(document: &Document) -> Self {
        let model = document.run.model.clone();
        let (all, last) = (Options::all(&model, ""), model.state_count());
        let mut quantities: Vec<_> = all
            .quantities
            .iter()
            .map(|&whole| (whole, model.fields()[whole.field].name.clone(), true))
            .collect();
        let fringe = document
            .frame()
            .and_then(|frame| frame.recipe.quantity)
            .filter(|fringe| matches!(fringe.pick.component, Component::Derived(_)));
        if let Some(fringe) = fringe.filter(|fringe| fringe.field < model.fields().len()) {
            let layer = (model.fields()[fringe.field].layers > 1).then_some(fringe.pick.layer);
            let label = format!(
                "{}{} (the fringe, unaveraged)",
                fringe.label(&model),
                layer.map_or(String::new(), |layer| format!(", {}", layer.label()))
            );
            quantities.insert(
                0,
                (
                    Quantity {
                        field: fringe.field,
                        component: Some(fringe.pick.component),
                        layer,
                    },
                    label,
                    false,
                ),
            );
        }
        let path = PathField::for_output(document, "gold", "case");
        Self {
            path,
            first: last.min(1),
            last,
            step: 1,
            only_visible: false,
            quantities,
            geometry: all.geometry,
            encoding: all.encoding,
            model,
        }
    }

    pub fn show(&mut self, context: &Context, document: &Document) -> Reply<Job> {
        let reply = dialog(context, "Export EnSight Gold", 560.0, |ui| {
            self.path.show(ui);
            self.choices(ui);
            self.fields(ui);
            confirm_or_cancel(ui, self.path.verb("Export"), self.path.path().is_some())
        });
        reply.map(|()| {
            let model = self.model.clone();
            let mut options = Options {
                states: (self.first..=self.last).step_by(self.step).collect(),
                quantities: self
                    .quantities
                    .iter()
                    .filter(|(.., chosen)| *chosen)
                    .map(|(quantity, ..)| *quantity)
                    .collect(),
                geometry: self.geometry,
                encoding: self.encoding,
                ..Options::all(&model, self.path.path().unwrap_or_default())
            };
            options.parts.retain(|&part| {
                !self.only_visible
                    || !document
                        .settings
                        .parts
                        .hidden
                        .contains(&model.parts()[part].id)
            });
            Task::spawn(context, "Exporting", move |progress| {
                let notes = gold::export(&model, &options, progress)?;
                Ok(Done {
                    notes,
                    ..Done::new(format!("Exported {}", options.path.display()))
                })
            })
        })
    }

    fn choices(&mut self, ui: &mut Ui) {
        let count = self.model.state_count();
        if count > 1 {
            row(ui, "States", |ui| {
                ui.add(
                    DragValue::new(&mut self.first)
                        .range(1..=self.last)
                        .speed(0.1),
                )
                .accessible_name("First state to export");
                ui.weak("to");
                ui.add(
                    DragValue::new(&mut self.last)
                        .range(self.first..=count)
                        .speed(0.1),
                )
                .accessible_name("Last state to export");
                ui.weak("in steps of");
                ui.add(DragValue::new(&mut self.step).range(1..=count).speed(0.1));
            });
        }
        row(ui, "Parts", |ui| {
            [(false, "Every part"), (true, "The visible ones")]
                .map(|(only, name)| ui.radio_value(&mut self.only_visible, only, name))
        });
        let geometries = [
            (Geometry::Moving, "Moving"),
            (Geometry::Constant, "Constant, with displacement"),
        ];
        row(ui, "Geometry", |ui| {
            geometries.map(|(geometry, name)| ui.radio_value(&mut self.geometry, geometry, name))
        });
        let encodings = [(Encoding::Binary, "Binary"), (Encoding::Ascii, "ASCII")];
        row(ui, "Encoding", |ui| {
            encodings.map(|(encoding, name)| ui.radio_value(&mut self.encoding, encoding, name))
        });
    }

    fn fields(&mut self, ui: &mut Ui) {
        row(ui, "Fields", |ui| {
            for (name, chosen) in [("Every field", true), ("No field", false)] {
                if ui.button(name).clicked() {
                    self.quantities
                        .iter_mut()
                        .for_each(|entry| entry.2 = chosen);
                }
            }
        });
        style::well(ui).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical()
                .max_height(150.0)
                .auto_shrink([false, true])
                .show(ui, |ui| {
                    self.quantities
                        .iter_mut()
                        .for_each(|(_, label, chosen)| _ = ui.checkbox(chosen, &*label));
                });
        });
    }
}
