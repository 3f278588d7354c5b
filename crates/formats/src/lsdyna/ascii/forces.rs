//! Parses the files of forces: of contacts, walls, sections, constraints and welds.

use super::Parser;
use super::cursor::{Cursor, Fault, contains};
use super::lines::Line;
use super::recorder::{Recorder, Row};
use crate::lsdyna::curves::Side;

const FORCES: [&str; 3] = ["x_force", "y_force", "z_force"];
const MOMENTS: [&str; 3] = ["x_moment", "y_moment", "z_moment"];

/// Each side of a contact has a line of `label value`.
pub(super) struct Rcforc;

impl Parser for Rcforc {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        let mut cursor = Cursor::new(line.text);
        let mut takes = |words: [&str; 3]| words.iter().any(|word| cursor.take(word));
        let side = if takes(["slave", "SURFA", "surfa"]) {
            Some(Side::A)
        } else if takes(["master", "SURFB", "surfb"]) {
            Some(Side::B)
        } else {
            return out.unknown(cursor);
        };
        let row = Row::new("rcforc", cursor.integer()?);
        if !cursor.take("time") {
            return Err("the time is missing");
        }
        out.row_at(cursor.real()?, Row { side, ..row })?;
        let labels = ["x", "y", "z", "mass", "mx", "my", "mz"];
        let names = FORCES.iter().chain(&["mass"]).chain(&MOMENTS);
        for (label, name) in labels.iter().zip(names) {
            if cursor.take(label) {
                out.value(name, cursor.real()?)?;
            }
        }
        out.unknown(cursor)
    }
}

/// Each wall has a row. The segments of a wall, and their sum, are passed over.
pub(super) struct Rwforc;

impl Parser for Rwforc {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        let mut cursor = Cursor::new(line.text);
        if cursor.try_integer().is_some() || cursor.take("total force") {
            return Ok(());
        }
        let Some(time) = cursor.try_real() else {
            return out.unknown(cursor);
        };
        out.row_at(time, Row::new("rwforc/forces", cursor.integer()?))?;
        out.value("normal_force", cursor.real()?)?;
        out.columns(&FORCES, 0, &mut cursor)?;
        cursor.finish()
    }
}

/// Each section has three lines: forces, moments, and centroid with area.
#[derive(Default)]
pub(super) struct Secforc {
    /// The columns of the section's lines that are still to come.
    awaited: &'static [[&'static str; 4]],
}

impl Parser for Secforc {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        const LINES: [[&str; 4]; 3] = [
            ["x_force", "y_force", "z_force", "total_force"],
            ["x_moment", "y_moment", "z_moment", "total_moment"],
            ["x_centroid", "y_centroid", "z_centroid", "area"],
        ];
        let mut cursor = Cursor::new(line.text);
        if let Some(id) = cursor.try_integer() {
            // Only its place tells the line of moments from that of the centroid.
            if !std::mem::replace(&mut self.awaited, &LINES).is_empty() {
                out.drop_state("a section lacks one of its three lines");
            }
            out.row_at(cursor.real()?, Row::new("secforc", id))?;
        } else if !cursor.skip_to_real() {
            return Ok(());
        }
        let Some((columns, rest)) = self.awaited.split_first() else {
            out.drop_state("a section has more than three lines");
            return Ok(());
        };
        self.awaited = rest;
        out.columns(columns, 0, &mut cursor)?;
        cursor.finish()
    }
}

/// Each node has a line of forces or of moments, or both. The sum of the forces ends a state.
pub(super) struct Spcforc;

impl Parser for Spcforc {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        let mut cursor = Cursor::new(line.text);
        if cursor.take("output at time =") {
            return out.begin_state(cursor.real()?);
        }
        if cursor.take("force resultants =") {
            out.totals("spcforc")?;
            let names = ["x_resultant", "y_resultant", "z_resultant"];
            return out.columns(&names, 0, &mut cursor);
        }
        if !cursor.take("node=") {
            return out.unknown(cursor);
        }
        let row = Row::new("spcforc", cursor.integer()?);
        let (table, names) = match cursor.label() {
            Some(label) if label.ends_with(b"forces") => (0, &FORCES),
            Some(label) if label.ends_with(b"moments") => (1, &MOMENTS),
            _ => return Err("the line has neither forces nor moments"),
        };
        out.row(Row { table, ..row })?;
        out.columns(names, 0, &mut cursor)
    }
}

/// Each weld has a row that starts with a count. Its id comes after its kind.
#[derive(Default)]
pub(super) struct Swforc {
    /// The columns that a spot weld has after its id, for as long as it holds.
    last_columns: &'static [&'static str],
}

impl Parser for Swforc {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        const LAST_COLUMNS: [&str; 3] = ["length", "resultant_moment", "torsion"];
        let mut cursor = Cursor::new(line.text);
        if cursor.take("constraint #") {
            let headings = ["length", "rslt moment", "torsion"].iter();
            let count = headings.take_while(|it| contains(line.text, it)).count();
            self.last_columns = &LAST_COLUMNS[..count];
            out.end_state();
            return Ok(());
        }
        if cursor.try_integer().is_none() {
            return out.unknown(cursor);
        }
        let (axial, shear, time) = (cursor.real()?, cursor.real()?, cursor.real()?);
        let (failure, has_failed) = (cursor.try_short_real(), cursor.take("failure"));
        let is_spot_weld = cursor.take("spotweld");
        if !cursor.take_through("ID") {
            return Err("the weld has no id");
        }
        let id = cursor.integer()?;
        if out.time() != Some(time) {
            out.begin_state(time)?;
        }
        out.row(Row::new("swforc", id))?;
        out.value("axial", axial)?;
        out.value("shear", shear)?;
        out.value("failure_flag", has_failed.into())?;
        if let Some(failure) = failure {
            out.occasional_value("failure", failure)?;
        }
        if cursor.take("failure time=") {
            return out.occasional_value("failure_time", cursor.real()?);
        }
        if is_spot_weld && !has_failed {
            for name in self.last_columns {
                if let Some(value) = cursor.try_real() {
                    out.occasional_value(name, value)?;
                }
            }
            return out.unknown(cursor);
        }
        Ok(())
    }
}
