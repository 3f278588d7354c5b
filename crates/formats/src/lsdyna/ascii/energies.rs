//! Parses the files of energies: glstat for the model, matsum for parts and sleout for contacts.

use super::Parser;
use super::cursor::{Cursor, Fault, contains};
use super::lines::Line;
use super::recorder::{Recorder, Row};

/// Makes a variable's name of a label that binout has no other name for.
fn plain_name(label: &[u8]) -> String {
    let label = String::from_utf8_lossy(label).to_ascii_lowercase();
    let words = label.split(|letter: char| !letter.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    words.join("_")
}

/// Each state has a sentence on the time step, then lines of `label....  value`.
#[derive(Default)]
pub(super) struct Glstat {
    /// What the sentence gave, which comes before the time does.
    step: Vec<(&'static str, i64)>,
    wall: i64,
}

impl Glstat {
    /// Such as `61 is controlled by shell 91 of part 1`, or `1 is controlled by load curve`.
    fn read_step(&mut self, mut line: Cursor) {
        self.step.clear();
        let mut name = "cycle";
        while !line.rest().is_empty() {
            if let Some(number) = line.try_integer() {
                self.step
                    .extend((!name.is_empty()).then_some((name, number)));
                name = "";
            } else if line.take("part") {
                name = "ts_part";
            } else if line.word() == b"by" {
                name = "ts_element";
            }
        }
    }

    fn begin_state(&mut self, time: f64, out: &mut Recorder) -> Result<(), Fault> {
        self.wall = 0;
        out.begin_state(time)?;
        out.totals("glstat")?;
        for (name, number) in self.step.drain(..) {
            match name {
                "cycle" => out.value(name, number as f64)?,
                _ => out.occasional_value(name, number as f64)?,
            }
        }
        Ok(())
    }
}

impl Parser for Glstat {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        let mut cursor = Cursor::new(line.text);
        if cursor.take("dt of cycle") {
            out.end_state();
            self.read_step(cursor);
            return Ok(());
        }
        let text = cursor.rest();
        let ends_label = |pair: &[u8]| pair[0] == b'.' && matches!(pair[1], b' ' | b'\t' | b'-');
        let Some(end) = text.windows(2).rposition(ends_label) else {
            return out.unknown(cursor);
        };
        let (label, mut cursor) = (plain_name(&text[..end]), Cursor::new(&text[end + 1..]));
        // A counter fills its line to this length, which shows whether it was cut.
        let (name, counter_end) = match label.as_str() {
            "time" => return self.begin_state(cursor.real()?, out),
            "time_per_zone_cycle_nanosec" => ("nzc", Some(46)),
            "reached_the_minimum_time_step" => ("num_bad_shells", Some(37)),
            "total_energy_initial_energy" => ("energy_ratio", None),
            "energy_ratio_w_o_eroded_energy" => ("energy_ratio_wo_eroded", None),
            "percentage_increase" => ("percent_increase", None),
            "rigid_body_stopper_energy" => ("rb_stopper_energy", None),
            label => (label, None),
        };
        let value = match counter_end {
            Some(end) if line.is_open && line.text.len() < end => return Err("a number is cut"),
            // Fortran prints stars for a count that is too wide.
            Some(_) if cursor.starts_with("*") => f64::NAN,
            Some(_) => cursor.integer()? as f64,
            None => match cursor.try_real() {
                Some(value) => value,
                None => return out.unknown(cursor),
            },
        };
        if name == "stonewall_energy" {
            cursor.take("wall#");
            self.wall = (cursor.try_integer()).unwrap_or(self.wall.saturating_add(1));
            return out.point_value(name, self.wall, value);
        }
        out.value(name, value)?;
        out.unknown(cursor)
    }
}

/// Each part has a few lines of `label= value`.
pub(super) struct Matsum;

fn matsum_name(label: &[u8]) -> Option<&'static str> {
    Some(match label {
        b"inten" => "internal_energy",
        b"kinen" => "kinetic_energy",
        b"hgeng" => "hourglass_energy",
        b"eroded_ie" => "eroded_internal_energy",
        b"eroded_ke" => "eroded_kinetic_energy",
        b"eroded_he" => "eroded_hourglass_energy",
        b"x-mom" => "x_momentum",
        b"y-mom" => "y_momentum",
        b"z-mom" => "z_momentum",
        b"x-rbv" => "x_rbvelocity",
        b"y-rbv" => "y_rbvelocity",
        b"z-rbv" => "z_rbvelocity",
        b"+mass" => "added_mass",
        _ => return None,
    })
}

impl Matsum {
    /// Such as `shell elements = 1.0E-03 ID= 12`.
    fn greatest_increase(mut line: Cursor, out: &mut Recorder) -> Result<(), Fault> {
        let kind = plain_name(line.label().ok_or("a number is missing or malformed")?);
        let kind = kind.trim_end_matches("_elements");
        out.occasional_total("matsum", &format!("max_{kind}_mass"), line.real()?)
    }
}

impl Parser for Matsum {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        let mut cursor = Cursor::new(line.text);
        if cursor.take("time =") {
            return out.begin_state(cursor.real()?);
        }
        if cursor.take("Maximum mass increase in") {
            return Self::greatest_increase(cursor, out);
        }
        let mut first = cursor;
        if cursor.take("mat.#=") {
            out.row(Row::new("matsum", cursor.integer()?))?;
        } else if first.label().and_then(matsum_name).is_none() {
            return out.unknown(cursor);
        }
        while let Some(label) = cursor.label() {
            match matsum_name(label) {
                Some(name) => out.value(name, cursor.real()?)?,
                None => out.value(&plain_name(label), cursor.real()?)?,
            }
        }
        cursor.finish()
    }
}

/// Each state has a row for each contact, and then the sums.
#[derive(Default)]
pub(super) struct Sleout {
    columns: &'static [&'static str],
}

impl Parser for Sleout {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        const COLUMNS: [&str; 3] = ["slave", "master", "friction_energy"];
        let mut cursor = Cursor::new(line.text);
        if cursor.take("contact interface energy file, time=") {
            return out.begin_state(cursor.real()?);
        }
        if cursor.take("#") {
            self.columns = &COLUMNS[..2 + usize::from(contains(line.text, "friction"))];
            return Ok(());
        }
        if let Some(id) = cursor.try_integer() {
            out.row(Row::new("sleout", id))?;
            out.columns(self.columns, 0, &mut cursor)?;
            return cursor.finish();
        }
        let whole = cursor;
        cursor.take("summary");
        let name = match plain_name(cursor.label().unwrap_or_default()).as_str() {
            "total_slave_side" | "total_surfa_side" => "total_slave",
            "total_mastr_side" | "total_master_side" | "total_surfb_side" => "total_master",
            "total_energy" => "total_energy",
            "friction_energy" => "total_friction",
            _ => return out.unknown(whole),
        };
        out.totals("sleout")?;
        out.value(name, cursor.real()?)
    }
}
