//! Parses elout: the stresses and strains of solids and shells, and the resultants of beams.
//!
//! A table's line of column names says which kind it is. In it, an element has a line with its id
//! and then one for each integration point or surface.

use super::Parser;
use super::cursor::{Cursor, Fault, contains};
use super::lines::Line;
use super::nodout::Step;
use super::recorder::{Recorder, Row};

const SOLID: &str = "elout/solid";
const SHELL: &str = "elout/shell";
const BEAM: &str = "elout/beam";
pub(super) const DATABASES: [&str; 3] = [SOLID, SHELL, BEAM];

const STRESSES: [&str; 6] = ["sig_xx", "sig_yy", "sig_zz", "sig_xy", "sig_yz", "sig_zx"];
const STRAINS: [&str; 6] = ["eps_xx", "eps_yy", "eps_zz", "eps_xy", "eps_yz", "eps_zx"];
const RESULTANTS: [&str; 6] = [
    "axial", "shear_s", "shear_t", "moment_s", "moment_t", "torsion",
];
const BEAM_STRESSES: [&str; 4] = ["sigma_11", "sigma_12", "sigma_31", "plastic_eps"];

#[derive(Clone, Copy, Default, PartialEq)]
enum Table {
    #[default]
    None,
    SolidStress,
    SolidStrain,
    ShellStress,
    ShellStrain,
    BeamResultants {
        has_plastic_strain: bool,
    },
    BeamStress,
    Unknown,
}

#[derive(Default)]
pub(super) struct Elout {
    step: Option<Step>,
    table: Table,
    /// Whether an element's id has come since the line of column names.
    has_element: bool,
}

impl Elout {
    /// Returns the table that a line of column names begins, if it is one.
    fn table_of(&self, mut line: Cursor) -> Option<Table> {
        let text = line.rest();
        let table = if contains(text, "location") {
            Table::Unknown
        } else if line.take("ipt-shl stress sig-xx") {
            Table::ShellStress
        } else if line.take("ipt stress sig-xx") && contains(text, "yield") {
            Table::SolidStress
        } else if line.take("strains") && self.table == Table::ShellStress {
            Table::ShellStrain
        } else if line.take("element strain eps-xx") {
            Table::SolidStrain
        } else if line.take("resultants axial shear-s shear-t moment-s moment-t torsion") {
            let has_plastic_strain = line.take("pl eps");
            Table::BeamResultants { has_plastic_strain }
        } else if line.take("sigma 11 sigma 12 sigma 31 plastic eps") {
            Table::BeamStress
        } else if ["-xx", "resultants", "sigma"]
            .iter()
            .any(|it| contains(text, it))
        {
            Table::Unknown
        } else {
            return None;
        };
        Some(table)
    }

    fn begin_element(&mut self, id: i64, out: &mut Recorder) -> Result<(), Fault> {
        let (database, table) = match self.table {
            Table::SolidStress => (SOLID, 0),
            Table::SolidStrain => (SOLID, 1),
            Table::ShellStress => (SHELL, 0),
            Table::ShellStrain => (SHELL, 1),
            Table::Unknown => return Ok(()),
            _ => return Err("an element is in no table"),
        };
        self.has_element = true;
        let row = Row::new(database, id);
        out.row(Row { table, ..row })
    }

    /// `start` is at the start of the line, and `numbers` at its first real number.
    fn values(
        &self,
        mut start: Cursor,
        mut numbers: Cursor,
        out: &mut Recorder,
    ) -> Result<(), Fault> {
        let numbers = &mut numbers;
        match self.table {
            Table::Unknown => return out.unknown(start),
            Table::None => return Err("values are in no table"),
            _ if !self.has_element => return Err("values come with no id before them"),
            Table::SolidStress => {
                let point = start.integer()?;
                out.columns(&STRESSES, point, numbers)?;
                out.columns(&["effsg", "yield"], point, numbers)?;
            }
            Table::SolidStrain => out.columns(&STRAINS, start.integer()?, numbers)?,
            Table::ShellStress => {
                let point = start.integer()?;
                out.columns(&STRESSES, point, numbers)?;
                out.columns(&["plastic_strain"], point, numbers)?;
            }
            Table::ShellStrain => {
                let surface = ["lower", "upper"].into_iter().find(|it| start.take(it));
                let surface = surface.ok_or("the strains are of no surface")?;
                for strain in STRAINS {
                    out.value(&format!("{surface}_{strain}"), numbers.real()?)?;
                }
            }
            Table::BeamResultants { has_plastic_strain } if start.is_at_real() => {
                out.columns(&RESULTANTS, 0, numbers)?;
                if has_plastic_strain {
                    out.value("plastic_strain", numbers.real()?)?;
                }
            }
            Table::BeamResultants { .. } => return out.unknown(start),
            Table::BeamStress => out.columns(&BEAM_STRESSES, start.integer()?, numbers)?,
        }
        out.unknown(*numbers)
    }
}

impl Parser for Elout {
    fn line(&mut self, line: &Line, out: &mut Recorder) -> Result<(), Fault> {
        out.may_lose_entities = true;
        let mut cursor = Cursor::new(line.text);
        if cursor.starts_with("e l e m") || cursor.starts_with("r e s u") {
            (self.table, self.has_element) = (Table::None, false);
            let step = Step::of(cursor)?;
            if self.step.replace(step) != Some(step) {
                out.begin_state(step.time)?;
            }
            return Ok(());
        }
        if cursor.take("beam/truss # =") {
            (self.table, self.has_element) = (Table::None, true);
            return out.row(Row::new(BEAM, cursor.integer()?));
        }
        let mut numbers = cursor;
        if numbers.skip_to_real() {
            return self.values(cursor, numbers, out);
        }
        if let Some(id) = cursor.try_integer() {
            return match cursor.take("-") && cursor.try_integer().is_some() {
                true => self.begin_element(id, out),
                false => Err("the line has neither an element nor its values"),
            };
        }
        if let Some(table) = self.table_of(cursor) {
            // A beam's id comes before its tables, and other ids come in theirs.
            let is_of_beam = matches!(table, Table::BeamResultants { .. } | Table::BeamStress);
            self.has_element &= is_of_beam || table == Table::Unknown;
            self.table = table;
        }
        Ok(())
    }
}
