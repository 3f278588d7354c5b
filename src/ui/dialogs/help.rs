//! The list of every key and mouse gesture.

use egui::{Context, Grid, Ui};

use crate::ui::action::KEYS;
use crate::ui::widgets::{Reply, close_button, dialog};

const GESTURES: &[(&str, &str)] = &[
    ("Left drag", "Rotate about the point under the cursor"),
    ("Middle drag, Shift+drag", "Pan"),
    ("Wheel, right drag", "Zoom to the cursor"),
    ("Click", "Pin a label, and select its part"),
    ("Right click", "Hide, isolate, plot, follow"),
    (
        "Ctrl+click, Shift+click",
        "Select several parts in the list",
    ),
    ("Escape", "Close a dialog"),
];

pub(in crate::ui) fn show(context: &Context) -> Reply {
    let keys = KEYS
        .iter()
        .map(|(key, _, effect)| (context.format_shortcut(key), *effect));
    let lines: Vec<(String, &str)> = keys
        .chain(
            GESTURES
                .iter()
                .map(|&(gesture, effect)| (gesture.into(), effect)),
        )
        .collect();
    let (left, right) = lines.split_at(lines.len().div_ceil(2));
    dialog(context, "Keys and mouse", 720.0, |ui| {
        ui.horizontal_top(|ui| {
            column(ui, left);
            ui.add_space(20.0);
            column(ui, right);
        });
        close_button(ui, "Close")
    })
}

fn column(ui: &mut Ui, lines: &[(String, &str)]) {
    Grid::new(&lines[0].0).spacing([16.0, 0.0]).show(ui, |ui| {
        for (key, effect) in lines {
            ui.strong(key);
            ui.label(*effect);
            ui.end_row();
        }
    });
}
