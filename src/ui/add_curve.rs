//! The menu that adds curves to the plot.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, PopupCloseBehavior, ScrollArea, TextEdit, Ui};
use fringeview_analysis::{Owner, Statistic};
use fringeview_scene::{Trace, TraceSource};

use super::document::Document;
use super::plot::add_histories;

#[derive(Default)]
pub(super) struct AddCurve {
    search: String,
}

impl AddCurve {
    pub fn button(&mut self, ui: &mut Ui, document: &mut Document) {
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Add curve").config(config).ui(ui, |ui| {
            ui.set_width(300.0);
            if document.has_mesh {
                fringe_entries(ui, document);
            }
            if !document.source.summary.curves.is_empty() {
                self.file_entries(ui, document);
            }
        });
    }

    fn file_entries(&mut self, ui: &mut Ui, document: &mut Document) {
        ui.add(
            TextEdit::singleline(&mut self.search)
                .hint_text("Search the file's curves")
                .desired_width(f32::INFINITY),
        )
        .accessible_name("Search curves");
        let search = self.search.to_lowercase();
        let named = document
            .source
            .summary
            .curves
            .iter()
            .map(|curve| (format!("{} {}", curve.owner, curve.name), curve));
        let matches: Vec<_> = named
            .filter(|(name, _)| {
                search
                    .split_whitespace()
                    .all(|word| name.to_lowercase().contains(word))
            })
            .collect();
        ScrollArea::vertical()
            .max_height(220.0)
            .min_scrolled_height(220.0)
            .show_rows(
                ui,
                ui.spacing().interact_size.y,
                matches.len(),
                |ui, rows| {
                    for (name, curve) in &matches[rows] {
                        if ui.add(Button::new(name).truncate()).clicked() {
                            document
                                .settings
                                .plot
                                .curves
                                .push(Trace::plain(TraceSource::File {
                                    owner: curve.owner.clone(),
                                    name: curve.name.clone(),
                                }));
                            ui.close();
                        }
                    }
                },
            );
    }
}

fn fringe_entries(ui: &mut Ui, document: &mut Document) {
    let location = document
        .frame()
        .and_then(|frame| frame.recipe.sampler())
        .map(|sampler| sampler.described().location);
    let pins = document.settings.pins.iter().copied().map(Owner::Entity);
    let mut entries = vec![(
        "Fringe at the pins".to_owned(),
        pins.collect::<Vec<_>>(),
        "Choose a field, and pin the nodes or elements that have it",
    )];
    for statistic in Statistic::ALL {
        let owners = document.selected_parts.iter().map(|&part| Owner::Part {
            part: document.run.model.parts()[part].id,
            statistic,
        });
        entries.push((
            format!("Fringe {} of the selected parts", statistic.name()),
            owners.collect(),
            "Choose a field, and select parts",
        ));
    }
    for (name, mut owners, need) in entries {
        owners.retain(|owner| location.is_some_and(|location| owner.suits(location)));
        if ui
            .add_enabled(!owners.is_empty(), Button::new(name))
            .on_disabled_hover_text(need)
            .clicked()
        {
            add_histories(&mut document.settings, owners);
            ui.close();
        }
    }
    ui.separator();
}
