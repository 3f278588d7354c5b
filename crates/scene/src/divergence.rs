//! A run that blows up in its last states must not set the camera or the legend for those before.

use super::frame::Frame;
use super::fringe::{Span, widen};

/// How many states at the end of a run are suspected.
pub const LAST_STATES: usize = 3;
/// Growth from one state to the next that no sound run has.
const LEAP_IN_VALUES: f64 = 1000.0;
const LEAP_IN_REACH: f64 = 20.0;
/// In sizes of the model. Where some nodes have gone further than the first, those beyond the second are strays.
const ASTRAY: [f64; 2] = [1000.0, 2.0];

fn has_leapt(before: Span, after: Span) -> bool {
    let size = |[low, high]: Span| low.abs().max(high.abs());
    before[0] < before[1] && size(after) > LEAP_IN_VALUES * size(before)
}

/// One span for those of all states, without the last ones where they dwarf all before them.
pub(super) fn sound_span(spans: &[Span]) -> Option<Span> {
    let of_first = |count: usize| spans[..count].iter().copied().reduce(widen);
    let leaps = |&at: &usize| of_first(at).is_some_and(|before| has_leapt(before, spans[at]));
    of_first(
        (spans.len().saturating_sub(LAST_STATES).max(2)..spans.len())
            .find(leaps)
            .unwrap_or(spans.len()),
    )
}

impl Frame {
    fn furthest_move(&self) -> f64 {
        f64::from(self.reach[1][0].abs().max(self.reach[1][1]).max_element()) * self.automatic_scale
    }

    /// `None` stands for the model at rest.
    pub fn has_leapt_from(&self, earlier: Option<&Self>) -> bool {
        self.furthest_move()
            > LEAP_IN_REACH * earlier.map_or(0.0, Self::furthest_move).max(self.size())
    }

    /// The longest displacement that the camera should follow. A model that has travelled as a whole has no strays.
    pub(super) fn sound_displacement(&self) -> f32 {
        let limit = (ASTRAY[1] * self.size() / self.automatic_scale) as f32;
        let mut moves = self
            .items
            .iter()
            .flat_map(|item| item.displacements.iter().flat_map(|moves| moves.iter()));
        let has_strays = self.furthest_move() > ASTRAY[0] * self.size()
            && moves.any(|moved| moved.abs().max_element() <= limit);
        if has_strays { limit } else { f32::INFINITY }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_leap_at_the_end_is_left_out() {
        let span = |tops: &[f64]| {
            sound_span(&tops.iter().map(|&top| [0.0, top]).collect::<Vec<_>>()).unwrap()[1]
        };
        assert_eq!(span(&[0.0, 5.0, 9.0, 1e9, 1e15]), 9.0);
        assert_eq!(span(&[0.0, 0.0, 0.0, 70.0]), 70.0);
        assert_eq!(span(&[0.0, 1e-9, 50.0, 60.0, 70.0, 80.0]), 80.0);
    }
}
