//! Playing. It waits for each frame, so it skips no state on a slow machine.

use egui::Context;
use fringeview_model::Axis;
use fringeview_view::Settings;

use crate::ui::action::Action;
use crate::ui::documents::Contents;

/// Playing a cycle advances the phase by this many degrees.
const PHASE_STEP: f64 = 15.0;

pub(in crate::ui) struct Playback {
    pub playing: bool,
    pub looping: bool,
    pub states_per_second: f64,
    /// Whether playing goes round the cycle of a mode or a complex field, where there is one.
    pub prefers_cycle: bool,
    /// When the next state is due, on the window's clock.
    due: f64,
}

impl Default for Playback {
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

impl Playback {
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
        let (start, end) = settings.played_states(contents.model()).into_inner();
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
            _ if self.playing && !cycles && !(start..end).contains(state) => start,
            _ => *state,
        };
    }

    pub fn advance(&mut self, context: &Context, contents: &Contents, settings: &mut Settings) {
        let (cycles, is_current) = (self.cycles(contents), contents.views.are_current());
        let (start, end) = settings.played_states(contents.model()).into_inner();
        let state = &mut settings.state;
        self.playing &= contents.view().is_some_and(|view| view.fault.is_none())
            && (cycles || start < end && (self.looping || *state < end));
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
                *state = if (start..end).contains(state) {
                    *state + 1
                } else {
                    start
                };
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
}

pub(super) fn has_cycle(contents: &Contents) -> bool {
    contents.frame().is_some_and(|frame| frame.motion.cycles)
}
