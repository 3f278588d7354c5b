//! The curves of the chart that is being worked on: what is done to each, and saving them.

use egui::{RichText, Ui};
use fringeview_analysis::curve_table;
use fringeview_analysis::signal::{Calculus, FILTER_CLASSES, TimeUnit};
use fringeview_export::csv;
use fringeview_model::Choice;
use fringeview_scene::{Runs, curve_label};
use fringeview_view::Plot;
use lucide_icons::Icon;

use crate::render::curve_colour;
use crate::ui::action::Action;
use crate::ui::documents::ChartState;
use crate::ui::panels::Desk;
use crate::ui::widgets::{
    choice, hint, icon_menu, optional_text, progress_bar, removable, row, subheading,
};

pub(super) fn show(ui: &mut Ui, desk: &mut Desk) {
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
    let has_system = desk
        .layout
        .settings()
        .units
        .system
        .or(desk.contents.model().summary.units)
        .is_some();
    let (state, plot) = (
        desk.contents.charts.get(*chosen),
        desk.layout.plot_mut(*chosen),
    );
    if plot.curves.is_empty() {
        return hint(
            ui,
            "Add a curve from the Curves tab, or right-click the model to plot the fringe there.",
        );
    }
    row(ui, "Title", |ui| {
        optional_text(ui, &mut plot.title, "Chart title", "automatic")
    });
    list(ui, &desk.contents.runs, state, plot);
    if plot.curves.iter().any(|trace| trace.filter.is_some())
        && (!has_system || plot.time_unit.is_some())
    {
        choice(
            ui,
            "Time is in",
            &mut plot.time_unit,
            TimeUnit::all().map(Some),
            |unit| unit.map_or("choose…", TimeUnit::label),
        );
    }
    if let Some(progress) = state.progress() {
        progress_bar(ui, progress, ui.available_width());
    }
    subheading(ui, "Save");
    ui.add_enabled_ui(!state.chart.curves.is_empty(), |ui| {
        ui.horizontal(|ui| {
            if ui
                .button("Copy")
                .on_hover_text("As columns in the file's units, for a spreadsheet")
                .clicked()
            {
                let curves = state.chart.series();
                let (header, rows) = curve_table(&curves);
                ui.ctx().copy_text(csv::table(&header, &rows, "\t"));
            }
            for (name, extension) in [("CSV…", "csv"), ("PNG…", "png"), ("SVG…", "svg")] {
                if ui.button(name).clicked() {
                    desk.actions.push(Action::AskToSaveCurves(extension));
                }
            }
        });
    });
}

fn list(ui: &mut Ui, runs: &Runs, state: &ChartState, plot: &mut Plot) {
    let mut removed = None;
    for number in 0..plot.curves.len() {
        let (trace, finished) = (
            &plot.curves[number],
            state.finished.get(number).and_then(Option::as_ref),
        );
        let run = runs.get(trace.run).unwrap_or(runs.first());
        let name = match finished {
            Some(Ok(series)) => series.name.clone(),
            _ => curve_label(&trace.source, run),
        };
        let text = if plot.against == Some(number) {
            RichText::new(format!("x: {name}"))
        } else {
            RichText::new(name).color(curve_colour(number))
        };
        let name = format!("Options of curve {}", number + 1);
        let options = |ui: &mut Ui| {
            icon_menu(ui, Icon::Ellipsis, &name, false, |ui| {
                trace_menu(ui, plot, number, run.baseline.is_some())
            })
        };
        if ui.push_id(number, |ui| removable(ui, text, options)).inner {
            removed = Some(number);
        }
        let (remarks, colour) = match finished {
            Some(Err(fault)) => (vec![fault.to_string()], ui.visuals().error_fg_color),
            Some(Ok(series)) => (series.notes.clone(), ui.visuals().warn_fg_color),
            None => continue,
        };
        for remark in remarks {
            ui.add(egui::Label::new(RichText::new(remark).small().color(colour)).wrap());
        }
    }
    if let Some(number) = removed {
        plot.remove(number);
    }
}

fn trace_menu(ui: &mut Ui, plot: &mut Plot, number: usize, has_baseline: bool) {
    let trace = &mut plot.curves[number];
    ui.radio_value(&mut trace.filter, None, "Unfiltered");
    for class in FILTER_CLASSES {
        ui.radio_value(
            &mut trace.filter,
            Some(class),
            format!("SAE J211 CFC {class}"),
        );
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
    let is_difference = trace.source.difference_mut();
    if has_baseline || *is_difference {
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
