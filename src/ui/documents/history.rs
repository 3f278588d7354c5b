//! Undo and redo of the settings. Moving through time, to another view or to the other theme
//! changes no view, so it is neither recorded nor undone.

use std::collections::VecDeque;

use fringeview_view::Layout;

const MOST_STEPS: usize = 100;

#[derive(Default)]
pub(super) struct History {
    /// The last is the present one.
    recorded: VecDeque<Layout>,
    undone: Vec<Layout>,
}

/// Returns `layout` at the time and in the theme of `now`, and with its active view.
fn brought_to(layout: &Layout, now: &Layout) -> Layout {
    let mut brought = Layout {
        active: now.active.min(layout.views.len() - 1),
        ..layout.clone()
    };
    for (index, view) in brought.views.iter_mut().enumerate() {
        let present = now.views.get(index).unwrap_or(now.settings());
        (view.state, view.phase, view.theme) = (present.state, present.phase, present.theme);
    }
    brought
}

impl History {
    pub fn record(&mut self, now: &Layout) {
        if self
            .recorded
            .back()
            .is_some_and(|last| brought_to(last, now) == *now)
        {
            return;
        }
        self.undone.clear();
        self.recorded.push_back(now.clone());
        if self.recorded.len() > MOST_STEPS {
            self.recorded.pop_front();
        }
    }

    pub fn undo(&mut self, now: &Layout) -> Option<Layout> {
        self.record(now);
        if self.recorded.len() < 2 {
            return None;
        }
        self.undone.extend(self.recorded.pop_back());
        Some(brought_to(self.recorded.back()?, now))
    }

    pub fn redo(&mut self, now: &Layout) -> Option<Layout> {
        self.record(now);
        let later = brought_to(&self.undone.pop()?, now);
        self.recorded.push_back(later.clone());
        Some(later)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(state: usize, iso_level: f64) -> Layout {
        Layout::from(fringeview_view::Settings {
            state,
            iso_levels: vec![iso_level],
            ..Default::default()
        })
    }

    #[test]
    fn steps_keep_the_present_state_and_a_new_change_ends_redoing() {
        let mut history = History::default();
        for settings in [at(1, 1.0), at(1, 2.0), at(7, 2.0)] {
            history.record(&settings);
        }
        assert_eq!(history.undo(&at(8, 2.0)), Some(at(8, 1.0)));
        assert_eq!(history.undo(&at(8, 1.0)), None);
        assert_eq!(history.redo(&at(9, 1.0)), Some(at(9, 2.0)));
        assert_eq!(history.undo(&at(9, 2.0)), Some(at(9, 1.0)));
        assert_eq!(history.redo(&at(9, 3.0)), None);
    }
}
