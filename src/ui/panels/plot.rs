//! The plot pane. Its cursor is the timeline's, and a click in it goes to that time.

use egui::{Align, Layout, Panel, RichText, ScrollArea, Ui};
use fringeview_analysis::signal::{Calculus, FILTER_CLASSES, TimeUnit, interpolate};
use fringeview_analysis::{Series, curve_table};
use fringeview_export::csv;
use fringeview_model::{Choice, Result};
use fringeview_scene::{Run, curve_label, read_curves};
use fringeview_view::{CurveRequest, Plot, Settings, Trace};

use super::add_curve::AddCurve;
use crate::render::{Cursor, chart, curve_colour};
use crate::ui::action::Action;
use crate::ui::documents::{Contents, Focus, Task};
use crate::ui::widgets::{choice, hint, progress_bar, removable};

type Read = Vec<(CurveRequest, Result<Series>)>;

#[derive(Default)]
pub(in crate::ui) struct PlotPane {
    add: AddCurve,
    /// The run that `read` was read from.
    run: Option<Run>,
    read: Read,
    reading: Option<Task<Read>>,
    /// What `processed` was made for.
    plot: Option<Plot>,
    /// Each trace over its own abscissa, or `None` while it is being read.
    processed: Vec<Option<Result<Series>>>,
    /// Those on the chart, each with the number of its trace.
    drawn: Vec<(usize, Series)>,
}

impl PlotPane {
    pub fn curves(&self) -> Vec<Series> {
        self.drawn
            .iter()
            .map(|(_, series)| series.clone())
            .collect()
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &Focus,
        actions: &mut Vec<Action>,
    ) {
        self.refresh(ui.ctx(), contents, &settings.plot);
        let frame = egui::Frame::new().inner_margin(egui::Margin {
            right: 8,
            ..Default::default()
        });
        Panel::left("curves")
            .default_size(300.0)
            .size_range(260.0..=560.0)
            .frame(frame)
            .show(ui, |ui| {
                self.buttons(ui, contents, settings, focus, actions);
                ScrollArea::vertical()
                    .auto_shrink(false)
                    .show(ui, |ui| self.list(ui, contents, &mut settings.plot));
            });
        self.refresh(ui.ctx(), contents, &settings.plot);
        let now = contents
            .model()
            .state(settings.state)
            .map(|state| state.time);
        let abscissa = settings
            .plot
            .against
            .and_then(|number| self.processed.get(number)?.as_ref()?.as_ref().ok());
        let cursor = match (now, abscissa) {
            (None, _) => Cursor::None,
            (Some(time), None) => Cursor::Time(time),
            (Some(time), Some(abscissa)) => {
                let own = self
                    .drawn
                    .iter()
                    .filter_map(|(number, _)| self.processed[*number].as_ref()?.as_ref().ok());
                let points = own.map(|series| {
                    [abscissa, series].map(|series| interpolate(&series.points, time))
                });
                Cursor::Points(points.filter(|[x, y]| (x + y).is_finite()).collect())
            }
        };
        let curves: Vec<_> = self
            .drawn
            .iter()
            .map(|(number, series)| (*number, series))
            .collect();
        let shown = chart(
            ui,
            &curves,
            if curves.is_empty() {
                Cursor::None
            } else {
                cursor
            },
            false,
        );
        if let Some(pointer) = shown
            .response
            .interact_pointer_pos()
            .filter(|_| shown.response.clicked() && abscissa.is_none())
        {
            let time = shown.transform.value_from_position(pointer).x;
            let nearest = (1..)
                .zip(contents.model().times())
                .min_by(|one, other| (one.1 - time).abs().total_cmp(&(other.1 - time).abs()));
            settings.state = nearest.map_or(0, |(state, _)| state);
        }
    }

    fn refresh(&mut self, context: &egui::Context, contents: &Contents, plot: &Plot) {
        if self.run.as_ref() != Some(contents.run()) {
            self.run = Some(contents.run().clone());
            self.read.clear();
            self.reading = None;
            self.plot = None;
        }
        if let Some(Ok(read)) = Task::take_finished(&mut self.reading) {
            self.read.extend(read);
            self.plot = None;
        }
        if self.plot.as_ref() == Some(plot) {
            return;
        }
        self.plot = Some(plot.clone());
        let requests = plot
            .curves
            .iter()
            .filter_map(|trace| trace.request(plot.time_unit).ok());
        let mut lacking: Vec<CurveRequest> = requests.collect();
        self.read.retain(|(request, _)| lacking.contains(request));
        let read_for =
            |wanted: &CurveRequest| self.read.iter().find(|(request, _)| request == wanted);
        lacking.retain(|request| read_for(request).is_none());
        let process = |trace: &Trace| match trace.request(plot.time_unit) {
            Ok(request) => read_for(&request).map(|(_, series)| trace.finish(series.clone()?)),
            Err(fault) => Some(Err(fault)),
        };
        self.processed = plot.curves.iter().map(process).collect();
        if !lacking.is_empty() && self.reading.is_none() {
            let run = contents.run().clone();
            let read = move |progress: &_| {
                Ok(lacking
                    .iter()
                    .cloned()
                    .zip(read_curves(&lacking, &run, progress))
                    .collect())
            };
            self.reading = Some(Task::spawn(context, "Reading curves", read));
        }
        let ready = |number: usize| self.processed.get(number)?.as_ref()?.as_ref().ok();
        let on_chart = |number: usize| match plot.against {
            None => Some((number, ready(number)?.clone())),
            Some(abscissa) => Some((
                number,
                ready(number)
                    .filter(|_| number != abscissa)?
                    .against(ready(abscissa)?),
            )),
        };
        self.drawn = (0..plot.curves.len()).filter_map(on_chart).collect();
    }

    fn buttons(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &Focus,
        actions: &mut Vec<Action>,
    ) {
        ui.horizontal(|ui| {
            self.add.button(ui, contents, settings, focus);
            ui.add_enabled_ui(!self.drawn.is_empty(), |ui| {
                if ui
                    .button("Copy")
                    .on_hover_text("As columns, for a spreadsheet")
                    .clicked()
                {
                    let curves = self.curves();
                    let (header, rows) = curve_table(&curves);
                    ui.ctx().copy_text(csv::table(&header, &rows, "\t"));
                }
                for (name, extension) in [("CSV…", "csv"), ("PNG…", "png")] {
                    if ui.button(name).clicked() {
                        actions.push(Action::AskToSaveCurves(extension));
                    }
                }
            });
        });
    }

    fn list(&mut self, ui: &mut Ui, contents: &Contents, plot: &mut Plot) {
        let mut removed = None;
        let has_baseline = contents.run().baseline.is_some();
        for number in 0..plot.curves.len() {
            let processed = self.processed.get(number).and_then(Option::as_ref);
            let name = processed.and_then(|series| Some(series.as_ref().ok()?.name.clone()));
            let name =
                name.unwrap_or_else(|| curve_label(&plot.curves[number].source, contents.run()));
            let text = if plot.against == Some(number) {
                RichText::new(format!("x: {name}"))
            } else {
                RichText::new(name).color(curve_colour(number))
            };
            let options = |ui: &mut Ui| {
                _ = ui
                    .menu_button("…", |ui| trace_menu(ui, plot, number, has_baseline))
                    .response
                    .accessible_name(format!("Options of curve {}", number + 1))
            };
            if ui.push_id(number, |ui| removable(ui, text, options)).inner {
                removed = Some(number);
            }
            let (remarks, colour) = match processed {
                Some(Err(fault)) => (vec![fault.to_string()], ui.visuals().error_fg_color),
                Some(Ok(series)) => (series.notes.clone(), ui.visuals().warn_fg_color),
                None => continue,
            };
            for remark in remarks {
                ui.add(egui::Label::new(RichText::new(remark).small().color(colour)).wrap());
            }
        }
        if let Some(number) = removed {
            plot.curves.remove(number);
            plot.against = plot
                .against
                .filter(|&against| against != number)
                .map(|against| against - usize::from(against > number));
        }
        if plot.curves.iter().any(|trace| trace.filter.is_some()) {
            ui.with_layout(Layout::top_down(Align::LEFT), |ui| {
                choice(
                    ui,
                    "Time is in",
                    &mut plot.time_unit,
                    TimeUnit::all().map(Some),
                    |unit| unit.map_or("choose…", TimeUnit::label),
                );
            });
        }
        match &self.reading {
            Some(task) => progress_bar(ui, &task.progress, ui.available_width()),
            None if plot.curves.is_empty() => hint(
                ui,
                "Add a curve, or right-click the model to plot the fringe there.",
            ),
            None => {}
        }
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
