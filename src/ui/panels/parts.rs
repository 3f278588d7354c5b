//! The list of parts. Only the rows in sight are laid out, so its length does not matter.

use std::collections::BTreeSet;

use egui::{
    Align, Button, Layout, Modifiers, RichText, ScrollArea, Sense, TextEdit, Ui, UiBuilder, vec2,
};
use fringeview_view::Settings;

use crate::ui::documents::{Contents, Focus};
use crate::ui::style;
use crate::ui::widgets::{choice, grouped};

const ROW_HEIGHT: f32 = 22.0;

#[derive(Default)]
pub(in crate::ui) struct PartsPanel {
    search: String,
    /// The search that `matches` answers, and the number of parts, which a growing run can change.
    searched: Option<(String, usize)>,
    matches: Vec<usize>,
    /// Where a Shift-click's run starts.
    anchor: usize,
}

impl PartsPanel {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &mut Focus,
    ) {
        let count = contents.model().parts().len();
        ui.horizontal(|ui| {
            ui.label(RichText::new("Parts").size(14.5).strong());
            let hidden = contents
                .model()
                .parts()
                .iter()
                .filter(|part| settings.parts.hidden.contains(&part.id))
                .count();
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.weak(format!(
                    "{} of {} shown",
                    grouped(count - hidden),
                    grouped(count)
                ))
            });
        });
        let search = TextEdit::singleline(&mut self.search)
            .hint_text("Search by name or id")
            .desired_width(f32::INFINITY);
        ui.add(search).accessible_name("Search parts");
        self.update_matches(contents, focus);
        self.buttons(ui, contents, settings, focus);
        group_row(ui, contents, &mut settings.parts.group);
        style::well(ui).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let id_width = 7.5
                * contents
                    .model()
                    .parts()
                    .iter()
                    .map(|part| part.id.abs())
                    .max()
                    .unwrap_or(0)
                    .to_string()
                    .len() as f32;
            ScrollArea::vertical().auto_shrink(false).show_rows(
                ui,
                ROW_HEIGHT,
                self.matches.len(),
                |ui, rows| {
                    for row in rows {
                        self.row(ui, contents, settings, focus, row, id_width);
                    }
                },
            );
        });
    }

    fn update_matches(&mut self, contents: &Contents, focus: &mut Focus) {
        let question = Some((self.search.clone(), contents.model().parts().len()));
        if self.searched == question {
            return;
        }
        let (parts, search) = (contents.model().parts(), self.search.to_lowercase());
        let matches = |&part: &usize| {
            let text = format!("{} {}", parts[part].id, parts[part].name).to_lowercase();
            search.split_whitespace().all(|word| text.contains(word))
        };
        self.matches = (0..parts.len()).filter(matches).collect();
        focus
            .selected_parts
            .retain(|part| self.matches.binary_search(part).is_ok());
        self.searched = question;
        self.anchor = 0;
    }

    /// They work on the selected parts or, with none selected, on all that the search found.
    fn buttons(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &mut Focus,
    ) {
        let is_chosen = |part: usize| {
            if focus.selected_parts.is_empty() {
                self.matches.binary_search(&part).is_ok()
            } else {
                focus.selected_parts.contains(&part)
            }
        };
        let chosen = if focus.selected_parts.is_empty() {
            "listed"
        } else {
            "selected"
        };
        type Rule = fn(bool, bool) -> bool;
        let rules: [(&str, String, Rule); 5] = [
            (
                "Show",
                format!("Show the {chosen} parts"),
                |shown, chosen| shown || chosen,
            ),
            (
                "Hide",
                format!("Hide the {chosen} parts"),
                |shown, chosen| shown && !chosen,
            ),
            (
                "Only",
                format!("Show the {chosen} parts and no others"),
                |_, chosen| chosen,
            ),
            (
                "Invert",
                "Swap shown and hidden parts".into(),
                |shown, _| !shown,
            ),
            ("All", "Show every part".into(), |_, _| true),
        ];
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            ui.spacing_mut().button_padding.x = 1.0;
            let size = vec2(
                ((ui.available_width() - 12.0) / 5.0).floor(),
                ui.spacing().interact_size.y,
            );
            for (name, hint, rule) in rules {
                if ui
                    .add_sized(size, Button::new(name))
                    .on_hover_text(hint)
                    .clicked()
                {
                    let visibility = &mut settings.parts;
                    for (index, part) in contents.model().parts().iter().enumerate() {
                        visibility.set_shown(
                            part.id,
                            rule(!visibility.hidden.contains(&part.id), is_chosen(index)),
                        );
                    }
                }
            }
        });
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &mut Focus,
        row: usize,
        id_width: f32,
    ) {
        let index = self.matches[row];
        let (part, settings) = (&contents.model().parts()[index], &mut settings.parts);
        let name = if part.name.is_empty() {
            format!("Part {}", part.id)
        } else {
            part.name.clone()
        };
        let (place, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT), Sense::click());
        if response.clicked() {
            self.select(
                &mut focus.selected_parts,
                row,
                ui.input(|input| input.modifiers),
            );
        }
        if focus.selected_parts.contains(&index) {
            ui.painter()
                .rect_filled(place, 3.0, ui.visuals().selection.bg_fill);
        } else if response.contains_pointer() {
            ui.painter()
                .rect_filled(place, 3.0, ui.visuals().panel_fill);
        }
        let layout = Layout::left_to_right(Align::Center);
        let ui = &mut ui.new_child(
            UiBuilder::new()
                .id_salt(index)
                .max_rect(place.shrink2(vec2(4.0, 0.0)))
                .layout(layout),
        );
        ui.spacing_mut().interact_size = vec2(14.0, 14.0);
        let mut shown = !settings.hidden.contains(&part.id);
        if ui
            .add(egui::Checkbox::without_text(&mut shown))
            .accessible_name(format!("Show part {}", part.id))
            .changed()
        {
            settings.set_shown(part.id, shown);
        }
        let mut colour = settings.colour(part.id, index);
        if ui.color_edit_button_srgb(&mut colour).changed() {
            settings.colours.insert(part.id, colour);
        }
        let (id_place, _) = ui.allocate_exact_size(vec2(id_width, ROW_HEIGHT), Sense::hover());
        let font = egui::TextStyle::Body.resolve(ui.style());
        ui.painter().text(
            id_place.right_center(),
            egui::Align2::RIGHT_CENTER,
            part.id,
            font,
            ui.visuals().weak_text_color(),
        );
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.label(
                RichText::new(grouped(contents.part_sizes[index]))
                    .small()
                    .weak(),
            )
            .on_hover_text("Elements");
            let text = if shown {
                RichText::new(name)
            } else {
                RichText::new(name).weak()
            };
            ui.with_layout(layout, |ui| ui.add(egui::Label::new(text).truncate()));
        });
    }

    fn select(&mut self, selected: &mut BTreeSet<usize>, row: usize, modifiers: Modifiers) {
        let part = self.matches[row];
        let was_alone = selected.len() == 1 && selected.contains(&part);
        if !modifiers.command {
            selected.clear();
        }
        if modifiers.shift {
            selected.extend(&self.matches[row.min(self.anchor)..=row.max(self.anchor)]);
            return;
        }
        self.anchor = row;
        if !selected.remove(&part) && !was_alone {
            selected.insert(part);
        }
    }
}

/// The file's named sets of elements and nodes, where it has any.
fn group_row(ui: &mut Ui, contents: &Contents, chosen: &mut Option<String>) {
    let groups = contents
        .frame()
        .map_or(&[][..], |frame| &frame.mesh.group_names);
    if !groups.is_empty() || chosen.is_some() {
        let names = [None].into_iter().chain(groups.iter().cloned().map(Some));
        choice(ui, "Group", chosen, names, |name| {
            name.unwrap_or_else(|| "Whole model".into())
        });
    }
}
