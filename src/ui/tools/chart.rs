//! The curves of the chart that is being worked on: what is done to each, and saving them.

use egui::{RichText, Ui};
use fringeview_analysis::signal::{Calculus, FILTER_CLASSES, Taper, TimeUnit};
use fringeview_analysis::{CurveFormula, curve_table};
use fringeview_export::csv;
use fringeview_model::Choice;
use fringeview_scene::{Runs, curve_label, is_complex, readable};
use fringeview_view::{ChartForm, EntryKind, Plot, Trace, TraceSource};
use lucide_icons::Icon;

use super::units::system_row;
use crate::render::curve_colour;
use crate::ui::action::{Action, Purpose};
use crate::ui::documents::ChartState;
use crate::ui::panels::Desk;
use crate::ui::widgets::{
    choice, drop_down, entered, hint, optional_text, progress_bar, remark, removable, row,
    search_box, segments, small_menu, subheading,
};

#[derive(Default)]
pub(super) struct ChartPanel {
    /// The formula that is being typed, with `NAME=` before it or without.
    formula: String,
}

impl ChartPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let (count, chosen) = (desk.layout.charts.len(), &mut desk.focus.chart);
        if count > 0 {
            let label = |chart: Option<usize>| {
                chart.map_or("The strip".into(), |chart| format!("Chart {}", chart + 1))
            };
            choice(
                ui,
                "Work on",
                chosen,
                [None].into_iter().chain((0..count).map(Some)),
                label,
            );
        }
        let (state, runs) = (desk.contents.charts.get(*chosen), &desk.contents.runs);
        let plot = desk.layout.plot_mut(*chosen);
        if plot.curves.is_empty() {
            return hint(
                ui,
                "Add a curve from the Curves tab, or right-click the model to plot the fringe there.",
            );
        }
        row(ui, "Title", |ui| {
            optional_text(ui, &mut plot.title, "Chart title", "automatic")
        });
        filter_row(ui, plot);
        units_rows(ui, desk);
        let plot = desk.layout.plot_mut(desk.focus.chart);
        list(ui, runs, state, plot);
        for warning in desk
            .contents
            .curve_warnings()
            .iter()
            .filter(|_| state.has_file_curves)
        {
            remark(ui, warning, ui.visuals().warn_fg_color);
        }
        if let Some(progress) = state.progress() {
            progress_bar(ui, progress, ui.available_width());
        }
        self.formula_row(ui, plot);

        subheading(ui, "Axes");
        form_rows(ui, plot, runs);
        ui.checkbox(&mut plot.marks_peaks, "Mark the peaks");
        subheading(ui, "Compare");
        if runs.all().len() > 1 {
            ui.checkbox(&mut plot.has_all_runs, "The same curves from every run");
        }
        ui.horizontal(|ui| {
            for (name, purpose) in [
                ("Add a run…", Purpose::FurtherRun),
                ("Add test data…", Purpose::Companion),
            ] {
                if ui.button(name).clicked() {
                    plot.has_all_runs |= purpose == Purpose::FurtherRun;
                    desk.actions.push(Action::Choose(purpose));
                }
            }
        });
        subheading(ui, "Save");
        ui.add_enabled_ui(!state.chart.curves.is_empty(), |ui| {
            save_buttons(ui, state, desk.actions)
        });
    }

    fn formula_row(&mut self, ui: &mut Ui, plot: &mut Plot) {
        let field = row(ui, "Formula", |ui| {
            search_box(ui, &mut self.formula, "Formula of curves", "sum = c1 + c2")
        });
        let field = field
            .on_hover_text("c1, c2… are the curves above, after their filters. Enter adds it.");
        let (name, formula) = name_and_formula(&self.formula);
        match CurveFormula::new(name, formula, plot.curves.len()) {
            _ if formula.is_empty() => {}
            Ok(parsed) if entered(&field) => {
                let run = plot.curves[parsed.operands()[0]].run;
                let source = TraceSource::Formula {
                    name: name.into(),
                    formula: formula.into(),
                };
                plot.curves.push(Trace::of_run(run, source));
                self.formula.clear();
            }
            Ok(_) => hint(ui, "Press Enter to add it."),
            Err(fault) => remark(
                ui,
                fault.to_string().lines().next().unwrap_or_default(),
                ui.visuals().error_fg_color,
            ),
        }
    }
}

/// A formula with no `NAME=` before it is its own name. The `=` of a comparison names nothing.
fn name_and_formula(typed: &str) -> (&str, &str) {
    match typed.split_once('=') {
        Some((name, formula)) if !name.ends_with(['<', '>']) => (name.trim(), formula.trim()),
        _ => (typed.trim(), typed.trim()),
    }
}

/// Chooses how complex functions are drawn, and on what axes.
pub(super) fn form_rows(ui: &mut Ui, plot: &mut Plot, runs: &Runs) {
    let is_complex = |trace: &Trace| {
        runs.get(trace.run)
            .is_ok_and(|run| is_complex(&trace.source, &run.model))
    };
    if plot.form != ChartForm::Curves || plot.curves.iter().any(is_complex) {
        segments(
            ui,
            &mut plot.form,
            &Vec::from_iter(ChartForm::all().map(|form| (form, form.label()))),
        );
    }
    if plot.form == ChartForm::Nyquist {
        return;
    }
    row(ui, "Logarithmic", |ui| {
        for (is_on, axis) in plot.logarithmic.iter_mut().zip(["x", "y"]) {
            let switch = ui
                .checkbox(is_on, axis)
                .accessible_name(format!("Logarithmic {axis}"));
            plot.decibels &= !(axis == "y" && switch.changed());
        }
        if ui
            .checkbox(&mut plot.decibels, "dB")
            .on_hover_text("20 log₁₀ of the magnitude")
            .changed()
        {
            plot.logarithmic[1] = false;
        }
    });
}

fn filter_name(class: Option<u32>) -> String {
    class.map_or("Unfiltered".into(), |class| format!("SAE J211 CFC {class}"))
}

/// It leaves formulas alone, whose curves would be filtered twice.
fn filter_row(ui: &mut Ui, plot: &mut Plot) {
    let is_read = |trace: &&mut Trace| !matches!(trace.source, TraceSource::Formula { .. });
    let mut traces: Vec<&mut Trace> = plot.curves.iter_mut().filter(is_read).collect();
    let mut classes: Vec<Option<u32>> = traces.iter().map(|trace| trace.filter).collect();
    classes.dedup();
    let current = if classes.len() == 1 {
        filter_name(classes[0])
    } else {
        "Several".into()
    };
    row(ui, "Filter", |ui| {
        drop_down(ui, "Filter of all curves", &current, |ui| {
            for class in [None].into_iter().chain(FILTER_CLASSES.map(Some)) {
                if ui
                    .selectable_label(classes == [class], filter_name(class))
                    .clicked()
                {
                    for trace in &mut traces {
                        trace.filter = class;
                    }
                }
            }
        })
    });
}

/// Filters need the unit of time, and injury values that of acceleration too.
fn units_rows(ui: &mut Ui, desk: &mut Desk) {
    let model = desk.contents.model();
    let has_system = desk
        .layout
        .settings()
        .units
        .system
        .or(model.summary.units)
        .is_some();
    let plot = desk.layout.plot_mut(desk.focus.chart);
    let has_injury = plot.curves.iter().any(|trace| trace.has_injury);
    let lacks_unit =
        !has_system && !has_injury && plot.curves.iter().any(|trace| trace.filter.is_some());
    if lacks_unit || plot.time_unit.is_some() {
        choice(
            ui,
            "Time is in",
            &mut plot.time_unit,
            TimeUnit::all().map(Some),
            |unit| unit.map_or("choose…", TimeUnit::label),
        );
    }
    if has_injury {
        system_row(ui, model, &mut desk.layout.settings_mut().units);
    }
}

fn save_buttons(ui: &mut Ui, state: &ChartState, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        let copy = ui
            .button("Copy")
            .on_hover_text("As columns in the file's units, for a spreadsheet");
        if copy.clicked() {
            let curves = state.chart.series();
            let (header, rows) = curve_table(&curves);
            ui.ctx().copy_text(csv::table(&header, &rows, "\t"));
        }
        for (name, extension) in [("CSV…", "csv"), ("PNG…", "png"), ("SVG…", "svg")] {
            if ui.button(name).clicked() {
                actions.push(Action::AskToSaveCurves(extension));
            }
        }
    });
    let add = Action::AddToReport(EntryKind::Chart);
    if ui
        .button("Add to report")
        .accessible_name(add.name())
        .clicked()
    {
        actions.push(add);
    }
}

fn list(ui: &mut Ui, runs: &Runs, state: &ChartState, plot: &mut Plot) {
    let mut removed = None;
    for number in 0..plot.curves.len() {
        let (trace, finished) = (
            &plot.curves[number],
            state.finished.get(number).and_then(Option::as_ref),
        );
        let run = runs.get(trace.run).unwrap_or(runs.first());
        let name = match (&trace.source, finished) {
            (TraceSource::Formula { name, formula }, _) if name != formula => {
                format!("{name} = {formula}")
            }
            (_, Some(Ok(series))) => series.name.clone(),
            (source, _) => curve_label(source, run),
        };
        let text = match plot.against == Some(number) {
            true => RichText::new(format!("x: {name}")),
            false if trace.is_hidden => RichText::new(name).weak(),
            false => RichText::new(name).color(curve_colour(number)),
        };
        let name = format!("Options of curve {}", number + 1);
        let options = |ui: &mut Ui| {
            small_menu(ui, Icon::Ellipsis, &name, |ui| {
                trace_menu(ui, plot, number, run.baseline.is_some())
            })
        };
        let entry = |ui: &mut Ui| {
            ui.label(RichText::new(format!("c{}", number + 1)).small().weak());
            removable(ui, text, options)
        };
        if ui.push_id(number, |ui| ui.horizontal(entry).inner).inner {
            removed = Some(number);
        }
        remarks(ui, state, number);
    }
    for number in plot.curves.len()..state.finished.len() {
        // The copies from other runs follow their originals, so they have no controls.
        if let Some(Ok(_)) = &state.finished[number]
            && let Some(curve) = state
                .chart
                .curves
                .iter()
                .find(|curve| curve.number == number)
        {
            let name = RichText::new(&curve.series.name).color(curve_colour(number));
            ui.add(egui::Label::new(name).truncate());
        }
        remarks(ui, state, number);
    }
    if let Some(number) = removed {
        plot.remove(number);
    }
}

fn remarks(ui: &mut Ui, state: &ChartState, number: usize) {
    if let Some(Some(Err(fault))) = state.finished.get(number) {
        return remark(ui, &fault.to_string(), ui.visuals().error_fg_color);
    }
    let Some(curve) = state
        .chart
        .curves
        .iter()
        .find(|curve| curve.number == number)
    else {
        return;
    };
    let injuries: Vec<String> = curve
        .injury_windows()
        .into_iter()
        .map(|(words, _)| words)
        .collect();
    if !injuries.is_empty() {
        ui.add(
            egui::Label::new(RichText::new(injuries.join("  ·  ")).small())
                .wrap()
                .selectable(true),
        );
    }
    // Curves of one section have the same notes.
    let is_new = |note: &&String| {
        !state
            .chart
            .curves
            .iter()
            .any(|other| other.number < number && other.series.notes.contains(note))
    };
    for note in curve.series.notes.iter().filter(is_new) {
        remark(ui, note, ui.visuals().warn_fg_color);
    }
}

fn trace_menu(ui: &mut Ui, plot: &mut Plot, number: usize, has_baseline: bool) {
    let trace = &mut plot.curves[number];
    for class in [None].into_iter().chain(FILTER_CLASSES.map(Some)) {
        ui.radio_value(&mut trace.filter, class, filter_name(class));
    }
    ui.separator();
    for (calculus, name) in [
        (None, "As it is"),
        (Some(Calculus::Derivative), "Differentiate"),
        (Some(Calculus::Integral), "Integrate"),
    ] {
        ui.radio_value(&mut trace.calculus, calculus, name);
    }
    ui.separator();
    for taper in Taper::all() {
        let mut is_on = trace.spectrum == Some(taper);
        if ui.checkbox(&mut is_on, readable(taper.label())).changed() {
            trace.spectrum = is_on.then_some(taper);
        }
    }
    ui.separator();
    ui.checkbox(&mut trace.has_injury, "HIC and 3 ms clip")
        .on_hover_text("They are meant for CFC 1000");
    ui.checkbox(&mut trace.is_on_right, "On the right axis");
    ui.checkbox(&mut trace.is_hidden, "Hidden")
        .on_hover_text("Formulas can still use it");
    if let Some(is_difference) = trace.source.difference_mut()
        && (has_baseline || *is_difference)
    {
        ui.checkbox(is_difference, "Subtract the other run");
    }
    let mut is_abscissa = plot.against == Some(number);
    if ui
        .checkbox(&mut is_abscissa, "Plot the others against it")
        .changed()
    {
        plot.against = is_abscissa.then_some(number);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comparison_is_not_taken_for_a_name() {
        assert_eq!(name_and_formula("c1 >= c2"), ("c1 >= c2", "c1 >= c2"));
        assert_eq!(name_and_formula("low = c1 <= c2"), ("low", "c1 <= c2"));
    }
}
