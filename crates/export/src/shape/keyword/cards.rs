//! Lines of fixed columns.

use std::io::{self, Write};

use fringeview_model::Precision;
use glam::DVec3;

use crate::csv;

const HIGHEST_STANDARD_ID: i64 = 99_999_999;

pub(super) struct Cards<'a> {
    out: &'a mut dyn Write,
    integer_width: usize,
    real_width: usize,
}

impl<'a> Cards<'a> {
    /// Writes the first line. Ids of over eight digits take the long format.
    pub fn begin(out: &'a mut dyn Write, highest_id: i64) -> io::Result<Self> {
        let (keyword, integer_width, real_width) = if highest_id > HIGHEST_STANDARD_ID {
            ("*KEYWORD LONG=Y", 20, 20)
        } else {
            ("*KEYWORD", 8, 16)
        };
        writeln!(out, "{keyword}")?;
        Ok(Self {
            out,
            integer_width,
            real_width,
        })
    }

    pub fn line(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{text}")
    }

    pub fn integers(&mut self, numbers: impl IntoIterator<Item = i64>) -> io::Result<()> {
        for number in numbers {
            write!(self.out, "{number:>0$}", self.integer_width)?;
        }
        writeln!(self.out)
    }

    pub fn node(&mut self, id: i64, place: DVec3, precision: Precision) -> io::Result<()> {
        write!(self.out, "{id:>0$}", self.integer_width)?;
        for value in place.to_array() {
            // The blank that is left lets readers that split at blanks through as well.
            let text = real(value, precision, self.real_width - 1);
            write!(self.out, "{text:>0$}", self.real_width)?;
        }
        writeln!(self.out)
    }
}

/// Returns the shortest text that reads back as `value`, or else the nearest that has room.
fn real(value: f64, precision: Precision, room: usize) -> String {
    let mut text = csv::time(value, precision);
    if !text.contains(['.', 'e']) {
        text += ".0";
    }
    let mut decimals = room;
    while text.len() > room {
        decimals -= 1;
        text = if (1e-3..1e9).contains(&value.abs()) {
            format!("{value:.decimals$}")
        } else {
            format!("{value:.decimals$e}")
        };
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_is_exact_where_it_has_room_and_rounded_where_not() {
        let single = |value: f32| real(value.into(), Precision::Single, 15);
        assert_eq!(
            [3.0, 0.1, -1.1754944e-38].map(single),
            ["3.0", "0.1", "-1.1754944e-38"]
        );
        let double = |value: f64| real(value, Precision::Double, 15);
        assert_eq!(double(-1000.0 / 3.0), "-333.3333333333");
        assert_eq!(double(-2e-100 / 3.0), "-6.6666667e-101");
    }
}
