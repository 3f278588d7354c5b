//! The words under a picture.

use fringeview_model::{Choice, CrackStatus};
use fringeview_view::{Frame, grouped};

use super::context::DIGITS;

/// Repeats a picture's numbers as text, which can be searched and copied.
pub(super) fn caption_of(frame: &Frame) -> Vec<String> {
    let mut lines = Vec::new();
    if let (Some([min, max]), Some(fringe)) = (&frame.extremes, &frame.fringe) {
        let [min, max] = [min, max]
            .map(|end| format!("{} ({})", fringe.unit.text(end.value, DIGITS), end.owner));
        lines.push(format!("highest {max}, lowest {min}"));
    }
    lines.extend(crack_words(frame).map(|[counts, widest]| format!("{counts}; {widest}")));
    let state = frame.state_words.join(", ");
    match lines.first_mut() {
        Some(first) => *first = format!("{state}: {first}"),
        None if frame.state > 0 => lines.push(state),
        None => {}
    }
    lines
}

/// Returns the numbers of cracks, and the greatest width.
pub(super) fn crack_words(frame: &Frame) -> Option<[String; 2]> {
    let key = frame.cracks.as_ref()?;
    let counts: Vec<String> = CrackStatus::all()
        .map(|status| format!("{} {}", grouped(key.tally.count(status)), status.label()))
        .collect();
    let length = |length: f64| frame.length_unit.text(length, DIGITS);
    let mut planes = "cracked planes".to_owned();
    if key.options.min_width > 0.0 {
        planes += &format!(" from {} wide", length(key.options.min_width));
    }
    let is_filtered = CrackStatus::all().any(|status| !key.options.statuses.contains(&status));
    let among = if is_filtered { " of those drawn" } else { "" };
    Some([
        format!("{} ({planes})", counts.join(", ")),
        format!("the widest{among} is {}", length(key.tally.widest.into())),
    ])
}
