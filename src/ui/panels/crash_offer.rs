//! The bar that offers the last views of windows that crashed.

use std::time::Duration;

use egui::{Align, Button, Label, Layout, RichText, Ui, vec2};
use fringeview_scene::short_name;
use lucide_icons::Icon;

use crate::ui::action::{Action, Purpose};
use crate::ui::documents::Subject;
use crate::ui::recovery::{Abandoned, Snapshot};
use crate::ui::widgets::{counted, primary, small_icon};

/// The others move up as these are discarded.
const MOST_ROWS: usize = 3;

pub(in crate::ui) fn show(ui: &mut Ui, offered: &[Abandoned], actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        ui.strong(match offered.len() {
            1 => "fringeview ended unexpectedly. Restore the last view?".into(),
            count => format!("{count} windows ended unexpectedly. Restore the last view of one?"),
        });
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if small_icon(ui, Icon::X, "Ask again at the next start").clicked() {
                actions.push(Action::PostponeRestoring);
            }
        });
    });
    for (index, slot) in offered.iter().enumerate().take(MOST_ROWS) {
        ui.push_id(&slot.folder, |ui| {
            ui.horizontal(|ui| row(ui, index, slot, actions))
        });
    }
}

fn row(ui: &mut Ui, index: usize, slot: &Abandoned, actions: &mut Vec<Action>) {
    let plain = |text| Button::new(text).min_size(vec2(80.0, 26.0));
    let warning = |ui: &mut Ui, text: String| {
        let text = RichText::new(text).color(ui.visuals().warn_fg_color);
        ui.add(Label::new(text).truncate());
    };
    let restore = ui.add_enabled(slot.snapshot.is_ok(), primary("Restore"));
    if restore.clicked() {
        actions.push(Action::Restore(index));
    }
    if ui.add(plain("Discard")).clicked() {
        actions.push(Action::Discard(index));
    }
    if !slot.missing.is_empty() && ui.add(plain("Locate…")).clicked() {
        actions.push(Action::Choose(Purpose::MovedFile(index)));
    }
    ui.add_space(4.0);
    match &slot.snapshot {
        Ok(snapshot) => {
            let age = ago(slot.written.elapsed().unwrap_or_default());
            let label = Label::new(format!("{}  ·  {age}", summary(snapshot))).truncate();
            let paths = names(snapshot, |path| path.display().to_string()).join("\n");
            // A long name must leave room for the warning.
            let share = if slot.missing.is_empty() { 1.0 } else { 0.6 };
            ui.scope(|ui| {
                ui.set_max_width(share * ui.available_width());
                ui.add(label).on_hover_text(paths);
            });
        }
        Err(fault) => warning(ui, fault.to_string().replace('\n', " ")),
    }
    if let Some(path) = slot.missing.first() {
        ui.add_space(4.0);
        warning(ui, format!("Not found: {}", path.display()));
    }
}

fn names(snapshot: &Snapshot, name_of: fn(&std::path::Path) -> String) -> Vec<String> {
    let name = |run: &Subject| match run {
        Subject::Demo => "Demo".into(),
        Subject::File { path, .. } => name_of(path),
    };
    snapshot.runs.iter().map(name).collect()
}

fn summary(snapshot: &Snapshot) -> String {
    let mut words = names(snapshot, short_name).remove(0);
    if snapshot.runs.len() > 1 {
        words += &format!(" and {}", counted(snapshot.runs.len() - 1, "other run"));
    }
    if let Some(field) = &snapshot.layout.settings().fringe.field {
        words += &format!("  ·  {field}");
    }
    if snapshot.report.is_some() {
        words += "  ·  a report";
    }
    words
}

fn ago(age: Duration) -> String {
    let minutes = age.as_secs() as usize / 60;
    match minutes {
        0 => "just now".into(),
        1..120 => format!("{} ago", counted(minutes, "minute")),
        120..2880 => format!("{} ago", counted(minutes / 60, "hour")),
        _ => format!("{} ago", counted(minutes / 1440, "day")),
    }
}
