//! Periodic match files. Only the transformation is used: every instance is drawn whole.

use std::path::Path;

use fringeview_model::{Error, Result};
use glam::{DAffine3, DVec3};

use super::{content_lines, read_text};
use crate::text;

const SMALLEST_ANGLE: f64 = 0.1;

/// Returns the axis of a rotation, or `Some(None)` for a translation.
fn axis(line: &str) -> Option<Option<DVec3>> {
    match line.split_whitespace().next()?.to_lowercase().as_str() {
        "rotate_x" => Some(Some(DVec3::X)),
        "rotate_y" => Some(Some(DVec3::Y)),
        "rotate_z" => Some(Some(DVec3::Z)),
        word => (word == "translate").then_some(None),
    }
}

pub(in super::super) fn is_match_file(head: &str) -> bool {
    content_lines(head)
        .next()
        .is_some_and(|(line, _)| axis(line).is_some())
}

/// The further instances: as many as fit into a full turn, or one for a translation.
pub(in super::super) fn read(path: &Path) -> Result<Vec<DAffine3>> {
    let text = read_text(path)?;
    let mut lines = content_lines(&text);
    let (first, number) = lines.next().unwrap_or(("", 1));
    let axis = axis(first).ok_or_else(|| {
        Error::at_line(
            path,
            number,
            "expected rotate_x, rotate_y, rotate_z or translate",
        )
    })?;
    let (second, number) = lines.next().unwrap_or(("", number));
    // Were the second line lost, the count of node pairs would pass for an angle.
    if let Some((third, number)) = lines.next()
        && axis.is_some()
        && text::numbers(third.as_bytes()).is_ok_and(|numbers| numbers.len() == 2)
    {
        let cause = "expected an angle and the number of node pairs before this line";
        return Err(Error::at_line(path, number, cause));
    }
    match (axis, text::numbers(second.as_bytes()).as_deref()) {
        (Some(axis), Ok(&[angle])) if (SMALLEST_ANGLE..=360.0).contains(&angle.abs()) => {
            // An angle such as a seventh of a turn is given rounded.
            let instances = (360.0 / angle.abs() + 0.01) as u32;
            Ok((1..instances)
                .map(|copy| DAffine3::from_axis_angle(axis, (f64::from(copy) * angle).to_radians()))
                .collect())
        }
        (None, Ok(&[x, y, z])) if (x + y + z).is_finite() => {
            Ok(vec![DAffine3::from_translation(DVec3::new(x, y, z))])
        }
        (Some(_), _) => Err(Error::at_line(
            path,
            number,
            format!("expected an angle of {SMALLEST_ANGLE} to 360 degrees"),
        )),
        (None, _) => Err(Error::at_line(path, number, "expected three distances")),
    }
}
