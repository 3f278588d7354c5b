//! Parses nodout. Each state has a table of translations, and perhaps one of rotations.

use super::Parser;
use super::cursor::{Cursor, Fault};
use super::lines::Line;
use super::recorder::{Recorder, Row};

const TRANSLATIONS: [&str; 12] = [
    "x_displacement",
    "y_displacement",
    "z_displacement",
    "x_velocity",
    "y_velocity",
    "z_velocity",
    "x_acceleration",
    "y_acceleration",
    "z_acceleration",
    "x_coordinate",
    "y_coordinate",
    "z_coordinate",
];
const ROTATIONS: [&str; 9] = [
    "rx_displacement",
    "ry_displacement",
    "rz_displacement",
    "rx_velocity",
    "ry_velocity",
    "rz_velocity",
    "rx_acceleration",
    "ry_acceleration",
    "rz_acceleration",
];

/// What the heading of a table of nodout or elout says.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Step {
    /// It is `None` where it is too wide for its column.
    pub cycle: Option<i64>,
    pub time: f64,
}

impl Step {
    /// Reads such as `... f o r   t i m e  s t e p  24  ( at time 4.8E-03 )`.
    pub fn of(mut line: Cursor) -> Result<Self, Fault> {
        line.take_through("s t e p");
        let cycle = line.try_integer();
        if !line.take_through("at time") {
            return Err("the time is missing");
        }
        let time = line.real()?;
        Ok(Self { cycle, time })
    }
}

#[derive(Default)]
pub(super) struct Nodout {
    /// That of a heading whose table has not begun.
    step: Option<Step>,
    table: Option<(u8, &'static [&'static str])>,
}

impl Nodout {
    fn begin_table(&mut self, mut columns: Cursor, out: &mut Recorder) -> Result<(), Fault> {
        self.table = None;
        let step = self.step.take().ok_or("a table has no time")?;
        if columns.take("x-disp") {
            self.table = Some((0, &TRANSLATIONS));
            out.begin_state(step.time)?;
            out.totals("nodout")?;
            out.value("cycle", step.cycle.map_or(f64::NAN, |cycle| cycle as f64))
        } else if columns.take("x-rot") && out.time() == Some(step.time) {
            self.table = Some((1, &ROTATIONS));
            Ok(())
        } else {
            Err("a table has neither translations nor the rotations that follow them")
        }
    }
}

impl Parser for Nodout {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        let mut cursor = Cursor::new(line.text);
        if let Some(id) = cursor.try_integer() {
            let (table, columns) = self.table.ok_or("a row is in no table")?;
            let row = Row::new("nodout", id);
            out.row(Row { table, ..row })?;
            out.columns(columns, 0, &mut cursor)?;
            cursor.finish()
        } else if cursor.starts_with("n o d a l") {
            (self.step, self.table) = (None, None);
            self.step = Some(Step::of(cursor)?);
            Ok(())
        } else if cursor.take("nodal point") {
            self.begin_table(cursor, out)
        } else {
            out.unknown(cursor)
        }
    }
}
