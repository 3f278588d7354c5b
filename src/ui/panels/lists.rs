//! The left side: parts or sets above, results or curves below.

use egui::{Align, Frame, Layout, Margin, Panel, RichText, Ui};

use super::Desk;
use super::curves::CurvesPanel;
use super::fringe::FringePanel;
use super::parts::PartsPanel;
use super::sets::SetsPanel;
use crate::ui::widgets::{grouped, tabs};

#[derive(Default)]
pub(in crate::ui) struct Lists {
    shows_sets: bool,
    pub shows_curves: bool,
    parts: PartsPanel,
    sets: SetsPanel,
    fringe: FringePanel,
    curves: CurvesPanel,
}

impl Lists {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        if !desk.contents.has_mesh {
            ui.horizontal(|ui| tabs(ui, &mut true, &[(true, "Curves")]));
            return self.curves.show(ui, desk);
        }
        let (height, parts) = (ui.available_height(), desk.contents.model().parts());
        // A few parts leave their room to the fields.
        let wanted = (130.0 + 26.0 * parts.len() as f32).clamp(200.0, (0.45 * height).max(200.0));
        let frame = Frame::new().inner_margin(Margin {
            bottom: 8,
            ..Margin::ZERO
        });
        let upper = Panel::top(("parts", parts.len()))
            .resizable(true)
            .default_size(wanted)
            .size_range(150.0..=(height - 230.0).max(150.0));
        upper.frame(frame).show(ui, |ui| {
            ui.horizontal(|ui| {
                tabs(
                    ui,
                    &mut self.shows_sets,
                    &[(false, "Parts"), (true, "Sets")],
                );
                let shown = parts
                    .iter()
                    .filter(|part| desk.layout.settings().parts.is_shown(part.id))
                    .count();
                let tally = format!("{} of {} shown", grouped(shown), grouped(parts.len()));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.label(RichText::new(tally).small().weak())
                });
            });
            if self.shows_sets {
                self.sets.show(ui, desk)
            } else {
                self.parts.show(ui, desk)
            }
        });
        ui.add_space(crate::ui::style::GAP);
        ui.horizontal(|ui| {
            tabs(
                ui,
                &mut self.shows_curves,
                &[(false, "Results"), (true, "Curves")],
            )
        });
        if self.shows_curves {
            self.curves.show(ui, desk)
        } else {
            self.fringe
                .show(ui, desk.contents, desk.layout.settings_mut())
        }
    }
}
