//! The list of parts. Only the rows in sight are laid out, so its length does not matter.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat};
use egui::{
    Align, Button, FontId, Layout, Modifiers, Rect, RichText, ScrollArea, Sense, Ui, UiBuilder,
    vec2,
};
use fringeview_model::{ElementKind, Part};
use fringeview_scene::{Run, material_words};
use fringeview_view::{Frame, MeshFacts, Parts};
use lucide_icons::Icon;

use super::Desk;
use super::assemblies::{self, Line, deck_lines};
use super::part_search::{Order, PartSearch};
use crate::ui::action::Action;
use crate::ui::style;
use crate::ui::widgets::{counted, grouped, icon_menu, search_box, small_icon};

/// A row of two lines is this high.
const TALL_ROW: f32 = 34.0;
/// The eye and the colour take this much of a row.
const CONTROLS_WIDTH: f32 = 46.0;
/// A capital letter is about this wide.
const LETTER_WIDTH: f32 = 7.6;
const INDENT: f32 = 10.0;

#[derive(Default)]
pub(super) struct PartsPanel {
    search: PartSearch,
    /// The search and the mesh that `listed` answers.
    searched: Option<(PartSearch, Arc<MeshFacts>, Run)>,
    listed: Vec<usize>,
    lines: Vec<Line>,
    /// The assemblies that are closed, by their files.
    folded: BTreeSet<usize>,
    empty_count: usize,
    /// The most letters that a listed part's id and name have.
    longest_label: usize,
    /// Where a Shift-click's run starts.
    anchor: usize,
    /// The selection as the list last showed it. One that is made in a view is scrolled to.
    selected: BTreeSet<usize>,
}

impl PartsPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let Some(frame) = desk.contents.frame() else {
            ui.allocate_space(ui.available_size());
            return;
        };
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                icon_menu(ui, Icon::ListFilter, "Sort and filter", true, |ui| {
                    self.filter_menu(ui, desk.contents.model().summary.deck.is_some())
                });
                search_box(
                    ui,
                    &mut self.search.text,
                    "Search parts",
                    "Search: sill*lh, 100..200",
                );
            });
        });
        self.search_anew(frame, desk.contents.run(), &mut desk.focus.selection.parts);
        self.buttons(ui, frame, desk);
        style::well(ui).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let is_tall =
                self.longest_label as f32 * LETTER_WIDTH > ui.available_width() - CONTROLS_WIDTH;
            let height = if is_tall { TALL_ROW } else { style::ROW };
            let mut list = ScrollArea::vertical()
                .auto_shrink(false)
                .min_scrolled_height(0.0);
            let newly_selected = self.lines.iter().position(|line| {
                let is_new = |part: usize| {
                    desk.focus.selection.parts.contains(&part) && !self.selected.contains(&part)
                };
                matches!(*line, Line::Part { row, .. } if is_new(self.listed[row]))
            });
            if let Some(row) = newly_selected {
                list = list.vertical_scroll_offset(
                    (row as f32 * height - ui.available_height() / 3.0).max(0.0),
                );
            }
            list.show_rows(
                ui,
                height,
                self.lines.len() + usize::from(self.empty_count > 0),
                |ui, rows| {
                    for row in rows {
                        match self.lines.get(row).cloned() {
                            Some(Line::Part { row, depth }) => {
                                self.row(ui, frame, desk, row, [INDENT * depth as f32, height])
                            }
                            Some(assembly) => self.assembly_row(ui, frame, desk, assembly, height),
                            None => self.empty_row(ui, height),
                        }
                    }
                },
            );
        });
        self.selected.clone_from(&desk.focus.selection.parts);
    }

    fn filter_menu(&mut self, ui: &mut Ui, has_deck: bool) {
        if has_deck {
            ui.checkbox(&mut self.search.is_flat, "Without assemblies");
            ui.separator();
        }
        for (order, name) in [
            (Order::Id, "Sort by id"),
            (Order::Name, "Sort by name"),
            (Order::Size, "Sort by size"),
        ] {
            ui.radio_value(&mut self.search.order, order, name);
        }
        ui.separator();
        ui.radio_value(&mut self.search.kind, None, "All kinds");
        for kind in ElementKind::ALL {
            ui.radio_value(
                &mut self.search.kind,
                Some(kind),
                format!("With {}s", kind.name().replace('_', " ")),
            );
        }
    }

    fn search_anew(&mut self, frame: &Frame, run: &Run, selected: &mut BTreeSet<usize>) {
        if self.searched.as_ref().is_some_and(|(search, mesh, known)| {
            *search == self.search && known == run && Arc::ptr_eq(mesh, &frame.mesh)
        }) {
            return;
        }
        let parts = &frame.run.parts;
        let material = |id| material_words(&run.model, id).unwrap_or_default();
        (self.listed, self.empty_count) = self.search.find(parts, &frame.mesh.parts, material);
        let deck = run
            .model
            .summary
            .deck
            .as_deref()
            .filter(|_| !self.search.is_flat);
        self.lines = assemblies::lines(deck, parts, &mut self.listed, &self.folded);
        let length =
            |&part: &usize| parts[part].id.to_string().len() + parts[part].name.chars().count();
        self.longest_label = self.listed.iter().map(length).max().unwrap_or(0);
        *selected = self
            .listed
            .iter()
            .copied()
            .filter(|part| selected.contains(part))
            .collect();
        self.searched = Some((self.search.clone(), frame.mesh.clone(), run.clone()));
        self.anchor = 0;
    }

    /// They work on the selected parts or, with none selected, on all that are listed.
    fn buttons(&self, ui: &mut Ui, frame: &Frame, desk: &mut Desk) {
        let (selected, all) = (&mut desk.focus.selection.parts, &frame.run.parts);
        let chosen = if selected.is_empty() {
            "listed"
        } else {
            "selected"
        };
        type Rule = fn(&mut Parts, BTreeSet<i64>, &[Part]);
        let rules: [(&str, String, Rule); 5] = [
            (
                "Show",
                format!("Show the {chosen} parts"),
                |parts, ids, _| ids.into_iter().for_each(|id| parts.set_shown(id, true)),
            ),
            (
                "Hide",
                format!("Hide the {chosen} parts"),
                |parts, ids, _| parts.hidden.extend(ids),
            ),
            (
                "Only",
                format!("Show the {chosen} parts and no others, in another run too"),
                |parts, ids, _| parts.show_only(ids),
            ),
            (
                "Invert",
                "Swap shown and hidden parts".into(),
                |parts, _, all| {
                    parts.hidden = all
                        .iter()
                        .map(|part| part.id)
                        .filter(|&id| parts.is_shown(id))
                        .collect();
                    parts.only = None;
                },
            ),
            ("All", "Show every part".into(), |parts, _, _| {
                parts.show_all()
            }),
        ];
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            ui.spacing_mut().button_padding.x = 1.0;
            let size = vec2(((ui.available_width() - 8.0) / 5.0).floor(), style::ROW);
            for (name, help, rule) in rules {
                if ui
                    .add_sized(size, Button::new(name))
                    .on_hover_text(help)
                    .clicked()
                {
                    let indices = if selected.is_empty() {
                        self.listed.iter().copied().collect()
                    } else {
                        std::mem::take(selected)
                    };
                    rule(
                        &mut desk.layout.settings_mut().parts,
                        indices.iter().map(|&part| all[part].id).collect(),
                        all,
                    );
                }
            }
        });
    }

    /// Its eye shows or hides all its parts, and a click selects them.
    fn assembly_row(
        &mut self,
        ui: &mut Ui,
        frame: &Frame,
        desk: &mut Desk,
        line: Line,
        height: f32,
    ) {
        let Line::Assembly {
            file,
            name,
            rows,
            depth,
        } = line
        else {
            return;
        };
        let (members, parts) = (&self.listed[rows], &mut desk.layout.settings_mut().parts);
        let ids = || members.iter().map(|&part| frame.run.parts[part].id);
        let (place, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
        let inner = place.with_min_x(place.left() + INDENT * depth as f32);
        let ui = &mut ui.new_child(
            UiBuilder::new()
                .id_salt(("assembly", file))
                .max_rect(inner)
                .layout(Layout::left_to_right(Align::Center)),
        );
        ui.spacing_mut().item_spacing.x = 0.0;
        let is_shown = ids().any(|id| parts.is_shown(id));
        if small_icon(
            ui,
            if is_shown { Icon::Eye } else { Icon::EyeOff },
            &format!("Show {name}"),
        )
        .clicked()
        {
            ids().for_each(|id| parts.set_shown(id, !is_shown));
        }
        let arrow = if self.folded.contains(&file) {
            Icon::ChevronRight
        } else {
            Icon::ChevronDown
        };
        if small_icon(ui, arrow, &format!("Fold {name}")).clicked() {
            self.folded = &self.folded ^ &[file].into();
            self.searched = None;
        }
        ui.spacing_mut().button_padding.x = 2.0;
        let count = RichText::new(counted(members.len(), "part")).small().weak();
        let button = Button::selectable(false, style::title(&name))
            .right_text(count)
            .truncate();
        if ui
            .add(button.min_size(vec2(ui.available_width(), style::ROW)))
            .accessible_name(format!("Assembly {name}"))
            .clicked()
        {
            if !ui.input(|input| input.modifiers.command) {
                desk.focus.selection.clear();
            }
            desk.focus.selection.parts.extend(members);
        }
    }

    fn row(
        &mut self,
        ui: &mut Ui,
        frame: &Frame,
        desk: &mut Desk,
        row: usize,
        [indent, height]: [f32; 2],
    ) {
        let index = self.listed[row];
        let (part, focus, parts) = (
            &frame.run.parts[index],
            &mut *desk.focus,
            &mut desk.layout.settings_mut().parts,
        );
        let (place, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::click());
        let place = place.with_min_x(place.left() + indent);
        let size = frame
            .mesh
            .parts
            .get(index)
            .map_or(0, |facts| facts.element_count);
        let response = response
            .accessible_name(format!("Part {}", part.id))
            .on_hover_ui(|ui| {
                ui.label(frame.run.part_label(index));
                deck_lines(ui, desk.contents.model(), part.id);
                ui.weak(format!(
                    "{}. Double-click to zoom to it.",
                    counted(size, "element")
                ));
            });
        if response.double_clicked() {
            desk.actions.push(Action::GoToPart(index));
        } else if response.clicked() {
            focus.selection.chosen = None;
            self.select(
                &mut focus.selection.parts,
                row,
                ui.input(|input| input.modifiers),
            );
        }
        if response.hovered() {
            focus.hovered_part = Some(index);
        }
        let is_pointed = focus.pointed.as_ref().is_some_and(|(hit, pointed)| {
            hit.part == index && Arc::ptr_eq(&pointed.run, &frame.run)
        });
        if focus.selection.parts.contains(&index) {
            ui.painter()
                .rect_filled(place, 3.0, ui.visuals().selection.bg_fill);
        } else if ui.rect_contains_pointer(place) || is_pointed {
            ui.painter()
                .rect_filled(place, 3.0, ui.visuals().widgets.inactive.bg_fill);
        }
        let is_shown = parts.is_shown(part.id);
        paint_label(
            ui,
            place.with_min_x(place.left() + CONTROLS_WIDTH),
            part,
            size,
            is_shown,
        );

        let ui = &mut ui.new_child(
            UiBuilder::new()
                .id_salt(index)
                .max_rect(place)
                .layout(Layout::left_to_right(Align::Center)),
        );
        ui.spacing_mut().interact_size = vec2(12.0, 12.0);
        if small_icon(
            ui,
            if is_shown { Icon::Eye } else { Icon::EyeOff },
            &format!("Show part {}", part.id),
        )
        .clicked()
        {
            parts.set_shown(part.id, !is_shown);
        }
        let mut colour = parts.colour(part.id, index);
        if ui.color_edit_button_srgb(&mut colour).changed() {
            parts.colours.insert(part.id, colour);
        }
    }

    fn empty_row(&mut self, ui: &mut Ui, height: f32) {
        let verb = if self.search.lists_empty {
            "Fold away"
        } else {
            "List"
        };
        let text = RichText::new(format!(
            "{verb} {}",
            counted(self.empty_count, "empty part")
        ))
        .small()
        .weak();
        self.search.lists_empty ^= ui
            .add_sized(
                [ui.available_width(), height],
                Button::new(text).frame_when_inactive(false),
            )
            .clicked();
    }

    fn select(&mut self, selected: &mut BTreeSet<usize>, row: usize, modifiers: Modifiers) {
        let part = self.listed[row];
        let was_alone = selected.len() == 1 && selected.contains(&part);
        if !modifiers.command {
            selected.clear();
        }
        if modifiers.shift {
            selected.extend(&self.listed[row.min(self.anchor)..=row.max(self.anchor)]);
            return;
        }
        self.anchor = row;
        if !selected.remove(&part) && !was_alone {
            selected.insert(part);
        }
    }
}

/// A long name takes two lines. One that is longer still loses its middle, since names that are
/// alike differ at their ends.
fn paint_label(ui: &Ui, place: Rect, part: &Part, size: usize, is_shown: bool) {
    let (weak, is_tall) = (ui.visuals().weak_text_color(), place.height() > style::ROW);
    let font = FontId::proportional(if is_tall { style::SMALL } else { style::BODY });
    let name = if is_tall {
        without_middle(&part.name, (2.0 * place.width() / LETTER_WIDTH) as usize)
    } else {
        part.name.clone()
    };
    let mut job = LayoutJob::default();
    job.append(
        &part.id.to_string(),
        0.0,
        TextFormat::simple(font.clone(), weak),
    );
    job.append(
        &name,
        6.0,
        TextFormat::simple(
            font,
            if is_shown {
                ui.visuals().text_color()
            } else {
                weak
            },
        ),
    );
    (
        job.wrap.max_width,
        job.wrap.max_rows,
        job.wrap.break_anywhere,
    ) = (place.width() - style::GAP, 1 + usize::from(is_tall), true);
    let label = ui.painter().layout_job(job);
    let count =
        ui.painter()
            .layout_no_wrap(grouped(size), FontId::proportional(style::SMALL), weak);
    if label.size().x + count.size().x + 4.0 * style::GAP < place.width() {
        ui.painter().galley(
            place.right_center() - vec2(count.size().x + 2.0 * style::GAP, count.size().y / 2.0),
            count,
            weak,
        );
    }
    ui.painter().galley(
        place.left_center() - vec2(0.0, label.size().y / 2.0),
        label,
        weak,
    );
}

/// Shortens a name that has more than `room` letters.
fn without_middle(name: &str, room: usize) -> String {
    let letters: Vec<char> = name.chars().collect();
    if letters.len() <= room {
        return name.into();
    }
    let kept = (room / 2).saturating_sub(2);
    let (start, end) = (&letters[..kept], &letters[letters.len() - kept..]);
    start.iter().chain(&['…']).chain(end).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_shortened_to_any_room_however_deep_its_assembly() {
        let shortened = [13, 10, 0].map(|room| without_middle("sill_inner_lh", room));
        assert_eq!(shortened, ["sill_inner_lh", "sil…_lh", "…"]);
    }
}
