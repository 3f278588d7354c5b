//! The table of modes, and the functions at the nodes.

use egui::{Button, RichText, ScrollArea, Ui};
use fringeview_analysis::modes::mode_states;
use fringeview_model::Model;
use fringeview_scene::{axis_figure, response_field};
use fringeview_view::{Settings, short};

use super::assurance::AssurancePanel;
use super::chart::form_rows;
use crate::ui::action::Action;
use crate::ui::documents::{Contents, Gesture};
use crate::ui::panels::Desk;
use crate::ui::style;
use crate::ui::widgets::{counted, hint, subheading};

const MOST_ROWS: f32 = 10.5;
/// Where the columns of the table end, in shares of its width.
const COLUMNS: [f32; 3] = [0.17, 0.6, 0.95];

#[derive(Default)]
pub(super) struct VibrationPanel {
    assurance: AssurancePanel,
}

pub(super) fn has_functions(contents: &Contents) -> bool {
    !contents.function_nodes.is_empty() || response_field(contents.model()).is_some()
}

impl VibrationPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let (model, modes) = (desk.contents.model(), mode_states(desk.contents.model()));
        if !modes.is_empty() {
            desk.actions
                .extend(table(ui, model, &modes, desk.layout.settings()).map(Action::PlayMode));
        }
        ui.checkbox(
            &mut desk.layout.settings_mut().labels.node_numbers,
            "Node numbers",
        );
        if has_functions(desk.contents) {
            functions(ui, desk);
        }
        if !modes.is_empty() {
            self.assurance.show(ui, desk);
        }
    }
}

/// Returns the state of the mode that is clicked.
fn table(ui: &mut Ui, model: &Model, modes: &[usize], settings: &Settings) -> Option<usize> {
    let write = |ui: &Ui, rect: egui::Rect, cells: [String; 3], colour| {
        for (share, text) in COLUMNS.into_iter().zip(cells) {
            let font = egui::FontId::proportional(style::BODY);
            ui.painter().text(
                rect.lerp_inside([share, 0.5]),
                egui::Align2::RIGHT_CENTER,
                text,
                font,
                colour,
            );
        }
    };
    let size = egui::vec2(ui.available_width(), style::ROW);
    let (heading, _) = ui.allocate_exact_size(size, egui::Sense::hover());
    let measure = if model.measure_at(modes[0]) == "frequency" {
        "Frequency"
    } else {
        "Eigenvalue"
    };
    write(
        ui,
        heading,
        ["Mode", measure, "Damping"].map(Into::into),
        ui.visuals().weak_text_color(),
    );
    let mut clicked = None;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        let mut list = ScrollArea::vertical()
            .id_salt("modes")
            .max_height(MOST_ROWS * style::ROW);
        let shown = modes.iter().position(|&state| state == settings.state);
        let before = ui.data_mut(|data| {
            std::mem::replace(
                data.get_temp_mut_or_default(egui::Id::unique("shown mode")),
                shown,
            )
        });
        if let Some(row) =
            shown.filter(|_| shown != before && !ui.rect_contains_pointer(ui.max_rect()))
        {
            list =
                list.vertical_scroll_offset((row as f32 - MOST_ROWS / 2.0).max(0.0) * style::ROW);
        }
        list.show_rows(ui, style::ROW, modes.len(), |ui, rows| {
            for (row, &state) in rows.clone().zip(&modes[rows]) {
                let button =
                    Button::selectable(state == settings.state, RichText::new("")).min_size(size);
                let response = ui
                    .add(button)
                    .accessible_name(format!("Play mode {}", row + 1));
                let mode = &model.summary.states[state - 1];
                let damping = mode.damping.map_or("–".into(), |share| {
                    format!("{} %", short(100.0 * share, 3))
                });
                let frequency = axis_figure(model, state, &settings.units).unwrap_or_default();
                write(
                    ui,
                    response.rect,
                    [(row + 1).to_string(), frequency, damping],
                    ui.visuals().strong_text_color(),
                );
                clicked = response.clicked().then_some(state).or(clicked);
            }
        });
    });
    clicked
}

fn functions(ui: &mut Ui, desk: &mut Desk) {
    subheading(ui, "Functions");
    let mut is_picking = desk.focus.gesture == Gesture::Functions;
    if ui
        .checkbox(&mut is_picking, "A click on a node plots its functions")
        .changed()
    {
        desk.focus.gesture = if is_picking {
            Gesture::Functions
        } else {
            Gesture::default()
        };
    }
    form_rows(
        ui,
        desk.layout.plot_mut(desk.focus.chart),
        &desk.contents.runs,
    );
    let count = desk.contents.function_nodes.len();
    if count > 0 {
        hint(
            ui,
            &format!(
                "The file has {} at its nodes. The Curves tab lists them.",
                counted(count, "function")
            ),
        );
    }
    if !mode_states(desk.contents.model()).is_empty() {
        hint(ui, "A click on a peak plays the nearest mode.");
    }
}
