//! The list of every key and mouse gesture.

use egui::{Context, Grid, Ui};

use crate::ui::commands::{COMMANDS, name_of_key};
use crate::ui::preferences::MouseHabit;
use crate::ui::widgets::{Reply, close_button, dialog};

const CLICKS: [(&str, &str); 5] = [
    ("Wheel", "Zoom to the pointer"),
    ("Alt+left drag", "Rotate while selecting"),
    ("Right click", "Hide, isolate, plot, follow"),
    ("Double-click", "Edit a title or a note"),
    ("Ctrl+1 to 9", "Recall a named view"),
];

fn drags(habit: MouseHabit) -> [(&'static str, &'static str); 4] {
    match habit {
        MouseHabit::Fringeview => [
            ("Left drag", "Rotate"),
            ("Middle, Shift+left", "Pan"),
            ("Right drag", "Zoom"),
            ("Ctrl+left drag", "Roll"),
        ],
        MouseHabit::LsPrepost => [
            ("Shift or Ctrl+left", "Rotate"),
            ("Middle drag", "Pan"),
            ("Right drag", "Zoom"),
            ("Left drag", "Select by box"),
        ],
        MouseHabit::Paraview => [
            ("Left drag", "Rotate"),
            ("Middle, Shift+right", "Pan"),
            ("Right, Ctrl+left", "Zoom"),
            ("Shift+left drag", "Roll"),
        ],
    }
}

pub(super) fn show(context: &Context, habit: MouseHabit) -> Reply {
    let keys = COMMANDS
        .iter()
        .filter_map(|(key, _, effect)| Some((name_of_key(context, key.as_ref()?), *effect)));
    let mouse = drags(habit)
        .into_iter()
        .chain(CLICKS)
        .map(|(gesture, effect)| (gesture.into(), effect));
    let lines: Vec<(String, &str)> = mouse.chain(keys).collect();
    dialog(context, "Keys and mouse", 880.0, |ui| {
        egui::ScrollArea::both()
            .max_height(context.content_rect().height() - 180.0)
            .show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    for lines in lines.chunks(lines.len().div_ceil(3)) {
                        column(ui, lines);
                        ui.add_space(16.0);
                    }
                });
            });
        close_button(ui, "Close")
    })
}

fn column(ui: &mut Ui, lines: &[(String, &str)]) {
    Grid::new(&lines[0].0).spacing([12.0, 0.0]).show(ui, |ui| {
        for (key, effect) in lines {
            ui.strong(key);
            ui.label(*effect);
            ui.end_row();
        }
    });
}
