//! The menu that adds curves to the plot.

use egui::containers::menu::{MenuButton, MenuConfig};
use egui::{Button, PopupCloseBehavior, ScrollArea, TextEdit, Ui};
use fringeview_analysis::{Owner, Statistic};
use fringeview_view::{Settings, Trace, TraceSource};

use crate::ui::documents::{Contents, Focus};

#[derive(Default)]
pub(in crate::ui) struct AddCurve {
    search: String,
}

impl AddCurve {
    pub fn button(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &Focus,
    ) {
        let config = MenuConfig::new().close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Add curve").config(config).ui(ui, |ui| {
            ui.set_width(300.0);
            if contents.has_mesh {
                fringe_entries(ui, contents, settings, focus);
            }
            if !contents.source().summary.curves.is_empty() {
                self.file_entries(ui, contents, settings);
            }
        });
    }

    fn file_entries(&mut self, ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
        ui.add(
            TextEdit::singleline(&mut self.search)
                .hint_text("Search the file's curves")
                .desired_width(f32::INFINITY),
        )
        .accessible_name("Search curves");
        let search = self.search.to_lowercase();
        let named = contents
            .source()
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
                            settings
                                .plot
                                .curves
                                .push(Trace::plain(TraceSource::of_file(curve)));
                            ui.close();
                        }
                    }
                },
            );
    }
}

fn fringe_entries(ui: &mut Ui, contents: &Contents, settings: &mut Settings, focus: &Focus) {
    let location = contents
        .frame()
        .and_then(|frame| Some(frame.fringe.as_ref()?.location));
    let pins = settings.pins.iter().copied().map(Owner::Entity);
    let mut entries = vec![(
        "Fringe at the pins".to_owned(),
        pins.collect::<Vec<_>>(),
        "Choose a field, and pin the nodes or elements that have it",
    )];
    for statistic in Statistic::ALL {
        let owners = focus.selected_parts.iter().map(|&part| Owner::Part {
            part: contents.model().parts()[part].id,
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
            settings.plot_histories(owners);
            ui.close();
        }
    }
    ui.separator();
}
