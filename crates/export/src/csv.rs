//! Cells of a CSV table: numbers that read back exactly, and quoted text.

use std::borrow::Cow;

use fringeview_analysis::modes::Assurance;
use fringeview_model::Precision;

/// Appends the shortest text that reads back as `value` in that precision; nothing for a missing
/// value.
pub fn push_number(line: &mut String, value: f64, precision: Precision) {
    if value.is_nan() {
        return;
    }
    let mut buffer = ryu::Buffer::new();
    let text = match precision {
        Precision::Single => buffer.format(value as f32),
        Precision::Double => buffer.format(value),
    };
    line.push_str(text.strip_suffix(".0").unwrap_or(text));
}

pub fn number(value: f64, precision: Precision) -> String {
    let mut text = String::new();
    push_number(&mut text, value, precision);
    text
}

/// A state's time. One that was read from text keeps its digits, also in a single-precision model.
pub fn time(value: f64, precision: Precision) -> String {
    number(
        value,
        if f64::from(value as f32) == value {
            precision
        } else {
            Precision::Double
        },
    )
}

/// Text that a spreadsheet would run as a formula gets an apostrophe before it.
pub fn text(cell: &str) -> Cow<'_, str> {
    if cell.trim_start().starts_with(['=', '+', '-', '@']) {
        return text(&format!("'{cell}")).into_owned().into();
    }
    if cell.contains([',', '"', '\t', '\n', '\r']) || cell.trim() != cell {
        return format!("\"{}\"", cell.replace('"', "\"\"")).into();
    }
    cell.into()
}

/// A header and rows of numbers. A number that single precision holds is written as one.
pub fn table(header: &[&str], rows: &[Vec<f64>], separator: &str) -> String {
    let header = header
        .iter()
        .map(|name| text(name))
        .collect::<Vec<_>>()
        .join(separator);
    let row = |row: &Vec<f64>| {
        row.iter()
            .map(|&value| time(value, Precision::Single))
            .collect::<Vec<_>>()
            .join(separator)
    };
    [header]
        .into_iter()
        .chain(rows.iter().map(row))
        .map(|line| line + "\n")
        .collect()
}

/// Returns a row for each mode of the first run, and a column for each of the second.
pub fn assurance(found: &Assurance, separator: &str) -> String {
    let numbers = (1..=found.states[1].len()).map(|number| number.to_string());
    let mut lines = vec![Vec::from_iter(["mode".into()].into_iter().chain(numbers))];
    for (mode, row) in (1..).zip(&found.rows) {
        let cells = row.iter().map(|&value| number(value, Precision::Single));
        lines.push([format!("{mode}")].into_iter().chain(cells).collect());
    }
    lines
        .into_iter()
        .map(|cells| cells.join(separator) + "\n")
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_as_short_as_their_precision_allows() {
        let tenth = f64::from(0.1f32);
        assert_eq!(number(tenth, Precision::Single), "0.1");
        assert_eq!(number(tenth, Precision::Double), "0.10000000149011612");
        assert_eq!(number(-3.0, Precision::Single), "-3");
        assert_eq!(number(f64::INFINITY, Precision::Single), "inf");
        assert_eq!(number(f64::NAN, Precision::Double), "");
        assert_eq!(time(tenth, Precision::Single), "0.1");
        assert_eq!(time(86400.0001, Precision::Single), "86400.0001");
    }

    #[test]
    fn text_is_quoted_only_where_needed() {
        assert_eq!(text("plane 1"), "plane 1");
        assert_eq!(
            table(&["=SUM(A1,A2)", "-y"], &[vec![-0.5, f64::NAN]], ","),
            "\"'=SUM(A1,A2)\",'-y\n-0.5,\n"
        );
        assert_eq!(text("a, \"b\""), "\"a, \"\"b\"\"\"");
    }
}
