//! Curves with their names, and the table that holds several.

use crate::signal::{Points, interpolate};

#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub name: String,
    pub abscissa: String,
    pub points: Points,
}

impl Series {
    /// Returns this curve over the values that `other` has at the same times.
    pub fn against(&self, other: &Self) -> Self {
        let shares_times = self.column(0) == other.column(0);
        let mut points = Vec::new();
        for (index, &[time, value]) in self.points.iter().enumerate() {
            let abscissa = if shares_times {
                other.points[index][1]
            } else {
                interpolate(&other.points, time)
            };
            points.push([abscissa, value]);
        }
        Self {
            name: self.name.clone(),
            abscissa: other.name.clone(),
            points,
        }
    }

    fn column(&self, axis: usize) -> Vec<f64> {
        self.points.iter().map(|point| point[axis]).collect()
    }

    /// It compares bits, so that a missing abscissa equals itself.
    fn shares_abscissa(&self, other: &Self) -> bool {
        let bits = |series: &Self| series.column(0).into_iter().map(f64::to_bits);
        self.abscissa == other.abscissa && bits(self).eq(bits(other))
    }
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

    #[test]
    fn force_against_displacement_meets_at_equal_times() {
        let series = |name: &str, points: &[[f64; 2]]| Series {
            name: name.into(),
            abscissa: "time".into(),
            points: points.into(),
        };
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
}
