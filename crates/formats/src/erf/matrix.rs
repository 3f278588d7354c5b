//! Prints dense, triangular and sparse matrices alike: a line for each entry, with rows and columns
//! from 1.

use std::fmt::Write;

use fringeview_model::Result;

use super::attachments::number;
use super::hdf::Node;

/// A row, a column, and the place of the value.
type Entry = (usize, usize, usize);

pub(super) fn print(node: &Node) -> Result<String> {
    let key = node.required_count("block")?;
    let (parts, values, precision) = (
        1 + key % 10,
        node.numbers::<f64>("val")?,
        node.array("val")?.precision(),
    );
    let expect = |count: usize| match count.checked_mul(parts) == Some(values.len()) {
        true => Ok(()),
        false => Err(node.error(format!(
            "val has {} numbers, but the matrix has {count} entries",
            values.len()
        ))),
    };
    let mut entries: Vec<Entry> = match key / 100 {
        100 => {
            let (rows, columns) = (
                node.required_count("nrow")?,
                node.required_count("ncolumn")?,
            );
            expect(rows.saturating_mul(columns))?;
            (0..rows * columns)
                .map(|place| (place / columns, place % columns, place))
                .collect()
        }
        101 => {
            let size = node.required_count("nsize")?;
            expect(size.saturating_mul(size + 1) / 2)?;
            triangular(node, size)?
        }
        _ => {
            expect(values.len() / parts)?;
            sparse(node, values.len() / parts)?
        }
    };
    entries.sort_unstable();
    let mut out = String::from(if parts == 1 {
        "row,column,value\n"
    } else {
        "row,column,real,imaginary\n"
    });
    for (row, column, place) in entries {
        let cells: Vec<String> = values[place * parts..][..parts]
            .iter()
            .map(|&it| number(it, precision))
            .collect();
        _ = writeln!(out, "{},{},{}", row + 1, column + 1, cells.join(","));
    }
    Ok(out)
}

fn triangular(node: &Node, size: usize) -> Result<Vec<Entry>> {
    let kind = node.required_count("matrixtype")?;
    let is_lower = match kind {
        1 | 3 | 5 => true,
        2 | 4 | 6 => false,
        _ => return Err(node.error(format!("matrixtype is {kind}"))),
    };
    let columns = |row| if is_lower { 0..row + 1 } else { row..size };
    let stored = (0..size).flat_map(|row| columns(row).map(move |column| (row, column)));
    let mut entries = Vec::new();
    for (place, (row, column)) in stored.enumerate() {
        entries.push(if matches!(kind, 3 | 4) {
            (column, row, place)
        } else {
            (row, column, place)
        });
        if kind >= 5 && row != column {
            entries.push((column, row, place));
        }
    }
    Ok(entries)
}

fn sparse(node: &Node, count: usize) -> Result<Vec<Entry>> {
    let size = node.required_count("nrow")?;
    let (starts, columns) = (
        node.exactly::<i64>("rowptr", size + 1)?,
        node.exactly::<i64>("colind", count)?,
    );
    // The specification counts from 1; the first pointer shows a writer that counts from 0.
    let base = starts[0];
    let is_whole =
        matches!(base, 0 | 1) && starts.is_sorted() && starts[size] - base == count as i64;
    if !is_whole
        || columns
            .iter()
            .any(|column| !(base..base + size as i64).contains(column))
    {
        return Err(node.error("rowptr and colind do not describe a sparse matrix"));
    }
    let places = |row: usize| (starts[row] - base) as usize..(starts[row + 1] - base) as usize;
    let entries = (0..size).flat_map(|row| places(row).map(move |place| (row, place)));
    Ok(entries
        .map(|(row, place)| (row, (columns[place] - base) as usize, place))
        .collect())
}
