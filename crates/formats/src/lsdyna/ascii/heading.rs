//! Reads what every ASCII output starts with: a title, the solver's version, and perhaps a legend.

use std::collections::HashMap;

use super::cursor::Cursor;
use crate::lsdyna::curves::Origin;
use crate::text;
use crate::words::padded_text;

/// Returns `None` where the start of a file is not that of an ASCII output.
pub(super) fn origin(start: &[u8]) -> Option<Origin> {
    let start = text::decode(start);
    let mut lines = text::lines(&start).filter(|line| !line.is_empty());
    let first = lines.next()?;
    // The title may be blank, or look like the line after it.
    let (title, (version, date)) = match lines.next().and_then(version_and_date) {
        Some(solver) => (first, solver),
        None => ("", version_and_date(first)?),
    };
    Some(Origin {
        title: padded_text(title.as_bytes()),
        version: padded_text(version.as_bytes()),
        date: padded_text(date.as_bytes()),
    })
}

fn version_and_date(line: &str) -> Option<(&str, &str)> {
    let (solver, rest) = line.trim_start().split_at_checked("ls-dyna".len())?;
    let is_named = solver.eq_ignore_ascii_case("ls-dyna");
    rest.rsplit_once(" date ").filter(|_| is_named)
}

/// Takes the lines of the heading out of a file's.
#[derive(Default)]
pub(super) struct Heading {
    /// An id with two names gets none, as elout does not say which kind of element has which.
    pub legend: HashMap<i64, String>,
    lines: usize,
    has_version: bool,
    is_in_legend: bool,
}

impl Heading {
    /// Returns whether the line, which is not blank, is part of the heading.
    pub fn takes(&mut self, line: &[u8]) -> bool {
        self.lines += 1;
        if self.lines <= 2 {
            let is_version = version_and_date(&String::from_utf8_lossy(line)).is_some();
            let is_title = !self.has_version;
            self.has_version |= is_version;
            if is_version || is_title {
                return true;
            }
        }
        let mut cursor = Cursor::new(line);
        if cursor.starts_with("{") {
            self.is_in_legend = cursor.take("{BEGIN");
            return true;
        }
        if !self.is_in_legend || cursor.take("Entity") {
            return self.is_in_legend;
        }
        match cursor.try_integer() {
            Some(id) => self.add_name(id, padded_text(cursor.rest())),
            None => self.is_in_legend = false,
        }
        self.is_in_legend
    }

    fn add_name(&mut self, id: i64, name: String) {
        let known = self.legend.entry(id).or_insert_with(|| name.clone());
        if *known != name {
            known.clear();
        }
    }
}
