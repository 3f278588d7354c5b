//! Charts, each with a table of its curves' extremes.

use std::collections::BTreeMap;

use egui::{Pos2, Rect, vec2};
use fringeview_analysis::Series;
use fringeview_model::{Curve, Error, Model, Progress, Result};
use fringeview_scene::{
    Chart, ChartCurve, Cursor, Run, finish_curves, in_state, overlaid, read_traces,
};
use fringeview_view::{ChartForm, Plot, Theme, Trace, TraceSource, short, widen};

use super::context::{DIGITS, SectionContext, run_label};
use super::page::{Art, Cell, Column, Figure, Medium, Section, Table};
use crate::render::{ChartDrawing, ChartStyle, ChartWindow};

const WHOLE: egui::Vec2 = vec2(860.0, 340.0);
const HALF: egui::Vec2 = vec2(440.0, 350.0);
/// A chart grows by this for each curve beyond the first few, so that its key names them all.
const HEIGHT_OF_A_CURVE: f32 = 28.0;
const TALLEST: f32 = 760.0;

const ENERGIES: [&str; 6] = [
    "total_energy",
    "kinetic_energy",
    "internal_energy",
    "hourglass_energy",
    "sliding_interface_energy",
    "external_work",
];

/// Returns the database that has the run's energies. Only glstat has them all.
pub(super) fn energy_owner(model: &Model, progress: &Progress) -> Result<Option<&'static str>> {
    for owner in ["glstat", "global"] {
        let label = Curve::label_of(owner, "internal_energy");
        if model.find_curve(&label, progress)?.is_some() {
            return Ok(Some(owner));
        }
    }
    Ok(None)
}

pub(super) fn file_trace(owner: &str, name: &str) -> Trace {
    Trace::plain(TraceSource::File {
        owner: owner.into(),
        name: name.into(),
        difference: false,
    })
}

pub(super) fn fill_energies(context: &SectionContext, section: &mut Section) -> Result<()> {
    let charts = context.each_run(section, |run| energies_of(context, run))?;
    for (run, found) in charts.iter().enumerate() {
        if let Some(("global", _)) = found {
            let note = "there is no glstat, and the result file's total energy leaves out \
                        contact, hourglass and what has eroded";
            context.note(section, run, note);
        }
    }
    let charts = charts.into_iter().map(|found| Some(found?.1));
    add_side_by_side(context, section, charts.collect());
    Ok(())
}

fn energies_of(context: &SectionContext, run: &Run) -> Result<(&'static str, Chart)> {
    let (progress, units) = (context.progress, &context.settings().units);
    let owner = energy_owner(&run.model, progress)?;
    let owner = owner.ok_or_else(|| Error::request("the files have no energies"))?;
    let plot = Plot {
        curves: ENERGIES.map(|name| file_trace(owner, name)).into(),
        marks_peaks: false,
        ..Plot::default()
    };
    // One that is missing keeps its place, so that an energy has one colour in all runs.
    let (runs, mut finished) = (std::slice::from_ref(run), Vec::new());
    for (name, read) in ENERGIES
        .iter()
        .zip(read_traces(&plot, runs, units, progress))
    {
        let found = run
            .model
            .find_curve(&Curve::label_of(owner, name), progress)?;
        finished.push(found.and(read).transpose()?);
    }
    Ok((owner, Chart::new(&plot, &finished, runs, units)))
}

/// The curves of a chart that was made for one run are drawn from every run.
pub(super) fn fill_curves(context: &SectionContext, section: &mut Section) -> Result<()> {
    let (runs, mut settings) = (context.runs.all(), context.settings().clone());
    let mut plot = context.entry.view.layout.views[0].plot.clone();
    plot.has_all_runs |= plot.curves.iter().all(|trace| trace.run == 0);
    let lead = settings.run.min(runs.len() - 1);
    let warning = settings.find_state_in(&runs[lead].model);
    let timed = in_state(&plot, runs, lead, settings.state);
    if let Some(warning) = warning.filter(|_| timed != plot) {
        context.gap(section, lead, warning);
    }
    let (plot, units) = (overlaid(&timed, runs), &settings.units);
    let read = read_traces(&plot, runs, units, context.progress);
    let mut finished: Vec<Option<Series>> = Vec::new();
    for (trace, series) in plot
        .curves
        .iter()
        .zip(finish_curves(&plot, read, runs, units))
    {
        if trace.run >= runs.len() {
            section.add_gap(format!("{} is not given", run_label(trace.run)));
        }
        finished.push(
            context
                .attempt(section, trace.run, series.transpose())?
                .flatten(),
        );
    }
    let chart = Chart::new(&plot, &finished, runs, units);
    if chart.curves.is_empty() {
        section.add_gap("there is no curve to draw");
        return Ok(());
    }
    let further_curves = chart.curves.len().saturating_sub(4) as f32;
    let phases = if chart.form == ChartForm::Curves {
        0.0
    } else {
        120.0
    };
    let height = (WHOLE.y + phases + HEIGHT_OF_A_CURVE * further_curves).min(TALLEST);
    let figure = Figure {
        art: Art::Chart(drawing(&chart, vec2(WHOLE.x, height), None).into()),
        is_half: false,
        title: plot.title.clone().unwrap_or_default(),
        lines: Vec::from_iter(only_run(&chart, &plot).map(|run| context.run_title(run))),
    };
    section.add_figures(vec![figure], Medium::Any);
    let mut table = extremes_table(&chart, false);
    add_extremes(&mut table, section, &chart, None);
    section.add_table(table);
    Ok(())
}

/// Returns the run that all curves are of. The key names runs only where they differ.
fn only_run(chart: &Chart, plot: &Plot) -> Option<usize> {
    let run_of = |curve: &ChartCurve| plot.curves[curve.number].run;
    let first = run_of(chart.curves.first()?);
    chart
        .curves
        .iter()
        .all(|curve| run_of(curve) == first)
        .then_some(first)
}

/// Adds a chart for each run that has one. Those with the same headings get the same axes.
pub(super) fn add_side_by_side(
    context: &SectionContext,
    section: &mut Section,
    charts: Vec<Option<Chart>>,
) {
    let is_half = context.has_several_runs();
    let size = if is_half { HALF } else { WHOLE };
    let (mut figures, mut tables) = (Vec::new(), BTreeMap::new());
    let windows: Vec<(&Chart, ChartWindow)> = charts
        .iter()
        .flatten()
        .map(|chart| (chart, drawing(chart, size, None).window))
        .collect();
    for (run, chart) in charts.iter().enumerate() {
        let Some(chart) = chart else {
            continue;
        };
        let alike = windows.iter().filter(|(other, _)| {
            other.abscissa == chart.abscissa && other.ordinate == chart.ordinate
        });
        let shared = alike
            .map(|(_, window)| *window)
            .reduce(|one, other| [0, 1, 2].map(|axis| widen(one[axis], other[axis])));
        figures.push(Figure {
            art: Art::Chart(drawing(chart, size, shared.filter(|_| is_half)).into()),
            is_half,
            title: context.run_title(run),
            lines: Vec::new(),
        });
        // Runs that are timed in different units cannot share the columns of time.
        let table = tables
            .entry(&chart.abscissa)
            .or_insert_with(|| extremes_table(chart, is_half));
        add_extremes(table, section, chart, is_half.then_some(run));
    }
    section.add_figures(figures, Medium::Any);
    for table in tables.into_values() {
        section.add_table(table);
    }
}

fn drawing(chart: &Chart, size: egui::Vec2, window: Option<ChartWindow>) -> ChartDrawing {
    let style = ChartStyle {
        theme: Theme::Light,
        has_title: false,
        window,
    };
    let whole = Rect::from_min_size(Pos2::ZERO, size);
    ChartDrawing::new(chart, &Cursor::None, whole, style)
}

fn extremes_table(chart: &Chart, names_runs: bool) -> Table {
    let names = ["Run", "Curve", "Quantity"];
    let mut table = Table::named_by(&names[usize::from(!names_runs)..]);
    let place = Cell::from("At").with(&chart.abscissa);
    let headings = [
        "Lowest".into(),
        place.clone(),
        "Highest".into(),
        place,
        "Last".into(),
    ];
    table.columns.extend(headings.map(Column::numbers));
    table
}

fn add_extremes(table: &mut Table, section: &mut Section, chart: &Chart, run: Option<usize>) {
    for curve in &chart.curves {
        for note in &curve.series.notes {
            section.add_note(format!("{}: {note}", curve.name));
        }
        if chart.is_phase(curve) || chart.form == ChartForm::Nyquist {
            continue;
        }
        let axis = chart.second_ordinate.as_ref().filter(|_| curve.is_on_right);
        let mut row = Vec::from_iter(run.map(|run| Cell::from((run + 1).to_string())));
        let mut name = Cell::from(curve.name.clone());
        name.details
            .extend(curve.injury_windows().into_iter().map(|(words, _)| words));
        row.extend([name, axis.unwrap_or(&chart.ordinate).clone().into()]);
        row.extend(
            extremes_of(curve)
                .map(|figure| Cell::or_missing(figure.map(|figure| short(figure, DIGITS)))),
        );
        table.rows.push(row);
    }
}

/// Returns the lowest value and its place, the highest and its place, and the last.
fn extremes_of(curve: &ChartCurve) -> [Option<f64>; 5] {
    let points = || curve.points.iter().filter(|point| point[1].is_finite());
    let low = points().reduce(|low, point| if point[1] < low[1] { point } else { low });
    let high = points().reduce(|high, point| if point[1] > high[1] { point } else { high });
    let last = curve.points.last().filter(|point| point[1].is_finite());
    [(low, 1), (low, 0), (high, 1), (high, 0), (last, 1)].map(|(point, axis)| Some(point?[axis]))
}
