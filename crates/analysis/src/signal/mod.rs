//! Calculus and filters on a curve. Points that have no value stay without one.

mod filter;
mod injury;
mod spectrum;

pub use filter::{FILTER_CLASSES, Filter, Filtered, TimeUnit};
use fringeview_model::{Error, Result};

pub use injury::{Injury, Window};
pub use spectrum::Taper;

pub type Points = Vec<[f64; 2]>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Calculus {
    Derivative,
    Integral,
}

/// Returns the points that have values. Of points at one abscissa the last counts.
fn usable(points: &[[f64; 2]]) -> Result<Points> {
    let mut usable: Points = points
        .iter()
        .rev()
        .copied()
        .filter(|[x, y]| x.is_finite() && y.is_finite())
        .collect();
    usable.dedup_by_key(|[x, _]| *x);
    usable.reverse();
    if usable.len() < 2 || !usable.is_sorted_by(|one, next| one[0] < next[0]) {
        return Err(Error::request(
            "the curve needs two or more points, in rising order",
        ));
    }
    Ok(usable)
}

/// Applies `operation` to the points that are [`usable`].
fn transform(
    points: &[[f64; 2]],
    operation: impl FnOnce(&[[f64; 2]]) -> Result<Vec<f64>>,
) -> Result<Points> {
    let usable = usable(points)?;
    let results: Points = usable
        .iter()
        .zip(operation(&usable)?)
        .map(|(&[x, _], y)| [x, y])
        .collect();
    Ok(points
        .iter()
        .map(|&[x, y]| {
            [
                x,
                if y.is_finite() {
                    interpolate(&results, x)
                } else {
                    f64::NAN
                },
            ]
        })
        .collect())
}

/// Linear between points in rising order; NaN outside them.
pub fn interpolate(points: &[[f64; 2]], x: f64) -> f64 {
    let next = points.partition_point(|point| point[0] < x);
    match (
        next.checked_sub(1).map(|before| points[before]),
        points.get(next),
    ) {
        (_, Some(&[at, y])) if at == x => y,
        (Some([x0, y0]), Some(&[x1, y1])) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
        _ => f64::NAN,
    }
}

impl Calculus {
    pub fn name(self) -> &'static str {
        match self {
            Self::Derivative => "derivative",
            Self::Integral => "integral",
        }
    }

    /// The derivative is that of the parabola through three neighbours, and the chord's at the
    /// ends. The integral is trapezoidal, from zero.
    pub fn apply(self, points: &[[f64; 2]]) -> Result<Points> {
        transform(points, |points| {
            let steps = points
                .windows(2)
                .map(|pair| (pair[1][0] - pair[0][0], pair[0][1], pair[1][1]));
            Ok(match self {
                Self::Integral => {
                    let sums = steps.scan(0.0, |sum, (width, from, to)| {
                        *sum += width * from.midpoint(to);
                        Some(*sum)
                    });
                    [0.0].into_iter().chain(sums).collect()
                }
                Self::Derivative => {
                    let chords: Vec<(f64, f64)> = steps
                        .map(|(width, from, to)| (width, (to - from) / width))
                        .collect();
                    let inner = chords.windows(2).map(|pair| {
                        (pair[0].1 * pair[1].0 + pair[1].1 * pair[0].0) / (pair[0].0 + pair[1].0)
                    });
                    [chords[0].1]
                        .into_iter()
                        .chain(inner)
                        .chain([chords[chords.len() - 1].1])
                        .collect()
                }
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_has_its_slopes_and_a_line_its_area_on_uneven_steps() {
        let values =
            |points: Points| format!("{:?}", points.iter().map(|[_, y]| *y).collect::<Vec<_>>());
        let parabola = [
            [0.0, 0.0],
            [1.0, 1.0],
            [4.0, 16.0],
            [5.0, 25.0],
            [6.0, f64::NAN],
        ];
        assert_eq!(
            values(Calculus::Derivative.apply(&parabola).unwrap()),
            "[1.0, 2.0, 8.0, 9.0, NaN]"
        );
        let line = [[0.0, 0.0], [1.0, 2.0], [1.0, 2.0], [4.0, 8.0]];
        assert_eq!(
            values(Calculus::Integral.apply(&line).unwrap()),
            "[0.0, 1.0, 1.0, 16.0]"
        );
    }
}
