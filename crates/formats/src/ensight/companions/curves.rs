//! XY plot files: named curves, each in one or more segments.

use std::path::Path;

use fringeview_model::{Curve, Error, Result};

use super::read_text;
use crate::text;

pub(in super::super) type Points = Vec<[f64; 2]>;

fn count(line: &str) -> Option<usize> {
    line.trim().parse().ok()
}

fn point(line: &str) -> Option<[f64; 2]> {
    text::numbers(line.as_bytes()).ok()?.try_into().ok()
}

/// A count, three lines of text, two counts and a point.
pub(in super::super) fn is_curve_file(head: &str) -> bool {
    let lines: Vec<&str> = text::lines(head.trim_start()).take(7).collect();
    let [curves, name, _, _, segments, points, first] = lines[..] else {
        return false;
    };
    let is_named = text::numbers(name.as_bytes()).is_err() || name.is_empty();
    is_named
        && [curves, segments, points]
            .into_iter()
            .all(|line| count(line).is_some())
        && point(first).is_some()
}

/// A curve for each segment, since nothing joins one to the next.
pub(in super::super) fn read(path: &Path) -> Result<Vec<(Curve, Points)>> {
    let text = read_text(path)?;
    let mut lines = text::lines(&text)
        .zip(1..)
        .skip_while(|(line, _)| line.is_empty());
    let mut next = |wanted: &str| {
        lines
            .next()
            .ok_or_else(|| Error::damaged(path, format!("the file ends before {wanted}")))
    };
    let counted = |(line, number)| {
        count(line).ok_or_else(|| Error::at_line(path, number, "expected a count"))
    };
    let owner = path.file_stem().unwrap_or_default().to_string_lossy();
    let mut curves: Vec<(Curve, Points)> = Vec::new();
    for _ in 0..counted(next("its number of curves")?)? {
        let title = next("a curve's name")?.0.trim();
        let abscissa = next("the name of an axis")?.0.trim();
        let ordinate = next("the name of an axis")?.0.trim();
        let segments = counted(next("a number of segments")?)?;
        for segment in 1..=segments {
            let mut points = Vec::new();
            for _ in 0..counted(next("a number of points")?)? {
                let (line, number) = next("a curve's last point")?;
                points.push(
                    point(line)
                        .ok_or_else(|| Error::at_line(path, number, "expected two numbers"))?,
                );
            }
            let mut name = if title.is_empty() { ordinate } else { title }.to_owned();
            if segments > 1 {
                name += &format!(", segment {segment}");
            }
            if curves.iter().any(|(known, _)| known.name == name) {
                name += &format!(" ({})", curves.len() + 1);
            }
            curves.push((
                Curve {
                    abscissa: abscissa.into(),
                    ..Curve::over_time(owner.clone(), name)
                },
                points,
            ));
        }
    }
    match lines.find(|(line, _)| point(line).is_some()) {
        Some((_, number)) => Err(Error::at_line(
            path,
            number,
            "a point follows the last curve",
        )),
        None => Ok(curves),
    }
}
