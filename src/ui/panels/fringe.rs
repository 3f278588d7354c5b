//! Chooses the number that is fringed: field, component, layer and averaging.

use egui::{Align, Button, Layout, RichText, ScrollArea, Ui};
use fringeview_analysis::{ComplexPart, Component, Layer};
use fringeview_model::{Choice, Field, Model, ValueType};
use fringeview_view::options::Place;
use fringeview_view::{RangeMode, Settings};

use super::field_groups::field_groups;
use crate::ui::documents::Contents;
use crate::ui::style;
use crate::ui::widgets::{choice, declared_rows, drop_down, row};

pub(in crate::ui) fn show(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let model = contents.model();
    let height = (ui.ctx().content_rect().height() - 640.0).clamp(130.0, 330.0);
    style::well(ui).show(ui, |ui| {
        ScrollArea::vertical()
            .id_salt("fields")
            .max_height(height)
            .min_scrolled_height(height)
            .show(ui, |ui| {
                ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                    field_list(ui, model, settings)
                });
            });
    });
    let fringe = &mut settings.fringe;
    let Some(field) = model
        .fields()
        .iter()
        .find(|field| Some(&field.name) == fringe.field.as_ref())
    else {
        return;
    };
    let (component, envelope) = (fringe.component.clone(), fringe.envelope);
    if field.value_type != ValueType::Scalar {
        component_row(ui, field, &mut fringe.component);
    }
    if field.layers > 1 {
        choice(
            ui,
            "Layer",
            &mut fringe.layer,
            Layer::all(field),
            Layer::label,
        );
    }
    if field.complex {
        let parts = Component::find(field, fringe.component.as_deref())
            .map_or(&[][..], ComplexPart::all_of);
        fringe.complex = Some(fringe.complex)
            .filter(|part| parts.contains(part))
            .unwrap_or_default();
        choice(
            ui,
            "Complex",
            &mut fringe.complex,
            parts.iter().copied(),
            ComplexPart::label,
        );
    }
    declared_rows(ui, settings, model, Place::Fringe);
    if settings.fringe.component != component || settings.fringe.envelope != envelope {
        settings.fringe.start_on_worst_layer(field);
    }
}

fn field_list(ui: &mut Ui, model: &Model, settings: &mut Settings) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ui.spacing_mut().interact_size.y = 20.0;
    ui.selectable_value(&mut settings.fringe.field, None, "Colour by part");
    for (group, fields) in field_groups(model) {
        ui.add_space(4.0);
        ui.label(
            RichText::new(format!(" {}", group.to_uppercase()))
                .size(10.5)
                .weak(),
        );
        for field in fields.into_iter().map(|index| &model.fields()[index]) {
            let is_current = settings.fringe.field.as_ref() == Some(&field.name);
            let place = RichText::new(field.location.label()).small().weak();
            let entry = ui.add(
                Button::selectable(is_current, &field.name)
                    .right_text(place)
                    .truncate(),
            );
            if entry.accessible_name(&field.name).clicked() && !is_current {
                choose(field, settings);
            }
        }
    }
}

/// Keeps the component and a single layer where the new field has them too.
pub(in crate::ui) fn choose(field: &Field, settings: &mut Settings) {
    let fringe = &mut settings.fringe;
    fringe.field = Some(field.name.clone());
    fringe
        .component
        .take_if(|name| Component::find(field, Some(name)).is_err());
    if !Layer::all(field).contains(&fringe.layer) {
        fringe.layer = Layer::default();
    }
    fringe.start_on_worst_layer(field);
    if matches!(fringe.range, RangeMode::Fixed(_)) {
        fringe.range = RangeMode::ThisState;
    }
    // These were values of the field before.
    settings.threshold = None;
    settings.iso_levels.clear();
}

fn component_row(ui: &mut Ui, field: &Field, chosen: &mut Option<String>) {
    let current =
        Component::find(field, chosen.as_deref()).unwrap_or_else(|_| Component::default_for(field));
    let explained = |response: egui::Response, component| match component {
        Component::Derived(derived) => response.on_hover_text(derived.formula()),
        Component::Stored(_) => response,
    };
    row(ui, "Component", |ui| {
        let list = drop_down(ui, "Component", current.label(field), |ui| {
            for component in Component::all(field) {
                if explained(
                    ui.selectable_label(component == current, component.label(field)),
                    component,
                )
                .clicked()
                {
                    *chosen = Some(component.name(field).into());
                }
            }
        });
        explained(list, current)
    });
}
