//! Chooses the number that is fringed: field, component, layer and averaging.

use egui::{Align, Button, Frame, Layout, Margin, Panel, RichText, ScrollArea, Ui};
use fringeview_analysis::{Axes, ComplexPart, Component, Layer};
use fringeview_model::{Choice, Field, Model, ValueType};
use fringeview_scene::field_heading;
use fringeview_view::Settings;
use fringeview_view::options::Place;

use super::field_groups::field_groups;
use crate::ui::documents::Contents;
use crate::ui::style;
use crate::ui::widgets::{choice, declared_rows, drop_down, has_words, row, search_box};

#[derive(Default)]
pub(super) struct FringePanel {
    search: String,
    /// The field that the list last showed chosen. One that is chosen elsewhere is scrolled to.
    chosen: Option<String>,
}

impl FringePanel {
    pub fn show(&mut self, ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
        let model = contents.model();
        search_box(ui, &mut self.search, "Search fields", "Search fields");
        if settings.fringe.field.is_some() {
            let frame = Frame::new().inner_margin(Margin {
                top: 8,
                ..Margin::ZERO
            });
            Panel::bottom("choices")
                .show_separator_line(false)
                .frame(frame)
                .show(ui, |ui| choices(ui, contents, settings));
        }
        style::well(ui).show(ui, |ui| {
            ScrollArea::vertical()
                .id_salt("fields")
                .auto_shrink(false)
                .min_scrolled_height(0.0)
                .show(ui, |ui| {
                    ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                        self.list(ui, model, settings)
                    });
                });
        });
    }

    fn list(&mut self, ui: &mut Ui, model: &Model, settings: &mut Settings) {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.selectable_value(&mut settings.fringe.field, None, "Colour by part");
        let is_found = |field: &&Field| {
            has_words(
                &format!("{} {}", field.name, field_heading(field)),
                &self.search,
            )
        };
        for (group, fields) in field_groups(model) {
            let fields: Vec<&Field> = fields
                .into_iter()
                .map(|index| &model.fields()[index])
                .filter(is_found)
                .collect();
            if !fields.is_empty() {
                ui.add_space(style::GAP);
                let margin = Margin {
                    left: 8,
                    bottom: 2,
                    ..Margin::ZERO
                };
                Frame::new().inner_margin(margin).show(ui, |ui| {
                    ui.label(RichText::new(group.to_uppercase()).small().weak())
                });
            }
            for field in fields {
                let is_current = settings.fringe.field.as_ref() == Some(&field.name);
                let place = RichText::new(field.location.label()).small().weak();
                let entry = ui.add(
                    Button::selectable(is_current, field_heading(field))
                        .right_text(place)
                        .truncate(),
                );
                let entry = entry
                    .accessible_name(&field.name)
                    .on_hover_text(&field.name);
                if is_current && self.chosen != settings.fringe.field {
                    entry.scroll_to_me(None);
                    self.chosen.clone_from(&settings.fringe.field);
                }
                if entry.clicked() && !is_current {
                    settings.choose_field(field);
                }
            }
        }
    }
}

fn choices(ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
    let model = contents.model();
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
    if let Some(frame) = contents.frame().filter(|_| Axes::matter_to(field)) {
        super::axes::rows(ui, frame, settings);
    }
    declared_rows(ui, settings, model, Place::Fringe);
    if settings.fringe.component != component || settings.fringe.envelope != envelope {
        settings.fringe.start_on_worst_layer(field);
    }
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
