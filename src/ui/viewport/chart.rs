//! A chart in the window. Its cursor is the timeline's, and a click in it goes to that time.

use std::collections::BTreeSet;

use egui::{Grid, Pos2, Rect, Response, RichText, Sense, Ui};
use fringeview_analysis::signal::interpolate;
use fringeview_model::Axis;
use fringeview_scene::{Chart, ChartCurve};
use fringeview_view::short;

use super::editing::Editor;
use crate::render::{ChartDrawing, ChartStyle, ChartWindow, colour, curve_colour};
use crate::ui::action::Action;
use crate::ui::panels::Desk;
use crate::ui::style;
use crate::ui::widgets::named;

/// A point of a curve is read out within this many points of the pointer.
const READOUT_DISTANCE: f32 = 24.0;
const MOST_READ_OUT: usize = 12;

#[derive(Default)]
pub(in crate::ui) struct ChartView {
    /// The spans that the user has zoomed to, and the names of the axes that they hold for.
    window: Option<(ChartWindow, String)>,
    editor: Editor,
}

impl ChartView {
    /// `number` is that of one of the layout's charts, or none for the strip.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, number: Option<usize>, desk: &mut Desk) {
        let (model, settings, state) = (
            desk.contents.model(),
            desk.layout.settings(),
            desk.contents.charts.get(number),
        );
        let (chart, name) = (
            &state.chart,
            number.map_or("Strip of curves".into(), |number| {
                format!("Chart {}", number + 1)
            }),
        );
        let response = named(
            ui.interact(rect, ui.scope_id().with(&name), Sense::CLICK | Sense::DRAG),
            &name,
        );
        if response.is_pointer_button_down_on() || response.clicked() {
            desk.focus.chart = number;
        }
        let painter = ui.painter_at(rect);
        painter.rect_filled(rect, 0.0, colour(settings.theme.background()));
        let faults = state
            .finished
            .iter()
            .flatten()
            .filter_map(|series| series.as_ref().err())
            .map(ToString::to_string);
        let notes = chart
            .curves
            .iter()
            .flat_map(|curve| curve.series.notes.clone());
        let doubts = desk
            .contents
            .curve_warnings()
            .iter()
            .filter(|_| state.has_file_curves);
        let remark = first_of(faults.chain(notes).chain(doubts.cloned()));
        if chart.curves.is_empty() {
            let advice = if state.progress().is_some() {
                "Reading…"
            } else {
                "Choose curves in the Curves tab, or right-click the model."
            };
            ui.place(
                rect.shrink(16.0),
                egui::Label::new(egui::RichText::new(remark.as_deref().unwrap_or(advice)).weak()),
            );
            return;
        }
        let axes = format!(
            "{:?}",
            (
                &chart.abscissa,
                &chart.ordinate,
                &chart.second_ordinate,
                chart.logarithmic
            )
        );
        self.window
            .take_if(|(_, known)| *known != axes || response.double_clicked());
        let has_title = number.is_some() || !desk.contents.has_mesh;
        let look = ChartStyle {
            theme: settings.theme,
            has_title,
            window: self.window.as_ref().map(|(window, _)| *window),
        };
        // The heading of a right axis must keep clear of the buttons in the corner.
        let clearance = chart.second_ordinate.as_ref().map_or(0.0, |_| 12.0);
        let drawing = ChartDrawing::new(
            chart,
            &chart.cursor_in(model, settings.state),
            rect.with_max_x(rect.right() - clearance),
            look,
        );
        drawing.paint(&painter);
        if let Some(remark) = remark {
            let place = drawing.area.left_top() + egui::Vec2::splat(style::GAP);
            let font = egui::FontId::proportional(style::SMALL);
            let width = drawing.area.width() - 2.0 * style::GAP;
            let words = painter.layout(remark, font, ui.visuals().warn_fg_color, width);
            let paper = colour(settings.theme.background()).gamma_multiply(0.8);
            painter.rect_filled(Rect::from_min_size(place, words.size()), 2.0, paper);
            painter.galley(place, words, ui.visuals().warn_fg_color);
        }
        if let Some(window) = moved_window(&response, &drawing) {
            self.window = Some((window, axes));
            ui.ctx().request_repaint();
        }
        let clicked = response
            .interact_pointer_pos()
            .filter(|pointer| response.clicked() && drawing.area.contains(*pointer));
        if let Some(place) = clicked.and_then(|pointer| place_at(chart, &drawing, pointer))
            && let Some(state) = chart.state_at(place, model, desk.layout.settings().state)
        {
            match model.axis_at(state) {
                Axis::Mode => desk.actions.push(Action::PlayMode(state)),
                _ => desk.layout.settings_mut().state = state,
            }
        }
        if let Some(place) = drawing.title
            && let (_, Some(typed)) = self.editor.words(
                ui,
                place,
                rect,
                &format!("Title of {name}"),
                &chart.title,
                Sense::CLICK,
            )
        {
            desk.layout.plot_mut(number).title = Some(typed).filter(|text| !text.is_empty());
        }
        read_out(ui, response, chart, &drawing);
    }
}

/// Returns the file's time or frequency under the pointer. In a cross plot it is that of the
/// nearest point.
fn place_at(chart: &Chart, drawing: &ChartDrawing, pointer: Pos2) -> Option<f64> {
    if let Some(factor) = chart.time_factor {
        return Some(drawing.abscissa_at(pointer) / factor);
    }
    let (curve, nearest) = nearest_point(chart, drawing, pointer)?;
    curve
        .times
        .get(curve.points.iter().position(|&point| point == nearest)?)
        .copied()
}

/// A chart has room for one remark, and the Chart tool for all.
fn first_of(mut remarks: impl Iterator<Item = String>) -> Option<String> {
    let first = remarks.next()?;
    let others: BTreeSet<String> = remarks.filter(|other| *other != first).collect();
    Some(match others.len() {
        0 => first,
        count => format!("{first} (and {count} more under Chart)"),
    })
}

/// A drag pans, and the wheel zooms to the pointer.
fn moved_window(response: &Response, drawing: &ChartDrawing) -> Option<ChartWindow> {
    let pointer = response.hover_pos()?;
    let zoom = response.ctx.input(|input| {
        f64::from((0.004 * input.smooth_scroll_delta().y).exp() * input.zoom_delta())
    });
    let (held, now) = (
        drawing.scaled_at(pointer - response.drag_delta()),
        drawing.scaled_at(pointer),
    );
    let window =
        [0, 1, 2].map(|axis| drawing.window[axis].map(|end| held[axis] + (end - now[axis]) / zoom));
    let is_usable = window
        .iter()
        .all(|[low, high]| (high - low).is_normal() && high - low > 1e-9 * low.abs());
    (is_usable && (zoom != 1.0 || held != now)).then_some(window)
}

/// Over time, every curve is read at the pointer's; in a cross plot, only the nearest point is.
fn read_out(ui: &Ui, response: Response, chart: &Chart, drawing: &ChartDrawing) {
    let Some(pointer) = response
        .hover_pos()
        .filter(|pointer| drawing.area.contains(*pointer))
    else {
        return;
    };
    let (painter, nearest) = (
        ui.painter_at(drawing.area.expand(6.0)),
        nearest_point(chart, drawing, pointer),
    );
    let mut readings: Vec<(&ChartCurve, [f64; 2])> = Vec::from_iter(nearest);
    if chart.time_factor.is_some() {
        // Near a curve the cursor snaps to its points, so that a stored value can be read.
        let place = nearest.map_or(drawing.abscissa_at(pointer), |(_, point)| point[0]);
        let x = drawing.position_of([place, 1.0], false).x;
        painter.vline(
            x,
            drawing.area.y_range(),
            (1.0, ui.visuals().weak_text_color()),
        );
        let others = chart
            .curves
            .iter()
            .filter(|&curve| nearest.is_none_or(|(near, _)| !std::ptr::eq(near, curve)))
            // A profile round an aerofoil has two values at one x.
            .filter(|curve| curve.points.is_sorted_by_key(|point| point[0]));
        readings.extend(others.map(|curve| (curve, [place, interpolate(&curve.points, place)])));
        readings.retain(|(_, point)| !point[1].is_nan());
        readings.truncate(MOST_READ_OUT);
        readings.sort_by_key(|(curve, _)| curve.number);
    }
    let Some(&(_, [place, _])) = readings.first() else {
        return;
    };
    for &(curve, point) in readings
        .iter()
        .filter(|(curve, point)| drawing.can_show(*point, curve.is_on_right))
    {
        painter.circle_stroke(
            drawing.position_of(point, curve.is_on_right),
            4.0,
            (1.5, curve_colour(curve.number)),
        );
    }
    response.on_hover_ui_at_pointer(|ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        Grid::new("readout").min_row_height(0.0).show(ui, |ui| {
            ui.weak(&chart.abscissa);
            ui.weak(short(place, 6));
            ui.end_row();
            for (curve, [_, value]) in readings {
                ui.label(RichText::new(&curve.name).color(curve_colour(curve.number)));
                ui.label(short(value, 6));
                ui.end_row();
            }
        });
    });
}

fn nearest_point<'a>(
    chart: &'a Chart,
    drawing: &ChartDrawing,
    pointer: Pos2,
) -> Option<(&'a ChartCurve, [f64; 2])> {
    let points = chart.curves.iter().flat_map(|curve| {
        let distance = move |point| {
            drawing
                .position_of(point, curve.is_on_right)
                .distance(pointer)
        };
        curve
            .points
            .iter()
            .map(move |&point| (distance(point), curve, point))
    });
    let near = points.filter(|(distance, ..)| *distance < READOUT_DISTANCE);
    near.min_by(|one, other| one.0.total_cmp(&other.0))
        .map(|(_, curve, point)| (curve, point))
}
