//! The dialog that starts an EnSight Gold export.

use egui::{Context, DragValue, ScrollArea, Ui};
use fringeview_analysis::{Axes, Component, FieldQuery};
use fringeview_export::gold::{self, Encoding, ExportedField, Geometry, Options};
use fringeview_model::Choice;
use fringeview_scene::Run;
use fringeview_view::Settings;

use super::files::PathField;
use crate::ui::documents::{Contents, Task};
use crate::ui::job::{Done, Job};
use crate::ui::style;
use crate::ui::widgets::{Reply, confirm_or_cancel, dialog, row};

pub(in crate::ui) struct ExportDialog {
    path: PathField,
    first: usize,
    last: usize,
    step: usize,
    only_visible: bool,
    /// The fringe's axes, and those that are chosen.
    axes: [Axes; 2],
    fields: Vec<FieldEntry>,
    geometry: Geometry,
    encoding: Encoding,
    /// The fields are indices into this run's model.
    run: Run,
}

struct FieldEntry {
    exported: ExportedField,
    label: String,
    is_chosen: bool,
}

/// Returns an entry for the fringe, unless that is among the stored numbers.
fn fringe_entry(query: &FieldQuery) -> Option<FieldEntry> {
    let (choice, difference) = (query.choice(), query.minus().is_some());
    if matches!(choice.component, Component::Stored(_)) && !difference {
        return None;
    }
    let layer = (query.field().layers > 1).then_some(choice.layer);
    let mut label = query.per_state().label();
    if let Some(layer) = layer {
        label += &format!(", {}", layer.label());
    }
    if difference {
        label += ", difference";
    }
    Some(FieldEntry {
        exported: ExportedField {
            field: query.field_index(),
            component: Some(choice.component),
            layer,
            difference,
        },
        label: label + " (the fringe, unaveraged)",
        is_chosen: false,
    })
}

impl ExportDialog {
    pub fn new(contents: &Contents, settings: &Settings) -> Self {
        let (run, model) = (contents.run().clone(), contents.model());
        let (all, last) = (Options::all(model, ""), model.state_count());
        let mut fields = Vec::new();
        if let Some(recipe) = contents.recipe().filter(|recipe| recipe.run == run) {
            fields.extend(recipe.query.as_ref().and_then(fringe_entry));
        }
        for &exported in &all.fields {
            fields.push(FieldEntry {
                exported,
                label: model.fields()[exported.field].name.clone(),
                is_chosen: true,
            });
        }
        for (index, field) in model
            .fields()
            .iter()
            .enumerate()
            .filter(|(_, field)| field.is_derived)
        {
            fields.push(FieldEntry {
                exported: ExportedField::whole(index),
                label: field.name.clone(),
                is_chosen: false,
            });
        }
        let path = PathField::for_output(contents, "gold", "case");
        Self {
            path,
            first: last.min(1),
            last,
            step: 1,
            only_visible: !settings.blanking.is_none(),
            axes: [settings.fringe.axes; 2],
            fields,
            geometry: all.geometry,
            encoding: all.encoding,
            run,
        }
    }

    pub fn show(&mut self, context: &Context, settings: &Settings) -> Reply<Job> {
        let reply = dialog(context, "Export EnSight Gold", 560.0, |ui| {
            self.path.show(ui);
            self.choices(ui);
            self.fields(ui);
            confirm_or_cancel(ui, self.path.verb("Export"), self.path.path().is_some())
        });
        reply.map(|()| {
            let model = self.run.model.clone();
            let mut options = Options {
                states: (self.first..=self.last).step_by(self.step).collect(),
                fields: self
                    .fields
                    .iter()
                    .filter(|entry| entry.is_chosen)
                    .map(|entry| entry.exported)
                    .collect(),
                baseline: self.run.baseline.clone(),
                geometry: self.geometry,
                encoding: self.encoding,
                axes: self.axes[1],
                ..Options::all(&model, self.path.path().unwrap_or_default())
            };
            if self.only_visible {
                options.selection = settings.selection(&model);
            }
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
        let count = self.run.model.state_count();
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
        row(ui, "Elements", |ui| {
            [
                (false, "The whole model"),
                (true, "Without hidden and blanked ones"),
            ]
            .map(|(only, name)| ui.radio_value(&mut self.only_visible, only, name))
        });
        let [fringed, chosen] = &mut self.axes;
        if *fringed != Axes::Global {
            row(ui, "Values", |ui| {
                [Axes::Global, *fringed].map(|axes| ui.radio_value(chosen, axes, axes.label()))
            });
        }
        row(ui, "Geometry", |ui| {
            for geometry in Geometry::all() {
                ui.radio_value(&mut self.geometry, geometry, geometry.label());
            }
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
                    for entry in &mut self.fields {
                        entry.is_chosen = chosen;
                    }
                }
            }
        });
        style::well(ui).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical()
                .max_height(150.0)
                .auto_shrink([false, true])
                .show(ui, |ui| {
                    for entry in &mut self.fields {
                        ui.checkbox(&mut entry.is_chosen, &entry.label);
                    }
                });
        });
    }
}
