//! Scrubbing and playing. Playing waits for each frame, so it skips no state on a slow machine.

use egui::{
    Align, Button, Color32, Context, DragValue, Layout, Pos2, Shape, Slider, Stroke, Ui, vec2,
};
use fringeview_model::Axis;
use fringeview_scene::axis_value;
use fringeview_view::{Settings, short};

use crate::ui::action::Action;
use crate::ui::documents::Contents;
use crate::ui::widgets::primary;

/// Playing a cycle advances the phase by this many degrees.
const PHASE_STEP: f64 = 15.0;

pub(in crate::ui) struct Timeline {
    pub playing: bool,
    looping: bool,
    pub states_per_second: f64,
    /// Whether playing goes round the cycle of a mode or a complex field, where there is one.
    prefers_cycle: bool,
    /// When the next state is due, on the window's clock.
    due: f64,
}

impl Default for Timeline {
    fn default() -> Self {
        Self {
            playing: false,
            looping: true,
            states_per_second: 15.0,
            prefers_cycle: false,
            due: 0.0,
        }
    }
}

impl Timeline {
    pub fn start_over(&mut self, contents: &Contents) {
        self.playing = false;
        self.prefers_cycle =
            contents.source().summary.axis != Axis::Time || contents.source().state_count() == 1;
    }

    pub fn cycles(&self, contents: &Contents) -> bool {
        self.prefers_cycle && has_cycle(contents)
    }

    pub fn act(&mut self, contents: &Contents, settings: &mut Settings, action: &Action) {
        let cycles = self.cycles(contents);
        let (state, last) = (&mut settings.state, contents.model().state_count());
        let first = last.min(1);
        self.playing = match action {
            Action::PlayOrPause => !self.playing && (last > 1 || cycles),
            // One mode after another can be watched swinging.
            _ => self.playing && cycles,
        };
        if cycles && !self.playing {
            settings.phase = 0.0;
        }
        *state = match action {
            Action::NextState => last.min(*state + 1),
            Action::PreviousState => state.saturating_sub(1).max(first).min(*state),
            Action::FirstState => first,
            Action::LastState => last,
            _ if self.playing && *state == last && !self.looping && !cycles => first,
            _ => *state,
        };
    }

    pub fn advance(&mut self, context: &Context, contents: &Contents, settings: &mut Settings) {
        let (cycles, is_current) = (self.cycles(contents), contents.views.are_current());
        let (state, last) = (&mut settings.state, contents.model().state_count());
        self.playing &= contents.views.all()[0].fault.is_none()
            && (cycles || last > 1 && (self.looping || *state < last));
        if !self.playing || !is_current {
            return;
        }
        let (now, interval) = (
            context.input(|input| input.time),
            1.0 / self.states_per_second,
        );
        if now >= self.due {
            if cycles {
                settings.phase = settings.phase % 360.0 + PHASE_STEP;
            } else {
                *state = *state % last + 1;
            }
            self.due = if now - self.due < interval {
                self.due
            } else {
                now
            } + interval;
            context.request_repaint();
        } else {
            context.request_repaint_after_secs((self.due - now) as f32);
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        actions: &mut Vec<Action>,
    ) {
        let has_cycle = has_cycle(contents);
        let (state, last) = (&mut settings.state, contents.model().state_count());
        ui.horizontal(|ui| {
            ui.add_enabled_ui(last > 1 || has_cycle, |ui| self.transport(ui, actions));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let speed = DragValue::new(&mut self.states_per_second)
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
                    ui.toggle_value(&mut self.prefers_cycle, "Cycle")
                        .on_hover_text("Play round the phase, not through the states");
                } else {
                    ui.toggle_value(&mut self.looping, "Loop");
                }
                ui.add_sized(
                    [124.0, 21.0],
                    egui::Label::new(axis_value(contents.model(), *state)).truncate(),
                );
                ui.weak(format!("of {last}"));
                let number = DragValue::new(state).range(0..=last).speed(0.1);
                let typed = ui
                    .add(number)
                    .accessible_name("State number")
                    .on_hover_text("State; 0 is the undeformed mesh");
                ui.spacing_mut().slider_width = (ui.available_width() - 8.0).max(20.0);
                let slider = Slider::new(state, 1..=last)
                    .show_value(false)
                    .smart_aim(false)
                    .clamping(egui::SliderClamping::Edits);
                let scrubbed = ui.add_enabled(last > 1, slider).accessible_name("Timeline");
                self.playing &= !typed.changed() && !scrubbed.changed();
            });
        });
    }

    fn transport(&self, ui: &mut Ui, actions: &mut Vec<Action>) {
        use Glyph::{Bar, Chevron, Triangle};
        ui.spacing_mut().item_spacing.x = 2.0;
        let (play_icon, play_name): (&[Glyph], _) = if self.playing {
            (&[Bar(-2.5), Bar(2.5)], "Pause")
        } else {
            (&[Triangle], "Play")
        };
        let buttons: [(&[Glyph], _, _); 5] = [
            (
                &[Bar(-4.5), Chevron(-1.0)],
                "First state",
                Action::FirstState,
            ),
            (&[Chevron(-1.0)], "Previous state", Action::PreviousState),
            (play_icon, play_name, Action::PlayOrPause),
            (&[Chevron(1.0)], "Next state", Action::NextState),
            (&[Chevron(1.0), Bar(4.5)], "Last state", Action::LastState),
        ];
        for (icon, name, action) in buttons {
            let is_main = action == Action::PlayOrPause;
            let (button, width) = if is_main {
                (primary(""), 38.0)
            } else {
                (Button::new(""), 26.0)
            };
            let hint = format!("{name} ({})", action.key_name(ui.ctx()));
            let response = ui
                .add(button.min_size(vec2(width, 21.0)))
                .accessible_name(name)
                .on_hover_text(hint);
            let ink = if is_main {
                Color32::WHITE
            } else {
                ui.visuals().text_color()
            };
            ui.painter().extend(
                icon.iter()
                    .map(|glyph| glyph.shape(response.rect.center(), ink)),
            );
            if response.clicked() {
                actions.push(action);
            }
        }
        ui.add_space(8.0);
    }
}

fn has_cycle(contents: &Contents) -> bool {
    contents.frame().is_some_and(|frame| frame.motion.cycles)
}

/// A piece of an icon. The built-in font has no such signs.
enum Glyph {
    /// This far right of the middle.
    Bar(f32),
    /// Pointing right for 1, left for -1.
    Chevron(f32),
    Triangle,
}

impl Glyph {
    fn shape(&self, centre: Pos2, ink: Color32) -> Shape {
        let points =
            |offsets: &[[f32; 2]]| offsets.iter().map(|&[x, y]| centre + vec2(x, y)).collect();
        match *self {
            Self::Bar(x) => Shape::line(points(&[[x, -5.0], [x, 5.0]]), Stroke::new(2.0, ink)),
            Self::Chevron(way) => Shape::line(
                points(&[[-3.0 * way, -4.5], [1.5 * way, 0.0], [-3.0 * way, 4.5]]),
                Stroke::new(1.8, ink),
            ),
            Self::Triangle => Shape::convex_polygon(
                points(&[[-4.0, -5.5], [6.0, 0.0], [-4.0, 5.5]]),
                ink,
                Stroke::NONE,
            ),
        }
    }
}
