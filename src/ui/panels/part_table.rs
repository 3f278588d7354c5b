//! The table by part, under the views. A heading sorts it, and a cell goes to its place.

use egui::{Align, Align2, Button, FontId, Layout, Rect, RichText, ScrollArea, Sense, Ui, vec2};
use fringeview_analysis::{FieldQuery, Selection, Worst};
use fringeview_model::{Progress, Result};
use fringeview_scene::{PartColumns, PartRows, Run, query_description, readable};
use fringeview_view::{Column, EntryKind, PartTable, Units};
use lucide_icons::Icon;

use super::Desk;
use crate::ui::action::Action;
use crate::ui::documents::{Answer, Visit};
use crate::ui::style;
use crate::ui::widgets::{progress_bar, remark, small_icon};

type Question = (Vec<(Run, Option<FieldQuery>, Selection)>, Worst);

#[derive(Default)]
pub(in crate::ui) struct PartTablePanel {
    /// The rows come with how they are sorted, so that new ones are never taken for sorted.
    rows: Answer<Question, (PartRows, Option<PartTable>)>,
    /// The id of the part that was clicked last.
    visited: Option<i64>,
}

/// One column of one run.
struct Heading {
    column: Column,
    run: usize,
    text: String,
    width: f32,
}

impl PartTablePanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        self.rows.ask(ui.ctx(), question(desk), read);
        let table = desk.layout.settings().table;
        if let Some(Ok((rows, sorted))) = self.rows.current_mut()
            && sorted.replace(table) != Some(table)
        {
            rows.sort(table);
        }
        let rows = match self.rows.current() {
            Some(Ok((rows, _))) => Some(rows),
            _ => None,
        };
        title_row(ui, rows, desk);
        if let Some(rows) = rows {
            let headings = headings(ui, rows, &desk.layout.settings().units);
            ScrollArea::horizontal().auto_shrink(false).show(ui, |ui| {
                ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
                heading_row(ui, &headings, &mut desk.layout.settings_mut().table);
                let list = ScrollArea::vertical()
                    .auto_shrink(false)
                    .min_scrolled_height(0.0);
                list.show_rows(ui, style::ROW, rows.order.len(), |ui, shown| {
                    for &id in &rows.order[shown] {
                        if part_row(ui, rows, id, &headings, self.visited == Some(id), desk) {
                            self.visited = Some(id);
                        }
                    }
                });
            });
        } else if let Some(progress) = self.rows.progress() {
            progress_bar(ui, progress, ui.available_width());
        } else if let Some(Err(fault)) = self.rows.current() {
            remark(ui, &fault.to_string(), ui.visuals().error_fg_color);
        }
        ui.take_available_space();
    }
}

/// Every run is asked for the active view's fringe, in what that view shows.
fn question(desk: &Desk) -> Question {
    let (settings, worst) = (desk.layout.settings(), desk.layout.settings().table.worst());
    let of_run = |run: &Run| {
        let query = settings
            .fringe
            .request(0.0)
            .and_then(|request| run.query(&request).ok());
        (
            run.clone(),
            query.map(|query| worst.sought(&query.per_state())),
            settings.selection(&run.model),
        )
    };
    (desk.contents.runs.all().iter().map(of_run).collect(), worst)
}

fn read((runs, worst): Question, progress: &Progress) -> Result<(PartRows, Option<PartTable>)> {
    let columns = runs.iter().map(|(run, query, selection)| {
        PartColumns::read(run, query.as_ref(), selection, worst, progress)
    });
    let rows = PartRows::new(columns.collect::<Result<_>>()?, PartTable::default());
    Ok((rows, None))
}

fn title_row(ui: &mut Ui, rows: Option<&PartRows>, desk: &mut Desk) {
    ui.horizontal(|ui| {
        ui.label(style::title("By part"));
        let seeks_lowest = &mut desk.layout.settings_mut().table.seeks_lowest;
        ui.selectable_value(seeks_lowest, false, "Highest")
            .accessible_name("Highest of each part");
        ui.selectable_value(seeks_lowest, true, "Lowest")
            .accessible_name("Lowest of each part");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if small_icon(ui, Icon::X, "Close the table").clicked() {
                desk.actions.push(Action::TogglePartTable);
            }
            let Some(rows) = rows else {
                return;
            };
            let copy = ui.button("Copy").accessible_name("Copy the table");
            if copy
                .on_hover_text("As columns in the file's units, for a spreadsheet")
                .clicked()
            {
                ui.ctx().copy_text(crate::part_table::text(rows, "\t"));
            }
            let add = Action::AddToReport(EntryKind::Parts);
            if ui
                .button("Add to report")
                .accessible_name(add.name())
                .clicked()
            {
                desk.actions.push(add);
            }
            let query = rows.runs.iter().find_map(|run| run.query.as_ref());
            let mut words = vec![
                query.map_or("choose a field for its worst values".into(), |query| {
                    format!("{} in all states, unaveraged", query_description(query))
                }),
            ];
            if rows.runs.len() > 1 {
                let names = (1..)
                    .zip(&rows.runs)
                    .map(|(number, columns)| format!("{number} is {}", columns.run.facts.name));
                words.insert(0, Vec::from_iter(names).join(", "));
            }
            words.extend(rows.notes().into_iter().map(String::from));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(RichText::new(words.join("; ")).small().weak()).truncate())
            });
        });
    });
}

/// A column that no part has a figure for is left out.
fn headings(ui: &Ui, rows: &PartRows, units: &Units) -> Vec<Heading> {
    let plain = |column, text: &str, width| Heading {
        column,
        run: 0,
        text: text.into(),
        width,
    };
    let mut headings = vec![
        plain(Column::Part, "Part", 76.0),
        plain(Column::Name, "Name", 0.0),
    ];
    for (column, name, width) in [
        (Column::Value, "Value", 92.0),
        (Column::Place, "At", 104.0),
        (Column::Time, "Time", 80.0),
        (Column::Energy, "Energy", 92.0),
        (Column::Mass, "Mass", 84.0),
        (Column::Eroded, "Eroded", 72.0),
    ] {
        for (run, columns) in rows.runs.iter().enumerate() {
            let mut name = match column {
                Column::Time => readable(columns.run.model.measure_at(1)),
                _ => name.into(),
            };
            if rows.runs.len() > 1 {
                name += &format!(" {}", run + 1);
            }
            let text = columns.unit(column, units).heading(&name);
            let width = f32::max(width, 7.0 * text.chars().count() as f32 + 28.0);
            let heading = Heading {
                column,
                run,
                text,
                width,
            };
            if columns
                .parts
                .values()
                .any(|row| columns.cell(row, column, units).is_some())
            {
                headings.push(heading);
            }
        }
    }
    let taken: f32 = headings.iter().map(|heading| heading.width).sum();
    headings[1].width = (ui.available_width() - taken - 3.0 * style::GAP).clamp(120.0, 380.0);
    headings
}

fn heading_row(ui: &mut Ui, headings: &[Heading], table: &mut PartTable) {
    ui.horizontal(|ui| {
        ui.spacing_mut().button_padding.x = style::GAP;
        for heading in headings {
            let is_sorted = (table.sorted_by, table.sorted_run) == (heading.column, heading.run);
            let falls = matches!(
                heading.column,
                Column::Energy | Column::Mass | Column::Eroded
            ) || heading.column == Column::Value && !table.seeks_lowest;
            let arrow = style::icon(
                if falls != table.is_reversed {
                    Icon::ArrowDown
                } else {
                    Icon::ArrowUp
                },
                style::SMALL,
            );
            let arrow = if is_sorted { arrow } else { RichText::new("") };
            let button = match heading.column {
                Column::Name => {
                    Button::new((style::title(&heading.text), arrow, egui::Atom::grow()))
                }
                _ => Button::new((egui::Atom::grow(), arrow, style::title(&heading.text))),
            };
            let response = ui.add(
                button
                    .frame_when_inactive(false)
                    .min_size(vec2(heading.width, style::ROW)),
            );
            if response
                .accessible_name(format!("Sort by {}", heading.text))
                .clicked()
            {
                table.is_reversed = is_sorted && !table.is_reversed;
                (table.sorted_by, table.sorted_run) = (heading.column, heading.run);
            }
        }
    });
}

/// Returns whether it was clicked.
fn part_row(
    ui: &mut Ui,
    rows: &PartRows,
    id: i64,
    headings: &[Heading],
    is_visited: bool,
    desk: &mut Desk,
) -> bool {
    let width = headings.iter().map(|heading| heading.width).sum();
    let (place, response) = ui.allocate_exact_size(vec2(width, style::ROW), Sense::click());
    let (response, visuals) = (
        response.accessible_name(format!("Row of part {id}")),
        ui.visuals(),
    );
    let settings = desk.layout.settings();
    if is_visited || response.hovered() {
        let fill = if is_visited {
            visuals.selection.bg_fill
        } else {
            visuals.widgets.inactive.bg_fill
        };
        ui.painter().rect_filled(place, 3.0, fill);
    }
    if response.hovered() {
        desk.focus.hovered_part = desk.contents.model().find_part(id).ok();
    }
    let (mut left, mut run) = (place.left(), settings.run);
    for heading in headings {
        let whole = Rect::from_x_y_ranges(left..=left + heading.width, place.y_range());
        let (inner, columns) = (
            whole.shrink2(vec2(style::GAP, 0.0)),
            &rows.runs[heading.run],
        );
        let (text, anchor) = match heading.column {
            Column::Part => (Some(id.to_string()), Align2::RIGHT_CENTER),
            Column::Name => (Some(rows.name_of(id).into()), Align2::LEFT_CENTER),
            _ => (
                columns
                    .parts
                    .get(&id)
                    .and_then(|row| columns.cell(row, heading.column, &settings.units)),
                Align2::RIGHT_CENTER,
            ),
        };
        let mut job = egui::text::LayoutJob::simple_singleline(
            text.unwrap_or_default(),
            FontId::proportional(style::BODY),
            visuals.text_color(),
        );
        job.wrap = egui::text::TextWrapping::truncate_at_width(inner.width());
        let words = ui.painter().layout_job(job);
        ui.painter().galley(
            anchor.align_size_within_rect(words.size(), inner).min,
            words,
            visuals.text_color(),
        );
        let is_of_a_run = !matches!(heading.column, Column::Part | Column::Name);
        if is_of_a_run
            && response
                .interact_pointer_pos()
                .is_some_and(|pointer| whole.contains(pointer))
        {
            run = heading.run;
        }
        left += heading.width;
    }
    let found = rows
        .runs
        .get(run)
        .and_then(|columns| Some((columns, columns.parts.get(&id)?)));
    let Some((columns, row)) = found else {
        return false;
    };
    let response = response.on_hover_ui(|ui| {
        ui.label(columns.run.facts.part_label(row.index));
        super::assemblies::deck_lines(ui, &columns.run.model, id);
    });
    if response.clicked() {
        desk.actions.push(Action::Visit(Visit {
            run,
            state: row.worst.map(|spot| spot.state),
            part: Some(id),
            entity: row.worst.and_then(|spot| spot.entity),
            layer: columns.query.as_ref().map(|query| query.choice().layer),
        }));
    }
    response.clicked()
}
