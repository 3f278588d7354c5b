//! The sets that the user has named, and the file's own groups.

use egui::{Align, Button, Layout, ScrollArea, Ui};
use fringeview_scene::{Combine, Wanted};
use lucide_icons::Icon;

use super::Desk;
use crate::ui::documents::Target;
use crate::ui::widgets::{choice, entered, hint, search_box, small_icon};

#[derive(Default)]
pub(super) struct SetsPanel {
    name: String,
}

impl SetsPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let (settings, selection) = (desk.layout.settings_mut(), &mut desk.focus.selection);
        let groups = desk
            .contents
            .frame()
            .map_or(&[][..], |frame| &frame.mesh.group_names);
        if !groups.is_empty() || settings.parts.group.is_some() {
            let names = [None].into_iter().chain(groups.iter().cloned().map(Some));
            choice(ui, "Group", &mut settings.parts.group, names, |name| {
                name.unwrap_or_else(|| "Whole model".into())
            });
        }
        match &selection.chosen {
            Some(chosen) => {
                let field = search_box(
                    ui,
                    &mut self.name,
                    "Name of the set",
                    "Name the selection, and press Enter",
                );
                if entered(&field) && !self.name.trim().is_empty() {
                    settings
                        .sets
                        .insert(std::mem::take(&mut self.name).trim().into(), chosen.set());
                }
            }
            None => hint(
                ui,
                "Select nodes or elements to name them as a set. The view file keeps it.",
            ),
        }
        ScrollArea::vertical()
            .auto_shrink(false)
            .min_scrolled_height(0.0)
            .show(ui, |ui| {
                let blanking = &mut settings.blanking;
                settings.sets.retain(|name, set| {
                    let row = |ui: &mut Ui| {
                        let stays = !small_icon(ui, Icon::X, &format!("Remove {name}")).clicked();
                        if !set.has_nodes()
                            && small_icon(ui, Icon::EyeOff, &format!("Blank {name}")).clicked()
                        {
                            blanking.blanked = blanking.blanked.union(set);
                        }
                        if !set.has_nodes()
                            && small_icon(ui, Icon::Scan, &format!("Show only {name}")).clicked()
                        {
                            *blanking = fringeview_analysis::Blanking {
                                only: Some(set.clone()),
                                ..Default::default()
                            };
                        }
                        let kind = if set.has_nodes() { "nodes" } else { "elements" };
                        let button = Button::selectable(false, name)
                            .right_text(egui::RichText::new(kind).small().weak())
                            .truncate();
                        let entry = ui
                            .with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                                ui.add(button)
                            })
                            .inner;
                        if entry.accessible_name(format!("Select {name}")).clicked() {
                            selection.target = if set.has_nodes() {
                                Target::Nodes
                            } else {
                                Target::Elements
                            };
                            selection.ask(Wanted::Listed(set.clone()), Combine::Replace);
                        }
                        stays
                    };
                    ui.horizontal(|ui| {
                        ui.with_layout(Layout::right_to_left(Align::Center), row)
                            .inner
                    })
                    .inner
                });
            });
    }
}
