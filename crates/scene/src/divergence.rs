//! A run that blows up in its last states must not set the camera or the legend for those before.

use fringeview_view::{Frame, Span, widen};

/// How many states at the end of a run are suspected.
pub const LAST_STATES: usize = 3;
/// Growth from one state to the next that no sound run has.
const LEAP_IN_VALUES: f64 = 1000.0;
const LEAP_IN_REACH: f64 = 20.0;

fn values_have_leapt(before: Span, after: Span) -> bool {
    let size = |[low, high]: Span| low.abs().max(high.abs());
    before[0] < before[1] && size(after) > LEAP_IN_VALUES * size(before)
}

/// One span for those of all states, without the last ones where they dwarf all before them.
pub(super) fn sound_span(spans: &[Span]) -> Option<Span> {
    let of_first = |count: usize| spans[..count].iter().copied().reduce(widen);
    let leaps =
        |&at: &usize| of_first(at).is_some_and(|before| values_have_leapt(before, spans[at]));
    of_first(
        (spans.len().saturating_sub(LAST_STATES).max(2)..spans.len())
            .find(leaps)
            .unwrap_or(spans.len()),
    )
}

/// Whether a frame has moved out of all proportion. Without an earlier one, it is compared with the
/// model at rest.
pub fn has_leapt(frame: &Frame, earlier: Option<&Frame>) -> bool {
    let before = earlier.map_or(0.0, Frame::furthest_move);
    frame.furthest_move() > LEAP_IN_REACH * before.max(frame.size())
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
