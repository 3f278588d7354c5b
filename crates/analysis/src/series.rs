//! Curves with their names, and the table that holds several.

use fringeview_model::{Error, Model, Result};

use crate::comparison::SAME_TIME;
use crate::signal::{Points, TimeUnit, interpolate};

#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub name: String,
    pub abscissa: String,
    pub points: Points,
    /// These say what the points leave out or assume.
    pub notes: Vec<String>,
}

impl Series {
    /// Returns a curve with a value for each of the model's states, and no name yet.
    pub fn over_states(model: &Model, values: impl IntoIterator<Item = f64>) -> Self {
        Self {
            name: String::new(),
            abscissa: model.measure(),
            points: model
                .times()
                .into_iter()
                .zip(values)
                .map(Into::into)
                .collect(),
            notes: Vec::new(),
        }
    }

    /// Returns this curve over the values that `other` has at the same times. It takes on the notes
    /// of both.
    pub fn against(&self, other: &Self) -> Self {
        let mut notes = notes_of(&[self, other]);
        let aligned = other.over_abscissa_of(self).unwrap_or_else(|cause| {
            notes.push(format!(
                "the curves are paired by their bare abscissas: {cause}"
            ));
            Self {
                abscissa: self.abscissa.clone(),
                ..other.clone()
            }
        });
        let abscissas = if self.shares_abscissa(&aligned) {
            aligned.column(1)
        } else if aligned.column(0).is_sorted() {
            self.points
                .iter()
                .map(|&[time, _]| aligned.at(time))
                .collect()
        } else {
            notes.push(format!(
                "the points of {} are not in rising order",
                other.name
            ));
            vec![f64::NAN; self.points.len()]
        };
        Self {
            name: self.name.clone(),
            abscissa: other.name.clone(),
            points: abscissas
                .into_iter()
                .zip(self.column(1))
                .map(Into::into)
                .collect(),
            notes,
        }
    }

    /// Subtracts another run's curve, which is interpolated but never extrapolated.
    pub fn minus(mut self, baseline: &Self) -> Result<Self> {
        if self.abscissa != baseline.abscissa {
            return Err(Error::request(format!(
                "{} runs over {} here, and over {} in the other run",
                self.name, self.abscissa, baseline.abscissa
            )));
        }
        if self.name != baseline.name {
            return Err(Error::request(format!(
                "{} has another unit in the other run: {}",
                self.name, baseline.name
            )));
        }
        let shares_times = self.shares_abscissa(baseline);
        if !shares_times && !baseline.column(0).is_sorted() {
            return Err(Error::request(format!(
                "{}: the other run's points are not in rising order",
                self.name
            )));
        }
        let mut unreached = 0;
        for (index, [abscissa, value]) in self.points.iter_mut().enumerate() {
            let subtrahend = if shares_times {
                baseline.points[index][1]
            } else {
                baseline.at(*abscissa)
            };
            unreached += usize::from(subtrahend.is_nan() && !value.is_nan());
            *value -= subtrahend;
        }
        if unreached > 0 {
            self.notes.push(format!(
                "the other run has no value at {unreached} of the points"
            ));
        }
        self.name += ", difference";
        Ok(self)
    }

    /// Returns it over the abscissa of another curve, which may be time in another stated unit.
    pub(crate) fn over_abscissa_of(&self, other: &Self) -> Result<Self, String> {
        let factor = match [self, other].map(|series| TimeUnit::stated_by(&series.abscissa)) {
            _ if self.abscissa == other.abscissa => 1.0,
            [Some(own), Some(wanted)] => own.seconds() / wanted.seconds(),
            [None, Some(_)] | [Some(_), None]
                if self.abscissa == "time" || other.abscissa == "time" =>
            {
                return Err(
                    "one curve states its unit of time, so the file's units must be declared"
                        .into(),
                );
            }
            _ => {
                return Err(format!(
                    "{} runs over {}, but {} over {}",
                    other.name, other.abscissa, self.name, self.abscissa
                ));
            }
        };
        Ok(Self {
            name: self.name.clone(),
            abscissa: other.abscissa.clone(),
            points: self.points.iter().map(|&[x, y]| [x * factor, y]).collect(),
            notes: Vec::new(),
        })
    }

    /// An end that is missed only by rounding still counts.
    pub fn at(&self, abscissa: f64) -> f64 {
        let ends = [self.points.first(), self.points.last()]
            .into_iter()
            .flatten();
        let mut near = ends.filter(|end| (end[0] - abscissa).abs() <= SAME_TIME * abscissa.abs());
        match (interpolate(&self.points, abscissa), near.next()) {
            (value, Some(end)) if value.is_nan() => end[1],
            (value, _) => value,
        }
    }

    fn column(&self, axis: usize) -> Vec<f64> {
        self.points.iter().map(|point| point[axis]).collect()
    }

    /// It compares bits, so that a missing abscissa equals itself.
    pub(crate) fn shares_abscissa(&self, other: &Self) -> bool {
        let bits = |series: &Self| series.column(0).into_iter().map(f64::to_bits);
        self.abscissa == other.abscissa && bits(self).eq(bits(other))
    }
}

/// Returns the notes of all the curves, each once. What they leave out, so does any that is made of
/// them.
pub(crate) fn notes_of(curves: &[&Series]) -> Vec<String> {
    let mut notes = Vec::new();
    for note in curves.iter().flat_map(|curve| &curve.notes) {
        if !notes.contains(note) {
            notes.push(note.clone());
        }
    }
    notes
}

/// Returns a header and rows. A curve that does not share the abscissa of the one before gets a
/// column for its own.
pub fn curve_table(curves: &[Series]) -> (Vec<&str>, Vec<Vec<f64>>) {
    let mut header = Vec::new();
    let mut columns = Vec::new();
    for (number, series) in curves.iter().enumerate() {
        if number == 0 || !series.shares_abscissa(&curves[number - 1]) {
            header.push(&series.abscissa[..]);
            columns.push(series.column(0));
        }
        header.push(&series.name);
        columns.push(series.column(1));
    }
    let row_count = columns.iter().map(Vec::len).max().unwrap_or(0);
    let row = |row: usize| {
        columns
            .iter()
            .map(|column| column.get(row).copied().unwrap_or(f64::NAN))
            .collect()
    };
    (header, (0..row_count).map(row).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn series(name: &str, points: &[[f64; 2]]) -> Series {
        Series {
            name: name.into(),
            abscissa: "time".into(),
            points: points.into(),
            notes: Vec::new(),
        }
    }

    #[test]
    fn another_runs_curve_is_interpolated_but_never_extrapolated() {
        let own = series(
            "force",
            &[[0.0, 5.0], [1.0, 7.0], [2.000_000_1, 9.0], [3.0, 2.0]],
        );
        let difference = own
            .minus(&series("force", &[[0.0, 1.0], [2.0, 5.0]]))
            .unwrap();
        assert_eq!(
            format!("{:?}", difference.column(1)),
            "[4.0, 4.0, 4.0, NaN]"
        );
        assert_eq!(difference.name, "force, difference");
        assert_eq!(
            difference.notes,
            ["the other run has no value at 1 of the points"]
        );
        assert!(
            series("force [N]", &[])
                .minus(&series("force [kN]", &[]))
                .is_err()
        );
    }

    #[test]
    fn force_against_displacement_meets_at_equal_times() {
        let (force, travel) = (
            series("force", &[[0.0, 5.0], [1.0, 7.0], [3.0, 2.0]]),
            series("travel", &[[0.0, 0.0], [2.0, 8.0]]),
        );
        assert_eq!(
            format!("{:?}", curve_table(&[force.against(&travel)])),
            r#"(["travel", "force"], [[0.0, 5.0], [4.0, 7.0], [NaN, 2.0]])"#
        );
        assert_eq!(
            curve_table(&[force.clone(), force, travel]).0,
            ["time", "force", "force", "time", "travel"]
        );
    }

    #[test]
    fn the_branches_of_two_profiles_are_paired_point_by_point() {
        let profile = |name, [a, b]: [f64; 2]| series(name, &[[3.0, a], [f64::NAN; 2], [1.0, b]]);
        let (stress, strain) = (profile("stress", [5.0, 6.0]), profile("strain", [7.0, 8.0]));
        assert_eq!(
            format!("{:?}", stress.against(&strain).points),
            "[[7.0, 5.0], [NaN, NaN], [8.0, 6.0]]"
        );
        let unpaired = series("force", &[[2.0, 1.0]]).against(&strain);
        assert!(unpaired.points[0][0].is_nan() && unpaired.notes[0].contains("rising order"));
    }

    #[test]
    fn a_curve_made_of_others_says_what_they_leave_out() {
        let travel = series("travel", &[[0.0, 1.0]]);
        let force = Series {
            notes: vec!["left out as rigid: part 3".into()],
            ..travel.clone()
        };
        assert_eq!(travel.against(&force).notes, force.notes);
        let formula = crate::CurveFormula::new("sum", "c1 + c2", 2).unwrap();
        assert_eq!(
            formula.apply("sum", &[&force, &force]).unwrap().notes,
            force.notes
        );
    }
}
