//! The report's template: its list of entries, and the buttons that write and save it.

use std::collections::BTreeSet;

use egui::{Align, Button, DragValue, Layout, TextEdit, Ui};
use fringeview_model::Choice;
use fringeview_view::{At, Entry, EntryKind, Settings, Template, Units};
use lucide_icons::Icon;
use strum::EnumMessage;

use crate::ui::action::{Action, Purpose};
use crate::ui::panels::Desk;
use crate::ui::style;
use crate::ui::widgets::{
    choice, drop_down, hint, optional_text, primary, row, small_icon, subheading,
};

pub(in crate::ui) struct ReportPanel {
    template: Template,
    /// The index of the entry whose details are open.
    chosen: Option<usize>,
    /// The template as it was before the last step that lost something.
    earlier: Option<Template>,
    /// The template as it was last loaded or saved.
    pub saved: Option<Template>,
    /// The names that were given to entries unasked.
    suggested: BTreeSet<String>,
}

impl Default for ReportPanel {
    fn default() -> Self {
        Self {
            template: Template::standard(),
            chosen: None,
            earlier: None,
            saved: None,
            suggested: BTreeSet::new(),
        }
    }
}

/// What has been asked of an entry in the list.
#[derive(Clone, Copy)]
enum Edit {
    Choose,
    MoveUp,
    MoveDown,
    Remove,
}

impl ReportPanel {
    pub fn template(&self) -> &Template {
        &self.template
    }

    /// Returns the template, unless it is empty or still the standard one.
    pub fn own_work(&self) -> Option<&Template> {
        let is_own = !self.template.entries.is_empty() && self.template != Template::standard();
        is_own.then_some(&self.template)
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.own_work()
            .is_some_and(|own| self.saved.as_ref() != Some(own))
    }

    /// Returns the template with the window's units and limits, in the entries that have none.
    pub fn completed(&self, window: &Settings) -> Template {
        let mut template = self.template.clone();
        for entry in &mut template.entries {
            let has_checks = entry.kind.has_checks();
            for settings in &mut entry.view.layout.views {
                if settings.units == Units::default() {
                    settings.units = window.units.clone();
                }
                if has_checks && settings.limits.is_empty() {
                    settings.limits = window.limits.clone();
                }
            }
        }
        template
    }

    /// Returns the entry's name.
    pub fn add(&mut self, mut entry: Entry) -> String {
        self.name_apart(&mut entry);
        (self.chosen, self.earlier) = (Some(self.template.entries.len()), None);
        self.template.entries.push_mut(entry).name().into()
    }

    /// Puts a fresh entry in the place of one, with what the user has typed and chosen for that.
    /// Returns its name.
    pub fn retake(&mut self, index: usize, mut fresh: Entry) -> String {
        self.earlier = Some(self.template.clone());
        let old = self.template.entries.remove(index);
        // A name that was only suggested may be that of another field by now.
        if self.suggested.contains(old.name()) {
            self.name_apart(&mut fresh);
        } else {
            fresh.name = old.name;
        }
        if fresh.settings().fringe.field.is_some() || !old.at.needs_fringe() {
            fresh.at = old.at;
        }
        (fresh.text, fresh.rows) = (old.text, old.rows);
        self.template.entries.insert_mut(index, fresh).name().into()
    }

    /// Adds a number to a name that another entry has.
    fn name_apart(&mut self, entry: &mut Entry) {
        let (wanted, mut copy) = (entry.name().to_owned(), 1);
        let entries = &self.template.entries;
        let is_taken = |name: &str| entries.iter().any(|known| known.name() == name);
        while entry.kind != EntryKind::Standard && is_taken(entry.name()) {
            copy += 1;
            entry.name = Some(format!("{wanted} ({copy})"));
        }
        self.suggested.insert(entry.name().into());
    }

    pub fn replace(&mut self, template: Template) {
        self.earlier = Some(std::mem::replace(&mut self.template, template));
        self.chosen = None;
    }

    pub(super) fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        ui.horizontal(|ui| {
            let write = ui.add(primary("Write report…"));
            if write
                .on_hover_text("One HTML file on all open runs")
                .clicked()
            {
                desk.actions.push(Action::AskToWriteReport);
            }
        });
        row(ui, "Template", |ui| {
            for (text, action) in [
                ("Save…", Action::AskToSaveTemplate),
                ("Load…", Action::Choose(Purpose::Template)),
            ] {
                if ui.button(text).accessible_name(action.name()).clicked() {
                    desk.actions.push(action);
                }
            }
        });
        row(ui, "Title", |ui| {
            optional_text(
                ui,
                &mut self.template.title,
                "Title of the report",
                "The run's",
            )
        });
        subheading(ui, "Add to report");
        add_row(ui, desk);
        subheading(ui, "Sections");
        for index in 0..self.template.entries.len() {
            let edit = ui.push_id(index, |ui| self.entry_rows(ui, index, desk.actions));
            if let Some(edit) = edit.inner {
                self.apply(edit, index);
                break;
            }
        }
        if self.earlier.is_some() && ui.button("Restore the earlier list").clicked() {
            self.template = self.earlier.take().unwrap_or_else(Template::standard);
            self.chosen = None;
        }
        ui.add_space(style::GAP);
        hint(
            ui,
            "The list stays when another run is opened. Save it as a template to keep it for good.",
        );
    }

    fn entry_rows(&mut self, ui: &mut Ui, index: usize, actions: &mut Vec<Action>) -> Option<Edit> {
        let (count, is_chosen) = (self.template.entries.len(), self.chosen == Some(index));
        let (entry, mut asked) = (&mut self.template.entries[index], None);
        let name = entry.name().to_owned();
        let list_row = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            for (edit, icon, words, is_possible) in [
                (Edit::Remove, Icon::X, format!("Remove {name}"), count > 1),
                (
                    Edit::MoveDown,
                    Icon::ChevronDown,
                    format!("Move {name} down"),
                    index + 1 < count,
                ),
                (
                    Edit::MoveUp,
                    Icon::ChevronUp,
                    format!("Move {name} up"),
                    index > 0,
                ),
            ] {
                if ui
                    .add_enabled_ui(is_possible, |ui| small_icon(ui, icon, &words))
                    .inner
                    .clicked()
                {
                    asked = Some(edit);
                }
            }
            ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                let button = ui.add(Button::selectable(is_chosen, &name).truncate());
                if button.accessible_name(format!("Edit {name}")).clicked() {
                    asked = Some(Edit::Choose);
                }
            });
        };
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), list_row));
        if is_chosen {
            ui.indent("details", |ui| details(ui, entry, index, actions));
        }
        asked
    }

    fn apply(&mut self, edit: Edit, index: usize) {
        let other = match edit {
            Edit::Choose => {
                self.chosen = (self.chosen != Some(index)).then_some(index);
                return;
            }
            Edit::Remove => {
                (self.chosen, self.earlier) = (None, Some(self.template.clone()));
                self.template.entries.remove(index);
                return;
            }
            Edit::MoveUp => index - 1,
            Edit::MoveDown => index + 1,
        };
        self.template.entries.swap(index, other);
        self.chosen = (self.chosen == Some(index)).then_some(other);
    }
}

fn add_row(ui: &mut Ui, desk: &mut Desk) {
    let (settings, plot) = (desk.layout.settings(), desk.layout.plot(desk.focus.chart));
    let mut offer = |ui: &mut Ui, kind: EntryKind, button: Button| {
        let refusal = desk.contents.why_not_reported(kind, settings, plot);
        let button = ui
            .add_enabled(refusal.is_none(), button)
            .accessible_name(format!("Add: {}", kind.label()))
            .on_hover_text(kind.get_documentation().unwrap_or_default())
            .on_disabled_hover_text(refusal.unwrap_or_default());
        if button.clicked() {
            desk.actions.push(Action::AddToReport(kind));
        }
    };
    let usual = [EntryKind::View, EntryKind::Chart, EntryKind::Animation];
    ui.horizontal(|ui| {
        for kind in usual {
            offer(ui, kind, Button::new(kind.label()));
        }
        drop_down(ui, "Add another kind", "More", |ui| {
            ui.set_min_width(170.0);
            for kind in EntryKind::all().filter(|kind| !usual.contains(kind)) {
                offer(ui, kind, Button::selectable(false, kind.label()));
            }
        });
    });
}

fn details(ui: &mut Ui, entry: &mut Entry, index: usize, actions: &mut Vec<Action>) {
    let kind = entry.kind;
    hint(ui, kind.get_documentation().unwrap_or_default());
    // Each of the standard sections has a name of its own.
    if kind != EntryKind::Standard {
        typed(
            ui,
            &mut entry.name,
            "Name of the section",
            kind.label(),
            false,
        );
    }
    typed(
        ui,
        &mut entry.text,
        "Text of the section",
        "Your own words",
        true,
    );
    if kind == EntryKind::View {
        let has_fringe = entry.settings().fringe.field.is_some();
        let options = At::all().filter(|at| has_fringe || !at.needs_fringe());
        choice(ui, "State", &mut entry.at, options, At::label);
    }
    if kind.usual_rows().is_some() {
        let is_of_modes = matches!(kind, EntryKind::ModeShapes | EntryKind::Mac);
        row(ui, if is_of_modes { "Modes" } else { "Rows" }, |ui| {
            let mut rows = entry.row_count();
            let field = ui.add(DragValue::new(&mut rows).range(1..=Entry::MOST_ROWS));
            if field.accessible_name("Rows of the section").changed() {
                entry.rows = Some(rows);
            }
        });
    }
    if matches!(kind, EntryKind::Parts | EntryKind::HotSpots) {
        let table = &mut entry.view.layout.settings_mut().table;
        ui.checkbox(&mut table.seeks_lowest, "The lowest is the worst");
    }
    ui.horizontal(|ui| {
        let retake = ui.button("Update").accessible_name("Update the section");
        if retake
            .on_hover_text("Take it anew from what the window shows")
            .clicked()
        {
            actions.push(Action::RetakeEntry(index));
        }
        if kind.is_picture() {
            let show = ui.button("Show").accessible_name("Show the section");
            if show.on_hover_text("Set the window up as it was").clicked() {
                actions.push(Action::ShowEntry(index));
            }
        }
    });
    ui.add_space(style::GAP);
}

/// It takes effect as it is typed, so that nothing is lost when the list changes under it.
fn typed(ui: &mut Ui, value: &mut Option<String>, name: &str, example: &str, has_lines: bool) {
    let mut text = value.clone().unwrap_or_default();
    let field = if has_lines {
        TextEdit::multiline(&mut text).desired_rows(2)
    } else {
        TextEdit::singleline(&mut text)
    };
    let field = field.hint_text(example).desired_width(f32::INFINITY);
    if ui.add(field).accessible_name(name).changed() {
        *value = Some(text).filter(|text| !text.trim().is_empty());
    }
}
