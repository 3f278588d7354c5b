//! The timeline: the transport, and a track with ticks, the play range and the fringe's maximum.

use egui::{
    Align, Align2, DragValue, FontId, Layout, Pos2, Rect, Response, Sense, Stroke, Ui, pos2, vec2,
};
use fringeview_model::{Axis, Model};
use fringeview_scene::{RunSpans, axis_unit, axis_value};
use fringeview_view::{Conversion, NumberFormat, Settings, Ticks, round_step, short, ticks_within};
use lucide_icons::Icon;

use super::Desk;
use super::playback::{Playback, has_cycle};
use crate::ui::action::Action;
use crate::ui::style;
use crate::ui::widgets::{action_button, named};

const TRACK_HEIGHT: f32 = 26.0;
const TICKS_HEIGHT: f32 = 16.0;
/// Numbers on the track are at least this far apart.
const TICK_SPACING: f32 = 64.0;

pub(in crate::ui) fn show(ui: &mut Ui, playback: &mut Playback, desk: &mut Desk) {
    let (model, has_cycle) = (desk.contents.model(), has_cycle(desk.contents));
    let (settings, last) = (desk.layout.settings_mut(), model.state_count());
    let before = settings.state;
    ui.horizontal(|ui| {
        ui.add_enabled_ui(last > 1 || has_cycle, |ui| {
            transport(ui, playback.playing, desk.actions)
        });
        ui.add(
            DragValue::new(&mut settings.state)
                .range(0..=last)
                .speed(0.1),
        )
        .accessible_name("State number")
        .on_hover_text("State; 0 is the undeformed mesh");
        ui.weak(format!("of {last}"));
        ui.add_space(2.0 * style::GAP);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let speed = DragValue::new(&mut playback.states_per_second)
                .range(0.5..=120.0)
                .speed(0.2)
                .custom_formatter(|speed, _| short(speed, 3));
            ui.add(speed.suffix(" /s"))
                .accessible_name("Speed")
                .on_hover_text("States a second");
            if has_cycle {
                ui.add(
                    DragValue::new(&mut settings.phase)
                        .range(0.0..=360.0)
                        .fixed_decimals(0)
                        .suffix("°"),
                )
                .accessible_name("Phase");
                ui.toggle_value(&mut playback.prefers_cycle, "Cycle")
                    .on_hover_text("Play round the phase, not through the states");
            } else {
                ui.toggle_value(&mut playback.looping, "Loop");
            }
            let time = style::title(axis_value(model, settings.state, &settings.units));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(time).truncate())
            });
        });
    });
    if last > 1 {
        let spans = desk.contents.view().and_then(|view| view.run_spans());
        let (whole, response) = ui.allocate_exact_size(
            vec2(ui.available_width(), TRACK_HEIGHT + TICKS_HEIGHT),
            Sense::CLICK | Sense::DRAG,
        );
        let track = Track::new(model, settings, whole);
        track.take_pointer(
            ui,
            named(response, "Timeline"),
            model,
            settings,
            spans,
            &desk.contents.unit(),
        );
        track.paint(ui, settings.state, spans);
        track.play_range(ui, model, settings);
    }
    playback.playing &= settings.state == before;
}

fn transport(ui: &mut Ui, is_playing: bool, actions: &mut Vec<Action>) {
    ui.spacing_mut().item_spacing.x = 1.0;
    action_button(ui, Icon::SkipBack, Action::FirstState, false, actions);
    action_button(ui, Icon::ChevronLeft, Action::PreviousState, false, actions);
    action_button(
        ui,
        if is_playing { Icon::Pause } else { Icon::Play },
        Action::PlayOrPause,
        true,
        actions,
    );
    action_button(ui, Icon::ChevronRight, Action::NextState, false, actions);
    action_button(ui, Icon::SkipForward, Action::LastState, false, actions);
    ui.add_space(2.0 * style::GAP);
}

/// States lie along it by their time where that rises, and else evenly by their number.
struct Track {
    rect: Rect,
    places: Vec<f64>,
    unit: String,
    is_timed: bool,
}

impl Track {
    fn new(model: &Model, settings: &Settings, whole: Rect) -> Self {
        let (times, count, unit) = (
            model.times(),
            model.state_count(),
            axis_unit(model, 1, &settings.units),
        );
        let is_timed = times.is_sorted()
            && times[0] < times[count - 1]
            && (1..=count).all(|state| {
                model.axis_at(state) != Axis::Mode && model.measure_at(state) == model.measure_at(1)
            });
        let places = (1..)
            .zip(times)
            .map(|(state, time)| {
                if is_timed {
                    time * unit.factor
                } else {
                    f64::from(state)
                }
            })
            .collect();
        let rect = whole
            .shrink2(vec2(2.0 * style::GAP, 0.0))
            .with_max_y(whole.top() + TRACK_HEIGHT);
        Self {
            rect,
            places,
            unit: if is_timed { unit.unit } else { String::new() },
            is_timed,
        }
    }

    fn x_at(&self, place: f64) -> f32 {
        let (first, last) = (self.places[0], self.places[self.places.len() - 1]);
        egui::lerp(
            self.rect.x_range(),
            ((place - first) / (last - first)) as f32,
        )
    }

    fn x_of(&self, state: usize) -> f32 {
        self.x_at(self.places[state.clamp(1, self.places.len()) - 1])
    }

    fn state_at(&self, pointer: Pos2) -> usize {
        // Of several states at one end, the outermost is meant.
        if pointer.x >= self.rect.right() {
            return self.places.len();
        }
        let distance = |&state: &usize| (self.x_of(state) - pointer.x).abs();
        (1..=self.places.len())
            .min_by(|one, other| distance(one).total_cmp(&distance(other)))
            .unwrap_or(1)
    }

    fn take_pointer(
        &self,
        ui: &Ui,
        response: Response,
        model: &Model,
        settings: &mut Settings,
        spans: Option<&RunSpans>,
        unit: &Conversion,
    ) {
        if let Some(pointer) = response.interact_pointer_pos() {
            settings.state = self.state_at(pointer);
        } else if let Some(state) = response.hover_pos().map(|pointer| self.state_at(pointer)) {
            let mut text = format!(
                "{}, state {state}",
                axis_value(model, state, &settings.units)
            );
            if let Some([_, high]) = spans.and_then(|spans| *spans.each.get(state - 1)?) {
                text += &format!("\nThe fringe's maximum: {}", unit.text(high, 5));
            }
            ui.ctx().set_cursor_icon(egui::CursorIcon::PointingHand);
            response.on_hover_text_at_pointer(text);
        }
    }

    fn paint(&self, ui: &Ui, state: usize, spans: Option<&RunSpans>) {
        let (painter, visuals, rect) = (ui.painter(), ui.visuals(), self.rect);
        painter.rect_filled(rect, 3.0, visuals.extreme_bg_color);
        let faint = Stroke::new(1.0, visuals.weak_text_color().gamma_multiply(0.5));
        for state in
            (1..=self.places.len()).filter(|_| self.places.len() as f32 <= rect.width() / 5.0)
        {
            painter.vline(self.x_of(state), rect.bottom() - 3.0..=rect.bottom(), faint);
        }
        self.paint_ticks(ui, faint);
        if let Some(spans) = spans {
            self.paint_maximum(ui, spans);
        }
        if state > 0 {
            let x = self.x_of(state);
            painter.vline(
                x,
                rect.y_range(),
                Stroke::new(2.0, visuals.strong_text_color()),
            );
            painter.circle(
                pos2(x, rect.top() + 1.0),
                4.5,
                style::ACCENT,
                Stroke::new(1.5, visuals.strong_text_color()),
            );
        }
    }

    fn paint_ticks(&self, ui: &Ui, stroke: Stroke) {
        let (first, last) = (self.places[0], self.places[self.places.len() - 1]);
        let step = round_step(
            (last - first) * f64::from(TICK_SPACING / self.rect.width().max(TICK_SPACING)),
        );
        let step = if self.is_timed {
            step
        } else {
            step.floor().max(1.0)
        };
        let ticks = ticks_within([first, last], step);
        let labels = Ticks::of(&ticks, NumberFormat::Auto, 0);
        for (index, (&tick, text)) in ticks.iter().zip(&labels.texts).enumerate() {
            let (x, bottom) = (self.x_at(tick), self.rect.bottom());
            let is_last = index + 1 == ticks.len();
            let text = if is_last {
                format!(
                    "{text}{} {}",
                    labels.factor().unwrap_or_default(),
                    self.unit
                )
            } else {
                text.clone()
            };
            let galley = ui.painter().layout_no_wrap(
                text.trim_end().into(),
                FontId::proportional(style::SMALL),
                ui.visuals().weak_text_color(),
            );
            let place = Align2::CENTER_TOP.anchor_size(pos2(x, bottom + 3.0), galley.size());
            let left = place
                .left()
                .min(self.rect.right() + 2.0 * style::GAP - place.width());
            ui.painter().vline(x, bottom..=bottom + 3.0, stroke);
            ui.painter()
                .galley(pos2(left, place.top()), galley, stroke.color);
        }
    }

    fn paint_maximum(&self, ui: &Ui, spans: &RunSpans) {
        let Some([_, high]) = spans.whole else {
            return;
        };
        let low = spans
            .each
            .iter()
            .flatten()
            .fold(high.min(0.0), |low, span| low.min(span[1]));
        let point = |(state, span): (usize, &Option<[f64; 2]>)| {
            let share =
                Some(((*span)?[1] - low) / (high - low)).filter(|share| share.is_finite())?;
            Some(pos2(
                self.x_of(state),
                self.rect.bottom() - 1.0 - (TRACK_HEIGHT - 5.0) * share.min(1.0) as f32,
            ))
        };
        let points: Vec<Option<Pos2>> = (1..).zip(&spans.each).map(point).collect();
        let (mut area, fill) = (egui::Mesh::default(), style::ACCENT.gamma_multiply(0.22));
        for pair in points.windows(2) {
            let [Some(from), Some(to)] = *pair else {
                continue;
            };
            let first = area.vertices.len() as u32;
            for corner in [
                from,
                to,
                pos2(to.x, self.rect.bottom()),
                pos2(from.x, self.rect.bottom()),
            ] {
                area.colored_vertex(corner, fill);
            }
            area.add_triangle(first, first + 1, first + 2);
            area.add_triangle(first, first + 2, first + 3);
            ui.painter()
                .line_segment([from, to], Stroke::new(1.3, style::ACCENT));
        }
        ui.painter().add(area);
    }

    /// Its two handles lie just outside the range, so that they never cover a state.
    fn play_range(&self, ui: &Ui, model: &Model, settings: &mut Settings) {
        let mut ends: [usize; 2] = settings.played_states(model).into_inner().into();
        let outside = [
            self.rect.with_max_x(self.x_of(ends[0])),
            self.rect.with_min_x(self.x_of(ends[1])),
        ];
        for rect in outside.into_iter().filter(|rect| rect.width() > 0.5) {
            ui.painter()
                .rect_filled(rect, 0.0, ui.visuals().panel_fill.gamma_multiply(0.7));
        }
        for (end, (name, side)) in [
            ("Start of the play range", -1.0),
            ("End of the play range", 1.0),
        ]
        .into_iter()
        .enumerate()
        {
            let handle = Rect::from_center_size(
                pos2(self.x_of(ends[end]) + 5.0 * side, self.rect.center().y),
                vec2(8.0, TRACK_HEIGHT),
            );
            let response = named(
                ui.interact(handle, ui.scope_id().with(name), Sense::DRAG),
                name,
            );
            let fill = if response.hovered() || settings.play_range.is_some() {
                style::ACCENT
            } else {
                ui.visuals().widgets.hovered.bg_fill
            };
            ui.painter()
                .rect_filled(handle.shrink2(vec2(2.0, 3.0)), 2.0, fill);
            if let Some(pointer) = response.interact_pointer_pos() {
                let state = self.state_at(pointer - vec2(5.0 * side, 0.0));
                ends[end] = if end == 0 {
                    state.min(ends[1])
                } else {
                    state.max(ends[0])
                };
                settings.play_range = Some(ends).filter(|ends| *ends != [1, self.places.len()]);
            }
            response
                .on_hover_text(format!("{name}, for movies too"))
                .on_hover_and_drag_cursor(egui::CursorIcon::ResizeHorizontal);
        }
    }
}
