//! The modal assurance criterion, as a map of shades.

use egui::{Align2, Color32, FontId, Rect, Sense, Ui, vec2};
use fringeview_analysis::modes::{Assurance, Pairing, assurance};
use fringeview_export::csv;
use fringeview_model::{Choice, Progress, Result};
use fringeview_scene::Run;

use crate::ui::action::{Action, Purpose};
use crate::ui::documents::Answer;
use crate::ui::panels::Desk;
use crate::ui::style;
use crate::ui::widgets::{choice, hint, named, progress_bar, remark, subheading};

/// The numbers of the modes have this much room, at the left and above.
const MARGIN: egui::Vec2 = vec2(24.0, 16.0);
const LARGEST_CELL: f32 = 34.0;
/// A smaller cell has no room for its figure.
const LEAST_LABELLED_CELL: f32 = 21.0;

#[derive(Default)]
pub(super) struct AssurancePanel {
    found: Answer<([Run; 2], Pairing), Assurance>,
}

impl AssurancePanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        subheading(ui, "Modal assurance");
        let (runs, settings) = (&desk.contents.runs, desk.layout.settings_mut());
        let other = if settings.run == 0 {
            runs.baseline()
        } else {
            Some(0)
        }
        .map(|other| &runs.all()[other]);
        let (own, wanted) = (desk.contents.run(), &mut settings.mode_comparison);
        ui.horizontal(|ui| {
            ui.checkbox(&mut wanted.shown, "Show the MAC");
            if other.is_none() && ui.button("Add a run…").clicked() {
                (wanted.shown, wanted.with_other_run) = (true, true);
                desk.actions.push(Action::Choose(Purpose::FurtherRun));
            }
        });
        if !wanted.shown {
            return;
        }
        if let Some(other) = other {
            let label = |is_other| {
                if is_other {
                    &other.facts.name[..]
                } else {
                    "Its own modes"
                }
            };
            choice(
                ui,
                "Columns",
                &mut wanted.with_other_run,
                [false, true],
                label,
            );
        }
        let other = other.filter(|_| wanted.with_other_run);
        if other.is_some() {
            choice(
                ui,
                "Pair nodes",
                &mut wanted.pairing,
                Pairing::all(),
                Pairing::label,
            );
        }
        self.found.ask(
            ui.ctx(),
            ([own, other.unwrap_or(own)].map(Run::clone), wanted.pairing),
            compare,
        );
        match (self.found.current(), self.found.progress()) {
            (Some(Ok(found)), _) => {
                desk.actions.extend(map(ui, found).map(Action::PlayMode));
                hint(ui, &format!("It rests on {}.", found.basis));
                if ui.button("Copy").accessible_name("Copy the MAC").clicked() {
                    ui.ctx().copy_text(csv::assurance(found, "\t"));
                }
            }
            (Some(Err(fault)), _) => remark(ui, &fault.to_string(), ui.visuals().error_fg_color),
            (None, Some(progress)) => progress_bar(ui, progress, ui.available_width()),
            (None, None) => {}
        }
    }
}

fn compare(([own, other], pairing): ([Run; 2], Pairing), progress: &Progress) -> Result<Assurance> {
    assurance([&own.model, &other.model], pairing, progress)
}

/// Returns the state of the row that is clicked.
fn map(ui: &mut Ui, found: &Assurance) -> Option<usize> {
    let [rows, columns] = found.states.each_ref().map(Vec::len);
    let side = ((ui.available_width() - MARGIN.x) / rows.max(columns) as f32).min(LARGEST_CELL);
    let (whole, response) = ui.allocate_exact_size(
        MARGIN + side * vec2(columns as f32, rows as f32),
        Sense::click(),
    );
    let cell = |row: usize, column: usize| {
        Rect::from_min_size(
            whole.min + MARGIN + side * vec2(column as f32, row as f32),
            vec2(side, side),
        )
    };
    let (painter, visuals, font) = (ui.painter(), ui.visuals(), FontId::proportional(10.0));
    let mut shades = egui::Mesh::default();
    let values = || {
        (0..rows).flat_map(|row| {
            (0..columns).map(move |column| (cell(row, column), found.rows[row][column]))
        })
    };
    for (rect, value) in values().filter(|(_, value)| value.is_finite()) {
        shades.add_colored_rect(
            rect.shrink(side / 40.0),
            visuals
                .extreme_bg_color
                .lerp_to_gamma(style::ACCENT, value as f32),
        );
    }
    painter.add(shades);
    for (rect, value) in values().filter(|&(_, value)| side >= LEAST_LABELLED_CELL && value >= 0.1)
    {
        let colour = if value > 0.6 {
            Color32::WHITE
        } else {
            visuals.text_color()
        };
        painter.text(
            rect.center(),
            Align2::CENTER_CENTER,
            format!("{value:.2}"),
            font.clone(),
            colour,
        );
    }
    let number = |at, anchor, index: usize| {
        painter.text(
            at,
            anchor,
            index + 1,
            font.clone(),
            visuals.weak_text_color(),
        )
    };
    let step = (MARGIN.x / side).round().max(1.0) as usize;
    for row in (0..rows).step_by(step) {
        number(
            cell(row, 0).left_center() - vec2(4.0, 0.0),
            Align2::RIGHT_CENTER,
            row,
        );
    }
    for column in (0..columns).step_by(step) {
        number(
            cell(0, column).center_top() - vec2(0.0, 2.0),
            Align2::CENTER_BOTTOM,
            column,
        );
    }
    let response = named(response, "MAC");
    let place = (response.hover_pos()? - whole.min - MARGIN) / side;
    let (row, column) = (place.y as usize, place.x as usize);
    let value = found
        .rows
        .get(row)?
        .get(column)
        .filter(|_| place.min_elem() >= 0.0)?;
    let response = response.on_hover_text_at_pointer(format!(
        "mode {} and mode {}: {value:.3}",
        row + 1,
        column + 1
    ));
    response.clicked().then(|| found.states[0][row])
}
