//! The curves that can be plotted: the fringe's history, and those that the file carries.

use egui::{Button, Ui};
use fringeview_analysis::{Owner, Statistic};

use super::Desk;
use super::curve_list::CurveList;
use crate::ui::action::Action;
use crate::ui::widgets::{hint, progress_bar, remark, row};

/// More curves of a selection could not be told apart.
const MOST_SELECTED: usize = 32;

#[derive(Default)]
pub(super) struct CurvesPanel {
    list: CurveList,
}

impl CurvesPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        if desk.contents.has_mesh {
            fringe_buttons(ui, desk);
        }
        desk.focus.wants_curves = true;
        let curves = &desk.contents.curves;
        match (curves.latest(), curves.progress()) {
            (Some(Ok(tree)), _) => {
                if let Some(warning) = tree.warnings.first() {
                    let text = egui::RichText::new(warning)
                        .small()
                        .color(ui.visuals().warn_fg_color);
                    ui.add(egui::Label::new(text).truncate());
                }
                if tree.entities.is_empty() {
                    return hint(ui, "The file has no curves of its own.");
                }
                self.list.show(ui, tree, desk);
            }
            (Some(Err(fault)), _) => remark(ui, &fault.to_string(), ui.visuals().error_fg_color),
            (None, Some(progress)) => progress_bar(ui, progress, ui.available_width()),
            (None, None) => ui.ctx().request_repaint(),
        }
    }
}

fn fringe_buttons(ui: &mut Ui, desk: &mut Desk) {
    let (settings, selection) = (desk.layout.settings(), &desk.focus.selection);
    let Some((frame, fringe)) = desk
        .contents
        .frame()
        .and_then(|frame| Some((frame, frame.fringe.as_ref()?)))
    else {
        return hint(ui, "Choose a field to plot its history.");
    };
    let mut button = |ui: &mut Ui,
                      text: &str,
                      name: &str,
                      need: &str,
                      owners: &dyn Fn() -> Vec<Owner>,
                      is_ready: bool| {
        let response = ui
            .add_enabled(is_ready, Button::new(text))
            .accessible_name(format!("Plot the fringe {name}"));
        if response.on_disabled_hover_text(need).clicked() {
            desk.actions.push(Action::Plot(
                settings.histories(
                    owners()
                        .into_iter()
                        .filter(|owner| owner.suits(fringe.location)),
                ),
            ));
        }
    };
    let suits = |entity| Owner::Entity(entity).suits(fringe.location);
    row(ui, "Fringe at", |ui| {
        let pins = || settings.pins.iter().copied().map(Owner::Entity).collect();
        button(
            ui,
            "the pins",
            "at the pins",
            "Pin nodes or elements that have the field",
            &pins,
            settings.pins.iter().copied().any(suits),
        );
        let chosen = selection
            .chosen
            .as_ref()
            .filter(|chosen| chosen.count <= MOST_SELECTED);
        let selected = || {
            chosen
                .iter()
                .flat_map(|chosen| chosen.entities(MOST_SELECTED))
                .map(Owner::Entity)
                .collect()
        };
        let is_ready = chosen.is_some_and(|chosen| chosen.entities(1).into_iter().all(suits));
        button(
            ui,
            "the selection",
            "at the selection",
            "Select up to 32 nodes or elements that have the field",
            &selected,
            is_ready,
        );
    });
    for (caption, statistics) in [
        ("Of parts", &Statistic::PLAIN[..]),
        ("", &[Statistic::WeightedMean]),
    ] {
        row(ui, caption, |ui| {
            for &statistic in statistics {
                let owners = || {
                    selection
                        .part_ids(frame)
                        .into_iter()
                        .map(|part| Owner::Part { part, statistic })
                        .collect()
                };
                let name = format!("{} of the selected parts", statistic.name());
                button(
                    ui,
                    statistic.name(),
                    &name,
                    "Select parts",
                    &owners,
                    !selection.parts.is_empty(),
                );
            }
        });
    }
}
