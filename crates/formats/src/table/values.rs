//! Reads the rows under a table's header into the points of its curves.

use std::fmt::Display;
use std::path::Path;

use fringeview_model::{Curve, Error, Progress, Result};

use super::cell::{Cell, Notation, Readings, quoted};
use super::curves::Table;
use super::header::{Column, Header};
use super::layout::Layout;
use super::rows::{Row, Separator, rows};

/// A cell or a row that a message can point to.
#[derive(Clone)]
struct Example {
    line: usize,
    quoted: String,
}

impl Example {
    fn new(line: usize, text: &str) -> Self {
        let quoted = quoted(text.trim());
        Self { line, quoted }
    }
}

/// Counts something that is wrong, and keeps the first case.
#[derive(Clone, Default)]
struct Cases {
    first: Option<Example>,
    count: usize,
}

impl Cases {
    fn note(&mut self, line: usize, text: &str) {
        self.first.get_or_insert_with(|| Example::new(line, text));
        self.count += 1;
    }

    fn warning(&self, path: &Path, cause: impl Display) -> Option<String> {
        let Example { line, quoted } = self.first.as_ref()?;
        let more = match self.count - 1 {
            0 => String::new(),
            more => format!(" (and {more} more)"),
        };
        Some(Error::at_line(path, *line, format!("{quoted} {cause}{more}")).to_string())
    }
}

#[derive(Clone, Default)]
struct ColumnValues {
    points: Vec<[f64; 2]>,
    has_numbers: bool,
    texts: Cases,
    /// These were read as thousands, though another notation would make them a fraction.
    thousands: Cases,
    shows_notation: bool,
}

pub(super) fn read(
    path: &Path,
    text: &str,
    layout: &Layout,
    header: Header,
    progress: &Progress,
) -> Result<Table> {
    let data = || {
        let all = rows(text, layout.separator).map(|row| row.with_margin(layout.margin));
        all.filter(|row| row.line >= header.first_data_line && row.comment().is_none())
    };
    progress.begin("Reading the table", 0);
    let (notation, evidence) = notation_of(path, data(), layout.separator, progress)?;
    let mut reading = Reading {
        path,
        header: &header,
        separator: layout.separator,
        notation,
        evidence,
        abscissae: abscissae_of(&header.columns),
        columns: vec![ColumnValues::default(); header.columns.len()],
        footer: Cases::default(),
        short_rows: Cases::default(),
        cut_row: Cases::default(),
        placeholders: Cases::default(),
        unplaced: Cases::default(),
    };
    for row in data() {
        progress.step()?;
        reading.add_row(&row)?;
    }
    reading.finish()
}

/// Returns the notation of the first number that has only one reading, and that number.
fn notation_of<'a>(
    path: &Path,
    rows: impl Iterator<Item = Row<'a>>,
    separator: Separator,
    progress: &Progress,
) -> Result<(Notation, Option<Example>)> {
    let mut ambiguous = None;
    // Between commas or blanks, nobody parts thousands with a point.
    let is_point_decimal = matches!(separator, Separator::COMMA | Separator::Blanks);
    for row in rows.filter(|row| !row.starts_with_text()) {
        progress.check()?;
        for text in row.texts() {
            let Cell::Number(readings) = Cell::of(text) else {
                continue;
            };
            if let Some(notation) = readings.only_notation() {
                return Ok((notation, Some(Example::new(row.line, text))));
            }
            if readings.is_ambiguous() && !(is_point_decimal && text.contains('.')) {
                ambiguous.get_or_insert_with(|| Example::new(row.line, text));
            }
        }
    }
    let Some(Example { line, quoted }) = ambiguous else {
        return Ok((Notation::DecimalPoint, None));
    };
    let cause = format!(
        "the mark in {quoted} may be a decimal mark or a thousands separator, and no other number \
         tells; save the table without thousands separators, or with other than three decimals"
    );
    Err(Error::at_line(path, line, cause))
}

/// Returns the column that each column runs over. Curves with times of their own are written with
/// the first column's name again before each.
fn abscissae_of(columns: &[Column]) -> Vec<usize> {
    let mut abscissae = Vec::new();
    let mut current = 0;
    for (index, column) in columns.iter().enumerate() {
        if column.name == columns[0].name && index > current + 1 && index + 1 < columns.len() {
            current = index;
        }
        abscissae.push(current);
    }
    abscissae
}

struct Reading<'a> {
    path: &'a Path,
    header: &'a Header,
    separator: Separator,
    notation: Notation,
    evidence: Option<Example>,
    abscissae: Vec<usize>,
    columns: Vec<ColumnValues>,
    footer: Cases,
    short_rows: Cases,
    cut_row: Cases,
    placeholders: Cases,
    /// These values have no abscissa.
    unplaced: Cases,
}

impl Reading<'_> {
    fn add_row(&mut self, row: &Row) -> Result<()> {
        if row.text.trim_end().contains('\n') && row.text.matches('"').count() % 2 == 1 {
            return Err(Error::at_line(self.path, row.line, "a quote is not closed"));
        }
        if row.starts_with_text() {
            self.footer.note(row.line, row.text);
            return Ok(());
        }
        if let Some(Example { line, quoted }) = &self.footer.first {
            let cause = format!(
                "{quoted} starts with no number, yet more data follow; a file may hold one table"
            );
            return Err(Error::at_line(self.path, *line, cause));
        }
        if !self.check_length(row)? {
            return Ok(());
        }
        let mut abscissa = None;
        for (index, text) in row.texts().enumerate().take(self.columns.len()) {
            let value = self.value(row.line, index, text)?;
            match (value, abscissa) {
                _ if self.abscissae[index] == index => abscissa = value,
                (Some(value), Some(abscissa)) => self.columns[index].points.push([abscissa, value]),
                (Some(_), None) => self.unplaced.note(row.line, text),
                (None, _) => {}
            }
        }
        Ok(())
    }

    /// Returns false for a last row that was cut off, perhaps within a number.
    fn check_length(&mut self, row: &Row) -> Result<bool> {
        let wanted = self.columns.len();
        let is_short = row.length() < wanted;
        if is_short && !row.text.ends_with('\n') {
            self.cut_row.note(row.line, row.text);
            return Ok(false);
        }
        let (count, hint) = match self.separator {
            Separator::Blanks if is_short => {
                (row.length(), "; between blanks, no cell may be empty")
            }
            _ if row.length() <= wanted || row.width() <= wanted => {
                if is_short {
                    self.short_rows.note(row.line, row.text);
                }
                return Ok(true);
            }
            Separator::COMMA => (row.width(), "; a number with a comma in it needs quotes"),
            _ => (row.width(), ""),
        };
        let other = match self.header.line {
            Some(line) => format!("the header in line {line} has"),
            None => "the first rows have".into(),
        };
        let cause = format!("this row has {count} cells, but {other} {wanted}{hint}");
        Err(Error::at_line(self.path, row.line, cause))
    }

    fn value(&mut self, line: usize, index: usize, text: &str) -> Result<Option<f64>> {
        match Cell::of(text) {
            Cell::Number(readings) => return self.number(line, index, text, readings).map(Some),
            Cell::Empty => {}
            Cell::Placeholder => self.placeholders.note(line, text),
            Cell::Text => self.columns[index].texts.note(line, text),
        }
        Ok(None)
    }

    fn number(&mut self, line: usize, index: usize, text: &str, readings: Readings) -> Result<f64> {
        let column = &mut self.columns[index];
        column.has_numbers = true;
        column.shows_notation |= readings.only_notation().is_some();
        if readings.is_ambiguous() && text.contains(self.notation.marks().1) {
            column.thousands.note(line, text);
        }
        readings.value(self.notation).ok_or_else(|| {
            let mut cause = format!(
                "{} is not a number with {}",
                quoted(text),
                self.notation.name()
            );
            if let Some(Example { line, quoted }) = &self.evidence {
                cause += &format!(", as {quoted} in line {line} is; a table must keep to one mark");
            }
            Error::at_line(self.path, line, cause)
        })
    }

    fn finish(self) -> Result<Table> {
        let (path, names) = (self.path, &self.header.columns);
        let mut table = Table::new(path);
        table.warnings.clone_from(&self.header.warnings);
        let mut without_numbers = Vec::new();
        for (index, (values, column)) in self.columns.into_iter().zip(names).enumerate() {
            if let Some(text) = values.texts.first.as_ref().filter(|_| values.has_numbers) {
                let cause = format!(
                    "{} in {} is not a number",
                    text.quoted,
                    quoted(&column.name)
                );
                return Err(Error::at_line(path, text.line, cause));
            }
            if !values.shows_notation {
                let cause = "is read with a thousands separator, going by the other columns";
                table.warnings.extend(values.thousands.warning(path, cause));
            }
            if self.abscissae[index] == index {
                continue;
            }
            if !values.points.is_empty() {
                let curve = Curve {
                    owner: String::new(),
                    name: column.name.clone(),
                    abscissa: names[self.abscissae[index]].as_abscissa(),
                    unit: column.unit.clone(),
                };
                table.add(curve, index, values.points);
            } else if column.is_named || values.texts.count > 0 {
                without_numbers.push(column.name.as_str());
            }
        }
        let notes = [
            (self.placeholders, "is taken as a missing value"),
            (self.unplaced, "is left out, since its row has no abscissa"),
            (
                self.short_rows,
                "has too few cells; the last are taken as missing",
            ),
            (self.cut_row, "is left out, since the file ends within it"),
            (self.footer, "is left out as a footer"),
        ];
        for (cases, cause) in notes {
            table.warnings.extend(cases.warning(path, cause));
        }
        table.finish(&without_numbers)
    }
}
