//! The curves that can be plotted: the fringe's history, and those that the file carries.

use egui::{Align, Button, Layout, ScrollArea, Ui};
use fringeview_analysis::{Owner, Statistic};
use fringeview_view::{Trace, TraceSource};

use super::Desk;
use crate::ui::action::Action;
use crate::ui::style;
use crate::ui::widgets::{has_words, hint, row, search_box};

/// More curves of a selection could not be told apart.
const MOST_SELECTED: usize = 32;

#[derive(Default)]
pub(super) struct CurvesPanel {
    search: String,
    /// The search and the number of curves that `listed` answers.
    searched: Option<(String, usize)>,
    listed: Vec<usize>,
}

impl CurvesPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        if desk.contents.has_mesh {
            fringe_buttons(ui, desk);
        }
        let curves = &desk.contents.model().summary.curves;
        if curves.is_empty() {
            return hint(ui, "The file has no curves of its own.");
        }
        search_box(
            ui,
            &mut self.search,
            "Search curves",
            "Search the file's curves",
        );
        let name = |curve: usize| format!("{} {}", curves[curve].owner, curves[curve].name);
        let question = Some((self.search.clone(), curves.len()));
        if self.searched != question {
            self.listed = (0..curves.len())
                .filter(|&curve| has_words(&name(curve), &self.search))
                .collect();
            self.searched = question;
        }
        let run = desk.layout.settings().run;
        let plot = desk.layout.plot_mut(desk.focus.chart);
        style::well(ui).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical().auto_shrink(false).show_rows(
                ui,
                style::ROW,
                self.listed.len(),
                |ui, rows| {
                    ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                        for &curve in &self.listed[rows] {
                            let source = TraceSource::of_file(&curves[curve]);
                            let plotted = plot
                                .curves
                                .iter()
                                .position(|trace| trace.source == source && trace.run == run);
                            match (
                                ui.add(
                                    Button::selectable(plotted.is_some(), name(curve)).truncate(),
                                )
                                .clicked(),
                                plotted,
                            ) {
                                (false, _) => {}
                                (true, Some(number)) => plot.remove(number),
                                (true, None) => desk.actions.push(Action::Plot(vec![Trace {
                                    run,
                                    ..Trace::plain(source)
                                }])),
                            }
                        }
                    });
                },
            );
        });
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
    row(ui, "Of parts", |ui| {
        for statistic in Statistic::ALL {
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
