//! Which fields an export has.

use egui::{ScrollArea, Ui};
use fringeview_analysis::{Component, FieldQuery};
use fringeview_export::{ExportedField, Options};

use crate::ui::documents::Contents;
use crate::ui::style;
use crate::ui::widgets::row;

pub(super) struct FieldList(Vec<FieldEntry>);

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

impl FieldList {
    pub fn new(contents: &Contents) -> Self {
        let (run, model) = (contents.run(), contents.model());
        let mut fields = Vec::new();
        if let Some(recipe) = contents.recipe().filter(|recipe| recipe.run == *run) {
            fields.extend(recipe.query.as_ref().and_then(fringe_entry));
        }
        for exported in Options::all(model, "").fields {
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
        Self(fields)
    }

    pub fn chosen(&self) -> Vec<ExportedField> {
        let chosen = self.0.iter().filter(|entry| entry.is_chosen);
        chosen.map(|entry| entry.exported).collect()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        row(ui, "Fields", |ui| {
            for (name, chosen) in [("Every field", true), ("No field", false)] {
                if ui.button(name).clicked() {
                    for entry in &mut self.0 {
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
                    for entry in &mut self.0 {
                        ui.checkbox(&mut entry.is_chosen, &entry.label);
                    }
                });
        });
    }
}
