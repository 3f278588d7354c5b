//! Keeps quick typing in order when frames are slow.
//!
//! A frame gets all input since the last one at once. Letters typed straight after Ctrl+K would
//! then be taken for commands, since the search box is not there yet.

use std::collections::VecDeque;

use egui::{Event, Key};

/// A dialog shows in the frame after its key, and its box has the focus in the one after that.
const FRAMES_TO_FOCUS: u8 = 2;

#[derive(Default)]
pub(super) struct TypeAhead {
    waiting: VecDeque<Event>,
    frames_to_wait: u8,
    last_frame: Option<u64>,
}

impl TypeAhead {
    /// Leaves in `events` what this frame may have. Returns whether more frames are needed.
    pub fn pace(&mut self, frame: u64, events: &mut Vec<Event>) -> bool {
        // A hidden window draws no frames, and offers the same events again.
        if self.last_frame.replace(frame) == Some(frame) {
            return false;
        }
        self.waiting.extend(events.drain(..));
        if self.frames_to_wait > 0 {
            self.frames_to_wait -= 1;
            return true;
        }
        while let Some(event) = self.waiting.pop_front() {
            let is_last = moves_the_focus(&event);
            events.push(event);
            if is_last {
                self.frames_to_wait = FRAMES_TO_FOCUS;
                return true;
            }
        }
        false
    }
}

fn moves_the_focus(event: &Event) -> bool {
    match event {
        Event::Key {
            key,
            pressed: true,
            repeat: false,
            modifiers,
            ..
        } => match key {
            Key::Enter | Key::Escape => true,
            Key::K | Key::L => modifiers.command,
            _ => false,
        },
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use egui::Modifiers;

    use super::*;

    #[test]
    fn what_follows_the_search_key_waits_for_its_box_and_keeps_its_order() {
        let text = |typed: &str| Event::Text(typed.into());
        let search = Event::Key {
            key: Key::K,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::COMMAND,
        };
        let (mut type_ahead, mut number) = (TypeAhead::default(), 0);
        let mut frame = |mut events: Vec<Event>| {
            number += 1;
            let needs_more = type_ahead.pace(number, &mut events);
            (events, needs_more)
        };
        assert_eq!(frame(vec![text("a")]), (vec![text("a")], false));
        assert_eq!(frame(vec![search.clone(), text("b")]), (vec![search], true));
        assert_eq!(frame(vec![text("c")]), (vec![], true));
        assert_eq!(frame(vec![]), (vec![], true));
        assert_eq!(frame(vec![]), (vec![text("b"), text("c")], false));
    }
}
