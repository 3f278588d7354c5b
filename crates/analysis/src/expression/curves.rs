//! Arithmetic on curves. A formula calls them `c1`, `c2` and so on.

use std::ops::Range;

use fringeview_model::{Error, Result};

use super::explained;
use super::parse::{self, Names, Step, curve_named};
use crate::Series;
use crate::comparison::SAME_TIME;
use crate::series::notes_of;

/// A formula of curves, ready to be worked out.
pub struct CurveFormula {
    steps: Vec<Step>,
    /// Whether it has a number other than as an exponent, which could change the unit.
    has_factors: bool,
}

impl CurveFormula {
    /// It may use the first `count` curves. `name` is for the error.
    pub fn new(name: &str, formula: &str, count: usize) -> Result<Self> {
        let steps = parse::parse(formula, Names::Curves(count))
            .map_err(|mistake| explained(name, formula, mistake))?;
        let is_factor = |(step, place): &(Step, Range<usize>)| {
            matches!(step, Step::Number(_)) && !formula[..place.start].trim_end().ends_with('^')
        };
        let parsed = Self {
            has_factors: steps.iter().any(is_factor),
            steps: steps.into_iter().map(|(step, _)| step).collect(),
        };
        if parsed.operands().is_empty() {
            return Err(Error::request(format!(
                "{name}: the formula must use a curve, such as c1"
            )));
        }
        Ok(parsed)
    }

    /// Returns the formula with each curve at its new place. One that is gone becomes `c?`.
    pub fn renumbered(formula: &str, new_place: impl Fn(usize) -> Option<usize>) -> String {
        let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
        let mut text = String::new();
        for piece in formula.split_inclusive(|letter| !is_in_word(letter)) {
            let word = piece.trim_end_matches(|letter| !is_in_word(letter));
            match curve_named(word).map(&new_place) {
                Some(Some(place)) => text += &format!("c{}", place + 1),
                Some(None) => text += "c?",
                None => text += word,
            }
            text += &piece[word.len()..];
        }
        text
    }

    /// Returns the places of the curves that it uses, each once and in their order.
    pub fn operands(&self) -> Vec<usize> {
        let mut used = std::collections::BTreeSet::new();
        for step in &self.steps {
            if let Step::Curve(curve) = step {
                used.insert(*curve);
            }
        }
        used.into_iter().collect()
    }

    /// Whether it has the unit of its curves, as their sum or their resultant does.
    pub fn keeps_unit(&self) -> bool {
        let at_scale =
            |scale: f64| self.value(scale.sqrt(), |curve| scale * (9.0 / (curve as f64 + 1.3)));
        let (once, fourfold) = (at_scale(1.0), at_scale(4.0));
        !self.has_factors && (fourfold - 4.0 * once).abs() <= 1e-12 * once.abs()
    }

    /// `curves` has one for each of [`Self::operands`]. The result has a point wherever any of them
    /// has, as far as all reach; between its own points each is a straight line.
    pub fn apply(&self, name: &str, curves: &[&Series]) -> Result<Series> {
        let mut aligned = Vec::new();
        for curve in curves {
            aligned.push(
                curve
                    .over_abscissa_of(curves[0])
                    .map_err(|cause| Error::request(format!("{name}: {cause}")))?,
            );
        }
        let operands = self.operands();
        let column_of = |curve: usize| &aligned[operands.partition_point(|&known| known < curve)];
        let finite = |value: f64| if value.is_finite() { value } else { f64::NAN };
        let mut result = Series {
            name: name.into(),
            abscissa: curves[0].abscissa.clone(),
            points: Vec::new(),
            notes: notes_of(curves),
        };
        if aligned
            .iter()
            .all(|curve| curve.shares_abscissa(&aligned[0]))
        {
            for (index, &[time, _]) in aligned[0].points.iter().enumerate() {
                result.points.push([
                    time,
                    finite(self.value(time, |curve| column_of(curve).points[index][1])),
                ]);
            }
            return Ok(result);
        }
        let (times, is_shortened) = common_times(name, &aligned)?;
        for time in times {
            result.points.push([
                time,
                finite(self.value(time, |curve| column_of(curve).at(time))),
            ]);
        }
        if is_shortened {
            result.notes.push(format!(
                "{name} covers only the span that all its curves have"
            ));
        }
        Ok(result)
    }

    fn value(&self, time: f64, of_curve: impl Fn(usize) -> f64) -> f64 {
        let mut stack: Vec<f64> = Vec::new();
        for step in &self.steps {
            let mut pop = || stack.pop().unwrap_or(f64::NAN);
            let value = match *step {
                Step::Number(number) => number,
                Step::Time => time,
                Step::Curve(curve) => of_curve(curve),
                Step::Field(..) | Step::Call(_) | Step::Component(_) => f64::NAN,
                Step::Negate => 0.0 - pop(),
                Step::Unary(function) => function(pop()),
                Step::Binary(function, _) => {
                    let right = pop();
                    function(pop(), right)
                }
            };
            stack.push(value);
        }
        stack.pop().unwrap_or(f64::NAN)
    }
}

/// Returns the times of all curves where all reach, and whether any time is outside that.
fn common_times(name: &str, curves: &[Series]) -> Result<(Vec<f64>, bool)> {
    let (mut times, mut start, mut end) = (Vec::new(), f64::NEG_INFINITY, f64::INFINITY);
    for curve in curves {
        let own: Vec<f64> = curve.points.iter().map(|point| point[0]).collect();
        if !own.is_sorted() {
            return Err(Error::request(format!(
                "{name}: the points of {} are not in rising order",
                curve.name
            )));
        }
        start = start.max(own.first().copied().unwrap_or(f64::INFINITY));
        end = end.min(own.last().copied().unwrap_or(f64::NEG_INFINITY));
        times.extend(own);
    }
    times.sort_by(f64::total_cmp);
    times.dedup_by(|next, kept| (*next - *kept).abs() <= SAME_TIME * kept.abs());
    let count = times.len();
    times.retain(|time| {
        (start - SAME_TIME * time.abs()..=end + SAME_TIME * time.abs()).contains(time)
    });
    if times.is_empty() {
        return Err(Error::request(format!(
            "{name}: its curves have no time in common"
        )));
    }
    let is_shortened = times.len() < count;
    Ok((times, is_shortened))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(abscissa: &str, points: &[[f64; 2]]) -> Series {
        Series {
            name: "a".into(),
            abscissa: abscissa.into(),
            points: points.into(),
            notes: Vec::new(),
        }
    }

    fn formula(text: &str) -> CurveFormula {
        CurveFormula::new("f", text, 3).unwrap()
    }

    #[test]
    fn curves_with_other_steps_keep_every_point_and_are_never_extrapolated() {
        let coarse = series("time", &[[0.0, 0.0], [2.0, 20.0], [4.0, 40.0]]);
        let fine = series("time", &[[0.0, 1.0], [1.0, 9.0], [3.0, 1.0]]);
        let sum = formula("c3 + c1 + time")
            .apply("f", &[&coarse, &fine])
            .unwrap();
        assert_eq!(
            sum.points,
            [[0.0, 1.0], [1.0, 20.0], [2.0, 27.0], [3.0, 34.0]]
        );
        assert_eq!(sum.notes.len(), 1);
    }

    #[test]
    fn stated_units_of_time_are_converted_and_other_abscissae_refused() {
        let seconds = series("time [s]", &[[0.0, 0.0], [1.0, 8.0]]);
        let milliseconds = series("time [ms]", &[[0.0, 0.0], [500.0, 1.0]]);
        let gap = formula("c1 - c2")
            .apply("f", &[&seconds, &milliseconds])
            .unwrap();
        assert_eq!(gap.points, [[0.0, 0.0], [0.5, 3.0]]);
        let spectrum = series("frequency", &[[0.0, 0.0], [1.0, 8.0]]);
        assert!(
            formula("c1 - c2")
                .apply("f", &[&seconds, &spectrum])
                .is_err()
        );
    }

    #[test]
    fn only_sums_and_resultants_keep_their_unit() {
        for text in ["sqrt(c1^2 + c2^2 + c3^2)", "c1 - c2", "-c1", "max(c1, c2)"] {
            assert!(formula(text).keeps_unit(), "{text}");
        }
        for text in ["c1 / 9810", "c1 * c2", "c1 / c2", "c1 * time"] {
            assert!(!formula(text).keeps_unit(), "{text}");
        }
    }

    #[test]
    fn a_formula_follows_its_curves_to_their_new_places() {
        let without_second = |place| (place != 1).then(|| place - usize::from(place > 1));
        assert_eq!(
            CurveFormula::renumbered("cos(c1)+c2*c10", without_second),
            "cos(c1)+c?*c9"
        );
        for (text, cause) in [("c4", "c1 to c3"), ("c?", "removed"), ("2", "use a curve")] {
            let fault = CurveFormula::new("f", text, 3).err().unwrap().to_string();
            assert!(fault.contains(cause), "{fault}");
        }
    }
}
