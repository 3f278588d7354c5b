//! Splits a text into rows of cells, for a separator that is given.

use csv::StringRecord;

use super::cell::Cell;

const COMMENT_MARKS: [&str; 6] = ["#", "$", "%", "//", "!", "```"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs, so no cell can be empty.
    Blanks,
}

impl Separator {
    pub const COMMA: Self = Self::Byte(b',');
}

#[derive(Clone)]
pub(super) struct Row<'a> {
    /// It counts from 1.
    pub line: usize,
    /// The row as the file has it, with its line end.
    pub text: &'a str,
    record: StringRecord,
    /// This many columns at the left are no part of the table.
    margin: usize,
}

impl<'a> Row<'a> {
    fn new(line: usize, text: &'a str, record: StringRecord) -> Self {
        Self {
            line,
            text,
            record,
            margin: 0,
        }
    }

    pub fn with_margin(self, margin: usize) -> Self {
        Self { margin, ..self }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.record.iter().skip(self.margin).map(tidy)
    }

    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        self.texts().map(Cell::of)
    }

    pub fn first(&self) -> &str {
        self.texts().next().unwrap_or_default()
    }

    /// Counts the cells, empty or not.
    pub fn length(&self) -> usize {
        self.record.len().saturating_sub(self.margin)
    }

    /// Counts the cells up to the last that is filled.
    pub fn width(&self) -> usize {
        let filled = self
            .texts()
            .enumerate()
            .filter(|(_, text)| !text.is_empty());
        filled.last().map_or(0, |(last, _)| last + 1)
    }

    /// A line of dashes under a header says as little as an empty one.
    pub fn is_blank(&self) -> bool {
        let is_rule = |text: &str| text.len() > 3 && text.chars().all(|mark| "-=_:".contains(mark));
        let mut texts = self.record.iter().map(tidy);
        texts.all(|text| text.is_empty() || is_rule(text))
    }

    /// Returns what follows the mark, where the row is a comment.
    pub fn comment(&self) -> Option<&'a str> {
        let text = self.text.trim_start();
        let rest = COMMENT_MARKS
            .iter()
            .find_map(|mark| text.strip_prefix(mark))?;
        (Cell::of(self.first()) != Cell::Placeholder).then_some(rest)
    }

    pub fn starts_with_text(&self) -> bool {
        let mut margin = self.record.iter().take(self.margin);
        margin.any(|text| !tidy(text).is_empty()) || Cell::of(self.first()) == Cell::Text
    }

    /// Says whether it has an abscissa and a value.
    pub fn has_point(&self) -> bool {
        let mut cells = self.cells();
        cells.next().is_some_and(Cell::is_number) && cells.any(Cell::is_number)
    }
}

/// The parser leaves the quotes of a cell that starts with a blank.
fn tidy(text: &str) -> &str {
    let text = text.trim();
    let inside = text
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(text, str::trim)
}

/// Returns the rows that are not blank. Every line must end in a line feed alone.
pub(super) fn rows(text: &str, separator: Separator) -> impl Iterator<Item = Row<'_>> {
    let all: Box<dyn Iterator<Item = Row>> = match separator {
        Separator::Byte(byte) => Box::new(delimited(text, byte)),
        Separator::Blanks => Box::new(
            text.split_inclusive('\n')
                .zip(1..)
                .map(|(text, line)| Row::new(line, text, text.split_ascii_whitespace().collect())),
        ),
    };
    all.filter(|row| !row.is_blank())
}

fn delimited(text: &str, separator: u8) -> impl Iterator<Item = Row<'_>> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    std::iter::from_fn(move || {
        let start = reader.position().clone();
        let mut record = StringRecord::new();
        // Text in memory that is split at ASCII bytes cannot fail to be read.
        reader.read_record(&mut record).ok().filter(|&more| more)?;
        let taken = text.get(start.byte() as usize..reader.position().byte() as usize)?;
        let own = taken.trim_start_matches('\n');
        let line = start.line() as usize + taken.len() - own.len();
        Some(Row::new(line, own, record))
    })
}
