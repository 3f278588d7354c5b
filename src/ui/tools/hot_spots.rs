//! The worst values of the fringe over the whole run. A click goes there.

use std::sync::Arc;

use egui::text::LayoutJob;
use egui::{Align, Button, Layout, RichText, Ui};
use fringeview_analysis::{HotSpot, Worst, hot_spots};
use fringeview_model::Result;
use fringeview_scene::{Dimension, Recipe, axis_value};
use fringeview_view::{Conversion, Settings};

use crate::ui::action::Action;
use crate::ui::documents::{Contents, Task, Visit};
use crate::ui::widgets::{hint, progress_bar};

const COUNT: usize = 10;

#[derive(Default)]
pub(super) struct HotSpotsPanel {
    worst: Worst,
    search: Option<Search>,
    visited: Option<HotSpot>,
}

/// It is made afresh when the fringe or the selection changes.
struct Search {
    recipe: Arc<Recipe>,
    worst: Worst,
    task: Option<Task<Vec<HotSpot>>>,
    found: Option<Result<Vec<HotSpot>>>,
}

impl HotSpotsPanel {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &Settings,
        actions: &mut Vec<Action>,
    ) {
        let Some((recipe, query)) = contents
            .recipe()
            .and_then(|recipe| Some((recipe, recipe.query.clone()?)))
        else {
            return hint(ui, "Hot spots need a fringe.");
        };
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.worst, Worst::Highest, "Highest");
            ui.selectable_value(&mut self.worst, Worst::Lowest, "Lowest");
            ui.weak("of all states").on_hover_text("Never averaged");
        });
        let worst = self.worst;
        // Hot spots are of each state's own values, whatever the legend shows of them.
        let unit =
            Dimension::of_query(&query.per_state(), settings.state).conversion(&recipe.units);
        let query = worst.sought(&query);
        if query.field().layers > 1 {
            hint(ui, &query.choice().layer.label());
        }
        if query.takes_phase() {
            hint(ui, "at phase 0");
        }
        let layer = query.choice().layer;
        self.search
            .take_if(|search| search.worst != worst || !search.recipe.has_values_of(recipe));
        let search = self.search.get_or_insert_with(|| {
            let selection = recipe.selection.clone();
            let task = Task::spawn(ui.ctx(), "Finding hot spots", move |progress| {
                hot_spots(&query, &selection, worst, COUNT, progress)
            });
            Search {
                recipe: recipe.clone(),
                worst,
                task: Some(task),
                found: None,
            }
        });
        if let Some(found) = Task::take_finished(&mut search.task) {
            search.found = Some(found);
        }
        match (&search.found, &search.task) {
            (Some(Ok(spots)), _) if spots.is_empty() => {
                hint(ui, "Nothing that is shown has a value in any state.")
            }
            (Some(Ok(spots)), _) => {
                if let Some(spot) = list(ui, recipe, &unit, spots, self.visited) {
                    self.visited = Some(spot);
                    actions.push(Action::Visit(Visit {
                        run: settings.run,
                        state: Some(spot.state),
                        part: None,
                        entity: spot.entity,
                        layer: Some(layer),
                    }));
                }
            }
            (Some(Err(fault)), _) => {
                ui.colored_label(ui.visuals().error_fg_color, fault.to_string());
            }
            (None, Some(task)) => progress_bar(ui, &task.progress, ui.available_width()),
            (None, None) => {}
        }
    }
}

/// Returns the spot that was clicked.
fn list(
    ui: &mut Ui,
    recipe: &Recipe,
    unit: &Conversion,
    spots: &[HotSpot],
    visited: Option<HotSpot>,
) -> Option<HotSpot> {
    let mut clicked = None;
    ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
        for (rank, &spot) in (1..).zip(spots) {
            let entry = ui.add(Button::selectable(
                visited == Some(spot),
                text(ui, recipe, unit, spot),
            ));
            if entry.accessible_name(format!("Hot spot {rank}")).clicked() {
                clicked = Some(spot);
            }
        }
    });
    clicked
}

fn text(ui: &Ui, recipe: &Recipe, unit: &Conversion, spot: HotSpot) -> LayoutJob {
    let run = &recipe.run;
    let part = spot
        .part
        .map_or(String::new(), |part| run.facts.part_label(part));
    let time = axis_value(&run.model, spot.state, &recipe.units);
    let mut text = LayoutJob::default();
    for piece in [
        RichText::new(unit.text(spot.value, 5)).strong(),
        RichText::new(format!("   {}", spot.owner())),
        RichText::new(format!("\n{part}  ·  {time}")).small().weak(),
    ] {
        piece.append_to(
            &mut text,
            ui.style(),
            egui::FontSelection::Default,
            Align::Center,
        );
    }
    text
}
