//! The worst values of the fringe over the whole run. A click goes there.

use egui::{Align, Button, Layout, RichText, Ui};
use fringeview_analysis::{HotSpot, hot_spots, part_label};
use fringeview_model::Result;
use fringeview_scene::Recipe;

use super::document::Document;
use super::status::progress_bar;
use super::task::Task;
use super::widgets::hint;
use crate::render::{axis_value, short};

const COUNT: usize = 10;

#[derive(Default)]
pub(super) struct HotSpotsPanel {
    lowest: bool,
    /// What the list is of; it is made afresh when the fringe changes.
    asked: Option<(Recipe, bool)>,
    search: Option<Task<Vec<HotSpot>>>,
    found: Option<Result<Vec<HotSpot>>>,
    visited: Option<HotSpot>,
}

impl HotSpotsPanel {
    pub fn show(&mut self, ui: &mut Ui, document: &mut Document) {
        let Some(recipe) = document
            .frame()
            .map(|frame| frame.recipe.clone())
            .filter(|recipe| recipe.quantity.is_some())
        else {
            return hint(ui, "Hot spots need a fringe.");
        };
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.lowest, false, "Highest");
            ui.selectable_value(&mut self.lowest, true, "Lowest");
            ui.weak("of all states").on_hover_text("Never averaged");
        });
        if !self
            .asked
            .as_ref()
            .is_some_and(|(asked, lowest)| asked.has_values_of(&recipe) && *lowest == self.lowest)
        {
            (self.asked, self.found) = (Some((Recipe::clone(&recipe), self.lowest)), None);
            let (recipe, highest) = (recipe.clone(), !self.lowest);
            self.search = Some(Task::spawn(
                ui.ctx(),
                "Finding hot spots",
                move |progress| {
                    recipe.sampler().map_or(Ok(Vec::new()), |sampler| {
                        hot_spots(sampler, &recipe.parts, highest, COUNT, progress)
                    })
                },
            ));
        }
        self.found = Task::take_finished(&mut self.search).or(self.found.take());
        match (self.found.clone(), &self.search) {
            (Some(Ok(spots)), _) => {
                ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                    (1..)
                        .zip(spots)
                        .for_each(|spot| self.entry(ui, document, &recipe, spot))
                });
            }
            (Some(Err(fault)), _) => {
                _ = ui.colored_label(ui.visuals().error_fg_color, fault.to_string())
            }
            (None, Some(search)) => progress_bar(ui, &search.progress, ui.available_width()),
            (None, None) => {}
        }
    }

    fn entry(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        recipe: &Recipe,
        (rank, spot): (usize, HotSpot),
    ) {
        let model = &recipe.run.model;
        let owner = spot
            .entity
            .map_or(String::new(), |entity| entity.to_string());
        let place = format!(
            "\n{}  ·  {}",
            spot.part
                .map_or(String::new(), |part| part_label(model, part)),
            axis_value(model, spot.state)
        );
        let mut text = egui::text::LayoutJob::default();
        for piece in [
            RichText::new(short(spot.value, 5)).strong(),
            RichText::new(format!("   {owner}")),
            RichText::new(place).small().weak(),
        ] {
            piece.append_to(
                &mut text,
                ui.style(),
                egui::FontSelection::Default,
                Align::Center,
            );
        }
        if ui
            .add(Button::selectable(self.visited == Some(spot), text))
            .accessible_name(format!("Hot spot {rank}"))
            .clicked()
        {
            let (pins, before) = (
                &mut document.settings.pins,
                self.visited.replace(spot).and_then(|before| before.entity),
            );
            pins.retain(|&pin| Some(pin) != before && Some(pin) != spot.entity);
            pins.extend(spot.entity);
            (document.settings.state, document.sought) = (spot.state, spot.entity);
        }
    }
}
