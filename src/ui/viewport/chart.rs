//! A chart in the window. Its cursor is the timeline's, and a click in it goes to that time.

use egui::{Align2, Rect, Response, Sense, Ui};
use fringeview_scene::Chart;
use fringeview_view::{Span, short};

use super::editing::Editor;
use crate::render::{ChartDrawing, ChartStyle, colour, curve_colour};
use crate::ui::panels::Desk;
use crate::ui::style;
use crate::ui::widgets::named;

/// A point of a curve is read out within this many points of the pointer.
const READOUT_DISTANCE: f32 = 24.0;

#[derive(Default)]
pub(in crate::ui) struct ChartView {
    /// The spans that the user has zoomed to, and the names of the axes that they hold for.
    window: Option<([Span; 2], [String; 2])>,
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
        let remark = faults.chain(notes).next();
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
        let axes = [chart.abscissa.clone(), chart.ordinate.clone()];
        self.window
            .take_if(|(_, known)| *known != axes || response.double_clicked());
        let has_title = number.is_some() || !desk.contents.has_mesh;
        let look = ChartStyle {
            theme: settings.theme,
            has_title,
            window: self.window.as_ref().map(|(window, _)| *window),
        };
        let drawing = ChartDrawing::new(
            chart,
            &chart.cursor_at(model.state(settings.state).map(|state| state.time)),
            rect,
            look,
        );
        drawing.paint(&painter);
        if let Some(remark) = remark {
            let place = drawing.area.left_top() + egui::Vec2::splat(style::GAP);
            painter.text(
                place,
                Align2::LEFT_TOP,
                remark,
                egui::FontId::proportional(style::SMALL),
                ui.visuals().warn_fg_color,
            );
        }
        if let Some(window) = moved_window(&response, &drawing) {
            self.window = Some((window, axes));
            ui.ctx().request_repaint();
        }
        if let Some((pointer, factor)) = response
            .interact_pointer_pos()
            .zip(chart.time_factor)
            .filter(|_| response.clicked())
            && drawing.area.contains(pointer)
        {
            let settings = desk.layout.settings_mut();
            settings.state =
                model.state_near(drawing.value_at(pointer)[0] / factor, settings.state);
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

/// A drag pans, and the wheel zooms to the pointer.
fn moved_window(response: &Response, drawing: &ChartDrawing) -> Option<[Span; 2]> {
    let pointer = response.hover_pos()?;
    let zoom = response.ctx.input(|input| {
        f64::from((0.004 * input.smooth_scroll_delta().y).exp() * input.zoom_delta())
    });
    let (held, now) = (
        drawing.value_at(pointer - response.drag_delta()),
        drawing.value_at(pointer),
    );
    let window =
        [0, 1].map(|axis| drawing.window[axis].map(|end| held[axis] + (end - now[axis]) / zoom));
    let is_usable = window
        .iter()
        .all(|[low, high]| (high - low).is_normal() && high - low > 1e-9 * low.abs());
    (is_usable && (zoom != 1.0 || held != now)).then_some(window)
}

fn read_out(ui: &Ui, response: Response, chart: &Chart, drawing: &ChartDrawing) {
    let Some(pointer) = response
        .hover_pos()
        .filter(|pointer| drawing.area.contains(*pointer))
    else {
        return;
    };
    let points = chart.curves.iter().flat_map(|curve| {
        curve
            .points
            .iter()
            .map(move |&point| (drawing.position_of(point).distance(pointer), curve, point))
    });
    let near = points.filter(|(distance, ..)| *distance < READOUT_DISTANCE);
    if let Some((_, curve, point)) = near.min_by(|one, other| one.0.total_cmp(&other.0)) {
        ui.painter_at(drawing.area.expand(6.0)).circle_stroke(
            drawing.position_of(point),
            5.0,
            (1.5, curve_colour(curve.number)),
        );
        response.on_hover_text_at_pointer(format!(
            "{}\n{}: {}\n{}: {}",
            curve.name,
            chart.ordinate,
            short(point[1], 6),
            chart.abscissa,
            short(point[0], 6)
        ));
    }
}
