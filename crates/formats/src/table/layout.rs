//! Finds a table's separator, and the row at which its data start.

use std::path::Path;

use fringeview_model::{Error, Result};

use super::cell::{Cell, quoted};
use super::rows::{Row, Separator, rows};

/// The data must start within this many rows.
const SAMPLE_ROWS: usize = 1000;
const MOST_COLUMNS: usize = 1 << 16;

pub(super) struct Layout<'a> {
    pub separator: Separator,
    /// A table that starts further right in its sheet has this many empty columns before it.
    pub margin: usize,
    /// The titles, the header and whatever else is above the data.
    pub preamble: Vec<Row<'a>>,
    /// The first rows that have a point. There is at least one.
    pub data: Vec<Row<'a>>,
}

impl<'a> Layout<'a> {
    pub fn of(path: &Path, text: &'a str) -> Result<Self> {
        let sample = |separator| Self::sample(text, separator);
        let layout = match declared_separator(text) {
            Some(separator) => sample(separator),
            None => {
                let rare = [b'\t', b';', b'|'].map(|byte| sample(Separator::Byte(byte)));
                Self::best(rare, sample(Separator::COMMA), sample(Separator::Blanks))
            }
        };
        if layout.data.is_empty() {
            return Err(explain_lack_of_data(path, text));
        }
        let mut rows = layout.preamble.iter().chain(&layout.data);
        if let Some(row) = rows.find(|row| row.length() > MOST_COLUMNS) {
            let cause = format!("a table may have at most {MOST_COLUMNS} columns");
            return Err(Error::at_line(path, row.line, cause));
        }
        Ok(layout)
    }

    fn sample(text: &'a str, separator: Separator) -> Self {
        let sample = Vec::from_iter(rows(text, separator).take(SAMPLE_ROWS));
        let indent = |row: &Row| row.texts().take_while(|text| text.is_empty()).count();
        let wide = sample.iter().filter(|row| row.width() > indent(row) + 1);
        let margin = wide.map(indent).min().unwrap_or(0);
        let mut preamble = Vec::from_iter(sample.into_iter().map(|row| row.with_margin(margin)));
        let start = preamble.iter().position(Row::has_point);
        let mut data = preamble.split_off(start.unwrap_or(preamble.len()));
        data.retain(Row::has_point);
        Self {
            separator,
            margin,
            preamble,
            data,
        }
    }

    /// Commas and blanks also occur inside numbers, so they only count where no `rare` mark parts
    /// the rows.
    fn best(rare: [Self; 3], commas: Self, blanks: Self) -> Self {
        let common = if blanks.clean_rows() >= commas.clean_rows().max(1) || commas.data.is_empty()
        {
            blanks
        } else {
            commas
        };
        let rare = rare
            .into_iter()
            .rev()
            .max_by_key(|layout| layout.data.len());
        rare.filter(|rare| 2 * rare.data.len() >= common.data.len().max(1))
            .unwrap_or(common)
    }

    fn clean_rows(&self) -> usize {
        let is_clean = |row: &&Row| row.cells().all(|cell| cell != Cell::Text);
        self.data.iter().filter(is_clean).count()
    }

    pub fn data_width(&self) -> usize {
        self.data.iter().map(Row::width).max().unwrap_or(0)
    }
}

/// Excel takes the separator from a first line such as `sep=;`.
fn declared_separator(text: &str) -> Option<Separator> {
    let line = text.lines().next()?.trim_start_matches('"').as_bytes();
    match line.split_at_checked(4)? {
        (start, _) if !start.eq_ignore_ascii_case(b"sep=") => None,
        (_, [b' ', ..]) => Some(Separator::Blanks),
        (_, &[byte, ..]) if byte.is_ascii() => Some(Separator::Byte(byte)),
        _ => None,
    }
}

fn explain_lack_of_data(path: &Path, text: &str) -> Error {
    let lines = text.lines().zip(1..).take(SAMPLE_ROWS);
    let Some((last, line)) = lines.filter(|(text, _)| !text.trim().is_empty()).last() else {
        return Error::damaged(path, "the file is empty");
    };
    let cause = format!(
        "a table needs rows with a number in the first column and in another, but no row up to \
         here has them; this one is {}",
        quoted(last.trim())
    );
    Error::at_line(path, line, cause)
}
