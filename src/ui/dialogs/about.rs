//! What a bug report should say of the program and the machine.

use egui::{Align, Button, Context, Grid, Label, Layout};

use crate::diagnostics;
use crate::render::Gpu;
use crate::ui::widgets::{Reply, dialog, primary};

const WIDTH: f32 = 560.0;

pub(in crate::ui) struct About {
    facts: Vec<(&'static str, String)>,
    has_copied: bool,
}

impl About {
    pub fn new(gpu: Option<&Gpu>) -> Self {
        let [program, system] = diagnostics::program_and_system();
        let mut facts = vec![("Version", program), ("System", system)];
        facts.extend(gpu.into_iter().flat_map(Gpu::facts));
        let log = match diagnostics::log_path() {
            Some(path) => path.display().to_string(),
            None => "none, since its folder cannot be written".into(),
        };
        facts.push(("Log", log));
        Self {
            facts,
            has_copied: false,
        }
    }

    pub fn show(&mut self, context: &Context) -> Reply {
        dialog(context, "About fringeview", WIDTH, |ui| {
            ui.weak(concat!(env!("CARGO_PKG_DESCRIPTION"), "."));
            let grid = Grid::new("facts").num_columns(2).spacing([16.0, 2.0]);
            grid.show(ui, |ui| {
                for (name, value) in &self.facts {
                    ui.strong(*name);
                    ui.add(Label::new(value).wrap().selectable(true));
                    ui.end_row();
                }
            });
            ui.horizontal(|ui| {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.buttons(ui))
                    .inner
            })
            .inner
        })
    }

    fn buttons(&mut self, ui: &mut egui::Ui) -> Reply {
        let is_closed = ui.add(primary("Close")).clicked();
        let copy = Button::new("Copy for a bug report").min_size(egui::vec2(80.0, 26.0));
        if ui.add(copy).clicked() {
            let line = |(name, value): &(&str, String)| format!("{name}: {value}\n");
            ui.ctx().copy_text(self.facts.iter().map(line).collect());
            self.has_copied = true;
        }
        if self.has_copied {
            ui.weak("Copied");
        }
        if is_closed {
            Reply::Dismissed
        } else {
            Reply::Pending
        }
    }
}
