//! Finds the names and units of the columns among the rows above the data.

use std::path::Path;

use fringeview_model::{Error, Result};

use super::cell::{Cell, quoted};
use super::layout::Layout;
use super::rows::{Row, Separator, rows};
use super::units;

/// A file that is not named as a table may have this many rows above its data.
const MOST_CONVINCING_PREAMBLE: usize = 100;

pub(super) struct Header {
    pub columns: Vec<Column>,
    /// The line of the names, where there is one.
    pub line: Option<usize>,
    pub first_data_line: usize,
    pub warnings: Vec<String>,
}

pub(super) struct Column {
    pub name: String,
    pub unit: Option<String>,
    pub is_named: bool,
}

impl Column {
    fn new(index: usize, name: &str, unit: &str) -> Self {
        // Our own tables put an apostrophe before what a spreadsheet would take for a formula.
        let unguarded = name.strip_prefix('\'');
        let name = unguarded
            .filter(|rest| rest.starts_with(['=', '+', '-', '@']))
            .unwrap_or(name);
        let name = name.replace('\n', " ");
        let unit = Some(units::bare(unit)).filter(|unit| !unit.is_empty());
        let unit = unit.or(units::in_name(&name).map(|(_, unit)| unit));
        Self {
            unit: unit.filter(|&unit| unit != "-").map(String::from),
            is_named: !name.is_empty(),
            name: match name.as_str() {
                "" => format!("column {}", index + 1),
                _ => name,
            },
        }
    }

    /// Returns what a curve over this column runs over.
    pub fn as_abscissa(&self) -> String {
        units::time_abscissa(&self.name, self.unit.as_deref()).unwrap_or(self.name.clone())
    }
}

/// A row above the data that may hold names or units.
struct Heading {
    line: usize,
    /// There is at least one, and the last is filled.
    cells: Vec<String>,
    is_comment: bool,
}

impl Heading {
    fn of(row: &Row, layout: &Layout, width: usize) -> Option<Self> {
        let comment = row.comment();
        let mut cells = match (layout.separator, comment) {
            (Separator::Blanks, _) => words(comment.unwrap_or(row.text), width)?,
            (separator, Some(text)) => rows(text, separator)
                .next()?
                .texts()
                .map(Into::into)
                .collect(),
            (_, None) => Vec::from_iter(row.texts().map(String::from)),
        };
        cells.truncate(1 + cells.iter().rposition(|cell| !cell.is_empty())?);
        let is_title = cells.len() == 1 && units::of_time(units::bare(&cells[0])).is_none();
        let is_remark = comment.is_some() && cells.len() != width;
        (!is_title && !is_remark).then_some(Self {
            line: row.line,
            cells,
            is_comment: comment.is_some(),
        })
    }

    fn has_units(&self) -> bool {
        let filled = self.cells.iter().filter(|cell| !cell.is_empty());
        2 * filled
            .clone()
            .filter(|cell| units::is_unit_cell(cell))
            .count()
            > filled.count()
    }

    fn has_units_of(&self, above: &Self) -> bool {
        let is_time_unit = units::of_time(units::bare(&self.cells[0])).is_some();
        self.cells.len() <= above.cells.len()
            && (self.has_units() || (is_time_unit && above.starts_with_time()))
    }

    fn starts_with_time(&self) -> bool {
        units::time_abscissa(&self.cells[0], None).is_some()
    }

    /// Names may be numbers, such as the ids of nodes, but then the first says so.
    fn has_values(&self) -> bool {
        let mut others = self.cells[1..].iter().map(|cell| Cell::of(cell));
        !self.starts_with_time()
            && others.clone().any(Cell::is_number)
            && others.all(|cell| cell != Cell::Text)
    }
}

impl Header {
    pub fn of(path: &Path, layout: &Layout) -> Result<Self> {
        let width = layout.data_width();
        let (preamble, first_data_line) = without_incomplete_data(layout);
        let mut headings = Vec::from_iter(
            preamble
                .iter()
                .filter_map(|row| Heading::of(row, layout, width)),
        );
        if headings
            .iter()
            .any(|row| !row.is_comment && row.cells.len() >= width)
        {
            headings.retain(|row| !row.is_comment || row.has_units());
        }
        let mut header = Self {
            columns: Vec::new(),
            line: None,
            first_data_line,
            warnings: Vec::new(),
        };
        header.drop_labelled_values(path, &mut headings)?;
        let (names, units) = match &headings[..] {
            [.., names, units] if units.has_units_of(names) => (&names.cells[..], &units.cells[..]),
            [.., names] => (&names.cells[..], &[][..]),
            [] => return header.without_names(path, layout),
        };
        let line = headings[headings.len() - 1 - usize::from(!units.is_empty())].line;
        header.line = Some(line);
        for (index, name) in names.iter().enumerate() {
            let unit = units.get(index).map_or("", String::as_str);
            header.columns.push(Column::new(index, name, unit));
        }
        Ok(header)
    }

    /// Rows such as `gain,2,2` may lie between the names and the data. One whose label has a digit
    /// is more likely a first row of data with a slip in it.
    fn drop_labelled_values(&mut self, path: &Path, headings: &mut Vec<Heading>) -> Result<()> {
        let Some(last_named) = headings.iter().rposition(|row| !row.has_values()) else {
            return Ok(());
        };
        let width = headings[last_named].cells.len();
        if headings[last_named + 1..]
            .iter()
            .any(|row| row.cells.len() > width)
        {
            return Ok(());
        }
        for row in headings.drain(last_named + 1..) {
            let label = quoted(&row.cells[0]);
            if label.contains(char::is_numeric) {
                return Err(Error::at_line(
                    path,
                    row.line,
                    format!("{label} is not a number"),
                ));
            }
            let cause = format!("the row {label} is left out, since it starts with no number");
            self.warnings
                .push(Error::at_line(path, row.line, cause).to_string());
        }
        Ok(())
    }

    fn without_names(mut self, path: &Path, layout: &Layout) -> Result<Self> {
        let width = layout.data_width();
        if let Some(title) = layout
            .preamble
            .iter()
            .rfind(|row| row.line < self.first_data_line)
        {
            let has_point = layout.data.iter().any(|row| row.text.contains('.'));
            if layout.separator == Separator::COMMA && width == 2 && !has_point {
                let cause = "this names one column, so the commas below may be decimal commas; a \
                             table needs two columns, each with a name";
                return Err(Error::at_line(path, title.line, cause));
            }
            let cause =
                format!("this is not a header of {width} names, so the columns are numbered");
            self.warnings
                .push(Error::at_line(path, title.line, cause).to_string());
        }
        self.columns = (0..width).map(|index| Column::new(index, "", "")).collect();
        Ok(self)
    }

    /// Says whether the file can hardly be anything but a table.
    pub fn is_convincing(&self, layout: &Layout) -> bool {
        let Some(line) = self.line else {
            return false;
        };
        let is_between = |row: &&Row| row.line > line && row.line < self.first_data_line;
        layout.data.len() >= 2
            && layout.data_width() == self.columns.len()
            && layout.data[..2]
                .iter()
                .all(|row| row.length() >= self.columns.len())
            && layout.preamble.len() <= MOST_CONVINCING_PREAMBLE
            && layout.preamble.iter().filter(is_between).count() <= 1
    }
}

/// The first rows of data may lack their abscissa or their values. Returns the rows above those,
/// and the line at which the data start.
fn without_incomplete_data<'a>(layout: &'a Layout) -> (&'a [Row<'a>], usize) {
    let is_data = |row: &Row| {
        let is_alone = row.length() == 1;
        let has_abscissa = Cell::of(row.first()).is_number();
        let has_text = row.starts_with_text() || row.cells().any(|cell| cell == Cell::Text);
        let has_number = row.cells().any(Cell::is_number);
        !is_alone
            && ((has_abscissa && layout.separator != Separator::Blanks)
                || (has_number && !has_text))
    };
    let count = layout
        .preamble
        .iter()
        .rev()
        .take_while(|row| is_data(row))
        .count();
    let (above, data) = layout.preamble.split_at(layout.preamble.len() - count);
    (above, data.first().unwrap_or(&layout.data[0]).line)
}

/// Splits a header whose names may have blanks in them, in the first way that gives `width` names.
fn words(text: &str, width: usize) -> Option<Vec<String>> {
    let text = text.trim();
    let mut with_units: Vec<String> = Vec::new();
    for word in text.split_ascii_whitespace() {
        match with_units.last_mut() {
            Some(name) if word.starts_with(['[', '(']) && !name.ends_with([']', ')']) => {
                name.extend([" ", word]);
            }
            _ => with_units.push(word.into()),
        }
    }
    let tidied = |pieces: &mut dyn Iterator<Item = &str>| {
        let filled = pieces.map(str::trim).filter(|piece| !piece.is_empty());
        Vec::from_iter(filled.map(String::from))
    };
    let ways = [
        tidied(&mut text.split('"')),
        tidied(&mut text.split('\t')),
        with_units,
        tidied(&mut text.split("  ")),
    ];
    ways.into_iter().find(|names| names.len() == width)
}
